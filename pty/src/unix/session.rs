//! The child, which leads a session, and the jobs in that session.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions};

use super::doorbell::Doorbell;
use super::jobs;
use crate::ExitStatus;
use crate::shared::spawn_thread;
use crate::tty::HANG_UP_GRACE;

/// The pauses between looks at processes that have been hung up on double up to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);
const SHORTEST_PAUSE: Duration = Duration::from_micros(500);

/// How often the session is searched for processes that were forked while others were killed.
const KILL_ROUNDS: usize = 8;

pub(super) struct Session {
    /// The id of the leader, of its process group and of the session.
    id: Pid,
    /// Taken out to be reaped. Signals to the leader are sent under this lock while it is here, so
    /// its id cannot have passed to another process.
    leader: Mutex<Option<Child>>,
    keep_jobs: bool,
}

impl Session {
    pub(super) fn new(leader: Child, keep_jobs: bool) -> Self {
        Self { id: Pid::from_child(&leader), leader: Mutex::new(Some(leader)), keep_jobs }
    }

    pub(super) fn leader_id(&self) -> Option<u32> {
        self.leader.lock().as_ref().map(Child::id)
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
            session.peek_exit(WaitIdOptions::empty());
            doorbell.ring();
        })?;
        Ok(None)
    }

    pub(super) fn leader_has_exited(&self) -> bool {
        self.peek_exit(WaitIdOptions::NOHANG)
    }

    /// Does not reap. An error means that somebody else has.
    fn peek_exit(&self, options: WaitIdOptions) -> bool {
        let options = options | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        let status = retry_on_intr(|| process::waitid(WaitId::Pid(self.id), options));
        !matches!(status, Ok(None))
    }

    /// Waits for the leader, whose id is not signalled from here on.
    pub(super) fn reap(&self) -> io::Result<ExitStatus> {
        let leader = self.leader.lock().take();
        let status = leader.ok_or(Errno::CHILD)?.wait()?;
        Ok(match status.signal() {
            Some(signal) => ExitStatus::from_signal(signal),
            None => status.code().map_or(ExitStatus::FAILURE, ExitStatus::from_code),
        })
    }

    /// Signals the leader's process group, unless the leader has been reaped.
    pub(super) fn signal_leader(&self, signal: Signal) -> io::Result<()> {
        let leader = self.leader.lock();
        if leader.is_none() {
            return Ok(());
        }
        match process::kill_process_group(self.id, signal) {
            // macOS refuses to signal a group that holds only a zombie.
            Err(Errno::SRCH | Errno::PERM) if self.leader_has_exited() => Ok(()),
            result => Ok(result?),
        }
    }

    /// Kills the leader and its jobs, unless it has been reaped.
    pub(super) fn kill(&self) -> io::Result<()> {
        self.signal_leader(Signal::STOP)?;
        // The jobs go first, so that they are dying by the time that the exit is reported.
        if self.leader_id().is_some() {
            self.kill_jobs();
        }
        self.signal_leader(Signal::KILL)
    }

    /// Tells every process that the terminal has gone.
    pub(super) fn hang_up(&self) -> Ending<'_> {
        let jobs = self.jobs();
        // A stopped process acts on the hang-up only once it is continued.
        for signal in [Signal::HUP, Signal::CONT] {
            self.signal_each(&jobs, signal);
            // One that cannot be signalled still sees its terminal close.
            let _ = self.signal_leader(signal);
        }
        Ending {
            session: self,
            jobs,
            deadline: Instant::now() + HANG_UP_GRACE,
            pause: SHORTEST_PAUSE,
        }
    }

    fn kill_jobs(&self) {
        let mut killed = Vec::new();
        for _ in 0..KILL_ROUNDS {
            let mut jobs = self.jobs();
            jobs.retain(|job| !killed.contains(job));
            if jobs.is_empty() {
                break;
            }
            self.signal_each(&jobs, Signal::KILL);
            killed.append(&mut jobs);
        }
    }

    fn signal_each(&self, jobs: &[Pid], signal: Signal) {
        for &job in jobs.iter().filter(|&&job| self.holds(job)) {
            // It has just exited, or runs as another user: either way there is no more to do.
            let _ = process::kill_process(job, signal);
        }
    }

    /// The processes of the session other than the leader, unless they are to be left alone. The
    /// system does not reuse a session's id while it has one.
    fn jobs(&self) -> Vec<Pid> {
        if self.keep_jobs { Vec::new() } else { jobs::find(self.id) }
    }

    fn holds(&self, pid: Pid) -> bool {
        jobs::is_running_in(self.id, pid)
    }
}

/// A session that has been hung up on, and has until a deadline to go.
pub(super) struct Ending<'a> {
    session: &'a Session,
    jobs: Vec<Pid>,
    deadline: Instant,
    pause: Duration,
}

impl Ending<'_> {
    /// Returns when the leader has exited or has been killed.
    pub(super) fn await_leader(&mut self) {
        while !self.session.leader_has_exited() {
            if !self.pause() {
                // If it cannot be killed, reaping waits for as long as it takes.
                let _ = self.session.signal_leader(Signal::KILL);
                return;
            }
        }
    }

    /// Returns when the jobs have exited or have been killed.
    pub(super) fn await_jobs(mut self) {
        loop {
            self.jobs.retain(|&job| self.session.holds(job));
            if self.jobs.is_empty() {
                // Those that have gone may have started others.
                self.jobs = self.session.jobs();
            }
            if self.jobs.is_empty() {
                return;
            }
            if !self.pause() {
                return self.session.kill_jobs();
            }
        }
    }

    /// Sleeps a little. False if the deadline has passed.
    fn pause(&mut self) -> bool {
        let in_time = Instant::now() < self.deadline;
        if in_time {
            std::thread::sleep(self.pause);
            self.pause = LONGEST_PAUSE.min(self.pause * 2);
        }
        in_time
    }
}
