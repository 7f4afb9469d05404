//! Playing a recording into an emulator.
//!
//! A *position* is a time on the player's own timeline, on which pauses are capped. The player
//! reads one event ahead. It does not own the emulator, so that the emulator can be that of a pane;
//! every call must be given the same one.

mod animate;
mod checkpoints;
mod clock;
mod seek;

use std::io::{self, Read};
use std::time::{Duration, Instant};

use checkpoints::Checkpoints;
use clock::Clock;
use nestty_emulator::internal::EmulatorExt;
pub use seek::Outline;

use super::reader::Place;
use super::{EventKind, Header, Reader};
use crate::{Config, Emulator};

/// How long `advance` plays before it returns, so that the app can draw and take input. The bytes
/// are no measure of that: a few can repaint a screen, wrap the scrollback anew or hold an image.
const TURN: Duration = Duration::from_millis(10);
/// The budget of each [`Emulator::feed_some`] within a turn.
const SLICE: usize = 64 << 10;
/// The [work](Progress::work) that an event counts for besides its bytes.
const WORK_PER_EVENT: u64 = 64;
/// The work that each microsecond of playing counts for.
const WORK_PER_MICROSECOND: u64 = 2;

/// Plays a recording into an [`Emulator`], in real time or at once, with pause, speed and seeking.
///
/// It holds one line of the file at a time. The emulator's replies and events are dropped, so
/// nothing in a recording is answered, rings a bell or reaches the clipboard.
///
/// ```
/// # let file = std::io::Cursor::new(concat!(
/// #     r#"{"version": 3, "term": {"cols": 20, "rows": 1}}"#, "\n",
/// #     r#"[0.01, "o", "one"]"#, "\n", r#"[0.01, "o", " two"]"#));
/// use std::time::Duration;
/// use nestty::{Config, asciicast::Player};
///
/// let mut player = Player::new(file)?;
/// let mut vt = player.emulator(Config::default());
/// while let Some(wait) = player.advance(&mut vt)? {
///     // Draw `vt` here.
///     std::thread::sleep(wait);
/// }
/// assert_eq!(vt.screen().lines(), ["one two"]);
///
/// player.seek(&mut vt, Duration::from_millis(15))?;
/// assert_eq!(vt.screen().lines(), ["one"]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Player<R> {
    reader: Reader<R>,
    idle_limit: Option<Duration>,
    start: Progress,
    played: Progress,
    /// The event after `played`, if it has been read.
    next: Option<Pending>,
    finished: bool,
    paused: bool,
    /// Whether the clock stands at a position that playing has yet to reach.
    seeking: bool,
    clock: Clock,
    checkpoints: Checkpoints,
}

/// An event that has been read, and has not been played to its end.
#[derive(Debug)]
struct Pending {
    position: Duration,
    kind: EventKind,
    /// The bytes of its output that have been played.
    fed: usize,
}

/// The state of a player just after some event.
#[derive(Clone, Copy, Debug)]
struct Progress {
    place: Place,
    /// That of the last event that has begun.
    position: Duration,
    /// The cost of playing up to here, in bytes of ordinary output.
    work: u64,
    size: (u16, u16),
    exit_code: Option<i32>,
}

impl Progress {
    fn is_after(&self, other: &Self) -> bool {
        self.place.offset > other.place.offset
    }
}

impl<R: Read> Player<R> {
    /// Reads the header. The clock starts with the first [`advance`](Self::advance).
    ///
    /// # Errors
    ///
    /// As for [`Reader::new`].
    pub fn new(input: R) -> io::Result<Self> {
        let reader = Reader::new(input)?;
        let (place, size) = (reader.place(), reader.header().size);
        let start = Progress { place, position: Duration::ZERO, work: 0, size, exit_code: None };
        Ok(Self {
            idle_limit: reader.header().idle_time_limit,
            reader,
            start,
            played: start,
            next: None,
            finished: false,
            paused: false,
            seeking: false,
            clock: Clock::new(),
            checkpoints: Checkpoints::new(),
        })
    }

    /// Plays the events that are due, and returns how long to wait before the next call: `None`
    /// while it is paused, and at the end. Output that takes over 10 ms is played over several calls.
    ///
    /// # Errors
    ///
    /// At a fault in the file, which ends the recording. All before it has been played.
    pub fn advance(&mut self, vt: &mut Emulator) -> io::Result<Option<Duration>> {
        let now = Instant::now();
        if self.seeking {
            let goal = self.clock.position(now);
            let next = self.play(vt, goal, Some(now + TURN), true)?;
            self.seeking = next.is_some_and(|next| next <= goal);
            return Ok(next.map(|_| Duration::ZERO));
        }
        if self.paused {
            return Ok(None);
        }
        self.clock.run(now);
        let next = self.play(vt, self.clock.position(now), Some(now + TURN), true)?;
        let timeout = vt.tick(now).next.map_or(Duration::MAX, |timeout| timeout - now);
        discard_answers(vt);
        Ok(next.map(|next| self.clock.until(next, Instant::now()).min(timeout)))
    }

