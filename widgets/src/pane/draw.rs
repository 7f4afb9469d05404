//! Laying out and drawing a pane.

use nestty_cells::images::ImageLayer;
use nestty_cells::notes::CursorNote;
use nestty_emulator::View;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::style::Style;
use ratatui_core::terminal::Frame;
use ratatui_core::widgets::Widget;

use super::status::cursor_of;
use super::{Layout, Pane, ScrollbarMode, bar, failures, next_draw_number, scrollbar, search};
use crate::TerminalView;
use crate::view::draw_block_over;

impl Pane {
    /// Fits the child to `area`, draws it and, if the pane has the focus, places the real cursor.
    pub fn draw(&mut self, frame: &mut Frame<'_>, area: Rect) {
        frame.render_widget(&mut *self, area);
        if let Some(position) = self.layout.cursor {
            frame.set_cursor_position(position);
        }
    }

    /// Whether a draw in the same area would show anything new. It takes next to no time, so an app
    /// can skip the frame when no pane on show needs one.
    pub fn needs_draw(&self) -> bool {
        self.publish();
        self.status.needs_draw(&self.tty)
    }

    /// Brings the terminal in line with the area and the options.
    fn prepare(&mut self, text: Rect) {
        if std::mem::take(&mut self.replaced) {
            self.introduce_focus();
        }
        // An empty area is a pane that is folded away, or a host that has no size yet.
        let size = (text.width, text.height);
        if !self.options.fit {
            self.fitted = None;
        } else if !text.is_empty() && self.fitted != Some(size) {
            self.fitted = Some(size);
            self.tty.fit(text.width, text.height);
        }
        if self.tty.size() != self.layout.screen_size {
            // The lines have been numbered anew.
            self.layout.live_top = None;
        }
        if let Some(theme) = &self.options.theme
            && self.tty.with(|vt| vt.config().theme != *theme)
        {
            self.tty.with_mut(|vt| vt.set_theme(*theme));
        }
    }

    fn widget<'a>(&'a self, view: View<'a>) -> TerminalView<'a> {
        let options = &self.options;
        let mut widget = TerminalView::new(view.screen())
            .viewer(self.viewer())
            .color_depth(options.color_depth)
            .pin_widths(options.pin_widths)
            .pass_through(options.pass_through)
            // A pane that fits is lower than the screen only while another leads.
            .last_rows(options.last_rows || options.fit)
            .first_column(options.first_column)
            .transparent(options.transparent)
            .highlight(view.matches().iter().copied(), options.match_style)
            .highlight(view.current_match(), options.current_match_style)
            .selection_style(options.selection_style);
        if let Some(theme) = &options.theme {
            widget = widget.theme(theme);
        }
        self.underline_hovered_link(widget, view)
    }

    /// Draws the text, and the search bar or a label. Fills in the rest of `layout`.
    /// Returns the images that are still to be drawn.
    fn draw_text(
        &self,
        view: View<'_>,
        writable: bool,
        layout: &mut Layout,
        buf: &mut Buffer,
    ) -> Option<ImageLayer> {
        let (text, drawn) = (layout.text, self.options.drawn_cursor);
        let copying = view.copy_cursor().is_some();
        let has_cursor = self.focused && (writable || copying);
        let widget = self.widget(view).cursor(has_cursor && drawn && !self.is_searching());
        let mut images = widget.render_text(text, buf);
        let refused = view.screen().refused_image().filter(|&it| Some(it) != self.dismissed_image);
        // The bar and the label go over the images, which then cannot wait.
        if (self.search.bar.is_some() || copying || refused.is_some())
            && let Some(images) = images.take()
        {
            images.draw(buf);
        }
        let (origin, mut cursor) = (widget.origin(text), widget.cursor_position(text));
        if let Some(bar) = &self.search.bar {
            cursor = bar.draw(view, origin.line, text, buf);
        } else if copying && let Some(style) = self.options.copy_label_style {
            bar::draw_label(bar::copy_label(view), cursor, style, text, buf);
        } else if let Some(refused) = refused {
            bar::draw_label(format!(" {refused} "), cursor, Style::new().reversed(), text, buf);
        }
        if !drawn && (has_cursor || self.focused && self.is_searching()) {
            layout.cursor = cursor.filter(|position| buf.area.contains(*position));
        }
        layout.cursor_place = widget.cursor_place(text).filter(|_| has_cursor && !drawn);
        layout.skipped = (origin.col, (origin.line - view.top()) as u16);
        layout.screen_size = view.screen().size();
        layout.live_top = (view.scroll_offset() == 0 && !copying).then(|| view.top());
        images
    }
}

/// As [`Pane::draw`], except that a widget cannot place the cursor; see [`Pane::cursor_position`].
impl Widget for &mut Pane {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let inner =
            draw_block_over(self.options.block.as_ref(), area, buf, self.options.transparent);
        let mode = self.options.scrollbar;
        let on_block = mode == ScrollbarMode::WhenScrolled && inner.right() < area.right();
        let narrowed = Rect { width: inner.width.saturating_sub((!on_block).into()), ..inner };
        let track = Rect {
            x: if on_block { area } else { inner }.right().saturating_sub(1),
            width: inner.width.min(1),
            ..inner
        };
        self.prepare(match mode {
            ScrollbarMode::Always => narrowed,
            _ => inner,
        });
        self.scroll_at_edge(buf.area);

        self.advance_search();

        let mut drawn = std::mem::take(&mut self.status.lock().drawn);
        drawn.writable = self.tty.is_writable();
        // It is read first, so that a change during the draw asks for another.
        drawn.cursor = self.focused.then(|| self.tty.with(|vt| cursor_of(vt, self.viewer())));
        let (layout, images) = self.with_view_mut(|view| {
            self.hold_view_for_drag(view);
            search::hold_view(view, self.layout.live_top);
            let view = view.view();
            let (text, scrollbar) = match mode {
                ScrollbarMode::Always => (narrowed, track),
                ScrollbarMode::WhenScrolled if view.scroll_offset() > 0 => (narrowed, track),
                _ => (inner, Rect::ZERO),
            };
            scrollbar::draw(view, scrollbar, on_block, buf);
            let mut layout = Layout { whole: area, text, scrollbar, ..Layout::default() };
            let images = self.draw_text(view, drawn.writable, &mut layout, buf);
            if let Some(mark) = self.options.failure_mark.as_ref().filter(|_| !text.is_empty()) {
                failures::draw(mark, view, &layout, buf);
            }
            drawn.damage.update(view);
            drawn.lines = view.screen().line_range();
            (layout, images)
        });
        // Their pixels are read with the lock released.
        if let Some(images) = images {
            images.draw(buf);
        }
        if let Some(cursor) = drawn.cursor.as_ref().filter(|_| !layout.text.is_empty()) {
            CursorNote { at: layout.cursor_place, ..cursor.clone() }.leave();
        }
        (self.layout, self.changed) = (layout, false);
        let mut status = self.status.lock();
        (status.drawn, status.facts.draw_number) = (drawn, next_draw_number());
        drop(status);
        self.publish();
    }
}
