//! Playing a recording into an emulator.
//!
//! A *position* is a time on the player's own timeline, on which pauses are capped. The player
//! reads one event ahead. It does not own the emulator, so that the emulator can be that of a pane;
//! every call must be given the same one.

use std::io::{self, Read, Seek};
use std::time::{Duration, Instant};

use super::checkpoints::Checkpoints;
use super::clock::Clock;
use super::reader::Place;
use super::{EventKind, Header, Reader};
use crate::{Config, Emulator};

/// The [work](Progress::work) after which `advance` returns, so that the app can draw.
const WORK_PER_TURN: u64 = 256 << 10;
/// The work that an event counts for besides its bytes.
const WORK_PER_EVENT: u64 = 64;
/// Markers in an [`Outline`]. Later ones are left out.
const MAX_MARKERS: usize = 10_000;
/// Characters of a marker's label in an [`Outline`]. The rest is left out.
const MAX_LABEL_CHARS: usize = 256;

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
    /// The event after `played`, if it has been read, and its position.
    next: Option<(Duration, EventKind)>,
    finished: bool,
    paused: bool,
    clock: Clock,
    checkpoints: Checkpoints,
}

/// The state of a player just after some event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    place: Place,
    pub(super) position: Duration,
    /// The cost of playing up to here, in bytes of output.
    pub(super) work: u64,
    size: (u16, u16),
    exit_code: Option<i32>,
}

/// What a time bar needs to know of a whole recording, from [`Player::outline`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// The position of the last event.
    pub duration: Duration,
    /// The positions and labels of the first 10,000 markers.
    pub markers: Vec<(Duration, String)>,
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
            clock: Clock::new(),
            checkpoints: Checkpoints::new(),
        })
    }

    /// Plays the events that are due, and returns how long to wait before the next call: `None`
    /// while it is paused, and at the end. A flood of output is played over several calls.
    ///
    /// # Errors
    ///
    /// At a fault in the file, which ends the recording. All before it has been played.
    pub fn advance(&mut self, vt: &mut Emulator) -> io::Result<Option<Duration>> {
        if self.paused {
            return Ok(None);
        }
        let now = Instant::now();
        self.clock.run(now);
        let next = self.play(vt, self.clock.position(now), WORK_PER_TURN, true)?;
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
        self.play(vt, Duration::MAX, u64::MAX, false).map(drop)
    }

    /// Plays up to `position`, or until it has done `work`. Returns the position of the next event.
    fn play(
        &mut self,
        vt: &mut Emulator,
        position: Duration,
        work: u64,
        keep_checkpoints: bool,
    ) -> io::Result<Option<Duration>> {
        let enough = self.played.work.saturating_add(work);
        // A pane may have fitted the emulator to its area.
        vt.resize(self.played.size.0, self.played.size.1);
        while !self.finished {
            match self.next.take() {
                None => self.read_ahead(vt)?,
                Some((due, kind)) if due > position || self.played.work >= enough => {
                    self.next = Some((due, kind));
                    return Ok(Some(due));
                }
                Some((due, kind)) => {
                    self.apply(vt, due, kind);
                    if keep_checkpoints {
                        self.checkpoints.offer(self.played, vt);
                    }
                }
            }
        }
        self.clock.stop_at(self.played.position);
        Ok(None)
    }

    fn read_ahead(&mut self, vt: &mut Emulator) -> io::Result<()> {
        let event = self.reader.next().transpose();
        if let Ok(Some(event)) = event {
            let pause = self.capped(event.time - self.played.place.time);
            self.next = Some((self.played.position.saturating_add(pause), event.kind));
            return Ok(());
        }
        self.finished = true;
        vt.finish();
        discard_answers(vt);
        event.map(drop)
    }

    fn apply(&mut self, vt: &mut Emulator, position: Duration, kind: EventKind) {
        let played = &mut self.played;
        match kind {
            EventKind::Output(text) => {
                vt.feed(text.as_bytes());
                played.work += text.len() as u64;
            }
            EventKind::Resize { cols, rows } => vt.resize(cols, rows),
            EventKind::Exit(code) => played.exit_code = Some(code),
            EventKind::Input(_) | EventKind::Marker(_) => {}
        }
        discard_answers(vt);
        played.work += WORK_PER_EVENT;
        (played.place, played.position) = (self.reader.place(), position);
        played.size = vt.screen().size();
    }
}

impl<R: Read + Seek> Player<R> {
    /// Brings the emulator to how it was at `position`, or at the end if that comes first.
    ///
    /// The player keeps snapshots as it goes, so a seek within what it has played before replays
    /// about a megabyte of output. The emulator may be replaced by one with the same settings.
    ///
    /// # Errors
    ///
    /// If the input cannot seek, or as for [`advance`](Self::advance).
    pub fn seek(&mut self, vt: &mut Emulator, position: Duration) -> io::Result<()> {
        let checkpoint = self.checkpoints.before(position);
        let from = checkpoint.map_or(self.start, |checkpoint| checkpoint.progress);
        if position < self.played.position || from.work > self.played.work {
            let (config, (width, height)) = (vt.config().clone(), vt.cell_size());
            let mut earlier = match checkpoint {
                Some(checkpoint) => Emulator::restore(&checkpoint.snapshot, config)?,
                None => Emulator::with_config(from.size.0, from.size.1, config),
            };
            earlier.set_cell_size(width, height);
            discard_answers(&mut earlier);
            self.reader.go_to(from.place)?;
            (*vt, self.played, self.next, self.finished) = (earlier, from, None, false);
        }
        self.clock.stop_at(position);
        self.play(vt, position, u64::MAX, true).map(drop)
    }

    /// Reads the whole file, without playing it, for its duration and its markers.
    ///
    /// # Errors
    ///
    /// If the input cannot seek, or at a fault in the file.
    pub fn outline(&mut self) -> io::Result<Outline> {
        let here = self.reader.place();
        self.reader.go_to(self.start.place)?;
        let outline = self.read_outline();
        self.reader.go_to(here)?;
        outline
    }

    fn read_outline(&mut self) -> io::Result<Outline> {
        let (mut outline, mut time) = (Outline::default(), Duration::ZERO);
        while let Some(event) = self.reader.next().transpose()? {
            outline.duration = outline.duration.saturating_add(self.capped(event.time - time));
            time = event.time;
            if let EventKind::Marker(label) = event.kind
                && outline.markers.len() < MAX_MARKERS
            {
                let label = label.chars().take(MAX_LABEL_CHARS).collect();
                outline.markers.push((outline.duration, label));
            }
        }
        Ok(outline)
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
