//! A queue that grows and shrinks by chunks, so that it holds little more than its items and
//! never copies them.

use std::collections::VecDeque;

/// Items keep their positions as older ones leave. Positions wrap round, so only differences
/// between them mean anything. `N`, the items in a chunk, is a power of two.
#[derive(Clone, Debug)]
pub(super) struct Chunked<T, const N: usize> {
    full: VecDeque<Vec<T>>,
    /// The newest chunk.
    tail: Vec<T>,
    /// An old chunk, kept for its memory.
    spare: Vec<T>,
    /// The position of the first item of the first chunk.
    start: u32,
    end: u32,
}

impl<T, const N: usize> Default for Chunked<T, N> {
    fn default() -> Self {
        // Starting just short of the wrap means that all use, and every test, crosses it.
        let start = u32::MAX - 20;
        Self { full: VecDeque::new(), tail: Vec::new(), spare: Vec::new(), start, end: start }
    }
}

impl<T: Copy, const N: usize> Chunked<T, N> {
    /// The position of the oldest item that is still held.
    #[inline]
    pub(super) fn start(&self) -> u32 {
        self.start
    }

    /// The position that the next item gets.
    #[inline]
    pub(super) fn end(&self) -> u32 {
        self.end
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.end.wrapping_sub(self.start) as usize * size_of::<T>()
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        if self.tail.len() == N {
            self.add_chunk();
        }
        self.tail.push(item);
        self.end = self.end.wrapping_add(1);
    }

    #[inline]
    pub(super) fn extend(&mut self, items: &[T]) {
        if items.len() <= self.tail.capacity().min(N) - self.tail.len() {
            self.tail.extend_from_slice(items);
        } else {
            self.extend_slowly(items);
        }
        self.end = self.end.wrapping_add(items.len() as u32);
    }

    #[cold]
    fn extend_slowly(&mut self, mut items: &[T]) {
        while !items.is_empty() {
            if self.tail.len() == N {
                self.add_chunk();
            }
            let (now, later) = items.split_at(items.len().min(N - self.tail.len()));
            self.tail
                .reserve_exact((self.tail.len() + now.len()).next_power_of_two() - self.tail.len());
            self.tail.extend_from_slice(now);
            items = later;
        }
    }

    #[cold]
    fn add_chunk(&mut self) {
        let mut chunk = std::mem::take(&mut self.spare);
        chunk.clear();
        chunk.reserve_exact(N);
        self.full.push_back(std::mem::replace(&mut self.tail, chunk));
    }

    /// The items from `position` to the end of its chunk.
    #[inline]
    fn piece(&self, position: u32) -> &[T] {
        let offset = position.wrapping_sub(self.start) as usize;
        &self.full.get(offset / N).unwrap_or(&self.tail)[offset % N..]
    }

    #[inline]
    pub(super) fn get(&self, position: u32) -> T {
        self.piece(position)[0]
    }

    /// Appends the items from `start` up to `end` to `out`.
    pub(super) fn read(&self, mut start: u32, end: u32, out: &mut Vec<T>) {
        while start != end {
            let piece = self.piece(start);
            let count = piece.len().min(end.wrapping_sub(start) as usize);
            out.extend_from_slice(&piece[..count]);
            start = start.wrapping_add(count as u32);
        }
    }

    /// The position of the first item for which `before` is false. It is true of a prefix.
    pub(super) fn partition_point(&self, before: impl Fn(&T) -> bool) -> u32 {
        let chunks = self.full.partition_point(|chunk| before(&chunk[N - 1]));
        let items = self.full.get(chunks).unwrap_or(&self.tail).partition_point(before);
        self.start.wrapping_add((chunks * N + items) as u32)
    }

    /// Drops chunks from the front while `stale`, given a chunk's last item and its position, says so.
    pub(super) fn release(&mut self, stale: impl Fn(T, u32) -> bool) {
        while let Some(chunk) = self.full.front()
            && stale(chunk[N - 1], self.start.wrapping_add(N as u32 - 1))
        {
            self.spare = self.full.pop_front().unwrap_or_default();
            self.start = self.start.wrapping_add(N as u32);
        }
        if let (None, Some(&last)) = (self.full.front(), self.tail.last())
            && stale(last, self.end.wrapping_sub(1))
        {
            self.tail.clear();
            self.start = self.end;
        }
    }

    /// Drops the items from `end` on.
    pub(super) fn truncate(&mut self, end: u32) {
        let len = end.wrapping_sub(self.start) as usize;
        while self.full.len() > len / N {
            self.tail = self.full.pop_back().unwrap_or_default();
        }
        self.tail.truncate(len - self.full.len() * N);
        self.end = end;
    }
}
