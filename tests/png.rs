//! Pictures as PNG. They need a monospaced font, one for CJK and one for emoji.
#![cfg(feature = "png")]

mod common;

use std::collections::HashSet;

use nestty::{Emulator, Format, SaveExport};
use resvg::tiny_skia::Pixmap;

type Rgb = [u8; 3];
const BLACK: Rgb = [0; 3];

/// The pixels of the cells, as rows, on a screen of four by two that is white on black.
fn pixels(text: &str) -> Vec<Vec<Rgb>> {
    let mut vt = Emulator::new(4, 2);
    vt.feed(format!("\x1b]10;#ffffff\x07\x1b]11;#000000\x07{text}").as_bytes());
    let file = vt.export(Format::Png).cursor(false).to_bytes().unwrap();
    let picture = Pixmap::decode_png(&file).unwrap();
    assert_eq!((picture.width(), picture.height()), (4 * 9 + 24, 2 * 19 + 24));
    let at =
        |x: u32, y: u32| picture.pixel(12 + x, 12 + y).map(|it| [it.red(), it.green(), it.blue()]);
    (0..2 * 19).map(|y| (0..4 * 9).map(|x| at(x, y).unwrap()).collect()).collect()
}

#[test]
#[ignore = "needs fonts"]
fn colours_are_exact() {
    let rows = pixels("\x1b[48;2;1;2;3m \x1b[38;2;250;128;7m█");
    assert_eq!([rows[0][0], rows[18][8], rows[0][9]], [[1, 2, 3], [1, 2, 3], [250, 128, 7]]);
}

#[test]
#[ignore = "needs fonts"]
fn box_drawing_joins() {
    let rows = pixels("┌───\r\n│");
    assert!(rows[9][4..].iter().all(|pixel| *pixel == [255; 3]));
    assert!(rows[9..].iter().all(|row| row[4] == [255; 3]));
}

#[test]
#[ignore = "needs fonts"]
fn each_character_has_a_glyph_of_its_own() {
    let texts =
        ["", "a", "\x1b[1ma", "b", "é", "Ж", "漢", "字", "あ", "한", "😀", "🎉", "\u{10fffd}"];
    assert_eq!(HashSet::from(texts.map(pixels)).len(), texts.len());
}

#[test]
#[ignore = "needs fonts"]
fn emoji_are_in_colour() {
    for emoji in ["😀", "❤️", "⚡", "👩‍🚀", "🇸🇪"] {
        let is_colourful = |[r, _, b]: &Rgb| r.abs_diff(*b) > 60;
        let rows = pixels(emoji);
        assert!(rows.iter().flatten().any(is_colourful), "{emoji}");
        assert!(rows.iter().all(|row| row[20..].iter().all(|it| *it == BLACK)), "{emoji}");
    }
}

#[test]
#[cfg(feature = "images")]
#[ignore = "needs fonts"]
fn images_are_drawn() {
    assert_eq!(pixels("\x1bPq#1;2;100;0;0!16~-!16~\x1b\\")[5][9], [255, 0, 0]);
}

#[test]
fn a_picture_that_is_too_large_is_refused() {
    let error = Emulator::new(4096, 400).export(Format::Png).to_bytes().unwrap_err();
    assert!(error.to_string().starts_with("a PNG of 36888x7624 is over the limit"), "{error}");
}

#[test]
#[cfg(all(target_os = "linux", feature = "asciicast", feature = "pty"))]
fn with_no_font_the_error_says_so() {
    let settings = format!("{}/no-fonts.conf", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&settings, "<fontconfig><dir>/no/such/folder</dir></fontconfig>").unwrap();
    let mut headless = std::process::Command::new(common::example("headless"));
    let run = headless.arg("--format=png").env("FONTCONFIG_FILE", settings).output().unwrap();
    assert_eq!((run.status.code(), run.stdout.len()), (Some(1), 0));
    assert!(String::from_utf8_lossy(&run.stderr).contains("no font was found"));
}
