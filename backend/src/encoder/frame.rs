//! Drawing a frame: it is painted on the mirror, and then the host is brought into line.

use std::ops::Range;

use nestty_cells::images::Note;
use nestty_cells::notes::{Notes, ViewNote};
use nestty_cells::{Content, map_colors, style_of};
use nestty_emulator::Color;
use nestty_emulator::internal::{EmulatorExt, erases_plainly};
use ratatui_core::buffer::Cell;
use ratatui_core::layout::Position;

use super::lowering::Lowering;
use super::row::RowSender;
use super::shadow::{Mark, Slot};
use super::{Device, HostBackend, foreign, scroll};
use crate::{EmulatorBackend, HostDevice};

/// The most scrolls in one frame. Each pane that has moved by another distance takes one.
const MAX_SCROLLS: usize = 4;
/// A frame with fewer cells is not searched for scrolls.
const MIN_SCROLLED_CELLS: usize = 8;

/// What a frame has painted on the mirror.
#[derive(Default)]
struct Painted<'a> {
    cells: usize,
    /// Just after the last cell.
    end: Position,
    verbatim: Vec<(Position, &'a Cell)>,
}

/// What a frame changes on the host. If the frame is withdrawn, the next one sends all that again.
#[derive(Debug, Default)]
pub(super) struct LastFrame {
    rows: Vec<u16>,
    changed_images: bool,
}

impl<D: Device> HostBackend<D> {
    /// Draws cells that are on the screen. With none, it sends nothing unless an image has changed.
    pub(super) fn draw_frame<'a>(
        &mut self,
        content: impl Iterator<Item = (u16, u16, &'a Cell)>,
        notes: Notes,
    ) {
        self.images.take_back(&mut self.shadow);
        let stands_alone = self.encoder.out.is_empty();
        if self.last_frame.is_none() {
            // An earlier frame may still wait, and nothing says any more what it changes.
            self.device.as_host().inspect(|host| host.keep_frame());
        }
        let withdrawn = self.last_frame.take().filter(|_| {
            stands_alone && self.device.as_host().is_some_and(HostDevice::withdraw_frame)
        });
        let mut extras = std::mem::take(&mut self.mirror.extras);
        let content = Content::new(content.inspect(|&(x, y, _)| extras.forget(x, y)));
        let mut painted = self.paint(content, &notes.views);
        let mut restyled = 0;
        extras.update(notes.views, &mut self.mirror.emulator, |mirror, Position { x, y }| {
            self.shadow.touch(mirror, y);
            let mark = &mut self.shadow.rows[usize::from(y)].marks[usize::from(x)];
            if *mark == Mark::Clean {
                (*mark, restyled) = (Mark::Asked, restyled + 1);
            }
        });
        self.mirror.extras = extras;
        if let Some(withdrawn) = &withdrawn {
            self.mark_withdrawn(withdrawn);
        }
        let lacks_blocks = self.images.forget_repainted_blocks(&self.shadow);
        let relowered = self.follow_abilities();
        let images_change = self.plan_images(&notes.images)
            || withdrawn.as_ref().is_some_and(|frame| frame.changed_images);
        // The mirror cannot give a verbatim cell again.
        self.last_frame = (stands_alone && painted.verbatim.is_empty())
            .then(|| LastFrame { rows: Vec::new(), changed_images: images_change });
        if painted.cells + restyled + relowered == 0
            && !images_change
            && withdrawn.as_ref().is_none_or(|frame| frame.rows.is_empty())
        {
            return;
        }
        if painted.cells == 0 {
            let cursor = self.mirror.emulator.live().cursor();
            painted.end = Position::new(cursor.col, cursor.row);
        } else {
            self.cursor.forget_way_back();
        }
        self.synchronize();
        self.anchored = true;
        // Something may have been printed past the backend since the last frame.
        self.encoder.forget_position();

        self.shadow.read_touched(self.mirror.emulator.live());
        // A scroll would move images that are about to be replaced, or rows that never arrived.
        // A layer of images moves with a scroll of any rows.
        let moves_layer = self.images.uses_layer();
        let lacks_cells = withdrawn.is_some() || lacks_blocks || relowered > 0;
        if !images_change && !moves_layer && !lacks_cells {
            self.scroll(self.rows_to_search(&painted));
        }
        let piece_bytes = if notes.images.is_empty() { None } else { self.piece_bytes() };
        let mirror = self.mirror.emulator.live();
        let holds_blocks = piece_bytes.is_some_and(|bytes| {
            self.images.hold_blocks(&notes.images, bytes, mirror, &mut self.shadow)
        });
        if let Some(frame) = &mut self.last_frame {
            frame.changed_images |= holds_blocks;
            let touched = (0..).zip(&self.shadow.rows).filter(|(_, row)| !row.old.is_empty());
            frame.rows.extend(touched.map(|(y, _)| y));
        }
        // xterm forgets the pixels of a cell that is written, but not of one that is erased.
        let erasable = if images_change { 0..0 } else { self.shadow.owned.clone() };
        self.send_rows(&painted.verbatim, erasable);
        if images_change || holds_blocks {
            self.images.send(piece_bytes, &mut self.encoder);
        }

        // ratatui finds an inline viewport again after a resize by the cursor's being here.
        let has_moved = images_change || self.encoder.end != painted.end;
        if !self.mirror.emulator.live().is_alternate() && has_moved {
            self.encoder.move_to(painted.end);
        }
        self.mirror.emulator.paint().move_to(self.encoder.end.x, self.encoder.end.y);
    }

