//! The requests that wait to be written to the keeper, and the waits for its replies.
//!
//! A keeper replies in the order of the requests, whose ids rise. Once a wait has timed out, no
//! other begins until that reply has come. So a keeper that has stopped holds up the app only once.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::thread::{self, ThreadId};
use std::time::Duration;

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::keep::protocol::{MAX_REQUEST_BYTES, Message, Request};
use crate::stream::retry;

/// How long the app waits for a keeper that should answer at once.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

pub(in crate::keep) enum Distance {
    /// On this machine, so that a reply takes microseconds. The function shuts the socket down.
    #[cfg_attr(not(unix), allow(dead_code))]
    Near(Box<dyn Fn() + Send + Sync>),
    /// Behind a stream whose delay is not known.
    Far,
}

pub(super) struct Link {
    distance: Distance,
    queue: Mutex<Queue>,
    /// Signalled when there is something to write.
    filled: Condvar,
    /// Signalled when a write has finished or a reply has come.
    progressed: Condvar,
}

#[derive(Default)]
struct Queue {
    frames: Vec<u8>,
    /// The bytes that the writing thread has taken and not written yet.
    writing: usize,
    closed: bool,
    last_id: u64,
    last_reply: u64,
    /// The id of the last wait that timed out.
    overdue: u64,
    /// The ids whose callers want to hear of a failure, each with that failure once it has come.
    awaited: BTreeMap<u64, io::Result<()>>,
    /// The thread that reads the replies, and so cannot wait for one.
    reader: Option<ThreadId>,
}

impl Link {
    pub(super) fn new(distance: Distance) -> Self {
        Self {
            distance,
            queue: Mutex::default(),
            filled: Condvar::new(),
            progressed: Condvar::new(),
        }
    }

    pub(super) fn is_near(&self) -> bool {
        matches!(self.distance, Distance::Near(_))
    }

    pub(super) fn is_overdue(&self) -> bool {
        let queue = self.queue.lock();
        queue.last_reply < queue.overdue
    }

    /// Queues a request, whole or not at all.
    pub(super) fn send(&self, request: Request) -> io::Result<()> {
        let frame = request.into_frame()?;
        self.push(&mut self.queue.lock(), &frame)
    }

    /// Queues a request that has an id. A [`wait`](Self::wait) or a [`forget`](Self::forget) must
    /// follow.
    pub(super) fn call(&self, request: impl FnOnce(u64) -> Request) -> io::Result<u64> {
        let mut queue = self.queue.lock();
        let id = queue.last_id + 1;
        self.push(&mut queue, &request(id).into_frame()?)?;
        queue.last_id = id;
        queue.awaited.insert(id, Ok(()));
        Ok(id)
    }

    /// `None` if the reply has not come in time. A failure in it then goes to the `Tty`.
    pub(super) fn wait(&self, id: u64, patience: Duration) -> Option<io::Result<()>> {
        let mut queue = self.queue.lock();
        if queue.last_reply >= queue.overdue && queue.reader != Some(thread::current().id()) {
            let is_pending = |queue: &mut Queue| queue.last_reply < id && !queue.closed;
            if self.progressed.wait_while_for(&mut queue, is_pending, patience).timed_out() {
                queue.overdue = id;
            }
        }
        queue.awaited.remove(&id).filter(|_| queue.last_reply >= id)
    }

    pub(super) fn forget(&self, id: u64) {
        self.queue.lock().awaited.remove(&id);
    }

    /// Hands a reply to its caller. Gives it back if nobody is waiting for it.
    pub(super) fn take_reply(&self, id: u64, result: io::Result<()>) -> Option<io::Result<()>> {
        let mut queue = self.queue.lock();
        queue.last_reply = queue.last_reply.max(id);
        self.progressed.notify_all();
        let Some(awaited) = queue.awaited.get_mut(&id) else { return Some(result) };
        *awaited = result;
        None
    }

    pub(super) fn read_on_this_thread(&self) {
        self.queue.lock().reader = Some(thread::current().id());
    }

    /// Waits until all that is queued has been written, so that the app's exit does not lose it.
    pub(super) fn flush(&self) {
        let is_pending =
            |queue: &mut Queue| queue.frames.len() + queue.writing > 0 && !queue.closed;
        self.progressed.wait_while_for(&mut self.queue.lock(), is_pending, PATIENCE);
    }

    pub(super) fn close(&self) {
        self.stop_writing(&mut self.queue.lock());
        if let Distance::Near(shut_down) = &self.distance {
            shut_down();
        }
    }

    /// The life of the writing thread. After a failure the reading thread sees the stream end.
    pub(super) fn write_all(&self, mut writer: impl Write) {
        let mut queue = self.queue.lock();
        loop {
            self.filled.wait_while(&mut queue, |queue| queue.frames.is_empty() && !queue.closed);
            if queue.closed {
                // Dropping the writer may block.
                return drop(queue);
            }
            let frames = std::mem::take(&mut queue.frames);
            queue.writing = frames.len();
            if MutexGuard::unlocked(&mut queue, || self.write(&mut writer, &frames)).is_err() {
                self.stop_writing(&mut queue);
            }
            queue.writing = 0;
            self.progressed.notify_all();
        }
    }

    fn write(&self, writer: &mut impl Write, mut bytes: &[u8]) -> io::Result<()> {
        while !self.queue.lock().closed {
            if bytes.is_empty() {
                if retry(writer.flush())?.is_some() {
                    break;
                }
            } else {
                match retry(writer.write(bytes))? {
                    Some(0) => return Err(ErrorKind::WriteZero.into()),
                    count => bytes = &bytes[count.unwrap_or(0)..],
                }
            }
        }
        Ok(())
    }

    fn push(&self, queue: &mut Queue, frame: &[u8]) -> io::Result<()> {
        if queue.closed {
            return Err(io::Error::new(ErrorKind::BrokenPipe, "the keeper has gone"));
        }
        if queue.frames.len() + queue.writing + frame.len() > MAX_REQUEST_BYTES {
            let reason = "refused: more than 64 MiB would be waiting for the keeper";
            return Err(io::Error::new(ErrorKind::WouldBlock, reason));
        }
        queue.frames.extend_from_slice(frame);
        self.filled.notify_one();
        Ok(())
    }

    fn stop_writing(&self, queue: &mut Queue) {
        (queue.closed, queue.frames) = (true, Vec::new());
        self.filled.notify_all();
        self.progressed.notify_all();
    }
}
