//! A ratatui app in a pane, which has a shell in a pane of its own.
//!
//! No process or PTY lies between the two apps. Try `printf '\e]9;4;1;60\a'` in the shell: its
//! progress, like its title and cursor, climbs through both of them to the real terminal.

use std::io;

use nestty::{Command, Input, Nested, Pane, Session, SessionOptions};
use ratatui::crossterm::event::{KeyCode, KeyModifiers};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Padding, Paragraph};

const SIDEBAR_WIDTH: u16 = 22;
const HINT: [&str; 4] = ["", "Try in the shell:", "printf \\", r"  '\e]9;4;1;60\a'"];

fn main() -> io::Result<()> {
    if std::env::args_os().any(|arg| arg == "--help" || arg == "-h") {
        println!("usage: nested");
        return Ok(());
    }
    let mut session = Session::new()?;
    let inside = Block::bordered().inner(outer_layout(session.area(), false)[0]);
    let (mut pane, inner) = Nested::new(session.tty(inside))?;
    inner.spawn_session(SessionOptions::default(), inner_app)?;

    let mut small = false;
    while pane.tty().exit_status().is_none() {
        set_border(&session, &mut pane, "inner app", Color::Magenta);
        session.draw(|frame| {
            let [area, keys] = outer_layout(frame.area(), small);
            pane.draw(frame, area);
            let help = [" F2 ".reversed(), " resize  ".dim(), " Ctrl+Q ".reversed()];
            frame.render_widget(Line::from_iter(help) + " quit".dim(), keys);
        })?;
        for event in session.wait([&pane])? {
            match event.pressed().map(|key| (key.modifiers, key.code)) {
                Some((KeyModifiers::CONTROL, KeyCode::Char('q'))) => return Ok(()),
                Some((_, KeyCode::F(2))) => small = !small,
                _ => _ = session.send(&mut pane, &event)?,
            }
        }
    }
    Ok(())
}

/// An ordinary app, on a thread of its own. Only the source of its session is special.
fn inner_app(session: &mut Session) -> io::Result<()> {
    let area = inner_layout(session.area())[1];
    let mut shell = session.spawn(Command::shell(), area, Block::bordered())?;
    let (mut key, mut mouse) = (String::from("-"), String::from("-"));

    while shell.tty().exit_status().is_none() {
        set_border(session, &mut shell, "shell", Color::Cyan);
        session.draw(|frame| {
            let [sidebar, area] = inner_layout(frame.area());
            let size = frame.area().as_size().to_string();
            let facts = [("size   ", &size), ("key    ", &key), ("mouse  ", &mouse)];
            let mut lines = vec![Line::from("This app sees".bold()), Line::default()];
            lines.extend(facts.map(|(name, value)| Line::from_iter([name.dim(), value.into()])));
            lines.extend(HINT.map(|line| line.dim().into()));
            let padded = Block::new().padding(Padding::uniform(1));
            frame.render_widget(Paragraph::new(lines).block(padded), sidebar);
            shell.draw(frame, area);
        })?;
        for event in session.wait([&shell])? {
            if let Some(pressed) = event.pressed() {
                key = pressed.code.to_string();
            } else if let Input::Mouse(at) = event {
                mouse = format!("{}, {}", at.col, at.row);
            }
            session.send(&mut shell, &event)?;
        }
    }
    Ok(())
}

fn outer_layout(area: Rect, small: bool) -> [Rect; 2] {
    let [pane, keys] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
    let margin =
        if small { Margin::new(area.width / 8, area.height / 8) } else { Margin::new(0, 0) };
    [pane.inner(margin), keys]
}

fn inner_layout(area: Rect) -> [Rect; 2] {
    Layout::horizontal([Constraint::Length(SIDEBAR_WIDTH), Constraint::Fill(1)]).areas(area)
}

/// The same code serves both levels.
fn set_border(session: &Session, pane: &mut Pane, name: &str, color: Color) {
    let padded = |mut line: Line<'static>| {
        if line.width() > 0 {
            line.spans.insert(0, " ".into());
            line.push_span(" ");
        }
        line.right_aligned()
    };
    let bar = session.progress_bar(pane.tty().progress());
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(color)
        .title(format!(" {name} ").bold())
        .title(padded(pane.tty().title().into()))
        .title_bottom(padded(bar.line(20)));
    pane.options_mut().block = Some(block);
}
