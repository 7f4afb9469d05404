//! Links and line styles, carried to the host inside a cell's symbol.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ptr;

use nestty_emulator::{self as vt, Attributes, Line, Link, Underline};
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};

use crate::fit::force_width;

/// Each cell opens and closes its own sequences, because any cell can be redrawn alone.
pub fn embed_escapes(line: &Line<'_>, first_col: u16, cells: &mut [Cell]) {
    let mut needed = false;
    line.cells().for_each(|source| needed |= is_special(source));
    if !needed {
        return;
    }
    let mut last = (vt::Style::default(), None);
    let (mut open, mut close) = (String::new(), String::new());
    for (cell, source) in cells.iter_mut().zip(line.cells().skip(first_col.into())) {
        let look = (source.style(), source.link().map(ptr::from_ref));
        if look != last {
            last = look;
            (open, close) = sequences(look.0, source.link());
        }
        if open.is_empty() || source.width() == 0 || cell.diff_option == CellDiffOption::Skip {
            continue;
        }
        if !matches!(cell.diff_option, CellDiffOption::ForcedWidth(_)) {
            force_width(cell, cell.cell_width().min(source.width()));
        }
        let symbol = [&open, cell.symbol(), &close].concat();
        cell.set_symbol(&symbol);
    }
}

#[inline(always)]
fn is_special(source: vt::Cell<'_>) -> bool {
    let style = source.style();
    source.link().is_some()
        | !matches!(style.underline(), Underline::None | Underline::Single)
        | style.attributes().contains(Attributes::OVERLINE)
}

fn sequences(style: vt::Style, link: Option<&Link>) -> (String, String) {
    let (mut open, mut close) = (String::new(), String::new());
    if let Some(link) = link {
        // A common id makes the cells one link on the host. The child's own id stays here.
        let mut id = DefaultHasher::new();
        (link.uri(), link.id()).hash(&mut id);
        let uri = link.uri().replace(char::is_control, "");
        open = format!("\x1b]8;id={:x};{uri}\x1b\\", id.finish());
        close = "\x1b]8;;\x1b\\".to_owned();
    }
    let underline = match style.underline() {
        Underline::Double => "\x1b[4:2m",
        Underline::Curly => "\x1b[4:3m",
        Underline::Dotted => "\x1b[4:4m",
        Underline::Dashed => "\x1b[4:5m",
        _ => "",
    };
    if !underline.is_empty() {
        open.push_str(underline);
        // The backend believes that a single underline is on.
        close.insert_str(0, "\x1b[4m");
    }
    if style.attributes().contains(Attributes::OVERLINE) {
        open.push_str("\x1b[53m");
        close.insert_str(0, "\x1b[55m");
    }
    (open, close)
}
