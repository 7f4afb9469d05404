//! All that nestty knows of particular terminals.
//!
//! To add one, give it a row here and in `docs/host.md`, and play it in `tests/host/played.rs`.

use Sign::{Attributes, Name, Term, Variable};

pub(super) struct Row {
    /// What the user calls it in `NESTTY_HOST`.
    pub(super) name: &'static str,
    /// Any one of these gives it away.
    pub(super) signs: &'static [Sign],
    /// What it can do, in the words of `words.rs`. These overrule what it claims.
    pub(super) has: &'static str,
    /// Further words, each from a version on.
    pub(super) since: &'static [(&'static [u32], &'static str)],
}

pub(super) enum Sign {
    /// The first word of its answer to XTVERSION, in any case.
    Name(&'static str),
    /// Its answers to DA1 and DA2. A `*` stands for one number, or at the end for any more.
    Attributes(&'static str, &'static str),
    /// The start of `TERM`.
    Term(&'static str),
    /// A variable and its value. With `*` the value is its version, or anything.
    Variable(&'static str, &'static str),
}

/// Of the rows that fit, the first counts. A terminal inherits the variables of the one that it was
/// started from, so those that run inside others come first.
pub(super) const TABLE: &[Row] = &[
    Row {
        name: "linux",
        signs: &[Term("linux")],
        has: "colors=16 no-links no-cursor-looks questions=none",
        since: &[],
    },
    // It lowers colours and underlines for its own host. It claims sixel whatever that has, and by
    // default takes no write to the clipboard from a program.
    Row {
        name: "tmux",
        signs: &[
            Name("tmux"),
            Attributes("*", "84;*"),
            Term("tmux"),
            Variable("TERM_PROGRAM", "tmux"),
            Variable("TMUX_PANE", "*"),
        ],
        has: "colors=rgb images=blocks no-clipboard modify-other-keys",
        since: &[(&[3, 0], "underline-styles underline-color"), (&[3, 7], "progress")],
    },
    // It keeps the `COLORTERM` of the terminal around it.
    Row {
        name: "screen",
        signs: &[Attributes("*", "83;*"), Term("screen"), Variable("STY", "*")],
        has: "colors=256 no-links images=blocks max-sequence=760 questions=outer",
        since: &[],
    },
    // It claims sixel, and passes underlines on, whatever its own host has.
    Row {
        name: "zellij",
        signs: &[Name("Zellij"), Variable("ZELLIJ", "*")],
        has: "colors=rgb no-underline-styles no-underline-color images=blocks",
        since: &[],
    },
    // A pane tells truly what its own host has.
    Row {
        name: "nestty",
        signs: &[Name("nestty"), Variable("TERM_PROGRAM", "nestty")],
        has: "side-margins images=kitty questions=all",
        since: &[],
    },
    Row { name: "herdr", signs: &[Variable("TERM_PROGRAM", "herdr")], has: "progress", since: &[] },
    Row {
        name: "jetbrains",
        signs: &[Variable("TERMINAL_EMULATOR", "JetBrains-JediTerm")],
        has: "colors=rgb questions=colors",
        since: &[],
    },
    Row {
        name: "vscode",
        signs: &[Name("xterm.js"), Attributes("*", "0;276;0"), Variable("TERM_PROGRAM", "vscode")],
        has: "colors=rgb underline-styles underline-color",
        since: &[],
    },
    Row {
        name: "kitty",
        signs: &[Name("kitty"), Attributes("*", "1;4000;*"), Term("xterm-kitty")],
        has: "colors=rgb underline-styles underline-color clipboard questions=all",
        since: &[(&[0, 28], "images=kitty"), (&[0, 47], "progress")],
    },
    Row {
        name: "ghostty",
        signs: &[Name("ghostty"), Term("xterm-ghostty"), Variable("TERM_PROGRAM", "ghostty")],
        has: "colors=rgb underline-styles underline-color side-margins images=kitty clipboard \
              progress questions=all",
        since: &[],
    },
    Row {
        name: "foot",
        signs: &[Name("foot"), Term("foot")],
        has: "colors=rgb clipboard",
        since: &[(&[1, 18], "underline-styles underline-color")],
    },
    Row {
        name: "rxvt",
        signs: &[Attributes("*", "85;*"), Term("rxvt")],
        has: "colors=rgb notifications=777 escapes-alt",
        since: &[],
    },
    // It claims side margins, but clamps the left one to the number of rows.
    Row {
        name: "wezterm",
        signs: &[Name("WezTerm"), Term("wezterm"), Variable("TERM_PROGRAM", "WezTerm")],
        has: "colors=rgb underline-styles underline-color images=iterm2 clipboard progress \
              modify-other-keys questions=all",
        since: &[],
    },
    // Its clipboard is off until the user allows it.
    Row {
        name: "iterm2",
        signs: &[
            Name("iTerm2"),
            Attributes("*", "0;95;0"),
            Variable("TERM_PROGRAM", "iTerm.app"),
            Variable("LC_TERMINAL", "iTerm2"),
        ],
        has: "colors=rgb side-margins images=iterm2 max-sequence=1048576 notifications=9",
        since: &[
            (&[3, 4], "underline-styles"),
            (&[3, 5], "underline-color questions=all"),
            (&[3, 6, 6], "progress"),
        ],
    },
    Row {
        name: "mintty",
        signs: &[Name("mintty"), Attributes("*", "77;*"), Variable("TERM_PROGRAM", "mintty")],
        has: "colors=rgb underline-styles underline-color side-margins images=iterm2 \
              modify-other-keys",
        since: &[],
    },
    // It takes OSC 9 only as progress.
    Row {
        name: "konsole",
        signs: &[Name("Konsole"), Attributes("*", "*;115;0"), Variable("KONSOLE_VERSION", "*")],
        has: "colors=rgb image-layer notifications=777",
        since: &[
            (&[22, 12], "underline-styles underline-color questions=all"),
            (&[24, 12], "clipboard"),
            (&[26, 4], "progress"),
        ],
    },
    Row {
        name: "ptyxis",
        signs: &[Variable("PTYXIS_VERSION", "*")],
        has: "colors=rgb underline-styles underline-color notifications=777",
        since: &[(&[48], "progress")],
    },
    Row {
        name: "vte",
        signs: &[
            Name("VTE"),
            Attributes("*", "65;*;1"),
            Attributes("*", "61;*;1"),
            Variable("VTE_VERSION", "*"),
        ],
        has: "colors=rgb underline-styles underline-color notifications=777",
        since: &[],
    },
    Row {
        name: "windows-terminal",
        signs: &[Attributes("61;*", "0;10;1"), Variable("WT_SESSION", "*")],
        has: "colors=rgb underline-styles underline-color clipboard notifications=777 progress",
        since: &[],
    },
    Row {
        name: "alacritty",
        signs: &[Attributes("6", "0;*;1"), Term("alacritty"), Variable("ALACRITTY_WINDOW_ID", "*")],
        has: "colors=rgb underline-styles underline-color clipboard",
        since: &[],
    },
    Row {
        name: "xterm",
        signs: &[Name("XTerm"), Variable("XTERM_VERSION", "*")],
        has: "colors=256 side-margins modify-other-keys",
        since: &[(&[331], "colors=rgb")],
    },
    Row {
        name: "putty",
        signs: &[Attributes("*", "0;136;0"), Term("putty")],
        has: "colors=rgb escapes-alt",
        since: &[],
    },
    // It claims side margins, but moves whole rows within them.
    Row {
        name: "termux",
        signs: &[Attributes("*", "41;320;0"), Variable("TERMUX_VERSION", "*")],
        has: "colors=rgb clipboard",
        since: &[],
    },
    Row {
        name: "apple",
        signs: &[Attributes("*", "1;95;0"), Variable("TERM_PROGRAM", "Apple_Terminal")],
        has: "colors=256 questions=colors",
        since: &[(&[460], "colors=rgb")],
    },
    Row {
        name: "conemu",
        signs: &[Variable("ConEmuANSI", "ON")],
        has: "notifications=777 progress",
        since: &[],
    },
    Row {
        name: "windows-console",
        signs: &[Attributes("*", "0;10;1"), Variable("OS", "Windows_NT")],
        has: "colors=rgb notifications=777",
        since: &[],
    },
];

#[cfg(test)]
mod tests {
    use super::super::{Abilities, words};
    use super::*;

    #[test]
    fn every_word_of_the_table_is_known() {
        for row in TABLE {
            let texts = row.since.iter().map(|(_, words)| *words).chain([row.has]);
            for word in texts.flat_map(words::split) {
                assert!(Abilities::default().apply(word).is_some(), "{}: {word}", row.name);
            }
        }
    }
}
