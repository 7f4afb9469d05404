//! Reading a recording, a line at a time.

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::time::Duration;

use nojson::{JsonParseError, RawJson};

use super::header::Version;
use super::json::{self, Parsed, Value};
use super::{Event, EventKind, Header, MAX_LINE_BYTES};

/// The events of a recording in asciicast version 2 or 3, read as they are asked for.
///
/// CRLF, a byte order mark, blank lines and a last line that a crash has cut are no faults, and
/// events with an unknown code are skipped. Any other fault is an error of the kind
/// [`InvalidData`](io::ErrorKind::InvalidData) that starts with `line N`. An error ends the events.
///
/// ```
/// use nestty::asciicast::{EventKind, Reader};
///
/// let file = "{\"version\": 2, \"width\": 80, \"height\": 24}\n[1.5, \"o\", \"hi\"]\n[2, 3, 4]\n";
/// let mut reader = Reader::new(file.as_bytes())?;
/// assert_eq!(reader.header().size, (80, 24));
/// assert_eq!(reader.next().unwrap()?.kind, EventKind::Output("hi".into()));
/// let error = reader.next().unwrap().unwrap_err();
/// assert_eq!(error.to_string(), "line 3: the code is not a string");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    input: BufReader<R>,
    header: Header,
    version: Version,
    place: Place,
}

/// How far a reader has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) bytes: u64,
    lines: u64,
    /// Of the last event.
    pub(super) time: Duration,
    failed: bool,
}

impl<R: Read> Reader<R> {
    /// Reads the header. The reader has a buffer of its own.
    ///
    /// # Errors
    ///
    /// If `input` fails, or does not start with a header of version 2 or 3.
    pub fn new(input: R) -> io::Result<Self> {
        let (header, place) = (Header::default(), Place::default());
        let mut reader = Self { input: BufReader::new(input), header, version: Version::V2, place };
        let Some(line) = reader.next_line()? else {
            reader.place.lines = 1;
            return Err(reader.fault("the file is empty"));
        };
        let parsed = RawJson::parse(&line.text).map_err(|error| match line.text.trim() {
            "{" => "the header is not on one line; asciicast version 1 is not read".into(),
            _ => format!("not an asciicast header: {}", line.describe(&error)),
        });
        let parsed = parsed.and_then(|json| Header::parse(json.value()));
        (reader.header, reader.version) = parsed.map_err(|reason| reader.fault(&reason))?;
        Ok(reader)
    }

    fn next_event(&mut self) -> io::Result<Option<Event>> {
        while let Some(line) = self.next_line()? {
            if self.version == Version::V3 && line.text.starts_with('#') {
                continue;
            }
            let kind = match RawJson::parse(&line.text) {
                Ok(json) => self.parse_event(json.value()),
                Err(error) if line.is_cut(&error) => return Ok(None),
                Err(error) => Err(line.describe(&error)),
            };
            if let Some(kind) = kind.map_err(|reason| self.fault(&reason))? {
                return Ok(Some(Event { time: self.place.time, kind }));
            }
        }
        Ok(None)
    }

    /// The next line that is not blank.
    fn next_line(&mut self) -> io::Result<Option<Line>> {
        loop {
            let mut bytes = Vec::new();
            let mut bounded = self.input.by_ref().take(MAX_LINE_BYTES as u64 + 1);
            let read = bounded.read_until(b'\n', &mut bytes);
            self.place.bytes += bytes.len() as u64;
            if read? == 0 {
                return Ok(None);
            }
            self.place.lines += 1;
            let mut line = Line::new(bytes).map_err(|reason| self.fault(&reason))?;
            if self.place.lines == 1 && line.text.starts_with('\u{feff}') {
                line.text.remove(0);
            }
            if !line.text.trim().is_empty() {
                return Ok(Some(line));
            }
        }
    }
}

impl<R> Reader<R> {
    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    pub(super) fn place(&self) -> Place {
        self.place
    }

