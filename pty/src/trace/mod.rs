//! What a failed wait leaves behind: a picture of the screen, and a recording of how it came about.
//!
//! A `Tty` has a [`Trace`] only if the variable names a folder when it is made. The trace is a part
//! of the state, so its markers fall in among the output exactly where the waits saw it.

mod cast;

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use std::{env, process, thread};

use nestty_emulator::{Emulator, Format};

use crate::Traffic;

const VARIABLE: &str = "NESTTY_FAILURE_DIR";
/// Bytes of events that a trace holds. Older ones become the screen that the recording starts with.
const MAX_BYTES: usize = 16 << 20;
/// What an event counts for besides its text.
const BYTES_PER_EVENT: usize = 64;
/// Characters of a marker's label, and of a test's name in that of a file.
const MAX_LABEL_CHARS: usize = 160;

/// The number of failures so far, of all `Tty`s.
static FAILURES: AtomicU64 = AtomicU64::new(0);

pub(crate) struct Trace {
    folder: PathBuf,
    /// The terminal as it was before the first of the events.
    start: Emulator,
    started: Instant,
    events: VecDeque<(Instant, Event)>,
    bytes: usize,
    /// What to call the input that is being queued, in place of its bytes.
    pub(crate) input_name: Option<String>,
}

enum Event {
    Output(Vec<u8>),
    Resize(u16, u16),
    Marker(String),
    Exit(i32),
}

impl Event {
    fn bytes(&self) -> usize {
        BYTES_PER_EVENT
            + match self {
                Self::Output(bytes) => bytes.len(),
                Self::Marker(label) => label.len(),
                Self::Resize(..) | Self::Exit(_) => 0,
            }
    }
}

impl Trace {
    pub(crate) fn if_asked_for(emulator: &Emulator) -> Option<Box<Self>> {
        let folder = env::var_os(VARIABLE).filter(|folder| !folder.is_empty())?;
        Some(Box::new(Self {
            folder: std::path::absolute(&folder).unwrap_or_else(|_| folder.into()),
            start: emulator.clone(),
            started: Instant::now(),
            events: VecDeque::new(),
            bytes: 0,
            input_name: None,
        }))
    }

    pub(crate) fn note(&mut self, traffic: Traffic<'_>) {
        match traffic {
            Traffic::Output(bytes) | Traffic::Edit(bytes) => self.push(Event::Output(bytes.into())),
            Traffic::Resize { cols, rows } => self.push(Event::Resize(cols, rows)),
            Traffic::Exit(status) => self.push(Event::Exit(status.code())),
            Traffic::Input(bytes) => {
                let typed = || format!("input: {:?}", String::from_utf8_lossy(bytes));
                let label = self.input_name.take().unwrap_or_else(typed);
                self.mark(&label);
            }
        }
    }

    pub(crate) fn mark(&mut self, label: &str) {
        self.push(Event::Marker(label.chars().take(MAX_LABEL_CHARS).collect()));
    }

    fn push(&mut self, event: Event) {
        self.bytes += event.bytes();
        self.events.push_back((Instant::now(), event));
        while self.bytes > MAX_BYTES
            && let Some((time, oldest)) = self.events.pop_front()
        {
            (self.bytes, self.started) = (self.bytes - oldest.bytes(), time);
            match oldest {
                Event::Output(bytes) => self.start.feed(&bytes),
                Event::Resize(cols, rows) => self.start.resize(cols, rows),
                Event::Marker(_) | Event::Exit(_) => {}
            }
        }
    }

    /// Writes the picture and the recording. Returns the lines that say where, or why not.
    pub(crate) fn save(&self, emulator: &Emulator) -> String {
        // A test's thread has the name of the test.
        let thread = thread::current();
        let plain = |it: char| if it.is_ascii_alphanumeric() || it == '_' { it } else { '-' };
        let test = thread.name().unwrap_or("failure").replace("::", "-");
        let test: String = test.chars().take(MAX_LABEL_CHARS).map(plain).collect();
        let number = FAILURES.fetch_add(1, Ordering::Relaxed);
        let [picture, recording] = ["svg", "cast"]
            .map(|kind| self.folder.join(format!("{test}-{}-{number}.{kind}", process::id())));
        let written = fs::create_dir_all(&self.folder)
            .and_then(|()| write_private(&picture, &emulator.export(Format::Svg).to_string()))
            .and_then(|()| write_private(&recording, &self.to_asciicast()));
        match written {
            Ok(()) => format!("picture: {}\nrecording: {}", picture.display(), recording.display()),
            Err(error) => {
                format!("nothing was saved in {VARIABLE}, {}: {error}", self.folder.display())
            }
        }
    }

    /// The events, each with its time since the start.
    fn timed_events(&self) -> impl Iterator<Item = (Duration, &Event)> {
        self.events.iter().map(|(time, event)| (*time - self.started, event))
    }
}

/// The keys may be a password, so only the owner can read the file.
fn write_private(path: &Path, text: &str) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(true).open(path)?.write_all(text.as_bytes())
}
