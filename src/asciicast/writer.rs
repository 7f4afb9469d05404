//! Writing a recording.

use std::io::{self, Write};
use std::time::Duration;

use nojson::Json;

use super::{Header, MAX_LINE_BYTES};

/// Longer output is written as several events, so that no line passes a reader's limit.
const MAX_EVENT_BYTES: usize = 64 << 10;

/// Writes asciicast version 3, with the times that you give. A [`Recorder`](super::Recorder) reads
/// the clock for you.
///
/// Each time counts from the start, and one that is earlier than the last counts as the last. Each
/// event is one write and a flush, so a crash leaves a file that plays. Every method fails if
/// the output does.
///
/// ```
/// use std::time::Duration;
/// use nestty::asciicast::{Header, Writer};
///
/// let mut writer = Writer::new(Vec::new(), &Header::default())?;
/// writer.output(Duration::from_millis(250), b"hi\r\n")?;
/// writer.exit(Duration::from_secs(1), 0)?;
/// assert_eq!(
///     String::from_utf8(writer.finish()?).unwrap(),
///     r#"{"version":3,"term":{"cols":80,"rows":24}}
/// [0.250, "o", "hi\r\n"]
/// [0.750, "x", "0"]
/// "#
/// );
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// Times have three decimals and do not drift. Invalid UTF-8 becomes U+FFFD, as on the screen.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    /// The time of the last event. Intervals are differences of rounded times, so they do not drift.
    millis: u128,
    /// The start of a character whose other bytes have not come yet, in the output and the input.
    halves: [Vec<u8>; 2],
}

#[derive(Clone, Copy)]
enum Stream {
    Output,
    Input,
}

impl Stream {
    fn code(self) -> char {
        match self {
            Self::Output => 'o',
            Self::Input => 'i',
        }
    }
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(mut out: W, header: &Header) -> io::Result<Self> {
        write_line(&mut out, header.to_json())?;
        Ok(Self { out, millis: 0, halves: Default::default() })
    }

    /// Records what the program wrote. Half a character waits for the next call, and invalid UTF-8
    /// becomes U+FFFD, as it does on the screen.
    pub fn output(&mut self, time: Duration, bytes: &[u8]) -> io::Result<()> {
        self.text(time, Stream::Output, bytes)
    }

    /// Records what the user typed, which may be a password.
    pub fn input(&mut self, time: Duration, bytes: &[u8]) -> io::Result<()> {
        self.text(time, Stream::Input, bytes)
    }

    /// Records a change of size.
    pub fn resize(&mut self, time: Duration, cols: u16, rows: u16) -> io::Result<()> {
        self.event(time, 'r', &format!("{cols}x{rows}"))
    }

    /// Records a place that a player can jump to. The label may be empty.
    pub fn marker(&mut self, time: Duration, label: &str) -> io::Result<()> {
        self.event(time, 'm', label)
    }

    /// Records the program's exit code.
    pub fn exit(&mut self, time: Duration, code: i32) -> io::Result<()> {
        self.end_characters()?;
        self.event(time, 'x', &code.to_string())
    }

    /// Writes U+FFFD for half a character at the very end, and gives the output back.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_characters()?;
        Ok(self.out)
    }

    fn end_characters(&mut self) -> io::Result<()> {
        for stream in [Stream::Output, Stream::Input] {
            if !std::mem::take(&mut self.halves[stream as usize]).is_empty() {
                self.event(Duration::ZERO, stream.code(), "\u{fffd}")?;
            }
        }
        Ok(())
    }

    fn text(&mut self, time: Duration, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        for piece in bytes.chunks(MAX_EVENT_BYTES) {
            let half = &mut self.halves[stream as usize];
            let mut whole = [half, piece].concat();
            *half = whole.split_off(whole.len() - unfinished_len(&whole));
            if !whole.is_empty() {
                self.event(time, stream.code(), &String::from_utf8_lossy(&whole))?;
            }
        }
        Ok(())
    }

    fn event(&mut self, time: Duration, code: char, data: &str) -> io::Result<()> {
        let interval = ((time.as_micros() + 500) / 1000).saturating_sub(self.millis);
        let (seconds, millis) = (interval / 1000, interval % 1000);
        write_line(&mut self.out, format!("[{seconds}.{millis:03}, \"{code}\", {}]", Json(data)))?;
        self.millis += interval;
        Ok(())
    }
}

fn write_line(out: &mut impl Write, mut line: String) -> io::Result<()> {
    line.push('\n');
    if line.len() > MAX_LINE_BYTES {
        let reason = format!("a line of a recording is at most {} MiB", MAX_LINE_BYTES >> 20);
        return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
    }
    out.write_all(line.as_bytes())?;
    out.flush()
}

/// How many bytes at the end are the start of a character.
fn unfinished_len(bytes: &[u8]) -> usize {
    let tail = &bytes[bytes.len().saturating_sub(3)..];
    let last = tail.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    match std::str::from_utf8(last) {
        Err(error) if error.error_len().is_none() => last.len(),
        _ => 0,
    }
}
