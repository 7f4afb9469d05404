//! What an app can change about a session.

use nestty_backend::Capture;
use nestty_emulator::{Config, ImageBudget};
use nestty_widgets::PaneOptions;
use ratatui_core::terminal::Viewport;

/// The settings of a [`Session`](crate::Session). Each switch is on by default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SessionOptions {
    /// Where the app draws. Default: the whole alternate screen. An inline viewport stays on the
    /// screen at the end, with the cursor below it.
    pub viewport: Viewport,
    /// What the host reports. Key releases are added while the focused child wants them.
    pub capture: Capture,
    /// The settings of each emulator that the session starts.
    pub config: Config,
    /// The memory that the panes share for images. A pane whose emulator has a budget keeps that
    /// one. Sessions that are made from clones of these options share it too. Default: 256 MiB.
    pub image_budget: ImageBudget,
    /// The options of each pane that the session makes.
    pub pane: PaneOptions,
    /// The children get the host's colours in place of the theme in `config`.
    pub theme: bool,
    /// The host gets the title of the focused pane. Turn it off to set the app's own.
    pub title: bool,
    /// The host gets the progress of the panes. Turn it off to report the app's own.
    pub progress: bool,
    /// The host gets the children's bells and notifications.
    pub alerts: bool,
    /// The child of the focused pane may write to the host's clipboard. What the user copies goes
    /// there anyway.
    pub clipboard: bool,
    /// Signals leave the host whole; see [`handle_signals`](crate::handle_signals).
    pub signals: bool,
}

impl Default for SessionOptions {
    fn default() -> Self {
        Self {
            viewport: Viewport::Fullscreen,
            capture: Capture::default(),
            config: Config::default(),
            image_budget: ImageBudget::default(),
            pane: PaneOptions::default(),
            theme: true,
            title: true,
            progress: true,
            alerts: true,
            clipboard: true,
            signals: true,
        }
    }
}
