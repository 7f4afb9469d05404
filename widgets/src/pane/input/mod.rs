//! crossterm's events: which go to the child, and which the pane acts on.

mod bindings;
mod convert;
mod keyboard;
mod mouse;
mod mouse_options;
mod select;

use std::sync::{Mutex, PoisonError};
use std::{fmt, io};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use nestty_emulator::{Emulator, InputFull, Key, Scroll};
use nestty_pty::Tty;

pub use bindings::Bindings;
pub use mouse_options::MouseOptions;

use super::{Outcome, Pane};

/// The most bytes that the search bar holds.
const MAX_QUERY: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct State {
    keyboard: keyboard::Keyboard,
    /// The last key whose press the pane took. Its release is not the child's either.
    taken: Option<KeyCode>,
    host_unfocused: bool,
    mouse: mouse::State,
    sink: Option<Sink>,
}

/// The mutex is never locked: it only makes a pane `Sync`.
struct Sink(Mutex<Box<dyn FnMut(Event) + Send>>);

impl Sink {
    fn take(&mut self, event: Event) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)(event);
    }
}

impl fmt::Debug for Sink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Sink")
    }
}

impl Pane {
    /// Takes one event of the host terminal.
    ///
    /// Keys, pastes and focus reports count only while the pane [has the focus](Self::set_focused),
    /// and the mouse only where the pane was last drawn or while a drag that began there lasts. So
    /// every event can go to every pane on show. A resize is ignored: the size comes from the draw.
    ///
    /// # Errors
    ///
    /// [`WouldBlock`](io::ErrorKind::WouldBlock) if the child would have more than 64 MiB of input
    /// unread, and [`InvalidInput`](io::ErrorKind::InvalidInput) for a pasted line that the
    /// terminal driver would cut. Then none of the event is sent, and the pane stays usable. Input
    /// for a child that has ended, or for a read-only terminal, is no error: it is
    /// [`Outcome::Ignored`].
    pub fn handle_event(&mut self, event: &Event) -> io::Result<Outcome> {
        match event {
            Event::Key(key) if self.focused => self.handle_key(*key),
            Event::Paste(text) if self.focused => self.paste(text),
            Event::Mouse(mouse) => self.handle_mouse(*mouse),
            Event::FocusGained | Event::FocusLost => {
                self.input.host_unfocused = *event == Event::FocusLost;
                self.report_focus(self.focused)
            }
            _ => Ok(Outcome::Ignored),
        }
    }

    /// Hands the child's input to `sink` as events, instead of encoding it. This is for a ratatui
    /// app that runs inside the pane.
    ///
    /// The sink gets keys, pastes, focus changes, the mouse in the pane's coordinates, and a
    /// `Resize` whenever the pane fits itself to a new size. Key releases come only if the app
    /// asked its terminal for them. Bindings and the mouse override work as for any child.
    pub fn forward_events(&mut self, sink: impl FnMut(Event) + Send + 'static) {
        self.input.sink = Some(Sink(Mutex::new(Box::new(sink))));
    }

    fn handle_key(&mut self, event: KeyEvent) -> io::Result<Outcome> {
        let mut event = self.input.keyboard.mend(event, cfg!(windows));
        let (code, _) = bindings::chord(event.code, event.modifiers);
        let was_taken = self.input.taken.take_if(|taken| *taken == code).is_some();
        if event.is_release() {
            if was_taken || self.is_searching() {
                return Ok(Outcome::Handled);
            }
        } else if let Some(outcome) = self.take_key(event) {
            self.input.taken = Some(code);
            return Ok(outcome);
        }

        if !self.tty.with(|vt| vt.wants_key_releases()) {
            if event.is_release() {
                return Ok(Outcome::Ignored);
            }
            event.kind = KeyEventKind::Press;
        }
        let mut key = convert::key(event);
        key.escape_prefixed = self.input.keyboard.is_escape_prefixed(event);
        let typed = !event.is_release() && !matches!(key.key, Key::Modifier(_));
        let sent = self.send(|| Event::Key(event), |tty| tty.send_key(key))?;
        Ok(self.follow(sent, typed))
    }

    /// Acts on a key that is bound, or that the search bar takes.
    fn take_key(&mut self, event: KeyEvent) -> Option<Outcome> {
        let for_bar = (self.options.search_keys.action(event)).filter(|_| self.is_searching());
        let typed = match event.code {
            KeyCode::Char(it) if (event.modifiers - KeyModifiers::SHIFT).is_empty() => Some(it),
            _ => None,
        };
        let outcome = match (for_bar, typed) {
            (None, Some(character)) if self.is_searching() => {
                self.type_query(&convert::as_typed(character, event))
            }
            _ => (for_bar.or(self.options.keys.action(event)))
                .map_or(Outcome::Ignored, |action| self.perform(action)),
        };
        match outcome {
            Outcome::Ignored => self.is_searching().then_some(Outcome::Handled),
            outcome => Some(outcome),
        }
    }

    fn paste(&mut self, text: &str) -> io::Result<Outcome> {
        if self.is_searching() {
            return Ok(self.type_query(text));
        }
        let event = || Event::Paste(text.to_owned());
        let sent = self.send(event, |tty| tty.paste(text).map(|()| true))?;
        Ok(self.follow(sent, true))
    }

    fn type_query(&mut self, text: &str) -> Outcome {
        self.edit_search(|bar| {
            for character in text.chars().filter(|it| !it.is_control()) {
                if bar.query.len() + character.len_utf8() > MAX_QUERY {
                    break;
                }
                bar.query.push(character);
            }
        })
    }

    fn follow(&self, sent: bool, typed: bool) -> Outcome {
        if sent && typed && self.options.follow_input {
            self.tty.with_mut(|vt| {
                vt.scroll_view(Scroll::Bottom);
                vt.clear_selection();
            });
        }
        Outcome::handled_if(sent)
    }

    pub(super) fn focus_moved(&mut self) {
        // A child that has left 64 MiB unread does not miss a focus report.
        let _ = self.report_focus(!self.input.host_unfocused);
    }

    /// The child has the focus when both the pane and the host's window have it.
    fn report_focus(&mut self, changed: bool) -> io::Result<Outcome> {
        let focused = self.focused && !self.input.host_unfocused;
        if !focused {
            self.end_drag()?;
        }
        let event = || match focused {
            true => Event::FocusGained,
            false => Event::FocusLost,
        };
        let sent = changed && self.send(event, |tty| report(tty, |vt| vt.send_focus(focused)))?;
        Ok(Outcome::handled_if(sent))
    }

    pub(super) fn forward_resize(&mut self) {
        if let Some(sink) = &mut self.input.sink {
            let (cols, rows) = self.tty.size();
            sink.take(Event::Resize(cols, rows));
        }
    }

    /// Gives the sink the event if there is one, and otherwise queues it for the child. Returns
    /// whether anybody took it.
    fn send(
        &mut self,
        event: impl FnOnce() -> Event,
        queue: impl FnOnce(&Tty) -> io::Result<bool>,
    ) -> io::Result<bool> {
        if !self.tty.is_writable() {
            return Ok(false);
        }
        if let Some(sink) = &mut self.input.sink {
            sink.take(event());
            return Ok(true);
        }
        match queue(&self.tty) {
            // The child has ended just now.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            sent => sent,
        }
    }
}

/// Queues a report that only the child's modes call for.
fn report(
    tty: &Tty,
    encode: impl FnOnce(&mut Emulator) -> Result<bool, InputFull>,
) -> io::Result<bool> {
    tty.with_mut(encode).map_err(|full| io::Error::new(io::ErrorKind::WouldBlock, full))
}
