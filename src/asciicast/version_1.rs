//! Version 1, in which the whole recording is one JSON object.

use std::time::Duration;

use super::json::{self, Parsed, Value};
use super::{Event, EventKind};

/// Bytes of a file. It is held in memory.
pub(super) const MAX_FILE_BYTES: u64 = 128 << 20;

/// The events in `stdout`. A fault comes with its position in the text.
pub(super) fn events(root: Value<'_>) -> Result<Vec<Event>, (usize, String)> {
    let frames = root.to_member("stdout").and_then(|it| it.required()?.to_array());
    let frames = frames.map_err(|_| (0, "the recording lacks the array `stdout`".to_owned()))?;
    let mut time = Duration::ZERO;
    let event = |frame: Value<'_>| {
        let (delay, output) = parse_frame(frame).map_err(|reason| (frame.position(), reason))?;
        time = time.saturating_add(delay);
        Ok(Event { time, kind: EventKind::Output(output) })
    };
    frames.map(event).collect()
}

fn parse_frame(frame: Value<'_>) -> Parsed<(Duration, String)> {
    let [delay, output] =
        <[Value<'_>; 2]>::try_from(frame).map_err(|_| "not a frame, which is `[seconds, data]`")?;
    Ok((json::seconds(delay, "the delay")?, json::text(output, "the output")?))
}
