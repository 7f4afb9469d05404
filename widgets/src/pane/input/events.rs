//! crossterm's events, into a pane and out to an app that runs inside it.

use std::sync::{Mutex, PoisonError};
use std::{fmt, io};

use crossterm::event::Event;
use nestty_emulator::Input;

use crate::crossterm_input::convert;
use crate::{CrosstermInput, Outcome, Pane};

#[derive(Debug, Default)]
pub(super) struct State {
    converter: CrosstermInput,
    pub(super) sink: Option<Sink>,
}

/// The mutex is never locked: it only makes a pane `Sync`.
pub(super) struct Sink(Mutex<Box<dyn FnMut(Event) + Send>>);

impl Sink {
    /// Returns whether there is such an event.
    pub(super) fn take(&mut self, input: Input) -> bool {
        convert::to_event(input).map(|event| self.take_event(event)).is_some()
    }

    fn take_event(&mut self, event: Event) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)(event);
    }
}

impl fmt::Debug for Sink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Sink")
    }
}

impl Pane {
    /// Takes one of crossterm's events, as [`handle_input`](Self::handle_input) takes ours. A
    /// resize is ignored: the size comes from the draw.
    ///
    /// # Errors
    ///
    /// The event was [refused](crate::Refusal), and the pane stays usable. Do not quit on it:
    /// `.unwrap_or_else(Outcome::from)` makes it an [`Outcome::Refused`] to show.
    pub fn handle_event(&mut self, event: &Event) -> io::Result<Outcome> {
        match self.input.events.converter.event(event) {
            Some(input) => self.try_input(input),
            None => Ok(Outcome::Ignored),
        }
    }

    /// Hands the child's input to `sink` as events, instead of encoding it. This is for a ratatui
    /// app that runs inside the pane.
    ///
    /// The sink gets keys, pastes, focus changes, the mouse in the pane's coordinates, and a
    /// `Resize` whenever the pane fits itself to a new size. Key releases come only if the app
    /// asked its terminal for them. Bindings and the mouse override work as for any child.
    pub fn forward_events(&mut self, sink: impl FnMut(Event) + Send + 'static) {
        self.input.events.sink = Some(Sink(Mutex::new(Box::new(sink))));
    }

    pub(in crate::pane) fn forward_resize(&mut self) {
        if let Some(sink) = &mut self.input.events.sink {
            let (cols, rows) = self.tty.size();
            sink.take_event(Event::Resize(cols, rows));
        }
    }
}
