//! The host's input, from bytes to events. Nothing here does I/O or reads a clock.

#[cfg(any(windows, test))]
mod burst;
#[cfg(unix)]
mod convert;
#[cfg(unix)]
mod frame;
#[cfg(unix)]
mod keys;
#[cfg(unix)]
mod mouse;
#[cfg(unix)]
mod params;
#[cfg(unix)]
mod parser;
#[cfg(unix)]
mod reply;
#[cfg(all(unix, test))]
mod tests;
mod types;

#[cfg(windows)]
pub(crate) use self::burst::{join_pastes, may_be_pasting};
#[cfg(all(unix, fuzzing))]
pub use self::parser::parse_in_pieces;
#[cfg(unix)]
pub(crate) use self::parser::{Parser, Token};
#[cfg(unix)]
pub(crate) use self::reply::{GRAPHICS_QUERY, Reply};
pub use self::types::HostEvent;
