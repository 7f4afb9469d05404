//! The app's end of a terminal.

use std::fmt;
use std::io;
use std::sync::Arc;

use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Emulator, Event, Progress, Viewer};
use parking_lot::{Mutex, MutexGuard};

use crate::child::Child;
use crate::handles::Wake;
use crate::remote::Edit;
use crate::shared::{News, Shared};
use crate::state::State;
use crate::{Command, ExitStatus, TtyBuilder};

/// An [`Emulator`] joined to a child process or a byte stream.
///
/// A background thread parses the child's output and answers its queries, whether or not the app
/// draws. Input is queued, so no method but the waits blocks on the child. The app is told of
/// changes through [one callback](Self::set_wake).
///
/// Dropping a `Tty` returns at once and types nothing. In the background it
/// [hangs up](Self::hang_up) on the child. If the app exits before the child has gone, a Unix
/// process waits, so that it does not leave the child behind.
///
/// An idle `Tty` uses no CPU.
///
/// ```
/// # #[cfg(unix)] {
/// use std::time::Duration;
/// use nestty_emulator::Key;
/// use nestty_pty::{Command, Tty};
///
/// let greeter = Command::new("sh").args(["-c", "read name; echo Hello, $name"]);
/// let tty = Tty::spawn(greeter, 80, 24)?;
/// tty.paste("Ada")?;
/// tty.send_key(Key::Enter)?;
/// tty.wait_for_text("Hello, Ada", Duration::from_secs(30))?;
/// assert!(tty.wait().success());
/// # }
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Tty {
    pub(crate) shared: Arc<Shared>,
    pub(crate) child: Arc<Mutex<Child>>,
    pub(crate) role: Role,
    viewer: Viewer,
    /// Names its wake among those of the other handles.
    pub(crate) listener: u64,
}

pub(crate) enum Role {
    /// The handle that a builder made, with the command that `restart` runs.
    First(Option<Box<Command>>),
    Share,
    /// A second value for one of the other two.
    Alias,
}

impl Tty {
    pub(crate) fn new(
        shared: Arc<Shared>,
        child: Arc<Mutex<Child>>,
        viewer: Viewer,
        role: Role,
    ) -> Self {
        let listener = {
            let state = &mut *shared.state.lock();
            if !matches!(role, Role::Alias) {
                state.handles.add(viewer, &mut state.emulator);
            }
            state.handles.add_listener(viewer, state.last_output.is_some() || state.exit.is_some())
        };
        Self { shared, child, role, viewer, listener }
    }

    /// Another handle on the same terminal, for a second pane or another thread.
    ///
    /// It has its own [viewer](Self::viewer), [wake](Self::set_wake) and [size](Self::fit), and
    /// gets its own copy of the [events](Self::take_events) from now on. Only the first handle can
    /// restart the child, and only dropping the first ends it.
    pub fn share(&self) -> Self {
        Self::new(Arc::clone(&self.shared), Arc::clone(&self.child), Viewer::unique(), Role::Share)
    }

    /// The viewer that scrolls, selects and searches for this handle. The first handle has
    /// [`Viewer::DEFAULT`]. Any other's is removed when that handle is dropped.
    pub fn viewer(&self) -> Viewer {
        self.viewer
    }

    /// Starts `command` on a new pseudo-terminal, with the default settings.
    ///
    /// On Linux it uses `posix_spawn`, so a start takes no longer in a large app. macOS, and glibc
    /// before 2.29, fork.
    ///
    /// # Errors
    ///
    /// If the program cannot be run or the directory does not exist. The error names which.
    pub fn spawn(command: Command, cols: u16, rows: u16) -> io::Result<Self> {
        Self::builder().size(cols, rows).spawn(command)
    }

    /// Begins a `Tty` with other settings, or with another source than a process.
    pub fn builder() -> TtyBuilder {
        TtyBuilder::default()
    }

    /// Reads the emulator.
    ///
    /// The child's output waits while `read` runs. `read` must not use this `Tty`, or it deadlocks.
    pub fn with<R>(&self, read: impl FnOnce(&Emulator) -> R) -> R {
        read(&self.look().emulator)
    }

    /// Changes the emulator. Afterwards queued input goes to the child, and so does a new size.
    ///
    /// The child's output waits while `change` runs. `change` must not use this `Tty`, or it
    /// deadlocks. Input that [`write`](Self::write) would refuse as too long a line is taken back
    /// whole, and the error comes out of [`take_error`](Self::take_error).
    pub fn with_mut<R>(&self, change: impl FnOnce(&mut Emulator) -> R) -> R {
        self.change(|state| {
            let start = state.emulator.output_len();
            let result = change(&mut state.emulator);
            if let Err(error) = state.admit_input(start) {
                state.refusal = Some(error);
            }
            result
        })
    }

    /// Sets the callback that tells the app that there is something new to draw or read.
    ///
    /// It is called once, and then not again until the app has looked, through any method of this
    /// handle. The exit and errors always call it. If something has changed already, it is called at
    /// once. It may run on any thread, has no lock held, and must not block: it should only send on
    /// a channel or the like. A panic in it comes out of [`take_error`](Self::take_error).
    pub fn set_wake(&self, wake: impl Fn() + Send + Sync + 'static) {
        let wake: Wake = Arc::new(wake);
        let (_old, unseen) =
            self.shared.state.lock().handles.replace_wake(self.listener, wake.clone());
        if unseen {
            self.shared.call(Some(wake));
        }
    }

