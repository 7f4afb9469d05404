//! The backend that draws into an emulator and nowhere else.

mod assertions;
mod checks;
mod display;

use std::io;
#[cfg(feature = "scrolling-regions")]
use std::ops::Range;

pub use checks::Checks;
use nestty_cells::Brush;
use nestty_cells::notes::{Extras, Listener};
use nestty_emulator::Emulator;
use nestty_emulator::internal::{EmulatorExt, Erase};
use ratatui_core::backend::{Backend, ClearType, WindowSize};
use ratatui_core::buffer::{Buffer, Cell};
use ratatui_core::layout::{Position, Size};
use ratatui_crossterm::CrosstermBackend;

/// A ratatui backend that is a terminal: frames go onto the screen of an [`Emulator`].
///
/// It has a scrollback and a cursor, so inline viewports and `insert_before` work. It is also
/// [`io::Write`]: crossterm's commands and any other escape sequence take effect. For tests it has
/// assertions, and a [`Display`](std::fmt::Display) that suits snapshots.
///
/// ```
/// use nestty_backend::EmulatorBackend;
/// use ratatui::{Terminal, style::Stylize};
///
/// let mut terminal = Terminal::new(EmulatorBackend::new(12, 2))?;
/// terminal.draw(|frame| frame.render_widget("hello".green(), frame.area()))?;
///
/// terminal.backend().assert_lines(["hello"]);
/// terminal.backend().assert_buffer_lines(["hello".green()]);
/// assert_eq!(terminal.backend().buffer()[(0, 0)].fg, ratatui::style::Color::Green);
/// assert_eq!(terminal.backend().emulator().screen().lines(), ["hello", ""]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct EmulatorBackend {
    pub(crate) emulator: Emulator,
    pub(crate) brush: Brush,
    pub(crate) listener: Listener,
    pub(crate) extras: Extras,
    wire: bool,
}

impl EmulatorBackend {
    /// A backend with a blank screen of this size. For other settings, convert an [`Emulator`]
    /// with [`From`].
    pub fn new(cols: u16, rows: u16) -> Self {
        Emulator::new(cols, rows).into()
    }

    /// Sends frames as the bytes that ratatui's `CrosstermBackend` writes, to show what a real
    /// terminal would, faults included. Like that backend, it sends no colours under `NO_COLOR`.
    #[must_use]
    pub fn wire(mut self, wire: bool) -> Self {
        self.wire = wire;
        self
    }

    /// The emulator, to read its screen, title or progress.
    pub fn emulator(&self) -> &Emulator {
        &self.emulator
    }

    /// The screen's cells, as `TerminalView` draws them. It is a copy, where `TestBackend` lends
    /// its own.
    pub fn buffer(&self) -> Buffer {
        nestty_cells::to_buffer(self.emulator.screen())
    }

    /// The emulator, to take its events and replies.
    ///
    /// ratatui sends only what changed between two frames. After changing the screen behind its
    /// back, here or through [`io::Write`], call `Terminal::clear` to have it drawn afresh.
    pub fn emulator_mut(&mut self) -> &mut Emulator {
        &mut self.emulator
    }

    /// Resizes the screen, with reflow. The next frame has the new size.
    ///
    /// ratatui cannot see a resize that is undone before the next frame; call `Terminal::clear`
    /// after one.
    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.emulator.resize(cols, rows);
    }

    /// ratatui's own backend, writing to this one.
    fn crossterm(&mut self) -> CrosstermBackend<&mut Self> {
        CrosstermBackend::new(self)
    }
}

impl From<Emulator> for EmulatorBackend {
    fn from(emulator: Emulator) -> Self {
        let (brush, listener, extras) = Default::default();
        Self { emulator, brush, listener, extras, wire: false }
    }
}

impl io::Write for EmulatorBackend {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.emulator.feed(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Backend for EmulatorBackend {
    type Error = io::Error;

    fn draw<'a, I>(&mut self, content: I) -> io::Result<()>
    where
        I: Iterator<Item = (u16, u16, &'a Cell)>,
    {
        let notes = self.listener.take();
        if self.wire {
            return self.crossterm().draw(content);
        }
        let content = content.inspect(|&(x, y, _)| self.extras.forget(x, y));
        self.brush.draw(&mut self.emulator.paint(), content);
        self.extras.update(notes.views, &mut self.emulator, |_, _| ());
        Ok(())
    }

    fn append_lines(&mut self, count: u16) -> io::Result<()> {
        // Unlike `get_cursor_position`, ratatui calls this only for an inline viewport.
        self.emulator.paint().note_cursor_query();
        if self.wire {
            return self.crossterm().append_lines(count);
        }
        self.emulator.paint().line_feeds(count);
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.emulator.paint().show_cursor(false);
        Ok(())
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.emulator.paint().show_cursor(true);
        Ok(())
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        let cursor = self.emulator.live().cursor();
        Ok(Position::new(cursor.col, cursor.row))
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        let position = position.into();
        if self.wire {
            return self.crossterm().set_cursor_position(position);
        }
        self.emulator.paint().move_to(position.x, position.y);
        Ok(())
    }

    fn clear(&mut self) -> io::Result<()> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, region: ClearType) -> io::Result<()> {
        if self.wire {
            return self.crossterm().clear_region(region);
        }
        self.emulator.paint().erase(match region {
            ClearType::All => Erase::All,
            ClearType::AfterCursor => Erase::Below,
            ClearType::BeforeCursor => Erase::Above,
            ClearType::CurrentLine => Erase::Line,
            ClearType::UntilNewLine => Erase::LineRight,
        });
        Ok(())
    }

    fn size(&self) -> io::Result<Size> {
        Ok(self.emulator.screen().size().into())
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        let size = self.size()?;
        let (width, height) = self.emulator.cell_size();
        Ok(WindowSize {
            columns_rows: size,
            pixels: Size::new(size.width.saturating_mul(width), size.height.saturating_mul(height)),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_up(&mut self, region: Range<u16>, count: u16) -> io::Result<()> {
        if self.wire {
            return self.crossterm().scroll_region_up(region, count);
        }
        // A region shorter than the count still puts `count` rows into the scrollback.
        let end = region.end.min(self.size()?.height);
        let height = end.saturating_sub(region.start).max(1);
        for done in (0..count).step_by(height.into()) {
            let rows = height.min(count - done);
            self.emulator.paint().scroll_up(region.clone(), rows);
        }
        Ok(())
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_down(&mut self, region: Range<u16>, count: u16) -> io::Result<()> {
        if self.wire {
            return self.crossterm().scroll_region_down(region, count);
        }
        self.emulator.paint().scroll_down(region, count);
        Ok(())
    }
}
