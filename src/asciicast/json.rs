//! The values that a header and an event both have. An error is a sentence for the user, and never
//! repeats the file's text.

use std::time::Duration;

use nestty_emulator::internal::{MAX_DIMENSION, MAX_FILE_CELLS};
use nojson::RawJsonValue;

pub(super) type Value<'a> = RawJsonValue<'a, 'a>;
pub(super) type Parsed<T> = Result<T, String>;

/// Stands in for a dimension of 0, which is recorded when there is no terminal.
pub(super) const DEFAULT_SIZE: (u16, u16) = (80, 24);
/// The longest time or interval: over a century.
const MAX_SECONDS: f64 = u32::MAX as f64;

pub(super) fn text(value: Value<'_>, name: &str) -> Parsed<String> {
    let text = value.to_unquoted_string_str().map_err(|_| format!("{name} is not a string"))?;
    Ok(text.into_owned())
}

/// Text that an app will show, so with a space for each control character.
pub(super) fn label(value: Value<'_>, name: &str) -> Parsed<String> {
    Ok(text(value, name)?.replace(char::is_control, " "))
}

/// A number that is not negative.
pub(super) fn amount(value: Value<'_>, name: &str) -> Parsed<f64> {
    match f64::try_from(value) {
        Ok(number) if number >= 0.0 => Ok(number),
        Ok(_) => Err(format!("{name} is negative")),
        Err(_) => Err(format!("{name} is not a number")),
    }
}

pub(super) fn seconds(value: Value<'_>, name: &str) -> Parsed<Duration> {
    Ok(Duration::from_secs_f64(amount(value, name)?.abs().min(MAX_SECONDS)))
}

/// The size that the emulator would take. A screen takes memory for each cell, so a file of a few
/// bytes must not ask for any number of them.
pub(super) fn usable_size(cols: f64, rows: f64) -> Parsed<(u16, u16)> {
    let side =
        |side: f64, default| if side < 1.0 { default } else { (side as u16).min(MAX_DIMENSION) };
    let (cols, rows) = (side(cols, DEFAULT_SIZE.0), side(rows, DEFAULT_SIZE.1));
    if usize::from(cols) * usize::from(rows) > MAX_FILE_CELLS {
        return Err(format!(
            "the screen is too large: a recording may have {MAX_FILE_CELLS} cells"
        ));
    }
    Ok((cols, rows))
}
