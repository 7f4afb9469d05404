//! What is known of the host.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use nestty_emulator::Theme;

/// What the real terminal has told of itself; see [`host_info`](crate::host_info). What it has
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

/// What is known so far. This asks nothing and does not wait. Take no other lock while holding it.
pub(crate) fn known() -> MutexGuard<'static, HostInfo> {
    static KNOWN: LazyLock<Mutex<HostInfo>> = LazyLock::new(Mutex::default);
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}
