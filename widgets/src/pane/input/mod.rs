//! Input: what goes to the child, and what the pane acts on.

mod bindings;
mod copy_keys;
mod keys;
mod mouse;
mod mouse_options;
mod select;

use std::io;

use nestty_emulator::{Emulator, Input, InputFull, Key, KeyAction, MouseAction, Scroll};

pub use bindings::Bindings;
pub use mouse_options::MouseOptions;

use super::{Outcome, Pane};

#[derive(Debug, Default)]
pub(super) struct State {
    /// The last key whose press the pane took. Its release is not the child's either.
    taken: Option<Key>,
    host_unfocused: bool,
    mouse: mouse::State,
}

impl State {
    pub(super) fn has_drag(&self) -> bool {
        self.mouse.drag.is_some()
    }
}

impl Pane {
    /// Takes a key, a paste, a change of the host's focus, or the mouse at a position of the frame.
    ///
    /// Keys, pastes and focus reports count only while the pane [has the focus](Self::set_focused),
    /// and the mouse only where the pane was last drawn or while a drag that began there lasts. So
    /// all input can go to every pane on show. Input for a child that has ended, or for a
    /// read-only terminal, is [`Outcome::Ignored`]. Input that the child cannot take whole, such as
    /// too large a paste, is [`Outcome::Refused`].
    ///
    /// For one of crossterm's events, pass what `CrosstermInput` makes of it.
    ///
    /// On a host with neither the kitty keyboard protocol nor modifyOtherKeys, Alt with a key looks
    /// like Esc and then that key. The child gets it in that form, even if it has asked for
    /// modifyOtherKeys.
    pub fn handle_input(&mut self, input: impl Into<Input>) -> Outcome {
        self.try_input(input.into()).unwrap_or_else(Outcome::from)
    }

    fn try_input(&mut self, input: Input) -> io::Result<Outcome> {
        self.dismiss_label(&input);
        match input {
            Input::Key(key) if self.focused => self.handle_key(key),
            Input::Paste(text) if self.focused => self.paste(text),
            Input::Mouse(mouse) => self.handle_mouse(mouse),
            Input::Focus(focused) => {
                self.input.host_unfocused = !focused;
                self.report_focus(self.focused)
            }
            _ => Ok(Outcome::Ignored),
        }
    }

    /// The label of a refused image stays until the user types or clicks.
    fn dismiss_label(&mut self, input: &Input) {
        let is_deliberate = match input {
            Input::Key(key) => key.action == KeyAction::Press,
            Input::Mouse(mouse) => matches!(mouse.action, MouseAction::Press(_)),
            input => matches!(input, Input::Paste(_)),
        };
        if is_deliberate && self.focused {
            let refused = self.tty.with(|vt| vt.screen().refused_image());
            if std::mem::replace(&mut self.dismissed_image, refused) != refused {
                self.changed = true;
                self.publish();
            }
        }
    }

    fn paste(&mut self, text: String) -> io::Result<Outcome> {
        if self.is_searching() {
            return Ok(self.type_query(&text));
        }
        self.leave_copy_mode();
        let sent = self.send(Input::Paste(text))?;
        Ok(self.follow(sent, true))
    }

    /// Goes back to the output after input that was `sent` and counts as `typed`.
    fn follow(&self, sent: bool, typed: bool) -> Outcome {
        if sent && typed && self.options.follow_input {
            self.with_view_mut(|view| {
                view.scroll(Scroll::Bottom);
                view.clear_selection();
                view.clear_current_match();
            });
        }
        Outcome::handled_if(sent)
    }

    /// The child has the focus when both the pane and the host's window have it.
    fn has_focus(&self) -> bool {
        self.focused && !self.input.host_unfocused
    }

    /// Tells a terminal that is new to the pane whether it has the focus.
    pub(super) fn introduce_focus(&self) {
        // A child that has left 64 MiB unread does not miss a focus report.
        let _ = self.tty.with_mut(|vt| vt.set_focus(self.has_focus()));
    }

    pub(super) fn focus_moved(&mut self) {
        let _ = self.report_focus(!self.input.host_unfocused);
    }

    fn report_focus(&mut self, changed: bool) -> io::Result<Outcome> {
        if !self.has_focus() {
            self.end_drag()?;
        }
        Ok(Outcome::handled_if(changed && self.send(Input::Focus(self.has_focus()))?))
    }

    /// Queues input for the child. Returns whether it took it.
    fn send(&mut self, input: Input) -> io::Result<bool> {
        if !self.tty.is_writable() {
            // The next child must still be told the truth.
            if matches!(input, Input::Focus(_)) {
                self.introduce_focus();
            }
            return Ok(false);
        }
        let sent = match input {
            Input::Key(key) => self.tty.send_key(key),
            Input::Paste(text) => self.tty.paste(&text).map(|()| true),
            Input::Mouse(mouse) => self.report(|vt| vt.send_mouse(mouse)),
            Input::Focus(focused) => self.report(|vt| vt.send_focus(focused)),
            _ => Ok(false),
        };
        match sent {
            // The child has ended just now.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            sent => sent,
        }
    }

    /// Queues a report that only the child's modes call for.
    fn report(
        &self,
        encode: impl FnOnce(&mut Emulator) -> Result<bool, InputFull>,
    ) -> io::Result<bool> {
        self.tty.with_mut(encode).map_err(|full| io::Error::new(io::ErrorKind::WouldBlock, full))
    }
}
