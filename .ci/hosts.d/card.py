"""The test card."""

CLEAR = "\x1b[m\x1b[H\x1b[2J\x1b[?25l"
# A sixel image of 120 by 60 pixels, in a colour that nothing else has.
IMAGE_PIXELS = 120 * 60
IMAGE_COLOR = (255, 0, 255)
IMAGE = '\x1b[3;5H\x1bPq"1;1;120;60#1;2;100;0;100' + "#1!120~-" * 10 + "\x1b\\"
CUBE_LEVELS = [0, 95, 135, 175, 215, 255]


def styled(parameters: str, text: str) -> str:
    return f"\x1b[{parameters}m{text}\x1b[m"


def card(rgb: bool = True, underlines: bool = True) -> str:
    """With `rgb` or `underlines` off, it is what the whole card should become on a host without."""

    def direct(base: int, red: int, green: int, blue: int) -> str:
        if not rgb:
            return f"{base};5;{16 + 36 * red + 6 * green + blue}"
        # It is near an entry of the colour cube, and nearer to that than to any grey.
        parts = (abs(CUBE_LEVELS[level] - 6) for level in (red, green, blue))
        return f"{base};2;" + ";".join(map(str, parts))

    def underlined(parameters: str, text: str) -> str:
        return styled("32", f"\x1b[{parameters if underlines else 4}m{text}\x1b[24m after")

    named = [*range(30, 38), *range(90, 98)]
    attributes = {"1": "bold", "2": "dim", "3": "italic", "4": "under", "7": "reverse", "9": "strike"}
    rows = [
        "named   " + "".join(styled(f"{code}", "Ab ") for code in named),
        "bold    " + "".join(styled(f"1;{code}", "Ab ") for code in named),
        "behind  " + "".join(styled(f"{code + 10}", "Ab ") for code in named),
        "indexed " + "".join(styled(f"1;38;5;{index}", "Ab ") for index in range(16)),
        "cube    " + "".join(styled(f"48;5;{index}", " ") for index in range(16, 256, 4)),
        "direct  " + "".join(styled(direct(38, it, 5 - it, 1), "Ab ") for it in range(6)),
        "        " + "".join(styled(direct(48, 5, it, 0), "Ab ") for it in range(6)),
        "styles  " + " ".join(styled(code, name) for code, name in attributes.items()),
        "lines   " + " ".join(underlined(f"4:{kind}", "spell") for kind in range(1, 6)),
        "        " + " ".join(underlined(f"4;58;{it}", "spell") for it in ["5;1", "2;1;44;7"]),
        "text    ┌─┬─┐ ░ äöü e\u0301 λж 漢字かな |",
        "emoji   😀 | 👩\u200d💻",
    ]
    return CLEAR + "\r\n".join(rows)
