//! The screen as text, ANSI, HTML and SVG.

mod animation;
mod ansi;
mod markup;

use nestty_emulator::{Emulator, Format};

fn showing(cols: u16, rows: u16, text: &str) -> Emulator {
    let mut vt = Emulator::new(cols, rows);
    vt.feed(text.as_bytes());
    vt
}

#[test]
fn text_is_a_line_for_each_row() {
    let vt = showing(4, 4, "old\r\n\x1b[41mab  漢\x1b[m\r\n\r\n");
    assert_eq!(vt.export(Format::Text).to_string(), "ab\n漢\n\n\n");
    assert_eq!(vt.export(Format::Text).scrollback(true).to_string(), "old\nab\n漢\n\n\n");
}

#[test]
fn every_format_has_the_scrollback_only_on_request_and_never_under_the_alternate_screen() {
    for format in [Format::Text, Format::Ansi, Format::Html, Format::Svg] {
        let mut vt = showing(10, 1, "older\r\nnewer");
        let has = |vt: &Emulator, scrollback| {
            let export = vt.export(format).scrollback(scrollback).to_string();
            (export.contains("older"), export.contains("newer"))
        };
        assert_eq!((has(&vt, false), has(&vt, true)), ((false, true), (true, true)), "{format}");
        vt.feed(b"\x1b[?1049h");
        assert_eq!(has(&vt, true), (false, false), "{format}");
    }
}

#[test]
fn a_format_parses_from_its_name() {
    for format in [Format::Text, Format::Ansi, Format::Html, Format::Svg] {
        assert_eq!(format.to_string().parse(), Ok(format));
    }
    assert_eq!("SVG".parse(), Ok(Format::Svg));
    let error = "pdf".parse::<Format>().unwrap_err().to_string();
    assert!(error.starts_with(r#"unknown format "pdf": expected one of text, ansi, html, svg"#));
    #[cfg(not(feature = "png"))]
    assert!("png".parse::<Format>().unwrap_err().to_string().contains("cargo feature `png`"));
}
