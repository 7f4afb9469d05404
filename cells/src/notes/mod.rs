//! The way from a widget to nestty's backends, past the buffer.
//!
//! A ratatui cell has no place for a link or a curly underline, and a frame has none for a cursor
//! that is hidden. ratatui renders a frame and draws it in one call, so widgets leave notes of these
//! in a list of the thread, and a backend takes them when it draws. Other backends see only the
//! buffer. A note that is stale, or meant for another terminal, matches no cell and does nothing.

mod extras;

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use nestty_emulator::Rgb;
use ratatui_core::layout::{Position, Rect};

pub use self::extras::{Extras, ViewNote};
use crate::images;

/// The views of one frame that have notes. The earliest of more are drawn from the buffer alone.
const MAX_VIEWS: usize = 256;

static LISTENERS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static NOTES: RefCell<Notes> = RefCell::default();
}

/// What the widgets of one frame have noted, oldest first.
#[derive(Debug, Default)]
pub struct Notes {
    /// One for each view.
    pub views: Vec<ViewNote>,
    /// One for each view that has images.
    pub images: Vec<images::Note>,
    /// That of the last pane that has the focus.
    pub cursor: Option<CursorNote>,
}

/// The cursor of a pane that has the focus.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CursorNote {
    /// Where it is, also while it is hidden.
    pub at: Option<Position>,
    /// The parameter of DECSCUSR.
    pub shape: u8,
    /// `None` is the host's own.
    pub color: Option<Rgb>,
    /// The shape of the mouse pointer.
    pub pointer: Option<String>,
}

impl CursorNote {
    /// Leaves it for the backend.
    pub fn leave(self) {
        leave(|notes| notes.cursor = Some(self));
    }
}

/// With no listener a note is dropped, so that it keeps nothing alive.
pub(crate) fn leave(add: impl FnOnce(&mut Notes)) {
    if Listener::exists() {
        NOTES.with_borrow_mut(add);
    }
}

/// Adds a note in place of any for the same area.
pub(crate) fn push<T>(notes: &mut Vec<T>, note: T, area_of: fn(&T) -> Rect) {
    notes.retain(|old| area_of(old) != area_of(&note));
    if notes.len() == MAX_VIEWS {
        notes.remove(0);
    }
    notes.push(note);
}

/// Notes are kept only while one of these exists.
#[derive(Debug)]
pub struct Listener(());

impl Default for Listener {
    fn default() -> Self {
        LISTENERS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Listener {
    /// Whether it is worth making a note.
    pub fn exists() -> bool {
        LISTENERS.load(Ordering::Relaxed) > 0
    }

    /// The notes that this thread has left since the last call.
    pub fn take(&self) -> Notes {
        NOTES.take()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, Ordering::Relaxed);
    }
}
