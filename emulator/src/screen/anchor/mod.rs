//! Positions that follow their text.

mod table;

use std::ops::Range;

pub(crate) use table::Anchors;
use table::Change;
use table::Spot;

use super::{Point, Screen};

const ALL_COLUMNS: Range<u16> = 0..u16::MAX;

/// The name of a position that follows its text, from [`Emulator::add_anchor`](crate::Emulator::add_anchor).
///
/// It follows through scrolling, in a region too, through inserted and deleted lines, and through a
/// resize. Its text is gone once its row has left the scrollback or a scroll region, been erased
/// with the screen, or been cut off by a resize. Writing over a cell leaves the anchor there.
///
/// ```
/// use nestty_emulator::{Emulator, Point};
///
/// let mut vt = Emulator::new(20, 5);
/// vt.feed(b"warning: unused");
/// let anchor = vt.add_anchor(Point { line: vt.screen().top_line(), col: 9 });
///
/// vt.resize(6, 5);
/// let Point { line, col } = vt.screen().locate(anchor).unwrap();
/// assert_eq!((vt.screen().line(line).unwrap().text().as_str(), col), ("g: unu", 3));
///
/// vt.feed(b"\x1b[2J");
/// assert!(vt.screen().is_gone(anchor));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Anchor {
    owner: Owner,
    number: u64,
}

/// Only the app's anchors count against the limit. Other owners remove their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Owner {
    App,
    Viewer,
    /// Something that the child has put on the screen, such as an image.
    Child,
}

impl Screen {
    /// Where the text of `anchor` is now. `None` if it [is gone](Self::is_gone), or belongs to the
    /// screen, main or alternate, that is not in use.
    pub fn locate(&self, anchor: Anchor) -> Option<Point> {
        if self.is_gone(anchor) { None } else { Some(self.shown_spot(anchor)?.point) }
    }

    /// Whether the text of `anchor` is gone for good. So is that of another emulator's anchor.
    pub fn is_gone(&self, anchor: Anchor) -> bool {
        self.anchors.shown(anchor).is_none_or(|spot| spot.erased || self.is_trimmed(spot))
    }

    /// Whether a spot's line has left the scrollback.
    pub(crate) fn is_trimmed(&self, spot: Spot) -> bool {
        !spot.alternate && spot.point.line < self.history.first_line().min(self.top_line())
    }

    /// An anchor's spot, with its line as readers number it, if it belongs to the screen on show.
    /// Its row may have been erased or trimmed.
    pub(crate) fn shown_spot(&self, anchor: Anchor) -> Option<Spot> {
        let (mut spot, frame) = (self.anchors.shown(anchor)?, self.shown());
        if spot.alternate {
            spot.point.line = spot.point.line.saturating_add(frame.top_line);
        }
        (spot.alternate == frame.alternate).then_some(spot)
    }

    /// Anchors a point of the shown frame, which may lie outside it.
    pub(crate) fn anchor_shown(&mut self, owner: Owner, mut point: Point) -> Anchor {
        let frame = self.shown();
        if frame.alternate {
            point = point.max(Point { line: frame.top_line, col: 0 });
            point.line -= frame.top_line;
        }
        let spot = Spot { point, alternate: frame.alternate, erased: false };
        self.anchors.add_shown(owner, spot, frame.top_line)
    }

    /// Anchors the start of a line of the main screen or its scrollback, in the live state.
    /// The caller must remove the anchor.
    pub(crate) fn anchor_line(&mut self, line: u64) -> Anchor {
        self.anchor_point(Point { line, col: 0 })
    }

    /// The same for any column.
    pub(super) fn anchor_point(&mut self, point: Point) -> Anchor {
        self.anchors.add_live(Owner::Child, Spot { point, alternate: false, erased: false })
    }

    /// The number of the main screen's first line in the live state.
    pub(crate) fn live_top_line(&self) -> u64 {
        self.history.end_line()
    }

    /// Rows of the live screen as the lines of spots.
    fn live_lines(&self, rows: Range<usize>) -> Range<u64> {
        let top = if self.alternate { 0 } else { self.history.end_line() };
        top + rows.start as u64..top + rows.end as u64
    }

    /// Call it before the cells of `rows` between the side margins move down by `distance`.
    #[inline]
    pub(super) fn shift_anchors(&mut self, rows: Range<usize>, distance: i64) {
        if self.anchors.is_watching() {
            let sides = self.margins.left as u16..self.margins.right as u16;
            let cols = if self.has_side_margins() { sides } else { ALL_COLUMNS };
            self.change_anchors(self.live_lines(rows), cols, Some(distance));
        }
    }

    /// Call it before `count` of the rows above `end` go into the scrollback. All those keep their
    /// numbers, so it is the rows from `end` on, which stand still, that get new ones.
    #[inline]
    pub(super) fn renumber_anchors(&mut self, end: usize, count: usize) {
        if end < self.rows && self.anchors.is_watching() {
            let below = self.live_lines(end..end).start..u64::MAX;
            self.change_anchors(below, ALL_COLUMNS, Some(count as i64));
        }
    }

    /// Call it when `rows` are erased whole.
    #[inline]
    pub(super) fn erase_anchors(&mut self, rows: Range<usize>) {
        if !rows.is_empty() && self.anchors.is_watching() {
            self.change_anchors(self.live_lines(rows), ALL_COLUMNS, None);
        }
    }

    #[inline(never)]
    fn change_anchors(&mut self, lines: Range<u64>, cols: Range<u16>, distance: Option<i64>) {
        let change = Change { alternate: self.alternate, lines, cols, distance };
        self.anchors.apply(change, self.history.end_line());
    }

    /// Call it when the alternate screen loses its first `count` rows. No frame may be held.
    pub(super) fn drop_alternate_anchors(&mut self, count: usize) {
        self.anchors.revise(|_, mut spot| {
            if spot.alternate {
                spot.point.line = spot.point.line.checked_sub(count as u64)?;
            }
            Some(spot)
        });
    }

    /// Call it at the end of a resize: anchors on cells that were cut off are lost. A viewer's stay
    /// beyond the edge, where a selection is clipped.
    pub(super) fn settle_anchors(&mut self) {
        let (cols, rows, top) = (self.cols, self.rows as u64, self.history.end_line());
        self.anchors.revise(|owner, spot| {
            let end = if spot.alternate { rows } else { top + rows };
            let exists = spot.point.line < end && usize::from(spot.point.col) < cols;
            (exists || owner == Owner::Viewer).then_some(spot)
        });
        self.settle_viewers(top);
    }
}
