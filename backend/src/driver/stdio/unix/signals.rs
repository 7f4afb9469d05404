//! Leaves the host whole when a signal ends or stops the process.
//!
//! A handler only notes the signal. A thread then restores the host and does what the signal would
//! have done. The thread lives as long as the process.

use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use crossterm::terminal::{disable_raw_mode, is_raw_mode_enabled};
use nestty_sys::SignalCatcher;
use rustix::process::{self as group, Signal};
use rustix::termios::tcgetpgrp;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::low_level;

use super::query::{after_absence, await_answers};
use super::terminal::{discard_input, input, wait_readable};
use crate::connection::{LEAVE_ALTERNATE, SHOW_CURSOR, SILENT_AFTER};
use crate::driver::LONGEST_RESTORE;
use crate::driver::stdio::process::{Pause, Phase, process};
use crate::driver::stdio::{port, stream};

const SIGNALS: [i32; 5] = [SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGTSTP];
/// The signals that a key sends to every process in the foreground.
const INTERRUPTS: [i32; 2] = [SIGINT, SIGQUIT];
/// A Ctrl+C that ends a program with the lent terminal reaches this process too, and may be handled
/// a little later.
const INTERRUPT_DELAY: Duration = Duration::from_secs(1);
/// How long a job that is continued in the background runs before it stops again. `kill %1` sends
/// SIGTERM and then SIGCONT, and the first needs this time to act.
const BACKGROUND_TIME: Duration = Duration::from_millis(200);

static WATCH: Once = Once::new();
static INTERRUPTS_ARE: Mutex<Interrupts> = Mutex::new(Interrupts::Ours);

/// Whom Ctrl+C and Ctrl+\ are meant for.
enum Interrupts {
    Ours,
    Theirs,
    TheirsUntil(Instant),
}

/// Catches the signals that are neither handled nor ignored.
pub(crate) fn watch_signals() {
    // Without the watch, signals do what they always did.
    WATCH.call_once(|| _ = start());
}

pub(crate) fn leave_signals() {
    WATCH.call_once(|| ());
}

/// Says whether Ctrl+C and Ctrl+\ are meant for another program, which has the host.
pub(crate) fn ignore_interrupts(ignore: bool) {
    *INTERRUPTS_ARE.lock().unwrap_or_else(PoisonError::into_inner) = match ignore {
        true => Interrupts::Theirs,
        false => Interrupts::TheirsUntil(Instant::now() + INTERRUPT_DELAY),
    };
}

fn is_for_another_program(signal: i32) -> bool {
    INTERRUPTS.contains(&signal)
        && match *INTERRUPTS_ARE.lock().unwrap_or_else(PoisonError::into_inner) {
            Interrupts::Ours => false,
            Interrupts::Theirs => true,
            Interrupts::TheirsUntil(end) => Instant::now() < end,
        }
}

/// Stays stopped for as long as the job is in the background, as after `bg`. The terminal then has
/// the settings of the shell's line editor, which must not be saved as those to restore.
pub(crate) fn await_foreground() {
    let in_background = || {
        let foreground = input().ok().and_then(|terminal| tcgetpgrp(terminal).ok());
        foreground.is_some_and(|leader| leader != group::getpgrp())
    };
    while in_background() {
        thread::sleep(BACKGROUND_TIME);
        if in_background() {
            let _ = group::kill_current_process_group(Signal::TTOU);
        }
    }
}

/// A function that stops the app's whole job, with a `cargo run` or a pipeline that it is part of,
/// and returns when it continues. `None` if the job is not a shell's.
pub(crate) fn job_stopper() -> Option<impl FnOnce() -> io::Result<()>> {
    let stop = || {
        // The kill may return before this thread stops, so SIGCONT is waited for.
        let (continued, writer) = UnixStream::pair()?;
        let handler = low_level::pipe::register(SIGCONT, writer)?;
        let stopped = group::kill_current_process_group(Signal::STOP);
        while stopped.is_ok() && matches!(wait_readable(&[continued.as_fd()], None), Ok(false)) {}
        low_level::unregister(handler);
        Ok(stopped?)
    };
    (group::getsid(None) != Ok(group::getpgrp())).then_some(stop)
}

fn start() -> io::Result<()> {
    let catcher = SignalCatcher::new()?;
    // The thread comes first: with a handler and no thread, a signal would do nothing.
    thread::Builder::new().name("nestty-signals".into()).spawn(move || serve(catcher))?;
    SIGNALS.into_iter().for_each(|signal| catcher.catch(signal));
    Ok(())
}

fn serve(catcher: SignalCatcher) {
    while wait_readable(&[catcher.as_fd()], None).is_ok() {
        for signal in catcher.take().filter(|&signal| !is_for_another_program(signal)) {
            if signal == SIGTSTP {
                // On a thread of its own, so that a stopped app can still be ended.
                let _ =
                    thread::Builder::new().name("nestty-stop".into()).spawn(move || stop(catcher));
            } else {
                end(catcher, signal);
            }
        }
    }
}

/// Undoes the modes ahead of the wait for answers. That wait may outlast the process, and the app
/// would meanwhile fill a slow link with frames.
fn end_output() {
    port().lock().connection.suspend(true);
    port().drain();
}

fn end(catcher: SignalCatcher, signal: i32) {
    nestty_sys::prepare_for_fatal_signal();
    let _ = thread::Builder::new().name("nestty-deadline".into()).spawn(move || {
        thread::sleep(LONGEST_RESTORE);
        if port().lock().connection.is_owed_answer() {
            // The user's shell would read the answer. A further signal ends this wait.
            let _ = wait_readable(&[catcher.as_fd()], Some(SILENT_AFTER - LONGEST_RESTORE));
            // Nobody has read the answers that came while a write was stuck.
            discard_input();
        }
        // This much needs nothing of the host.
        let _ = disable_raw_mode();
        die(catcher, signal);
    });
    // The lock is held to the end, so that no frame takes the terminal again.
    let mut process = process();
    let ours = process.owner.is_some() && !process.is_undone();
    if ours {
        end_output();
    }
    await_answers();
    if ours {
        let _ = process.undo(true);
        process.discard_mouse_reports();
        if is_raw_mode_enabled().unwrap_or(false) {
            // Another backend has set the terminal up. Saving the cursor first keeps it in place
            // if that is on the main screen.
            let _ = stream::write(format!("\x1b7{LEAVE_ALTERNATE}{SHOW_CURSOR}").as_bytes());
            let _ = disable_raw_mode();
        }
    }
    die(catcher, signal);
}

/// Process 1, as in a container, is immune to a signal's default action, and must exit instead.
fn die(catcher: SignalCatcher, signal: i32) {
    catcher.act_by_default(signal);
    low_level::exit(128 + signal);
}

fn stop(catcher: SignalCatcher) {
    let mut state = process();
    let ours = state.owner.is_some() && state.phase == Phase::Active;
    if ours {
        end_output();
    }
    await_answers();
    let pause = Pause::new();
    let ours = ours && state.hand_over();
    drop(state);
    catcher.act_by_default(SIGTSTP);
    if ours {
        await_foreground();
        // The app meets a broken terminal in its own next call.
        let _ = process().take_back();
        drop(pause);
        after_absence();
    }
}
