//! What a driver takes from the connection to write, and when.

use std::fmt::Debug;
use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Connection;
use super::modes::{Modes, Screen};

/// What is left of images that are too large for one frame. It follows all other output.
pub(crate) trait Pieces: Debug + Send + Sync {
    /// Encodes the next piece, of about so many `bytes`. It is empty if there is none.
    fn next_piece(&self, bytes: usize) -> Vec<u8>;
}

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
        self.took_unfinished = self.may_be_unfinished;
        mem::take(&mut self.output)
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

/// Pacing. A driver that heeds it writes in turns. A turn has the output unless that
/// [is held](Self::is_held), then a [piece](Self::piece_due), and [ends](Self::end_turn) with probes.
impl Connection {
    /// Whether so much is on its way to the host that the output should wait.
    pub(crate) fn is_held(&self) -> bool {
        self.is_paced() && self.pacing.is_full()
    }

    /// Whether there is anything for a turn.
    pub(crate) fn has_turn(&self, now: Instant) -> bool {
        let has_probe = self.may_probe() && self.pacing.is_probe_due();
        has_probe
            || self.check_due().is_some_and(|due| due <= now)
            || !self.is_held() && (self.has_output() || self.piece_due().is_some())
    }

    /// When time alone next changes the pacing.
    pub(crate) fn next_turn(&self) -> Option<Instant> {
        self.check_due().into_iter().chain(self.pacing.silent_at()).min()
    }

    /// Adds `piece` and the questions that are due to the `bytes` of a turn.
    pub(crate) fn end_turn(&mut self, bytes: &mut Vec<u8>, piece: &[u8], now: Instant) {
        if self.may_probe() {
            if !self.answers.info().attributes.is_empty() {
                self.pacing.expect_answers(now);
            }
            self.pacing.note_output(bytes, now);
        }
        if self.may_probe() && !piece.is_empty() {
            self.pacing.add_piece(piece, bytes, now);
        } else {
            bytes.extend(piece);
        }
        if self.check_due().is_some_and(|due| due <= now) {
            self.pacing.check(bytes, now);
        }
    }

    /// Whether the driver should read although the app does not wait.
    pub(crate) fn expects_answer(&self) -> bool {
        self.is_paced() && self.pacing.silent_at().is_some()
    }

    /// The bytes that a piece of an image should have. `None` if images go whole.
    pub(crate) fn piece_bytes(&self) -> Option<usize> {
        // Pacing begins with the app's first wait, which its first frame comes before.
        let may_begin = self.is_listening() && !self.pacing.has_answered();
        self.pacing.piece_bytes().filter(|_| self.is_paced() || may_begin)
    }

    /// Takes the rest of the last frame's images. Further output ends the offer.
    pub(crate) fn offer_pieces(&mut self, pieces: Arc<dyn Pieces>, now: Instant) {
        self.pieces = Some(pieces);
        self.pacing.begin(now);
    }

    /// Call it when `pieces` has none left.
    pub(crate) fn end_pieces(&mut self, pieces: &Arc<dyn Pieces>) {
        self.pieces.take_if(|offered| Arc::ptr_eq(offered, pieces));
    }

    /// Where the next piece comes from and its bytes, if it can follow the output now.
    pub(crate) fn piece_due(&self) -> Option<(Arc<dyn Pieces>, usize)> {
        let is_wanted = self.is_listening() && !self.damaged && !self.is_held();
        let pieces = self.pieces.clone().filter(|_| is_wanted)?;
        match self.piece_bytes() {
            Some(bytes) => self.pacing.has_room_for_piece().then_some((pieces, bytes)),
            None => Some((pieces, usize::MAX)),
        }
    }

    /// Says that the app is about to stop reading. No more probes are sent.
    pub(crate) fn begin_leaving(&mut self, now: Instant) {
        self.is_leaving = true;
        self.pacing.wait_anew(now);
    }

    pub(crate) fn end_leaving(&mut self) {
        self.is_leaving = false;
    }

    /// Whether a host that has answered before has yet to answer a probe.
    pub(crate) fn is_owed_answer(&self) -> bool {
        self.pacing.is_owed_answer()
    }

    /// Until when to wait for the answers that are on their way. A host that may never answer a
    /// question has `patience` for it.
    pub(crate) fn answers_due_by(&self, patience: Duration) -> Option<Instant> {
        let open_round = self.answers.asked().filter(|_| !self.answers.is_settled());
        let doubtful = open_round.max(self.pacing.last_doubtful_probe());
        let owed = self.pacing.silent_at().filter(|_| self.is_owed_answer());
        doubtful.map(|asked| asked + patience).max(owed)
    }

    /// Call it after the wait for the last answers, so that nobody waits for them again.
    pub(crate) fn forget_probes(&mut self) {
        self.pacing.forget_probes();
    }

    /// Only an app that has set the host up and captures its input is sure to read the answers.
    fn is_listening(&self) -> bool {
        let is_set_up = self.wanted.screen != Screen::Untouched && !self.wanted.capture.is_empty();
        is_set_up && self.readers > 0 && !self.suspended && !self.is_leaving
    }

    fn is_paced(&self) -> bool {
        self.is_listening() && !self.shares_input
    }

    fn may_probe(&self) -> bool {
        self.is_paced() && !self.took_unfinished
    }

    /// A check may be DA2, so the host must be known to answer that.
    fn check_due(&self) -> Option<Instant> {
        let answers_checks = !self.answers.info().secondary_attributes.is_empty();
        self.pacing.check_due().filter(|_| answers_checks && (self.may_probe() || self.is_leaving))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Capture;
    use crate::connection::Environment;

    fn listening() -> Connection {
        let mut connection = Connection::new(Environment::default());
        connection.readers = 1;
        connection.set_screen(Screen::Alternate);
        connection.set_capture(Capture::KEYBOARD);
        connection
    }

    /// Returns what is written for the frame.
    fn write_frame(connection: &mut Connection, frame: &[u8], now: Instant) -> Vec<u8> {
        connection.send_frame(frame);
        let mut output = connection.take_output();
        connection.end_turn(&mut output, &[], now);
        output
    }

    #[test]
    fn a_host_that_crossterm_may_read_gets_no_probe() {
        for shares_input in [false, true] {
            let mut connection = listening();
            connection.shares_input = shares_input;
            let output = write_frame(&mut connection, b"a frame", Instant::now());
            assert_eq!(output.ends_with(b"\x1b[5n"), !shares_input);
        }
    }

    #[test]
    fn a_flood_at_the_start_waits_a_second_for_a_host_that_has_answered_something() {
        for answer in ["", "\x1b[?62c"] {
            let (mut connection, now) = (listening(), Instant::now());
            connection.receive(answer.as_bytes(), now);
            (0..4).for_each(|_| _ = write_frame(&mut connection, &[b'x'; 5000], now));
            assert_eq!(connection.is_held(), !answer.is_empty());
            connection.tick(now + Duration::from_secs(1));
            assert!(!connection.is_held());
        }
    }
}
