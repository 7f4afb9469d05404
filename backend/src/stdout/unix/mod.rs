//! The host's input, questions to it, and signals, on Unix. Each module uses only those before it:
//! `terminal`, `answers`, `inbox`, `query`, `reader`, `signals`.

mod answers;
mod inbox;
mod query;
mod reader;
mod signals;
mod terminal;

pub(super) use self::inbox::Pause;
pub(super) use self::query::{after_absence, ask_about_host, await_replies, cursor_position};
pub(crate) use self::reader::Reader;
pub(super) use self::signals::{
    await_foreground, ignore_interrupts, job_stopper, leave_signals, watch_signals,
};
pub(super) use self::terminal::{wake_app, window_size};
