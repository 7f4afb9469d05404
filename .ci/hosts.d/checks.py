"""Holds a program in a pane against the same program in the bare terminal: `checks.py TARGET [HOST...]`.

The pictures are left in TARGET/hosts.
"""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from card import CLEAR, IMAGE, IMAGE_COLOR, IMAGE_PIXELS, card
from terminals import HOSTS, Child, Failure, Host, Terminal, opened, wait_for

TARGET = Path(sys.argv[1])
PICTURES = TARGET / "hosts"
BORDERLESS, SHELL = (str(TARGET / "debug/examples" / name) for name in ["borderless", "shell"])
APPS = {"session": [BORDERLESS], "own-loop": [BORDERLESS, "--own-loop"]}


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise Failure(f"{what}: {found!r}, and not {wanted!r}")


def focus(terminal: Terminal, child: Child) -> None:
    """With no window manager, the keys go to the window that is told to take them."""

    def takes_keys() -> bool:
        terminal.xdotool("mousemove 200 300 getmouselocation windowfocus")
        terminal.xdotool("key comma")
        return b"," in child.unread()

    wait_for(takes_keys, lambda: "no key arrives")
    terminal.xdotool("key period")
    child.input_until(".")


def show_image(host: Host, terminal: Terminal, child: Child) -> None:
    def shows() -> bool:
        count = terminal.picture().count(bytes(IMAGE_COLOR))
        return count == IMAGE_PIXELS if host.sixel else count > IMAGE_PIXELS / 2

    child.show(CLEAR + IMAGE)
    wait_for(shows, lambda: "the image does not show")


def picture(host: Host, terminal: Terminal) -> None:
    """The card has the bare terminal's every pixel. Images show, and leave nothing behind."""

    @contextmanager
    def bare_card() -> Iterator[None]:
        with terminal.child() as child:
            focus(terminal, child)
            # An app has the alternate screen, where a scrollbar looks different.
            child.ask("\x1b[?1049h" + card(host.rgb, host.underlines))
            yield
            child.ask("\x1b[?1049l")

    def expect_card(name: str) -> None:
        try:
            wait_for(lambda: terminal.picture() == bare, lambda: f"the card differs: {name}")
        finally:
            terminal.save(terminal.picture(), PICTURES / f"{host.name}-{name}.png")

    with bare_card():
        bare = terminal.still_picture()
        terminal.save(bare, PICTURES / f"{host.name}-bare.png")
    for name, app in APPS.items():
        with terminal.child(*app) as child:
            expect("COLORTERM", child.colorterm, "truecolor" if host.rgb else "")
            show_image(host, terminal, child)
            child.show(card())
            expect_card(name)
            show_image(host, terminal, child)
    with bare_card():
        expect_card("afterwards")


def colors(_: Host, terminal: Terminal) -> None:
    """Each colour that the bare terminal tells is told in a pane too."""

    def told(*app: str) -> dict[str, list[str]]:
        with terminal.child(*app) as child:
            answers = child.ask("".join(f"\x1b]{it};?\x07" for it in ["4;1", "4;12", 10, 11, 12]))
            # screen lets the answers of the terminal around it come late.
            terminal.xdotool("key period")
            answers += child.input_until(".")
        found = re.findall(r"\]([\d;]+);rgb:(\w\w)\w*/(\w\w)\w*/(\w\w)", answers)
        return {code: parts for code, *parts in found}

    bare = told()
    for name, app in APPS.items():
        in_pane = told(*app)
        expect(name, {code: in_pane.get(code) for code in bare}, bare)


def keys(host: Host, terminal: Terminal) -> None:
    with terminal.child(BORDERLESS) as child:

        def typed(action: str) -> str:
            terminal.xdotool(f"{action} key semicolon key q")
            return child.input_until(";q")

        # The keypad's modes, as oh-my-zsh sets them. The keys are given by their codes.
        child.ask("\x1b[?1h\x1b=")
        expect("the keypad", typed("key 77 87 88 90 91 106 63 82 86 104 77"), "120./*-+\r")
        expect("Alt+Up", typed("key alt+Up"), "\x1b[1;3A")
        expect("controls", typed("key ctrl+c ctrl+e Tab shift+a"), "\x03\x05\tA")

        terminal.tool("setxkbmap", "ru,us")
        expect("a Russian letter", typed("key 54"), "с")
        if host.russian_ctrl:
            expect("Ctrl+C in Russian", typed("keydown 37 key 54 keyup 37"), "\x03")
        terminal.tool("setxkbmap", "us")

        child.ask("\x1b[>1u\x1b[?1000h\x1b[?1006h")
        if host.shift_enter:
            expect("Shift+Enter", typed("key shift+Return"), "\x1b[13;2u")
        if host.side_buttons:
            buttons = re.findall(r"<(\d+);\d+;\d+M", typed("click 8 click 9"))
            expect("back and forward", buttons, ["128", "129"])


def copying(host: Host, terminal: Terminal) -> None:
    """The keys of `shell` open its search and its copy mode, and what is copied can be pasted."""

    def clipboard() -> bytes:
        return terminal.tool("xclip", "-out", "-selection", "clipboard").strip()

    with terminal.child(SHELL, "--") as child:
        search_key, copy_key = host.shell_keys
        line = f"copied in {host.name}"
        child.ask(f"{CLEAR}{line}\r\n")
        terminal.xdotool(f"key {copy_key} k shift+v y")
        wait_for(lambda: clipboard() == line.encode(), lambda: f"copied {clipboard()!r}")
        before = terminal.still_picture()
        terminal.xdotool(f"key {search_key} c o p")
        wait_for(lambda: terminal.picture() != before, lambda: "no search bar")
        terminal.xdotool("key ctrl+c period")
        expect("keys that reached the child", child.input_until("."), "")


def main(names: list[str]) -> int:
    if unknown := set(names) - {host.name for host in HOSTS}:
        sys.exit(f"no such host: {', '.join(unknown)}")
    PICTURES.mkdir(exist_ok=True)
    failures = 0
    for host in HOSTS:
        if names and host.name not in names:
            continue
        if host.name == "zellij" and not shutil.which("zellij"):
            print("zellij: left out, since it is not installed")
            continue
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            with opened(host, Path(folder)) as terminal:
                for check in [picture, colors, keys, copying]:
                    try:
                        check(host, terminal)
                        print(f"{host.name}: {check.__name__}: ok", flush=True)
                    except Failure as failure:
                        print(f"{host.name}: {check.__name__}: FAILED: {failure}", flush=True)
                        failures += 1
    return int(failures > 0)


sys.exit(main(sys.argv[2:]))
