//! The child, which leads a session, and the jobs in that session.
//!
//! A process id may be given to another process as soon as its owner is reaped. So the leader is
//! watched without being reaped, and is signalled only under a lock that `reap` takes too. The
//! session's id is not reused while any job is left in it, and a job is signalled only straight
//! after the system has confirmed that it is in the session.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use nestty_sys::Doorbell;
use parking_lot::Mutex;
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};

use super::processes;
use crate::threads::spawn_thread;
use crate::{Command, ExitStatus};

/// The pauses between looks at processes that have been asked to exit double up to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);
const SHORTEST_PAUSE: Duration = Duration::from_micros(500);

/// bash puts off a SIGHUP that comes just as it begins to wait for a key, until the next key or
/// signal. It would be killed with its history unsaved, so after this long a shell gets a harmless one.
const REMIND_AFTER: Duration = Duration::from_millis(250);

/// How long a shell has to exit before its terminal is closed.
const CLOSE_AFTER: Duration = Duration::from_millis(500);

/// How often the session is searched for processes that were forked while others were killed.
const KILL_ROUNDS: usize = 8;

pub(super) struct ProcessTree {
    /// The id of the leader, of its process group and of the session.
    pub(super) id: Pid,
    /// Tells the child's thread that the app has hung up.
    pub(super) must_hang_up: AtomicBool,
    grace_period: Duration,
    /// When the grace period began.
    asked_at: OnceLock<Instant>,
    is_shell: bool,
    reaped: Mutex<bool>,
    /// Whether the jobs are to end with the leader.
    ends_jobs: AtomicBool,
    hung_up: AtomicBool,
    /// The jobs that were to end have. The session's id may be another's by now.
    jobs_ended: AtomicBool,
}

impl ProcessTree {
    pub(super) fn new(id: Pid, command: &Command) -> Self {
        Self {
            id,
            must_hang_up: AtomicBool::new(false),
            grace_period: command.grace_period,
            asked_at: OnceLock::new(),
            is_shell: command.is_interactive_shell(),
            reaped: Mutex::new(false),
            ends_jobs: AtomicBool::new(!command.keep_jobs),
            hung_up: AtomicBool::new(false),
            jobs_ended: AtomicBool::new(false),
        }
    }

    /// Whether nothing is left to signal or wait for.
    pub(super) fn has_ended(&self) -> bool {
        self.is_reaped() && self.jobs_ended.load(Ordering::Relaxed)
    }

    pub(super) fn is_reaped(&self) -> bool {
        *self.reaped.lock()
    }

    /// Arranges for the leader's exit to end a `poll`: through the descriptor that this returns, or
    /// else through a thread that rings `doorbell`.
    pub(super) fn watch_exit(
        self: &Arc<Self>,
        doorbell: &Arc<Doorbell>,
    ) -> io::Result<Option<OwnedFd>> {
        #[cfg(target_os = "linux")]
        if let Ok(pidfd) = process::pidfd_open(self.id, process::PidfdFlags::empty()) {
            return Ok(Some(pidfd));
        }
        let (tree, doorbell) = (Arc::clone(self), Arc::clone(doorbell));
        spawn_thread("nestty-wait", move || {
            // On macOS the wait returns at once for as long as the leader is stopped.
            while !tree.peek_exit(WaitIdOptions::empty()) {
                thread::sleep(LONGEST_PAUSE);
            }
            doorbell.ring();
        })?;
        Ok(None)
    }

    pub(super) fn leader_has_exited(&self) -> bool {
        self.is_reaped() || self.peek_exit(WaitIdOptions::NOHANG)
    }

    /// Whether the leader has exited. Does not reap it.
    fn peek_exit(&self, options: WaitIdOptions) -> bool {
        let options = options | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        match retry_on_intr(|| process::waitid(WaitId::Pid(self.id), options)) {
            // macOS also reports a child that has stopped, although only exits were asked for.
            Ok(Some(status)) => status.exited() || status.killed() || status.dumped(),
            Ok(None) => false,
            // The system or other code in the app has reaped it.
            Err(_) => true,
        }
    }

