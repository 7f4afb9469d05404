//! Running the `on_output` and `on_traffic` callbacks. The lock must not be held.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Shared;
use crate::threads::contain_call;
use crate::traffic::Note;

impl Shared {
    /// Calls the `on_output` callbacks. They do not see what they themselves write to a `Guest`.
    pub(crate) fn show_to_observers(self: &Arc<Self>, output: &[u8]) {
        let state = self.state.lock();
        if output.is_empty() || !state.is_open() {
            return;
        }
        let callbacks = state.output_callbacks.clone();
        drop(state);
        for callback in callbacks {
            let called = contain_call("the output callback", || {
                if let Ok(mut callback) = callback.lock().try_borrow_mut() {
                    callback(output);
                }
            });
            called.unwrap_or_else(|error| self.report(error));
        }
    }

    /// Gives the journal's notes to the `on_traffic` callbacks until none is left.
    pub(super) fn deliver_traffic(self: &Arc<Self>) {
        loop {
            let mut state = self.state.lock();
            let Some((time, note)) = state.journal.next_note() else {
                self.delivered.notify_all();
                return;
            };
            let callbacks = state.journal.callbacks.clone();
            drop(state);
            for callback in callbacks {
                let call = || callback.lock()(time, note.as_traffic());
                match contain_call("the traffic callback", call) {
                    Ok(ControlFlow::Continue(())) => {}
                    Ok(ControlFlow::Break(())) => {
                        let callbacks = &mut self.state.lock().journal.callbacks;
                        callbacks.retain(|other| !Arc::ptr_eq(other, &callback));
                    }
                    Err(error) => self.report(error),
                }
            }
            if let Note::Exit(status) = note {
                self.update(|state| state.publish_exit(status));
            }
        }
    }
}