    /// `None` for an unknown code, whose time still counts.
    fn parse_event(&mut self, line: Value<'_>) -> Parsed<Option<EventKind>> {
        let [time, code, data] = <[Value<'_>; 3]>::try_from(line)
            .map_err(|_| "not an event, which is `[seconds, code, data]`")?;
        let time = json::seconds(time, "the time")?;
        self.place.time = match self.version {
            Version::V2 => self.place.time.max(time),
            Version::V3 => self.place.time.saturating_add(time),
        };
        Ok(Some(match &*json::text(code, "the code")? {
            "o" => EventKind::Output(json::text(data, "the output")?),
            "i" => EventKind::Input(json::text(data, "the input")?),
            "m" => EventKind::Marker(json::label(data, "the marker's label")?),
            "r" => parse_resize(&json::text(data, "the size")?)?,
            "x" => match data.as_raw_str().trim_matches('"').parse() {
                Ok(code) => EventKind::Exit(code),
                // Version 2 does not define this code, so it may mean something else there.
                Err(_) if self.version == Version::V2 => return Ok(None),
                Err(_) => return Err("the exit status is not a whole number".into()),
            },
            _ => return Ok(None),
        }))
    }

    fn fault(&self, reason: &str) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, format!("line {}: {reason}", self.place.lines))
    }
}

impl<R: Seek> Reader<R> {
    pub(super) fn go_to(&mut self, place: Place) -> io::Result<()> {
        self.input.seek_relative(place.bytes.wrapping_sub(self.place.bytes) as i64)?;
        self.place = place;
        Ok(())
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = io::Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.place.failed {
            return None;
        }
        self.next_event().inspect_err(|_| self.place.failed = true).transpose()
    }
}

fn parse_resize(size: &str) -> Parsed<EventKind> {
    let side = |digits: &str| {
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        if is_number { digits.parse().ok() } else { None }
    };
    let size = size.split_once('x').and_then(|(cols, rows)| side(cols).zip(side(rows)));
    let (cols, rows) = size.ok_or("the size is not `COLSxROWS`")?;
    let (cols, rows) = json::usable_size(cols, rows)?;
    Ok(EventKind::Resize { cols, rows })
}

struct Line {
    /// Without the line's end.
    text: String,
    /// Whether it had one. If not it is the last line, and may have been cut.
    is_ended: bool,
}

impl Line {
    fn new(mut bytes: Vec<u8>) -> Parsed<Self> {
        if bytes.len() > MAX_LINE_BYTES {
            return Err(format!("longer than {} MiB", MAX_LINE_BYTES >> 20));
        }
        let is_ended = bytes.pop_if(|last| *last == b'\n').is_some();
        bytes.pop_if(|last| *last == b'\r');
        let text = String::from_utf8(bytes).or_else(|error| match error.as_bytes() {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Err("the text is UTF-16; save it as UTF-8"),
            // It was cut within a character.
            bytes if !is_ended && error.utf8_error().error_len().is_none() => {
                Ok(String::from_utf8_lossy(bytes).into_owned())
            }
            _ => Err("the text is not UTF-8"),
        })?;
        Ok(Self { text, is_ended })
    }

    /// Whether all that is wrong with its JSON is that the file ends here.
    fn is_cut(&self, error: &JsonParseError) -> bool {
        // The parser takes a cut within a pair of surrogates for a wrong character.
        let in_string = error.kind().is_some_and(|kind| kind.is_string());
        let in_pair = in_string && error.position() + 1 >= self.text.len();
        !self.is_ended && (in_pair || matches!(error, JsonParseError::UnexpectedEos { .. }))
    }

    fn describe(&self, error: &JsonParseError) -> String {
        if let JsonParseError::UnexpectedEos { .. } = error {
            return "the JSON ends too soon".into();
        }
        let before = self.text.char_indices().take_while(|(at, _)| *at < error.position());
        format!("invalid JSON at column {}", before.count() + 1)
    }
}
