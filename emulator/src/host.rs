//! What the terminal around an emulator can show.

use crate::ColorDepth;

/// What the host can show of a child's output; see [`Config::host`](crate::Config::host).
///
/// The child is promised no more than this, so that it picks what will look right. The emulator
/// still understands all that the child sends anyway. The default is everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostSupport {
    /// Below true colour, XTGETTCAP has no `RGB` or `Tc`, and a `Tty`'s child gets no `COLORTERM`.
    pub colors: ColorDepth,
    /// Without curly and other underlines, XTGETTCAP has no `Smulx` or `Su`.
    pub underline_styles: bool,
    /// Without coloured underlines, XTGETTCAP has no `Setulc`.
    pub underline_color: bool,
    /// Whether images show in real pixels. If not, DA1 does not offer sixel.
    pub images: bool,
    /// Whether a write to the clipboard (OSC 52) arrives. If not, DA1 and XTGETTCAP do not offer it.
    pub clipboard: bool,
}

impl Default for HostSupport {
    fn default() -> Self {
        Self {
            colors: ColorDepth::TrueColor,
            underline_styles: true,
            underline_color: true,
            images: true,
            clipboard: true,
        }
    }
}
