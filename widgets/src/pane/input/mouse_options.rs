//! What an app can change about the mouse.

use std::time::Duration;

#[cfg(feature = "crossterm")]
use crossterm::event::KeyModifiers as Held;
use nestty_emulator::Modifiers;
#[cfg(not(feature = "crossterm"))]
use {
    Modifiers as Held, std::convert::identity as modifiers, std::convert::identity as to_modifiers,
};

#[cfg(feature = "crossterm")]
use crate::crossterm_input::convert::{modifiers, to_modifiers};

/// A use of the mouse that a modifier selects; see [`MouseOptions::set_modifiers`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gesture {
    /// Keeps the mouse from the child. When the child does not track the mouse, a click extends the
    /// selection. Default: Shift.
    Override,
    /// A drag selects a block. Default: Alt.
    Block,
    /// Underlines the link under the mouse, and makes a click give
    /// [`Outcome::Link`](crate::Outcome::Link). Default: Ctrl.
    Link,
}

/// What the mouse does in a pane. A modifier of `None` turns its gesture off.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MouseOptions {
    /// A child that tracks the mouse gets it, and the wheel becomes arrows on the alternate screen.
    /// Default: on.
    pub to_child: bool,
    /// The modifiers of [`Gesture::Override`], in crossterm's terms.
    #[cfg(feature = "crossterm")]
    pub override_with: Option<crossterm::event::KeyModifiers>,
    #[cfg(not(feature = "crossterm"))]
    override_with: Option<Modifiers>,
    /// A drag selects characters; after a double click words, after a triple click lines.
    /// Default: on.
    pub select: bool,
    /// The modifiers of [`Gesture::Block`], in crossterm's terms.
    #[cfg(feature = "crossterm")]
    pub block_with: Option<crossterm::event::KeyModifiers>,
    #[cfg(not(feature = "crossterm"))]
    block_with: Option<Modifiers>,
    /// Finishing a selection gives [`Outcome::Copy`](crate::Outcome::Copy). Default: on.
    pub copy_on_select: bool,
    /// The modifiers of [`Gesture::Link`], in crossterm's terms.
    #[cfg(feature = "crossterm")]
    pub link_with: Option<crossterm::event::KeyModifiers>,
    #[cfg(not(feature = "crossterm"))]
    link_with: Option<Modifiers>,
    /// The lines of history that a notch of the wheel scrolls, and the arrows that it becomes on
    /// the alternate screen; 0 turns both off. Default: 3.
    pub wheel_lines: u16,
    /// Clicks on one cell within this time of each other count together. Default: 400 ms.
    pub multi_click: Duration,
    /// The time between steps while a selection is dragged past an edge; `None` turns that off.
    /// Default: 50 ms.
    pub edge_scroll: Option<Duration>,
}

impl Default for MouseOptions {
    fn default() -> Self {
        Self {
            to_child: true,
            override_with: Some(Held::SHIFT),
            select: true,
            block_with: Some(Held::ALT),
            copy_on_select: true,
            link_with: Some(Held::CONTROL),
            wheel_lines: 3,
            multi_click: Duration::from_millis(400),
            edge_scroll: Some(Duration::from_millis(50)),
        }
    }
}

// Without crossterm there is nothing to convert.
#[cfg_attr(not(feature = "crossterm"), allow(clippy::map_identity))]
impl MouseOptions {
    /// The modifiers that select `gesture`, unless it is off.
    pub fn modifiers(&self, gesture: Gesture) -> Option<Modifiers> {
        let held = match gesture {
            Gesture::Override => self.override_with,
            Gesture::Block => self.block_with,
            Gesture::Link => self.link_with,
        };
        held.map(modifiers)
    }

    /// Chooses the modifiers for `gesture`. `None` turns it off.
    pub fn set_modifiers(&mut self, gesture: Gesture, modifiers: Option<Modifiers>) {
        let held = match gesture {
            Gesture::Override => &mut self.override_with,
            Gesture::Block => &mut self.block_with,
            Gesture::Link => &mut self.link_with,
        };
        *held = modifiers.map(to_modifiers);
    }

    /// Whether `gesture` is on and its modifiers are among those `held`.
    pub(super) fn is_held(&self, gesture: Gesture, held: Modifiers) -> bool {
        self.modifiers(gesture).is_some_and(|needed| held.contains(needed))
    }
}
