//! A child on a Unix pseudo-terminal, served by one thread.

mod app_exit;
mod crowd;
mod doorbell;
mod jobs;
#[cfg(any(target_os = "linux", target_os = "android"))]
mod key_signals;
mod pump;
mod session;
mod terminal;

use std::io;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use rustix::process::Signal as Raw;

use self::app_exit::AtWork;
use self::doorbell::Doorbell;
use self::pump::Pump;
use self::session::Session;
use self::terminal::Terminal;
use crate::shared::{Shared, contain, spawn_thread};
use crate::{Command, Signal, environment};

/// Held to open a descriptor that cannot be born close-on-exec, and to start a process, so that no
/// child of ours inherits another's terminal.
static FORK: Mutex<()> = Mutex::new(());

/// The app's handle on a child. It holds no descriptor, so an exited `Tty` costs none.
pub(crate) struct Process {
    session: Arc<Session>,
    doorbell: Weak<Doorbell>,
    terminal: Weak<Terminal>,
    thread: Weak<AtWork>,
}

impl Process {
    pub(crate) fn spawn(command: &Command, shared: &Arc<Shared>) -> io::Result<Self> {
        let window = shared.state.lock().window();
        let program = pty_process::blocking::Command::new(command.program())
            .args(&command.args)
            .env_clear()
            .envs(environment::for_child(command, std::env::vars_os()));
        let program = command
            .directory
            .iter()
            .fold(program, |program, directory| program.current_dir(directory));

        app_exit::watch();
        let forking = FORK.lock();
        #[cfg(any(target_os = "linux", target_os = "android"))]
        key_signals::keep_for_children();
        let doorbell = Arc::new(Doorbell::new()?);
        let (terminal, child) = Terminal::start(program, window)?;
        drop(forking);

        let terminal = Arc::new(terminal);
        let session = Arc::new(Session::new(child, command.keep_jobs));
        let at_work = Arc::new(AtWork);
        let process = Self {
            thread: Arc::downgrade(&at_work),
            session: Arc::clone(&session),
            doorbell: Arc::downgrade(&doorbell),
            terminal: Arc::downgrade(&terminal),
        };
        let shared = Arc::clone(shared);
        let pump = Pump::new(Arc::clone(&shared), terminal, doorbell);
        match spawn_thread("nestty-pty", move || serve(pump, &session, shared, &at_work)) {
            Ok(_) => Ok(process),
            Err(error) => {
                // The error that explains the failure is the first one.
                let _ = process.kill().and_then(|()| process.session.reap());
                Err(error)
            }
        }
    }

    pub(crate) fn id(&self) -> Option<u32> {
        self.session.leader_id()
    }

    /// The longest line that reaches the child whole, if there is a limit just now.
    pub(crate) fn line_limit(&self) -> Option<usize> {
        self.terminal.upgrade()?.line_limit()
    }

    /// Makes the thread look at the shared state.
    pub(crate) fn notify(&self) {
        if let Some(doorbell) = self.doorbell.upgrade() {
            doorbell.ring();
        }
    }

    /// Follows the drop of the `Tty`, which the thread finds in the shared state.
    pub(crate) fn hang_up(&self) {
        app_exit::wait_for(self.thread.clone());
        self.notify();
    }

    pub(crate) fn kill(&self) -> io::Result<()> {
        self.session.kill()
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        self.session.signal_leader(match signal {
            Signal::Hangup => Raw::HUP,
            Signal::Interrupt => Raw::INT,
            Signal::Quit => Raw::QUIT,
            Signal::Terminate => Raw::TERM,
            Signal::Kill => Raw::KILL,
            Signal::Stop => Raw::STOP,
            Signal::Continue => Raw::CONT,
            Signal::User1 => Raw::USR1,
            Signal::User2 => Raw::USR2,
        })
    }
}

/// The thread's whole life. However the pump stops, the child is reaped and the app is told.
fn serve(mut pump: Pump, session: &Arc<Session>, shared: Arc<Shared>, at_work: &Arc<AtWork>) {
    if let Err(error) = contain("the I/O thread", || pump.run(session)) {
        shared.report(error);
    }
    app_exit::wait_for(Arc::downgrade(at_work));
    // The signal goes first: a shell that read an end of file might run a half-typed line.
    let mut ending = session.hang_up();
    drop(pump);
    ending.await_leader();
    let status = session.reap().unwrap_or_else(|error| {
        shared.report(error);
        crate::ExitStatus::FAILURE
    });
    shared.finish(status);
    drop(shared);
    ending.await_jobs();
}
