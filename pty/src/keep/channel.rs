//! A client's blocking connection to a keeper, over any byte stream.

use std::io::{self, ErrorKind, Read, Write};

use super::protocol::{Decoder, Message, PaneState, Request, Update, greeting};

/// The most that is read at once. A snapshot or a flood fills it.
const READ_SIZE: usize = 64 * 1024;

pub(super) struct Channel {
    pub(super) updates: Updates,
    pub(super) writer: Box<dyn Write + Send>,
}

/// The half that reads.
pub(super) struct Updates {
    reader: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    decoder: Decoder<Update>,
}

impl Channel {
    pub(super) fn new(
        reader: impl Read + Send + 'static,
        writer: impl Write + Send + 'static,
    ) -> Self {
        let (buffer, decoder) = (vec![0; READ_SIZE], Decoder::new());
        Self {
            updates: Updates { reader: Box::new(reader), buffer, decoder },
            writer: Box::new(writer),
        }
    }

    /// Greets the keeper, sends the first requests, and returns its first update. A reply that
    /// reports a failure is the error. If the other side goes away first, the kind of error is
    /// [`ConnectionReset`](ErrorKind::ConnectionReset).
    pub(super) fn open(
        &mut self,
        requests: impl IntoIterator<Item = Request>,
    ) -> io::Result<Update> {
        let mut opening = greeting();
        for request in requests {
            opening.extend(request.into_frame()?);
        }
        // If the write fails, what the other side said before it went is the better error.
        let written = self.writer.write_all(&opening).and_then(|()| self.writer.flush());
        match self.updates.next() {
            Ok(Some(Update::Reply { failure: Some(failure), .. })) => Err(failure.into()),
            Ok(Some(update)) => written.map(|()| update),
            Ok(None) => Err(self.updates.early_end()),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Err(io::Error::new(ErrorKind::TimedOut, "the keeper does not answer"))
            }
            Err(error) => Err(error),
        }
    }

    /// Like [`open`](Self::open), for requests that end with an `Attach`.
    pub(super) fn attach(
        &mut self,
        requests: impl IntoIterator<Item = Request>,
    ) -> io::Result<PaneState> {
        match self.open(requests)? {
            Update::Snapshot { pane } => Ok(pane),
            _ => Err(io::Error::new(ErrorKind::InvalidData, "the keeper has sent no snapshot")),
        }
    }
}

impl Updates {
    /// `None` once the keeper has closed the connection.
    pub(super) fn next(&mut self) -> io::Result<Option<Update>> {
        loop {
            if let Some(update) = self.decoder.next()? {
                return Ok(Some(update));
            }
            match self.reader.read(&mut self.buffer) {
                Ok(0) => return Ok(None),
                Err(error) if error.kind() == ErrorKind::ConnectionReset => return Ok(None),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                count => self.decoder.push(&self.buffer[..count?]),
            }
        }
    }

    /// The keeper's version of the protocol, once it has greeted.
    pub(super) fn version(&self) -> Option<u16> {
        self.decoder.version()
    }

    fn early_end(&self) -> io::Error {
        let reason = match (self.version(), self.decoder.noise()) {
            (Some(_), _) => "the keeper has closed the connection".into(),
            (None, noise) if noise.is_empty() => "the stream ended before a keeper greeted".into(),
            (None, noise) => format!("the stream ended before a keeper greeted; it said `{noise}`"),
        };
        io::Error::new(ErrorKind::ConnectionReset, reason)
    }
}
