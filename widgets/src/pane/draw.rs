//! Laying out and drawing a pane.

use nestty_emulator::Screen;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::terminal::Frame;
use ratatui_core::widgets::Widget;

use super::{Layout, Pane, ScrollbarMode, scrollbar, search};
use crate::TerminalView;
use crate::view::draw_block;

impl Pane {
    /// Fits the child to `area`, draws it and, if the pane has the focus, places the real cursor.
    pub fn draw(&mut self, frame: &mut Frame<'_>, area: Rect) {
        frame.render_widget(&mut *self, area);
        if let Some(position) = self.layout.cursor {
            frame.set_cursor_position(position);
        }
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
            self.tty.resize(text.width, text.height);
            #[cfg(feature = "crossterm")]
            self.forward_resize();
        }
        if let Some(theme) = &self.options.theme
            && self.tty.with(|vt| vt.config().theme != *theme)
        {
            self.tty.with_mut(|vt| vt.set_theme(*theme));
        }
    }

    fn view<'a>(&'a self, screen: &'a Screen) -> TerminalView<'a> {
        let options = &self.options;
        let matches = self.search.matches_in_view(screen);
        let selection_style = match search::selected(screen) {
            Some(span) if matches.contains(&span) => options.current_match_style,
            _ => options.selection_style,
        };
        let mut view = TerminalView::new(screen)
            .color_depth(options.color_depth)
            .pin_widths(options.pin_widths)
            .pass_through(options.pass_through)
            .selection_style(selection_style)
            .highlight(matches, options.match_style);
        if let Some(theme) = &options.theme {
            view = view.theme(theme);
        }
        self.underline_hovered_link(view, screen)
    }

    /// Draws the text and the search bar. Returns the place of the real cursor.
    fn draw_text(
        &self,
        screen: &Screen,
        text: Rect,
        has_cursor: bool,
        buf: &mut Buffer,
    ) -> Option<Position> {
        let drawn = self.options.drawn_cursor;
        let view = (self.view(screen)).cursor(has_cursor && drawn && !self.is_searching());
        (&view).render(text, buf);
        match &self.search.bar {
            Some(bar) => bar.draw(screen, text, buf).filter(|_| self.focused),
            None => view.cursor_position(text).filter(|_| has_cursor),
        }
        .filter(|position| !drawn && buf.area.contains(*position))
    }
}

/// As [`Pane::draw`], except that a widget cannot place the cursor; see [`Pane::cursor_position`].
impl Widget for &mut Pane {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let inner = draw_block(self.options.block.as_ref(), area, buf);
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

        let has_cursor = self.focused && self.tty.is_writable();
        self.layout = self.tty.with_mut(|vt| {
            self.hold_view_for_drag(vt);
            self.search.hold_view(vt, self.layout.live_top);
            let screen = vt.screen();
            let (text, scrollbar) = match mode {
                ScrollbarMode::Always => (narrowed, track),
                ScrollbarMode::WhenScrolled if screen.scroll_offset() > 0 => (narrowed, track),
                _ => (inner, Rect::ZERO),
            };
            scrollbar::draw(screen, scrollbar, on_block, buf);
            Layout {
                whole: area,
                text,
                scrollbar,
                cursor: self.draw_text(screen, text, has_cursor, buf),
                live_top: (screen.scroll_offset() == 0).then(|| screen.view_top()),
            }
        });
    }
}
