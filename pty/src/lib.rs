//! The nestty emulator joined to a child process or a byte stream.
//!
//! A [`Tty`] owns an emulator and keeps it fed in the background, from a [`Command`] on a
//! pseudo-terminal, from any reader, or from a [`Guest`] in the same process. Apps normally depend
//! on the `nestty` crate, which re-exports all of this.

mod activity;
mod builder;
mod child;
mod command;
mod directory;
mod drag;
mod environment;
mod guest;
mod handles;
mod image_file;
mod inlet;
mod input;
#[cfg(unix)]
mod integration;
#[doc(hidden)]
pub mod internal;
mod jobs;
#[cfg(feature = "keep")]
mod keep;
mod mask;
mod mouse;
mod os_text;
mod own_words;
mod recovery;
mod remote;
mod run;
mod shared;
mod signal;
mod state;
mod state_file;
mod status;
mod stream;
mod submit;
mod tasks;
mod threads;
mod trace;
mod traffic;
mod tty;
#[cfg(unix)]
mod unix;
mod wait;
mod watch;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix::Process;
#[cfg(windows)]
use windows::Process;

pub use activity::{Activity, Evidence, ProcessInfo};
pub use builder::TtyBuilder;
pub use command::Command;
pub use guest::Guest;
#[cfg(feature = "keep")]
pub use keep::{Keeper, KeptPane};
pub use mask::Masks;
pub use run::{RunError, RunErrorKind};
pub use signal::Signal;
pub use state_file::{SavedPane, SavedState, StateFile};
pub use status::ExitStatus;
pub use traffic::Traffic;
pub use tty::Tty;
pub use wait::WaitError;
