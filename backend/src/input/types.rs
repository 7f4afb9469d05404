//! What the app gets for each thing that the user does.

use crossterm::event::{Event, KeyEvent};
use nestty_emulator::KeyInput;

/// An event of the host, with all that the host said of a key. It comes from
/// [`Events::wait_exact`](crate::Events::wait_exact).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostEvent {
    /// The event in crossterm's terms, for the app's own keys. Ctrl or Super with a key outside
    /// ASCII is named by the key in its place on a US keyboard, if the host tells, so Ctrl+C is
    /// `c` in any layout.
    pub event: Event,
    /// The key, for a pane. It is there if nestty has read the host's bytes, as it does on Unix.
    pub key: Option<KeyInput>,
}

impl HostEvent {
    /// The key, if it went down or repeats. Releases come too while a child asks for them, and an
    /// app that acted on those would act twice.
    pub fn pressed(&self) -> Option<KeyEvent> {
        self.event.as_key_event().filter(|key| !key.is_release())
    }
}

impl From<Event> for HostEvent {
    fn from(event: Event) -> Self {
        Self { event, key: None }
    }
}
