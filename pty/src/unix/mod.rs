//! A child on a Unix pseudo-terminal, served by one thread.
//!
//! The app's thread starts the child (`spawn`), and writes its input (`inlet`). The child's own
//! thread reads its output (`pump`), and afterwards reaps it and ends its jobs (`serve`, below).
//! That thread owns the descriptors, so they close when it ends, whether or not the `Tty` is kept.

mod app_exit;
mod crowd;
mod inlet;
mod long_line;
mod open_line;
mod processes;
mod pump;
mod session;
mod spawn;
mod terminal;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use nestty_sys::Doorbell;
use rustix::process::{Pid, Signal as Raw, getpgid};
use rustix::termios::LocalModes;

use self::app_exit::AtWork;
use self::processes::Reserve;
use self::pump::Pump;
use self::session::{Grace, Session};
use self::terminal::Terminal;
use crate::command::explain;
use crate::shared::{Shared, contain, spawn_thread};
use crate::{Command, ProcessInfo, Signal};

/// The app's handle on a child. It holds no descriptor, so an exited `Tty` costs none.
pub(crate) struct Process {
    session: Arc<Session>,
    shared: Weak<Shared>,
    doorbell: Weak<Doorbell>,
    terminal: Weak<Terminal>,
    thread: Weak<AtWork>,
    stopping: AtomicBool,
}

impl Process {
    pub(crate) fn check_program(command: &Command) -> io::Result<()> {
        spawn::check_program(command)
    }

    pub(crate) fn spawn(command: &Command, shared: &Arc<Shared>) -> io::Result<Self> {
        app_exit::watch();
        let window = shared.state.lock().window();
        let reserve = Reserve::new();
        let (terminal, doorbell) = Terminal::open(window)
            .and_then(|terminal| Ok((Arc::new(terminal), Arc::new(Doorbell::new()?))))
            .map_err(|error| explain("cannot open a pseudo-terminal (PTY)", &error))?;
        let session = Arc::new(Session::new(spawn::start(command, &terminal)?, command));

        let at_work = Arc::new(AtWork { grace_period: command.grace_period });
        let process = Self {
            session: Arc::clone(&session),
            shared: Arc::downgrade(shared),
            doorbell: Arc::downgrade(&doorbell),
            terminal: Arc::downgrade(&terminal),
            thread: Arc::downgrade(&at_work),
            stopping: AtomicBool::new(false),
        };
        let (pump, for_thread) = (Pump::new(shared.clone(), terminal, doorbell), shared.clone());
        let started = spawn_thread("nestty-pty", move || {
            let _reserve = reserve;
            serve(pump, &session, for_thread, &at_work);
        });
        if let Err(error) = started {
            shared.state.lock().inlet = None;
            // If even this fails, the first error is still the one to report.
            if process.kill().is_ok() {
                process.session.reap();
            }
            return Err(error);
        }
        Ok(process)
    }

    pub(crate) fn id(&self) -> Option<u32> {
        if self.session.is_reaped() { None } else { Some(number(self.session.id)) }
    }

    pub(crate) fn foreground(&self) -> Option<ProcessInfo> {
        let pid = self.foreground_id()?;
        Some(ProcessInfo { id: number(pid), name: processes::name(pid)? })
    }

    /// That of the foreground process, or the child's own if that runs as another user.
    pub(crate) fn directory(&self) -> Option<PathBuf> {
        self.foreground_id().into_iter().chain([self.session.id]).find_map(processes::directory)
    }

    fn foreground_id(&self) -> Option<Pid> {
        let session = self.session.id;
        let group = nestty_sys::foreground_group(&self.terminal.upgrade()?.master)?;
        if processes::is_running_in(session, group) {
            return Some(group);
        }
        // The group is named after the first process of a pipeline, which has exited.
        let members = processes::in_session(session).ok()?.into_iter();
        members.filter(|&pid| getpgid(Some(pid)) == Ok(group)).min_by_key(|&pid| number(pid))
    }

    pub(crate) fn is_reading_password(&self) -> bool {
        let modes = self.terminal.upgrade().and_then(|terminal| terminal.modes());
        modes.is_some_and(|modes| {
            modes.local_modes.contains(LocalModes::ICANON)
                && !modes.local_modes.contains(LocalModes::ECHO)
        })
    }

    /// Follows the drop of the `Tty`. The child's thread wakes, sees the drop, and ends the child.
    pub(crate) fn hang_up(&self) {
        app_exit::wait_for(self.thread.clone());
        if let Some(doorbell) = self.doorbell.upgrade() {
            doorbell.ring();
        }
    }

    /// The grace period is timed by a thread of its own, so that a slow `on_output` cannot stretch
    /// it. A second call asks again, and leaves the first call's deadline in place.
    pub(crate) fn stop(&self) -> io::Result<()> {
        self.resume_output();
        let asked = self.session.ask_to_exit(Raw::TERM);
        if !self.stopping.swap(true, Ordering::Relaxed) {
            let (session, shared) = (Arc::clone(&self.session), self.shared.clone());
            spawn_thread("nestty-stop", move || {
                report(&shared, session.await_leader(&mut Grace::begin(session.grace_period)));
            })
            .inspect_err(|_| self.stopping.store(false, Ordering::Relaxed))?;
        }
        asked
    }

    pub(crate) fn kill(&self) -> io::Result<()> {
        let killed = self.session.kill();
        self.resume_output();
        killed
    }

    fn resume_output(&self) {
        if let Some(terminal) = self.terminal.upgrade() {
            terminal.resume_output();
        }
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

/// The whole life of a child's thread. However the pump stops, the child is reaped, the app is
/// told, and the jobs are ended.
fn serve(mut pump: Pump, session: &Arc<Session>, shared: Arc<Shared>, at_work: &Arc<AtWork>) {
    if let Err(error) = contain("the I/O thread", || pump.run(session)) {
        shared.report(error);
    }
    app_exit::wait_for(Arc::downgrade(at_work));
    shared.state.lock().inlet = None;
    // An exit is reported before the search for jobs, which takes far longer than the rest.
    let exited_by_itself = session.leader_has_exited();
    if exited_by_itself {
        shared.finish(session.reap());
        // The app may have been woken on this core, and would then wait for that search.
        std::thread::yield_now();
    }
    // A dropped `Tty`'s emulator is freed with the pump, and not kept for the grace period.
    let weak = Arc::downgrade(&shared);
    drop(shared);

    // The signal comes before the terminal is closed: a shell that read an end of file first might
    // run a half-typed line.
    report(&weak, session.ask_to_exit(Raw::HUP));
    drop(pump);
    let mut grace = Grace::begin(session.grace_period);
    if !exited_by_itself {
        report(&weak, session.await_leader(&mut grace));
        let status = session.reap();
        if let Some(shared) = weak.upgrade() {
            shared.finish(status);
        }
    }
    report(&weak, session.await_jobs(&mut grace));
}

/// Gives an error to the app, if that still has its `Tty`.
fn report(shared: &Weak<Shared>, result: io::Result<()>) {
    if let Err(error) = result
        && let Some(shared) = shared.upgrade()
    {
        shared.report(error);
    }
}

fn number(pid: Pid) -> u32 {
    pid.as_raw_nonzero().get().cast_unsigned()
}
