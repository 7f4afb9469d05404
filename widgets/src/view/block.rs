//! Preparing an area: what was there before, and the block around it.

use ratatui_core::buffer::{Buffer, CellDiffOption, CellWidth};
use ratatui_core::layout::Rect;
use ratatui_core::widgets::Widget;
use ratatui_widgets::block::Block;

/// Draws the block, if there is one, on a cleared area. Returns the area inside it.
pub(crate) fn draw_block(block: Option<&Block<'_>>, area: Rect, buf: &mut Buffer) -> Rect {
    draw_block_over(block, area, buf, false)
}

/// As [`draw_block`]. If `transparent`, the block's cells keep the background that they had.
pub(crate) fn draw_block_over(
    block: Option<&Block<'_>>,
    area: Rect,
    buf: &mut Buffer,
    transparent: bool,
) -> Rect {
    let visible = area.intersection(buf.area);
    cut_overhang(visible, buf);
    let Some(block) = block else {
        return area;
    };
    let inner = block.inner(area);
    for row in visible.rows() {
        let kept = row.intersection(inner);
        let kept = if kept.is_empty() { row.x..row.x } else { kept.left()..kept.right() };
        for x in (row.left()..kept.start).chain(kept.end..row.right()) {
            let cell = &mut buf[(x, row.y)];
            let under = cell.bg;
            cell.reset();
            if transparent {
                cell.bg = under;
            }
        }
    }
    block.render(area, buf);
    inner
}

/// Blanks each wide character that reaches into `area` from the left, as when a pane is a pop-up
/// over text. ratatui would draw it in place of the area's first column.
fn cut_overhang(area: Rect, buf: &mut Buffer) {
    if area.is_empty() || area.x == buf.area.x {
        return;
    }
    for y in area.top()..area.bottom() {
        let cell = &mut buf[(area.x - 1, y)];
        if cell.symbol().len() > 1 && cell.cell_width() > 1 {
            cell.set_char(' ').set_diff_option(CellDiffOption::None);
        }
    }
}
