//! The lock between the app and the background threads, and who is told of a change.
//!
//! One mutex guards the whole [`State`]. The app reads it through `Tty::look` and changes it
//! through `Tty::change`; the child's side changes it through [`Shared::update`]. Both kinds
//! of change end in `release`, which passes on queued input, starts time-outs, unlocks, and only
//! then runs callbacks. So no callback runs under the lock, and each may use the `Tty`.

mod observers;
mod timer;

use std::io;
use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::Waker;
use std::time::{Duration, Instant, SystemTime};

use nestty_emulator::Viewer;
use nestty_emulator::internal::{Decoding, EmulatorExt};
use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::handles::Wake;
use crate::state::State;
use crate::threads::contain_call;
use crate::traffic::Note;
use crate::{ExitStatus, image_file};

/// The most that is read at once.
pub(crate) const READ_SIZE: usize = 16 * 1024;
/// How long output is parsed before the app gets a turn at the lock. Ordinary output never takes
/// this long, but a few bytes can ask for a screen's worth of work.
const LONGEST_TURN: Duration = Duration::from_millis(2);
/// The work that is done between two looks at the clock, in the units of `Emulator::feed_some`.
const WORK_BUDGET: usize = 32 * 1024;

/// Which handles a change wakes.
#[derive(Clone, Copy)]
pub(crate) enum News {
    None,
    /// All but the one that made it.
    From(Viewer),
    ForAll,
}

pub(crate) struct Shared {
    /// Locking this directly does not count as a look by the app.
    pub(crate) state: Mutex<State>,
    /// Signalled at every change, for those who wait on the screen.
    pub(crate) changed: Condvar,
    /// Signalled at the exit only, so that waiting for it costs nothing while output streams.
    pub(crate) exited: Condvar,
    /// Signalled when a stream's writer thread has work.
    pub(crate) outgoing: Condvar,
    /// Signalled when the journal's notes have all been delivered.
    pub(crate) delivered: Condvar,
    /// Signalled when the timer thread must look before its time.
    pub(crate) timer: Condvar,
    /// Whether the builder had `on_output` callbacks. Without any, output takes the lock only once.
    is_observed: bool,
}

impl Shared {
    pub(crate) fn new(state: State) -> Arc<Self> {
        Arc::new(Self {
            is_observed: !state.output_callbacks.is_empty(),
            state: Mutex::new(state),
            changed: Condvar::new(),
            exited: Condvar::new(),
            outgoing: Condvar::new(),
            delivered: Condvar::new(),
            timer: Condvar::new(),
        })
    }

    /// Makes a change on the child's side, and wakes the app.
    pub(crate) fn update<R>(self: &Arc<Self>, change: impl FnOnce(&mut State) -> R) -> R {
        let mut state = self.state.lock();
        let result = change(&mut state);
        self.release(state, News::ForAll);
        result
    }

    /// Ends a change.
    pub(crate) fn release(self: &Arc<Self>, mut state: MutexGuard<'_, State>, news: News) {
        let size = state.emulator.screen().size();
        state.journal.note_size(size);
        let now = Instant::now();
        let end_of_drag = state.follow_drag(now);
        let news = if state.pass_on() { News::ForAll } else { news };
        state.show_to_tap(&[]);
        let tick = state.emulator.tick(now);
        if let Some(next) =
            [tick.next, end_of_drag, state.next_look_at_jobs(now)].into_iter().flatten().min()
        {
            self.set_timer(&mut state, next);
        }
        if state.has_outgoing() || !state.writable {
            self.outgoing.notify_all();
        }
        self.changed.notify_all();
        let has_exited = state.exit.is_some();
        if has_exited {
            self.exited.notify_all();
        }
        let wakes = match news {
            News::None if !tick.changed => Vec::new(),
            News::From(author) if !tick.changed => state.handles.mark_changed(Some(author)),
            _ => state.handles.mark_changed(None),
        };
        let tasks = state.tasks.take_after_change(has_exited);
        let must_deliver = state.journal.begin_delivery();
        // A plain unlock would let a flooding reader take the lock back before a waiting UI runs.
        MutexGuard::unlock_fair(state);

        tasks.into_iter().for_each(Waker::wake);
        // The notes are delivered even if dropping the callback panics: the reader waits for them.
        let woken = catch_unwind(AssertUnwindSafe(|| self.call(wakes)));
        if must_deliver {
            self.deliver_traffic();
        }
        if let Err(panic) = woken {
            std::panic::resume_unwind(panic);
        }
    }

