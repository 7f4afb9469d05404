//! A task runner: commands side by side, each with its status, progress, scrollback and log file.
//!
//! `tasks [--logs DIR] 'cargo build' 'make test'` runs each argument in a shell. With none it runs
//! a demo. It ends with a summary, and with the status 1 if a task failed.

mod args;
mod demo;
mod log;
mod task;
mod ui;

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use nestty::{Action, Command, CopyStatus, Host, Input, MouseAction, Outcome, Session};
use ratatui::crossterm::event::{KeyCode, KeyModifiers};
use ratatui::layout::{Margin, Position, Rect};

use args::{Args, USAGE};
use log::Log;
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
    /// A copy has been made, and the user has not been told yet how it went.
    copying: bool,
}

fn main() -> ExitCode {
    demo::play_if_asked();
    let (message, code) = match args::parse(env::args_os().skip(1)) {
        Ok(Some(args)) => match run(args) {
            Ok(tasks) => return summarize(&tasks),
            Err(error) => (error.to_string(), 1),
        },
        Ok(None) => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        Err(mistake) => (format!("{mistake}\n\n{USAGE}"), 2),
    };
    // `eprintln!` would panic if the terminal has gone.
    let _ = writeln!(io::stderr(), "tasks: {message}");
    ExitCode::from(code)
}

/// Returns the tasks once all have ended, and the terminal is as it was.
fn run(args: Args) -> io::Result<Vec<Task>> {
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let in_shell = |line: &OsString| {
        let name = line.to_string_lossy().replace(char::is_control, " ");
        (name, Command::new(shell).arg(flag).arg(line))
    };
    let given: Vec<_> = args.commands.iter().map(in_shell).collect();
    let commands = if given.is_empty() { demo::commands()? } else { given };
    let logs = Log::create_all(args.logs, commands.len())?;

    let mut session = Session::new()?;
    let inside = ui::layout(session.area(), commands.len())[1].inner(Margin::new(1, 1));
    let mut app = App::default();
    for (command, log) in commands.into_iter().zip(logs) {
        app.tasks.push(Task::start(&session, command, inside, log)?);
    }
    app.run(&mut session)?;
    Ok(app.tasks)
}

fn summarize(tasks: &[Task]) -> ExitCode {
    let failed = tasks.iter().filter(|task| task.has_failed()).count();
    let mut summary: String = tasks.iter().map(|task| task.summary() + "\n").collect();
    summary += &format!("{failed} of {} failed", tasks.len());
    let _ = writeln!(io::stdout(), "{summary}");

    let complaints: Vec<_> = tasks.iter().filter_map(|task| task.log.complaint()).collect();
    for complaint in &complaints {
        let _ = writeln!(io::stderr(), "tasks: {complaint}");
    }
    if failed == 0 && complaints.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

impl App {
    fn run(&mut self, session: &mut Session) -> io::Result<()> {
        loop {
            self.tasks.iter_mut().try_for_each(Task::update)?;
            if self.quitting && self.tasks.iter().all(|task| task.phase == Phase::Ended) {
                return Ok(());
            }
            self.typing &= self.tasks[self.selected].phase != Phase::Ended;
            let status = session.terminal().copy_status();
            if status != CopyStatus::Copying && std::mem::take(&mut self.copying) {
                let doubt =
                    if status == CopyStatus::Arrived { "" } else { ", if the terminal allows it" };
                self.notice = Some(format!("Copied{doubt}"));
            }
            let bar = session.progress_bar(Default::default());
            session.draw(|frame| ui::draw(self, &bar, frame))?;
            for event in session.wait([])? {
                match self.handle(&event, session)? {
                    Outcome::Copy(_) => self.copying = true,
                    Outcome::Refused(why) => self.notice = Some(why.to_string()),
                    _ => {}
                }
            }
        }
    }

    fn handle(&mut self, event: &Input, session: &mut Session) -> io::Result<Outcome> {
        let (count, (rows, first)) = (self.tasks.len(), self.list);
        if let Input::Mouse(mouse) = event
            && matches!(mouse.action, MouseAction::Press(_))
            && rows.contains(Position::new(mouse.col, mouse.row))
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
