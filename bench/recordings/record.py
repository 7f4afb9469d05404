#!/usr/bin/env python3
"""Records the real programs that the benchmark replays, at 120x40, into this folder.

They run on a copy of the emulator's sources. It needs git, less, tmux, vim and GNU's tools.
"""

import fcntl
import os
import pty
import select
import shutil
import socket
import struct
import subprocess
import tempfile
import termios
from pathlib import Path

HERE = Path(__file__).resolve().parent
MOST_BYTES = 40_000
QUIET_SECONDS = 0.5

VIM = "vim -u NONE -i NONE -N -n -c 'syntax on | set number bg=dark'"
# Vim and tmux scroll one of two windows between side margins, if the terminal has them.
VIM_SIDES = r"""-c 'let &t_CV="\e[%i%p1%d;%p2%ds"'"""
TMUX = (
    "tmux -S ../socket -f /dev/null set -as terminal-features ,*:margins \\; set -g status off \\;"
    " new 'cat screen/tabs.rs; sleep 9' \\; split-window -h 'sh ../slowly; tmux kill-server'"
)
SLOWLY = 'cat screen/*.rs | head -n 500 | while IFS= read -r l; do echo "$l"; sleep .005; done'
FRAMES = (
    "i=0; find . -name '*.rs' | while read f; do for s in read parse check write; do i=$((i+1));"
    r""" printf '\033[?2026h\r\033[K\033[32m%5d\033[m %s %s\033[?2026l' $i $s $f; done; done"""
)
EDITING = "".join(f"echo word{n} and more\x01\x1bf and\x05\x7f\x7f\x1b[D!\r\x1b[A\x15" for n in range(60))

# For each recording, the command and the keys that are typed one at a time.
PROGRAMS: dict[str, tuple[str, str]] = {
    "git-diff": ("git --no-pager diff --no-index --color screen ../changed", ""),
    "grep": ("grep -rn --color=always self screen", ""),
    "ls": ("ls -lR -g -G --color=always", ""),
    "ls-hyperlink": ("ls -lR -g -G --color=always --hyperlink=always", ""),
    "frames": (FRAMES, ""),
    "tmux-sides": (TMUX, ""),
    "vim-sides": (rf"printf '\033[?69h'; {VIM} {VIM_SIDES} -O style.rs modes.rs", "\x05" * 200),
    "vim": (f"{VIM} style.rs", "\x06\x06\x06\x02" + "j" * 100),
    "less": ("cat screen/*.rs | less", "/self\r" + " " * 12),
    "bash": ("PS1='\\[\\e[1;32m\\]$\\[\\e[m\\] ' bash --norc", EDITING),
}


def record(command: str, keys: str, folder: Path) -> bytes:
    """All that the command writes until it ends, or falls quiet after the last key."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
    env = {"PATH": os.environ["PATH"], "TERM": "xterm-256color", "LANG": "C.UTF-8"}
    env |= {"HOME": str(folder.parent), "SHELL": "/bin/sh"}
    arguments = ["setsid", "--ctty", "sh", "-c", command]
    child = subprocess.Popen(arguments, stdin=theirs, stdout=theirs, stderr=theirs, cwd=folder, env=env)
    os.close(theirs)
    output = b""
    try:
        for key, wait in [("", 3.0), *((key, 0.02) for key in keys), ("", QUIET_SECONDS)]:
            os.write(ours, key.encode())
            while select.select([ours], [], [], wait)[0]:
                output += os.read(ours, 65536)
    except OSError:
        pass  # The command has ended.
    os.close(ours)
    child.wait()
    return output


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        top = Path(temporary)
        sources = shutil.copytree(HERE.parent.parent / "emulator/src", top / "src")
        for path in shutil.copytree(sources / "screen", top / "changed").glob("*.rs"):
            path.write_text(path.read_text().replace("count", "number"))
        (top / "slowly").write_text(SLOWLY)
        for name, (command, keys) in PROGRAMS.items():
            output = record(command, keys, sources)
            output = output.replace(temporary.encode(), b"/home/user/nestty/emulator")
            output = output.replace(f"file://{socket.gethostname()}/".encode(), b"file://host/")
            # tmux wipes its screen as it ends.
            output = output.split(b"\x1b[?1049l")[0]
            if len(output) > MOST_BYTES:
                output = output[: output.rindex(b"\x1b", 0, MOST_BYTES)]
            (HERE / f"{name}.vt").write_bytes(output)


if __name__ == "__main__":
    main()
