//! Answers to the child's queries. None repeats text that the child chose, and none is itself a
//! query: a child whose tty echoes sends each answer back, and the two would never stop.

mod capability;
mod device;
mod setting;

use crate::limits::{MAX_LIST_BYTES, MAX_LIST_FIELDS};

/// The work of answering or applying one field of a list, in the units of the budget.
pub(crate) const FIELD_WORK: usize = 128;

/// The fields between the semicolons of a list of colours or capabilities. A list is handled in one
/// step, during which the app waits, so only the whole fields within the limits count.
pub(crate) fn list(string: &[u8]) -> impl Iterator<Item = &[u8]> {
    let end = match string.get(..=MAX_LIST_BYTES) {
        Some(head) => memchr::memrchr(b';', head).unwrap_or(0),
        None => string.len(),
    };
    string[..end].split(|&byte| byte == b';').take(MAX_LIST_FIELDS)
}
