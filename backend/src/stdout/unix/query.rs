//! Asks the host, and waits for its answers.
//!
//! While an `Events` exists, everything is read into the inbox, where a late answer does no harm.
//! Without one the app may be reading through crossterm, which must get the keys. Then crossterm
//! is had to ask for the cursor: that moves the keys into its queue, and shows that the host
//! answers and that no other thread is reading.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode, is_raw_mode_enabled};
use ratatui_core::layout::Position;

use super::answers::{self, COLORS};
use super::inbox::{self, Inbox, Pause, inbox};
use super::terminal::wake_app;
use crate::stdout::state::{Access, state};
use crate::stdout::stream;

/// How long the app waits for an answer that is of no use, or does harm, if it comes later.
const PATIENCE: Duration = Duration::from_secs(1);
/// How long it waits for answers that it can also take later.
const SHORT_PATIENCE: Duration = Duration::from_millis(300);

pub(crate) fn ask_about_host() {
    inbox().answers.measure_cells();
    let has_reader = state().readers > 0;
    let was_raw = is_raw_mode_enabled().unwrap_or(false);
    in_raw_mode(|| {
        if !has_reader && stream::stdout_is_host() {
            ask_through_crossterm()?;
        }
        ask(&answers::first_questions());
        // Outside raw mode, a late answer would be echoed.
        let patience = if has_reader && was_raw { SHORT_PATIENCE } else { PATIENCE };
        wait_until(Instant::now() + patience, |inbox| inbox.answers.open_rounds == 0)
    });
    inbox().answers.news = false;
}

/// Begins a round of questions, and does not wait for the answers.
pub(super) fn ask(questions: &str) {
    if state().is_undone() {
        return;
    }
    let bytes = inbox().answers.begin_round(questions);
    // The app meets a broken terminal in its own next call.
    let _ = Access::lock().emit(bytes.as_bytes());
}

/// Gives answers that are on their way time to arrive, so that they are not typed into the next
/// program to read the terminal.
pub(crate) fn await_replies() {
    let asked = inbox().answers.asked;
    if let Some(asked) = asked
        && is_raw_mode_enabled().unwrap_or(false)
    {
        wait_until(asked + PATIENCE, |inbox| inbox.answers.open_rounds == 0);
    }
}

/// Catches up after another program has had the host, and has the app draw.
pub(crate) fn after_absence() {
    let was_asked = {
        let answers = &inbox().answers;
        answers.asked.is_some() && answers.open_rounds == 0
    };
    if was_asked && state().readers > 0 && is_raw_mode_enabled().unwrap_or(false) {
        ask(COLORS);
    }
    wake_app();
}

pub(crate) fn cursor_position() -> Option<Position> {
    in_raw_mode(|| {
        if state().readers == 0 && stream::stdout_is_host() {
            return ask_through_crossterm();
        }
        let mut inbox = inbox();
        // A host that has left the last question unanswered is not waited for again.
        if inbox.parser.cursor_reports > 0 {
            return None;
        }
        inbox.parser.cursor_reports = 1;
        drop(inbox);
        Access::lock().emit(b"\x1b[6n").ok()?;
        wait_until(Instant::now() + PATIENCE, |inbox| inbox.parser.cursor_reports == 0)?;
        self::inbox().answers.cursor
    })
}

fn in_raw_mode<T>(ask: impl FnOnce() -> Option<T>) -> Option<T> {
    stream::host()?;
    if state().is_undone() {
        return None;
    }
    let was_raw = is_raw_mode_enabled().ok()?;
    enable_raw_mode().ok()?;
    let answer = ask();
    if !was_raw {
        disable_raw_mode().ok()?;
    }
    answer
}

/// Reads the host until `done`. `None` if the time is over first, or the host cannot be read.
fn wait_until(deadline: Instant, done: impl Fn(&Inbox) -> bool) -> Option<()> {
    if done(&inbox()) {
        return Some(());
    }
    let doorbell = inbox::doorbell().ok()?;
    while Instant::now() < deadline {
        inbox::sleep(&doorbell, Some(deadline)).ok()?;
        if done(&*inbox::read(&doorbell).ok()?) {
            return Some(());
        }
    }
    None
}

/// crossterm waits 2 s, and in vain while another thread reads events. So it asks on a thread, and
/// not again while a question is unanswered: a late answer would be taken for the next.
fn ask_through_crossterm() -> Option<Position> {
    let mut guard = inbox();
    if guard.parser.cursor_reports > 0 {
        return None;
    }
    guard.parser.cursor_reports = 1;
    drop(guard);
    let (sender, receiver) = mpsc::channel();
    let pause = Pause::new();
    let ask = move || {
        let answer = crossterm::cursor::position().ok();
        inbox().parser.cursor_reports = answer.is_none().into();
        drop(pause);
        sender.send(answer)
    };
    thread::Builder::new().name("nestty-query".into()).spawn(ask).ok()?;
    receiver.recv_timeout(PATIENCE).ok()?.map(Position::from)
}
