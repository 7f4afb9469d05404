//! Keys that a pane acts on.

use std::collections::HashMap;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::Action;

const NONE: KeyModifiers = KeyModifiers::NONE;
const SHIFT: KeyModifiers = KeyModifiers::SHIFT;
const CONTROL: KeyModifiers = KeyModifiers::CONTROL;

/// A table from keys to [`Action`]s.
///
/// A bound key still goes to the child when its action does not apply. So Ctrl+C can copy while
/// there is a selection and interrupt otherwise, and a full-screen program keeps its paging keys.
///
/// ```
/// use crossterm::event::{KeyCode, KeyModifiers};
/// use nestty_widgets::{Action, Bindings, PaneOptions};
///
/// let mut options = PaneOptions::default();
/// options.keys = Bindings::standard()
///     .bind(KeyModifiers::CONTROL, KeyCode::Char('c'), Action::Copy)
///     .unbind(KeyModifiers::SHIFT, KeyCode::Home);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Bindings(HashMap<(KeyCode, KeyModifiers), Action>);

impl Bindings {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// The keys that terminals commonly keep for themselves.
    ///
    /// | Keys | Action |
    /// |---|---|
    /// | Shift+Page Up, Shift+Page Down | scroll a page |
    /// | Shift+Home, Shift+End | scroll to the top, the bottom |
    /// | Ctrl+Shift+Up, Ctrl+Shift+Down | previous, next prompt |
    /// | Ctrl+Shift+C | copy |
    /// | Ctrl+Shift+F | search |
    ///
    /// The host may keep them too, and it reports Ctrl+Shift with a letter only on Windows or
    /// under the kitty keyboard protocol.
    pub fn standard() -> Self {
        Self::new()
            .bind(SHIFT, KeyCode::PageUp, Action::PageUp)
            .bind(SHIFT, KeyCode::PageDown, Action::PageDown)
            .bind(SHIFT, KeyCode::Home, Action::Top)
            .bind(SHIFT, KeyCode::End, Action::Bottom)
            .bind(CONTROL | SHIFT, KeyCode::Up, Action::PreviousPrompt)
            .bind(CONTROL | SHIFT, KeyCode::Down, Action::NextPrompt)
            .bind(CONTROL | SHIFT, KeyCode::Char('c'), Action::Copy)
            .bind(CONTROL | SHIFT, KeyCode::Char('f'), Action::OpenSearch)
    }

    /// The keys of the search bar.
    ///
    /// | Keys | Action |
    /// |---|---|
    /// | Enter, Up | previous match |
    /// | Shift+Enter, Down | next match |
    /// | Page Up, Page Down | scroll a page |
    /// | Backspace, Ctrl+H | delete a character |
    /// | Ctrl+U | empty the bar |
    /// | Ctrl+R | literal text or regular expression |
    /// | Esc, Ctrl+C | close |
    pub fn search_bar() -> Self {
        Self::new()
            .bind(NONE, KeyCode::Enter, Action::PreviousMatch)
            .bind(NONE, KeyCode::Up, Action::PreviousMatch)
            .bind(SHIFT, KeyCode::Enter, Action::NextMatch)
            .bind(NONE, KeyCode::Down, Action::NextMatch)
            .bind(NONE, KeyCode::PageUp, Action::PageUp)
            .bind(NONE, KeyCode::PageDown, Action::PageDown)
            .bind(NONE, KeyCode::Backspace, Action::DeleteCharacter)
            .bind(CONTROL, KeyCode::Char('h'), Action::DeleteCharacter)
            .bind(CONTROL, KeyCode::Char('u'), Action::ClearQuery)
            .bind(CONTROL, KeyCode::Char('r'), Action::ToggleRegex)
            .bind(NONE, KeyCode::Esc, Action::CloseSearch)
            .bind(CONTROL, KeyCode::Char('c'), Action::CloseSearch)
    }

    /// Binds a key, in place of what it did before. `'A'` and Shift with `'a'` are the same key.
    pub fn bind(mut self, modifiers: KeyModifiers, code: KeyCode, action: Action) -> Self {
        self.0.insert(chord(code, modifiers), action);
        self
    }

    /// Gives a key back to the child.
    pub fn unbind(mut self, modifiers: KeyModifiers, code: KeyCode) -> Self {
        self.0.remove(&chord(code, modifiers));
        self
    }

    /// The action that a key is bound to. A release has none.
    pub(super) fn action(&self, event: KeyEvent) -> Option<Action> {
        let action = self.0.get(&chord(event.code, event.modifiers))?;
        (!event.is_release()).then_some(*action)
    }
}

/// One name for a key that hosts report in several ways.
pub(super) fn chord(code: KeyCode, modifiers: KeyModifiers) -> (KeyCode, KeyModifiers) {
    match code {
        KeyCode::BackTab => (KeyCode::Tab, modifiers | SHIFT),
        KeyCode::Char(it) if it.is_uppercase() => {
            let lower = it.to_lowercase().next().unwrap_or(it);
            (KeyCode::Char(lower), modifiers | SHIFT)
        }
        KeyCode::Char(it) if it.is_ascii_punctuation() => (code, modifiers - SHIFT),
        _ => (code, modifiers),
    }
}
