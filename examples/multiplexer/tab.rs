//! A tab: columns of panes, one of which has the focus.

use std::io;

use nestty::{Input, Outcome, Pane, Progress, Session};
use ratatui::layout::{Constraint, Direction, Layout, Position, Rect};

pub(crate) struct Tab {
    /// No column is empty.
    pub(crate) columns: Vec<Vec<Pane>>,
    /// The column and row of the focused pane.
    focus: (usize, usize),
    /// The focused pane fills the tab.
    pub(crate) zoomed: bool,
}

impl Tab {
    pub(crate) fn new(columns: Vec<Vec<Pane>>) -> Self {
        Self { columns, focus: (0, 0), zoomed: false }
    }

    pub(crate) fn panes(&self) -> impl Iterator<Item = &Pane> {
        self.columns.iter().flatten()
    }

    pub(crate) fn focused(&mut self) -> &mut Pane {
        &mut self.columns[self.focus.0][self.focus.1]
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress::combine(self.panes().map(|pane| pane.tty().progress()))
    }

    /// The panes on show, with their places in `area`.
    pub(crate) fn arrange(&mut self, area: Rect) -> Vec<(&mut Pane, Rect)> {
        if self.zoomed {
            return vec![(self.focused(), area)];
        }
        let areas = share(area, Direction::Horizontal, self.columns.len());
        let columns = self.columns.iter_mut().zip(areas).flat_map(|(column, area)| {
            let areas = share(area, Direction::Vertical, column.len());
            column.iter_mut().zip(areas)
        });
        columns.collect()
    }

    /// Adds a column to the right of the focus, or a pane below it. `start` is told its place.
    pub(crate) fn split(
        &mut self,
        direction: Direction,
        area: Rect,
        start: impl FnOnce(Rect) -> io::Result<Pane>,
    ) -> io::Result<()> {
        let ((x, y), count) = (self.focus, self.columns.len());
        if direction == Direction::Horizontal {
            self.columns.insert(x + 1, vec![start(share(area, direction, count + 1)[x + 1])?]);
            self.set_focus(x + 1, 0);
        } else {
            let area = share(area, Direction::Horizontal, count)[x];
            let column = &mut self.columns[x];
            column.insert(y + 1, start(share(area, direction, column.len() + 1)[y + 1])?);
            self.set_focus(x, y + 1);
        }
        Ok(())
    }

    /// Drops the panes whose shells have ended. Returns whether any pane is left.
    pub(crate) fn remove_ended(&mut self) -> bool {
        let (mut column, mut row) = self.focus;
        for x in (0..self.columns.len()).rev() {
            for y in (0..self.columns[x].len()).rev() {
                if self.columns[x][y].tty().exit_status().is_some() {
                    self.columns[x].remove(y);
                    self.zoomed &= (x, y) != self.focus;
                    row -= usize::from(x == self.focus.0 && y < row);
                }
            }
            if self.columns[x].is_empty() {
                self.columns.remove(x);
                column -= usize::from(x < column);
            }
        }
        self.focus = self.nearest(column, row).unwrap_or_default();
        !self.columns.is_empty()
    }

    pub(crate) fn move_focus(&mut self, right: isize, down: isize) {
        let (x, y) = self.focus;
        self.set_focus(x.saturating_add_signed(right), y.saturating_add_signed(down));
    }

    pub(crate) fn focus_at(&mut self, position: Position) {
        let hit = self.columns.iter().enumerate().find_map(|(x, column)| {
            Some((x, column.iter().position(|pane| pane.area().contains(position))?))
        });
        if !self.zoomed
            && let Some((x, y)) = hit
        {
            self.set_focus(x, y);
        }
    }

    /// In a tab that is not on show, no pane has the focus.
    pub(crate) fn set_shown(&mut self, shown: bool) {
        for (x, column) in self.columns.iter_mut().enumerate() {
            for (y, pane) in column.iter_mut().enumerate() {
                pane.set_focused(shown && (x, y) == self.focus);
            }
        }
    }

    /// Every pane on show gets every event, and takes what concerns it.
    pub(crate) fn send(&mut self, session: &mut Session, event: &Input) -> io::Result<Outcome> {
        let mut result = Outcome::Ignored;
        let zoomed = self.zoomed;
        for pane in self.columns.iter_mut().flatten().filter(|pane| !zoomed || pane.is_focused()) {
            match session.send(pane, event)? {
                Outcome::Ignored => {}
                outcome => result = outcome,
            }
        }
        Ok(result)
    }

    fn set_focus(&mut self, x: usize, y: usize) {
        self.focus = self.nearest(x, y).unwrap_or_default();
        self.zoomed = false;
        self.set_shown(true);
    }

    fn nearest(&self, x: usize, y: usize) -> Option<(usize, usize)> {
        let x = x.min(self.columns.len().checked_sub(1)?);
        Some((x, y.min(self.columns[x].len() - 1)))
    }
}

/// Divides an area evenly.
pub(crate) fn share(area: Rect, direction: Direction, count: usize) -> Vec<Rect> {
    Layout::new(direction, vec![Constraint::Fill(1); count]).split(area).to_vec()
}
