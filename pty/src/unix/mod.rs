//! A child on a Unix pseudo-terminal, served by one thread.
//!
//! The app's thread starts the child (`spawn`), and writes its input (`inlet`). The child's own
//! thread reads its output (`pump`), and afterwards reaps it (`serve`, below).
//! That thread owns the descriptors, so they close when it ends, whether or not the `Tty` is kept.

mod app_exit;
mod crowd;
mod inlet;
mod jobs;
mod open_line;
mod process_tree;
mod processes;
mod pump;
mod readers;
mod spawn;
mod terminal;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use nestty_sys::Doorbell;
use rustix::process::{Pid, Signal as Raw, getpgid};
use rustix::termios::LocalModes;

use self::jobs::TerminalJobs;
use self::process_tree::ProcessTree;
use self::processes::Reserve;
use self::pump::Pump;
use self::terminal::Terminal;
use crate::command::explain;
use crate::directory::DirectoryReport;
use crate::shared::Shared;
use crate::threads::{contain, spawn_thread};
use crate::{Command, ExitStatus, ProcessInfo, Signal, integration};

/// The app's handle on a child. It holds no descriptor, so an exited `Tty` costs none.
pub(crate) struct Process {
    tree: Arc<ProcessTree>,
    shared: Weak<Shared>,
    doorbell: Weak<Doorbell>,
    terminal: Weak<Terminal>,
    stopping: AtomicBool,
}

impl Process {
    pub(crate) fn check_program(command: &Command) -> io::Result<()> {
        spawn::check_program(command)
    }

    pub(crate) fn spawn(command: &Command, shared: &Arc<Shared>) -> io::Result<Self> {
        let window = shared.state.lock().window();
        let reserve = Reserve::new();
        let (terminal, doorbell) = Terminal::open(window)
            .and_then(|terminal| Ok((Arc::new(terminal), Arc::new(Doorbell::new()?))))
            .map_err(|error| explain("cannot open a pseudo-terminal (PTY)", &error))?;
        let child = spawn::start(&integration::apply(command), &terminal)?;
        let tree = Arc::new(ProcessTree::new(child, command));
        app_exit::watch(&tree);
        let jobs = TerminalJobs { terminal: Arc::downgrade(&terminal), session: tree.id };
        let mut state = shared.state.lock();
        state.follow_jobs(jobs);
        state.directory = DirectoryReport::at_start(command, state.emulator.directory());
        drop(state);

        let process = Self {
            tree: Arc::clone(&tree),
            shared: Arc::downgrade(shared),
            doorbell: Arc::downgrade(&doorbell),
            terminal: Arc::downgrade(&terminal),
            stopping: AtomicBool::new(false),
        };
        let (pump, for_thread) = (Pump::new(shared.clone(), terminal, doorbell), shared.clone());
        let started = spawn_thread("nestty-pty", move || {
            let _reserve = reserve;
            serve(pump, &tree, for_thread);
        });
        if let Err(error) = started {
            shared.state.lock().inlet = None;
            // If even this fails, the first error is still the one to report.
            if process.kill().is_ok() {
                process.tree.reap();
            }
            return Err(error);
        }
        Ok(process)
    }

    pub(crate) fn id(&self) -> Option<u32> {
        if self.tree.is_reaped() { None } else { Some(number(self.tree.id)) }
    }

    pub(crate) fn foreground(&self) -> Option<ProcessInfo> {
        let pid = self.foreground_id()?;
        Some(ProcessInfo { id: number(pid), name: processes::name(pid)? })
    }

    /// That of the foreground process, or the child's own if that runs as another user.
    pub(crate) fn directory(&self) -> Option<PathBuf> {
        self.foreground_id().into_iter().chain([self.tree.id]).find_map(processes::directory)
    }

    fn foreground_id(&self) -> Option<Pid> {
        let session = self.tree.id;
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

    /// The child's thread wakes, closes the terminal and ends the child.
    pub(crate) fn hang_up(&self) {
        self.tree.must_hang_up.store(true, Ordering::Release);
        if let Some(doorbell) = self.doorbell.upgrade() {
            doorbell.ring();
        }
    }

    /// The grace period is timed by a thread of its own, so that a slow `on_output` cannot stretch
    /// it. A second call asks again, and leaves the first call's deadline in place.
    pub(crate) fn stop(&self) -> io::Result<()> {
        self.resume_output();
        let asked = self.tree.stop();
        if !self.stopping.swap(true, Ordering::Relaxed) {
            let (tree, shared) = (Arc::clone(&self.tree), self.shared.clone());
            spawn_thread("nestty-stop", move || {
                report(&shared, tree.await_leader());
            })
            .inspect_err(|_| self.stopping.store(false, Ordering::Relaxed))?;
        }
        asked
    }

    pub(crate) fn kill(&self) -> io::Result<()> {
        let killed = self.tree.kill();
        self.resume_output();
        killed
    }

    fn resume_output(&self) {
        if let Some(terminal) = self.terminal.upgrade() {
            terminal.resume_output();
        }
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        self.tree.signal_leader(match signal {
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
/// told, and the jobs that are to end with it are ended.
fn serve(mut pump: Pump, tree: &Arc<ProcessTree>, shared: Arc<Shared>) {
    if let Err(error) = contain("the I/O thread", || pump.run(tree)) {
        shared.report(error);
    }
    let mut state = shared.state.lock();
    (state.inlet, state.writable) = (None, false);
    drop(state);
    // A dropped `Tty`'s emulator is freed with the pump, and not kept for the grace period.
    let weak = Arc::downgrade(&shared);
    drop(shared);

    // An exit is reported before any search for jobs, which takes far longer than the rest.
    let exited_by_itself = tree.leader_has_exited();
    if exited_by_itself {
        finish(&weak, tree.reap());
        // The app may have been woken on this core, and would then wait for that search.
        std::thread::yield_now();
    }
    // The signal comes before the terminal is closed: a shell that read an end of file first might
    // run a half-typed line.
    report(&weak, tree.hang_up());
    tree.await_shell();
    drop(pump);
    if !exited_by_itself {
        report(&weak, tree.await_leader());
        finish(&weak, tree.reap());
    }
    report(&weak, tree.await_jobs());
}

/// An app that is exiting is not told. Its other threads would take that for the user's doing.
fn finish(shared: &Weak<Shared>, status: ExitStatus) {
    if let Some(shared) = shared.upgrade()
        && !app_exit::has_begun()
    {
        shared.finish(status);
    }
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
