//! Keys that a pane acts on.

use std::collections::HashMap;

use nestty_emulator::{Key, KeyAction, KeyInput, Modifiers};

use crate::Action;

const NONE: Modifiers = Modifiers::empty();
const SHIFT: Modifiers = Modifiers::SHIFT;
const CONTROL: Modifiers = Modifiers::CONTROL;
pub(super) const LOCKS: Modifiers = Modifiers::CAPS_LOCK.union(Modifiers::NUM_LOCK);

/// A table from keys to [`Action`]s.
///
/// A bound key still goes to the child when its action does not apply. So Ctrl+C can copy while
/// there is a selection and interrupt otherwise, and a full-screen program keeps its paging keys.
///
/// ```
/// use nestty_emulator::{Key, KeyInput, Modifiers};
/// use nestty_widgets::{Action, Bindings, PaneOptions};
///
/// let mut options = PaneOptions::default();
/// options.keys = Bindings::standard()
///     .bind_key(KeyInput::new(Key::Char('c'), Modifiers::CONTROL), Action::Copy)
///     .bind_key(Key::F(3), Action::OpenSearch)
///     .unbind_key(KeyInput::new(Key::Home, Modifiers::SHIFT));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Bindings(HashMap<(Key, Modifiers), Action>);

impl Bindings {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// The keys that terminals commonly keep for themselves.
    ///
    /// | Keys | [`Action`] |
    /// |---|---|
    /// | Shift+Page Up, Shift+Page Down | `PageUp`, `PageDown` |
    /// | Shift+Home, Shift+End | `Top`, `Bottom` |
    /// | Ctrl+Shift+Up, Ctrl+Shift+Down | `PreviousPrompt`, `NextPrompt` |
    /// | Ctrl+Shift+C | `Copy` |
    /// | Ctrl+Shift+F | `OpenSearch` |
    /// | Ctrl+Shift+X | `EnterCopyMode` |
    ///
    /// The host may keep them too, and it reports Ctrl+Shift with a letter only on Windows, or
    /// under the kitty keyboard protocol or modifyOtherKeys.
    pub fn standard() -> Self {
        Self::new()
            .with(SHIFT, Key::PageUp, Action::PageUp)
            .with(SHIFT, Key::PageDown, Action::PageDown)
            .with(SHIFT, Key::Home, Action::Top)
            .with(SHIFT, Key::End, Action::Bottom)
            .with(CONTROL | SHIFT, Key::Up, Action::PreviousPrompt)
            .with(CONTROL | SHIFT, Key::Down, Action::NextPrompt)
            .with(CONTROL | SHIFT, Key::Char('c'), Action::Copy)
            .with(CONTROL | SHIFT, Key::Char('f'), Action::OpenSearch)
            .with(CONTROL | SHIFT, Key::Char('x'), Action::EnterCopyMode)
    }

    /// The keys of the search bar.
    ///
    /// | Keys | [`Action`] |
    /// |---|---|
    /// | Enter or Up | `PreviousMatch` |
    /// | Shift+Enter or Down | `NextMatch` |
    /// | Page Up, Page Down | `PageUp`, `PageDown` |
    /// | Backspace or Ctrl+H | `DeleteCharacter` |
    /// | Ctrl+U | `ClearQuery` |
    /// | Ctrl+R | `ToggleRegex` |
    /// | Esc or Ctrl+C | `CloseSearch` |
    pub fn search_bar() -> Self {
        Self::new()
            .with(NONE, Key::Enter, Action::PreviousMatch)
            .with(NONE, Key::Up, Action::PreviousMatch)
            .with(SHIFT, Key::Enter, Action::NextMatch)
            .with(NONE, Key::Down, Action::NextMatch)
            .with(NONE, Key::PageUp, Action::PageUp)
            .with(NONE, Key::PageDown, Action::PageDown)
            .with(NONE, Key::Backspace, Action::DeleteCharacter)
            .with(CONTROL, Key::Char('h'), Action::DeleteCharacter)
            .with(CONTROL, Key::Char('u'), Action::ClearQuery)
            .with(CONTROL, Key::Char('r'), Action::ToggleRegex)
            .with(NONE, Key::Escape, Action::CloseSearch)
            .with(CONTROL, Key::Char('c'), Action::CloseSearch)
    }

    /// Binds a key, in place of what it did before. `'A'` and Shift with `'a'` are the same key.
    ///
    /// A key that is not ASCII and not bound counts as its [`base_layout`](KeyInput::base_layout),
    /// so that bindings work in any keyboard layout.
    pub fn bind_key(mut self, key: impl Into<KeyInput>, action: Action) -> Self {
        self.0.insert(chord(key.into()), action);
        self
    }

    /// Gives a key back to the child.
    pub fn unbind_key(mut self, key: impl Into<KeyInput>) -> Self {
        self.0.remove(&chord(key.into()));
        self
    }

    /// The action that a key is bound to. A release has none.
    pub fn action(&self, key: impl Into<KeyInput>) -> Option<Action> {
        let input = key.into();
        if input.action == KeyAction::Release {
            return None;
        }
        let (key, held) = chord(input);
        let in_base_layout = match (key, input.base_layout) {
            (Key::Char(typed), Some(base)) if !typed.is_ascii() => Key::Char(base),
            _ => key,
        };
        self.0.get(&(key, held)).or_else(|| self.0.get(&(in_base_layout, held))).copied()
    }

    fn with(self, modifiers: Modifiers, key: Key, action: Action) -> Self {
        self.bind_key(KeyInput::new(key, modifiers), action)
    }
}

#[cfg(feature = "crossterm")]
mod with_crossterm {
    use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
    use nestty_emulator::internal::crossterm_key;

    use crate::{Action, Bindings};

    impl Bindings {
        /// As [`bind_key`](Self::bind_key), with crossterm's name for the key.
        pub fn bind(self, modifiers: KeyModifiers, code: KeyCode, action: Action) -> Self {
            self.bind_key(crossterm_key(KeyEvent::new(code, modifiers)), action)
        }

        /// As [`unbind_key`](Self::unbind_key), with crossterm's name for the key.
        pub fn unbind(self, modifiers: KeyModifiers, code: KeyCode) -> Self {
            self.unbind_key(crossterm_key(KeyEvent::new(code, modifiers)))
        }
    }
}

/// One name for a key that hosts report in several ways.
pub(super) fn chord(input: KeyInput) -> (Key, Modifiers) {
    let held = input.modifiers - LOCKS;
    match input.key {
        Key::Char('\r') => (Key::Enter, held),
        Key::Char('\t') => (Key::Tab, held),
        Key::Char('\x1b') => (Key::Escape, held),
        Key::Char('\x7f') => (Key::Backspace, held),
        Key::Char(control @ ..' ') => {
            (Key::Char(char::from(control as u8 + b'@').to_ascii_lowercase()), held | CONTROL)
        }
        Key::Char(capital) if capital.is_uppercase() => {
            (Key::Char(capital.to_lowercase().next().unwrap_or(capital)), held | SHIFT)
        }
        Key::Char(sign) if sign.is_ascii_punctuation() => (input.key, held - SHIFT),
        key => (key, held),
    }
}
