//! A shell in a pane: starting it, and telling what it does.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, fs, io};

use nestty::{
    Activity, Command, Emulator, Evidence, Keeper, KeptPane, Outcome, Pane, SessionHandle,
};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Margin, Rect};
use ratatui_hypertile::PaneId;

/// Tells the programs in a kept pane the `NAME` of `--keep`.
const KEEP_VARIABLE: &str = "NESTTY_MULTIPLEXER";
/// A shell that exits so soon after Enter or Ctrl+D has been told to.
const REACTION_TIME: Duration = Duration::from_secs(3);

pub(crate) struct Shell {
    pub(crate) pane: Pane,
    /// When the user last pressed Enter or Ctrl+D in it.
    last_request: Option<Instant>,
    is_closed: bool,
}

impl Shell {
    /// The foreground process, and the title if the child has set one.
    pub(crate) fn title(&self) -> String {
        let tty = self.pane.tty();
        if let Some(status) = tty.exit_status() {
            return format!("ended with {status}");
        }
        let process = tty.foreground_process().map_or("shell".into(), |process| process.name);
        let title = tty.title();
        if title.is_empty() { process } else { format!("{process} · {title}") }
    }

    /// The name of a job that closing the pane would end.
    pub(crate) fn job(&self) -> Option<String> {
        let tty = self.pane.tty();
        let shell = tty.process_id()?;
        match tty.foreground_process() {
            Some(process) if process.id != shell || self.runs_command() => Some(process.name),
            None if self.runs_command() => Some("A command".into()),
            _ => background_job(shell),
        }
    }

    /// Whether a job has asked a question. An idle shell or editor waits too, but is not worth a mark.
    pub(crate) fn wants_input(&self) -> bool {
        let tty = self.pane.tty();
        match tty.activity() {
            Activity::WantsInput(Evidence::Notification) => true,
            Activity::WantsInput(_) if !tty.with(|vt| vt.screen().is_alternate()) => {
                self.runs_command() || tty.foreground_process().map(|it| it.id) != tty.process_id()
            }
            _ => false,
        }
    }

    /// This also covers a loop of the shell's own, and a program that `exec` has put in its place.
    fn runs_command(&self) -> bool {
        self.pane.tty().shell_command().is_some_and(|command| command.running)
    }

    /// Enter restarts a shell that has ended. Gives `None` for any other key, which is the pane's.
    pub(crate) fn press(&mut self, key: KeyEvent) -> io::Result<Option<Outcome>> {
        let has_ended = self.has_ended();
        match (key.code, key.modifiers) {
            _ if self.pane.takes_all_keys() => {}
            (KeyCode::Enter, _) if has_ended => {
                self.last_request = None;
                return self.pane.tty_mut().restart().map(|()| Some(Outcome::Handled));
            }
            (KeyCode::Enter, _) | (KeyCode::Char('d'), KeyModifiers::CONTROL) if !has_ended => {
                self.last_request = Some(Instant::now());
            }
            _ => {}
        }
        Ok(None)
    }

    /// The shell gets to save its history. The pane goes when it has exited.
    pub(crate) fn close(&mut self) {
        self.is_closed = true;
        self.pane.tty().hang_up();
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.pane.tty().exit_status().is_some()
    }

    /// Whether the user has ended it, and not a shutdown or a mistake in its start-up file. Call it at
    /// each turn.
    pub(crate) fn was_ended_by_user(&mut self) -> bool {
        let tty = self.pane.tty();
        // A new prompt shows that the line, such as `reboot`, was not an `exit`. The status does not
        // tell: zsh answers a hang-up with a plain exit code.
        self.last_request.take_if(|time| {
            let has_finished = tty.shell_command().and_then(|it| it.finished) > Some(*time);
            time.elapsed() > REACTION_TIME
                || has_finished && matches!(tty.activity(), Activity::AtPrompt(_))
        });
        let was_asked = self.last_request.is_some();
        tty.exit_status()
            .is_some_and(|status| self.is_closed || was_asked && status.signal().is_none())
    }
}

/// A job that was stopped or started with `&`. Only Linux shows it.
fn background_job(shell: u32) -> Option<String> {
    let children = fs::read_to_string(format!("/proc/{shell}/task/{shell}/children")).ok()?;
    children.split_whitespace().find_map(|child| {
        let stat = fs::read_to_string(format!("/proc/{child}/stat")).ok()?;
        let (name, state) = stat.split_once('(')?.1.rsplit_once(") ")?;
        (!state.starts_with('Z')).then(|| name.into())
    })
}

/// Starts shells. With `--keep NAME`, the shell of pane 7 has a keeper named `NAME.7`.
pub(crate) struct Launcher {
    session: SessionHandle,
    pub(crate) keep: Option<String>,
}

impl Launcher {
    pub(crate) fn new(session: SessionHandle, keep: Option<String>) -> io::Result<Self> {
        match &keep {
            // It would draw its own pane inside itself, without end.
            Some(name) if env::var(KEEP_VARIABLE).is_ok_and(|outer| outer == *name) => {
                Err(io::Error::other(format!("this shell is in `{name}` already")))
            }
            _ => Ok(Self { session, keep }),
        }
    }

    pub(crate) fn keeper(&self, id: PaneId) -> Option<Keeper> {
        Some(Keeper::new(format!("{}.{id}", self.keep.as_ref()?)))
    }

    /// The panes that an earlier run has left running.
    pub(crate) fn kept(&self) -> io::Result<Vec<(PaneId, KeptPane)>> {
        let Some(name) = &self.keep else { return Ok(Vec::new()) };
        let with_id = |pane: KeptPane| {
            let number: u32 = pane.name.strip_prefix(name)?.strip_prefix('.')?.parse().ok()?;
            Some((PaneId::new(number.into()), pane))
        };
        Ok(Keeper::list()?.into_iter().filter_map(with_id).collect())
    }

    /// Attaches to the pane's shell if that is kept. Otherwise it starts one at the size that it will
    /// have in `area`, below `history` if there is one.
    pub(crate) fn start(
        &self,
        id: PaneId,
        area: Rect,
        directory: Option<PathBuf>,
        history: Option<Emulator>,
    ) -> io::Result<Shell> {
        let inside = area.inner(Margin::new(1, 1));
        let (mut builder, mut command) = (self.session.tty(inside), Command::shell());
        if let Some(mut history) = history {
            if !inside.is_empty() {
                history.resize(inside.width, inside.height);
            }
            builder = builder.emulator(history);
        }
        // It may have been removed.
        if let Some(directory) = directory.filter(|directory| directory.is_dir()) {
            command = command.current_dir(directory);
        }
        let tty = match self.keeper(id).zip(self.keep.as_ref()) {
            Some((keeper, name)) => builder.keep(keeper, command.env(KEEP_VARIABLE, name))?,
            None => builder.spawn(command)?,
        };
        Ok(Shell { pane: self.session.pane(tty), last_request: None, is_closed: false })
    }
}