    /// Waits for the leader, whose id is not signalled from here on.
    pub(super) fn reap(&self) -> ExitStatus {
        *self.reaped.lock() = true;
        let waited = retry_on_intr(|| process::waitpid(Some(self.id), WaitOptions::empty()));
        let Ok(Some((_, status))) = waited else {
            return ExitStatus::UNKNOWN;
        };
        match (status.terminating_signal(), status.exit_status()) {
            (Some(signal), _) => ExitStatus::from_signal(signal),
            (None, Some(code)) => ExitStatus::from_code(code),
            (None, None) => ExitStatus::UNKNOWN,
        }
    }

    /// Signals the leader's process group, unless the leader has been reaped.
    pub(super) fn signal_leader(&self, signal: Signal) -> io::Result<()> {
        let reaped = self.reaped.lock();
        if *reaped {
            return Ok(());
        }
        match process::kill_process_group(self.id, signal) {
            Err(Errno::SRCH) => Ok(()),
            // macOS refuses to signal a group whose processes have all begun to exit. That is well
            // before `waitid` reports the leader, which first waits for its output to be read.
            Err(Errno::PERM) if !processes::is_running_in(self.id, self.id) => Ok(()),
            result => Ok(result?),
        }
    }

    /// Kills the leader and its jobs, unless it has been reaped.
    pub(super) fn kill(&self) -> io::Result<()> {
        if self.is_reaped() {
            return Ok(());
        }
        self.ends_jobs.store(true, Ordering::Relaxed);
        // The jobs go first, so that they are dying by the time that the exit is reported. The
        // leader is stopped meanwhile, so that it cannot start others or report their deaths.
        let stopped = self.signal_leader(Signal::STOP);
        let jobs_killed = self.kill_jobs();
        stopped.and(self.signal_leader(Signal::KILL)).and(jobs_killed)
    }

    /// Asks the leader and its jobs to exit, and begins the grace period.
    pub(super) fn stop(&self) -> io::Result<()> {
        self.ends_jobs.store(true, Ordering::Relaxed);
        // An interactive shell ignores SIGTERM, and would be killed with its history unsaved.
        self.ask_to_exit(if self.is_shell { Signal::HUP } else { Signal::TERM }, Signal::TERM)
    }

    /// Sends SIGHUP to the leader's group, and to the jobs if they are to end, and begins the grace
    /// period. Only the first call does anything.
    pub(super) fn hang_up(&self) -> io::Result<()> {
        if self.hung_up.swap(true, Ordering::Relaxed) {
            return Ok(());
        }
        self.ask_to_exit(Signal::HUP, Signal::HUP)
    }

    /// Signals each process once: many programs take a second signal as "now".
    fn ask_to_exit(&self, for_leader: Signal, for_jobs: Signal) -> io::Result<()> {
        self.asked_at.get_or_init(Instant::now);
        let found = self.jobs();
        let mut jobs = found.as_deref().unwrap_or_default().to_vec();
        let mut leader_asked = Ok(());
        if !self.is_reaped() {
            jobs.retain(|&job| process::getpgid(Some(job)) != Ok(self.id));
        }
        // A stopped process acts on a signal only once it is continued.
        for (for_leader, for_jobs) in [(for_leader, for_jobs), (Signal::CONT, Signal::CONT)] {
            self.signal_each(&jobs, for_jobs);
            leader_asked = leader_asked.and(self.signal_leader(for_leader));
        }
        leader_asked.and(found.map(drop))
    }

    /// Closing the terminal sends a second SIGHUP, and that kills a bash which is saving its history.
    /// So a shell first gets a moment to exit.
    pub(super) fn await_shell(&self) {
        let mut moment = Grace { period: self.grace_period.min(CLOSE_AFTER), ..self.grace() };
        while self.is_shell && !self.leader_has_exited() && moment.pause() {}
    }

