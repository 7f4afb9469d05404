//! Keeps a child that rings or notifies in a loop from flooding the host.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// A bell that comes this soon after another would not be heard apart from it, and is left out.
const BELL_INTERVAL: Duration = Duration::from_millis(200);
/// How many notifications of one source go out at once.
const BURST: u32 = 5;
/// After those, one goes out in each such time: the newest.
const NOTIFICATION_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Debug, Default)]
pub(super) struct Alerts {
    last_bell: Option<Instant>,
    sources: BTreeMap<usize, Source>,
}

#[derive(Debug)]
struct Source {
    /// When it has its whole burst again. Each notification moves this on by one interval.
    rested: Instant,
    last: String,
    held: Option<String>,
}

impl Source {
    /// When its next notification may go out.
    fn due(&self, now: Instant) -> Instant {
        self.rested.checked_sub(NOTIFICATION_INTERVAL * (BURST - 1)).unwrap_or(now)
    }

    fn take_due(&mut self, now: Instant) -> Option<String> {
        let is_due = self.due(now) <= now;
        self.last = self.held.take_if(|_| is_due)?;
        self.rested = self.rested.max(now) + NOTIFICATION_INTERVAL;
        Some(self.last.clone())
    }
}

impl Alerts {
    pub(super) fn ring(&mut self, now: Instant, out: &mut Vec<u8>) {
        if self.last_bell.is_none_or(|last| last + BELL_INTERVAL <= now) {
            self.last_bell = Some(now);
            out.push(0x07);
        }
    }

    /// Sends `sequence` now or later, unless it repeats the one that its source has just sent.
    pub(super) fn notify(
        &mut self,
        source: usize,
        sequence: String,
        now: Instant,
        out: &mut Vec<u8>,
    ) {
        self.sources.retain(|_, source| source.held.is_some() || source.rested > now);
        let fresh = Source { rested: now, last: String::new(), held: None };
        let source = self.sources.entry(source).or_insert(fresh);
        if source.last != sequence {
            source.held = Some(sequence);
            out.extend(source.take_due(now).unwrap_or_default().as_bytes());
        }
    }

    /// When a notification that is held back may go out.
    pub(super) fn next_due(&self) -> Option<Instant> {
        let holding = self.sources.values().filter(|source| source.held.is_some());
        holding.map(|source| source.due(source.rested)).min()
    }

    pub(super) fn take_due(&mut self, now: Instant) -> String {
        self.sources.values_mut().filter_map(|source| source.take_due(now)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_of_bells_rings_five_times_a_second() {
        let (mut alerts, mut out, start) = (Alerts::default(), Vec::new(), Instant::now());
        (0..3000).for_each(|time| alerts.ring(start + Duration::from_millis(time), &mut out));
        assert_eq!(out.len(), 15);
    }

    #[test]
    fn of_a_flood_the_first_go_at_once_and_the_last_follows() {
        let (mut alerts, mut out, now) = (Alerts::default(), Vec::new(), Instant::now());
        (0..1000).for_each(|number| alerts.notify(1, format!("{number} "), now, &mut out));
        alerts.notify(2, "other".into(), now, &mut out);
        assert_eq!(out, b"0 1 2 3 4 other");
        assert_eq!(alerts.next_due(), Some(now + NOTIFICATION_INTERVAL));
        assert_eq!(alerts.take_due(now + NOTIFICATION_INTERVAL), "999 ");
        assert_eq!(alerts.next_due(), None);
    }

    #[test]
    fn the_same_notification_is_sent_again_only_after_a_rest() {
        let (mut alerts, mut out, now) = (Alerts::default(), Vec::new(), Instant::now());
        for time in [now, now, now + NOTIFICATION_INTERVAL] {
            alerts.notify(1, "done ".into(), time, &mut out);
        }
        assert_eq!(out, b"done done ");
    }
}
