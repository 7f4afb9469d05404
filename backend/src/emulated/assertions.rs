//! Assertions for tests of ratatui apps.

use nestty_emulator::ProgressState;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Line;

use super::{Checks, EmulatorBackend};

/// Every assertion panics with a message that shows the difference.
impl EmulatorBackend {
    /// Asserts the text of the screen, whatever its styles. Blanks at the end of a row and blank
    /// rows at the bottom may be left out.
    #[track_caller]
    pub fn assert_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        if let Err(difference) = self.checks().lines(&Vec::from_iter(expected)) {
            panic!("{difference}\n");
        }
    }

    /// Asserts the text and the styles of the screen. What the lines leave out must be blank and
    /// unstyled.
    #[track_caller]
    pub fn assert_buffer_lines<'a>(&self, expected: impl IntoIterator<Item = impl Into<Line<'a>>>) {
        self.assert_buffer(&Buffer::with_lines(expected));
    }

    /// Asserts the text and the styles of the screen. What lies outside the buffer's area must be
    /// blank and unstyled. With [`wire`](Self::wire), a named colour equals its palette index.
    #[track_caller]
    pub fn assert_buffer(&self, expected: &Buffer) {
        self.assert(self.checks().buffer(expected));
    }

    /// Asserts that some row has this text, in exactly these styles.
    #[track_caller]
    pub fn assert_shows<'a>(&self, expected: impl Into<Line<'a>>) {
        self.assert(self.checks().shows(&expected.into()));
    }

    /// Asserts the text of the scrollback, oldest row first. Blanks at the end of a row may be
    /// left out.
    #[track_caller]
    pub fn assert_scrollback_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        if let Err(difference) = self.checks().scrollback_lines(&Vec::from_iter(expected)) {
            panic!("{difference}\n");
        }
    }

    /// Asserts that no row has entered the scrollback.
    #[track_caller]
    pub fn assert_scrollback_empty(&self) {
        self.assert_scrollback_lines([""; 0]);
    }

    /// Asserts that the cursor is visible, at this column and row.
    #[track_caller]
    pub fn assert_cursor_position(&self, expected: impl Into<Position>) {
        self.assert(self.checks().cursor(Some(expected.into())));
    }

    /// Asserts that the cursor is hidden.
    #[track_caller]
    pub fn assert_cursor_hidden(&self) {
        self.assert(self.checks().cursor(None));
    }

    /// Asserts the state and the value of the progress.
    #[track_caller]
    pub fn assert_progress(&self, state: ProgressState, value: u8) {
        if let Err(difference) = self.checks().progress(state, value) {
            panic!("{difference}");
        }
    }

    fn checks(&self) -> Checks<'_> {
        Checks { emulator: &self.emulator, wire: self.wire }
    }

    /// Panics with the difference and the screen.
    #[track_caller]
    fn assert(&self, checked: Result<(), String>) {
        if let Err(difference) = checked {
            panic!("{difference}\n{self}");
        }
    }
}