    /// Returns when the leader has exited, or has been killed at the end of the grace period.
    pub(super) fn await_leader(&self) -> io::Result<()> {
        let mut grace = self.grace();
        let mut reminder = self.is_shell.then(|| Instant::now() + REMIND_AFTER);
        while !self.leader_has_exited() {
            if reminder.take_if(|time| *time <= Instant::now()).is_some() {
                let _ = self.signal_leader_alone(Signal::CHILD);
            }
            if !grace.pause() {
                let ends_jobs = self.ends_jobs.load(Ordering::Relaxed);
                return if ends_jobs {
                    self.kill()
                } else {
                    self.signal_leader_alone(Signal::KILL)
                };
            }
        }
        Ok(())
    }

    /// A `nohup` job of a script is in the leader's group, so the group is spared.
    fn signal_leader_alone(&self, signal: Signal) -> io::Result<()> {
        let reaped = self.reaped.lock();
        if *reaped {
            return Ok(());
        }
        match process::kill_process(self.id, signal) {
            Err(Errno::SRCH) => Ok(()),
            result => Ok(result?),
        }
    }

    /// Returns when the jobs that are to end have exited, or have been killed at the end of the
    /// grace period.
    pub(super) fn await_jobs(&self) -> io::Result<()> {
        let result = self.outlast_jobs(self.grace());
        self.jobs_ended.store(true, Ordering::Relaxed);
        result
    }

    fn grace(&self) -> Grace {
        let start = *self.asked_at.get_or_init(Instant::now);
        Grace { start, period: self.grace_period, pause: SHORTEST_PAUSE }
    }

    fn outlast_jobs(&self, mut grace: Grace) -> io::Result<()> {
        loop {
            // Jobs may start others as they go, so only a search that finds none is the end.
            let mut jobs = self.jobs()?;
            if jobs.is_empty() {
                return Ok(());
            }
            while !jobs.is_empty() {
                if !grace.pause() {
                    return self.kill_jobs();
                }
                jobs.retain(|&job| processes::is_running_in(self.id, job));
            }
        }
    }

    fn kill_jobs(&self) -> io::Result<()> {
        let mut killed = Vec::new();
        for _ in 0..KILL_ROUNDS {
            let mut jobs = self.jobs()?;
            jobs.retain(|job| !killed.contains(job));
            if jobs.is_empty() {
                break;
            }
            self.signal_each(&jobs, Signal::KILL);
            killed.append(&mut jobs);
        }
        Ok(())
    }

    fn signal_each(&self, jobs: &[Pid], signal: Signal) {
        for &job in jobs {
            if processes::is_running_in(self.id, job) {
                // This fails if it has just exited or runs as another user. Neither can be helped.
                let _ = process::kill_process(job, signal);
            }
        }
    }

    /// The processes of the session other than the leader, unless they are to be left alone.
    fn jobs(&self) -> io::Result<Vec<Pid>> {
        if !self.ends_jobs.load(Ordering::Relaxed) {
            return Ok(Vec::new());
        }
        let was_reaped = self.is_reaped();
        let mut members = processes::in_session(self.id)?;
        if was_reaped && members.contains(&self.id) {
            // Our session has ended, and its id has gone to a stranger.
            members.clear();
        }
        members.retain(|&pid| pid != self.id);
        Ok(members)
    }
}

/// The time that processes have left to exit by themselves.
struct Grace {
    start: Instant,
    period: Duration,
    pause: Duration,
}

impl Grace {
    /// Sleeps a little. Returns false instead if the time is up.
    fn pause(&mut self) -> bool {
        let left = self.period.saturating_sub(self.start.elapsed());
        thread::sleep(self.pause.min(left));
        self.pause = LONGEST_PAUSE.min(self.pause * 2);
        !left.is_zero()
    }
}
