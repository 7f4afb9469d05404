//! Brings the many ways in which hosts describe one keystroke to a single form.

use super::{Key, KeyAction, KeyInput, Modifiers};

/// A key event in which a character is the one typed, and Shift is set for a capital.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub(super) key: Key,
    /// The modifiers without the locks.
    pub(super) held: Modifiers,
    pub(super) locks: Modifiers,
    pub(super) action: KeyAction,
    pub(super) keypad: bool,
    pub(super) unshifted: Option<char>,
    pub(super) base_layout: Option<char>,
}

impl Stroke {
    /// `windows` says that Ctrl+Alt with ASCII punctuation means AltGr.
    pub(super) fn new(input: KeyInput, windows: bool) -> Self {
        let locks = input.modifiers & (Modifiers::CAPS_LOCK | Modifiers::NUM_LOCK);
        let mut stroke = Self {
            key: input.key,
            held: input.modifiers - locks,
            locks,
            action: input.action,
            keypad: input.keypad,
            unshifted: input.unshifted,
            base_layout: input.base_layout,
        };
        match input.key {
            Key::Char('\r') => stroke.key = Key::Enter,
            Key::Char('\t') => stroke.key = Key::Tab,
            Key::Char('\x1b') => stroke.key = Key::Escape,
            Key::Char('\x7f') => stroke.key = Key::Backspace,
            Key::Char(control @ ..' ') => {
                stroke.key = Key::Char(char::from(control as u8 + b'@').to_ascii_lowercase());
                stroke.held |= Modifiers::CONTROL;
            }
            Key::Char(character) => {
                if !input.escape_prefixed {
                    stroke.drop_altgr(character, windows);
                }
                stroke.settle_case(character);
            }
            _ => {}
        }
        stroke
    }

    /// Windows reports AltGr as Ctrl and Alt with the composed character. No layout composes
    /// an ASCII letter, digit or space, and elsewhere Ctrl+Alt+\ and the like are real chords.
    fn drop_altgr(&mut self, character: char, windows: bool) {
        let altgr = Modifiers::CONTROL | Modifiers::ALT;
        let composed = !character.is_ascii() || (windows && character.is_ascii_punctuation());
        if self.held.contains(altgr) && composed && !self.keypad && self.base_layout.is_none() {
            self.held -= altgr;
        }
    }

    fn settle_case(&mut self, character: char) {
        let caps_lock = self.locks.contains(Modifiers::CAPS_LOCK);
        if let Some(small) = other_case(character, character.to_lowercase()) {
            self.unshifted.get_or_insert(small);
            if !caps_lock {
                self.held |= Modifiers::SHIFT;
            }
        } else if let Some(capital) = other_case(character, character.to_uppercase())
            && self.held.contains(Modifiers::SHIFT) != caps_lock
        {
            self.unshifted.get_or_insert(character);
            self.key = Key::Char(capital);
        }
    }

    /// The character that this stroke types, if it is plain typing and not a chord.
    pub(super) fn text(&self) -> Option<char> {
        match self.key {
            Key::Char(character) if (self.held - Modifiers::SHIFT).is_empty() => Some(character),
            _ => None,
        }
    }

    /// F13 to F63 as terminfo has them: F1 to F12 again, with modifiers.
    pub(super) fn fold_function_key(mut self) -> Self {
        const BANKS: [Modifiers; 6] = [
            Modifiers::empty(),
            Modifiers::SHIFT,
            Modifiers::CONTROL,
            Modifiers::CONTROL.union(Modifiers::SHIFT),
            Modifiers::ALT,
            Modifiers::ALT.union(Modifiers::SHIFT),
        ];
        if let Key::F(number @ 13..=63) = self.key {
            self.key = Key::F((number - 1) % 12 + 1);
            self.held |= BANKS[usize::from((number - 1) / 12)];
        }
        self
    }
}

/// The result of a case mapping, if it is one character and another than `character`.
fn other_case(character: char, mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
    mapped.next().filter(|&other| other != character && mapped.len() == 0)
}
