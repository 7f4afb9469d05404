//! The bytes that enter a command in each shell.

use std::io;

use crate::activity::{InputState, Moment};

/// Ctrl+Alt+F12, which nestty's scripts bind to cutting whatever has been typed.
pub(super) const CUT: &str = "\x1b[24;7~";
/// The same for other line editors. Ctrl+U rings the bell on an empty line, hence the space.
const USUAL_CUT: &str = "\x05 \x15";
/// Ctrl+Alt+F11. The scripts of shells with no prompt for the rest of a command bind it to a
/// check of the line.
const CHECK: &str = "\x1b[23;7~";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Editor {
    /// That of bash or zsh. Both take a bracketed paste whether or not they have asked for one.
    Bourne,
    /// That of a bash before 5.1, which prompts again between the lines of a paste.
    OldBash,
    Fish,
    PowerShell,
    /// That of a shell which has marks of its own, or the terminal driver's.
    Other {
        takes_brackets: bool,
    },
}

impl Editor {
    /// The one at the prompt. nestty's scripts give an `aid` such as `nestty-bash-1234`.
    pub(super) fn at(moment: &Moment, input: Option<InputState>) -> Self {
        let name = moment.shell.shell.as_deref().and_then(|name| name.split('-').nth(1));
        match name {
            _ if input.is_some_and(|input| !input.is_raw) => Self::Other { takes_brackets: false },
            Some("bash" | "zsh") => Self::Bourne,
            Some("oldbash") => Self::OldBash,
            Some("fish") => Self::Fish,
            Some("pwsh") => Self::PowerShell,
            _ => Self::Other { takes_brackets: moment.wants_bracketed_paste },
        }
    }

    /// With `cuts`, what somebody has typed is taken out of the way first.
    pub(super) fn enter(self, line: &str, cuts: bool) -> io::Result<String> {
        let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
        let (cut, text) = match self {
            Self::OldBash if line.contains('\n') => (CUT, paste(&format!("{{ {line}\n}}"))),
            Self::Bourne | Self::OldBash => (CUT, paste(line)),
            Self::Fish => (CUT, paste(&line.replace('%', "%25").replace('\t', "%09")) + CHECK),
            Self::PowerShell => {
                (CUT, line.bytes().map(|byte| format!("{byte:02x}")).collect::<String>() + CHECK)
            }
            Self::Other { takes_brackets: true } => (USUAL_CUT, paste(line)),
            Self::Other { .. } if line.contains(['\n', '\t']) => {
                return Err(invalid("this shell would not take a line break or a tab as text"));
            }
            Self::Other { .. } => (USUAL_CUT, line.into()),
        };
        Ok(format!("{}{text}\r", if cuts { cut } else { "" }))
    }

    /// What brings a new prompt after a line that has not been run.
    pub(super) fn cancel(self) -> String {
        match self {
            Self::Fish | Self::PowerShell => format!("{CUT}\r"),
            _ => "\x03".into(),
        }
    }
}

/// The line with plain line feeds, and none at its end.
pub(super) fn checked(line: &str) -> io::Result<String> {
    let line = line.replace("\r\n", "\n");
    match line.chars().find(|&c| c.is_control() && !matches!(c, '\n' | '\t')) {
        Some(control) => Err(invalid(&format!("it has the control character {control:?}"))),
        None => Ok(line.trim_end_matches('\n').into()),
    }
}

/// Whether it has only blanks and comments, so that a shell starts no command for it.
pub(super) fn is_blank(line: &str) -> bool {
    line.lines().map(str::trim_start).all(|line| line.is_empty() || line.starts_with('#'))
}

fn invalid(reason: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason)
}
