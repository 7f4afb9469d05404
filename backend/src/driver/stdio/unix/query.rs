//! Asks the terminal, and waits for its answers.
//!
//! While an `Events` exists, nestty reads everything, and a late answer does no harm. Without one
//! the app may be reading through crossterm, which must get the keys. So we call
//! `crossterm::cursor::position()` first, which moves typed keys into crossterm's queue. Its answer
//! also shows that the terminal answers, and that no other thread is reading.

use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode, is_raw_mode_enabled};
use ratatui_core::layout::Position;

use super::input::{has_waited, note_crossterm_has_read, take_from_crossterm};
use super::terminal::wake_app;
use crate::driver::port::{PATIENCE, SHORT_PATIENCE};
use crate::driver::stdio::process::{Pause, process};
use crate::driver::stdio::{port, stream};

fn is_raw() -> bool {
    is_raw_mode_enabled().unwrap_or(false)
}

fn has_reader() -> bool {
    port().lock().connection.readers > 0
}

pub(crate) fn ask_about_host() {
    // Outside raw mode, a late answer would be echoed.
    let patience = if has_reader() && is_raw() { SHORT_PATIENCE } else { PATIENCE };
    in_raw_mode(|| {
        if !has_reader() && stream::stdout_is_host() {
            ask_through_crossterm()?;
        }
        port().ask_everything(patience);
        Some(())
    });
}

pub(crate) fn await_answers() {
    if is_raw() {
        port().await_answers();
    }
}

/// Call it after an `Events` has been dropped.
pub(crate) fn end_reading() {
    // crossterm would take the answers for keys.
    await_answers();
    let mut state = port().lock();
    // crossterm has been told of each resize too, and loses input that it finds beside one.
    if has_waited() && state.is_reading() {
        take_from_crossterm(&mut state.connection);
    }
}

/// Catches up after another program has had the terminal, and has the app draw.
pub(crate) fn after_absence() {
    if has_reader() && is_raw() {
        let mut state = port().lock();
        state.connection.answers.ask_for_colors();
        state.connection.ask_due_questions(Instant::now());
        drop(state);
        port().flush();
    }
    wake_app();
}

pub(crate) fn cursor_position() -> Option<Position> {
    in_raw_mode(|| {
        if !has_reader() && stream::stdout_is_host() {
            ask_through_crossterm()
        } else {
            port().ask_for_cursor()
        }
    })
}

fn in_raw_mode<T>(ask: impl FnOnce() -> Option<T>) -> Option<T> {
    if stream::host().is_none() || process().is_undone() {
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

/// crossterm waits 2 s, and in vain while another thread reads events. So it asks on a thread, and
/// not again while a question is unanswered: a late answer would be taken for the next.
fn ask_through_crossterm() -> Option<Position> {
    if std::mem::replace(&mut port().lock().connection.parser.cursor_reports, 1) > 0 {
        return None;
    }
    let (sender, receiver) = mpsc::channel();
    let pause = Pause::new();
    let ask = move || {
        let answer = crossterm::cursor::position().ok();
        port().lock().connection.parser.cursor_reports = answer.is_none().into();
        note_crossterm_has_read();
        drop(pause);
        sender.send(answer)
    };
    thread::Builder::new().name("nestty-query".into()).spawn(ask).ok()?;
    receiver.recv_timeout(PATIENCE).ok()?.map(Position::from)
}
