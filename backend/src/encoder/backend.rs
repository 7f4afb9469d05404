//! ratatui's `Backend` for [`HostBackend`]: each operation goes to the mirror and to the encoder.

use std::io;
use std::sync::PoisonError;
#[cfg(feature = "scrolling-regions")]
use std::{io::Write, ops::Range};

use nestty_emulator::internal::{EmulatorExt, ScreenExt};
use ratatui_core::backend::{Backend, ClearType, WindowSize};
use ratatui_core::buffer::Cell;
use ratatui_core::layout::{Position, Rect, Size};

use super::{Device, HostBackend, usable};

impl<D: Device> HostBackend<D> {
    /// Starts synchronized output, unless the app has done so itself.
    pub(super) fn synchronize(&mut self) {
        if !self.synchronizing && !self.mirror.emulator.screen().is_synchronizing() {
            self.synchronizing = true;
            self.encoder.out.extend(b"\x1b[?2026h");
        }
    }

    fn set_cursor_visible(&mut self, visible: bool) {
        self.last_frame.take_if(|_| !self.in_frame);
        self.mirror.emulator.paint().show_cursor(visible);
        self.encoder.show_cursor(visible);
    }

    /// Sends all that waits. Hiding or placing the cursor is the last step of a frame, and ratatui
    /// counts on those to flush: none follows when it clears a fixed viewport.
    pub(super) fn end_frame(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.in_frame) && self.device.take_damage()? {
            self.last_frame = None;
            self.synchronize();
            self.repaint();
        }
        if std::mem::take(&mut self.synchronizing) {
            self.encoder.out.extend(b"\x1b[?2026l");
        }
        self.settle()
    }

    /// ratatui clears the whole screen when an inline viewport narrows. The mirror then scrolls the
    /// rows above the viewport into its scrollback, and this makes the host do the same.
    fn save_rows_above_viewport(&mut self) -> io::Result<()> {
        let count = self.mirror.emulator.screen().rows_saved_by_clear();
        if count > 0 {
            self.encoder.move_to(Position::new(0, self.mirror.size()?.height - 1));
            self.line_feeds(count);
            self.encoder.move_to(self.mirror.get_cursor_position()?);
        }
        Ok(())
    }

    fn note_cleared(&mut self, region: ClearType) {
        let (cursor, all) = (self.mirror.emulator.live().cursor(), u16::MAX);
        let (x, y) = (cursor.col, cursor.row);
        let areas = match region {
            ClearType::All => [Rect::new(0, 0, all, all), Rect::ZERO],
            ClearType::AfterCursor => [Rect::new(x, y, all, 1), Rect::new(0, y + 1, all, all)],
            ClearType::BeforeCursor => [Rect::new(0, y, x + 1, 1), Rect::new(0, 0, all, y)],
            ClearType::CurrentLine => [Rect::new(0, y, all, 1), Rect::ZERO],
            ClearType::UntilNewLine => [Rect::new(x, y, all, 1), Rect::ZERO],
        };
        areas.into_iter().for_each(|area| self.shadow.forget_foreign(area));
        if region == ClearType::All {
            self.shadow.own_all();
            self.images.note_cleared();
        }
    }

    fn line_feeds(&mut self, count: u16) {
        let feeds = std::iter::repeat_n(b'\n', count.into());
        self.encoder.out.extend(feeds);
        self.encoder.forget_position();
    }

    /// Brings the two cursors together on the main screen, whose contents the mirror knows only in
    /// part.
    fn anchor(&mut self) -> io::Result<()> {
        self.last_frame = None;
        self.settle()?;
        let size = self.mirror.size()?;
        if let Some(Position { x, y }) = self.device.cursor_position() {
            self.align_mirror(Position::new(x, y.min(size.height - 1)));
            self.anchored = true;
            return Ok(());
        }
        // From any row at or below the mirror's, this scrolls the cursor's line to the mirror's.
        let cursor = self.mirror.get_cursor_position()?;
        self.line_feeds(size.height - 1 - cursor.y);
        self.set_cursor_position(cursor)
    }

    /// Runs `scroll` with the margins set to the rows of `region` that are on the screen.
    #[cfg(feature = "scrolling-regions")]
    fn in_region(
        &mut self,
        region: Range<u16>,
        scroll: impl FnOnce(&mut Vec<u8>, u16) -> io::Result<()>,
    ) -> io::Result<()> {
        let rows = self.mirror.size()?.height;
        let (top, end) = (region.start, region.end.min(rows));
        if top >= end {
            return Ok(());
        }
        let out = &mut self.encoder.out;
        if end - top > 1 {
            write!(out, "\x1b[{};{end}r", top + 1)?;
            scroll(out, end - top)?;
        } else {
            write!(out, "\x1b[{end}H\x1b[2K")?;
        }
        out.extend(b"\x1b[r");
        self.mirror.set_cursor_position(Position::ORIGIN)?;
        self.encoder.forget_position();
        self.settle()
    }
}

