//! What the app decides about an emulator.

use std::time::Duration;

use crate::{HostSupport, Theme};

/// The settings of an [`Emulator`](crate::Emulator).
///
/// ```
/// # use nestty_emulator::{Config, Emulator};
/// let mut config = Config::default();
/// config.scrollback = 100_000;
/// config.permissions.resize = true;
/// let vt = Emulator::with_config(80, 24, config);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The rows of scrollback to keep. Default: 10,000.
    ///
    /// Narrowing the screen may leave more, so that it loses no text. Fewer stay only if they
    /// average over 20 bytes a cell, which takes long clusters or links in nearly every cell.
    ///
    /// A scrollback that narrowing has left too long still takes as many new rows as were free
    /// before. After those, two old rows go for each new one. Narrowing also lowers the limit on
    /// bytes, and what is over that goes in the same way, as new output arrives.
    pub scrollback: usize,
    /// Whose reading applies where xterm and the Windows console disagree.
    pub dialect: Dialect,
    /// What the child may do beyond drawing. Default: nothing.
    pub permissions: Permissions,
    /// The colours that queries are answered from and that exports use.
    pub theme: Theme,
    /// What the host can show, which is all that the child is promised. A `Session` sets it.
    ///
    /// With the default, `None`, the child is promised everything. But once nestty has asked the real
    /// terminal about itself, a new `Tty` takes that for its host, and takes its colours in place of
    /// the default theme.
    pub host: Option<HostSupport>,
    /// Whether a cell holds a whole grapheme cluster. If not, each code point takes the columns
    /// that `wcwidth` gives it. This is the initial value of mode 2027. Default: `true`.
    pub grapheme_clusters: bool,
    /// Whether a line feed also returns the carriage, as output that has not been through a PTY
    /// needs. The child cannot turn this off. Default: `false`.
    pub newline_mode: bool,
    /// How long synchronized output (mode 2026) may hold a frame back, counted by
    /// [`Emulator::tick`](crate::Emulator::tick). Default: one second.
    pub sync_timeout: Duration,
    /// How long progress stays with no update, counted by
    /// [`Emulator::tick`](crate::Emulator::tick). Default: for ever.
    pub progress_timeout: Option<Duration>,
    /// Whether the child can show images: sixel, kitty's graphics protocol and iTerm2's inline
    /// files. It has no effect without the `images` feature. Default: `true`.
    pub images: bool,
    /// The characters that end a word when one is selected, as by a double click. Blanks, the lines
    /// of frames and all punctuation outside ASCII always do. Default: ``"'`()[]{}<>|,:;``, so that
    /// paths and options are single words.
    pub word_delimiters: String,
    /// Whether the child runs in a Windows pseudoconsole (ConPTY). That has no scrollback and
    /// repaints by row, so a screen that grows must take no rows back from the scrollback. A `Tty`
    /// sets it when it starts a child on Windows, and [`Dialect::WindowsConsole`] implies it.
    /// Default: `false`.
    ///
    /// Set it yourself for a stream from such a child.
    pub conpty: bool,
}

impl Config {
    #[inline]
    pub(crate) fn shows_images(&self) -> bool {
        cfg!(feature = "images") && self.images
    }
}

impl Default for Config {
    fn default() -> Self {
        Self {
            scrollback: 10_000,
            dialect: Dialect::default(),
            permissions: Permissions::default(),
            theme: Theme::default(),
            host: None,
            grapheme_clusters: true,
            newline_mode: false,
            sync_timeout: Duration::from_secs(1),
            progress_timeout: None,
            images: true,
            word_delimiters: "\"'`()[]{}<>|,:;".into(),
            conpty: false,
        }
    }
}

/// Whose reading applies to the few sequences on which xterm and the Windows console disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// xterm's, which Unix programs need.
    #[default]
    Xterm,
    /// That of Microsoft's "Console Virtual Terminal Sequences".
    WindowsConsole,
}

/// What a child may do only if the app trusts it. Everything is off by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Permissions {
    /// Read the clipboard (OSC 52), which may hold secrets.
    pub read_clipboard: bool,
    /// Have the title reported (`CSI 20 t`, `CSI 21 t`), which lets a file type into the shell.
    pub report_title: bool,
    /// Have checksums of the screen reported (DECRQCRA), which reads the screen back.
    pub checksum: bool,
    /// Resize the screen (`CSI 8 t`, DECCOLM), whose size is otherwise the app's.
    pub resize: bool,
    /// Send an image as the name of a file or of shared memory, in kitty's protocol. It has the
    /// app read any image file that it can, and delete those with kitty's name for a temporary
    /// file. Only a `Tty` reads them: an emulator on its own has no I/O.
    pub image_files: bool,
    /// Lock the keyboard (KAM, `CSI 2 h`). Printing a binary file can do that by chance, and then
    /// the user cannot type the command that would unlock it.
    pub lock_keyboard: bool,
}

impl Permissions {
    /// Every permission.
    pub const fn all() -> Self {
        Self {
            read_clipboard: true,
            report_title: true,
            checksum: true,
            resize: true,
            image_files: true,
            lock_keyboard: true,
        }
    }
}
