//! What a driver takes from the connection to write, and when.

use std::mem;
use std::time::{Duration, Instant};

use super::Connection;
use super::modes::{Modes, Screen};

impl Connection {
    pub(crate) fn has_output(&self) -> bool {
        self.backlog() > 0
            || self.clipboards.iter().any(Option::is_some)
            || self.sent != self.modes_due()
    }

    /// The bytes that wait for the driver, apart from those that take a bounded room.
    pub(crate) fn backlog(&self) -> usize {
        self.output.len() + self.frame.len()
    }

    pub(crate) fn take_output(&mut self) -> Vec<u8> {
        self.queue_changes();
        let writes = self.clipboards.iter_mut().filter_map(Option::take);
        self.output.extend(writes.flat_map(String::into_bytes));
        mem::take(&mut self.output)
    }

    /// [`take_output`](Self::take_output) for a driver that heeds [`holds_until`](Self::holds_until).
    pub(crate) fn take_paced_output(&mut self, now: Instant) -> Vec<u8> {
        let mut output = self.take_output();
        if self.is_paced() && !self.may_be_unfinished {
            self.pacing.note_output(&mut output, now);
        }
        output
    }

    /// If so much is on its way to the host that the output should wait, until when at the latest.
    pub(crate) fn holds_until(&self) -> Option<Instant> {
        self.pacing.holds_until().filter(|_| self.is_paced())
    }

    /// Only an app that has set the host up and captures its input is sure to read the answers.
    fn is_paced(&self) -> bool {
        let is_set_up = self.wanted.screen != Screen::Untouched && !self.wanted.capture.is_empty();
        is_set_up && self.readers > 0 && !self.shares_input && !self.suspended && !self.is_leaving
    }

    /// Says whether the app is about to stop reading. No more probes are sent while it is.
    pub(crate) fn set_leaving(&mut self, is_leaving: bool) {
        self.is_leaving = is_leaving;
    }

    /// Until when to wait for the answers that are on their way. A host that may never answer a
    /// question has `patience` for it.
    pub(crate) fn answers_due_by(&self, patience: Duration) -> Option<Instant> {
        let open_round = self.answers.asked().filter(|_| !self.answers.is_settled());
        let doubtful = open_round.max(self.pacing.first_probe()).map(|asked| asked + patience);
        doubtful.max(self.pacing.answers_due_by())
    }

    /// Puts the last frame and then the changes of modes into the output, for good.
    pub(super) fn queue_changes(&mut self) {
        self.output.append(&mut self.frame);
        let due = self.modes_due();
        self.output.extend(self.sent.change_to(&due).as_bytes());
        self.sent = due;
    }

    /// The modes that the host should have now.
    fn modes_due(&self) -> Modes {
        if self.suspended {
            return Modes::default();
        }
        // crossterm would lose keys to these two.
        let (parsed, capture) = (self.readers > 0, self.wanted.capture);
        let host = self.answers.abilities();
        Modes {
            theme_reports: parsed && !capture.is_empty(),
            modify_other_keys: parsed
                && capture.kitty_flags().is_some()
                && host.modify_other_keys
                && !host.kitty_keyboard,
            ..self.wanted.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Capture;
    use crate::connection::Environment;

    #[test]
    fn a_host_that_crossterm_may_read_gets_no_probe() {
        for shares_input in [false, true] {
            let mut connection = Connection::new(Environment::default());
            (connection.readers, connection.shares_input) = (1, shares_input);
            connection.set_screen(Screen::Alternate);
            connection.set_capture(Capture::KEYBOARD);
            connection.send_frame(b"a frame");
            let output = connection.take_paced_output(Instant::now());
            assert_eq!(output.ends_with(b"\x1b[5n"), !shares_input);
        }
    }
}
