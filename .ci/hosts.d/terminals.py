"""The terminals, and the means to run a program in one, type into it and see it."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

PATIENCE_SECONDS = int(os.environ.get("PATIENCE", 90))
SCREEN_PIXELS = "1000x700"
T = TypeVar("T")


@dataclass
class Host:
    name: str
    # The words before the program, unless they give it as SHELL. FOLDER is a folder of its own.
    command: str
    rgb: bool = True
    underlines: bool = False
    sixel: bool = False
    # Whether it can tell Shift+Enter from Enter, and reports the mouse's back and forward buttons.
    shift_enter: bool = False
    side_buttons: bool = False
    # Whether it tells of Ctrl with a letter that is not Latin.
    russian_ctrl: bool = True
    # The keys of `shell` for search and copy mode that it lets through.
    shell_keys: tuple[str, str] = ("ctrl+alt+f", "ctrl+alt+x")


XTERM = "xterm -fa Monospace -fs 11"
KONSOLE = "konsole -p HighlightScrolledLines=false"
TMUX = "tmux -u -S FOLDER/socket -f FOLDER/tmux.conf new"
HOSTS = [
    Host("xterm", f"{XTERM} -e", shift_enter=True, side_buttons=True),
    Host("xterm-sixel", f"{XTERM} -ti vt340 -e", sixel=True, shift_enter=True, side_buttons=True),
    Host("putty", "pterm +sb -fn 'client:Monospace 11' -e", russian_ctrl=False),
    Host("urxvt", "urxvt +sb -fn xft:Monospace:size=11 -e"),
    Host("vte", "dbus-run-session -- xfce4-terminal --disable-server -x", underlines=True),
    Host("konsole", f"dbus-run-session -- {KONSOLE} -e", underlines=True, sixel=True),
    Host("kitty", "kitty", underlines=True, shift_enter=True, side_buttons=True),
    Host("screen", f"{XTERM} -tn xterm-256color -e screen -U -c /dev/null", rgb=False),
    Host("tmux", f"{XTERM} -e {TMUX}", shift_enter=True, shell_keys=("shift+F11", "shift+F12")),
    Host("zellij", f"{XTERM} -e env SHELL=FOLDER/stage zellij -c FOLDER/zellij.kdl"),
]
SETTINGS = {
    # Its status line has a clock.
    "tmux.conf": "set -g status off\nset -s extended-keys on\nset -s exit-unattached on\n",
    # The pixels of its frame depend on the pieces in which xterm gets that.
    "zellij.kdl": 'default_mode "locked"\nshow_startup_tips false\nshow_release_notes false\n'
    'on_force_close "quit"\nsession_serialization false\npane_frames false\n',
}
# The terminal's program. It runs the scripts FOLDER/job1, FOLDER/job2 and so on as they appear.
STAGE = """#!/bin/sh
number=1
while [ ! -e FOLDER/end ]; do
    if [ -e FOLDER/job$number ]; then . FOLDER/job$number; number=$((number + 1)); else sleep 0.1; fi
done
"""


class Failure(Exception):
    pass


def wait_for(look: Callable[[], T], describe: Callable[[], str]) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := look()):
        if time.monotonic() > deadline:
            raise Failure(describe())
        time.sleep(0.2)
    return result


def write_whole(path: Path, text: str) -> None:
    path.with_suffix(".part").write_text(text, encoding="utf-8")
    path.with_suffix(".part").rename(path)


class Child:
    """A running `child.py`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.outputs, self.read = folder, 0, 0
        wait_for((folder / "started").exists, lambda: "the child does not start")
        self.colorterm = (folder / "started").read_text()

    def show(self, text: str) -> None:
        self.outputs += 1
        write_whole(self.folder / str(self.outputs), text)

    def unread(self) -> bytes:
        return (self.folder / "input").read_bytes()[self.read :]

    def input_until(self, end: str) -> str:
        """The input since the last call, up to `end`."""
        wait_for(lambda: end.encode() in self.unread(), lambda: f"no {end!r} in {self.unread()!r}")
        before = self.unread().partition(end.encode())[0]
        self.read += len(before) + len(end.encode())
        return before.decode(errors="replace")

    def ask(self, text: str) -> str:
        """Shows `text`, and gives the answers to it once the terminal has taken all of it."""
        self.show(text + "\x1b[5n")
        return self.input_until("\x1b[0n")


class Terminal:
    """An open terminal, alone on an X server."""

    def __init__(self, folder: Path, environment: dict[str, str]) -> None:
        self.folder, self.environment, self.jobs = folder, environment, 0

    def tool(self, *words: str) -> bytes:
        return subprocess.run(words, env=self.environment, capture_output=True, timeout=60).stdout

    def xdotool(self, words: str) -> None:
        self.tool("xdotool", *words.split())

    def picture(self) -> bytes:
        """The screen's pixels, three bytes each."""
        return self.tool("import", "-silent", "-window", "root", "-depth", "8", "rgb:-")

    def still_picture(self) -> bytes:
        pictures: list[bytes] = []

        def is_still() -> bool:
            pictures[:] = [*pictures[-3:], self.picture()]
            return pictures.count(pictures[-1]) == 4

        wait_for(is_still, lambda: "the picture keeps changing")
        return pictures[-1]

    def save(self, picture: bytes, path: Path) -> None:
        convert = ["convert", "-size", SCREEN_PIXELS, "-depth", "8", "rgb:-", str(path)]
        subprocess.run(convert, input=picture, check=True)

    def start(self, script: str) -> None:
        self.jobs += 1
        write_whole(self.folder / f"job{self.jobs}", script)

    @contextmanager
    def child(self, *app: str) -> Iterator[Child]:
        """Runs `child.py` under the words `app`, on a screen full of old text."""
        folder = self.folder / f"child{self.jobs}"
        folder.mkdir()
        words = [*app, sys.executable, str(Path(__file__).with_name("child.py")), str(folder)]
        self.start(f"seq -s ' old ' 600; {shlex.join(words)}; touch {shlex.quote(str(folder))}/ended")
        child = Child(folder)
        try:
            yield child
        finally:
            child.show("")
            wait_for((folder / "ended").exists, lambda: "the app does not end")


@contextmanager
def running(words: list[str], **options: object) -> Iterator[subprocess.Popen]:
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextmanager
def opened(host: Host, folder: Path) -> Iterator[Terminal]:
    for name, text in [*SETTINGS.items(), ("stage", STAGE)]:
        (folder / name).write_text(text.replace("FOLDER", str(folder)))
    (folder / "stage").chmod(0o755)
    reader, writer = os.pipe()
    server = ["Xvfb", "-displayfd", str(writer), "-screen", "0", f"{SCREEN_PIXELS}x24", "-noreset"]
    with running(server, pass_fds=[writer]), open(reader) as display:
        os.close(writer)
        environment = {name: str(folder) for name in ["HOME", "SCREENDIR", "XDG_RUNTIME_DIR"]}
        environment |= {"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "NO_AT_BRIDGE": "1"}
        environment["DISPLAY"] = ":" + display.readline().strip()
        words = shlex.split(host.command.replace("FOLDER", str(folder)))
        words += [] if "SHELL=" in host.command else [str(folder / "stage")]
        with running(words, env=environment, cwd=folder) as process:
            try:
                yield Terminal(folder, environment)
            finally:
                (folder / "end").touch()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(PATIENCE_SECONDS)
