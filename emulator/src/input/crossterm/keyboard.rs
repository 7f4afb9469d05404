//! Undoing what crossterm and the host do to a key on its way.

use ::crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyEventState, KeyModifiers};

/// The most keys that are remembered as held. Releases can get lost.
const MAX_HELD: usize = 16;
const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);

#[derive(Debug, Clone, Default)]
pub(super) struct Keyboard {
    /// The host has sent something that legacy encoding cannot, so its Ctrl+4 is a real Ctrl+4.
    exact: bool,
    /// The characters that are down, on Windows.
    held: Vec<char>,
}

impl Keyboard {
    pub(super) fn mend(&mut self, mut event: KeyEvent, windows: bool) -> KeyEvent {
        self.exact |= windows || !event.is_press() || !event.state.is_empty();
        let KeyCode::Char(character) = event.code else {
            return event;
        };
        if event.modifiers.contains(KeyModifiers::CONTROL) {
            self.exact |= matches!(character, '\\' | ']' | '0'..='3' | '8' | '9');
            // crossterm names the bytes 0x1C to 0x1F Ctrl+4 to Ctrl+7.
            if !self.exact && matches!(character, '4'..='7') {
                event.code = KeyCode::Char(char::from(character as u8 - b'4' + b'\\'));
            }
        }
        if windows {
            if event.modifiers.contains(ALT_GR) && is_composed(character) {
                event.modifiers -= ALT_GR;
            }
            if self.is_alt_code(character, event.kind) {
                event.kind = KeyEventKind::Press;
            }
        } else if character.is_uppercase() && !event.state.contains(KeyEventState::CAPS_LOCK) {
            // crossterm drops Shift when a kitty host names the shifted key.
            event.modifiers |= KeyModifiers::SHIFT;
        }
        event
    }

    /// Whether the host may have sent this as ESC and a key. Over a slow link that is also how
    /// Escape and the next key arrive.
    pub(super) fn is_escape_prefixed(&self, event: KeyEvent) -> bool {
        !self.exact && event.modifiers.contains(KeyModifiers::ALT)
    }

    /// Windows reports a character typed as an Alt code only as a release. An ASCII one cannot be
    /// told from the release of a key whose press the app kept for itself.
    fn is_alt_code(&mut self, character: char, kind: KeyEventKind) -> bool {
        let held = self.held.iter().position(|held| *held == character);
        if kind != KeyEventKind::Release {
            if held.is_none() && self.held.len() < MAX_HELD {
                self.held.push(character);
            }
            return false;
        }
        if self.held.is_empty() {
            return !character.is_ascii();
        }
        // A key comes up as another character when Shift comes up first.
        self.held.remove(held.unwrap_or(0));
        false
    }
}

/// Whether a character that Windows reports with Ctrl and Alt comes from AltGr.
fn is_composed(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != ' '
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_windows(events: &[(char, KeyModifiers, KeyEventKind)]) -> Vec<(char, KeyModifiers)> {
        let mut keyboard = Keyboard::default();
        let mended = events.iter().map(|&(character, modifiers, kind)| {
            let event = KeyEvent::new_with_kind(KeyCode::Char(character), modifiers, kind);
            keyboard.mend(event, true)
        });
        mended
            .filter(KeyEvent::is_press)
            .filter_map(|event| Some((event.code.as_char()?, event.modifiers)))
            .collect()
    }

    const NONE: KeyModifiers = KeyModifiers::NONE;
    use KeyEventKind::{Press, Release};

    #[test]
    fn alt_gr_text_is_plain_but_ctrl_alt_with_a_letter_is_not() {
        let events = ['@', '€', 'x'].map(|character| (character, ALT_GR, Press));
        assert_eq!(on_windows(&events), [('@', NONE), ('€', NONE), ('x', ALT_GR)]);
    }

    #[test]
    fn an_alt_code_is_typed_once_and_so_is_a_key() {
        let events = [('é', NONE, Press), ('é', NONE, Release), ('ß', NONE, Release)];
        assert_eq!(on_windows(&events), [('é', NONE), ('ß', NONE)]);
    }

    #[test]
    fn a_release_under_another_name_types_nothing() {
        let events = [('2', NONE, Press), ('é', NONE, Release), ('q', NONE, Release)];
        assert_eq!(on_windows(&events), [('2', NONE)]);
    }

    #[test]
    fn ctrl_with_a_digit_is_exact_on_windows() {
        let control = KeyModifiers::CONTROL;
        assert_eq!(on_windows(&[('5', control, Press)]), [('5', control)]);
    }
}
