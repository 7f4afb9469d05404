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
        match self.state.top.and_then(|anchor| screen.shown_spot(anchor)) {
            Some(spot) => spot.point.line.clamp(screen.line_range().start, screen.top_line()),
            None => screen.top_line(),
        }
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
    pub fn scroll(&mut self, scroll: Scroll) {
        let line = match scroll {
            Scroll::Up(lines) => self.view().top().saturating_sub(lines as u64),
            Scroll::Down(lines) => self.view().top().saturating_add(lines as u64),
            Scroll::Top => 0,
            Scroll::Bottom => u64::MAX,
            Scroll::To(line) => line,
        };
        let line = line.max(self.screen.line_range().start);
        let top = (line < self.screen.top_line()).then(|| self.anchor(Point { line, col: 0 }));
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
