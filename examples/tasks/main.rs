//! A task runner: commands side by side, each with its status, progress, scrollback and log file.
//!
//! `tasks [--logs DIR] 'cargo build' 'make test'` runs each argument in a shell. With none it runs
//! a demo. The logs are `1.log`, `2.log` and so on, by default in a new temporary directory.

mod demo;
mod task;
mod ui;

use std::path::PathBuf;
use std::{env, fs, io, process};

use nestty::{Action, Command, HostEvent, Outcome, Session, SessionOptions};
use ratatui::crossterm::event::{Event, KeyCode, KeyModifiers, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

use task::{Phase, Task};

#[derive(Default)]
struct App {
    tasks: Vec<Task>,
    selected: usize,
    /// The rows of the list on the screen, and the task on the first of them.
    list: (Rect, usize),
    /// The keys go to the selected task.
    typing: bool,
    /// The app ends when all tasks have.
    quitting: bool,
    /// Shown in place of the keys until the next one is pressed.
    notice: Option<String>,
}

fn main() -> io::Result<()> {
    demo::play_if_asked();
    let mut args = env::args().skip(1).peekable();
    let logs = match args.next_if_eq("--logs") {
        Some(_) => PathBuf::from(args.next().ok_or(io::Error::other("--logs needs a directory"))?),
        None => env::temp_dir().join(format!("nestty-tasks-{}", process::id())),
    };
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let given: Vec<_> =
        args.map(|it| (it.clone(), Command::new(shell).args([flag, &it]))).collect();
    let commands = if given.is_empty() { demo::commands()? } else { given };
    fs::create_dir_all(&logs)?;

    let mut options = SessionOptions::default();
    options.config.images = true;
    let mut session = Session::with_options(options)?;
    let inside = ui::layout(session.area(), commands.len())[1].inner(Margin::new(1, 1));
    let mut app = App::default();
    for (number, command) in (1..).zip(commands) {
        app.tasks.push(Task::start(&session, command, inside, logs.join(format!("{number}.log")))?);
    }
    app.run(&mut session)
}

impl App {
    fn run(&mut self, session: &mut Session) -> io::Result<()> {
        loop {
            self.tasks.iter_mut().try_for_each(Task::update)?;
            if self.quitting && self.tasks.iter().all(|task| task.phase == Phase::Ended) {
                return Ok(());
            }
            self.typing &= self.tasks[self.selected].phase != Phase::Ended;
            let bar = session.progress_bar(Default::default());
            session.draw(|frame| ui::draw(self, &bar, frame))?;

            let (above, rest) = self.tasks.split_at(self.selected);
            let hidden = above.iter().chain(&rest[1..]).map(|task| &task.pane);
            for event in session.wait_with([&rest[0].pane], hidden, None)? {
                match self.handle(&event, session)? {
                    Outcome::Copy(_) => self.notice = Some("Copied".into()),
                    Outcome::Refused(why) => self.notice = Some(why.to_string()),
                    _ => {}
                }
            }
        }
    }

    fn handle(&mut self, event: &HostEvent, session: &mut Session) -> io::Result<Outcome> {
        let (count, (rows, first)) = (self.tasks.len(), self.list);
        if let Event::Mouse(mouse) = event.event
            && matches!(mouse.kind, MouseEventKind::Down(_))
            && rows.contains(Position::new(mouse.column, mouse.row))
        {
            self.select((first + usize::from(mouse.row - rows.y)).min(count - 1));
        }
        let pane = &mut self.tasks[self.selected].pane;
        pane.set_focused(self.typing || pane.takes_all_keys());
        let Some(key) = event.pressed() else { return session.send(pane, event) };
        self.notice = None;
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            _ if pane.takes_all_keys() => session.send(pane, event),
            (KeyCode::Char('b'), true) => {
                self.typing = false;
                Ok(Outcome::Handled)
            }
            _ if self.typing => session.send(pane, event),
            (KeyCode::Char('c'), true) => self.command(KeyCode::Char('q')),
            (code, _) => self.command(code),
        }
    }

    /// A key that is pressed in the list.
    fn command(&mut self, key: KeyCode) -> io::Result<Outcome> {
        let count = self.tasks.len();
        let task = &mut self.tasks[self.selected];
        match key {
            KeyCode::Up | KeyCode::Char('k') => self.select((self.selected + count - 1) % count),
            KeyCode::Down | KeyCode::Char('j') => self.select((self.selected + 1) % count),
            KeyCode::Enter => self.typing = true,
            KeyCode::PageUp => _ = task.pane.perform(Action::PageUp),
            KeyCode::PageDown => _ = task.pane.perform(Action::PageDown),
            KeyCode::Home => _ = task.pane.perform(Action::Top),
            KeyCode::End => _ = task.pane.perform(Action::Bottom),
            KeyCode::Char('/') => _ = task.pane.perform(Action::SearchForward),
            KeyCode::Char('?') => _ = task.pane.perform(Action::SearchBackward),
            KeyCode::Char('v') => _ = task.pane.perform(Action::EnterCopyMode),
            KeyCode::Char('r') if !self.quitting => task.stop(Phase::Restarting)?,
            KeyCode::Char('x') if task.phase == Phase::Stopping => task.pane.tty().kill()?,
            KeyCode::Char('x') => task.stop(Phase::Stopping)?,
            KeyCode::Char('q') if self.quitting => {
                self.tasks.iter().try_for_each(|task| task.pane.tty().kill())?;
            }
            KeyCode::Char('q') => {
                self.quitting = true;
                self.tasks.iter_mut().try_for_each(|task| task.stop(Phase::Stopping))?;
            }
            _ => {}
        }
        Ok(Outcome::Handled)
    }

    fn select(&mut self, index: usize) {
        self.tasks[self.selected].pane.set_focused(false);
        (self.selected, self.typing) = (index, false);
    }
}
