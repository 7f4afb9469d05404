//! One row of cells.

mod edit;
mod strips;
mod text;
mod write;

use smallvec::SmallVec;

use super::Glyph;
use crate::image::Strips;
use crate::limits::MAX_DIMENSION;
use crate::style::{Extra, Pen, Rendition};
use crate::unicode::cluster_width;

/// Cells that a row reserves beyond those in use, so that text can be appended in whole blocks.
const SLACK: usize = 16;
/// The edges of a row whose pen may change anywhere.
const ALL_EDGES: [u64; 2] = [u64::MAX; 2];

/// Whether a row's text goes on in the next row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    No,
    Yes,
    /// Yes, and the last column was skipped by a wide character that did not fit.
    Early,
}

/// A place that the shell marked with OSC 133.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) col: u16,
    pub(crate) kind: MarkKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MarkKind {
    Prompt,
    Input,
    /// With the low bits of the command's number, or 0 if it has none.
    Output(u32),
    /// With the exit code and the same number.
    End(Option<i32>, u32),
}

/// Text and renditions are separate planes, of which the first `len` cells count. All cells after
/// those are blank, so clearing costs nothing, and a row need not know the screen's width.
///
/// While a row is [plain](Self::is_plain), its plane of renditions means nothing and need not be
/// written. That plane is two thirds of a screen, which without it fits the processor's cache.
///
/// A wide cell is always followed by a [`Glyph::SPACER`] with the same pen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    glyphs: Box<[Glyph]>,
    renditions: Box<[Rendition]>,
    len: usize,
    /// The rendition of the blanks from `len` on.
    fill: Rendition,
    /// The union of the renditions written: the default if no cell has another.
    seen: Rendition,
    /// A bit for each column, modulo 128, whose pen may differ from that of the column before. It
    /// spares the scrollback a look at every cell.
    edges: [u64; 2],
    /// Whether any cell may hold something other than ASCII.
    unicode: bool,
    pub(crate) wrap: Wrap,
    rare: Option<Box<Rare>>,
    /// An empty one that the row has had, kept for its memory.
    spare: Option<Box<Rare>>,
}

/// What most rows do without.
#[derive(Clone, Debug, Default)]
struct Rare {
    /// A third plane, no longer than the row's `len`.
    extras: Vec<Extra>,
    /// The clusters that glyphs point to, the text that was printed between them, and what has been
    /// overwritten since.
    clusters: String,
    /// The length of `clusters` when it last held nothing stale.
    compacted_len: usize,
    marks: SmallVec<[Mark; 2]>,
    strips: Strips,
}

impl Row {
    #[inline]
    fn rare_mut(&mut self) -> &mut Rare {
        self.rare.get_or_insert_with(|| self.spare.take().unwrap_or_default())
    }

