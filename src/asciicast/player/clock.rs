//! The position of a player, which follows real time at some speed.

use std::time::{Duration, Instant};

const MIN_SPEED: f64 = 1.0 / 1024.0;
const MAX_SPEED: f64 = 1024.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    /// The position at `since`.
    base: Duration,
    /// `None` while the clock stands.
    since: Option<Instant>,
    speed: f64,
}

impl Clock {
    pub(super) fn new() -> Self {
        Self { base: Duration::ZERO, since: None, speed: 1.0 }
    }

    pub(super) fn position(&self, now: Instant) -> Duration {
        let elapsed = self.since.map_or(Duration::ZERO, |since| now - since);
        self.base.saturating_add(elapsed.mul_f64(self.speed))
    }

    /// The real time until it reaches `position`, if it runs.
    pub(super) fn until(&self, position: Duration, now: Instant) -> Duration {
        let seconds = position.saturating_sub(self.position(now)).as_secs_f64() / self.speed;
        Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
    }

    pub(super) fn run(&mut self, now: Instant) {
        self.since.get_or_insert(now);
    }

    pub(super) fn stop_at(&mut self, position: Duration) {
        (self.base, self.since) = (position, None);
    }

    pub(super) fn speed(&self) -> f64 {
        self.speed
    }

    pub(super) fn set_speed(&mut self, speed: f64, now: Instant) {
        if !speed.is_nan() {
            (self.base, self.since) = (self.position(now), self.since.and(Some(now)));
            self.speed = speed.clamp(MIN_SPEED, MAX_SPEED);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_speed_counts_only_from_when_it_is_set() {
        let (mut clock, start) = (Clock::new(), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        clock.run(at(1));
        clock.set_speed(4.0, at(3));
        assert_eq!(clock.position(at(4)), Duration::from_secs(6));
        assert_eq!(clock.until(Duration::from_secs(14), at(4)), Duration::from_secs(2));

        clock.stop_at(clock.position(at(4)));
        clock.run(at(60));
        assert_eq!(clock.position(at(61)), Duration::from_secs(10));
    }
}
