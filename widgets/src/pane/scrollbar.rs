//! The scrollbar's geometry and picture.

use std::ops::Range;

use nestty_emulator::View;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::style::Style;

/// The rows of a track of `height` that the thumb covers. It leaves the bottom as soon as the view
/// does.
pub(super) fn thumb(view: View<'_>, height: u16) -> Range<u16> {
    let (history, rows) = (view.screen().history_len() as u64, u64::from(view.screen().size().1));
    let height = u64::from(height);
    let length = (height * rows / (history + rows)).max(1).min(height);
    let below = ((height - length) * view.scroll_offset() as u64).div_ceil(history.max(1));
    let end = height.saturating_sub(below);
    end.saturating_sub(length) as u16..end as u16
}

/// The top line of the view whose thumb starts at `row`.
pub(super) fn line_for(view: View<'_>, height: u16, row: u16) -> u64 {
    let travel = u64::from(height) - thumb(view, height).len() as u64;
    let below = travel.saturating_sub(row.into());
    view.screen().top_line() - view.screen().history_len() as u64 * below / travel.max(1)
}

/// On a block's side the border serves as the track.
pub(super) fn draw(view: View<'_>, area: Rect, on_block: bool, buf: &mut Buffer) {
    let thumb = thumb(view, area.height);
    for position in area.intersection(buf.area).positions() {
        let cell = &mut buf[position];
        if !on_block {
            cell.reset();
        }
        if view.screen().history_len() > 0 && thumb.contains(&(position.y - area.y)) {
            cell.set_symbol("█");
        } else if !on_block {
            cell.set_symbol("│").set_style(Style::new().dim());
        }
    }
}
