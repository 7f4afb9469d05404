//! The mark beside the prompt of a command that has failed.

use nestty_emulator::View;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::text::Span;
use ratatui_core::widgets::Widget;

use super::Layout;

/// Draws `mark` on the block's left side, or if there is none, at the right end of the row.
pub(super) fn draw(mark: &Span<'_>, view: View<'_>, layout: &Layout, buf: &mut Buffer) {
    let (screen, text) = (view.screen(), layout.text);
    let width = (mark.width() as u16).min(text.width);
    let has_room = text.x - layout.whole.x >= width;
    let x = if has_room { text.x - width } else { text.right() - width };
    let top = view.top() + u64::from(layout.skipped.1);
    let end = top + u64::from(text.height);
    for (prompt, command) in screen.commands_on(top..end) {
        // Many prompts begin with an empty row.
        let has_text = |&line: &u64| screen.line(line).is_some_and(|it| !it.text().is_empty());
        if command.failed()
            && let Some(line) = (prompt..end).find(has_text)
        {
            mark.render(Rect::new(x, text.y + (line - top) as u16, width, 1), buf);
        }
    }
}
