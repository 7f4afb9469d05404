//! Reading a recording, a line at a time.

use std::io::{self, BufRead, BufReader, Read, Seek};
use std::time::Duration;

use nojson::{JsonParseError, RawJson};

use super::header::Version;
use super::json::{self, Parsed, Value};
use super::line::{Line, compression, describe};
use super::version_1::{self, MAX_FILE_BYTES};
use super::{Event, EventKind, Header, MAX_LINE_BYTES};

/// The events of a recording in asciicast version 1, 2 or 3, read as they are asked for. Version 1
/// is one JSON object, so [`new`](Self::new) reads all of it.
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
///
/// | In the file | Result |
/// |---|---|
/// | CRLF, a byte order mark, blank lines, comments (version 3) | read like a clean one |
/// | a last line that is cut, with no line end | read up to it |
/// | an unknown code or header field, or `null` for an optional one | ignored; the event's time still counts |
/// | a dimension of 0, or over 4,096 | 80 columns or 24 rows; 4,096 |
/// | a time before that of the last event (version 2) | counts as the same time |
/// | a control character in a title, command or marker | a space |
/// | gzip, zstd, xz, bzip2, lz4 or zip | an error that names the compression |
/// | a screen of over 1,048,576 cells, a line over 16 MiB, UTF-16, another version, any other fault | an error that starts with `line N` |
#[derive(Debug)]
pub struct Reader<R> {
    input: BufReader<R>,
    header: Header,
    version: Version,
    place: Place,
    /// All the events of version 1.
    held: Vec<Event>,
}

/// How far a reader has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    /// In bytes of the file, or for version 1 in events.
    pub(super) offset: u64,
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
    /// If `input` fails, or does not start with a header of version 1, 2 or 3.
    pub fn new(input: R) -> io::Result<Self> {
        let mut reader = Self {
            input: BufReader::new(input),
            header: Header::default(),
            version: Version::V2,
            place: Place::default(),
            held: Vec::new(),
        };
        let Some(Line { text, .. }) = reader.next_line()? else {
            reader.place.lines = 1;
            return Err(reader.fault("the file is empty"));
        };
        match RawJson::parse(&text) {
            Ok(json) => reader.take_header(&json)?,
            Err(JsonParseError::UnexpectedEos { .. }) => reader.read_as_one_object(text)?,
            Err(error) => return Err(reader.not_a_header(&text, &error)),
        }
        Ok(reader)
    }

    /// Reads a file whose JSON goes on after its `first_line`, as that of version 1 may.
    fn read_as_one_object(&mut self, first_line: String) -> io::Result<()> {
        let mut bytes = (first_line + "\n").into_bytes();
        self.input.by_ref().take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let most = MAX_FILE_BYTES >> 20;
            return Err(self.fault(&format!("too long for version 1, which may have {most} MiB")));
        }
        let text = str::from_utf8(&bytes)
            .map_err(|error| self.fault_at(&bytes, error.valid_up_to(), "the text is not UTF-8"))?
            .trim_end();
        match RawJson::parse(text) {
            Ok(json) => self.take_header(&json)?,
            Err(JsonParseError::UnexpectedTrailingChar { .. }) => {}
            Err(error) => return Err(self.not_a_header(text, &error)),
        }
        match self.version {
            Version::V1 => Ok(()),
            _ => Err(self.fault("the header is not on one line, and the file is not version 1")),
        }
    }

    fn next_event(&mut self) -> io::Result<Option<Event>> {
        if self.version == Version::V1 {
            let event = self.held.get(self.place.offset as usize).cloned();
            return Ok(event.inspect(|event| {
                (self.place.offset, self.place.time) = (self.place.offset + 1, event.time);
            }));
        }
        while let Some(line) = self.next_line()? {
            if self.version == Version::V3 && line.text.starts_with('#') {
                continue;
            }
            let kind = match RawJson::parse(&line.text) {
                Ok(json) => self.parse_event(json.value()),
                Err(error) if line.is_cut(&error) => return Ok(None),
                Err(error) => Err(describe(&line.text, &error)),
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
            self.place.offset += bytes.len() as u64;
            if read? == 0 {
                return Ok(None);
            }
            self.place.lines += 1;
            if self.place.lines == 1
                && let Some(program) = compression(&bytes)
            {
                let reason = format!("the file is compressed with {program}; decompress it first");
                return Err(self.fault(&reason));
            }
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

    /// Takes the header, and for version 1 also the events, from the JSON that the file starts with.
    fn take_header(&mut self, json: &RawJson<'_>) -> io::Result<()> {
        let parsed = Header::parse(json.value());
        (self.header, self.version) = parsed.map_err(|reason| self.fault(&reason))?;
        if self.version == Version::V1 {
            self.held = version_1::events(json.value())
                .map_err(|(at, reason)| self.fault_at(json.text().as_bytes(), at, &reason))?;
            self.place.offset = 0;
        }
        Ok(())
    }

    /// `None` for an unknown code, whose time still counts.
    fn parse_event(&mut self, line: Value<'_>) -> Parsed<Option<EventKind>> {
        let [time, code, data] = <[Value<'_>; 3]>::try_from(line)
            .map_err(|_| "not an event, which is `[seconds, code, data]`")?;
        let time = json::seconds(time, "the time")?;
        self.place.time = match self.version {
            Version::V2 => self.place.time.max(time),
            Version::V1 | Version::V3 => self.place.time.saturating_add(time),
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
        self.fault_at(b"", 0, reason)
    }

    /// A fault at a `position` in `text`, which starts with the line that was read last.
    fn fault_at(&self, text: &[u8], position: usize, reason: &str) -> io::Error {
        let further = text.iter().take(position).filter(|byte| **byte == b'\n').count();
        let line = self.place.lines + further as u64;
        io::Error::new(io::ErrorKind::InvalidData, format!("line {line}: {reason}"))
    }

    fn not_a_header(&self, text: &str, error: &JsonParseError) -> io::Error {
        let is_one_line = !text.contains('\n');
        let what = if is_one_line { "an asciicast header" } else { "asciicast version 1" };
        let reason = format!("not {what}: {}", describe(text, error));
        self.fault_at(text.as_bytes(), error.position(), &reason)
    }
}

impl<R: Seek> Reader<R> {
    pub(super) fn go_to(&mut self, place: Place) -> io::Result<()> {
        if self.version != Version::V1 {
            self.input.seek_relative(place.offset.wrapping_sub(self.place.offset) as i64)?;
        }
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
