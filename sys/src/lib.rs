//! The Unix calls that nestty's other crates need and no safe crate offers.
//!
//! This is nestty's only `unsafe` code. It is for nestty's own crates, and may change in any
//! release. On other systems the crate is empty.
#![cfg(unix)]

mod catch;
mod descriptors;
mod doorbell;
mod exit;
mod keeper;
mod process;
mod signal;
mod spawn;

pub use catch::SignalCatcher;
pub use descriptors::lock_forks;
pub use doorbell::Doorbell;
pub use exit::{at_exit, at_fatal_signal, prepare_for_fatal_signal};
#[cfg(target_os = "macos")]
pub use keeper::outlive_login_session;
pub use keeper::{drop_inheritance, interrupt_on_urgent_signal, peer_user};
pub use process::{foreground_group, session_of};
pub use signal::{SIG_DFL, SIG_IGN, signal_handler};
#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
pub use spawn::Spawner;
pub use spawn::lead_session_after_fork;
