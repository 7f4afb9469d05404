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

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const PROBE: &[u8] = b"\x1b[5n";
/// A probe follows once this many bytes have gone without one. So typing causes few.
const PROBE_AFTER: usize = 2048;
/// This much may always be on its way.
const MIN_WINDOW: usize = 2 * PROBE_AFTER;
/// After this long without any answer, the oldest is taken to be lost.
const LOST_AFTER: Duration = Duration::from_secs(5);
/// The most probes that are unanswered, and the most answers that are remembered.
const MAX_PROBES: usize = 1024;

#[derive(Debug, Default)]
pub(super) struct Pacing {
    /// When each unanswered probe was sent, and the bytes between it and the one before.
    unanswered: VecDeque<(Instant, usize)>,
    /// The same for the answers of the last round trip.
    answered: VecDeque<(Instant, usize)>,
    unprobed: usize,
    /// `None` until the host has answered. One that never does gets one probe, and no pacing.
    quickest: Option<Duration>,
    /// When the host last answered, or was given up on.
    last_heard: Option<Instant>,
}

fn bytes(probes: &VecDeque<(Instant, usize)>) -> usize {
    probes.iter().map(|&(_, bytes)| bytes).sum()
}

impl Pacing {
    /// Counts `output`, which is about to be written, and adds a probe to it if one is due.
    pub(super) fn note_output(&mut self, output: &mut Vec<u8>, now: Instant) {
        self.unprobed = self.unprobed.saturating_add(output.len());
        let is_due = match self.quickest {
            None => self.unanswered.is_empty(),
            Some(_) => self.unprobed >= PROBE_AFTER && self.unanswered.len() < MAX_PROBES,
        };
        if is_due {
            output.extend(PROBE);
            self.unanswered.push_back((now, std::mem::take(&mut self.unprobed)));
        }
    }

    pub(super) fn note_answer(&mut self, now: Instant) {
        let Some((sent, bytes)) = self.unanswered.pop_front() else { return };
        let quickest =
            self.quickest.unwrap_or(Duration::MAX).min(now.saturating_duration_since(sent));
        (self.quickest, self.last_heard) = (Some(quickest), Some(now));
        self.answered.retain(|&(time, _)| time + quickest > now);
        self.answered.truncate(MAX_PROBES - 1);
        self.answered.push_back((now, bytes));
    }

    /// If output has to wait for an answer, until when at the latest.
    pub(super) fn holds_until(&self) -> Option<Instant> {
        let window = MIN_WINDOW.max(2 * bytes(&self.answered));
        self.answers_due_by().filter(|_| bytes(&self.unanswered) >= window)
    }

    /// If answers are on their way, when to stop waiting for the next.
    pub(super) fn answers_due_by(&self) -> Option<Instant> {
        Some(self.unanswered.front()?.0.max(self.last_heard?) + LOST_AFTER)
    }

    /// When the first probe was sent, for as long as the host has answered none.
    pub(super) fn first_probe(&self) -> Option<Instant> {
        Some(self.unanswered.front().filter(|_| self.quickest.is_none())?.0)
    }

    /// Gives up on an answer that is overdue.
    pub(super) fn tick(&mut self, now: Instant) {
        if self.answers_due_by().is_some_and(|due| due <= now) {
            self.unanswered.pop_front();
            self.last_heard = Some(now);
        }
    }

    /// Another program may read the answers that are still to come.
    pub(super) fn forget_probes(&mut self) {
        if self.quickest.is_some() {
            self.unanswered.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: usize = 5000;

    /// Offers a frame every 8 ms for ten seconds, to a link that carries `rate` bytes in a
    /// millisecond and answers `round_trip` ms later, if at all. Returns the frames that were sent
    /// in the last five seconds, and the most milliseconds that a frame waited in the link's queue.
    fn flood(rate: usize, round_trip: Option<u64>) -> (usize, u64) {
        let (mut pacing, start) = (Pacing::default(), Instant::now());
        let (mut answers, mut link_is_free) = (VecDeque::new(), 0);
        let (mut frames, mut longest_wait) = (0, 0);
        for time in 0..10_000 {
            let now = start + Duration::from_millis(time);
            while answers.front().is_some_and(|&due| due <= time) {
                answers.pop_front();
                pacing.note_answer(now);
            }
            pacing.tick(now);
            // The modes come first, and the frames once the app has waited for the first answers.
            let is_ready = time == 0 || (time > round_trip.unwrap_or(300) && time % 8 == 0);
            if is_ready && pacing.holds_until().is_none() {
                let mut output = vec![b'x'; if time == 0 { 40 } else { FRAME }];
                pacing.note_output(&mut output, now);
                longest_wait = longest_wait.max(link_is_free.max(time) - time);
                link_is_free = link_is_free.max(time) + (output.len() / rate) as u64;
                answers.extend(
                    round_trip.filter(|_| output.ends_with(PROBE)).map(|it| link_is_free + it),
                );
                frames += usize::from(time >= 5000);
            }
        }
        (frames, longest_wait)
    }

    #[test]
    fn on_a_slow_link_a_frame_waits_behind_one_other_at_most() {
        let (frames, longest_wait) = flood(50, Some(2));
        assert!(frames >= 48 && longest_wait <= 100, "{frames} frames, {longest_wait} ms");
    }

    #[test]
    fn on_a_slow_and_distant_one_it_waits_for_two_round_trips_at_most() {
        let (frames, longest_wait) = flood(50, Some(300));
        assert!(frames >= 48 && longest_wait <= 600, "{frames} frames, {longest_wait} ms");
    }

    #[test]
    fn a_fast_host_a_distant_one_and_one_that_never_answers_get_every_frame() {
        for round_trip in [Some(0), Some(12), Some(300), None] {
            assert_eq!(flood(usize::MAX, round_trip).0, 625, "{round_trip:?}");
        }
    }

    #[test]
    fn an_answer_that_is_lost_does_not_stop_the_output_for_good() {
        let (mut pacing, now) = (Pacing::default(), Instant::now());
        pacing.note_output(&mut vec![0], now);
        pacing.note_answer(now);
        pacing.note_output(&mut vec![0; FRAME], now);
        assert_eq!(pacing.holds_until(), Some(now + LOST_AFTER));
        pacing.tick(now + LOST_AFTER);
        assert_eq!(pacing.holds_until(), None);
    }
}
