//! Leaves the host whole when a signal ends or stops the process.
//!
//! A handler only sets a flag and rings a bell. A thread then restores the host and does what the
//! signal would have done. Handlers cannot be removed, so the thread lives as long as the process.

use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use crossterm::terminal::{disable_raw_mode, is_raw_mode_enabled};
use rustix::process::{self, Signal};
use rustix::termios::tcgetpgrp;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::{SigId, flag, low_level};

use super::inbox::Pause;
use super::query::{after_absence, await_replies};
use super::terminal::{Doorbell, input, wait_readable};
use crate::stdout::state::{Access, LEAVE_ALTERNATE, Phase, SHOW_CURSOR, state};
use crate::stdout::stream;

const SIGNALS: [i32; 5] = [SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGTSTP];
/// The signals that a key sends to every process in the foreground.
const INTERRUPTS: [i32; 2] = [SIGINT, SIGQUIT];
/// How long a host that takes no output may hold up the end of the process.
const LONGEST_RESTORE: Duration = Duration::from_secs(2);
/// A Ctrl+C that ends a borrower reaches this process too, and may be handled a little later.
const INTERRUPT_DELAY: Duration = Duration::from_secs(1);
/// How long a job that is continued in the background runs before it stops again. `kill %1` sends
/// SIGTERM and then SIGCONT, and the first needs this time to act.
const BACKGROUND_TIME: Duration = Duration::from_millis(200);

static WATCH: Once = Once::new();
static LOAN: Mutex<Loan> = Mutex::new(Loan { open: false, ended: None });

struct Loan {
    open: bool,
    ended: Option<Instant>,
}

fn loan() -> MutexGuard<'static, Loan> {
    LOAN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the signals that are neither handled nor ignored. Where the system does not tell which
/// those are, it takes all if `anyway`. It may be called under the lock on the host's state.
pub(crate) fn watch_signals(anyway: bool) {
    if cfg!(target_os = "linux") || anyway {
        // Without the watch, signals do what they always did.
        WATCH.call_once(|| _ = start(anyway));
    }
}

pub(crate) fn leave_signals() {
    WATCH.call_once(|| ());
}

/// Says whether Ctrl+C and Ctrl+\ are meant for another program, which has the host.
pub(crate) fn ignore_interrupts(ignore: bool) {
    *loan() = Loan { open: ignore, ended: Some(Instant::now()) };
}

fn is_for_borrower(signal: i32) -> bool {
    let loan = loan();
    let lately = loan.ended.is_some_and(|ended| ended.elapsed() < INTERRUPT_DELAY);
    INTERRUPTS.contains(&signal) && (loan.open || lately)
}

/// Stays stopped for as long as the job is in the background, as after `bg`. The terminal then has
/// the settings of the shell's line editor, which must not be saved as those to restore.
pub(crate) fn await_foreground() {
    let in_background = || {
        let foreground = input().ok().and_then(|terminal| tcgetpgrp(terminal).ok());
        foreground.is_some_and(|group| group != process::getpgrp())
    };
    while in_background() {
        thread::sleep(BACKGROUND_TIME);
        if in_background() {
            let _ = process::kill_current_process_group(Signal::TTOU);
        }
    }
}

/// A function that stops the app's whole job, with a `cargo run` or a pipeline that it is part of,
/// and returns when it continues. `None` if the job is not a shell's.
pub(crate) fn job_stopper() -> Option<impl FnOnce() -> io::Result<()>> {
    let stop = || {
        // The kill may return before this thread stops, so SIGCONT is waited for.
        let doorbell = Doorbell::new()?;
        let handler = low_level::pipe::register(SIGCONT, doorbell.button.try_clone()?)?;
        let stopped = process::kill_current_process_group(Signal::STOP);
        while stopped.is_ok() && matches!(wait_readable(&[doorbell.chime.as_fd()], None), Ok(false))
        {
        }
        low_level::unregister(handler);
        Ok(stopped?)
    };
    (process::getsid(None) != Ok(process::getpgrp())).then_some(stop)
}

/// The signals that the process handles or ignores, as a mask.
fn spoken_for() -> Option<u128> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let mask = |name| {
        let digits = status.lines().find_map(|line| line.strip_prefix(name))?;
        u128::from_str_radix(digits.trim(), 16).ok()
    };
    Some(mask("SigCgt:")? | mask("SigIgn:")?)
}