    /// Resizes the screen, with reflow, and tells the child, whichever handle [leads](Self::fit).
    ///
    /// In a drag, a shell at its prompt is told once it has answered the size before and this one
    /// has stayed for 200 ms, or before the next input.
    ///
    /// The screen follows the drag all the while, and output that comes meanwhile is parsed at the
    /// size that the child knows. The wait for an answer lasts a second at most, so a slower shell
    /// can still lose count of its rows.
    pub fn resize(&self, cols: u16, rows: u16) {
        self.change(|state| state.edit(&Edit::Resize((cols, rows))));
        self.start_if_unsized();
    }

    /// Sets the size that this handle's view wants. The terminal takes it at once if this handle
    /// leads, and otherwise when it next does.
    ///
    /// Of the handles that have called `fit`, the one that was last typed into leads. Keys, pastes
    /// and [`write`](Self::write) count as typing. At the start, and after the leader is dropped,
    /// the next handle to call `fit` leads. A change of the lead wakes the other handles.
    pub fn fit(&self, cols: u16, rows: u16) {
        self.change(|state| {
            if state.handles.fit(self.viewer, (cols, rows)) {
                state.edit(&Edit::Fit((cols, rows)));
            }
        });
        self.start_if_unsized();
    }

    /// Whether [`fit`](Self::fit) would take effect at once: this handle leads, or none does.
    pub fn leads(&self) -> bool {
        let state = self.look();
        state.handles.leader().is_none_or(|leader| leader == self.viewer)
            && state.remote.as_ref().is_none_or(|remote| remote.leads())
    }

    /// Takes the events that this handle has not taken yet, oldest first. The limit of
    /// [`Emulator::poll_event`] holds for each handle apart.
    pub fn take_events(&self) -> Vec<Event> {
        let state = &mut *self.look();
        state.handles.take_events(self.viewer, &mut state.emulator)
    }

    /// The title that the child has set.
    pub fn title(&self) -> String {
        self.with(|vt| vt.title().to_owned())
    }

    /// The progress that the child reports. Its exit clears it.
    pub fn progress(&self) -> Progress {
        self.with(Emulator::progress)
    }

    /// The columns and rows.
    pub fn size(&self) -> (u16, u16) {
        self.with(|vt| vt.screen().size())
    }

    /// How the child ended, or `None` while it runs. By then all of its output is on the screen,
    /// which stays.
    pub fn exit_status(&self) -> Option<ExitStatus> {
        self.look().exit
    }

    /// Takes the first failure in the background since the last call: an I/O error, or a panic on
    /// an I/O thread or in a callback. One that stops the reading also ends the `Tty`.
    ///
    /// Until the child exits, it also tells of a [line that was too long](Self::write), where no
    /// other call could.
    pub fn take_error(&self) -> Option<io::Error> {
        let mut state = self.look();
        state.error.take().or_else(|| state.refusal.take())
    }

    /// Takes the lock for the app. Every accessor comes through here, so whichever one the app
    /// uses, the next change wakes it.
    pub(crate) fn look(&self) -> MutexGuard<'_, State> {
        let mut state = self.shared.state.lock();
        state.handles.rearm(self.listener);
        state
    }

    /// Makes a change on the app's side. A new size or leader wakes the other handles, and input
    /// wakes a guest.
    pub(crate) fn change<R>(&self, change: impl FnOnce(&mut State) -> R) -> R {
        let layout = |state: &State| (state.emulator.screen().size(), state.handles.leader());
        let mut state = self.look();
        let before = layout(&state);
        let result = change(&mut state);
        let news = if layout(&state) == before { News::None } else { News::From(self.viewer) };
        let guest_wake = state.alert_guest();
        let remote = state.remote.clone();
        self.shared.release(state, news);
        self.shared.call(guest_wake);
        if let Some(remote) = remote {
            remote.await_edits();
        }
        result
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        let mut state = self.shared.state.lock();
        let _wake = state.handles.remove_listener(self.listener);
        let led = !matches!(self.role, Role::Alias) && state.handles.remove(self.viewer);
        if matches!(self.role, Role::Share) {
            state.emulator.remove_viewer(self.viewer);
        }
        if led {
            self.shared.release(state, News::ForAll);
        } else {
            drop(state);
        }
        if matches!(self.role, Role::First(_)) {
            let child = std::mem::take(&mut *self.child.lock());
            self.detach();
            self.shared.close();
            match child {
                Child::Started(process) => process.hang_up(),
                // Other handles may be waiting for a stream or a guest that never ends by itself.
                _ => self.shared.finish(ExitStatus::FAILURE),
            }
        }
    }
}

impl fmt::Debug for Tty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Takes no lock, so that it can be printed inside `with`.
        let program = match &self.role {
            Role::First(Some(command)) => Some(command.program()),
            _ => None,
        };
        f.debug_struct("Tty").field("program", &program).finish_non_exhaustive()
    }
}
