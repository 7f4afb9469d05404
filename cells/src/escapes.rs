//! Links and line styles, carried to the host inside a cell's symbol.

use std::fmt::Write;
use std::ptr;

use nestty_emulator::internal::{Sgr, link_for_host};
use nestty_emulator::{self as vt, Attributes, Line, Link, Style, Underline};
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};

use crate::fit::force_width;
use crate::{style_of, width};

/// Each cell of a link up to this long carries the link itself.
const MAX_SHORT_LINK_BYTES: usize = 256;
/// A longer link is carried by one cell for each this many of its bytes, on behalf of the others.
const LINK_BYTES_PER_CELL: usize = 64;
/// A row spends at most this much on long links, and twice [`LINK_BYTES_PER_CELL`] for each of its
/// cells. Those that come after are drawn as plain text.
const MIN_ROW_LINK_BYTES: usize = 16 << 10;

const CLOSE_LINK: &str = "\x1b]8;;\x1b\\";

/// What one row may still spend on long links.
pub(crate) struct LinkBudget(usize);

impl LinkBudget {
    pub(crate) fn for_row(cols: usize) -> Self {
        Self(MIN_ROW_LINK_BYTES + 2 * LINK_BYTES_PER_CELL * cols)
    }

    /// Returns whether `link` may be sent once more.
    pub(crate) fn spend_on(&mut self, link: &Link) -> bool {
        link.uri().len() <= MAX_SHORT_LINK_BYTES || self.spend(link.uri().len())
    }

    fn spend(&mut self, bytes: usize) -> bool {
        self.0.checked_sub(bytes).map(|left| self.0 = left).is_some()
    }
}

/// Adds to the symbols of `cells`, which show `line` from `first_col` on, the escape sequences for
/// what ratatui's cells cannot hold.
///
/// Each symbol opens and closes its own sequences, because any cell can be redrawn alone.
pub fn embed_escapes(line: &Line<'_>, first_col: u16, cells: &mut [Cell]) {
    let mut needed = false;
    line.cells().for_each(|source| needed |= is_special(source));
    if !needed {
        return;
    }
    let sources: Vec<_> = line.cells().skip(first_col.into()).take(cells.len()).collect();
    let mut budget = LinkBudget::for_row(cells.len());
    let mut start = 0;
    for run in sources.chunk_by(|a, b| a.link().map(ptr::from_ref) == b.link().map(ptr::from_ref)) {
        let cells = &mut cells[start..start + run.len()];
        start += run.len();
        let link = run[0].link();
        let open = link.map_or(String::new(), open_link);
        let is_long = link.is_some_and(|link| link.uri().len() > MAX_SHORT_LINK_BYTES);
        let mut x = 0;
        while x < run.len() {
            if run[x].width() == 0 || cells[x].diff_option == CellDiffOption::Skip {
                x += 1;
                continue;
            }
            let (mut open, mut count) = (open.as_str(), 1);
            if is_long && budget.spend(open.len()) {
                count = gathered(&run[x..], &cells[x..], open.len() / LINK_BYTES_PER_CELL);
            } else if is_long {
                open = "";
            }
            if !open.is_empty() || has_line_style(run[x].style()) {
                embed(open, &run[x..x + count], &mut cells[x..x + count]);
            }
            x += count;
        }
    }
}

#[inline(always)]
fn is_special(source: vt::Cell<'_>) -> bool {
    source.link().is_some() | has_line_style(source.style())
}

#[inline(always)]
pub(crate) fn has_line_style(style: Style) -> bool {
    !matches!(style.underline(), Underline::None | Underline::Single)
        | style.attributes().contains(Attributes::OVERLINE)
}

fn open_link(link: &Link) -> String {
    let link = link_for_host(link);
    format!("\x1b]8;id={};{}\x1b\\", link.id().unwrap_or_default(), link.uri())
}

/// How many cells, about `most` at most, can go out as one symbol: the first, or a run whose
/// widths no host disputes.
fn gathered(sources: &[vt::Cell<'_>], cells: &[Cell], most: usize) -> usize {
    let mut count = 0;
    while count < most
        && let (Some(source), Some(cell)) = (sources.get(count), cells.get(count))
        && cell.diff_option == CellDiffOption::None
        && cell.symbol().chars().all(width::is_plain)
        && cell.cell_width() == source.width()
        && count + usize::from(source.width()) <= cells.len()
    {
        count += usize::from(source.width());
    }
    count.max(1)
}

/// Gives the first of `cells` a symbol that draws them all, inside the link that `open` starts.
fn embed(open: &str, sources: &[vt::Cell<'_>], cells: &mut [Cell]) {
    // The backend has set this style, and believes that it is still in force afterwards.
    let outer = style_of(&cells[0]);
    let (mut symbol, mut pen) = (open.to_owned(), outer);
    for (source, cell) in sources.iter().zip(&*cells).filter(|(source, _)| source.width() > 0) {
        let style = with_lines(style_of(cell), source.style());
        let _ = write!(symbol, "{}{}", Sgr::between(pen, style), cell.symbol());
        pen = style;
    }
    let _ = write!(symbol, "{}", Sgr::between(pen, outer));
    if !open.is_empty() {
        symbol += CLOSE_LINK;
    }

    let [first, rest @ ..] = cells else { return };
    if !rest.is_empty() {
        force_width(first, 1 + rest.len() as u16);
    } else if !matches!(first.diff_option, CellDiffOption::ForcedWidth(_)) {
        force_width(first, first.cell_width().min(sources[0].width()));
    }
    first.set_symbol(&symbol);
    // The diff skips these, unless a pop-up covers the first. Then they show, without their link.
    rest.iter_mut().for_each(|cell| cell.diff_option = CellDiffOption::AlwaysUpdate);
}

/// `style` with the kind of underline and the overline that `source` has.
pub(crate) fn with_lines(style: Style, source: Style) -> Style {
    let overline = source.attributes() & Attributes::OVERLINE;
    let style = style.with_attributes(style.attributes() | overline);
    match source.underline() {
        Underline::None => style,
        underline => style.with_underline(underline),
    }
}
