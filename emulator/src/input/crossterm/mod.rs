//! Between crossterm's events and [`Input`], for an app that has the one and needs the other.

mod keyboard;
mod names;

use ::crossterm::event::{Event, KeyEvent, MouseEvent};

pub use self::names::key as crossterm_key;
use crate::{Input, KeyAction, KeyInput, MouseInput};

/// Turns crossterm's events into nestty's [`Input`].
///
/// Keep one for each host and give it every key. What some of crossterm's keys mean depends on the
/// keys before: Ctrl+4 is really Ctrl+\\ unless the host has shown that it can tell them apart.
///
/// ```
/// use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
/// use nestty_emulator::{CrosstermInput, Emulator};
///
/// let (mut vt, mut input) = (Emulator::new(80, 24), CrosstermInput::default());
/// vt.send_key(input.key(KeyEvent::new(KeyCode::Up, KeyModifiers::CONTROL)))?;
/// assert_eq!(vt.take_output(), b"\x1b[1;5A");
/// # Ok::<(), nestty_emulator::InputFull>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct CrosstermInput {
    keyboard: keyboard::Keyboard,
}

impl CrosstermInput {
    /// Any event.
    pub fn event(&mut self, event: &Event) -> Input {
        match event {
            Event::Key(key) => Input::Key(self.key(*key)),
            Event::Mouse(mouse) => Input::Mouse(self.mouse(*mouse)),
            Event::Paste(text) => Input::Paste(text.clone()),
            Event::FocusGained => Input::Focus(true),
            Event::FocusLost => Input::Focus(false),
            Event::Resize(cols, rows) => Input::Resize(*cols, *rows),
        }
    }

    /// A key.
    pub fn key(&mut self, event: KeyEvent) -> KeyInput {
        let event = self.keyboard.mend(event, cfg!(windows));
        let mut key = names::key(event);
        key.escape_prefixed = self.keyboard.is_escape_prefixed(event);
        key
    }

    /// A mouse event, at the same position.
    pub fn mouse(&self, event: MouseEvent) -> MouseInput {
        names::mouse(event)
    }
}

impl Input {
    /// The key in crossterm's terms, if it went down or repeats, for an app to match its own keys
    /// on. Releases come too while a child asks for them, and an app that acted on those would act
    /// twice.
    ///
    /// Ctrl or Super with a letter outside ASCII is named by the key in its place on a US keyboard,
    /// so Ctrl+C is `c` in any layout.
    pub fn pressed(&self) -> Option<KeyEvent> {
        match *self {
            Self::Key(key) if key.action != KeyAction::Release => names::to_key(key),
            _ => None,
        }
    }

    /// The same as one of crossterm's events, for a widget that takes those. `None` if crossterm has
    /// no name for it, as for the mouse's back button.
    pub fn to_crossterm(&self) -> Option<Event> {
        Some(match self {
            Self::Key(key) => Event::Key(names::to_key(*key)?),
            Self::Mouse(mouse) => Event::Mouse(names::to_mouse(*mouse)?),
            Self::Paste(text) => Event::Paste(text.clone()),
            Self::Focus(true) => Event::FocusGained,
            Self::Focus(false) => Event::FocusLost,
            Self::Resize(cols, rows) => Event::Resize(*cols, *rows),
        })
    }
}
