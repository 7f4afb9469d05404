//! The tab bar, the panes' borders and the line of keys.

use nestty::{Pane, ProgressBar, ProgressState};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Clear, Paragraph};

use crate::App;

const ACCENT: Color = Color::Cyan;
const TAB_TITLE_WIDTH: usize = 28;

type Keys = [(&'static str, &'static str)];
const IDLE: &Keys =
    &[("Ctrl+G", "commands"), ("click", "focus"), ("drag", "copy"), ("wheel", "scroll")];
const SEARCHING: &Keys = &[
    ("Enter ↑", "previous"),
    ("↓", "next"),
    ("Ctrl+R", "regex"),
    ("Ctrl+G l", "copy line"),
    ("Esc", "close"),
];
const COPYING: &Keys =
    &[("hjkl", "move"), ("v V", "select"), ("y", "copy"), ("/ ? n N", "search"), ("q", "leave")];
const COMMANDS: &Keys = &[
    ("| -", "split right, down"),
    ("←↑↓→", "focus"),
    ("z", "zoom"),
    ("x", "close pane"),
    ("c", "new tab"),
    ("n p 1-9", "switch tab"),
    ("/", "search"),
    ("y l", "copy match, line"),
    ("v", "paste"),
    ("[ PgUp", "copy mode"),
    ("Ctrl+G", "send Ctrl+G"),
    ("q", "quit"),
];

/// The tab bar, the panes and the line of keys.
pub(crate) fn layout(area: Rect) -> [Rect; 3] {
    area.layout(&Layout::vertical([
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(1),
    ]))
}

pub(crate) fn draw(app: &mut App, progress_bar: &ProgressBar<'static>, frame: &mut Frame) {
    let [mut bar, body, footer] = layout(frame.area());
    app.body = body;

    app.labels.clear();
    for (index, tab) in app.tabs.iter_mut().enumerate() {
        let ring = progress_bar.clone().progress(tab.progress()).ring();
        let name = format!(" {} {:.TAB_TITLE_WIDTH$} ", index + 1, title(tab.focused()));
        let name = if index == app.current { name.black().bg(ACCENT) } else { name.dim() };
        let unseen = index != app.current && tab.panes().any(|it| it.tty().has_unseen_output());
        let mark = if unseen { "•".yellow() } else { " ".into() };
        let label = Line::from(vec![" ".into(), ring, " ".into(), name, mark]);
        let area = Rect { width: bar.width.min(label.width() as u16), ..bar };
        (bar.x, bar.width) = (area.right(), bar.width - area.width);
        frame.render_widget(label, area);
        app.labels.push(area);
    }

    let zoomed = app.tab().zoomed;
    for (pane, area) in app.tab().arrange(body) {
        let progress = pane.tty().progress();
        let color = if pane.is_focused() { ACCENT } else { Color::DarkGray };
        let mut block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(color)
            .title(format!(" {}{} ", title(pane), if zoomed { " (zoomed)" } else { "" }));
        if progress.state != ProgressState::Hidden {
            let mut line = progress_bar.clone().progress(progress).line(area.width / 3);
            line.spans.insert(0, " ".into());
            line.push_span(" ");
            block = block.title_bottom(line.right_aligned());
        }
        pane.options_mut().block = Some(block);
        pane.tty().mark_seen();
        pane.draw(frame, area);
    }

    let keys = match app.tab().focused() {
        pane if pane.is_searching() => SEARCHING,
        pane if pane.is_copy_mode() => COPYING,
        _ => IDLE,
    };
    let hints = keys.iter().flat_map(|(key, what)| [format!("  {key} ").fg(ACCENT), what.dim()]);
    match &app.notice {
        Some(notice) => frame.render_widget(format!("  {notice}").yellow(), footer),
        None => frame.render_widget(Line::from_iter(hints), footer),
    }
    if app.prefixed {
        draw_commands(frame, body);
    }
}

fn draw_commands(frame: &mut Frame, body: Rect) {
    let row = |(key, what): &(&str, &'static str)| {
        Line::from(vec![format!("{key:>10}  ").fg(ACCENT), Span::raw(*what)])
    };
    let area = body.centered(Constraint::Length(33), Constraint::Length(COMMANDS.len() as u16 + 2));
    let block = Block::bordered().border_type(BorderType::Rounded).title(" Ctrl+G, then ");
    frame.render_widget(Clear, area);
    frame.render_widget(
        Paragraph::new(Text::from_iter(COMMANDS.iter().map(row))).block(block),
        area,
    );
}

/// The foreground process, and the title if the child has set one.
fn title(pane: &Pane) -> String {
    let process = pane.tty().foreground_process().map_or("shell".into(), |process| process.name);
    let title = pane.tty().title();
    if title.is_empty() { process } else { format!("{process} · {title}") }
}
