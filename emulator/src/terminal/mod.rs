//! All the state that sequences act on: the screen, and what lies around it.

mod commands;
mod graphics;
mod keyboard;
mod modes;
mod replay;
mod reports;
mod reset;
mod stored;
mod timers;
mod title;
mod window;

use std::collections::BTreeMap;

use graphics::ImageInput;
pub(crate) use graphics::Protocol;
pub use graphics::{Decoding, ImageFile};
pub(crate) use keyboard::KeyboardFlags;
pub(crate) use replay::{NEVER_SENT, REPORTS, replay_modes};
pub(crate) use reports::Notification;
use reports::Reports;
pub use timers::Tick;
use timers::Timers;
use title::Titles;

use crate::event::Events;
use crate::output::Output;
use crate::{Config, Event, Progress, Screen};

/// The highest conformance level: that of a VT500.
pub(crate) const TOP_LEVEL: u16 = 5;

#[derive(Clone, Debug)]
pub(crate) struct Terminal {
    pub(crate) screen: Screen,
    pub(crate) config: Config,
    pub(crate) output: Output,
    pub(crate) events: Events,
    pub(crate) titles: Titles,
    pub(crate) directory: Option<String>,
    pub(crate) progress: Progress,
    pub(crate) reports: Reports,
    pub(crate) clipboard: String,
    /// In pixels; zeros if it is not known.
    pub(crate) cell_size: (u16, u16),
    /// Whether the terminal has the focus, if the app has said.
    pub(crate) focus: Option<bool>,
    pub(crate) image_input: ImageInput,
    pub(crate) modify_other_keys: u8,
    /// DECSCL.
    pub(crate) level: u16,
    /// Of the main screen, then of the alternate one.
    pub(crate) keyboard_flags: [KeyboardFlags; 2],
    /// XTSAVE. Only modes that exist are saved.
    saved_modes: BTreeMap<u16, bool>,
    timers: Timers,
}

impl Terminal {
    pub(crate) fn new(cols: u16, rows: u16, config: Config) -> Self {
        Self {
            screen: Screen::new(cols, rows, &config),
            config,
            output: Output::default(),
            events: Events::default(),
            titles: Titles::default(),
            directory: None,
            progress: Progress::default(),
            reports: Reports::default(),
            clipboard: String::new(),
            cell_size: (0, 0),
            focus: None,
            image_input: ImageInput::default(),
            modify_other_keys: 0,
            level: TOP_LEVEL,
            keyboard_flags: Default::default(),
            saved_modes: BTreeMap::new(),
            timers: Timers::default(),
        }
    }

    pub(crate) fn set_progress(&mut self, progress: Progress) {
        self.progress = progress;
        self.timers.progress = None;
        self.events.push(Event::Progress(progress));
    }

    /// Raises an event only if there was progress.
    pub(crate) fn clear_progress(&mut self) {
        if self.progress != Progress::default() {
            self.set_progress(Progress::default());
        }
    }
}
