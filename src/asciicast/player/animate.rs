//! Playing a recording into an animated SVG.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use super::Player;
use crate::{Animation, Emulator};

impl<R: Read> Player<R> {
    /// Plays all the rest at once, and gives it as a moving picture, with its pauses capped and at
    /// the player's speed. Events that come within [`Animation::FRAME_INTERVAL`] share a frame.
    ///
    /// # Errors
    ///
    /// At a fault in the file, or if the animation [grows too large](Animation::add_frame).
    pub fn animate(&mut self, vt: &mut Emulator) -> io::Result<Animation> {
        let (mut animation, start) = (Animation::new(), self.played.position);
        let interval = Animation::FRAME_INTERVAL.mul_f64(self.speed());
        // The emulator's time-outs run on the recording's time, which counts from here.
        let origin = Instant::now();
        let mut position = start;
        loop {
            let frame_end = position.saturating_add(interval);
            let next = self.play(vt, frame_end, None, false)?;
            let timeout = origin.checked_add(position).and_then(|now| vt.tick(now).next);
            let seconds = (position - start).as_secs_f64() / self.speed();
            animation
                .add_frame(vt, Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))?;
            let Some(next) = next else { return Ok(animation) };
            position = timeout.map_or(next, |timeout| next.min(timeout - origin)).max(frame_end);
        }
    }
}
