//! A child on a Windows pseudoconsole (ConPTY).
//!
//! The console asks for the cursor position and holds the child until it is answered, so replies
//! flow from the start. Its output has no end of file at the child's exit, only when the console is
//! closed; closing blocks until the output is read; and closing its input kills the child. Hence
//! three threads: one reads to the very end, one writes, and one waits for the child and then
//! closes the console.
//!
//! Closing the console asks every process on it to exit. After a stop or a kill, those that stay, or
//! that are on no console, are killed through a job object.

mod program;

use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use nestty_emulator::Emulator;
use nestty_emulator::internal::EmulatorExt;
use parking_lot::Mutex;
use portable_pty::{Child, ChildKiller, MasterPty, PtySize};
use win32job::{ExtendedLimitInfo, Job};

use crate::inlet::Window;
use crate::jobs::UnknownJobs;
use crate::shared::Shared;
use crate::threads::spawn_thread;
use crate::{Command, ExitStatus, ProcessInfo, Signal, stream};

pub(crate) struct Process {
    id: Option<u32>,
    console: Arc<Console>,
}

struct Console {
    /// The only owner of the pseudoconsole, so that taking it out closes that.
    master: Mutex<Option<Box<dyn MasterPty + Send>>>,
    /// Holds a handle, not an id, and is gone once the child is.
    killer: Mutex<Option<Box<dyn ChildKiller + Send + Sync>>>,
    /// The child and all that it has started.
    job: Mutex<Option<Job>>,
    /// Whether all of that is to end with the child.
    ends_jobs: AtomicBool,
    grace_period: Duration,
}

impl Console {
    /// Blocks until the output has been read, so the app's thread must not call it.
    fn close(&self) {
        let master = self.master.lock().take();
        drop(master);
    }

    /// Kills what is still there after the grace period. Returns at once.
    fn kill_later(self: &Arc<Self>) {
        let job_is_empty = |job: &Job| job.query_process_id_list().is_ok_and(|ids| ids.is_empty());
        if self.killer.lock().is_none() && self.job.lock().as_ref().is_none_or(job_is_empty) {
            return;
        }
        let console = Arc::clone(self);
        let waiting = spawn_thread("nestty-kill", move || {
            std::thread::sleep(console.grace_period);
            console.kill();
        });
        if waiting.is_err() {
            self.kill();
        }
    }

    fn kill(&self) {
        if let Some(killer) = self.killer.lock().as_mut() {
            // The result means nothing: portable-pty 0.9 reports success as an error.
            let _ = killer.kill();
        }
        // The child goes first, since the end of a job gives its processes the exit code 0.
        let job = self.job.lock().take();
        if let Some(job) = job
            && self.ends_jobs.load(Ordering::Relaxed)
        {
            // It fails only for a handle that is not a job's.
            let _ = job.set_extended_limit_info(&limits(true));
        }
    }

    fn resize(&self, window: Window) -> io::Result<()> {
        match self.master.lock().as_ref() {
            Some(master) => master.resize(size(window)).map_err(io::Error::other),
            None => Ok(()),
        }
    }
}

impl Process {
    pub(crate) fn check_program(command: &Command) -> io::Result<()> {
        program::prepare(command).map(drop)
    }

    pub(crate) fn spawn(command: &Command, shared: &Arc<Shared>) -> io::Result<Self> {
        let program = program::prepare(command)?;
        let window = {
            let mut state = shared.state.lock();
            state.emulator.use_conpty();
            state.follow_jobs(UnknownJobs);
            // The console starts with this size. Any resize would make it repaint.
            state.take_resize();
            state.window()
        };
        let pair =
            portable_pty::native_pty_system().openpty(size(window)).map_err(io::Error::other)?;
        let reader = pair.master.try_clone_reader().map_err(io::Error::other)?;
        let writer = pair.master.take_writer().map_err(io::Error::other)?;
        let child = pair.slave.spawn_command(program);
        drop(pair.slave);
        let job = child.as_ref().ok().and_then(|child| confine(child.as_ref(), !command.keep_jobs));

        let process = Self {
            id: child.as_ref().ok().and_then(|child| child.process_id()),
            console: Arc::new(Console {
                master: Mutex::new(Some(pair.master)),
                killer: Mutex::new(child.as_ref().ok().map(|child| child.clone_killer())),
                job: Mutex::new(job),
                ends_jobs: AtomicBool::new(!command.keep_jobs),
                grace_period: command.grace_period,
            }),
        };
        let mut child = match child {
            Ok(child) => child,
            Err(error) => {
                drop(writer);
                spawn_thread("nestty-read", move || discard(reader))?;
                process.hang_up();
                return Err(program::start_failure(&error.to_string()));
            }
        };

        save_rows(&mut shared.state.lock().emulator);
        let start = || {
            let (weak, mut reader) = (Arc::downgrade(shared), reader);
            let reading = spawn_thread("nestty-read", move || {
                stream::feed_from(&weak, &mut reader, None);
                discard(reader);
            })?;
            let console = Arc::clone(&process.console);
            stream::spawn_writer(shared, writer, move |window| console.resize(window))?;
            let (console, shared) = (Arc::clone(&process.console), Arc::clone(shared));
            spawn_thread("nestty-wait", move || {
                let status = child.wait();
                console.killer.lock().take();
                if !console.ends_jobs.load(Ordering::Relaxed) {
                    console.job.lock().take();
                }
                console.kill_later();
                console.close();
                // The reader has reported its own panic, if it had one.
                let _ = reading.join();
                shared.finish(match status {
                    Ok(status) => ExitStatus::from_code(status.exit_code().cast_signed()),
                    Err(error) => {
                        shared.report(error);
                        ExitStatus::UNKNOWN
                    }
                });
            })
        };
        start().inspect_err(|_| process.console.kill())?;
        Ok(process)
    }

