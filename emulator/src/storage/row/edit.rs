//! Erasing, moving and restyling the cells of a row.

use std::ops::Range;

use super::{ALL_EDGES, Glyph, Mark, Row, Wrap};
use crate::style::{Extra, Pen, Rendition};

impl Row {
    /// Makes it a new row of blanks.
    #[inline]
    pub(crate) fn clear(&mut self, blank: Rendition) {
        self.len = 0;
        self.edges = [0; 2];
        self.fill = blank;
        self.seen = Rendition::DEFAULT;
        self.unicode = false;
        self.wrap = Wrap::No;
        if self.rare.is_some() {
            self.clear_rare();
        }
    }

    /// Erases from `col` on, which ends the line here. Marks stay: shells set them, then erase.
    #[inline]
    pub(crate) fn erase_from(&mut self, col: usize, blank: Rendition) {
        if col < self.len {
            self.truncate(col);
        } else if blank != self.fill {
            self.pad_to(col);
        }
        self.fill = blank;
        self.wrap = Wrap::No;
    }

    /// Notes that a tab has passed over `range`, if that is all blank. Nothing that shows changes.
    #[inline]
    pub(crate) fn note_tab(&mut self, range: Range<usize>) {
        let stored = self.glyphs().get(range.start..range.end.min(self.len)).unwrap_or_default();
        if !range.is_empty() && stored.iter().all(|glyph| glyph.is_blank()) {
            self.pad_to(range.end);
            self.glyphs[range.clone()].fill(Glyph::TAB_GAP);
            self.glyphs[range.end - 1] = Glyph::TAB;
        }
    }

    /// Forgets the cells from `col` on.
    pub(crate) fn truncate(&mut self, col: usize) {
        self.cut(col);
        self.len = self.len.min(col);
        if let Some(rare) = &mut self.rare {
            rare.extras.truncate(col);
            self.cut_strips(col..usize::MAX);
        }
        if col == 0 {
            self.seen = Rendition::DEFAULT;
            self.unicode = false;
        }
    }

    /// Blanks `range`, which may lie anywhere in the row. Whether the row wraps does not change.
    #[inline]
    pub(crate) fn erase(&mut self, range: Range<usize>, blank: Rendition) {
        if range.end >= self.len && blank == self.fill {
            self.truncate(range.start);
        } else if !range.is_empty() {
            self.put_copies(range, Glyph::BLANK, 1, Pen::plain(blank));
        }
    }

    /// Erases the cells whose renditions have no bit of `spared`. Each gets what `blank` makes of
    /// its rendition.
    pub(crate) fn erase_sparing(
        &mut self,
        range: Range<usize>,
        spared: u64,
        blank: impl Fn(Rendition) -> Rendition,
    ) {
        self.pad_to(range.end);
        let mut col = range.start;
        while col < range.end {
            let rendition = self.renditions()[col];
            let run = self.renditions()[col..range.end].iter().take_while(|&&it| it == rendition);
            let end = col + run.count();
            if rendition.0 & spared == 0 {
                self.put_copies(col..end, Glyph::BLANK, 1, Pen::plain(blank(rendition)));
            }
            col = end;
        }
    }

    /// Moves the cells of `range` right by `count`, at most its length. Blanks come in.
    pub(crate) fn shift_right(&mut self, range: Range<usize>, count: usize, blank: Rendition) {
        let Range { start, end } = range;
        let kept = (end - count).min(self.len.max(start));
        if kept > start {
            self.move_cells(start..kept, start + count);
        }
        self.erase(start..start + count, blank);
    }

    /// Moves the cells of `range` left by `count`, at most its length. Blanks come in.
    pub(crate) fn shift_left(&mut self, range: Range<usize>, count: usize, blank: Rendition) {
        let Range { start, end } = range;
        // Blanks beyond `len` need not move if the same blanks follow them.
        let end = if blank == self.fill { end.min(self.len.max(start + count)) } else { end };
        if start + count < end {
            self.move_cells(start + count..end, start);
        }
        self.erase(end - count..end, blank);
    }

    /// Copies `source` to `target` within the row. What is left of `source` must be erased next.
    fn move_cells(&mut self, source: Range<usize>, target: usize) {
        let target_end = target + source.len();
        let end = source.end.max(target_end);
        self.pad_to(end);
        for edge in [source.start.min(target), source.start, source.end, end] {
            self.cut(edge);
        }
        self.copy_strips(source.clone(), target);
        self.glyphs.copy_within(source.clone(), target);
        self.renditions.copy_within(source.clone(), target);
        self.edges = ALL_EDGES;
        if let Some(rare) = self.rare.as_mut().filter(|rare| !rare.extras.is_empty()) {
            rare.extras.resize(self.len, Extra::NONE);
            rare.extras.copy_within(source.clone(), target);
        }
        // The copy may have covered half of a wide cell. Blanking what is left of the source
        // removes the other half.
        if target < source.start {
            self.glyphs[target_end..end].fill(Glyph::BLANK);
        } else {
            self.glyphs[source.start..target].fill(Glyph::BLANK);
        }
    }

