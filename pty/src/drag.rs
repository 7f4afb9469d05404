//! Telling a shell of a drag's sizes no faster than it can answer.
//!
//! A shell redraws its prompt by counting rows at the width that it was last told. If that redraw
//! is parsed at another width, it erases output or leaves a copy of the prompt. So while a line
//! editor is at work, a size that comes soon after another is *held back* from the child. The screen
//! takes it at once, but goes back to the child's size for as long as it parses output.

use std::time::{Duration, Instant};

use nestty_emulator::internal::ScreenExt;

use crate::state::State;

/// A held size is told this long after the last resize, and after the shell began its answer to the
/// size before.
const PAUSE: Duration = Duration::from_millis(200);
/// How long a shell may take to begin its answer to a new width.
const LONGEST_SILENCE: Duration = Duration::from_secs(1);

type Size = (u16, u16);

#[derive(Default)]
pub(crate) struct Drag {
    /// Whether the child is at the far end of a stream. A guest and a log get no pause.
    pub(crate) has_remote_child: bool,
    /// The screen's size at the last look.
    size: Size,
    /// The size that the child knows, while the screen's is held back.
    known: Option<Size>,
    /// A new size before this time is a part of a drag.
    until: Option<Instant>,
    /// Whether a shell has been told a new width, and has printed nothing since.
    is_unanswered: bool,
}

impl Drag {
    /// Lets the screen's size through to a child that knew `old_size`.
    fn tell(&mut self, old_size: Size, has_line_editor: bool, now: Instant) {
        self.known = None;
        self.is_unanswered = has_line_editor && old_size.0 != self.size.0;
        self.until = Some(now + if self.is_unanswered { LONGEST_SILENCE } else { PAUSE });
    }
}

impl State {
    /// The size that the child may be told.
    pub(crate) fn size_for_child(&self) -> Size {
        self.drag.known.unwrap_or_else(|| self.emulator.screen().size())
    }

    /// Holds a new size back, or lets one through whose time has come. Returns when to call it again.
    pub(crate) fn follow_drag(&mut self, now: Instant) -> Option<Instant> {
        let (drag, screen) = (&mut self.drag, self.emulator.screen());
        let is_dragging = drag.until.is_some_and(|until| now < until);
        let old_size = std::mem::replace(&mut drag.size, screen.size());
        let is_new = old_size != drag.size;
        if !is_new && drag.known.is_none() {
            return None;
        }
        let has_child = self.inlet.is_some() || drag.has_remote_child;
        // fish turns the signs of its editor off and on while it redraws.
        let has_line_editor = has_child
            && !screen.is_alternate()
            && (drag.known.is_some() || screen.has_line_editor());
        let known = drag.known.unwrap_or(old_size);
        if !(is_dragging && has_line_editor) {
            drag.tell(known, has_line_editor, now);
            return None;
        }
        drag.known = Some(known);
        if is_new {
            drag.until = drag.until.max(Some(now + PAUSE));
        }
        drag.until
    }

    /// Call it before input is sent, which the child must take at the size that the user sees.
    pub(crate) fn end_drag(&mut self) {
        match self.drag.known {
            Some(known) => self.drag.tell(known, true, Instant::now()),
            None => (self.drag.until, self.drag.is_unanswered) = (None, false),
        }
    }

    /// Call it before output is parsed, and [`Self::leave_childs_size`] after.
    pub(crate) fn enter_childs_size(&mut self) {
        if std::mem::take(&mut self.drag.is_unanswered) {
            self.drag.until = Some(Instant::now() + PAUSE);
        }
        if let Some((cols, rows)) = self.drag.known {
            self.emulator.resize(cols, rows);
            self.journal.note_size((cols, rows));
            self.show_to_tap(&[]);
        }
    }

    pub(crate) fn leave_childs_size(&mut self) {
        match self.drag.known {
            Some(known) if known == self.emulator.screen().size() => {
                self.emulator.resize(self.drag.size.0, self.drag.size.1);
            }
            // The child has chosen a size itself.
            Some(_) => self.end_drag(),
            None => {}
        }
    }
}
