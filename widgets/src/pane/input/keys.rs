//! Who gets a key: the search bar, copy mode, a binding or the child, in that order.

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
            if was_taken || self.takes_all_keys() {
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

    /// Acts on a key that is bound, or that the search bar or copy mode takes.
    fn take_key(&mut self, key: KeyInput) -> Option<Outcome> {
        let (searching, copying, text) =
            (self.is_searching(), self.is_copy_mode(), typed_text(key));
        // A kitty host reports Shift by itself, between a count or a jump and its capital letter.
        let is_modifier = matches!(key.key, Key::Modifier(_) | Key::CapsLock);
        let typed = text.as_ref().and_then(|text| text.chars().next());
        if copying && !searching && (is_modifier || self.take_copy_argument(typed)) {
            return Some(Outcome::Handled);
        }
        let of_mode = match (searching, copying) {
            (true, false) => self.options.search_keys.action(key),
            (true, true) => self.options.copy_search_keys.action(key),
            (false, true) => self.options.copy_keys.action(key),
            (false, false) => None,
        };
        let outcome = match (of_mode, text) {
            (None, Some(text)) if searching => self.type_query(&text),
            _ => (of_mode.or(self.options.keys.action(key)))
                .map_or(Outcome::Ignored, |action| self.perform(action)),
        };
        match outcome {
            Outcome::Ignored => (searching || copying).then_some(Outcome::Handled),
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