    /// Copies cells from another row. Half a wide cell arrives as a blank.
    #[inline]
    pub(crate) fn copy_cells(&mut self, target: usize, other: &Row, source: Range<usize>) {
        let is_whole =
            ![source.start, source.end].map(|at| other.glyph(at)).contains(&Glyph::SPACER);
        if is_whole && (other.is_common() || other.has_only_planes(source.clone())) {
            self.copy_planes(target, other, source);
        } else {
            self.copy_each_cell(target, other, source);
        }
    }

    /// Whether no cell of `range` is a cluster, or has a link or an underline colour.
    #[inline(never)]
    fn has_only_planes(&self, range: Range<usize>) -> bool {
        let mut extras = self.extras().iter().take(range.end).skip(range.start);
        let mut glyphs = self.glyphs().iter().take(range.end).skip(range.start);
        extras.all(|&extra| extra == Extra::NONE) && !glyphs.any(|glyph| glyph.is_cluster())
    }

    #[inline(never)]
    fn copy_each_cell(&mut self, target: usize, other: &Row, source: Range<usize>) {
        let mut col = source.start;
        // The last cluster, there and here. Cells that share their text, as after REP, still do.
        let mut last = None;
        while col < source.end {
            let (glyph, pen) = (other.glyph(col), other.pen(col));
            let width = 1 + usize::from(other.glyph(col + 1) == Glyph::SPACER);
            let at = target + col - source.start;
            if glyph == Glyph::SPACER || col + width > source.end {
                self.put(at, Glyph::BLANK, 1, Pen::default());
            } else if let Some((there, here)) = last
                && there == glyph
            {
                self.put(at, here, width, pen);
            } else if let Some(cluster) = other.cluster(glyph) {
                let here = self.store_cluster(cluster);
                self.put(at, here, width, pen);
                last = Some((glyph, here));
            } else {
                self.put(at, glyph, width, pen);
            }
            col += width;
        }
    }

    /// Copies cells that have only a glyph and a rendition. This is how a split window scrolls.
    #[inline]
    fn copy_planes(&mut self, target: usize, other: &Row, source: Range<usize>) {
        let stored = source.start.min(other.len)..source.end.min(other.len);
        let (middle, end) = (target + stored.len(), target + source.len());
        if middle > target {
            self.open(target..middle, Pen::plain(other.seen));
            self.unicode |= other.unicode;
            self.edges = ALL_EDGES;
            self.glyphs[target..middle].copy_from_slice(&other.glyphs[stored.clone()]);
            if !self.is_plain() {
                self.renditions[target..middle].copy_from_slice(&other.renditions()[stored]);
            }
        }
        if end > middle {
            self.erase(middle..end, other.fill);
        }
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Row) {
        if other.len > 0 {
            self.reserve(other.len);
            self.glyphs[..other.len].copy_from_slice(other.glyphs());
            if !other.is_plain() {
                self.renditions[..other.len].copy_from_slice(other.renditions());
            }
        }
        self.len = other.len;
        self.fill = other.fill;
        self.seen = other.seen;
        self.edges = other.edges;
        self.unicode = other.unicode;
        self.wrap = other.wrap;
        self.rare.clone_from(&other.rare);
    }

    /// Changes the renditions of `range`, and of the whole of any wide cell that it touches.
    pub(crate) fn restyle(&mut self, range: Range<usize>, change: impl Fn(&mut Rendition)) {
        let start = range.start - usize::from(self.glyph(range.start) == Glyph::SPACER);
        let end = range.end + usize::from(self.glyph(range.end) == Glyph::SPACER);
        self.pad_to(end);
        self.edges = ALL_EDGES;
        if self.is_plain() {
            self.fill_in_defaults();
        }
        for rendition in &mut self.renditions[start..end] {
            change(rendition);
            self.seen.0 |= rendition.0;
        }
    }

    /// Adds a mark. Of more than `limit`, the oldest goes.
    pub(crate) fn add_mark(&mut self, mark: Mark, limit: usize) {
        let marks = &mut self.rare_mut().marks;
        // A shell that draws its prompt again marks it again.
        marks.retain(|old| *old != mark);
        if marks.len() >= limit {
            marks.remove(0);
        }
        marks.push(mark);
    }
}