    /// Has the cells sent that the host lacks because it never got `frame`.
    fn mark_withdrawn(&mut self, frame: &LastFrame) {
        let mirror = self.mirror.emulator.live();
        for &y in &frame.rows {
            self.shadow.touch(mirror, y);
            for mark in &mut self.shadow.rows[usize::from(y)].marks[self.shadow.owned.clone()] {
                if matches!(mark, Mark::Clean | Mark::Asked) {
                    *mark = Mark::Stale;
                }
            }
        }
        if frame.changed_images {
            self.images.note_withdrawn(mirror, &mut self.shadow);
        }
        self.encoder.forget_cursor();
    }

    /// Takes up what has been learned of the host, and has the cells sent again that now look
    /// different. Returns how many those are.
    fn follow_abilities(&mut self) -> usize {
        let Some(host) = self.device.as_host() else { return 0 };
        let abilities = host.abilities();
        self.images.set_layer(abilities.image_layer);
        let new = Lowering::to(&abilities);
        let old = std::mem::replace(&mut self.encoder.lowering, new);
        if old == new {
            return 0;
        }
        let (mirror, mut count) = (self.mirror.emulator.live(), 0);
        for (y, line) in (0..).map_while(|y| Some((y, mirror.row(y)?))) {
            for (x, cell) in line.cells().enumerate() {
                let differs = old.style(cell.style()) != new.style(cell.style())
                    || cell.link().is_some_and(|link| old.keeps(link) != new.keeps(link));
                if differs && self.shadow.rows[usize::from(y)].marks[x] == Mark::Clean {
                    self.shadow.touch(mirror, y);
                    self.shadow.rows[usize::from(y)].marks[x] = Mark::Stale;
                    count += 1;
                }
            }
        }
        count
    }

    /// Returns whether the host's images are to change.
    fn plan_images(&mut self, notes: &[Note]) -> bool {
        if notes.is_empty() && !self.images.is_in_use() {
            return false;
        }
        let host = (self.device.graphics(), self.device.cell_size());
        self.images.plan(notes, host, self.mirror.emulator.live(), &mut self.shadow)
    }

    /// Sends the whole screen again, and its cursor. Blank cells that may hold an image are spared.
    pub(super) fn repaint(&mut self) {
        let mirror = self.mirror.emulator.live();
        let cursor = mirror.cursor();
        (0..mirror.size().1).for_each(|y| self.shadow.touch(mirror, y));
        for row in &mut self.shadow.rows {
            for (mark, slot) in row.marks.iter_mut().zip(&row.new) {
                if *mark != Mark::Foreign || *slot != Slot::blank() {
                    *mark = Mark::Stale;
                }
            }
        }
        self.shadow.read_touched(mirror);
        self.encoder.forget_cursor();
        self.images.plan_again(&mut self.shadow);
        self.send_rows(&[], 0..self.shadow.cols);
        self.images.send(self.piece_bytes(), &mut self.encoder);
        self.encoder.move_to(Position::new(cursor.col, cursor.row));
        self.encoder.show_cursor(cursor.visible);
    }

