//! A page with one `<pre>`.

use std::fmt::{self, Formatter, Write};

use super::Export;
use super::images::Embedded;
use super::look::{Caret, Escaped, FONTS, LinkWriter, Look, Palette};
use crate::{Attributes, Cell, Underline};

pub(super) fn write(export: &Export<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    let palette = Palette::new(export);
    let Palette { foreground, background, .. } = palette;
    let title = Some(export.emulator.title()).filter(|title| !title.is_empty());
    let title = Escaped(title.unwrap_or("Terminal"));
    let cols = export.screen().size().0;
    // A parser drops the newline after `<pre>`, and so keeps that of an empty first row.
    write!(
        f,
        r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<title>{title}</title>
<style>
.nestty{{position:relative;isolation:isolate;width:{cols}ch;padding:1em;color:{foreground};background:{background};font:15px/1.15 {FONTS};font-variant-ligatures:none}}
.nestty a{{color:inherit}}
.nestty .n,.nestty .w{{display:inline-block;width:1ch;height:1.15em;vertical-align:top;text-align:center;text-decoration:inherit}}
.nestty .w{{width:2ch}}
</style>
</head>
<body style="margin:0;background:{background}">
<pre class="nestty">
"#
    )?;
    let mut links = LinkWriter::default();
    for (number, line) in export.lines() {
        links.start_row();
        let cells: Vec<_> = palette.looks(number, &line).collect();
        let last = cells
            .iter()
            .rposition(|(_, cell, look)| cell.as_char() != Some(' ') || *look != palette.plain());
        for run in cells[..last.map_or(0, |last| last + 1)].chunk_by(|a, b| a.2 == b.2) {
            links.select(run[0].2.href, f)?;
            write_run(f, run, &palette)?;
        }
        if !line.is_wrapped() {
            links.select(None, f)?;
        }
        f.write_char('\n')?;
    }
    links.select(None, f)?;
    write_images(export, true, f)?;
    write_images(export, false, f)?;
    f.write_str("</pre>\n</body>\n</html>\n")
}

/// They are placed from the corner of the `<pre>`, whose padding is 1em and whose rows are 1.15em.
fn write_images(export: &Export<'_>, under_text: bool, f: &mut Formatter<'_>) -> fmt::Result {
    let z = if under_text { -1 } else { 1 };
    export.images(under_text).try_for_each(|Embedded { left, top, width, height, uri }| {
        let (top, height) = (1.0 + top * 1.15, height * 1.15);
        write!(
            f,
            r#"<img alt="" style="position:absolute;z-index:{z};left:calc(1em + {left}ch);top:{top:.3}em;width:{width}ch;height:{height:.3}em" src="{uri}">"#
        )
    })
}

/// Writes characters that have the same look.
fn write_run(
    f: &mut Formatter<'_>,
    run: &[(u16, Cell<'_>, Look<'_>)],
    palette: &Palette<'_>,
) -> fmt::Result {
    let look = &run[0].2;
    let style = css(look, palette)?;
    if !style.is_empty() {
        write!(f, r#"<span style="{}">"#, style.trim_end_matches(';'))?;
    }
    for (_, cell, _) in run {
        let symbol = Escaped(cell.symbol());
        // A character from a fallback font would shift the rest of the row, unless it has a box.
        match cell.width() {
            1 if symbol.0.is_ascii() => write!(f, "{symbol}")?,
            1 => write!(f, r#"<span class="n">{symbol}</span>"#)?,
            _ => write!(f, r#"<span class="w">{symbol}</span>"#)?,
        }
    }
    if !style.is_empty() {
        f.write_str("</span>")?;
    }
    Ok(())
}

fn css(look: &Look<'_>, palette: &Palette<'_>) -> Result<String, fmt::Error> {
    let mut css = String::new();
    if look.fg != palette.foreground {
        write!(css, "color:{};", look.fg)?;
    }
    if look.bg != palette.background {
        write!(css, "background:{};", look.bg)?;
    }
    if look.attributes.contains(Attributes::BOLD) {
        css += "font-weight:bold;";
    }
    if look.attributes.contains(Attributes::ITALIC) {
        css += "font-style:italic;";
    }
    let lines = [
        (look.underline != Underline::None, "underline "),
        (look.attributes.contains(Attributes::STRIKE), "line-through "),
        (look.attributes.contains(Attributes::OVERLINE), "overline "),
    ];
    let lines: String = lines.iter().filter(|(drawn, _)| *drawn).map(|(_, name)| *name).collect();
    if !lines.is_empty() {
        let (style, color) = match look.underline {
            Underline::None => ("solid", look.fg),
            Underline::Single => ("solid", look.underline_color),
            Underline::Double => ("double", look.underline_color),
            Underline::Curly => ("wavy", look.underline_color),
            Underline::Dotted => ("dotted", look.underline_color),
            Underline::Dashed => ("dashed", look.underline_color),
        };
        write!(css, "text-decoration:{lines}{style} {color};")?;
    }
    match look.caret {
        Some(Caret::Underline) => write!(css, "box-shadow:inset 0 -2px {};", palette.cursor)?,
        Some(Caret::Bar) => write!(css, "box-shadow:inset 2px 0 {};", palette.cursor)?,
        None => {}
    }
    Ok(css)
}
