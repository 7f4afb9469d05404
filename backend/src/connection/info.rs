//! What is known of the host.

use std::collections::HashMap;
use std::fmt;

use nestty_emulator::Theme;

/// What a host has told of itself; see [`host_info`](crate::host_info). What it has
/// not told has its default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostInfo {
    /// The default theme with the host's foreground and background.
    pub theme: Theme,
    /// The width and height of a cell in pixels.
    pub cell_size: Option<(u16, u16)>,
    /// Its device attributes (DA1). A 4 after the first stands for sixel graphics.
    pub attributes: Vec<u16>,
    /// Its name and version (XTVERSION), such as `XTerm(379)`.
    pub version: Option<String>,
    /// Whether it has the kitty graphics protocol.
    pub kitty_graphics: bool,
    /// Whether it has the kitty keyboard protocol.
    pub kitty_keyboard: bool,
    /// Whether it has left and right margins (mode 69).
    pub side_margins: bool,
}

/// What is known of a host without asking it: the variables that its programs are started with.
#[derive(Clone, Default)]
pub(crate) struct Environment {
    pub(crate) variables: HashMap<String, String>,
    /// Whether it is known to understand OSC 9;4. Some hosts take that for a notification.
    pub(crate) shows_progress: bool,
}

/// It leaves the variables out, since they may hold secrets.
impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Environment").finish_non_exhaustive()
    }
}

impl Environment {
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(String::as_str)
    }

    /// Whether `TERM` starts with `prefix`.
    pub(crate) fn term_is(&self, prefix: &str) -> bool {
        self.get("TERM").is_some_and(|term| term.starts_with(prefix))
    }
}