    /// Plays all the rest at once.
    ///
    /// # Errors
    ///
    /// As for [`advance`](Self::advance).
    pub fn play_to_end(&mut self, vt: &mut Emulator) -> io::Result<()> {
        self.play(vt, Duration::MAX, None, false).map(drop)
    }

    /// Plays up to `position`, or until `deadline`. Returns the position of the next event.
    fn play(
        &mut self,
        vt: &mut Emulator,
        position: Duration,
        deadline: Option<Instant>,
        keep_checkpoints: bool,
    ) -> io::Result<Option<Duration>> {
        // A pane may have fitted the emulator to its area.
        vt.resize(self.played.size.0, self.played.size.1);
        let mut is_late = false;
        while !self.finished {
            let Some(mut event) = self.next.take() else {
                self.read_ahead(vt)?;
                continue;
            };
            if event.position > position || is_late {
                return Ok(Some(self.next.insert(event).position));
            }
            let began = Instant::now();
            let is_done = self.play_slice(vt, &mut event);
            self.played.work += began.elapsed().as_micros() as u64 * WORK_PER_MICROSECOND;
            if !is_done {
                self.next = Some(event);
            } else if keep_checkpoints {
                self.checkpoints.offer(self.played, vt);
            }
            is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
        }
        self.clock.stop_at(self.played.position);
        Ok(None)
    }

    fn read_ahead(&mut self, vt: &mut Emulator) -> io::Result<()> {
        let event = self.reader.next().transpose();
        if let Ok(Some(event)) = event {
            let pause = self.capped(event.time - self.played.place.time);
            let position = self.played.position.saturating_add(pause);
            self.next = Some(Pending { position, kind: event.kind, fed: 0 });
            return Ok(());
        }
        self.finished = true;
        vt.finish();
        discard_answers(vt);
        event.map(drop)
    }

    /// Plays an event, or some of its output. Returns whether that was the end of it.
    fn play_slice(&mut self, vt: &mut Emulator, event: &mut Pending) -> bool {
        let mut is_done = true;
        match &event.kind {
            EventKind::Output(text) => {
                let taken = vt.feed_some(&text.as_bytes()[event.fed..], SLICE);
                event.fed += taken;
                self.played.work += taken as u64;
                is_done = event.fed == text.len() && vt.image_decoding().is_none();
            }
            EventKind::Resize { cols, rows } => vt.resize(*cols, *rows),
            EventKind::Exit(code) => self.played.exit_code = Some(*code),
            EventKind::Input(_) | EventKind::Marker(_) => {}
        }
        discard_answers(vt);
        self.played.position = event.position;
        self.played.size = vt.screen().size();
        if is_done {
            self.played.work += WORK_PER_EVENT;
            self.played.place = self.reader.place();
        }
        is_done
    }
}

impl<R> Player<R> {
    /// Caps every pause, in place of the header's limit. `None` plays the true times. It changes
    /// every position, so call it before playing.
    #[must_use]
    pub fn with_idle_limit(self, idle_limit: Option<Duration>) -> Self {
        Self { idle_limit, ..self }
    }

    /// The header.
    pub fn header(&self) -> &Header {
        self.reader.header()
    }

    /// A blank emulator to play into: of the recording's size, and with its theme if it has one.
    pub fn emulator(&self, mut config: Config) -> Emulator {
        let Header { size: (cols, rows), theme, .. } = *self.header();
        config.theme = theme.unwrap_or(config.theme);
        Emulator::with_config(cols, rows, config)
    }

    /// How far it has played, with pauses capped and whatever the speed.
    pub fn position(&self) -> Duration {
        if self.finished { self.played.position } else { self.clock.position(Instant::now()) }
    }

    /// Whether all events have been played.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The program's exit code, once that event has been played.
    pub fn exit_code(&self) -> Option<i32> {
        self.played.exit_code
    }

    /// Whether it is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Stops the clock, or lets it go on from the next [`advance`](Self::advance).
    pub fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
        self.clock.stop_at(self.position());
    }

    /// The speed, where 1 is as recorded.
    pub fn speed(&self) -> f64 {
        self.clock.speed()
    }

    /// Sets the speed, which is clamped to between 1/1024 and 1024. NaN changes nothing.
    pub fn set_speed(&mut self, speed: f64) {
        self.clock.set_speed(speed, Instant::now());
    }

    fn capped(&self, pause: Duration) -> Duration {
        self.idle_limit.map_or(pause, |limit| pause.min(limit))
    }
}

fn discard_answers(vt: &mut Emulator) {
    vt.take_output();
    while vt.poll_event().is_some() {}
}
