//! Copies with the system's own programs, for a terminal that may ignore OSC 52.
//!
//! A thread runs the programs, so the app never waits for one. Of the copies that are made
//! meanwhile, only the newest is kept.

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::port;
use crate::CopyStatus;

/// A program that takes longer, as with a display that does not answer, is killed.
const PATIENCE: Duration = Duration::from_secs(5);
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// `clip.exe` would guess the text's encoding.
const POWERSHELL: &[&str] = &[
    "powershell.exe",
    "-NoProfile",
    "-Command",
    "$text = [IO.StreamReader]::new([Console]::OpenStandardInput()).ReadToEnd(); Set-Clipboard $text",
];

struct Queue {
    next: Option<String>,
    has_thread: bool,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { next: None, has_thread: false });
static THREAD_ENDED: Condvar = Condvar::new();

fn queue() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Begins to copy `text`, and tells the port how it goes.
pub(super) fn copy(text: &str) {
    let mut queue = queue();
    if !queue.has_thread {
        queue.has_thread = thread::Builder::new().name("nestty-copy".into()).spawn(work).is_ok();
    }
    queue.next = queue.has_thread.then(|| text.into());
    port().note_copy(if queue.has_thread { CopyStatus::Copying } else { CopyStatus::Unconfirmed });
}

/// Waits for the copy that is under way, since the app may end right after it.
pub(super) fn finish() {
    let _ended = THREAD_ENDED.wait_timeout_while(queue(), PATIENCE, |queue| queue.has_thread);
}

fn work() {
    let mut has_arrived = false;
    loop {
        let mut queue = queue();
        let Some(text) = queue.next.take() else {
            port().note_copy(if has_arrived {
                CopyStatus::Arrived
            } else {
                CopyStatus::Unconfirmed
            });
            queue.has_thread = false;
            return THREAD_ENDED.notify_all();
        };
        drop(queue);
        // tmux keeps the text for its own paste, and passes it on to a terminal that may ignore it.
        if env::var_os("TMUX").is_some() {
            run(&["tmux", "load-buffer", "-w", "-"], &text);
        }
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        has_arrived = programs(variable).iter().any(|program| run(program, &text));
    }
}

/// The programs that reach the clipboard of the machine at which the user sits, the best first.
fn programs(variable: impl Fn(&str) -> Option<String>) -> Vec<&'static [&'static str]> {
    let is_local = variable("SSH_CONNECTION").or(variable("SSH_TTY")).is_none();
    // A display that SSH forwards has a host's name before its colon.
    let has_x11 = variable("DISPLAY").is_some_and(|display| is_local || !display.starts_with(':'));
    let candidates: [(bool, &[&str]); 6] = [
        (is_local && cfg!(target_os = "macos"), &["env", "LC_ALL=en_US.UTF-8", "pbcopy"]),
        (is_local && (cfg!(windows) || variable("WSL_DISTRO_NAME").is_some()), POWERSHELL),
        (is_local && variable("TERMUX_VERSION").is_some(), &["termux-clipboard-set"]),
        (is_local && variable("WAYLAND_DISPLAY").is_some(), &["wl-copy", "--type", "text/plain"]),
        (has_x11, &["xclip", "-selection", "clipboard"]),
        (has_x11, &["xsel", "--clipboard", "--input"]),
    ];
    candidates.into_iter().filter_map(|(applies, program)| applies.then_some(program)).collect()
}

/// Gives `text` to a program, and returns whether it succeeded.
fn run(words: &[&str], text: &str) -> bool {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    // Under X11 and Wayland it stays behind to hold the text, and must outlive the terminal.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let Ok(mut child) = command.spawn() else { return false };
    let (input, text) = (child.stdin.take(), text.to_owned());
    let writer = thread::Builder::new().spawn(move || input?.write_all(text.as_bytes()).ok());
    let deadline = Instant::now() + PATIENCE;
    while writer.is_ok() && Instant::now() < deadline {
        match child.try_wait() {
            Ok(Some(status)) => return status.success(),
            Ok(None) => thread::sleep(POLL_INTERVAL),
            Err(_) => break,
        }
    }
    let _ = child.kill().and_then(|()| child.wait());
    false
}

#[cfg(target_os = "linux")]
#[test]
fn over_ssh_only_a_forwarded_display_is_the_users() {
    let first_with = |variables: &[(&str, &str)]| {
        let variable = |name: &str| variables.iter().find(|it| it.0 == name).map(|it| it.1.into());
        programs(variable).first().map(|program| program[0])
    };
    let (ssh, wayland, x11) =
        (("SSH_TTY", "/dev/pts/1"), ("WAYLAND_DISPLAY", "w"), ("DISPLAY", ":0"));
    assert_eq!(first_with(&[]), None);
    assert_eq!(first_with(&[wayland, x11]), Some("wl-copy"));
    assert_eq!(first_with(&[x11]), Some("xclip"));
    assert_eq!(first_with(&[ssh, wayland, x11]), None);
    assert_eq!(first_with(&[ssh, ("DISPLAY", "localhost:10.0")]), Some("xclip"));
}
