//! A trace as asciicast version 3.
//!
//! `nestty::asciicast` is built on this crate and may be turned off, so its writer cannot serve.

use std::fmt::Write;
use std::time::Duration;

use super::{Event, Trace};

/// Longer output is written as several events, so that no line passes a reader's limit.
const MAX_EVENT_BYTES: usize = 64 << 10;

impl Trace {
    pub(super) fn to_asciicast(&self) -> String {
        let mut size = self.start.screen().size();
        let header = format!(r#"{{"version":3,"term":{{"cols":{},"rows":{}}}}}"#, size.0, size.1);
        let mut cast = Cast { text: header + "\n", millis: 0 };
        // Output may be cut within a character.
        let mut decoder = encoding_rs::UTF_8.new_decoder_without_bom_handling();
        let start = Event::Output(self.start.replay().scrollback(false).reports(false).to_bytes());
        for (time, event) in [(Duration::ZERO, &start)].into_iter().chain(self.timed_events()) {
            match *event {
                Event::Output(ref bytes) => {
                    for piece in bytes.chunks(MAX_EVENT_BYTES) {
                        let room = decoder.max_utf8_buffer_length(piece.len());
                        let mut text = String::with_capacity(room.unwrap_or_default());
                        let _ = decoder.decode_to_string(piece, &mut text, false);
                        // A player's line feed does not return the carriage.
                        if self.start.config().newline_mode {
                            text = text.replace('\n', "\r\n");
                        }
                        cast.event(time, 'o', &text);
                    }
                }
                Event::Resize(cols, rows) if size != (cols, rows) => {
                    size = (cols, rows);
                    cast.event(time, 'r', &format!("{cols}x{rows}"));
                }
                Event::Resize(..) => {}
                Event::Marker(ref label) => cast.event(time, 'm', label),
                Event::Exit(code) => cast.event(time, 'x', &code.to_string()),
            }
        }
        cast.text
    }
}

struct Cast {
    text: String,
    /// The time of the last event.
    millis: u128,
}

impl Cast {
    fn event(&mut self, time: Duration, code: char, data: &str) {
        let interval = time.as_millis() - std::mem::replace(&mut self.millis, time.as_millis());
        // Writing to a string cannot fail.
        let _ = write!(self.text, "[{}.{:03}, \"{code}\", \"", interval / 1000, interval % 1000);
        for character in data.chars() {
            match character {
                '"' | '\\' => self.text.extend(['\\', character]),
                _ if character.is_control() => _ = write!(self.text, "\\u{:04x}", character as u32),
                _ => self.text.push(character),
            }
        }
        self.text.push_str("\"]\n");
    }
}
