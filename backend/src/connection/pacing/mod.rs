//! Keeps frames from queueing up on the way to a slow host.
//!
//! A link such as SSH takes far more bytes than it can deliver soon, so a write that returns says
//! little. The host's answers say more. A *probe*, DSR 5, follows the output, and its answer shows
//! that all before it has arrived. While too much is still on its way, the output waits here, where
//! a newer frame can replace it.
//!
//! "Too much" is twice what the host has confirmed in the time of its quickest round trip. On a
//! link with no limit on bytes that doubles with each round trip, and on a full one it stays at two
//! frames or two round trips.
//!
//! All answers to DSR 5 look alike, so one that is lost cannot be told from one that is late. When
//! an answer is overdue, a *check* asks another question. Answers come in order, so the check's
//! answer settles every probe before it.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::mem;
use std::time::{Duration, Instant};

/// A probe follows once this many bytes have gone without one. So typing causes few.
const PROBE_AFTER: usize = 2048;
/// The same while the host is silent. Each answer may come after the app has ended.
const SILENT_PROBE_AFTER: usize = 16 * PROBE_AFTER;
/// This much may always be on its way.
const MIN_WINDOW: usize = 2 * PROBE_AFTER;
/// This much may be on its way before the first answer.
const FIRST_WINDOW: usize = 4 * MIN_WINDOW;
/// An answer is overdue after this long and two round trips. Each further check waits twice as long.
const CHECK_AFTER: Duration = Duration::from_millis(250);
/// A host that owes an answer for this long is silent. Nothing waits for it until it answers again.
pub(crate) const SILENT_AFTER: Duration = Duration::from_secs(5);
/// No probe can go in the middle of a large output, so that gets the time that it takes at this many
/// bytes a second on top, up to a limit.
const SLOW_RATE: usize = 20_000;
const MAX_TIME_ON_TOP: Duration = Duration::from_secs(25);
/// A host that has never answered is silent after this long.
const FIRST_SILENT_AFTER: Duration = Duration::from_secs(1);
/// The most probes that are unanswered, and the most answers that are remembered.
const MAX_PROBES: usize = 1024;
/// The most probes for a host that has never answered, and is not expected to.
const MAX_FIRST_PROBES: usize = 3;
/// A piece of an image has as many bytes as the link carries in this time, or in a round trip.
const PIECE_TIME: Duration = Duration::from_millis(200);
/// A sixel's palette alone takes nearly half of this.
const MIN_PIECE: usize = 8192;
/// The most that one piece is larger than the last. A slow link may let a first burst through at once.
const MAX_PIECE_GROWTH: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// DSR 5.
    Status,
    /// DA2.
    Identity,
}

#[derive(Clone, Copy, Debug)]
struct Probe {
    question: Question,
    sent: Instant,
    /// Those between it and the one before.
    bytes: usize,
    follows_piece: bool,
}

#[derive(Debug, Default)]
pub(super) struct Pacing {
    unanswered: VecDeque<Probe>,
    /// When each answer of the last round trip came, and the bytes that it confirmed.
    answered: VecDeque<(Instant, usize)>,
    unprobed: usize,
    /// `None` until the host has answered.
    quickest: Option<Duration>,
    /// When the host last answered, or the wait for it began.
    last_heard: Option<Instant>,
    last_check: Option<Instant>,
    is_silent: bool,
    /// The host has answered other questions, so the output waits for its first answer too.
    is_likely_to_answer: bool,
    piece_bytes: usize,
}

/// Questions and answers.
impl Pacing {
    /// Call it when something waits for the host's first answer, which then has a while to come.
    pub(super) fn begin(&mut self, now: Instant) {
        self.last_heard.get_or_insert(now);
    }

    /// Call it once the host has answered another question. Otherwise an app that starts in a flood
    /// would fill the link during the first round trip.
    pub(super) fn expect_answers(&mut self, now: Instant) {
        self.is_likely_to_answer = true;
        self.begin(now);
    }

    /// Counts `output`, which is about to be written, and adds a probe to it if one is due.
    pub(super) fn note_output(&mut self, output: &mut Vec<u8>, now: Instant) {
        self.unprobed = self.unprobed.saturating_add(output.len());
        if self.is_probe_due() {
            self.ask(Question::Status, false, output, now);
        }
    }

    /// Adds a piece of an image to `output`, between two probes. The time between their answers is
    /// the time that the link takes for it.
    pub(super) fn add_piece(&mut self, piece: &[u8], output: &mut Vec<u8>, now: Instant) {
        if !self.is_working() {
            return output.extend(piece);
        }
        self.ask(Question::Status, false, output, now);
        output.extend(piece);
        self.unprobed = piece.len();
        self.ask(Question::Status, true, output, now);
    }

    pub(super) fn is_probe_due(&self) -> bool {
        let (most, after) = match self.quickest {
            None if self.unanswered.is_empty() => return true,
            None if self.awaits_first_answer() => (MAX_PROBES, PROBE_AFTER),
            None => (MAX_FIRST_PROBES, SILENT_PROBE_AFTER),
            Some(_) if self.is_silent => (MAX_PROBES, SILENT_PROBE_AFTER),
            Some(_) => (MAX_PROBES, PROBE_AFTER),
        };
        self.unprobed >= after && self.unanswered.len() < most
    }

    /// When to [`check`](Self::check), if answers are on their way.
    pub(super) fn check_due(&self) -> Option<Instant> {
        let since = self.silent_since().filter(|_| self.is_working())?;
        let checked = self.last_check.map(|time| time.saturating_duration_since(since));
        Some(since + (CHECK_AFTER + 2 * self.quickest?).max(2 * checked.unwrap_or_default()))
    }

