//! Runs several commands at once, with their combined progress on the taskbar.
//!
//! `tasks 'cargo build' 'make test'` runs each argument in a shell. With none it runs a demo.

mod demo;

use std::time::Instant;
use std::{env, io};

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseEventKind};
use nestty::{
    Capture, Command, Config, DefaultTerminal, Events, Host, Outcome, Pane, Progress, ProgressBar,
    ProgressState, Tty,
};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Padding, Row, Table, TableState};

const STATUS_WIDTH: u16 = 10;
/// The columns of the list that are neither the name nor the bar.
const LIST_FRAME: u16 = STATUS_WIDTH + 13;
const LIST_KEYS: &[(&str, &str)] = &[
    ("↑↓", "select"),
    ("Enter", "type in the task"),
    ("r", "restart"),
    ("x", "stop"),
    ("q", "quit"),
];
const PANE_KEYS: &[(&str, &str)] = &[("Ctrl+B", "back to the list")];

struct Task {
    name: String,
    pane: Pane,
}

struct App {
    tasks: Vec<Task>,
    selected: usize,
    /// The rows of the list on the screen, and the task on the first of them.
    list: (Rect, usize),
    /// The keys go to the selected task.
    typing: bool,
    start: Instant,
}

fn main() -> io::Result<()> {
    demo::play_if_asked();
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let in_shell = |line: String| (line.clone(), Command::new(shell).args([flag, &line]));
    let given: Vec<_> = env::args().skip(1).map(in_shell).collect();
    let commands = if given.is_empty() { demo::commands()? } else { given };
    nestty::run(|terminal| run(terminal, commands))
}

fn run(terminal: &mut DefaultTerminal, commands: Vec<(String, Command)>) -> io::Result<()> {
    let mut config = Config::default();
    config.theme = nestty::host_theme();
    nestty::capture(Capture::default())?;
    let events = Events::new();
    let size = layout(terminal.get_frame().area(), commands.len())[1].inner(Margin::new(1, 1));
    let tty = Tty::builder().size(size.width, size.height).config(config).on_wake(events.waker());

    let (list, start) = (Default::default(), Instant::now());
    let mut app = App { tasks: Vec::new(), selected: 0, list, typing: false, start };
    for (name, command) in commands {
        app.tasks.push(Task { name, pane: Pane::new(tty.clone().spawn(command)?) });
    }
    loop {
        terminal.draw(|frame| app.draw(frame))?;
        terminal.set_progress(Progress::combine(app.progress()))?;

        let spinning = app.progress().any(|it| it.state == ProgressState::Indeterminate);
        let animation = spinning.then_some(ProgressBar::FRAME_INTERVAL);
        for event in events.wait(app.tasks[app.selected].pane.timeout().or(animation))? {
            if !app.handle(&event, terminal)? {
                return Ok(());
            }
        }
    }
}

/// The list, the pane and the keys.
fn layout(area: Rect, tasks: usize) -> [Rect; 3] {
    let list = u16::try_from(tasks + 2).unwrap_or(u16::MAX).min(area.height / 2);
    Layout::vertical([Constraint::Length(list), Constraint::Fill(1), Constraint::Length(1)])
        .areas(area)
}

impl App {
    fn progress(&self) -> impl Iterator<Item = Progress> {
        self.tasks.iter().map(|task| task.pane.tty().progress())
    }

    /// Returns false to quit.
    fn handle(&mut self, event: &Event, host: &mut impl Host) -> io::Result<bool> {
        let (count, (rows, first)) = (self.tasks.len(), self.list);
        if let Event::Mouse(mouse) = event
            && matches!(mouse.kind, MouseEventKind::Down(_))
            && rows.contains(Position::new(mouse.column, mouse.row))
        {
            self.selected = (first + usize::from(mouse.row - rows.y)).min(count - 1);
            self.typing = false;
        }
        let pane = &mut self.tasks[self.selected].pane;
        pane.set_focused(self.typing);
        let key = event.as_key_press_event();
        let control = key.is_some_and(|key| key.modifiers == KeyModifiers::CONTROL);
        match (self.typing, key.map(|key| key.code)) {
            (true, Some(KeyCode::Char('b'))) if control => self.typing = false,
            (false, Some(KeyCode::Enter)) => self.typing = true,
            (false, Some(KeyCode::Up)) => self.selected = (self.selected + count - 1) % count,
            (false, Some(KeyCode::Down)) => self.selected = (self.selected + 1) % count,
            (false, Some(KeyCode::Char('r'))) => pane.tty_mut().restart()?,
            (false, Some(KeyCode::Char('x'))) => pane.tty().kill()?,
            (false, Some(KeyCode::Char('q'))) => return Ok(false),
            (false, Some(KeyCode::Char('c'))) if control => return Ok(false),
            _ => match pane.handle_event(event) {
                Ok(Outcome::Copy(text)) => host.set_clipboard(&text)?,
                Ok(_) => {}
                // The task has too much input unread.
                Err(_) => host.ring_bell()?,
            },
        }
        Ok(true)
    }

    fn draw(&mut self, frame: &mut Frame) {
        let [list, output, keys] = layout(frame.area(), self.tasks.len());
        self.typing &= self.tasks[self.selected].pane.tty().exit_status().is_none();
        let bar = |progress| ProgressBar::new(progress).elapsed(self.start.elapsed());

        let room = list.width.saturating_sub(LIST_FRAME);
        let longest = self.tasks.iter().map(|task| Span::raw(&task.name).width()).max();
        let name_width = longest.unwrap_or(0).min((room / 2).into()) as u16;
        let bar_width = room - name_width;
        let rows = self.tasks.iter().map(|Task { name, pane }| {
            let bar = bar(pane.tty().progress());
            let status = match pane.tty().exit_status() {
                None => "running".dim(),
                Some(status) if status.success() => "✓ exit 0".green(),
                Some(status) => format!("✗ exit {}", status.code()).red(),
            };
            Row::new([bar.ring().into(), name.as_str().into(), bar.line(bar_width), status.into()])
        });
        let mut combined = bar(Progress::combine(self.progress())).line(16).right_aligned();
        if !combined.spans.is_empty() {
            combined.spans.insert(0, " taskbar ".reset().dim());
            combined.push_span(" ");
        }
        let table = Table::new(rows, [1, name_width, bar_width, STATUS_WIDTH])
            .column_spacing(2)
            .block(block("Tasks", !self.typing).title(combined).padding(Padding::horizontal(1)))
            .highlight_symbol("▸ ")
            .row_highlight_style(Style::new().bold());
        let mut state = TableState::new().with_selected(self.selected);
        frame.render_stateful_widget(table, list, &mut state);
        self.list = (list.inner(Margin::new(1, 1)), state.offset());

        let Task { name, pane } = &mut self.tasks[self.selected];
        pane.set_focused(self.typing);
        pane.options_mut().block = Some(block(name, self.typing));
        pane.draw(frame, output);

        let help = if self.typing { PANE_KEYS } else { LIST_KEYS }.iter();
        let help =
            help.flat_map(|(key, job)| [format!(" {key} ").reversed(), format!(" {job}  ").dim()]);
        frame.render_widget(Line::from_iter(help), keys);
    }
}

fn block(title: &str, focused: bool) -> Block<'static> {
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(if focused { Color::Cyan } else { Color::DarkGray })
        .title(format!(" {title} ").reset().bold())
}
