//! What a view's cells have beyond ratatui's: links, kinds of underline, overlines, and the rest of
//! an emoji that was cut to keep a border in place.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::{mem, ptr};

use nestty_emulator::internal::{EmulatorExt, link_for_host};
use nestty_emulator::{self as vt, Emulator, Line, Link, LiveScreen, Style};
use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::layout::{Position, Rect};

use crate::escapes::{LinkBudget, has_line_style, with_lines};
use crate::style_of;

/// Where one view was drawn, and its cells that have extras.
#[derive(Debug)]
pub struct ViewNote {
    /// Where it was drawn.
    pub area: Rect,
    cells: Vec<(Position, Extra)>,
}

#[derive(Debug)]
struct Extra {
    /// What the buffer got.
    drawn: Cell,
    /// The whole cluster, if the buffer got only its start.
    cluster: Option<Box<str>>,
    style: Style,
    link: Option<Arc<Link>>,
}

impl ViewNote {
    /// A note of no extras.
    pub fn new(area: Rect) -> Self {
        Self { area, cells: Vec::new() }
    }

    /// Adds the extras of `cells`, which are on row `y` and show `line` from `first_col` on.
    pub fn add_row(&mut self, y: u16, line: &Line<'_>, first_col: u16, cells: &[Cell]) {
        let mut any = false;
        line.cells().for_each(|source| {
            any |= source.link().is_some() | has_line_style(source.style()) | is_cluster(source);
        });
        if !any {
            return;
        }
        let mut budget = LinkBudget::for_row(cells.len());
        let (mut last_link, mut link) = (None, None);
        let sources = line.cells().skip(first_col.into());
        for ((x, drawn), source) in (self.area.x..=u16::MAX).zip(cells).zip(sources) {
            if source.width() == 0 || drawn.diff_option == CellDiffOption::Skip {
                continue;
            }
            if last_link != source.link().map(ptr::from_ref) {
                last_link = source.link().map(ptr::from_ref);
                let affordable = source.link().filter(|link| budget.spend_on(link));
                link = affordable.map(|link| Arc::new(link_for_host(link)));
            }
            let is_cut = is_cluster(source)
                && source.symbol().strip_prefix(drawn.symbol()).is_some_and(|it| !it.is_empty());
            if link.is_some() || is_cut || has_line_style(source.style()) {
                let cluster = is_cut.then(|| source.symbol().into());
                let style = with_lines(style_of(drawn), source.style());
                let extra = Extra { drawn: drawn.clone(), cluster, style, link: link.clone() };
                self.cells.push((Position::new(x, y), extra));
            }
        }
    }

    /// Leaves it for the backend.
    pub fn leave(self) {
        super::leave(|notes| super::push(&mut notes.views, self, |note| note.area));
    }
}

#[inline(always)]
fn is_cluster(source: vt::Cell<'_>) -> bool {
    source.width() == 2 && source.as_char().is_none()
}

/// What a cell of an emulator holds.
#[derive(Clone, Copy, PartialEq)]
struct Look<'a> {
    symbol: &'a str,
    style: Style,
    link: Option<&'a Link>,
}

impl Extra {
    fn plain(&self) -> Look<'_> {
        Look { symbol: self.drawn.symbol(), style: style_of(&self.drawn), link: None }
    }

    fn full(&self) -> Look<'_> {
        let symbol = self.cluster.as_deref().unwrap_or(self.drawn.symbol());
        Look { symbol, style: self.style, link: self.link.as_deref() }
    }
}

/// The extras that are on a backend's screen, by row and column.
///
/// ratatui sends only the cells that have changed in its own terms. So extras are put on and taken
/// off here, after each frame's cells have been painted.
#[derive(Debug, Default)]
pub struct Extras(BTreeMap<(u16, u16), Extra>);

impl Extras {
    /// Call it for each cell that the frame paints, which loses its extras by that.
    #[inline]
    pub fn forget(&mut self, x: u16, y: u16) {
        if !self.0.is_empty() {
            self.0.remove(&(y, x));
        }
    }

    /// Gives the cells that are as their notes say their extras, and takes them off the others.
    /// `before_change` is called with each cell that is about to change.
    pub fn update(
        &mut self,
        notes: Vec<ViewNote>,
        emulator: &mut Emulator,
        mut before_change: impl FnMut(LiveScreen<'_>, Position),
    ) {
        let mut wanted = BTreeMap::new();
        for ViewNote { area, cells } in notes {
            wanted.retain(|&(y, x), _| !area.contains(Position::new(x, y)));
            wanted.extend(cells.into_iter().map(|(at, extra)| ((at.y, at.x), extra)));
        }
        // Changes a cell that is `from`. Returns whether it was.
        let mut change = |(y, x): (u16, u16), from: Look<'_>, to: Look<'_>| {
            let line = emulator.live().row(y);
            let Some(cell) = line.as_ref().and_then(|line| line.cell(x)) else { return false };
            let is_wide = cell.width() == 2;
            let fits =
                from == Look { symbol: cell.symbol(), style: cell.style(), link: cell.link() };
            if fits && from != to {
                before_change(emulator.live(), Position::new(x, y));
                let mut painter = emulator.paint();
                painter.copy_link(to.link);
                painter.put(x, y, to.symbol, is_wide, to.style);
            }
            fits
        };
        let mut old = mem::take(&mut self.0);
        wanted.retain(|&at, new| match old.get(&at) {
            Some(shown) if shown.plain() == new.plain() && change(at, shown.full(), new.full()) => {
                old.remove(&at);
                true
            }
            _ => change(at, new.plain(), new.full()),
        });
        for (at, shown) in old.into_iter().filter(|(at, _)| !wanted.contains_key(at)) {
            change(at, shown.full(), shown.plain());
        }
        self.0 = wanted;
    }
}