    /// Empties the rare part, and sets it aside.
    #[inline(never)]
    fn clear_rare(&mut self) {
        self.spare = self.rare.take();
        if let Some(rare) = &mut self.spare {
            let Rare { extras, clusters, compacted_len, marks, strips } = &mut **rare;
            extras.clear();
            clusters.clear();
            marks.clear();
            (*compacted_len, *strips) = Default::default();
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn fill(&self) -> Rendition {
        self.fill
    }

    #[inline]
    pub(crate) fn glyphs(&self) -> &[Glyph] {
        &self.glyphs[..self.len]
    }

    /// The first `len` glyphs, and whatever fills the last block.
    #[inline]
    pub(crate) fn glyph_blocks(&self, len: usize) -> &[[Glyph; SLACK]] {
        self.glyphs[..len.next_multiple_of(SLACK)].as_chunks().0
    }

    #[inline]
    pub(crate) fn renditions(&self) -> &[Rendition] {
        static DEFAULTS: [Rendition; MAX_DIMENSION as usize] =
            [Rendition::DEFAULT; MAX_DIMENSION as usize];
        let plane = if self.is_plain() { &DEFAULTS[..] } else { &self.renditions };
        &plane[..self.len]
    }

    /// Call it before a cell gets this rendition.
    #[inline(always)]
    fn see(&mut self, rendition: Rendition) {
        if (rendition != Rendition::DEFAULT) & self.is_plain() {
            self.fill_in_defaults();
        }
        self.seen.0 |= rendition.0;
    }

    /// Writes what a plain row has left out.
    #[inline(always)]
    fn fill_in_defaults(&mut self) {
        if self.len > 0 {
            self.renditions[..self.len].fill(Rendition::DEFAULT);
        }
    }

    /// A bit for each of the 64 columns from `64 * word` on at which the pen may change.
    #[inline]
    pub(crate) fn edges(&self, word: usize) -> u64 {
        self.edges[word % 2]
    }

    /// Notes that `cols` get one pen.
    #[inline(always)]
    fn add_edges(&mut self, cols: std::ops::Range<usize>) {
        for col in [cols.start, cols.end] {
            self.edges[col / 64 % 2] |= 1 << (col % 64);
        }
    }

    /// It may be shorter than the other planes.
    #[inline]
    pub(crate) fn extras(&self) -> &[Extra] {
        self.rare.as_ref().map_or(&[], |rare| &rare.extras)
    }

    /// In the order in which they were made.
    #[inline]
    pub(crate) fn marks(&self) -> &[Mark] {
        self.rare.as_ref().map_or(&[], |rare| &rare.marks)
    }

    #[inline]
    pub(crate) fn glyph(&self, col: usize) -> Glyph {
        self.glyphs().get(col).copied().unwrap_or(Glyph::BLANK)
    }

    #[inline]
    pub(crate) fn pen(&self, col: usize) -> Pen {
        Pen {
            rendition: self.renditions().get(col).copied().unwrap_or(self.fill),
            extra: self.extras().get(col).copied().unwrap_or(Extra::NONE),
        }
    }

    /// The text of one of this row's glyphs, if it is a cluster.
    #[inline]
    pub(crate) fn cluster(&self, glyph: Glyph) -> Option<&str> {
        let bytes = glyph.cluster_bytes()?;
        self.clusters().get(bytes)
    }

    /// The text that the glyphs of clusters point into. Empty if there are none.
    #[inline]
    pub(super) fn clusters(&self) -> &str {
        self.rare.as_ref().map_or("", |rare| &rare.clusters)
    }

    /// Appends the text of one of this row's glyphs. A spacer has none.
    #[inline]
    pub(crate) fn append_glyph(&self, glyph: Glyph, out: &mut String) {
        match glyph.to_char() {
            Some(c) => out.push(c),
            None => out.push_str(self.cluster(glyph).unwrap_or_default()),
        }
    }

    /// True only if every cell is one printable ASCII character, or part of a tab.
    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        !self.unicode
    }

    /// True only if the first `len` cells all have the default rendition. It may be false even then.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.seen == Rendition::DEFAULT
    }

    /// True only if the row has no cluster, link, underline colour, mark or image.
    #[inline]
    pub(crate) fn is_common(&self) -> bool {
        self.rare.is_none()
    }

    /// `len`, less the cells at the end that look like the blanks after them.
    #[inline]
    pub(crate) fn trimmed_len(&self) -> usize {
        let is_blank = |col| self.glyph(col).is_blank() && self.pen(col) == Pen::plain(self.fill);
        (0..self.len).rfind(|&col| !is_blank(col)).map_or(0, |col| col + 1)
    }

    /// If the row wraps, how many of its `cols` columns belong to the text.
    #[inline]
    pub(crate) fn wrapped_len(&self, cols: usize) -> Option<usize> {
        match self.wrap {
            Wrap::No => None,
            Wrap::Early if cols > 1 && self.glyph(cols - 1) == Glyph::BLANK => Some(cols - 1),
            Wrap::Yes | Wrap::Early => Some(cols),
        }
    }

    /// Whether its first cell would take two columns if it had them.
    pub(crate) fn starts_wide(&self) -> bool {
        let mut symbol = String::new();
        self.append_glyph(self.glyph(0), &mut symbol);
        cluster_width(&symbol) == 2
    }

    /// Whether it is as [`Self::clear`] leaves it.
    pub(crate) fn is_unwritten(&self) -> bool {
        self.len == 0 && self.wrap == Wrap::No && self.is_common()
    }

    /// Whether it shows nothing and holds nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.fill == Rendition::DEFAULT
            && self.wrap == Wrap::No
            && self.trimmed_len() == 0
            && self.marks().is_empty()
            && self.strips().is_empty()
    }
}
