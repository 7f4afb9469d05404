//! The backends, without a real terminal.

mod assertions;
mod emulated;
mod events;
mod forwarding;
mod host;
mod lean;
mod remote;

use ratatui::backend::Backend;
use ratatui::widgets::{Paragraph, Widget};
use ratatui::{Terminal, TerminalOptions, Viewport};

fn inline<B: Backend>(backend: B, height: u16) -> Terminal<B> {
    Terminal::with_options(backend, TerminalOptions { viewport: Viewport::Inline(height) }).unwrap()
}

fn show<B: Backend>(terminal: &mut Terminal<B>, widget: impl Widget) {
    terminal.draw(|frame| frame.render_widget(widget, frame.area())).unwrap();
}

fn insert<B: Backend>(terminal: &mut Terminal<B>, text: &str) {
    let height = text.lines().count() as u16;
    terminal.insert_before(height, |buf| Paragraph::new(text).render(buf.area, buf)).unwrap();
}
