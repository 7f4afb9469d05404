//! What a keeper and its clients say to each other. docs/formats.md describes it.
//!
//! Every later client has to attach to every earlier keeper. So never renumber or reuse a kind, a
//! field or a code. Add an optional field or a new kind, which an older side skips, and raise
//! [`VERSION`] if a client has to know whether its keeper understands it.
//!
//! There is no I/O here, and nothing that is read is trusted.

mod checksum;
mod convert;
mod frame;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod messages;
mod setup;

pub(crate) use checksum::checksum;
pub(crate) use convert::{fit_cells, millis, printable};
pub(crate) use frame::{Decoder, GREETING_BYTES, Message, greeting};
pub(crate) use messages::*;

const MIB: usize = 1 << 20;

/// The version that this side speaks.
pub(crate) const VERSION: u16 = 1;

/// Bytes that may come before the greeting, such as those of a remote shell's start-up files.
const MAX_NOISE_BYTES: usize = 64 * 1024;
/// Bytes of input in one request, and of all that a client has not sent yet.
pub(crate) const MAX_INPUT_BYTES: usize = 64 * MIB;
/// Bytes of a request.
pub(crate) const MAX_REQUEST_BYTES: usize = MAX_INPUT_BYTES + MIB;
/// Bytes of an update. Only a snapshot with many images comes near it.
const MAX_UPDATE_BYTES: usize = 1024 * MIB;
/// Items of a list. No system takes more arguments for a program.
const MAX_LIST_ITEMS: u64 = 1 << 18;