/// A frame scrolls the rows that have moved, and erases runs of unstyled blanks with EL or ECH. It
/// sends a link once for each stretch of its cells. These cases limit the scrolling and erasing:
///
/// - On the main screen the top row never scrolls, so an inline app pushes nothing into the
///   scrollback.
/// - The columns beside a fixed viewport are neither scrolled nor erased.
/// - Columns scroll apart from their neighbours only if the device [has side
///   margins](Device::has_side_margins).
/// - If the app has written margins or a background of its own, nothing is scrolled or erased until
///   it resets them.
/// - The app may write an image through the backend, or put one in a cell's symbol. Its cells are
///   then not scrolled or erased, and a repaint spares the blank ones, until the app draws on them
///   or clears. A sixel that states its size covers that much. Any other image counts as covering
///   all to its right and below it.
///
/// An inline viewport asks the host for its cursor at the start and after a resize. If no answer
/// comes in a second, the backend scrolls the cursor's line to a row that it knows, and overwrites
/// nothing.
///
/// ratatui gives one column to a few clusters that terminals draw in two, such as `বা`. In the
/// app's own text such a cluster takes the blank after it, or else loses its spacing mark, so that
/// the row stays in place. In a pane it is whole.
impl<D: Device> Backend for HostBackend<D> {
    type Error = io::Error;

    fn draw<'a, I>(&mut self, content: I) -> io::Result<()>
    where
        I: Iterator<Item = (u16, u16, &'a Cell)>,
    {
        self.follow_size();
        self.finish_images_if_unpaced();
        (self.in_frame, self.may_be_unfinished) = (true, false);
        let (cols, rows) = self.mirror.emulator.screen().size();
        let on_screen = content.filter(|&(col, row, _)| col < cols && row < rows);
        let mut notes = self.mirror.listener.take();
        let cursor = notes.cursor.take().unwrap_or_default();
        self.draw_frame(on_screen, notes);
        self.follow_cursor(cursor)
    }

    fn append_lines(&mut self, count: u16) -> io::Result<()> {
        self.follow_size();
        self.finish_images();
        self.last_frame = None;
        let (row, rows) = (self.mirror.get_cursor_position()?.y, self.mirror.size()?.height);
        self.images.note_moved();
        self.shadow.scroll_foreign(0..rows, count.saturating_sub(rows - 1 - row).into());
        // Only an inline viewport appends lines, and it has whole rows.
        self.shadow.own_all();
        self.mirror.append_lines(count)?;
        self.line_feeds(count);
        self.settle()
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_visible(false);
        self.place_hidden_cursor();
        self.end_frame()
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_visible(true);
        self.settle()
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        self.follow_size();
        self.take_cursor_back()?;
        if !self.anchored && !self.mirror.emulator.live().is_alternate() {
            self.anchor()?;
        }
        self.mirror.get_cursor_position()
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        self.follow_size();
        let position = position.into();
        self.cursor.forget_way_back();
        self.mirror.set_cursor_position(position)?;
        if !self.in_frame {
            self.last_frame = None;
            self.encoder.forget_position();
        }
        self.encoder.move_to(position);
        self.anchored = true;
        self.end_frame()
    }

    fn clear(&mut self) -> io::Result<()> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, region: ClearType) -> io::Result<()> {
        self.follow_size();
        self.last_frame = None;
        if region == ClearType::All {
            self.save_rows_above_viewport()?;
        } else {
            self.finish_images();
        }
        self.mirror.clear_region(region)?;
        self.note_cleared(region);
        if region == ClearType::All {
            self.device.take_damage()?;
        }
        self.encoder.out.extend_from_slice(match region {
            ClearType::All => b"\x1b[2J",
            ClearType::AfterCursor => b"\x1b[J",
            ClearType::BeforeCursor => b"\x1b[1J",
            ClearType::CurrentLine => b"\x1b[2K",
            ClearType::UntilNewLine => b"\x1b[K",
        });
        // Apps clear after another program has had the terminal.
        self.encoder.forget_cursor();
        self.settle()
    }

    fn size(&self) -> io::Result<Size> {
        let size = usable(self.device.size()?);
        *self.size.lock().unwrap_or_else(PoisonError::into_inner) = size;
        Ok(size)
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        let mut size = self.device.window_size()?;
        size.columns_rows = usable(size.columns_rows);
        Ok(size)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_frame()
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_up(&mut self, region: Range<u16>, count: u16) -> io::Result<()> {
        self.follow_size();
        self.last_frame = None;
        if count == 0 {
            return Ok(());
        }
        self.finish_images();
        self.mirror.scroll_region_up(region.clone(), count)?;
        self.images.note_moved();
        self.shadow.scroll_foreign(region.clone(), count.into());
        let rows = self.mirror.size()?.height;
        if region.start == 0 && region.end.min(rows) == 1 {
            // Margins need two rows. So two scroll, and the second is then moved back down.
            let once: &[u8] = match rows {
                1 => b"\n",
                _ => b"\x1b[1;2r\x1b[2H\n\x1b[H\x1b[L",
            };
            self.encoder.out.extend(once.repeat(count.into()));
        }
        let top = region.start;
        self.in_region(region, |out, height| {
            // Line feeds, because not every terminal saves the rows that SU scrolls out.
            write!(out, "\x1b[{}H", top + height)?;
            out.extend(std::iter::repeat_n(b'\n', count.into()));
            Ok(())
        })
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_down(&mut self, region: Range<u16>, count: u16) -> io::Result<()> {
        self.follow_size();
        self.last_frame = None;
        if count == 0 {
            return Ok(());
        }
        self.finish_images();
        self.mirror.scroll_region_down(region.clone(), count)?;
        self.images.note_moved();
        self.shadow.scroll_foreign(region.clone(), -i32::from(count));
        self.in_region(region, |out, _| write!(out, "\x1b[{count}T"))
    }
}
