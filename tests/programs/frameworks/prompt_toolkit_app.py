"""Reads a line below some output. It finds the row of a click from the cursor's position."""

from prompt_toolkit import prompt

print("one\ntwo")
# The toolbar shows once the terminal has reported that position.
print(f"got {prompt('> ', mouse_support=True, bottom_toolbar='ready')!r}")
input()
