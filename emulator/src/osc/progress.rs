//! OSC 9;4.

use super::{number, split_field};
use crate::terminal::Terminal;
use crate::{Progress, ProgressState};

impl Terminal {
    /// `fields` is what follows `9;4;`.
    pub(super) fn report_progress(&mut self, fields: &[u8]) {
        if let Some(progress) = resolve(fields, self.progress.value) {
            self.set_progress(progress);
        }
    }
}

/// The progress that `fields` stand for, given the `last` value. `None` if the sequence is void.
fn resolve(fields: &[u8], last: u8) -> Option<Progress> {
    let read = |field: &[u8]| if field.is_empty() { Some(0) } else { number(field) };
    let (state, value) = split_field(fields);
    let state = read(state)?;
    // Older systemd clears its progress with `0;;` or `0;0;`. Any other further field is void.
    let value = if state == 0 { value.strip_suffix(b";").unwrap_or(value) } else { value };
    if value.contains(&b';') {
        return None;
    }
    let given = || read(value).map(|value| value.min(100) as u8);
    let given_or_last = || given().map(|value| if value == 0 { last } else { value });
    Some(match state {
        0 => Progress::default(),
        1 => Progress::new(ProgressState::Normal, given()?),
        2 => Progress::new(ProgressState::Error, given_or_last()?),
        3 => Progress::new(ProgressState::Indeterminate, last),
        4 => Progress::new(ProgressState::Paused, given_or_last()?),
        _ => return None,
    })
}
