//! The host as the source of an `Events`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;
use std::{io, mem};

use crossterm::event::Event;
use signal_hook::consts::SIGWINCH;
use signal_hook::{SigId, flag, low_level};

use super::answers::{CELL_SIZE, COLORS};
use super::inbox::{self, inbox};
use super::query::ask;
use super::terminal::{Doorbell, window_size};
use crate::input::HostEvent;
use crate::stdout::state::{Access, state};

#[derive(Debug)]
pub(crate) struct Reader {
    doorbell: Arc<Doorbell>,
    resized: Arc<AtomicBool>,
    handlers: [SigId; 2],
    /// The app has waited for events. Until then it may still be reading through crossterm.
    started: AtomicBool,
}

impl Reader {
    pub(crate) fn new() -> io::Result<Self> {
        let (doorbell, resized) = (inbox::doorbell()?, Arc::<AtomicBool>::default());
        let button = doorbell.button.try_clone()?;
        // They run in this order, so the flag is set when the bell rings.
        let handlers = [
            flag::register(SIGWINCH, resized.clone())?,
            low_level::pipe::register(SIGWINCH, button)?,
        ];
        count_reader(true);
        Ok(Self { doorbell, resized, handlers, started: AtomicBool::new(false) })
    }

    /// A function that ends the current or the next [`sleep`](Self::sleep).
    pub(crate) fn ringer(&self) -> impl Fn() + Send + Sync + use<> {
        let doorbell = self.doorbell.clone();
        move || doorbell.ring()
    }

    /// Call it at the start of each wait.
    pub(crate) fn begin(&self) {
        // ratatui's own backend has crossterm ask for the cursor, at any time.
        if !self.started.swap(true, Ordering::Relaxed) || !state().raw {
            inbox().crossterm_has_read = true;
        }
    }

    /// The events so far, and whether more is known of the host than before.
    pub(crate) fn take(&self) -> io::Result<(Vec<HostEvent>, bool)> {
        let mut inbox = inbox::read(&self.doorbell)?;
        let mut events: Vec<_> = inbox.events.drain(..).collect();
        if !inbox.is_reading() {
            return Ok((events, false));
        }
        let resized = self.resized.swap(false, Ordering::SeqCst);
        let answers = &mut inbox.answers;
        let mut questions = String::new();
        if mem::take(&mut answers.theme_changed) {
            questions += COLORS;
        }
        // A change of font comes as a resize.
        if resized && answers.asked.is_some() {
            answers.measure_cells();
            if answers.tells_cell_size {
                questions += CELL_SIZE;
            }
        }
        let news = mem::take(&mut answers.news);
        drop(inbox);

        if !questions.is_empty() {
            ask(&questions);
        }
        if resized {
            let size = window_size()?.columns_rows;
            events.push(Event::Resize(size.width, size.height).into());
            // A resize that is undone before the next frame cuts the screen, unseen by ratatui.
            let mut state = state();
            state.damaged |= state.alternate;
        }
        Ok((events, news))
    }

    pub(crate) fn sleep(&self, deadline: Option<Instant>) -> io::Result<()> {
        inbox::sleep(&self.doorbell, deadline)
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.handlers.iter().for_each(|&handler| _ = low_level::unregister(handler));
        count_reader(false);
        // crossterm would take the answers for keys.
        super::query::await_replies();
        let mut inbox = inbox();
        // crossterm has been told of each resize too, and loses input that it finds beside one.
        if *self.started.get_mut() && inbox.is_reading() {
            inbox.take_from_crossterm();
        }
    }
}

/// The modes that only this reader understands are on while there is one.
fn count_reader(add: bool) {
    let mut host = Access::lock();
    let before = host.state.readers;
    host.state.readers = if add { before + 1 } else { before - 1 };
    if before == 0 || host.state.readers == 0 {
        let modes = host.state.capture.exact_modes(add);
        // The app meets a broken terminal in its own next call.
        let _ = host.emit(modes.as_bytes());
    }
}