fn start(anyway: bool) -> io::Result<()> {
    let taken = spoken_for().or(anyway.then_some(0)).ok_or(io::ErrorKind::Unsupported)?;
    let doorbell = Arc::new(Doorbell::new()?);
    // The thread comes first: with a handler and no thread, a signal would do nothing.
    let (sender, receiver) = mpsc::channel::<Vec<Watch>>();
    let chime = doorbell.clone();
    let run = move || receiver.recv().map(|watches| serve(watches, &chime));
    thread::Builder::new().name("nestty-signals".into()).spawn(run)?;

    let free = SIGNALS.into_iter().filter(|signal| taken >> (signal - 1) & 1 == 0);
    let watches: Vec<_> = free.flat_map(|signal| Watch::new(signal, &doorbell)).collect();
    let _ = sender.send(watches);
    Ok(())
}

struct Watch {
    signal: i32,
    raised: Arc<AtomicBool>,
    handlers: [SigId; 2],
}

impl Watch {
    fn new(signal: i32, doorbell: &Doorbell) -> io::Result<Self> {
        let raised = Arc::<AtomicBool>::default();
        Ok(Self { signal, handlers: Self::register(signal, &raised, doorbell)?, raised })
    }

    fn register(signal: i32, raised: &Arc<AtomicBool>, bell: &Doorbell) -> io::Result<[SigId; 2]> {
        let button = bell.button.try_clone()?;
        Ok([flag::register(signal, raised.clone())?, low_level::pipe::register(signal, button)?])
    }

    /// Whether the app has added a handler of its own since the watch began, through signal-hook
    /// or tokio. It has then run for this signal. Their registry tells of a handler only by
    /// removing it, so the next such signal is nestty's.
    fn app_has_handled(&mut self, doorbell: &Doorbell) -> bool {
        self.handlers.iter().for_each(|&handler| _ = low_level::unregister(handler));
        #[allow(deprecated, reason = "there is no other way to ask")]
        let handled = signal_hook_registry::unregister_signal(self.signal);
        if let Ok(handlers) = Self::register(self.signal, &self.raised, doorbell) {
            self.handlers = handlers;
        }
        handled
    }
}

fn serve(mut watches: Vec<Watch>, doorbell: &Doorbell) {
    while wait_readable(&[doorbell.chime.as_fd()], None).is_ok() {
        doorbell.silence();
        for watch in &mut watches {
            let raised = watch.raised.swap(false, Ordering::SeqCst);
            if !raised || is_for_borrower(watch.signal) || watch.app_has_handled(doorbell) {
                continue;
            }
            match watch.signal {
                // On a thread of its own, so that a stopped app can still be ended.
                SIGTSTP => _ = thread::Builder::new().name("nestty-stop".into()).spawn(stop),
                signal => end(signal),
            }
        }
    }
}

/// The host, without waiting for std's lock on its stream.
fn seize() -> Access {
    let out: Box<dyn io::Write> = match stream::duplicate() {
        Ok(file) => Box::new(file),
        Err(_) => Box::new(io::sink()),
    };
    Access { state: state(), out }
}

fn end(signal: i32) {
    let die = move || _ = low_level::emulate_default_handler(signal);
    let _ = thread::Builder::new().name("nestty-deadline".into()).spawn(move || {
        thread::sleep(LONGEST_RESTORE);
        die();
    });
    await_replies();
    // The lock is held to the end, so that no frame follows.
    let mut host = seize();
    if host.state.owner.is_some() && !host.state.is_undone() {
        let _ = host.step_aside();
        host.discard_mouse_reports();
        if is_raw_mode_enabled().unwrap_or(false) {
            // Another backend has set the terminal up. Saving the cursor first keeps it in place
            // if that is on the main screen.
            let _ = host.emit(format!("\x1b7{LEAVE_ALTERNATE}{SHOW_CURSOR}").as_bytes());
            let _ = disable_raw_mode();
        }
    }
    die();
}

fn stop() {
    await_replies();
    let pause = Pause::new();
    let mut host = seize();
    let ours = host.state.owner.is_some() && host.state.phase == Phase::Active && host.hand_over();
    drop(host);
    let _ = low_level::emulate_default_handler(SIGTSTP);
    if ours {
        await_foreground();
        // The app meets a broken terminal in its own next call.
        let _ = seize().take_back();
        drop(pause);
        after_absence();
    }
}