    pub(crate) fn id(&self) -> Option<u32> {
        self.id
    }

    /// Unsupported: a console has no foreground process.
    pub(crate) fn foreground(&self) -> Option<ProcessInfo> {
        None
    }

    /// Unsupported: only the directory that the child reports is known.
    pub(crate) fn directory(&self) -> Option<PathBuf> {
        None
    }

    /// Unsupported: ConPTY does not pass on the console's input mode.
    pub(crate) fn is_reading_password(&self) -> bool {
        false
    }

    pub(crate) fn input_state(&self, _finds_pollers: bool) -> Option<crate::activity::InputState> {
        None
    }

    pub(crate) fn stop(&self) -> io::Result<()> {
        self.console.ends_jobs.store(true, Ordering::Relaxed);
        self.signal(Signal::Terminate)
    }

    /// Closes the console, which asks every process on it to exit, and kills a child that stays.
    pub(crate) fn hang_up(&self) {
        self.console.kill_later();
        let console = Arc::clone(&self.console);
        if spawn_thread("nestty-close", move || console.close()).is_err() {
            self.console.kill();
        }
    }

    pub(crate) fn kill(&self) -> io::Result<()> {
        self.console.ends_jobs.store(true, Ordering::Relaxed);
        self.signal(Signal::Kill)
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        match signal {
            Signal::Kill => self.console.kill(),
            Signal::Hangup | Signal::Terminate => self.hang_up(),
            // The `Tty` types this one while the child runs.
            Signal::Interrupt => {}
            _ => {
                let reason = format!("Windows has no {signal:?} signal");
                return Err(io::Error::new(ErrorKind::Unsupported, reason));
            }
        }
        Ok(())
    }
}

/// Reads to the end, so that closing the console can return.
fn discard(mut reader: impl Read) {
    // An error is an end too.
    let _ = io::copy(&mut reader, &mut io::sink());
}

/// Scrolls the rows above the cursor, such as the last run's output, into the scrollback. A new
/// console takes the screen for blank, and may clear it or paint over it.
fn save_rows(emulator: &mut Emulator) {
    let rows = usize::from(emulator.live().cursor().row);
    if rows > 0 {
        let height = emulator.live().size().1;
        emulator.feed(format!("\x1b[{height}H{}\x1b[H", "\n".repeat(rows)).as_bytes());
    }
}

/// Puts the child in a job object, which everything that it starts joins too.
fn confine(child: &dyn Child, ends_jobs: bool) -> Option<Job> {
    let job = Job::create_with_limit_info(&limits(ends_jobs));
    // This fails for a child that has exited already. Closing the console is then all that we do.
    let job = job.ok()?;
    job.assign_process(child.as_raw_handle()? as isize).ok()?;
    Some(job)
}

/// With `ends_jobs`, dropping the job, or the end of the app, kills all its processes. A program can
/// still ask to start a daemon outside it.
fn limits(ends_jobs: bool) -> ExtendedLimitInfo {
    let mut limits = ExtendedLimitInfo::new();
    limits.limit_breakaway_ok();
    if ends_jobs {
        limits.limit_kill_on_job_close();
    }
    limits
}

fn size(window: Window) -> PtySize {
    PtySize {
        cols: window.cols,
        rows: window.rows,
        pixel_width: window.pixel_width,
        pixel_height: window.pixel_height,
    }
}
