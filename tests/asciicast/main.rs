//! Recordings: reading, writing, recording and playing.
#![cfg(feature = "asciicast")]

mod player;
mod reader;
mod recorder;
#[cfg(unix)]
mod replay;
#[cfg(all(unix, feature = "pty"))]
mod tty;

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use nestty::asciicast::{EventKind, Player, Reader};
use nestty::{Config, Emulator};

const V1: &str = r#"{
"version": 1, "width": 20, "height": 3, "duration": 1.75, "command": null, "title": "",
"env": {"TERM": "xterm", "SHELL": null},
"stdout": [
  [1.5, "\u00e9"],
  [0.25, "\u001b[1mb"]
]}"#;
const V2: &str = r#"{"version": 2, "width": 20, "height": 3}"#;
const V3: &str = r#"{"version": 3, "term": {"cols": 20, "rows": 3}}"#;

fn file(header: &str, events: &[&str]) -> String {
    [&[header], events].concat().join("\n") + "\n"
}

/// Each event's time in milliseconds, and its kind.
fn events(file: impl AsRef<[u8]>) -> io::Result<Vec<(u128, EventKind)>> {
    Reader::new(file.as_ref())?.map(|it| it.map(|it| (it.time.as_millis(), it.kind))).collect()
}

fn output(text: &str) -> EventKind {
    EventKind::Output(text.into())
}

fn played(file: impl AsRef<[u8]>) -> Emulator {
    let mut player = Player::new(file.as_ref()).unwrap();
    let mut vt = player.emulator(Config::default());
    player.play_to_end(&mut vt).unwrap();
    vt
}

/// A file in memory that a recorder can own.
#[derive(Clone, Default)]
struct Tape(Arc<Mutex<Vec<u8>>>);

impl Tape {
    fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap().clone()
    }
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