    /// Takes in the child's output: shows it to the observers, and parses it.
    pub(crate) fn receive(self: &Arc<Self>, output: &[u8]) {
        if self.is_observed {
            self.show_to_observers(output);
        }
        self.feed(output);
    }

    /// Parses output in turns, between which the app can have the lock. Stops if the `Tty` ends.
    ///
    /// A turn ends at an image. It is decoded with the lock released, and the next turn shows it.
    pub(crate) fn feed(self: &Arc<Self>, mut output: &[u8]) {
        let mut image: Option<Decoding> = None;
        while !output.is_empty() || image.is_some() {
            // Kept until the turn is over, so that its bytes are freed with the lock released too.
            let _decoded = image.take().inspect(|image| image.run(Some(image_file::read)));
            let mut state = self.state.lock();
            self.delivered.wait_while(&mut state, |state| state.journal.is_delivering_elsewhere());
            if !state.is_open() {
                return;
            }
            state.enter_childs_size();
            state.emulator.set_time(SystemTime::now());
            let (start, queued) = (Instant::now(), state.emulator.output_len());
            let mut used = state.emulator.feed_some(output, WORK_BUDGET);
            image = state.emulator.image_decoding();
            while used < output.len() && image.is_none() && start.elapsed() < LONGEST_TURN {
                used += state.emulator.feed_some(&output[used..], WORK_BUDGET);
                image = state.emulator.image_decoding();
            }
            state.show_to_tap(&output[..used]);
            state.note_output(start);
            state.admit_replies(queued);
            if used > 0 {
                state.journal.note(|| Note::Output(output[..used].to_vec()));
            }
            state.follow_output(&output[..used], used == output.len());
            state.leave_childs_size();
            self.release(state, News::ForAll);
            output = &output[used..];
        }
    }

    /// Ends the child's or stream's run, once. The exit is published after the traffic callbacks
    /// have heard of it.
    pub(crate) fn finish(self: &Arc<Self>, status: ExitStatus) {
        let mut state = self.state.lock();
        if std::mem::replace(&mut state.finished, true) {
            return;
        }
        state.writable = false;
        take(&mut state.sockets).into_iter().for_each(|shut_down| shut_down());
        state.journal.note(|| Note::Exit(status));
        let publish_now = !state.journal.is_kept();
        if publish_now {
            state.publish_exit(status);
        }
        self.release(state, if publish_now { News::ForAll } else { News::None });
    }

    /// Keeps an error for the app, and wakes it even if it has not looked since the last wake.
    pub(crate) fn report(self: &Arc<Self>, error: io::Error) {
        self.update(|state| {
            state.keep_error(error);
            state.handles.rearm_all();
        });
    }

    /// Tells a guest or a stream that the app has killed or dropped its `Tty`.
    pub(crate) fn disconnect(&self) {
        let mut state = self.state.lock();
        let mut callbacks = take(&mut state.closers);
        callbacks.extend(state.guest_wake.take());
        drop(state);
        for callback in callbacks {
            if let Err(error) = contain_call("the disconnect callback", &*callback) {
                self.state.lock().keep_error(error);
            }
        }
    }

    /// Follows the drop of the `Tty`.
    pub(crate) fn close(&self) {
        let mut state = self.state.lock();
        state.dropped = true;
        state.writable = false;
        let callbacks = (take(&mut state.output_callbacks), take(&mut state.journal.callbacks));
        drop(state);
        drop(callbacks);
        self.disconnect();
        self.outgoing.notify_all();
        self.timer.notify_all();
    }

    /// Runs wake callbacks. The lock must not be held.
    pub(crate) fn call(&self, wakes: impl IntoIterator<Item = Wake>) {
        for wake in wakes {
            if let Err(error) = contain_call("the wake callback", &*wake) {
                self.state.lock().keep_error(error);
                // The app is still asleep, and now has an error to hear of, so try once more.
                let _ = contain_call("the wake callback", &*wake);
            }
        }
    }
}
