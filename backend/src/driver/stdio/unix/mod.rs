//! The terminal's input, questions to it, and signals, on Unix. Each module uses only those before
//! it: `terminal`, `input`, `query`, `signals`.

mod input;
mod query;
mod signals;
mod terminal;

use std::io;

pub(crate) use self::input::begin_reading;
pub(super) use self::input::{begin_wait, read};
pub(super) use self::query::{
    after_absence, ask_about_host, await_answers, cursor_position, end_reading,
};
pub(super) use self::signals::{
    await_foreground, ignore_interrupts, job_stopper, leave_signals, watch_signals,
};
pub(super) use self::terminal::{discard_input, wake_app, window_size};
use crate::Capture;

/// Sequences turn on every kind of input.
pub(super) fn capture(_old: Capture, new: Capture, _is_undone: bool) -> io::Result<Capture> {
    Ok(new)
}
