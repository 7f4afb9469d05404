//! What is known of the host.

use std::collections::HashMap;
use std::fmt;

use nestty_emulator::Theme;

use super::Abilities;

/// What a host has told of itself, and what follows from that; see
/// [`host_info`](crate::host_info). What it has not told has its default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostInfo {
    /// What it can do, by its answers, its variables, nestty's table of hosts and the user's
    /// `NESTTY_HOST`. This decides what it is sent.
    pub abilities: Abilities,
    /// Its name in that table, such as `vte`. `None` for an unknown host.
    pub name: Option<&'static str>,
    /// Its foreground, background, cursor colour and sixteen named colours.
    pub theme: Theme,
    /// The width and height of a cell in pixels.
    pub cell_size: Option<(u16, u16)>,
    /// Its device attributes (DA1). A 4 after the first stands for sixel graphics.
    pub attributes: Vec<u16>,
    /// Its name and version (XTVERSION), such as `XTerm(379)`.
    pub version: Option<String>,
    /// Whether it has the kitty graphics protocol. Some hosts print that question, so only those
    /// that are known to take it are asked.
    pub kitty_graphics: bool,
    /// Whether it has the kitty keyboard protocol.
    pub kitty_keyboard: bool,
    /// Whether it claims left and right margins (mode 69). Only a host with a `version` is asked.
    pub side_margins: bool,
    /// DA2.
    pub(crate) secondary_attributes: Vec<u32>,
    /// Those of the terminfo capabilities in our question that it has (XTGETTCAP).
    pub(crate) capabilities: Vec<&'static str>,
}

/// What is known of a host without asking it: the variables that its programs are started with.
#[derive(Clone, Default)]
pub(crate) struct Environment {
    pub(crate) variables: HashMap<String, String>,
    /// The app's word on whether it understands progress.
    pub(crate) progress_override: Option<bool>,
}

/// It leaves the variables out, since they may hold secrets.
impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Environment").finish_non_exhaustive()
    }
}

impl Environment {
    /// An empty variable counts as missing.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    /// Whether `TERM_FEATURES` has the code `P`. Each code is a capital with the small letters and
    /// digits after it, and the list ends at any other character.
    pub(crate) fn invites_progress(&self) -> bool {
        let features = self.get("TERM_FEATURES").unwrap_or_default();
        let codes = features.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let ends_code = |rest: &str| rest.chars().next().is_none_or(|c| c.is_ascii_uppercase());
        codes.match_indices('P').any(|(at, _)| ends_code(&codes[at + 1..]))
    }
}
