//! The terminal's part of a replay.

use std::fmt::{self, Write};

use super::Terminal;
use crate::modes::Modes;
use crate::{Progress, ProgressState};

/// The modes that make a terminal send reports of its own accord.
pub(crate) const REPORTS: Modes =
    Modes::FOCUS.union(Modes::SCHEME_REPORTS).union(Modes::SIZE_REPORTS);
/// These would resize the other terminal, or lock its keyboard.
pub(crate) const NEVER_SENT: Modes = Modes::COLUMNS_132.union(Modes::KEYBOARD_LOCKED);

impl Terminal {
    /// XTSAVE's copies: each mode is set, saved and put back.
    pub(crate) fn replay_saved_modes(&self, out: &mut String) -> fmt::Result {
        for (&number, &on) in &self.saved_modes {
            let Some(mode) = Modes::private(number) else { continue };
            let initially = Modes::initial(true).contains(mode);
            if on == initially {
                write!(out, "\x1b[?{number}s")?;
            } else if !(NEVER_SENT | REPORTS).contains(mode) {
                let (saved, initial) = (switch(on), switch(initially));
                write!(out, "\x1b[?{number}{saved}\x1b[?{number}s\x1b[?{number}{initial}")?;
            }
        }
        Ok(())
    }

    pub(crate) fn replay_titles(&self, out: &mut String) -> fmt::Result {
        let titles = &self.titles;
        for [icon, window] in &titles.stack {
            let mut which = 0;
            for (number, title) in [(1, icon), (2, window)] {
                match title {
                    Some(title) => write!(out, "\x1b]{number};{title}\x1b\\")?,
                    None => which = 3 - number,
                }
            }
            write!(out, "\x1b[22;{which}t")?;
        }
        for (number, title) in [(1, &titles.icon), (2, &titles.window)] {
            if !title.is_empty() || !titles.stack.is_empty() {
                write!(out, "\x1b]{number};{title}\x1b\\")?;
            }
        }
        for (number, on) in [(0, titles.set_in_hex), (1, titles.report_in_hex)] {
            if on {
                write!(out, "\x1b[>{number}t")?;
            }
        }
        if self.progress.state == ProgressState::Indeterminate {
            // This state keeps the value from before.
            out.push_str(&Progress::new(ProgressState::Normal, self.progress.value).sequence());
        }
        if self.progress != Progress::default() {
            out.push_str(&self.progress.sequence());
        }
        Ok(())
    }

    pub(crate) fn replay_pointer(&self, out: &mut String) -> fmt::Result {
        let mut shapes = self.reports.pointer_shapes.iter();
        shapes.next().map_or(Ok(()), |first| write!(out, "\x1b]22;{first}\x1b\\"))?;
        shapes.try_for_each(|pushed| write!(out, "\x1b]22;>{pushed}\x1b\\"))
    }

    /// kitty's keyboard flags of one screen, with those that are pushed.
    pub(crate) fn replay_keyboard(&self, alternate: bool, out: &mut String) -> fmt::Result {
        self.keyboard_flags[usize::from(alternate)].write(out)
    }
}

/// Sends the modes that are not as after a reset, but for those in `unsent`.
pub(crate) fn replay_modes(modes: Modes, unsent: Modes, out: &mut String) -> fmt::Result {
    let changed = (modes ^ Modes::initial(true)) - unsent;
    let ansi = Modes::all_ansi().map(|mode| ("", mode));
    for (marker, (number, mode)) in ansi.chain(Modes::all_private().map(|mode| ("?", mode))) {
        match mode {
            _ if !changed.contains(mode) => {}
            // More terminals know this form than mode 66.
            Modes::KEYPAD => out.push_str("\x1b="),
            _ => write!(out, "\x1b[{marker}{number}{}", switch(modes.contains(mode)))?,
        }
    }
    Ok(())
}

fn switch(on: bool) -> char {
    if on { 'h' } else { 'l' }
}
