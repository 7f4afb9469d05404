//! The lock between the app and the background threads, and who is told of a change.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::ExitStatus;
use crate::state::{State, Wake};

/// The most that is read at once.
pub(crate) const READ_SIZE: usize = 16 * 1024;
/// How long output is parsed before the app gets a turn at the lock. Ordinary output never takes
/// this long, but a few bytes can ask for a screen's worth of work.
const LONGEST_TURN: Duration = Duration::from_millis(2);
/// The bytes that are parsed between two looks at the clock.
const SLICE_SIZE: usize = 256;

pub(crate) struct Shared {
    /// Takes the lock without counting as a look by the app.
    pub(crate) state: Mutex<State>,
    /// Signalled at every change, for those who wait on the screen.
    pub(crate) changed: Condvar,
    /// Signalled at the exit only, so that waiting for it costs nothing while output streams.
    pub(crate) exited: Condvar,
    /// Signalled when a stream's writer thread has work.
    pub(crate) outgoing: Condvar,
    /// Signalled when the timer thread must look before its time.
    timer: Condvar,
}

impl Shared {
    pub(crate) fn new(state: State) -> Arc<Self> {
        Arc::new(Self {
            state: Mutex::new(state),
            changed: Condvar::new(),
            exited: Condvar::new(),
            outgoing: Condvar::new(),
            timer: Condvar::new(),
        })
    }

    /// Takes the lock for the app. Every accessor comes through here, so whichever one the app
    /// uses, the next change wakes it.
    pub(crate) fn look(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock();
        state.rearm();
        state
    }

    /// Makes a change on the child's side, and wakes the app.
    pub(crate) fn update<R>(self: &Arc<Self>, change: impl FnOnce(&mut State) -> R) -> R {
        let mut state = self.state.lock();
        let result = change(&mut state);
        self.settle(&mut state);
        let wake = state.mark_changed();
        // A plain unlock would let a flooding reader take the lock back before a waiting UI runs.
        MutexGuard::unlock_fair(state);
        self.call(wake);
        result
    }

    /// Parses the child's output, for as long as it is wanted. `report` reads the state that this
    /// leaves.
    pub(crate) fn feed<R>(self: &Arc<Self>, output: &[u8], report: impl Fn(&State) -> R) -> R {
        let mut slices = output.chunks(SLICE_SIZE).peekable();
        loop {
            let finished = self.update(|state| {
                let (start, open) = (Instant::now(), state.is_open());
                while let Some(slice) = slices.next().filter(|_| open) {
                    state.emulator.feed(slice);
                    if slices.peek().is_some() && start.elapsed() > LONGEST_TURN {
                        return None;
                    }
                }
                Some(report(state))
            });
            if let Some(report) = finished {
                return report;
            }
        }
    }

    /// Follows every change to the emulator, by either side. Says whether a time-out ran out just
    /// now, ahead of the timer thread.
    pub(crate) fn settle(self: &Arc<Self>, state: &mut State) -> bool {
        if !state.writable {
            state.emulator.take_output();
        }
        let tick = state.emulator.tick(Instant::now());
        if let Some(next) = tick.next {
            self.tick_at(state, next);
        }
        if state.has_outgoing() || !state.writable {
            self.outgoing.notify_all();
        }
        self.changed.notify_all();
        tick.changed
    }

    /// Publishes the end of the child or stream, once. It wakes even an app that has not looked
    /// since the last wake.
    pub(crate) fn finish(self: &Arc<Self>, status: ExitStatus) {
        self.update(|state| {
            if state.exit.is_none() {
                state.exit = Some(status);
                state.writable = false;
                state.rearm();
                let finished = contain("the emulator", || {
                    state.emulator.finish();
                    Ok(())
                });
                state.error = state.error.take().or(finished.err());
                self.exited.notify_all();
            }
        });
    }

    /// Keeps an error for the app, and wakes it.
    pub(crate) fn report(self: &Arc<Self>, error: io::Error) {
        self.update(|state| {
            state.error.get_or_insert(error);
            state.rearm();
        });
    }

    /// The app has dropped its `Tty`.
    pub(crate) fn close(&self) {
        let mut state = self.state.lock();
        state.dropped = true;
        state.writable = false;
        let (wake, guest_wake) = (state.replace_wake(None), state.guest_wake.take());
        drop(state);
        drop(wake);
        self.call(guest_wake);
        self.outgoing.notify_all();
        self.timer.notify_all();
    }

    /// Runs a wake callback. The lock must not be held.
    pub(crate) fn call(&self, wake: Option<Wake>) {
        let Some(wake) = wake else { return };
        let call = || {
            contain("the wake callback", || {
                wake();
                Ok(())
            })
        };
        if let Err(error) = call() {
            self.state.lock().error.get_or_insert(error);
            // The app is still asleep, and now has an error to hear of. Two failures are final.
            let _ = call();
        }
    }

    /// Has the emulator ticked at `next`. The timer thread lives only while a time-out is pending,
    /// and is left asleep when one is merely put off.
    fn tick_at(self: &Arc<Self>, state: &mut State, next: Instant) {
        match state.timer {
            Some(planned) if planned <= next => {}
            Some(_) => {
                state.timer = Some(next);
                self.timer.notify_all();
            }
            None if state.dropped => {}
            None => {
                let shared = Arc::clone(self);
                match spawn_thread("nestty-timer", move || shared.run_timer()) {
                    Ok(_) => state.timer = Some(next),
                    Err(error) => state.error = state.error.take().or(Some(error)),
                }
            }
        }
    }

    fn run_timer(&self) {
        let mut state = self.state.lock();
        while let Some(planned) = state.timer.filter(|_| !state.dropped) {
            self.timer.wait_until(&mut state, planned);
            let tick = state.emulator.tick(Instant::now());
            state.timer = tick.next;
            if tick.changed {
                self.changed.notify_all();
                let wake = state.mark_changed();
                if tick.next.is_none() {
                    // From here on, a new time-out starts a thread of its own.
                    drop(state);
                    return self.call(wake);
                }
                MutexGuard::unlocked(&mut state, || self.call(wake));
            }
        }
    }
}

pub(crate) fn spawn_thread<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().name(name.into()).spawn(work)
}

/// Runs `work`, and turns a panic in it into an error that names `what` panicked.
pub(crate) fn contain<T>(what: &str, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = panic_message(&*payload);
        Err(io::Error::other(format!("{what} panicked: {message}")))
    })
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
