//! The host's input, from bytes to `Input`. Nothing here does I/O or reads a clock.

#[cfg(any(windows, test))]
mod burst;
mod frame;
mod keys;
mod layouts;
mod mouse;
mod params;
mod parser;
mod reply;
#[cfg(test)]
mod tests;

#[cfg(windows)]
pub(crate) use self::burst::{join_pastes, may_be_pasting};
#[cfg(fuzzing)]
pub use self::parser::parse_in_pieces;
pub(crate) use self::parser::{Parser, Token};
pub(crate) use self::reply::{GRAPHICS_QUERY, Reply, capability_queries};