    /// Paints the cells on the mirror, and marks them in the shadow. Under `NO_COLOR` only the cells
    /// of `views` keep their colours: a child has that variable, and has decided for itself.
    fn paint<'a>(
        &mut self,
        mut content: Content<'a, impl Iterator<Item = (u16, u16, &'a Cell)>>,
        views: &[ViewNote],
    ) -> Painted<'a> {
        let no_color = self.device.as_host().is_some_and(|host| host.port.driver.hides_colors());
        let mut painted = Painted::default();
        while let Some((at @ Position { x, y }, cell)) = content.peek() {
            let EmulatorBackend { emulator, brush, .. } = &mut self.mirror;
            self.shadow.touch(emulator.live(), y);
            let (mut painter, mut style) = (emulator.paint(), style_of(cell));
            if no_color && !views.iter().any(|view| view.area.contains(at)) {
                style = map_colors(style, |_| Color::Default);
            }
            // A run could cross the edge of a view.
            let mut width = match content.take_run(at, cell) {
                run if no_color => painter.put_narrow(x, y, run.take(1), style),
                run => painter.put_narrow(x, y, run, style),
            };
            let (mut first, mut rest) = (Mark::Asked, Mark::Asked);
            if width == 0 {
                width = brush.paint(&mut painter, x, y, cell, style);
                content.take_cell(width);
                rest = Mark::Stale;
                if !foreign::is_mirrored(cell.symbol()) {
                    (first, rest) = (Mark::Verbatim, Mark::Foreign);
                    painted.verbatim.push((at, cell));
                    self.mark_images_in(cell.symbol().as_bytes(), at);
                }
            }
            let columns = usize::from(x)..self.shadow.cols.min(usize::from(x) + usize::from(width));
            let marks = &mut self.shadow.rows[usize::from(y)].marks[columns.clone()];
            marks.fill(rest);
            marks[0] = first;
            painted.cells += columns.len();
            painted.end = Position::new(columns.end as u16, y);
            self.shadow.own(columns);
        }
        // The last symbol for a cell is the one that counts.
        painted.verbatim.reverse();
        painted.verbatim.sort_by_key(|(at, _)| (at.y, at.x));
        painted.verbatim.dedup_by_key(|(at, _)| *at);
        painted
    }

    fn mark_images_in(&mut self, symbol: &[u8], at: Position) {
        if let Some(start) = foreign::ImageFinder::default().find(symbol) {
            self.mark_image(at, &symbol[start..]);
        }
    }

    /// Keeps later frames off the cells of an image at `at`. `body` follows its introducer.
    pub(super) fn mark_image(&mut self, at: Position, body: &[u8]) {
        self.shadow.mark_foreign(foreign::extent(at, body, self.device.cell_size()));
    }

    /// From the first row that was painted to the last, or none if the host is not to scroll.
    fn rows_to_search(&self, painted: &Painted<'_>) -> Range<usize> {
        let mirror = self.mirror.emulator.live();
        if painted.cells < MIN_SCROLLED_CELLS || !erases_plainly(mirror) {
            return 0..0;
        }
        let mut touched = (self.shadow.rows.iter().enumerate())
            .filter_map(|(y, row)| (!row.old.is_empty()).then_some(y));
        let (Some(first), Some(last)) = (touched.next(), touched.next_back()) else { return 0..0 };
        // A row that leaves the top of the main screen would go into the host's scrollback.
        first.max(usize::from(!mirror.is_alternate()))..last + 1
    }

    /// Has the host scroll what has moved within `rows`.
    fn scroll(&mut self, rows: Range<usize>) {
        if rows.len() < 2 {
            return;
        }
        for _ in 0..MAX_SCROLLS {
            let distances = scroll::likely_distances(&self.shadow, rows.clone());
            if distances.is_empty() {
                break;
            }
            rows.clone().for_each(|y| self.shadow.touch(self.mirror.emulator.live(), y as u16));
            let side_margins = self.device.has_side_margins();
            let Some(found) = scroll::find(&self.shadow, rows.clone(), &distances, side_margins)
            else {
                break;
            };
            let size = self.mirror.emulator.live().size().into();
            self.encoder.scroll(&found, size, self.shadow.has_foreign());
            found.apply(&mut self.shadow);
        }
    }

    /// Sends the rows that the shadow has read. Cells in the `free` columns may be erased.
    fn send_rows(&mut self, verbatim: &[(Position, &Cell)], free: Range<usize>) {
        let mirror = self.mirror.emulator.live();
        let free = if erases_plainly(mirror) { free } else { 0..0 };
        // A plain device gets every cell as it was drawn.
        let spill_room = self.device.as_host().map_or(0..0, |_| self.shadow.owned.clone());
        for (y, row) in (0..).zip(&mut self.shadow.rows).filter(|(_, row)| !row.old.is_empty()) {
            if let Some(line) = &mirror.row(y) {
                let (encoder, free, spill_room) =
                    (&mut self.encoder, free.clone(), spill_room.clone());
                RowSender { encoder, y, row, line, verbatim, free, spill_room, spoiled_end: 0 }
                    .send();
            }
            row.settle();
        }
        self.encoder.reset_pen();
    }
}
