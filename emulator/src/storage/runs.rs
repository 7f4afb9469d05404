//! Values that apply to stretches of the scrollback's text.

use super::chunked::Chunked;

/// Whether position `a` of the text comes before `b`. Positions wrap round.
#[inline]
pub(super) fn precedes(a: u32, b: u32) -> bool {
    (a.wrapping_sub(b) as i32) < 0
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Run<T> {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) value: T,
}

/// In the order of the text. Text that no run covers has the default value.
#[derive(Clone, Debug)]
pub(super) struct Runs<T>(Chunked<Run<T>, 256>);

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Self(Chunked::default())
    }
}

impl<T: Copy> Runs<T> {
    #[inline]
    pub(super) fn push(&mut self, start: u32, end: u32, value: T) {
        self.0.push(Run { start, end, value });
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    /// The runs that reach `position` or lie after it.
    pub(super) fn from(&self, position: u32) -> impl DoubleEndedIterator<Item = Run<T>> {
        let first = self.0.partition_point(|run| !precedes(position, run.end));
        (0..self.0.end().wrapping_sub(first)).map(move |n| self.0.get(first.wrapping_add(n)))
    }

    /// A function that gives the value at each position from `start` on, asked in order.
    pub(super) fn reader(&self, start: u32) -> impl FnMut(u32) -> T
    where
        T: Default,
    {
        let mut runs = self.from(start);
        let mut current = runs.next();
        move |position| {
            while current.is_some_and(|run| !precedes(position, run.end)) {
                current = runs.next();
            }
            current
                .filter(|run| !precedes(position, run.start))
                .map_or_else(T::default, |run| run.value)
        }
    }

    /// Frees memory that only the text before `position` needs.
    pub(super) fn release(&mut self, position: u32) {
        self.0.release(|run, _| !precedes(position, run.end));
    }

    /// Forgets the text from `position` on.
    pub(super) fn truncate(&mut self, position: u32) {
        let straddling = self.from(position).next().filter(|run| precedes(run.start, position));
        self.0.truncate(self.0.partition_point(|run| !precedes(position, run.end)));
        if let Some(run) = straddling {
            self.push(run.start, position, run.value);
        }
    }
}
