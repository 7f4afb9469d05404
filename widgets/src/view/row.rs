//! Copying one line's cells.

use nestty_emulator::{Line, Style};
use ratatui_core::buffer::Cell;

use super::color::Palette;
use super::{TerminalView, escapes, width};

impl TerminalView<'_> {
    /// Fills `cells` with the line from `first_col` on, and with blanks where there is none.
    pub(super) fn draw_row(
        &self,
        line: Option<&Line<'_>>,
        first_col: u16,
        cells: &mut [Cell],
        at_buffer_edge: bool,
        palette: &Palette,
    ) {
        let cols = line.map_or(0, |line| line.cells().len().saturating_sub(first_col.into()));
        if cols < cells.len() {
            let look = palette.look(Style::default(), 0);
            for cell in &mut cells[cols..] {
                look.apply(cell);
                cell.set_symbol(" ");
            }
        }
        let Some(line) = line else { return };
        if !copy(line, first_col, cells, palette) {
            self.fit_widths(line, first_col, cells, at_buffer_edge);
        }
        if self.pass_through {
            escapes::embed(line, first_col, cells);
        }
    }
}

/// Returns whether every cell is [plain](width::is_plain).
///
/// A draw spends most of its time here. On its own the loop stays in registers, and a symbol
/// that is known to be one byte is stored five times as fast as `set_char` does it.
#[inline(never)]
fn copy(line: &Line<'_>, first_col: u16, cells: &mut [Cell], palette: &Palette) -> bool {
    let mut sources = line.cells();
    if let Some(last_clipped) = first_col.checked_sub(1) {
        sources.nth(last_clipped.into());
    }
    if let Some(last_clipped) = sources.len().checked_sub(cells.len() + 1) {
        sources.nth_back(last_clipped);
    }
    let end = usize::from(first_col) + cells.len();
    let mut cells = cells.iter_mut();
    let mut packed = 0;
    let mut look = palette.look(Style::default(), packed);
    let mut plain = true;
    sources.for_each(
        #[inline(always)]
        |source| {
            let Some(cell) = cells.next() else { return };
            if source.packed_style() != packed {
                seldom();
                packed = source.packed_style();
                look = palette.look(source.style(), packed);
            }
            look.apply(cell);
            #[cfg(feature = "underline-color")]
            if source.style().underline_color() != nestty_emulator::Color::Default {
                cell.underline_color = palette.underline_color(source.style());
            }
            match source.as_char() {
                Some(it) if it.is_ascii() => _ = cell.set_symbol(it.encode_utf8(&mut [0])),
                Some(it) => plain &= copy_character(it, cell),
                None => {
                    plain = false;
                    copy_cluster(line, (end - cells.len() - 1) as u16, cell);
                }
            }
        },
    );
    plain
}

/// Tells the compiler to lay out the other branch straight.
#[cold]
fn seldom() {}

/// Returns whether it is plain. Each length has an arm, in which the compiler knows it.
#[inline(never)]
fn copy_character(character: char, cell: &mut Cell) -> bool {
    match character {
        '\u{80}'..='\u{7ff}' => cell.set_symbol(character.encode_utf8(&mut [0; 2])),
        '\u{800}'..='\u{ffff}' => cell.set_symbol(character.encode_utf8(&mut [0; 3])),
        _ => cell.set_char(character),
    };
    width::is_plain(character)
}

/// The second half of a wide cell is a blank.
#[cold]
#[inline(never)]
fn copy_cluster(line: &Line<'_>, col: u16, cell: &mut Cell) {
    match line.cell(col).filter(|source| source.width() > 0) {
        Some(source) => cell.set_symbol(source.symbol()),
        None => cell.set_symbol(" "),
    };
}
