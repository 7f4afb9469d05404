//! One event of any kind, and the focus.

use super::{Key, KeyInput, MouseInput};
use crate::modes::Modes;
use crate::terminal::Terminal;
use crate::{Emulator, InputFull};

/// Something that the user did, from whatever library or connection reads the host.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A key.
    Key(KeyInput),
    /// The mouse.
    Mouse(MouseInput),
    /// Pasted text.
    Paste(String),
    /// The host's window gained or lost the focus.
    Focus(bool),
    /// The host has so many columns and rows now. A pane ignores it: its size comes from its draw.
    Resize(u16, u16),
}

impl From<KeyInput> for Input {
    fn from(key: KeyInput) -> Self {
        Self::Key(key)
    }
}

impl From<Key> for Input {
    fn from(key: Key) -> Self {
        Self::Key(key.into())
    }
}

impl From<char> for Input {
    fn from(character: char) -> Self {
        Self::Key(character.into())
    }
}

impl From<MouseInput> for Input {
    fn from(mouse: MouseInput) -> Self {
        Self::Mouse(mouse)
    }
}

impl From<&Self> for Input {
    fn from(input: &Self) -> Self {
        input.clone()
    }
}

impl Emulator {
    /// Says whether the terminal has the focus. Returns whether the child was sent a report.
    ///
    /// A child that has asked for reports (mode 1004) gets one for each change. Unlike
    /// [`send_focus`](Self::send_focus) this is remembered, so a child that asks later gets one at
    /// that moment.
    pub fn set_focus(&mut self, focused: bool) -> Result<bool, InputFull> {
        if self.terminal.focus.replace(focused) == Some(focused) {
            return Ok(false);
        }
        self.send_focus(focused)
    }

    /// Reports a gain or loss of focus, if the child has asked to know. Returns whether it has.
    pub fn send_focus(&mut self, focused: bool) -> Result<bool, InputFull> {
        if let Some(remembered) = &mut self.terminal.focus {
            *remembered = focused;
        }
        let wanted = self.terminal.screen.modes.contains(Modes::FOCUS);
        self.send_encoded(wanted.then_some(focus_report(focused)))
    }
}

impl Terminal {
    /// Tells a child that has just turned reports on how things stand, if the app has said.
    pub(crate) fn report_focus(&mut self) {
        if let Some(focused) = self.focus {
            self.output.reply(format_args!("{}", focus_report(focused)));
        }
    }
}

fn focus_report(focused: bool) -> &'static str {
    if focused { "\x1b[I" } else { "\x1b[O" }
}
