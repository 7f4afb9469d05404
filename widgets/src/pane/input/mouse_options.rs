//! What an app can change about the mouse.

use std::time::Duration;

use nestty_emulator::Modifiers;

/// What the mouse does in a pane. A modifier of `None` turns its gesture off.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MouseOptions {
    /// A child that tracks the mouse gets it, and the wheel becomes arrows on the alternate screen.
    /// Default: on.
    pub to_child: bool,
    /// Keeps the mouse from the child. When the child does not track the mouse, a click with it
    /// extends the selection. Default: Shift.
    pub override_with: Option<Modifiers>,
    /// A drag selects characters; after a double click words, after a triple click lines.
    /// Default: on.
    pub select: bool,
    /// Makes a drag select a block. Default: Alt.
    pub block_with: Option<Modifiers>,
    /// Finishing a selection gives [`Outcome::Copy`](crate::Outcome::Copy). Default: on.
    pub copy_on_select: bool,
    /// Underlines the link under the mouse, and makes a click give
    /// [`Outcome::Link`](crate::Outcome::Link). Default: Ctrl.
    pub link_with: Option<Modifiers>,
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
            override_with: Some(Modifiers::SHIFT),
            select: true,
            block_with: Some(Modifiers::ALT),
            copy_on_select: true,
            link_with: Some(Modifiers::CONTROL),
            wheel_lines: 3,
            multi_click: Duration::from_millis(400),
            edge_scroll: Some(Duration::from_millis(50)),
        }
    }
}

/// Whether a gesture is on, and the modifiers that it `needs` are among those `held`.
pub(super) fn is_held(needs: Option<Modifiers>, held: Modifiers) -> bool {
    needs.is_some_and(|needed| held.contains(needed))
}
