//! A screen's colours in the terms of whatever draws it.

use std::hint::select_unpredictable;

use crate::screen::Slot;
use crate::{Color, Rgb, Screen, Style, Theme};

/// More than any packed colour that is not direct, and a power of two.
const ENTRIES: usize = 1024;

/// What each colour of a screen is drawn as, worked out once for a frame. It is for code that
/// draws cells, and `T` is that code's own type of colour.
///
/// ```
/// use nestty_emulator::{Emulator, internal::ColorMap};
///
/// let mut vt = Emulator::new(2, 1);
/// vt.feed(b"\x1b]4;1;#ff8000\x07\x1b[31;42mx");
/// let map = ColorMap::new(vt.screen(), None, |_, value| value.map(|rgb| rgb.r));
///
/// let style = vt.screen().row(0).unwrap().cell(0).unwrap().style();
/// assert_eq!(map.fg_and_bg(style, |rgb| Some(rgb.r)), [Some(255), None]);
/// ```
#[derive(Clone, Debug)]
pub struct ColorMap<T> {
    /// By packed colour. The first is the default colour of text.
    entries: [T; ENTRIES],
    background: T,
    cursor: T,
}

impl<T: Copy> ColorMap<T> {
    /// Calls `convert` for the default colours, the cursor's and each entry of the palette.
    ///
    /// It gets the colour as a child names it, and its value if that is fixed: by the child's
    /// redefining it, or else by `theme`, which has the default and the sixteen named colours.
    pub fn new(
        screen: &Screen,
        theme: Option<&Theme>,
        convert: impl Fn(Color, Option<Rgb>) -> T,
    ) -> Self {
        let entry = |color, slot, theme: Option<&Theme>| match theme {
            Some(theme) => convert(color, Some(screen.palette.value(slot, theme))),
            None => convert(color, screen.palette.get(slot)),
        };
        let mut entries = [entry(Color::Default, Slot::FOREGROUND, theme); ENTRIES];
        let mut fill = |color: Color, index, theme| {
            entries[color.pack() as usize] = entry(color, Slot::Indexed(index), theme);
        };
        for index in 0..16 {
            fill(Color::Ansi(index), index, theme);
            fill(Color::Indexed(index), index, theme);
        }
        for index in 16..=255 {
            fill(Color::Indexed(index), index, None);
        }
        Self {
            entries,
            background: entry(Color::Default, Slot::BACKGROUND, theme),
            cursor: entry(Color::Default, Slot::CURSOR, theme),
        }
    }

    /// What a colour of text or of an underline is drawn as. `direct` converts an RGB colour.
    #[inline]
    pub fn get(&self, color: Color, direct: impl FnOnce(Rgb) -> T) -> T {
        match color {
            Color::Rgb(rgb) => direct(rgb),
            listed => self.entries[listed.pack() as usize],
        }
    }

    /// What a style's colour of text and its background are drawn as.
    ///
    /// Which kind of colour comes next in a row cannot be foreseen, so this takes no branch on it.
    /// It calls `direct` for every colour, and uses the result only for an RGB one.
    #[inline(always)]
    pub fn fg_and_bg(&self, style: Style, direct: impl Fn(Rgb) -> T) -> [T; 2] {
        let [fg, bg] = style.packed_colors();
        let listed = |packed: u32| &self.entries[packed as usize % ENTRIES];
        let choose = |packed: u32, listed: &T| {
            select_unpredictable(packed >= Color::RGB, direct(Rgb::from_hex(packed)), *listed)
        };
        let listed_bg = select_unpredictable(bg == 0, &self.background, listed(bg));
        [choose(fg, listed(fg)), choose(bg, listed_bg)]
    }

    /// What the default background is drawn as.
    pub fn background(&self) -> T {
        self.background
    }

    /// What the cursor is drawn in.
    pub fn cursor(&self) -> T {
        self.cursor
    }
}
