//! The child, which leads a session, and the jobs in that session.
//!
//! A process id may be given to another process as soon as its owner is reaped. So the leader is
//! watched without being reaped, and is signalled only under a lock that `reap` takes too. The
//! session's id is not reused while any job is left in it, and a job is signalled only straight
//! after the system has confirmed that it is in the session.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use nestty_sys::Doorbell;
use parking_lot::Mutex;
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};

use super::processes;
use crate::shared::spawn_thread;
use crate::{Command, ExitStatus};

/// The pauses between looks at processes that have been asked to exit double up to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);
const SHORTEST_PAUSE: Duration = Duration::from_micros(500);

/// How often the session is searched for processes that were forked while others were killed.
const KILL_ROUNDS: usize = 8;

pub(super) struct Session {
    /// The id of the leader, of its process group and of the session.
    pub(super) id: Pid,
    pub(super) grace_period: Duration,
    reaped: Mutex<bool>,
    keep_jobs: bool,
}

impl Session {
    pub(super) fn new(id: Pid, command: &Command) -> Self {
        let (grace_period, keep_jobs) = (command.grace_period, command.keep_jobs);
        Self { id, grace_period, reaped: Mutex::new(false), keep_jobs }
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
        let (session, doorbell) = (Arc::clone(self), Arc::clone(doorbell));
        spawn_thread("nestty-wait", move || {
            // On macOS the wait returns at once for as long as the leader is stopped.
            while !session.peek_exit(WaitIdOptions::empty()) {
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
        // The jobs go first, so that they are dying by the time that the exit is reported. The
        // leader is stopped meanwhile, so that it cannot start others or report their deaths.
        let stopped = self.signal_leader(Signal::STOP);
        let jobs_killed = self.kill_jobs();
        stopped.and(self.signal_leader(Signal::KILL)).and(jobs_killed)
    }

    /// Sends `signal` to every process, once each: many programs take a second one as "now".
    pub(super) fn ask_to_exit(&self, signal: Signal) -> io::Result<()> {
        let found = self.jobs();
        let mut jobs = found.as_deref().unwrap_or_default().to_vec();
        let mut leader_asked = Ok(());
        if !self.is_reaped() {
            jobs.retain(|&job| process::getpgid(Some(job)) != Ok(self.id));
        }
        // A stopped process acts on a signal only once it is continued.
        for signal in [signal, Signal::CONT] {
            self.signal_each(&jobs, signal);
            leader_asked = leader_asked.and(self.signal_leader(signal));
        }
        leader_asked.and(found.map(drop))
    }

    /// Returns when the leader has exited, or has been killed with its jobs at the end of `grace`.
    pub(super) fn await_leader(&self, grace: &mut Grace) -> io::Result<()> {
        while !self.leader_has_exited() {
            if !grace.pause() {
                return self.kill();
            }
        }
        Ok(())
    }

    /// Returns when the jobs have exited, or have been killed at the end of `grace`.
    pub(super) fn await_jobs(&self, grace: &mut Grace) -> io::Result<()> {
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
        if self.keep_jobs {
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
pub(super) struct Grace {
    start: Instant,
    period: Duration,
    pause: Duration,
}

impl Grace {
    pub(super) fn begin(period: Duration) -> Self {
        Self { start: Instant::now(), period, pause: SHORTEST_PAUSE }
    }

    /// Sleeps a little. Returns false instead if the time is up.
    fn pause(&mut self) -> bool {
        let left = self.period.saturating_sub(self.start.elapsed());
        thread::sleep(self.pause.min(left));
        self.pause = LONGEST_PAUSE.min(self.pause * 2);
        !left.is_zero()
    }
}
