//! The assertions of `EmulatorBackend`, for a whole program on a `Tty`.

use std::time::Duration;

use nestty_backend::internal::Checks;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Line;

use crate::{ProgressState, Tty};

/// How long an assertion gives the child to make it true.
const PATIENCE: Duration = Duration::from_secs(5);

/// The assertions of [`EmulatorBackend`](crate::EmulatorBackend), on a [`Tty`].
///
/// A child draws in its own time, so an assertion returns as soon as it holds. It panics if it has
/// not held within five seconds, or when the child has exited. Wait first for what takes longer.
/// A named colour equals its palette index, since programs send either.
///
/// ```
/// use nestty::prelude::*;
/// use ratatui::style::Stylize;
///
/// let tty = Tty::builder().size(20, 3).read_only(&b"2 tests\n1 \x1b[1;31mfailed"[..])?;
/// tty.assert_lines(["2 tests", "1 failed"]);
/// tty.assert_shows("failed".red().bold());
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait TtyAssertions {
    /// Asserts the text of the screen, whatever its styles. Blanks at the end of a row and blank
    /// rows at the bottom may be left out.
    #[track_caller]
    fn assert_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>);

    /// Asserts the text and the styles of the screen. What the lines leave out must be blank and
    /// unstyled.
    #[track_caller]
    fn assert_buffer_lines<'a>(&self, expected: impl IntoIterator<Item = impl Into<Line<'a>>>) {
        self.assert_buffer(&Buffer::with_lines(expected));
    }

    /// Asserts the text and the styles of the screen. What lies outside the buffer's area must be
    /// blank and unstyled.
    #[track_caller]
    fn assert_buffer(&self, expected: &Buffer);

    /// Asserts that some row has this text, in exactly these styles.
    #[track_caller]
    fn assert_shows<'a>(&self, expected: impl Into<Line<'a>>);

    /// Asserts the text of the scrollback, oldest row first.
    #[track_caller]
    fn assert_scrollback_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>);

    /// Asserts that no row has entered the scrollback.
    #[track_caller]
    fn assert_scrollback_empty(&self) {
        self.assert_scrollback_lines([""; 0]);
    }

    /// Asserts that the cursor is visible, at this column and row.
    #[track_caller]
    fn assert_cursor_position(&self, expected: impl Into<Position>);

    /// Asserts that the cursor is hidden.
    #[track_caller]
    fn assert_cursor_hidden(&self);

    /// Asserts the state and the value of the progress.
    #[track_caller]
    fn assert_progress(&self, state: ProgressState, value: u8);
}

impl TtyAssertions for Tty {
    fn assert_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        let expected = Vec::from_iter(expected);
        assert(self, "assert_lines", |checks| checks.lines(&expected));
    }

    fn assert_buffer(&self, expected: &Buffer) {
        assert(self, "assert_buffer", |checks| checks.buffer(expected));
    }

    fn assert_shows<'a>(&self, expected: impl Into<Line<'a>>) {
        let expected = expected.into();
        assert(self, "assert_shows", |checks| checks.shows(&expected));
    }

    fn assert_scrollback_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        let expected = Vec::from_iter(expected);
        assert(self, "assert_scrollback_lines", |checks| checks.scrollback_lines(&expected));
    }

    fn assert_cursor_position(&self, expected: impl Into<Position>) {
        let expected = Some(expected.into());
        assert(self, "assert_cursor_position", |checks| checks.cursor(expected));
    }

    fn assert_cursor_hidden(&self) {
        assert(self, "assert_cursor_hidden", |checks| checks.cursor(None));
    }

    fn assert_progress(&self, state: ProgressState, value: u8) {
        assert(self, "assert_progress", |checks| checks.progress(state, value));
    }
}

#[track_caller]
fn assert(tty: &Tty, name: &str, check: impl Fn(Checks<'_>) -> Result<(), String>) {
    let check = |emulator: &_| check(Checks { emulator, wire: true });
    if let Err(error) = nestty_pty::internal::assert(tty, name, PATIENCE, check) {
        panic!("{error}");
    }
}
