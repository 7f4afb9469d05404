//! What a host can do.
//!
//! [`describe`] starts from what is safe everywhere, and adds what the host says of itself. Then
//! the host's row in the `table` has its say, and last the user's `NESTTY_HOST`. Those two are
//! written in the same `words`.

mod identify;
mod table;
mod words;

use nestty_emulator::{ColorDepth, HostSupport};

use self::identify::Found;
use super::{Environment, HostInfo};
use crate::Graphics;

/// What a host can do, as far as nestty knows; see [`HostInfo::abilities`]. The default is what a
/// host gets of which nothing is known.
///
/// Whatever the host, the sixteen named colours go out in the form in which they came. So bold
/// brightens them wherever it does without nestty. The cursor is placed even while it is hidden,
/// because an input method opens there.
///
/// Some hosts draw the parts of a joined emoji side by side. They get the whole emoji if blanks
/// follow it, and otherwise as much of it as keeps the row's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Abilities {
    /// Other colours are rounded to these.
    pub colors: ColorDepth,
    /// Double, curly, dotted and dashed underlines. Without them each is a plain one.
    pub underline_styles: bool,
    /// Underlines in a colour of their own.
    pub underline_color: bool,
    /// It shows links (OSC 8), or skips them without harm.
    pub links: bool,
    /// Left and right margins (mode 69) that work.
    pub side_margins: bool,
    /// How it is given images.
    pub images: Graphics,
    /// A write to the clipboard (OSC 52) is known to arrive. Other hosts are sent it too, since their
    /// users may have allowed it.
    pub clipboard: bool,
    /// The most bytes of a sequence with text in it, if it prints the rest of a longer one, as GNU
    /// screen does past 768. A title or a notification is cut to fit, and a link or a write to the
    /// clipboard is left out.
    pub max_sequence_bytes: Option<usize>,
    /// How it is given a notification.
    pub notifications: NotificationForm,
    /// It understands OSC 9;4. Some others take that for a notification.
    pub progress: bool,
    /// It takes the cursor's shape and colour and the pointer's shape, or skips them without harm.
    pub cursor_looks: bool,
    /// It has the kitty keyboard protocol.
    pub kitty_keyboard: bool,
    /// It reports keys such as Shift+Enter after a request for xterm's modifyOtherKeys.
    pub modify_other_keys: bool,
    /// It sends Alt with a key that has a sequence as ESC and that sequence, as rxvt does.
    pub(crate) escapes_alt: bool,
    /// Its images lie in a layer that text does not erase, and kitty's command deletes them.
    pub(crate) image_layer: bool,
    pub(crate) questions: Questions,
}

/// The sequence that raises a notification on a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NotificationForm {
    /// OSC 9, or OSC 777 if there is a title or the text starts with a digit.
    Either,
    /// OSC 9, with the title before the text.
    Osc9,
    /// OSC 777.
    Osc777,
}

/// What a host can be asked without printing any of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Questions {
    Nothing,
    Colors,
    /// Its colours, name, cell size and keyboard. If it gives a name, also modes and capabilities.
    Usual,
    /// Those, and kitty's graphics query.
    All,
    /// The usual, and its colours through screen's DCS, which the terminal around it answers.
    Outer,
}

impl Default for Abilities {
    fn default() -> Self {
        Self {
            colors: ColorDepth::Ansi256,
            underline_styles: false,
            underline_color: false,
            links: true,
            side_margins: false,
            images: Graphics::HalfBlocks,
            clipboard: false,
            max_sequence_bytes: None,
            notifications: NotificationForm::Either,
            progress: false,
            cursor_looks: true,
            kitty_keyboard: false,
            modify_other_keys: false,
            escapes_alt: false,
            image_layer: false,
            questions: Questions::Usual,
        }
    }
}

impl Abilities {
    /// The most bytes of text that a write to the clipboard (OSC 52) may have.
    pub(crate) fn max_clipboard_bytes(&self) -> usize {
        const FRAME: usize = "\x1b]52;c;\x1b\\".len();
        self.max_sequence_bytes.map_or(usize::MAX, |most| most.saturating_sub(FRAME) / 4 * 3)
    }

    /// The part that concerns the children of panes, for their `Config`.
    pub fn support(&self) -> HostSupport {
        let mut support = HostSupport::default();
        support.colors = self.colors;
        support.underline_styles = self.underline_styles;
        support.underline_color = self.underline_color;
        support.images = self.images != Graphics::HalfBlocks;
        support.clipboard = self.clipboard;
        support
    }
}

/// The host's name in the table, and what it can do.
pub(super) fn describe(
    environment: &Environment,
    info: &HostInfo,
) -> (Option<&'static str>, Abilities) {
    let choices = environment.get("NESTTY_HOST").unwrap_or_default();
    let chosen = words::split(choices).find_map(|word| identify::by_name(word, environment, info));
    let host = chosen.or_else(|| identify::host(environment, info));

    let mut abilities = claimed(environment, info);
    host.inspect(|host| host.apply_to(&mut abilities));
    // A host may be built or set up without these.
    abilities.side_margins &= info.side_margins;
    if abilities.images == Graphics::Kitty && !info.kitty_graphics {
        abilities.images = Graphics::HalfBlocks;
    }
    // Of several terminals inside each other, the inner ones pass progress on or skip it.
    abilities.progress |= environment.invites_progress()
        || identify::by_variables(environment, info).any(Found::shows_progress);

    if let Some(images) = environment.get("NESTTY_IMAGES") {
        abilities.apply(&format!("images={images}"));
    }
    abilities.progress = environment.progress_override.unwrap_or(abilities.progress);
    for word in words::split(choices) {
        abilities.apply(word);
    }
    (host.map(|host| host.row.name), abilities)
}

/// What any host is believed about.
fn claimed(environment: &Environment, info: &HostInfo) -> Abilities {
    let has_attribute = |number| info.attributes.iter().skip(1).any(|&it| it == number);
    let has_capability = |name| info.capabilities.contains(&name);
    let term = environment.get("TERM");
    let colors = if matches!(environment.get("COLORTERM"), Some("truecolor" | "24bit"))
        || term.is_some_and(|term| term.ends_with("-direct"))
        || has_capability("RGB")
        || has_capability("Tc")
    {
        ColorDepth::TrueColor
    } else if term.is_none_or(|term| term.contains("256color")) {
        ColorDepth::Ansi256
    } else {
        ColorDepth::Ansi16
    };
    Abilities {
        colors,
        underline_styles: has_capability("Smulx"),
        underline_color: has_capability("Setulc"),
        images: if has_attribute(4) { Graphics::Sixel } else { Graphics::HalfBlocks },
        clipboard: has_attribute(52),
        kitty_keyboard: info.kitty_keyboard,
        ..Abilities::default()
    }
}
