//! A ratatui app in a pane, which has a shell in a pane of its own.
//!
//! No process or PTY lies between the two apps. Try `printf '\e]9;4;1;60\a'` in the shell: its
//! progress, like its title and cursor, climbs through both of them to the real terminal.

use std::io;
use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyModifiers};
use nestty::{
    Capture, Command, Config, Events, Host, Nested, NestedTerminal, Outcome, Pane, ProgressBar,
    ProgressState, Tty, TtyBuilder,
};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Padding, Paragraph};

const SIDEBAR_WIDTH: u16 = 22;
const HINT: [&str; 4] = ["", "Try in the shell:", "printf \\", r"  '\e]9;4;1;60\a'"];

fn main() -> io::Result<()> {
    nestty::run(|terminal| {
        let (events, start) = (Events::new(), Instant::now());
        let area = terminal.get_frame().area();
        let (mut pane, inner) = Nested::new(tty(outer_layout(area, false)[0], &events))?;
        inner.spawn(inner_app)?;
        nestty::capture(Capture::default())?;

        let mut small = false;
        while pane.tty().exit_status().is_none() {
            terminal.draw(|frame| {
                let [area, keys] = outer_layout(frame.area(), small);
                draw_pane(frame, area, &mut pane, "inner app", Color::Magenta, start);
                let help = [" F2 ".reversed(), " resize  ".dim(), " Ctrl+Q ".reversed()];
                frame.render_widget(Line::from_iter(help) + " quit".dim(), keys);
            })?;
            for event in pass_on_and_wait(&pane, terminal, &events)? {
                match event.as_key_press_event().map(|key| (key.modifiers, key.code)) {
                    Some((KeyModifiers::CONTROL, KeyCode::Char('q'))) => return Ok(()),
                    Some((_, KeyCode::F(2))) => small = !small,
                    _ => _ = pane.handle_event(&event)?,
                }
            }
        }
        Ok(())
    })
}

/// An ordinary app, on a thread of its own. Only the source of its terminal and events is special.
fn inner_app(terminal: &mut NestedTerminal, events: &Events) -> io::Result<()> {
    let start = Instant::now();
    let area = inner_layout(terminal.get_frame().area())[1];
    let mut shell = Pane::new(tty(area, events).spawn(Command::shell())?);
    let (mut key, mut mouse) = (String::from("-"), String::from("-"));

    while shell.tty().exit_status().is_none() {
        terminal.draw(|frame| {
            let [sidebar, area] = inner_layout(frame.area());
            let size = frame.area().as_size().to_string();
            let facts = [("size   ", &size), ("key    ", &key), ("mouse  ", &mouse)];
            let mut lines = vec![Line::from("This app sees".bold()), Line::default()];
            lines.extend(facts.map(|(name, value)| Line::from_iter([name.dim(), value.into()])));
            lines.extend(HINT.map(|line| line.dim().into()));
            let padded = Block::new().padding(Padding::uniform(1));
            frame.render_widget(Paragraph::new(lines).block(padded), sidebar);
            draw_pane(frame, area, &mut shell, "shell", Color::Cyan, start);
        })?;
        for event in pass_on_and_wait(&shell, terminal, events)? {
            match event {
                Event::Key(event) => key = event.code.to_string(),
                Event::Mouse(event) => mouse = format!("{}, {}", event.column, event.row),
                _ => {}
            }
            match shell.handle_event(&event) {
                Ok(Outcome::Copy(text)) => terminal.set_clipboard(&text)?,
                Ok(_) => {}
                // The shell has too much input unread.
                Err(_) => terminal.ring_bell()?,
            }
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

/// A terminal that fits inside the border of `area`, has the host's colours and wakes `events`.
fn tty(area: Rect, events: &Events) -> TtyBuilder {
    let mut config = Config::default();
    config.theme = nestty::host_theme();
    let inside = area.inner(Margin::new(1, 1));
    Tty::builder().size(inside.width, inside.height).config(config).on_wake(events.waker())
}

fn draw_pane(
    frame: &mut Frame,
    area: Rect,
    pane: &mut Pane,
    name: &str,
    color: Color,
    start: Instant,
) {
    let padded = |mut line: Line<'static>| {
        if line.width() > 0 {
            line.spans.insert(0, " ".into());
            line.push_span(" ");
        }
        line.right_aligned()
    };
    let bar = ProgressBar::new(pane.tty().progress()).elapsed(start.elapsed());
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(color)
        .title(format!(" {name} ").bold())
        .title(padded(pane.tty().title().into()))
        .title_bottom(padded(bar.line(20)));
    pane.options_mut().block = Some(block);
    pane.draw(frame, area);
}

/// Gives the host all that the pane's child has asked for. The same code serves both levels.
fn pass_on_and_wait(pane: &Pane, host: &mut impl Host, events: &Events) -> io::Result<Vec<Event>> {
    for event in pane.tty().take_events() {
        host.forward(&event)?;
    }
    let cursor = pane.tty().with(|vt| vt.screen().cursor());
    host.set_cursor_shape(cursor.shape, cursor.blinking)?;

    let spinning = pane.tty().progress().state == ProgressState::Indeterminate;
    events.wait(pane.timeout().or(spinning.then_some(ProgressBar::FRAME_INTERVAL)))
}
