//! Who gets a key: the search bar, a binding or the child, in that order.

use std::io;

use nestty_emulator::{Input, Key, KeyAction, KeyInput, Modifiers};

use super::bindings::{LOCKS, chord};
use crate::{Outcome, Pane};

impl Pane {
    pub(super) fn handle_key(&mut self, mut key: KeyInput) -> io::Result<Outcome> {
        let (name, _) = chord(key);
        let was_taken = self.input.taken.take_if(|taken| *taken == name).is_some();
        let is_release = key.action == KeyAction::Release;
        if is_release {
            if was_taken || self.is_searching() {
                return Ok(Outcome::Handled);
            }
        } else if let Some(outcome) = self.take_key(key) {
            self.input.taken = Some(name);
            return Ok(outcome);
        }

        if !self.tty.with(|vt| vt.wants_key_releases()) {
            if is_release {
                return Ok(Outcome::Ignored);
            }
            key.action = KeyAction::Press;
        }
        let typed = !is_release && !matches!(key.key, Key::Modifier(_));
        let sent = self.send(Input::Key(key))?;
        Ok(self.follow(sent, typed))
    }

    /// Acts on a key that is bound, or that the search bar takes.
    fn take_key(&mut self, key: KeyInput) -> Option<Outcome> {
        let searching = self.is_searching();
        let outcome = if searching && let Some(action) = self.options.search_keys.action(key) {
            self.perform(action)
        } else if searching && let Some(text) = typed_text(key) {
            self.type_query(&text)
        } else {
            self.options.keys.action(key).map_or(Outcome::Ignored, |action| self.perform(action))
        };
        match outcome {
            Outcome::Ignored => searching.then_some(Outcome::Handled),
            outcome => Some(outcome),
        }
    }
}

/// The text of a key that is no chord. A kitty host may name it without its Shift or Caps Lock.
fn typed_text(key: KeyInput) -> Option<String> {
    let Key::Char(character) = key.key else { return None };
    if !(key.modifiers - LOCKS - Modifiers::SHIFT).is_empty() {
        return None;
    }
    let has = |modifier| key.modifiers.contains(modifier);
    // Windows has applied both already.
    Some(if !cfg!(windows) && has(Modifiers::SHIFT) != has(Modifiers::CAPS_LOCK) {
        character.to_uppercase().collect()
    } else {
        character.into()
    })
}
