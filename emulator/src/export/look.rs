//! What HTML and SVG share: cells with their colours resolved, and escaping.

use std::fmt::{self, Write};

use super::Export;
use crate::image::PLACEHOLDER;
use crate::screen::Slot;
use crate::{Attributes, Cell, Color, CursorShape, Line, Rgb, Underline};

/// Monospaced fonts that come with macOS, Windows and Linux.
pub(super) const FONTS: &str =
    "ui-monospace,Menlo,'Cascadia Mono',Consolas,'DejaVu Sans Mono','Liberation Mono',monospace";
/// A link to one of these runs no script and opens nothing on the reader's machine.
const SAFE_SCHEMES: [&str; 3] = ["https://", "http://", "mailto:"];
/// A row writes any number of links up to this long.
const MAX_SHORT_LINK_BYTES: usize = 256;
/// It writes longer ones up to this many bytes in all. Those that come after are plain text.
const MAX_ROW_LINK_BYTES: usize = 16 << 10;

/// How a cell appears, after reverse video, dimming, hiding and a block cursor.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Look<'a> {
    pub(super) fg: Hex,
    pub(super) bg: Hex,
    pub(super) attributes: Attributes,
    pub(super) underline: Underline,
    pub(super) underline_color: Hex,
    /// The target of its link, if that is safe.
    pub(super) href: Option<&'a str>,
    /// A cursor that is still to be drawn on the cell.
    pub(super) caret: Option<Caret>,
}

/// A cursor that does not fill its cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caret {
    Underline,
    Bar,
}

/// A colour, displayed as CSS has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hex([u8; 3]);

impl Hex {
    /// Two parts of this to one of `background`.
    fn dimmed(self, background: Self) -> Self {
        let mix = |part: usize| (2 * u16::from(self.0[part]) + u16::from(background.0[part])) / 3;
        Self([0, 1, 2].map(|part| mix(part) as u8))
    }
}

impl From<Rgb> for Hex {
    fn from(Rgb { r, g, b }: Rgb) -> Self {
        Self([r, g, b])
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b] = self.0;
        write!(f, "#{r:02x}{g:02x}{b:02x}")
    }
}

/// The app's theme, under what the child has redefined.
pub(super) struct Palette<'a> {
    export: &'a Export<'a>,
    pub(super) foreground: Hex,
    pub(super) background: Hex,
    pub(super) cursor: Hex,
}

impl<'a> Palette<'a> {
    pub(super) fn new(export: &'a Export<'a>) -> Self {
        let (screen, theme) = (export.screen(), &export.emulator.config().theme);
        let value = |slot| Hex::from(screen.palette.value(slot, theme));
        let (mut foreground, mut background) = (value(Slot::FOREGROUND), value(Slot::BACKGROUND));
        if screen.is_reverse_video() {
            (foreground, background) = (background, foreground);
        }
        Self { export, foreground, background, cursor: value(Slot::CURSOR) }
    }

    /// The characters of line `number`, each with its column and its look.
    pub(super) fn looks<'l>(
        &self,
        number: u64,
        line: &'l Line<'_>,
    ) -> impl Iterator<Item = (u16, Cell<'l>, Look<'l>)> {
        let screen = self.export.screen();
        let cursor = screen.cursor();
        let has_cursor = self.export.cursor
            && cursor.visible
            && number == screen.top_line() + u64::from(cursor.row);
        (0..).zip(line.cells()).filter(|(_, cell)| cell.width() > 0).map(move |(col, cell)| {
            let under_cursor = has_cursor && (col..col + cell.width()).contains(&cursor.col);
            (col, cell, self.look(cell, under_cursor.then_some(cursor.shape)))
        })
    }

    /// The look of a cell that nothing has been written to.
    pub(super) fn plain(&self) -> Look<'static> {
        Look {
            fg: self.foreground,
            bg: self.background,
            attributes: Attributes::empty(),
            underline: Underline::None,
            underline_color: self.foreground,
            href: None,
            caret: None,
        }
    }

    fn look<'l>(&self, cell: Cell<'l>, cursor: Option<CursorShape>) -> Look<'l> {
        let style = cell.style();
        let mut attributes = style.attributes();
        if self.export.emulator.config().shows_images() && cell.symbol().starts_with(PLACEHOLDER) {
            attributes = Attributes::HIDDEN;
        }
        let mut fg = self.color(style.fg(), self.foreground);
        let mut bg = self.color(style.bg(), self.background);
        if attributes.contains(Attributes::REVERSE) {
            (fg, bg) = (bg, fg);
        }
        if attributes.contains(Attributes::DIM) {
            fg = fg.dimmed(bg);
        }
        let mut caret = None;
        match cursor {
            Some(CursorShape::Underline) => caret = Some(Caret::Underline),
            Some(CursorShape::Bar) => caret = Some(Caret::Bar),
            Some(_) if self.cursor == bg => (fg, bg) = (bg, fg),
            Some(_) => (fg, bg) = (bg, self.cursor),
            None => {}
        }
        if attributes.contains(Attributes::HIDDEN) {
            fg = bg;
        }
        let href = cell.link().map(|link| link.uri()).filter(|uri| is_safe(uri));
        let underline_color = self.color(style.underline_color(), fg);
        Look { fg, bg, attributes, underline: style.underline(), underline_color, href, caret }
    }

    fn color(&self, color: Color, default: Hex) -> Hex {
        match color {
            Color::Default => default,
            Color::Ansi(index) | Color::Indexed(index) => {
                let theme = &self.export.emulator.config().theme;
                self.export.screen().palette.value(Slot::Indexed(index), theme).into()
            }
            Color::Rgb(rgb) => rgb.into(),
        }
    }
}

/// Writes the `<a>` elements. One stays open for as long as its link goes on, across styles and
/// rows, so that a long target is not repeated.
#[derive(Default)]
pub(super) struct LinkWriter {
    open: Option<String>,
    /// The bytes of long targets that this row has written.
    spent: usize,
}

impl LinkWriter {
    pub(super) fn start_row(&mut self) {
        self.spent = 0;
    }

    /// Makes what is written next a link to `href`, or no link.
    pub(super) fn select(&mut self, href: Option<&str>, out: &mut impl Write) -> fmt::Result {
        if self.open.as_deref() == href {
            return Ok(());
        }
        if self.open.take().is_some() {
            out.write_str("</a>")?;
        }
        let Some(href) = href else { return Ok(()) };
        if href.len() > MAX_SHORT_LINK_BYTES {
            self.spent += href.len();
            if self.spent > MAX_ROW_LINK_BYTES {
                return Ok(());
            }
        }
        self.open = Some(href.into());
        write!(out, r#"<a href="{}" rel="noreferrer">"#, Escaped(href))
    }
}

fn is_safe(uri: &str) -> bool {
    SAFE_SCHEMES
        .iter()
        .any(|scheme| uri.get(..scheme.len()).is_some_and(|head| head.eq_ignore_ascii_case(scheme)))
}

/// Text that is safe in an element or a quoted attribute, of HTML or XML.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            // XML has no way to write these.
            ..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            other => f.write_char(other),
        })
    }
}
