//! What waits to be written to one client.
//!
//! Nothing here blocks. A client that is too slow *falls behind*: what it has not been sent is
//! dropped, and once its socket has room again it gets a fresh snapshot.

use std::collections::VecDeque;
use std::io::{ErrorKind, IoSlice, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The most that waits for one client, besides a snapshot.
const MAX_BACKLOG_BYTES: usize = 8 << 20;
/// What a frame takes in the queue, besides its bytes.
const FRAME_OVERHEAD: usize = 64;
/// A client that is this late skips to a snapshot, if that is less to send than its backlog.
const LONGEST_LAG: Duration = Duration::from_secs(1);
/// No smaller backlog is dropped for being late.
const SMALL_BACKLOG_BYTES: usize = 1 << 20;
/// The child waits while a snapshot is taken. After one, a client gets no other for this many times
/// as long.
const SNAPSHOT_PAUSE_FACTOR: u32 = 10;
const FRAMES_PER_WRITE: usize = 64;

pub(super) type Frame = Arc<Vec<u8>>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Snapshot,
    /// Something that a snapshot makes needless.
    Stream,
    Reply,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Unattached,
    /// It waits for a snapshot, and its replies wait behind that.
    Behind,
    Following,
}

struct Entry {
    frame: Frame,
    kind: Kind,
    queued: Instant,
}

impl Entry {
    fn cost(&self) -> usize {
        if self.kind == Kind::Snapshot { 0 } else { self.frame.len() + FRAME_OVERHEAD }
    }
}

pub(super) struct Outbox {
    socket: Arc<UnixStream>,
    queue: VecDeque<Entry>,
    /// The bytes of the first frame that have been written.
    written: usize,
    backlog: usize,
    /// Nothing is written until the next [`flush`](Self::flush).
    pub(super) blocked: bool,
    /// A write has failed. The client's requests are still read to their end.
    broken: bool,
    pub(super) place: Place,
    pub(super) missed_output: bool,
    snapshot_bytes: usize,
    next_snapshot: Instant,
}

impl Outbox {
    pub(super) fn new(socket: Arc<UnixStream>) -> Self {
        Self {
            socket,
            queue: VecDeque::new(),
            written: 0,
            backlog: 0,
            blocked: false,
            broken: false,
            place: Place::Unattached,
            missed_output: false,
            snapshot_bytes: 0,
            next_snapshot: Instant::now(),
        }
    }

    pub(super) fn reply(&mut self, frame: Frame) {
        self.push(frame, Kind::Reply);
    }

    pub(super) fn stream(&mut self, frame: &Frame) {
        if self.place == Place::Following {
            self.push(Arc::clone(frame), Kind::Stream);
        }
    }

    /// When a client that is behind may have its snapshot.
    pub(super) fn snapshot_due(&self) -> Option<Instant> {
        (self.place == Place::Behind && !self.blocked && !self.broken).then_some(self.next_snapshot)
    }

    /// Puts a snapshot, which took `cost` to make, before the replies.
    pub(super) fn catch_up(&mut self, frame: Frame, cost: Duration) {
        let now = Instant::now();
        (self.place, self.snapshot_bytes) = (Place::Following, frame.len());
        self.next_snapshot = now + cost * SNAPSHOT_PAUSE_FACTOR;
        self.queue.insert(self.begun(), Entry { frame, kind: Kind::Snapshot, queued: now });
    }

    pub(super) fn fall_behind(&mut self) {
        let mut begun = 0..self.begun();
        self.queue.retain(|entry| begun.next().is_some() || entry.kind == Kind::Reply);
        self.queue.shrink_to_fit();
        self.backlog = self.queue.iter().map(Entry::cost).sum();
        self.place = Place::Behind;
    }

    /// Whether all has been sent that ever will be.
    pub(super) fn is_done(&self) -> bool {
        self.broken || self.queue.is_empty() && self.place != Place::Behind
    }

    /// Writes what the socket takes.
    pub(super) fn flush(&mut self) {
        self.blocked = false;
        self.limit_backlog();
        while !self.blocked && !self.broken {
            let most = if self.place == Place::Behind { self.begun() } else { FRAMES_PER_WRITE };
            let frames = self.queue.iter().take(most);
            let mut slices: Vec<_> = frames.map(|entry| IoSlice::new(&entry.frame)).collect();
            let Some(first) = slices.first_mut() else { return };
            first.advance(self.written);
            match (&*self.socket).write_vectored(&slices) {
                Ok(count) => self.advance(count),
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.blocked = true,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => self.give_up(),
            }
        }
    }

    fn push(&mut self, frame: Frame, kind: Kind) {
        if self.broken {
            return;
        }
        let entry = Entry { frame, kind, queued: Instant::now() };
        self.backlog += entry.cost();
        self.queue.push_back(entry);
        if self.blocked { self.limit_backlog() } else { self.flush() }
    }

    fn limit_backlog(&mut self) {
        let is_late = self.backlog > self.snapshot_bytes.max(SMALL_BACKLOG_BYTES)
            && self.queue.front().is_some_and(|entry| entry.queued.elapsed() > LONGEST_LAG);
        if self.place == Place::Following && (is_late || self.backlog > MAX_BACKLOG_BYTES) {
            self.fall_behind();
            self.missed_output = true;
        }
        // A frame that has begun cannot be dropped, however long it is.
        let begun: usize = self.queue.iter().take(self.begun()).map(Entry::cost).sum();
        if self.backlog - begun > MAX_BACKLOG_BYTES {
            // These are all replies: the client asks and never reads.
            self.give_up();
        }
    }

    /// 1 if a part of the first frame has been written, and otherwise 0.
    fn begun(&self) -> usize {
        usize::from(self.written > 0)
    }

    fn advance(&mut self, count: usize) {
        self.written += count;
        while let Some(entry) = self.queue.front()
            && entry.frame.len() <= self.written
        {
            self.written -= entry.frame.len();
            self.backlog -= entry.cost();
            self.queue.pop_front();
        }
    }

    fn give_up(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        (self.queue, self.written, self.backlog) = (VecDeque::new(), 0, 0);
        (self.broken, self.blocked) = (true, false);
    }
}
