//! What a session can know of a pane that it is not handed.
//!
//! A pane belongs to the app, and may lie deep inside it. So the pane keeps a [`Status`] up to date,
//! and a session holds a weak reference to that. Its lock is never taken under the `Tty`'s.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use nestty_cells::notes::CursorNote;
use nestty_emulator::{Damage, Emulator, Viewer};
use nestty_pty::Tty;
use nestty_pty::internal::{alias, is_same_handle};
use ratatui_core::layout::{Position, Rect};

use super::Pane;

static DRAWS: AtomicU64 = AtomicU64::new(0);

/// A number that is greater than that of every draw so far, and less than that of any later one.
pub fn next_draw_number() -> u64 {
    DRAWS.fetch_add(1, Ordering::Relaxed) + 1
}

/// The status of `pane`, brought up to date.
pub fn status_of(pane: &Pane) -> &Arc<Status> {
    pane.publish();
    &pane.status
}

/// Whether a drag that began in `pane` goes on.
pub fn has_drag(pane: &Pane) -> bool {
    pane.input.has_drag()
}

/// A pane as it was at its last draw, change of focus or [`status_of`].
#[derive(Debug)]
pub struct Status(Mutex<Inner>);

#[derive(Debug)]
pub(super) struct Inner {
    tty: Arc<Tty>,
    pub(super) facts: Facts,
    pub(super) drawn: Drawn,
}

/// Where a pane is, and what it wants.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// Where it was last drawn, with its block.
    pub area: Rect,
    /// The [number](next_draw_number) of that draw, or 0.
    pub draw_number: u64,
    /// Whether it has the focus.
    pub focused: bool,
    /// When it wants a draw even if nothing happens.
    pub due: Option<Instant>,
    /// Its own state may look different than at the last draw.
    changed: bool,
    /// It shows how many lines there are, in a scrollbar or a label.
    shows_counts: bool,
}

/// What the last draw showed of the terminal.
#[derive(Debug, Default)]
pub(super) struct Drawn {
    pub(super) damage: Damage,
    pub(super) lines: Range<u64>,
    pub(super) writable: bool,
    /// That of [`cursor_of`], if the pane had the focus.
    pub(super) cursor: Option<CursorNote>,
}

/// The child's cursor, with its place on the child's screen if the viewer is at the bottom.
pub(super) fn cursor_of(vt: &Emulator, viewer: Viewer) -> CursorNote {
    let (screen, cursor) = (vt.screen(), vt.screen().cursor());
    let is_live = screen.view(viewer).scroll_offset() == 0;
    CursorNote {
        at: is_live.then_some(Position::new(cursor.col, cursor.row)),
        shape: cursor.shape.code(cursor.blinking),
        color: screen.redefined_cursor_color(),
        pointer: vt.pointer_shape().map(String::from),
    }
}

impl Status {
    pub(super) fn new(tty: &Tty) -> Self {
        let (facts, drawn) = Default::default();
        Self(Mutex::new(Inner { tty: Arc::new(alias(tty)), facts, drawn }))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An alias of the pane's `Tty`.
    pub fn tty(&self) -> Arc<Tty> {
        self.lock().tty.clone()
    }

    /// Where it is, and what it wants.
    pub fn facts(&self) -> Facts {
        self.lock().facts
    }

    /// Whether a draw would show anything new. `tty` is the pane's or an alias, whose wake this arms.
    pub fn needs_draw(&self, tty: &Tty) -> bool {
        let Inner { facts, drawn, .. } = &*self.lock();
        let has_news = tty.with(|vt| {
            let view = vt.screen().view(tty.viewer());
            drawn.damage.has_changed(view)
                || drawn.cursor.as_ref().is_some_and(|it| *it != cursor_of(vt, tty.viewer()))
                || facts.shows_counts && drawn.lines != view.screen().line_range()
        });
        has_news
            || facts.changed
            || drawn.writable != tty.is_writable()
            || facts.due.is_some_and(|due| due <= Instant::now())
    }
}

impl Pane {
    pub(super) fn publish(&self) {
        let mut status = self.status.lock();
        if !is_same_handle(&status.tty, &self.tty) {
            status.tty = Arc::new(alias(&self.tty));
        }
        status.facts = Facts {
            area: self.layout.whole,
            draw_number: status.facts.draw_number,
            focused: self.focused,
            due: self.timeout().map(|timeout| Instant::now() + timeout),
            changed: self.changed,
            shows_counts: self.takes_all_keys() || !self.layout.scrollbar.is_empty(),
        };
    }
}
