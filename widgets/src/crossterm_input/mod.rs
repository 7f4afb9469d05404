//! Between crossterm's events and our own.

mod keyboard;

use crossterm::event::{Event, KeyEvent, MouseEvent};
pub(crate) use nestty_cells::input as convert;
use nestty_emulator::{Input, KeyInput, MouseInput};

/// Turns crossterm's events into nestty's.
///
/// Keep one for each host and give it every key. What some of crossterm's keys mean depends on the
/// keys before: Ctrl+4 is really Ctrl+\\ unless the host has shown that it can tell them apart.
///
/// ```
/// use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
/// use nestty_emulator::Emulator;
/// use nestty_widgets::CrosstermInput;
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
    /// Any event but a resize, which is no input.
    pub fn event(&mut self, event: &Event) -> Option<Input> {
        Some(match event {
            Event::Key(key) => Input::Key(self.key(*key)),
            Event::Mouse(mouse) => Input::Mouse(self.mouse(*mouse)),
            Event::Paste(text) => Input::Paste(text.clone()),
            Event::FocusGained => Input::Focus(true),
            Event::FocusLost => Input::Focus(false),
            Event::Resize(..) => return None,
        })
    }

    /// A key.
    pub fn key(&mut self, event: KeyEvent) -> KeyInput {
        let event = self.keyboard.mend(event, cfg!(windows));
        let mut key = convert::key(event);
        key.escape_prefixed = self.keyboard.is_escape_prefixed(event);
        key
    }

    /// A mouse event, at the same position.
    pub fn mouse(&self, event: MouseEvent) -> MouseInput {
        convert::mouse(event)
    }
}
