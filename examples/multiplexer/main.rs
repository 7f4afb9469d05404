//! A terminal multiplexer: tabs and splits, copy mode and search, and each tab's process, progress
//! and unseen output.
//!
//! ```text
//! cargo run --example multiplexer [-- --state FILE]
//! ```
//!
//! Press Ctrl+G for the commands. A click focuses a pane or a tab, and a drag copies. With
//! `--state`, the tabs come back at the next start, each pane with its history and directory.

mod commands;
mod state;
mod tab;
mod ui;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use nestty::{Command, Emulator, Event, Outcome, Pane, Progress, Session};
use ratatui::layout::{Margin, Rect};

use tab::Tab;

/// How long after any activity the state is saved and the tabs are drawn once more. A new
/// foreground process that prints nothing shows then.
const FOLLOW_UP: Duration = Duration::from_secs(1);

#[derive(Default)]
struct App {
    /// Never empty while the app runs.
    tabs: Vec<Tab>,
    current: usize,
    /// The last key was the prefix, so the next is a command.
    prefixed: bool,
    quitting: bool,
    clipboard: String,
    /// Shown in place of the keys until the next one is pressed.
    notice: Option<String>,
    /// Where the tabs' labels and the panes were last drawn.
    labels: Vec<Rect>,
    body: Rect,
}

fn main() -> ExitCode {
    let result = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => run(None),
        [flag, file] if flag == "--state" => run(Some(Path::new(file))),
        _ => Err(io::Error::other("usage: multiplexer [--state FILE]")),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    // `eprintln!` would panic if the terminal has gone.
    let _ = writeln!(io::stderr(), "multiplexer: {error}");
    ExitCode::FAILURE
}

fn run(state_file: Option<&Path>) -> io::Result<()> {
    let mut session = Session::new()?;
    let mut app = App { body: ui::layout(session.area())[1], ..App::default() };
    if let Some(path) = state_file {
        app.tabs = state::load(path, &session, app.body).map_err(|error| about(path, error))?;
    }
    if app.tabs.is_empty() {
        app.open_tab(start_shell(&session, app.body, None, None)?);
    }
    let save = |tabs: &[Tab]| match state_file {
        Some(path) => state::save(path, tabs).map_err(|error| about(path, error)),
        None => Ok(()),
    };
    // The state is also saved if the terminal has gone.
    let result = app.run(&mut session, save);
    result.and(save(&app.tabs))
}

fn about(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

impl App {
    fn run(
        &mut self,
        session: &mut Session,
        save: impl Fn(&[Tab]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut follow_up: Option<Instant> = None;
        loop {
            self.tabs.retain_mut(Tab::remove_ended);
            if self.quitting || self.tabs.is_empty() {
                return Ok(());
            }
            if follow_up.take_if(|time| *time <= Instant::now()).is_none() {
                follow_up.get_or_insert(Instant::now() + FOLLOW_UP);
            } else if let Err(error) = save(&self.tabs) {
                self.notice = Some(error.to_string());
            }
            self.show_tab(self.current.min(self.tabs.len() - 1));
            let bar = session.progress_bar(Progress::default());
            session.draw(|frame| ui::draw(self, &bar, frame))?;
            self.wait(session, follow_up.map(|it| it.saturating_duration_since(Instant::now())))?;
        }
    }

    /// Waits, and acts on what the children and the user have done.
    fn wait(&mut self, session: &mut Session, timeout: Option<Duration>) -> io::Result<()> {
        let events = session.wait_with([], [], timeout)?;
        for (_, event) in session.child_events() {
            if let Event::Clipboard { text, .. } = event {
                self.clipboard.clone_from(text);
            }
        }
        for event in events {
            match self.handle(session, &event).unwrap_or_else(Outcome::from) {
                Outcome::Copy(text) => self.note_copy(text),
                Outcome::Link(uri) => {
                    session.act(Outcome::Copy(uri.clone()))?;
                    self.note_copy(uri);
                }
                Outcome::Refused(why) => self.notice = Some(why.to_string()),
                _ => {}
            }
        }
        Ok(())
    }

    fn note_copy(&mut self, text: String) {
        self.notice = Some(match text.lines().count() {
            1 => format!("Copied {:.200}", text.trim_end()),
            count => format!("Copied {count} lines"),
        });
        self.clipboard = text;
    }

    fn tab(&mut self) -> &mut Tab {
        &mut self.tabs[self.current]
    }

    fn open_tab(&mut self, pane: Pane) {
        self.tabs.push(Tab::new(vec![vec![pane]]));
        self.show_tab(self.tabs.len() - 1);
    }

    fn show_tab(&mut self, index: usize) {
        if index < self.tabs.len() {
            self.current = index;
            self.tabs.iter_mut().enumerate().for_each(|(i, tab)| tab.set_shown(i == index));
        }
    }
}

/// Starts a shell at the size that it will have in `area`, below `history` if there is one.
fn start_shell(
    session: &Session,
    area: Rect,
    directory: Option<PathBuf>,
    history: Option<Emulator>,
) -> io::Result<Pane> {
    let inside = area.inner(Margin::new(1, 1));
    let (mut tty, mut command) = (session.tty(inside), Command::shell());
    if let Some(mut history) = history {
        history.resize(inside.width, inside.height);
        tty = tty.emulator(history);
    }
    // It may have been removed, or be on another machine.
    if let Some(directory) = directory.filter(|directory| directory.is_dir()) {
        command = command.current_dir(directory);
    }
    Ok(session.pane(tty.spawn(command)?))
}
