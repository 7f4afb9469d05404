//! A `Tty` whose child belongs to another process.
//!
//! Such a `Tty` is a *replica*. The other process has the real emulator, and only it answers the
//! child. The app's edits go there and come back among the output, so that every replica makes the
//! same changes in the same order.
#![cfg_attr(not(feature = "keep"), allow(dead_code))]

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use nestty_emulator::internal::{ShellExt, line_as_output};
use nestty_emulator::{Emulator, KeyInput, Style};

use crate::activity::InputState;
use crate::state::State;
use crate::traffic::Note;
use crate::{ProcessInfo, Signal, Tty};

/// Is called under the lock with each piece of output that has just been parsed, and with no bytes
/// after any other change.
pub(crate) type Tap = Box<dyn FnMut(&mut Emulator, &[u8]) + Send>;

/// A replica's way to the process that has the child.
pub(crate) trait Remote: Send + Sync {
    // These are called under the `Tty`'s lock, and do not wait.

    fn edit(&self, edit: &Edit) -> io::Result<()>;

    /// Whether an [`Edit::Fit`] would take effect.
    fn leads(&self) -> bool;

    /// Takes the emulator's queued input, and sends all of it or none. If that stands for `keys`, they
    /// go with it, since only the other side knows the driver's mode. Typed input asks for the
    /// lead. Gives a number for [`await_input`](Self::await_input) if that is worth a wait.
    fn send_input(
        &self,
        emulator: &mut Emulator,
        keys: &[KeyInput],
        typed: bool,
    ) -> io::Result<Option<u64>>;

    /// Sends what the app has changed in the emulator, and any input that it has queued there.
    fn pass_on(&self, emulator: &mut Emulator) -> io::Result<()>;

    // These are called without the lock, and may wait for a bounded time.

    /// Waits until the edits so far have come back.
    fn await_edits(&self);

    /// Waits to hear whether input was refused.
    fn await_input(&self, number: u64) -> io::Result<()>;

    fn act(&self, action: Action) -> io::Result<()>;

    /// Only the field that answers `question` is filled in.
    fn ask(&self, question: Question) -> Facts;

    /// Follows the drop of the `Tty`.
    fn detach(&self);
}

/// A change that the app makes to the screen.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Edit {
    Resize((u16, u16)),
    /// The size that the leading handle wants.
    Fit((u16, u16)),
    PrintLine(String, Style),
    Clear,
    Reset,
    /// Keeps far more of a command's output. With a line, that is what `run` is about to type.
    AwaitCommand(Option<String>),
    ForgetCommand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Signal(Signal),
    Stop,
    Kill,
    HangUp,
    Restart,
    ResetModes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Question {
    ProcessId,
    Foreground,
    Directory,
    Password,
    Input { finds_pollers: bool },
}

/// What only the child's own machine can tell.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facts {
    pub(crate) process_id: Option<u32>,
    pub(crate) foreground: Option<ProcessInfo>,
    pub(crate) directory: Option<PathBuf>,
    pub(crate) reads_password: bool,
    pub(crate) input: Option<InputState>,
}

impl Edit {
    /// A recording gets the output that does the same, or if there is none, a replay of the result.
    pub(crate) fn apply(&self, state: &mut State) {
        let (vt, mut output) = (&mut state.emulator, None);
        match *self {
            Self::Resize((cols, rows)) | Self::Fit((cols, rows)) => return vt.resize(cols, rows),
            Self::PrintLine(ref text, style) => {
                if state.journal.is_kept() {
                    output = line_as_output(vt, text, style);
                }
                vt.print_line(text, style);
            }
            Self::Clear => vt.clear(),
            Self::Reset => vt.reset(),
            Self::AwaitCommand(ref line) => {
                if line.is_some() {
                    vt.expect_command(line.as_deref());
                }
                return vt.await_output(true);
            }
            Self::ForgetCommand => {
                vt.expect_command(None);
                return vt.await_output(false);
            }
        }
        state
            .journal
            .note(|| output.map_or_else(|| Note::replay_of(vt), |it| Note::Edit(it.into())));
    }
}

impl State {
    /// Makes an edit, or on a replica asks for it.
    pub(crate) fn edit(&mut self, edit: &Edit) {
        let Some(remote) = &self.remote else { return edit.apply(self) };
        if let Err(error) = remote.edit(edit) {
            self.keep_remote_error(error);
        }
    }

    /// Keeps the failure of a request for `Tty::take_error`, and wakes the app at the next release.
    pub(crate) fn keep_remote_error(&mut self, error: io::Error) {
        match error.kind() {
            // The connection or the child has ended, and that is reported by itself.
            io::ErrorKind::BrokenPipe => return,
            io::ErrorKind::InvalidInput | io::ErrorKind::WouldBlock => self.refusal = Some(error),
            _ => self.keep_error(error),
        }
        self.handles.rearm_all();
    }

    pub(crate) fn show_to_tap(&mut self, output: &[u8]) {
        if let Some(tap) = &mut self.tap {
            tap(&mut self.emulator, output);
        }
    }

    /// Returns whether there is an error to wake the app for.
    pub(crate) fn pass_on_to_remote(&mut self) -> bool {
        if !self.writable {
            self.emulator.take_output();
        }
        let passed = self.remote.as_ref().map(|remote| remote.pass_on(&mut self.emulator));
        let Some(Err(error)) = passed else { return false };
        self.keep_remote_error(error);
        true
    }
}

impl Tty {
    /// `Some` for a replica. This counts as a look by the app.
    fn remote(&self) -> Option<Arc<dyn Remote>> {
        self.look().remote.clone()
    }

    /// `Some` for a replica.
    pub(crate) fn act_remotely(&self, action: Action) -> Option<io::Result<()>> {
        Some(self.remote()?.act(action))
    }

    /// The same for a call that returns no error. Returns whether this is a replica.
    pub(crate) fn has_acted_remotely(&self, action: Action) -> bool {
        let Some(done) = self.act_remotely(action) else { return false };
        if let Err(error) = done {
            self.shared.update(|state| state.keep_remote_error(error));
        }
        true
    }

    /// Follows the drop of the first handle. It does nothing unless this is a replica.
    pub(crate) fn detach(&self) {
        let mut state = self.shared.state.lock();
        let Some(remote) = state.remote.take() else { return };
        // From here on the end of the connection is no error.
        state.dropped = true;
        drop(state);
        remote.detach();
    }

    /// `Some` for a replica whose child runs.
    pub(crate) fn ask_remote(&self, question: Question) -> Option<Facts> {
        let remote = self.remote().filter(|_| self.exit_status().is_none())?;
        Some(remote.ask(question))
    }
}
