//! Which lines a viewer has in view.

use std::ops::Range;

use super::{View, ViewMut, Viewer};
use crate::{Emulator, Point, Screen};

/// A move of a view, for [`Emulator::scroll_view`] and [`ViewMut::scroll`]. It stops at the ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scroll {
    /// This many lines back into the scrollback.
    Up(usize),
    /// This many lines towards the screen.
    Down(usize),
    /// To the oldest line.
    Top,
    /// To the screen, where the view follows the output.
    Bottom,
    /// So that the line with this number is at the top.
    To(u64),
}

impl View<'_> {
    /// The number of the line at the top of the view.
    pub fn top(&self) -> u64 {
        let screen = self.screen;
        let spot = self.state.top.and_then(|anchor| screen.shown_spot(anchor));
        let mut top = spot.map_or(screen.top_line(), |spot| spot.point.line);
        if let Some(Point { line, .. }) = self.copy_cursor() {
            top = top.clamp((line + 1).saturating_sub(screen.rows as u64), line);
        }
        top.clamp(screen.line_range().start, screen.top_line())
    }

    /// The numbers of the lines in view: as many as the screen has rows.
    pub fn line_range(&self) -> Range<u64> {
        let top = self.top();
        top..top + self.screen.rows as u64
    }

    /// How many lines the view is scrolled back: 0 when it shows the screen.
    pub fn scroll_offset(&self) -> usize {
        (self.screen.top_line() - self.top()) as usize
    }
}

impl ViewMut<'_> {
    /// Moves the view through the scrollback. It then stays on its text while output arrives.
    ///
    /// In copy mode it does so at the bottom too, and takes the copy cursor along.
    pub fn scroll(&mut self, scroll: Scroll) {
        let line = match scroll {
            Scroll::Up(lines) => self.view().top().saturating_sub(lines as u64),
            Scroll::Down(lines) => self.view().top().saturating_add(lines as u64),
            Scroll::Top => 0,
            Scroll::Bottom => u64::MAX,
            Scroll::To(line) => line,
        };
        let line = line.clamp(self.screen.line_range().start, self.screen.top_line());
        let copy_cursor = self.view().copy_cursor();
        self.set_top((line < self.screen.top_line() || copy_cursor.is_some()).then_some(line));
        if let Some(cursor) = copy_cursor {
            self.move_to_line(cursor.line.clamp(line, line + self.screen.rows as u64 - 1));
        }
    }

    /// `None` follows the output.
    pub(super) fn set_top(&mut self, line: Option<u64>) {
        let top = line.map(|line| self.anchor(Point { line, col: 0 }));
        let old = std::mem::replace(&mut self.state().top, top);
        self.free(old);
    }
}

impl Emulator {
    /// Moves the default viewer through the scrollback; see [`ViewMut::scroll`].
    pub fn scroll_view(&mut self, scroll: Scroll) {
        self.view_mut(Viewer::DEFAULT).scroll(scroll);
    }
}

impl Screen {
    /// The number of the line at the top of the default viewer's view.
    pub fn view_top(&self) -> u64 {
        self.view(Viewer::DEFAULT).top()
    }

    /// How many lines the default viewer is scrolled back: 0 when it shows the screen.
    pub fn scroll_offset(&self) -> usize {
        self.view(Viewer::DEFAULT).scroll_offset()
    }
}