    /// Adds to `output` the question that the oldest unanswered one is not.
    pub(super) fn check(&mut self, output: &mut Vec<u8>, now: Instant) {
        let question = match self.unanswered.front().map(|probe| probe.question) {
            Some(Question::Status) => Question::Identity,
            _ => Question::Status,
        };
        self.last_check = Some(now);
        self.ask(question, false, output, now);
    }

    fn ask(&mut self, question: Question, follows_piece: bool, out: &mut Vec<u8>, sent: Instant) {
        out.extend(if question == Question::Status { b"\x1b[5n" } else { b"\x1b[>c" });
        let bytes = mem::take(&mut self.unprobed);
        self.unanswered.push_back(Probe { question, sent, bytes, follows_piece });
    }

    /// An answer is taken for that of the oldest such question. The answers before it are lost.
    pub(super) fn note_answer(&mut self, question: Question, now: Instant) {
        let Some(index) = self.unanswered.iter().position(|it| it.question == question) else {
            return;
        };
        let probe = self.unanswered[index];
        let bytes = self.unanswered.drain(..=index).map(|probe| probe.bytes).sum();
        let round_trip = now.saturating_duration_since(probe.sent);
        let quickest = self.quickest.unwrap_or(round_trip).min(round_trip);
        let earliest = (probe.sent + quickest).max(self.last_heard.unwrap_or(probe.sent));
        self.size_pieces(probe, now.saturating_duration_since(earliest), PIECE_TIME.max(quickest));
        (self.quickest, self.last_heard, self.is_silent) = (Some(quickest), Some(now), false);
        self.answered.retain(|&(time, _)| time + quickest > now);
        self.answered.truncate(MAX_PROBES - 1);
        self.answered.push_back((now, bytes));
    }

    /// Learns from the `time` that the link has taken for the bytes before `probe`. Other output
    /// than a piece may have been sent bit by bit, so it can only show that the link is slower.
    fn size_pieces(&mut self, probe: Probe, time: Duration, piece_time: Duration) {
        let factor = piece_time.div_duration_f64(time.max(piece_time / MAX_PIECE_GROWTH));
        let carried = (probe.bytes as f64 * factor) as usize;
        if time > piece_time && (probe.follows_piece || probe.bytes >= MIN_PIECE) {
            self.piece_bytes = carried;
        } else if probe.follows_piece {
            self.piece_bytes = self.piece_bytes.max(carried);
        }
    }

    /// Takes the host for silent if its time is over.
    pub(super) fn tick(&mut self, now: Instant) {
        self.is_silent |= self.silent_at().is_some_and(|time| time <= now);
    }

    /// Gives a host that has answered before its whole time again, as the last answers are awaited.
    pub(super) fn wait_anew(&mut self, now: Instant) {
        if self.quickest.is_some() {
            (self.last_heard, self.is_silent) = (Some(now), false);
        }
    }

    /// Another program may read the answers that are still to come.
    pub(super) fn forget_probes(&mut self) {
        if self.quickest.is_some() {
            self.unanswered.clear();
        }
    }
}

/// What follows from them.
impl Pacing {
    pub(super) fn has_answered(&self) -> bool {
        self.quickest.is_some()
    }

    fn is_working(&self) -> bool {
        self.has_answered() && !self.is_silent
    }

    fn awaits_first_answer(&self) -> bool {
        self.is_likely_to_answer && !self.has_answered() && !self.is_silent
    }

    /// Whether output has to wait for an answer.
    pub(super) fn is_full(&self) -> bool {
        let confirmed: usize = self.answered.iter().map(|&(_, bytes)| bytes).sum();
        let on_its_way: usize = self.unanswered.iter().map(|probe| probe.bytes).sum();
        self.is_working() && on_its_way >= MIN_WINDOW.max(2 * confirmed)
            || self.awaits_first_answer() && on_its_way >= FIRST_WINDOW
    }

    /// The bytes that a piece of an image should have. `None` for a silent host.
    pub(super) fn piece_bytes(&self) -> Option<usize> {
        (!self.is_silent).then(|| self.piece_bytes.max(MIN_PIECE))
    }

    /// One piece is on its way at a time, so text never waits behind more.
    pub(super) fn has_room_for_piece(&self) -> bool {
        self.is_working() && !self.unanswered.iter().any(|probe| probe.follows_piece)
    }

    /// Whether a host that has answered before has yet to answer a probe.
    pub(super) fn is_owed_answer(&self) -> bool {
        self.has_answered() && !self.unanswered.is_empty()
    }

    /// When the last probe was sent, for as long as the host has answered none.
    pub(super) fn last_doubtful_probe(&self) -> Option<Instant> {
        Some(self.unanswered.back().filter(|_| !self.has_answered())?.sent)
    }

    /// When the host will count as silent, if an answer is awaited.
    pub(super) fn silent_at(&self) -> Option<Instant> {
        match self.quickest {
            _ if self.is_silent => None,
            None => Some(self.last_heard? + FIRST_SILENT_AFTER),
            Some(_) => {
                let largest = self.unanswered.iter().map(|probe| probe.bytes).max()?;
                let on_top = Duration::from_secs((largest / SLOW_RATE) as u64);
                Some(self.silent_since()? + SILENT_AFTER + on_top.min(MAX_TIME_ON_TOP))
            }
        }
    }

    fn silent_since(&self) -> Option<Instant> {
        Some(self.unanswered.front()?.sent.max(self.last_heard?))
    }
}
