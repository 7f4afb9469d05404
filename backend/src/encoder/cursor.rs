//! Gives the host's cursor the looks of the focused pane's, and its place while it is hidden.

use std::io::{self, Write};
use std::mem;

use nestty_cells::notes::CursorNote;
use nestty_emulator::internal::EmulatorExt;
use ratatui_core::layout::Position;

use super::{Device, HostBackend};
use crate::connection::Request;
use crate::forward::Sink;

#[derive(Debug, Default)]
pub(super) struct PaneCursor {
    /// That of the last frame.
    note: CursorNote,
    /// The column in which ratatui believes the cursor to be, and by how many rows further down.
    /// It finds an inline viewport again after a resize by that place.
    way_back: Option<(u16, i32)>,
}

impl PaneCursor {
    /// Call it when the cursor goes where ratatui has put it.
    pub(super) fn forget_way_back(&mut self) {
        self.way_back = None;
    }
}

impl<D: Device> HostBackend<D> {
    /// Passes on only what has changed, so that an app which sets these itself is not overruled.
    pub(super) fn follow_cursor(&mut self, new: CursorNote) -> io::Result<()> {
        let old = mem::replace(&mut self.cursor.note, new.clone());
        let changes = [
            (old.shape != new.shape).then_some(Request::CursorShape(new.shape)),
            (old.color != new.color).then_some(Request::CursorColor(new.color)),
            (old.pointer != new.pointer).then_some(Request::Pointer(new.pointer)),
        ];
        changes.into_iter().flatten().try_for_each(|request| self.deliver(request))
    }

    /// An input method opens at the host's cursor, also while that is hidden.
    pub(super) fn place_hidden_cursor(&mut self) {
        let mirror = self.mirror.emulator.live();
        let (from, (cols, rows)) = (mirror.cursor(), mirror.size());
        let is_due = |to: &Position| self.in_frame && to.x < cols && to.y < rows;
        let Some(to) = self.cursor.note.at.filter(is_due) else { return };
        if !mirror.is_alternate() {
            let (col, down) = self.cursor.way_back.unwrap_or((from.col, 0));
            self.cursor.way_back = Some((col, down + i32::from(from.row) - i32::from(to.y)));
        }
        self.encoder.move_to(to);
        self.mirror.emulator.paint().move_to(to.x, to.y);
    }

    /// Moves the cursor to where ratatui believes it to be. The move is relative, since a resize may
    /// have moved the rows.
    pub(super) fn take_cursor_back(&mut self) -> io::Result<()> {
        match self.cursor.way_back.take() {
            None => return Ok(()),
            Some((col, 0)) => write!(self, "\x1b[{}G", col + 1)?,
            Some((col, down @ 1..)) => write!(self, "\x1b[{down}B\x1b[{}G", col + 1)?,
            Some((col, down)) => write!(self, "\x1b[{}A\x1b[{}G", -down, col + 1)?,
        }
        self.settle()
    }
}
