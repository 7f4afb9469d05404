//! The real terminal, the *host*. A process has one, so its state is global.
//!
//! Each module uses only those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `stream` | which of the process's streams lead to the host |
//! | `modes` | the sequences that turn its reports on and off |
//! | `info` | what is known of it |
//! | `state` | what has been changed on it; undoing and redoing that |
//! | `unix`, `windows` | its input, questions to it, and signals |
//! | `rescue` | giving it back at the end and on a panic |
//! | `control`, `send`, `device` | what apps call |

mod control;
mod device;
mod graphics;
mod info;
mod modes;
mod rescue;
mod send;
mod state;
mod stream;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use self::control::{
    capture, handle_signals, host_info, host_theme, lend, set_inline, suspend,
};
pub(crate) use self::control::{draw_on_host, take_over, watch_signals};
pub use self::device::StdoutDevice;
pub use self::info::HostInfo;
pub use self::modes::Capture;
pub(crate) use self::rescue::RestoreOnDrop;
pub use self::rescue::{restore, try_restore};
pub use self::send::override_progress_support;
pub(crate) use self::send::{send, send_to_host};
pub(crate) use self::state::{ENTER_ALTERNATE, awaits_frame};
pub(crate) use self::system::Reader;
#[cfg(unix)]
use self::unix as system;
#[cfg(windows)]
use self::windows as system;
