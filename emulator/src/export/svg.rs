//! A picture in which every character is placed by its column, so that no font can shift it.

use std::fmt::{self, Formatter};

use super::Export;
use super::images::Embedded;
use super::look::{Escaped, FONTS, Hex, LinkWriter, Look, Palette};
use super::shapes::{Area, CELL_HEIGHT, CELL_WIDTH, Shapes};
use crate::{Attributes, Cell};

/// Most monospaced fonts advance by 0.6 of this, which is a cell's width.
const FONT_SIZE: f64 = 15.0;
/// From the top of a cell.
const BASELINE: f64 = 14.5;
const PADDING: f64 = 12.0;
/// Before this come Latin, Greek and Cyrillic, which are neither joined nor reordered.
const FIRST_COMPLEX: char = '\u{590}';
/// Monospaced fonts have some emoji too, but narrow and in one colour.
const EMOJI_FONTS: &str = r#" font-family="Apple Color Emoji,Segoe UI Emoji,Noto Color Emoji""#;

pub(super) fn write(export: &Export<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    let palette = Palette::new(export);
    let Palette { foreground, background, .. } = palette;
    let lines = export.line_range();
    write_start(export.cells(), export.emulator.title(), f)?;
    writeln!(f, r#"<rect width="100%" height="100%" rx="8" fill="{background}"/>"#)?;
    write_group_start(foreground, f)?;
    // One path for each colour, over all rows: separate ones would show seams when scaled.
    let mut shapes = Shapes::default();
    let mut text = String::new();
    let mut links = LinkWriter::default();
    for (number, line) in export.lines() {
        links.start_row();
        let top = (number - lines.start) as f64 * CELL_HEIGHT;
        let cells: Vec<_> = palette.looks(number, &line).collect();
        for run in cells.chunk_by(|a, b| a.2.bg == b.2.bg).filter(|run| run[0].2.bg != background) {
            shapes.background(area(run, top), run[0].2.bg);
        }
        for run in cells.chunk_by(|a, b| a.2 == b.2) {
            let look = &run[0].2;
            if let Some(caret) = look.caret {
                shapes.caret(area(run, top), caret, palette.cursor);
            }
            if !look.attributes.contains(Attributes::HIDDEN) {
                shapes.decorate(area(run, top), look);
                links.select(look.href, &mut text)?;
                draw_run(run, top, foreground, &mut shapes, &mut text)?;
            }
        }
    }
    links.select(None, &mut text)?;
    export.images(true).try_for_each(|image| write_image(&image, f))?;
    write!(f, "{shapes}{text}")?;
    export.images(false).try_for_each(|image| write_image(&image, f))?;
    f.write_str("</g>\n</svg>\n")
}

/// The width and the height in pixels of a picture with so many columns and rows.
pub(super) fn size((cols, rows): (u16, u64)) -> (f64, f64) {
    (f64::from(cols) * CELL_WIDTH + 2.0 * PADDING, rows as f64 * CELL_HEIGHT + 2.0 * PADDING)
}

pub(super) fn write_start(cells: (u16, u64), title: &str, f: &mut Formatter<'_>) -> fmt::Result {
    let (width, height) = size(cells);
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    if title.is_empty() { Ok(()) } else { writeln!(f, "<title>{}</title>", Escaped(title)) }
}

/// Opens the group that holds the cells.
pub(super) fn write_group_start(foreground: Hex, f: &mut Formatter<'_>) -> fmt::Result {
    writeln!(
        f,
        r#"<g transform="translate({PADDING} {PADDING})" fill="{foreground}" font-family="{FONTS}" font-size="{FONT_SIZE}" style="font-variant-ligatures:none">"#
    )
}

pub(super) fn write_image(image: &Embedded, out: &mut impl fmt::Write) -> fmt::Result {
    let Embedded { left, top, width, height, uri } = image;
    let (x, width) = (left * CELL_WIDTH, width * CELL_WIDTH);
    let (y, height) = (top * CELL_HEIGHT, height * CELL_HEIGHT);
    writeln!(
        out,
        r#"<image x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none" href="{uri}"/>"#
    )
}

/// A character, with its column and its look.
pub(super) type Placed<'a> = (u16, Cell<'a>, Look<'a>);

/// The area of some consecutive characters.
pub(super) fn area(run: &[Placed<'_>], top: f64) -> Area {
    let cols: u16 = run.iter().map(|(_, cell, _)| cell.width()).sum();
    Area { left: f64::from(run[0].0) * CELL_WIDTH, top, width: f64::from(cols) * CELL_WIDTH }
}

/// Draws characters that have the same look.
pub(super) fn draw_run(
    run: &[Placed<'_>],
    top: f64,
    foreground: Hex,
    shapes: &mut Shapes,
    out: &mut impl fmt::Write,
) -> fmt::Result {
    let look = &run[0].2;
    let attributes = TextAttributes { look, foreground, top };
    let narrow = |(_, cell, _): &Placed<'_>| if cell.width() == 1 { cell.as_char() } else { None };
    // XML would collapse two spaces, so they end a phrase.
    let together = |a: &Placed<'_>, b: &Placed<'_>| match (narrow(a), narrow(b)) {
        (Some(' '), Some(' ')) => false,
        (Some(..FIRST_COMPLEX), Some(..FIRST_COMPLEX)) => true,
        (a, b) => a.is_some() && a == b,
    };
    for group in run.chunk_by(together) {
        match narrow(&group[0]) {
            Some(..FIRST_COMPLEX) => write_phrase(out, group, &attributes)?,
            Some(character) if Shapes::draws(character) => {
                shapes.character(area(group, top), character, look.fg);
            }
            _ => group.chunks(1).try_for_each(|single| {
                let Area { left, width, .. } = area(single, top);
                let (x, symbol) = (left + width / 2.0, Escaped(single[0].1.symbol()));
                let font = if is_emoji(single[0].1) { EMOJI_FONTS } else { "" };
                writeln!(
                    out,
                    r#"<text x="{x}"{attributes}{font} text-anchor="middle">{symbol}</text>"#
                )
            })?,
        }
    }
    Ok(())
}

/// Whether it is a wide character from the blocks of symbols, or one that VS16 has made wide.
fn is_emoji(cell: Cell<'_>) -> bool {
    let is_sign =
        |it| matches!(it, '\u{231a}'..='\u{2b55}' | '\u{fe0f}' | '\u{1f000}'..='\u{1faff}');
    cell.width() == 2 && cell.symbol().contains(is_sign)
}

/// Writes one element, which can be searched and copied as a whole, with an `x` for each character.
fn write_phrase(
    out: &mut impl fmt::Write,
    phrase: &[Placed<'_>],
    attributes: &TextAttributes<'_>,
) -> fmt::Result {
    let shows = |(_, cell, _): &Placed<'_>| cell.as_char() != Some(' ');
    let (Some(first), Some(last)) = (phrase.iter().position(shows), phrase.iter().rposition(shows))
    else {
        return Ok(());
    };
    let phrase = &phrase[first..=last];
    let xs = phrase.iter().map(|(col, ..)| (f64::from(*col) * CELL_WIDTH).to_string());
    let xs = xs.collect::<Vec<_>>().join(" ");
    let text: String = phrase.iter().map(|(_, cell, _)| cell.symbol()).collect();
    writeln!(out, r#"<text x="{xs}"{attributes}>{}</text>"#, Escaped(&text))
}

/// The attributes of a `<text>` besides `x`.
struct TextAttributes<'a> {
    look: &'a Look<'a>,
    foreground: Hex,
    top: f64,
}

impl fmt::Display for TextAttributes<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, r#" y="{}""#, self.top + BASELINE)?;
        if self.look.fg != self.foreground {
            write!(f, r#" fill="{}""#, self.look.fg)?;
        }
        if self.look.attributes.contains(Attributes::BOLD) {
            f.write_str(r#" font-weight="bold""#)?;
        }
        if self.look.attributes.contains(Attributes::ITALIC) {
            f.write_str(r#" font-style="italic""#)?;
        }
        Ok(())
    }
}
