//! What an emulator needs in order to follow another, which answers the child in its place.

use super::Emulator;
use crate::Event;

/// What a `Tty` does with an emulator that follows another, or is followed.
pub trait ReplicaExt: Sized {
    /// Whether queries are answered, and reports of the size and the theme are sent.
    fn set_answering(&mut self, answering: bool);

    /// Queues an event that the other emulator has had.
    fn raise(&mut self, event: Event);

    /// Removes the clipboard writes that nobody has taken.
    fn drop_clipboard_events(&mut self);

    /// What [`Emulator::set_clipboard`] was last given.
    fn clipboard(&self) -> &str;

    /// Whether the terminal has the focus, if the app has said.
    fn focus(&self) -> Option<bool>;

    /// Sets that, and sends the child no report.
    fn remember_focus(&mut self, focus: Option<bool>);

    /// Takes the child's state from `fresh`, which has just been restored, and returns the old one.
    /// What is the app's stays, and a new title, directory or progress raises its event.
    fn replace_with(&mut self, fresh: Self) -> Self;
}

impl ReplicaExt for Emulator {
    fn set_answering(&mut self, answering: bool) {
        self.terminal.output.muted = !answering;
    }

    fn raise(&mut self, event: Event) {
        self.terminal.events.push(event);
    }

    fn drop_clipboard_events(&mut self) {
        self.terminal.events.remove_kind(&Event::Clipboard { primary: false, text: String::new() });
    }

    fn clipboard(&self) -> &str {
        &self.terminal.clipboard
    }

    fn focus(&self) -> Option<bool> {
        self.terminal.focus
    }

    fn remember_focus(&mut self, focus: Option<bool>) {
        self.terminal.focus = focus;
    }

    fn replace_with(&mut self, fresh: Self) -> Self {
        let mut old = std::mem::replace(self, fresh);
        let (terminal, before) = (&mut self.terminal, &mut old.terminal);
        terminal.set_theme(before.config.theme);
        terminal.focus = before.focus;
        std::mem::swap(&mut terminal.clipboard, &mut before.clipboard);
        std::mem::swap(&mut terminal.events, &mut before.events);
        std::mem::swap(&mut terminal.output, &mut before.output);
        terminal.screen.adopt_readers(&mut before.screen);

        if let Some(budget) = old.image_budget() {
            self.terminal.screen.images.account.join(budget);
        }
        if self.title() != old.title() {
            self.raise(Event::Title(self.title().into()));
        }
        if let Some(directory) = self.directory().filter(|&now| Some(now) != old.directory()) {
            self.raise(Event::Directory(directory.into()));
        }
        if self.progress() != old.progress() {
            self.raise(Event::Progress(self.progress()));
        }
        old
    }
}
