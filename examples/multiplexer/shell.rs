//! A shell in a pane: what it does, and who has ended it.

use std::fs;
use std::time::{Duration, Instant};

use nestty::{Activity, Evidence, Pane};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// A shell that exits so soon after Enter or Ctrl+D has been told to.
const REACTION_TIME: Duration = Duration::from_secs(3);

pub(crate) struct Shell {
    pub(crate) pane: Pane,
    /// The keeper that has all of this pane's text: its own, or the one that it was saved from, as
    /// long as the user has typed nothing here.
    pub(crate) origin: Option<String>,
    is_kept: bool,
    /// When the user last pressed Enter or Ctrl+D in it.
    last_request: Option<Instant>,
    is_closed: bool,
}

impl Shell {
    pub(crate) fn new(pane: Pane, origin: Option<String>, is_kept: bool) -> Self {
        Self { pane, origin, is_kept, last_request: None, is_closed: false }
    }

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

    /// Notes a key that is about to go to the pane.
    pub(crate) fn note_key(&mut self, key: KeyEvent) {
        self.note_input();
        let may_end_it = matches!(
            (key.code, key.modifiers),
            (KeyCode::Enter, _) | (KeyCode::Char('d'), KeyModifiers::CONTROL)
        );
        if may_end_it && !self.pane.takes_all_keys() {
            self.last_request = Some(Instant::now()).filter(|_| !self.has_ended());
        }
    }

    pub(crate) fn note_input(&mut self) {
        self.origin.take_if(|_| !self.is_kept);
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
            tty.shell_command().and_then(|it| it.finished) > Some(*time)
                && matches!(tty.activity(), Activity::AtPrompt(_))
        });
        let Some(status) = tty.exit_status() else { return false };
        match self.last_request {
            _ if self.is_closed => true,
            Some(time) if time.elapsed() < REACTION_TIME => {
                status.is_known() && status.signal().is_none()
            }
            // `make; exit`. After a shutdown or an error in `make` the code is not 0.
            Some(_) if status.success() => {
                let line = tty.commands().pop().and_then(|command| command.line);
                line.is_some_and(|line| {
                    line.rsplit([';', '&']).next().map(str::trim) == Some("exit")
                })
            }
            _ => false,
        }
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
