"""The program that runs in the terminal, bare or in a pane: `child.py FOLDER`.

It prints each file FOLDER/1, FOLDER/2 and so on as it appears, and ends at an empty one. It appends
all its input to FOLDER/input, and first writes its COLORTERM to FOLDER/started.
"""

import os
import select
import sys
import termios
import tty
from pathlib import Path


def main(folder: Path) -> None:
    settings = termios.tcgetattr(0)
    tty.setraw(0)
    with open(folder / "input", "wb", buffering=0) as log:
        (folder / "starting").write_text(os.environ.get("COLORTERM", ""))
        (folder / "starting").rename(folder / "started")
        number = 1
        while True:
            if select.select([0], [], [], 0.05)[0]:
                typed = os.read(0, 4096)
                if not typed:
                    return
                log.write(typed)
            if (folder / str(number)).exists():
                output = (folder / str(number)).read_bytes()
                if not output:
                    break
                sys.stdout.buffer.write(output)
                sys.stdout.buffer.flush()
                number += 1
    termios.tcsetattr(0, termios.TCSADRAIN, settings)


main(Path(sys.argv[1]))
