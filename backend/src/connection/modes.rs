//! All that nestty changes on a host, and the sequences that change it.

use nestty_emulator::{Progress, Rgb};

use super::Request;

const PUSH_TITLE: &str = "\x1b[22;0t";
const POP_TITLE: &str = "\x1b[23;0t";
/// It erases too, for a host that has no alternate screen, as GNU screen has none by default.
pub(crate) const ENTER_ALTERNATE: &str = "\x1b[?1049h\x1b[H\x1b[J";
pub(crate) const LEAVE_ALTERNATE: &str = "\x1b[?1049l";
pub(crate) const SHOW_CURSOR: &str = "\x1b[?25h";

bitflags::bitflags! {
    /// What the host reports besides plain keys; see [`capture`](crate::capture).
    ///
    /// The default is what a pane needs: everything but [`KEY_RELEASES`](Self::KEY_RELEASES).
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Capture: u32 {
        /// Buttons, the wheel and motion.
        const MOUSE = 1;
        /// Pasted text, as one event. Windows reports a paste as keys; there
        /// [`Events`](crate::Events) makes one event of lines of text that arrive all at once.
        const PASTE = 1 << 1;
        /// The window gaining and losing focus.
        const FOCUS = 1 << 2;
        /// Keys that otherwise look alike, such as Enter and Shift+Enter, on a terminal that has
        /// the kitty keyboard protocol or xterm's modifyOtherKeys.
        const KEYBOARD = 1 << 3;
        /// Under the kitty protocol, also the repeat and release of keys. An app that asks for this
        /// must check each key's action.
        const KEY_RELEASES = 1 << 4;
    }
}

impl Default for Capture {
    fn default() -> Self {
        Self::MOUSE | Self::PASTE | Self::FOCUS | Self::KEYBOARD
    }
}

impl Capture {
    /// Disambiguation and alternate keys, and event types if asked for. A terminal without the
    /// protocol ignores them, so it is not asked first.
    pub(super) fn kitty_flags(self) -> Option<u8> {
        let releases = self.contains(Self::KEY_RELEASES);
        (releases || self.contains(Self::KEYBOARD)).then_some(if releases { 7 } else { 5 })
    }
}

/// Where the app draws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Screen {
    /// Nowhere, or it has set the screen up by itself.
    #[default]
    Untouched,
    Alternate,
    /// On the main screen, unless the app enters the alternate one by itself.
    Main,
    /// In some rows of the main screen, from the cursor down.
    Inline,
}

/// The default is a host that nestty has not changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Modes {
    pub(super) screen: Screen,
    pub(super) capture: Capture,
    pub(super) theme_reports: bool,
    pub(super) modify_other_keys: bool,
    pub(super) title: Option<String>,
    pub(super) progress: Progress,
    pub(super) cursor_shape: u8,
    pub(super) cursor_color: Option<Rgb>,
    pub(super) pointer: Option<String>,
}

impl Default for Modes {
    fn default() -> Self {
        Self {
            screen: Screen::Untouched,
            capture: Capture::empty(),
            theme_reports: false,
            modify_other_keys: false,
            title: None,
            progress: Progress::default(),
            cursor_shape: 0,
            cursor_color: None,
            pointer: None,
        }
    }
}

impl Modes {
    /// The sequences that bring a host from these modes to `new`.
    pub(super) fn change_to(&self, new: &Self) -> String {
        let mut out = String::new();
        // The keyboard's flags belong to a screen, so they go before it does and come after it.
        let (old_flags, new_flags) = (self.capture.kitty_flags(), new.capture.kitty_flags());
        let flags_change = old_flags != new_flags || self.screen != new.screen;
        if flags_change && old_flags.is_some() {
            out += "\x1b[<u";
        }
        self.change_reports(new, &mut out);
        self.change_looks(new, &mut out);
        self.change_screen(new.screen, &mut out);
        if flags_change && let Some(flags) = new_flags {
            out += &format!("\x1b[>{flags}u");
        }
        out
    }

    fn private_modes(&self) -> [(bool, &'static [u16]); 4] {
        [
            (self.capture.contains(Capture::MOUSE), &[1000, 1002, 1003, 1015, 1006]),
            (self.capture.contains(Capture::PASTE), &[2004]),
            (self.capture.contains(Capture::FOCUS), &[1004]),
            (self.theme_reports, &[2031]),
        ]
    }

    fn change_reports(&self, new: &Self, out: &mut String) {
        for ((was_on, _), (on, modes)) in self.private_modes().into_iter().zip(new.private_modes())
        {
            if was_on != on {
                let action = if on { 'h' } else { 'l' };
                out.extend(modes.iter().map(|mode| format!("\x1b[?{mode}{action}")));
            }
        }
        if self.modify_other_keys != new.modify_other_keys {
            *out += if new.modify_other_keys { "\x1b[>4;2m" } else { "\x1b[>4m" };
        }
    }

    fn change_looks(&self, new: &Self, out: &mut String) {
        let title = |title: &Option<String>| Request::Title(title.clone().unwrap_or_default());
        // The empty title before the pop is for hosts that have no stack of titles.
        let changes = [
            (self.progress != new.progress).then_some(Request::Progress(new.progress)),
            (self.title != new.title).then(|| title(&new.title)),
            (self.cursor_shape != new.cursor_shape)
                .then_some(Request::CursorShape(new.cursor_shape)),
            (self.cursor_color != new.cursor_color)
                .then_some(Request::CursorColor(new.cursor_color)),
            (self.pointer != new.pointer).then(|| Request::Pointer(new.pointer.clone())),
        ];
        if self.title.is_none() && new.title.is_some() {
            *out += PUSH_TITLE;
        }
        out.extend(changes.iter().flatten().map(Request::sequence));
        if self.title.is_some() && new.title.is_none() {
            *out += POP_TITLE;
        }
    }

    fn change_screen(&self, new: Screen, out: &mut String) {
        match (self.screen, new) {
            (old, new) if old == new => {}
            (_, Screen::Alternate) => *out += ENTER_ALTERNATE,
            // Leaving the alternate screen would move the cursor even on the main one.
            (Screen::Inline, Screen::Untouched) => *out += SHOW_CURSOR,
            (_, Screen::Untouched) => out.extend([LEAVE_ALTERNATE, SHOW_CURSOR]),
            (Screen::Alternate, _) => *out += LEAVE_ALTERNATE,
            _ => {}
        }
    }
}
