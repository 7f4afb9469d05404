//! A terminal multiplexer: tabs, nested splits and a popup shell, copy mode and search, and each
//! tab's process, progress and unseen output.
//!
//! ```text
//! cargo run --example multiplexer [-- [--keep NAME] [--state FILE]]
//! ```
//!
//! Press Ctrl+G for the commands. A click focuses a pane or a tab, and a drag copies or moves a divider.

mod commands;
mod launcher;
mod layout;
mod mouse;
mod saving;
mod shell;
mod tab;
mod tab_bar;
mod ui;
mod version_1;
mod workspace;

use std::ffi::OsString;
use std::io::{self, Write};
use std::mem;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use nestty::{CopyStatus, Event, Host, Keeper, Outcome, Progress, Session};

use commands::Mode;
use launcher::Launcher;
use saving::Store;
use tab_bar::TabBar;
use workspace::Workspace;

const USAGE: &str = "\
usage: multiplexer [--keep NAME] [--state FILE]

Runs shells in tabs and splits. Ctrl+G shows the commands.

  --keep NAME   keep the programs running after Ctrl+G d, and come back to them
  --state FILE  save the tabs, with each pane's text and directory, and bring them back";

/// How long after any activity the tabs are drawn once more. A new foreground process that prints
/// nothing shows then.
const FOLLOW_UP: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Options {
    keep: Option<String>,
    state: Option<PathBuf>,
}

struct App {
    workspace: Workspace,
    tab_bar: TabBar,
    mode: Mode,
    clipboard: String,
    /// The user has copied, and has not been told yet how that went.
    copying: bool,
    /// Shown in place of the keys until the next one is pressed.
    notice: Option<String>,
    ending: Option<Ending>,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Quit,
    Detach,
}

fn main() -> ExitCode {
    Keeper::serve();
    // `println!` would panic if the terminal has gone.
    let (mistake, code) = match parse(std::env::args_os().skip(1)) {
        Ok(Some(options)) => match run(&options) {
            Ok(()) => return ExitCode::SUCCESS,
            Err(error) => (error.to_string(), 1),
        },
        Ok(None) => {
            let _ = writeln!(io::stdout(), "{USAGE}");
            return ExitCode::SUCCESS;
        }
        Err(mistake) => (format!("{mistake}\n\n{USAGE}"), 2),
    };
    let _ = writeln!(io::stderr(), "multiplexer: {mistake}");
    ExitCode::from(code)
}

/// Gives `None` if help is asked for.
fn parse(mut args: impl Iterator<Item = OsString>) -> Result<Option<Options>, String> {
    let mut options = Options::default();
    while let Some(arg) = args.next() {
        let arg = arg.to_string_lossy();
        let mut value =
            || args.next().filter(|value| !value.is_empty()).ok_or(format!("{arg} needs a value"));
        match &*arg {
            "--keep" => options.keep = Some(value()?.to_string_lossy().into()),
            "--state" => options.state = Some(value()?.into()),
            "--help" | "-h" => return Ok(None),
            _ => return Err(format!("unknown argument `{arg}`")),
        }
    }
    Ok(Some(options))
}

fn run(options: &Options) -> io::Result<()> {
    let mut store = Store::open(options.state.as_deref())?;
    let mut session = Session::new()?;
    let launcher = Launcher::new(session.handle(), options.keep.clone())?;
    let mut workspace = Workspace::new(launcher, ui::layout(session.area())[1]);
    store.restore(&mut workspace, &session.config())?;

    let (tab_bar, mode, clipboard, copying, notice, ending) = Default::default();
    let mut app = App { workspace, tab_bar, mode, clipboard, copying, notice, ending };
    // The state is also saved if the terminal has gone.
    let result = app.run(&mut session, &mut store);
    let saved = store.close();
    drop(session);
    match (app.ending, &options.keep) {
        (Some(Ending::Quit), _) => app.workspace.end_shells()?,
        (Some(Ending::Detach), Some(name)) => {
            let state = options.state.as_ref().map(|file| format!(" --state {}", file.display()));
            let state = state.unwrap_or_default();
            writeln!(io::stdout(), "Detached. To come back: multiplexer --keep {name}{state}")?;
        }
        _ => {}
    }
    result.and(saved)
}

impl App {
    fn run(&mut self, session: &mut Session, store: &mut Store) -> io::Result<()> {
        let mut follow_up: Option<Instant> = None;
        loop {
            store.remove_ended(&mut self.workspace);
            // A drag would make a new layout at each step.
            if !matches!(self.mode, Mode::Dragging(_))
                && let Err(error) = store.save(&self.workspace)
            {
                self.notice = Some(error.to_string());
            }
            if self.ending.is_some() || self.workspace.tabs.is_empty() {
                return Ok(());
            }
            if follow_up.take_if(|time| *time <= Instant::now()).is_none() {
                follow_up.get_or_insert(Instant::now() + FOLLOW_UP);
            }
            self.tell_of_copy(session.terminal().copy_status());
            self.workspace.show_focus();
            let look =
                ui::Look::new(&session.config().theme, session.progress_bar(Progress::default()));
            session.draw(|frame| ui::draw(self, &look, frame))?;
            self.wait(session, follow_up.map(|it| it.saturating_duration_since(Instant::now())))?;
        }
    }

    /// Waits, and acts on what the children and the user have done.
    fn wait(&mut self, session: &mut Session, timeout: Option<Duration>) -> io::Result<()> {
        let inputs = session.wait_with([], [], timeout)?;
        let focused = session.id(&self.workspace.focused().pane);
        for (id, event) in session.child_events() {
            if let Event::Clipboard { text, .. } = event
                && *id == focused
            {
                self.clipboard.clone_from(text);
            }
        }
        for input in inputs {
            match self.handle(session, &input).unwrap_or_else(Outcome::from) {
                Outcome::Copy(text) => self.note_copy(text),
                Outcome::Link(uri) => {
                    session.act(Outcome::Copy(uri.clone()))?;
                    self.note_copy(uri);
                }
                Outcome::Refused(why) => self.notice = Some(why.to_string()),
                _ => {}
            }
            if self.ending.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn note_copy(&mut self, text: String) {
        (self.clipboard, self.copying) = (text, true);
    }

    fn tell_of_copy(&mut self, status: CopyStatus) {
        if status == CopyStatus::Copying || !mem::take(&mut self.copying) {
            return;
        }
        let doubt = if status == CopyStatus::Arrived { "" } else { ", if the terminal allows it:" };
        self.notice = Some(match self.clipboard.lines().count() {
            1 => format!("Copied{doubt} {:.200}", self.clipboard.trim_end()),
            count => format!("Copied{doubt} {count} lines"),
        });
    }
}
