//! Waits for events on a thread, so that an async task can await them.
//!
//! The task sends a time-out, and the thread makes one wait with it and leaves the result in the
//! slot. The result stays there until it is taken, so a future that is dropped loses nothing.

use std::future::poll_fn;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::task::{Poll, Waker};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nestty_backend::Events;
use nestty_emulator::Input;

type Waited = io::Result<Vec<Input>>;

#[derive(Debug)]
pub(super) struct Waiter {
    events: Arc<Events>,
    slot: Arc<Mutex<Slot>>,
    thread: Option<(mpsc::Sender<Option<Duration>>, JoinHandle<()>)>,
    /// The time-out of the wait whose result has not been taken yet.
    under_way: Option<Option<Duration>>,
}

#[derive(Debug, Default)]
struct Slot {
    result: Option<Waited>,
    task: Option<Waker>,
}

fn lock(slot: &Mutex<Slot>) -> MutexGuard<'_, Slot> {
    slot.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Waiter {
    pub(super) fn start(events: Arc<Events>) -> io::Result<Self> {
        let slot = Arc::<Mutex<Slot>>::default();
        let (requests, timeouts) = mpsc::channel();
        let shared = (events.clone(), slot.clone());
        let thread = thread::Builder::new().name("nestty-wait".into()).spawn(move || {
            let (events, slot) = shared;
            for timeout in timeouts {
                let result = events.wait(timeout);
                let mut slot = lock(&slot);
                slot.result = Some(result);
                let task = slot.task.take();
                drop(slot);
                task.into_iter().for_each(Waker::wake);
            }
        })?;
        Ok(Self { events, slot, thread: Some((requests, thread)), under_way: None })
    }

    pub(super) async fn wait(&mut self, timeout: Option<Duration>) -> Waited {
        match (self.under_way, &self.thread) {
            (None, Some((requests, _))) => {
                requests.send(timeout).map_err(io::Error::other)?;
                self.under_way = Some(timeout);
            }
            // The wait of a dropped future goes on, and may be too long for this one.
            (Some(earlier), _) if earlier != timeout => self.events.waker()(),
            _ => {}
        }
        let result = poll_fn(|context| {
            let mut slot = lock(&self.slot);
            slot.task = Some(context.waker().clone());
            slot.result.take().map_or(Poll::Pending, Poll::Ready)
        })
        .await;
        self.under_way = None;
        result
    }

    /// Ends the thread. Returns the result that nobody has taken, if there is one.
    pub(super) fn finish(mut self) -> Option<Waited> {
        self.stop();
        lock(&self.slot).result.take()
    }

    fn stop(&mut self) {
        if let Some((requests, thread)) = self.thread.take() {
            drop(requests);
            self.events.waker()();
            // A panic of the thread has been printed already.
            let _ = thread.join();
        }
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        self.stop();
    }
}
