//! The kinds of input that a terminal reports only when asked.

use std::io::{self, Write};

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::execute;

bitflags::bitflags! {
    /// What the real terminal reports besides plain keys; see [`capture`](crate::capture).
    ///
    /// The default is what a pane needs: everything but [`KEY_RELEASES`](Self::KEY_RELEASES).
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Capture: u32 {
        /// Buttons, the wheel and motion.
        const MOUSE = 1;
        /// Pasted text, as one event. Windows reports a paste as keys; there
        /// [`Events`](crate::Events) makes one event of lines of text that arrive all at once.
        const PASTE = 1 << 1;
        /// The window gaining and losing focus.
        const FOCUS = 1 << 2;
        /// Keys that otherwise look alike, such as Enter and Shift+Enter, on a terminal that has
        /// the kitty keyboard protocol.
        const KEYBOARD = 1 << 3;
        /// On such a terminal, also the repeat and release of keys. An app that asks for this must
        /// check each key event's kind.
        const KEY_RELEASES = 1 << 4;
    }
}

impl Default for Capture {
    fn default() -> Self {
        Self::MOUSE | Self::PASTE | Self::FOCUS | Self::KEYBOARD
    }
}

/// The private modes behind the flags that need no help from crossterm.
const MODES: [(Capture, u16); 2] = [(Capture::PASTE, 2004), (Capture::FOCUS, 1004)];

impl Capture {
    /// crossterm parses paste, focus and kitty sequences only on Unix. On Windows it reads the
    /// console's records, which tell of focus anyway, and in which `Events` finds the pastes.
    pub(super) fn supported(self) -> Self {
        if cfg!(windows) { self & (Self::MOUSE | Self::PASTE) } else { self }
    }

    /// Disambiguation and alternate keys, and event types if asked for. A terminal without the
    /// protocol ignores them, so it is not asked first.
    pub(super) fn kitty_flags(self) -> Option<u8> {
        let releases = self.contains(Self::KEY_RELEASES);
        (releases || self.contains(Self::KEYBOARD)).then_some(if releases { 7 } else { 5 })
    }

    fn write_modes(self, out: &mut impl Write, action: char) -> io::Result<()> {
        if cfg!(windows) {
            return out.flush();
        }
        let mut modes = MODES.iter().filter(|(flag, _)| self.contains(*flag));
        modes.try_for_each(|(_, mode)| write!(out, "\x1b[?{mode}{action}"))?;
        out.flush()
    }

    /// Turns on or off what only nestty's own reader understands: reports of a change of theme,
    /// and the keypad's own codes. crossterm would lose keys to either.
    pub(super) fn exact_modes(self, on: bool) -> String {
        let (theme, keypad) = if on { ("\x1b[?2031h", "\x1b=") } else { ("\x1b[?2031l", "\x1b>") };
        let modes = [(!self.is_empty(), theme), (self.kitty_flags().is_some(), keypad)];
        modes.iter().filter(|(wanted, _)| *wanted).map(|(_, sequence)| *sequence).collect()
    }

    pub(super) fn enable(self, out: &mut impl Write) -> io::Result<()> {
        if self.contains(Self::MOUSE) {
            execute!(out, EnableMouseCapture)?;
        }
        if let Some(flags) = self.kitty_flags() {
            write!(out, "\x1b[>{flags}u")?;
        }
        self.write_modes(out, 'h')
    }

    pub(super) fn disable(self, out: &mut impl Write) -> io::Result<()> {
        if self.kitty_flags().is_some() {
            write!(out, "\x1b[<u")?;
        }
        if self.contains(Self::MOUSE) {
            execute!(out, DisableMouseCapture)?;
        }
        self.write_modes(out, 'l')
    }
}
