//! The screen written out as text, ANSI, HTML or SVG, and screens over time as an animated SVG.

mod animation;
mod ansi;
mod html;
mod images;
mod look;
mod part;
mod shapes;
mod svg;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

pub use animation::{Animation, AnimationFull};
use part::Part;

use crate::{Emulator, Line, Screen};

/// What [`Emulator::export`] writes. It parses from and displays as its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A line for each row, without its trailing blanks.
    #[default]
    Text,
    /// Text and escape sequences that give a new emulator of the same size the same cells,
    /// links, wraps and cursor. It leaves out the title, the palette and the child's modes.
    Ansi,
    /// A page with one `<pre>`, in the theme's colours. Images are embedded as PNG.
    Html,
    /// A picture in the theme's colours. Lines, blocks and Braille are drawn as shapes, so
    /// they join up in any font. Images are embedded as PNG.
    Svg,
    /// The same picture in pixels. It is not text and it needs the system's fonts, so get it with
    /// `to_bytes` or `save`, from the `nestty` crate's `SaveExport`. Displaying it only says so.
    #[cfg(feature = "png")]
    Png,
}

impl Format {
    const ALL: &[Self] = &[
        Self::Text,
        Self::Ansi,
        Self::Html,
        Self::Svg,
        #[cfg(feature = "png")]
        Self::Png,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Ansi => "ansi",
            Self::Html => "html",
            Self::Svg => "svg",
            #[cfg(feature = "png")]
            Self::Png => "png",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let format =
            Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name));
        format.ok_or_else(|| UnknownFormat { name: name.into() })
    }
}

/// A name that is not that of a [`Format`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownFormat {
    name: String,
}

impl fmt::Display for UnknownFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.name.eq_ignore_ascii_case("png") {
            return f.write_str("the format png needs nestty's cargo feature `png`");
        }
        let known: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        write!(f, "unknown format {:?}: expected one of {}", self.name, known.join(", "))
    }
}

impl std::error::Error for UnknownFormat {}

/// The screen in some [`Format`], from [`Emulator::export`]. Display it to write it.
///
/// The child's text stays text: HTML and SVG escape all of it, and keep a link only if its
/// scheme is `http`, `https` or `mailto`.
///
/// ```
/// use nestty_emulator::{Emulator, Format};
///
/// let mut vt = Emulator::new(20, 2);
/// vt.feed(b"one\r\n\x1b[31m<two>\r\nthree");
/// assert_eq!(vt.export(Format::Text).to_string(), "<two>\nthree\n");
/// assert_eq!(vt.export(Format::Text).scrollback(true).to_string(), "one\n<two>\nthree\n");
/// assert!(vt.export(Format::Html).to_string().contains("&lt;two&gt;"));
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use = "an export writes nothing until it is displayed"]
pub struct Export<'a> {
    emulator: &'a Emulator,
    format: Format,
    scrollback: bool,
    cursor: bool,
    part: Option<Part>,
}

impl Emulator {
    /// The screen in `format`, with its cursor and without the scrollback.
    pub fn export(&self, format: Format) -> Export<'_> {
        Export { emulator: self, format, scrollback: false, cursor: true, part: None }
    }
}

impl<'a> Export<'a> {
    /// Whether the scrollback comes before the screen. The alternate screen has none.
    pub fn scrollback(self, scrollback: bool) -> Self {
        Self { scrollback, ..self }
    }

    /// Whether to include the cursor, which text never does. Without it ANSI ends with a
    /// newline after the last row, as a file for `cat` or `less -R` should.
    pub fn cursor(self, cursor: bool) -> Self {
        Self { cursor: cursor && self.part.is_none(), ..self }
    }

    fn screen(&self) -> &'a Screen {
        self.emulator.screen()
    }

    fn line_range(&self) -> Range<u64> {
        if let Some(part) = self.part {
            return self.screen().existing(part.lines());
        }
        let all = self.screen().line_range();
        if self.scrollback { all } else { self.screen().top_line()..all.end }
    }

    /// The columns and the rows.
    fn cells(&self) -> (u16, u64) {
        let lines = self.line_range();
        (self.screen().size().0, lines.end - lines.start)
    }

    fn lines(&self) -> impl Iterator<Item = (u64, Line<'a>)> {
        self.lines_in(self.line_range())
    }

    fn lines_in(&self, numbers: Range<u64>) -> impl Iterator<Item = (u64, Line<'a>)> {
        let (screen, part) = (self.screen(), self.part);
        numbers.filter_map(move |number| {
            let line = screen.line(number)?;
            Some((number, if let Some(part) = part { part.crop(number, line)? } else { line }))
        })
    }

    fn write_text(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = self.part.and_then(|part| part.text(self.screen())) {
            return writeln!(f, "{text}");
        }
        let mut text = String::new();
        self.line_range().try_for_each(|number| {
            text.clear();
            self.screen().append_text(number, &mut text);
            writeln!(f, "{}", text.trim_end_matches(' '))
        })
    }
}

impl fmt::Display for Export<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.format {
            Format::Text => self.write_text(f),
            Format::Ansi => ansi::write(self, f),
            Format::Html => html::write(self, f),
            Format::Svg => svg::write(self, f),
            #[cfg(feature = "png")]
            Format::Png => f.write_str("a PNG is not text: call `to_bytes` or `save`"),
        }
    }
}

/// If `export` is a PNG: the SVG to draw it from, and its width and height in pixels.
#[cfg(feature = "png")]
pub fn png_source(export: Export<'_>) -> Option<(Export<'_>, (f64, f64))> {
    let source = Export { format: Format::Svg, ..export };
    (export.format == Format::Png).then(|| (source, svg::size(export.cells())))
}
