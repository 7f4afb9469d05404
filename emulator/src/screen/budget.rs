//! The work that the current call of `feed_some` may still do.
//!
//! A unit of work is about that of printing one cell. An operation that can touch many more cells
//! than its sequence has bytes must `spend` their number; a rough upper bound will do. The parser
//! stops between two operations once the budget is spent, so no operation is left half done.

use super::Screen;

impl Screen {
    pub(crate) fn set_budget(&mut self, work: usize) {
        self.parsing.budget = work;
    }

    /// The parser may not stop while the screen has rows that the bypass has sent ahead.
    #[inline]
    pub(crate) fn is_budget_spent(&self) -> bool {
        self.parsing.budget == 0 && self.parsing.rows_sent_ahead == 0
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) {
        self.parsing.budget = self.parsing.budget.saturating_sub(work);
    }

    /// Spends as much as it takes to repaint this many rows, or the screen if it has fewer.
    #[inline]
    pub(crate) fn spend_rows(&mut self, rows: usize) {
        self.spend(self.cols * rows.min(self.rows));
    }

    /// Spends as much as it takes to repaint the screen.
    #[inline]
    pub(crate) fn spend_repaint(&mut self) {
        self.spend_rows(self.rows);
    }
}
