//! HTML and SVG. `trust.rs` has their escaping and their links.

use std::collections::HashSet;

use nestty_emulator::{Format, Rgb, Theme};

use crate::showing;

/// The first row of the page, in a theme of white on black whose red is pure.
fn html(text: &str) -> String {
    let mut theme = Theme::default();
    (theme.foreground, theme.background) = (Rgb::new(255, 255, 255), Rgb::new(0, 0, 0));
    (theme.ansi[1], theme.cursor) = (Rgb::new(255, 0, 0), Rgb::new(0, 255, 0));
    let mut vt = showing(20, 1, &format!("\x1b[?25l{text}"));
    vt.set_theme(theme);
    let page = vt.export(Format::Html).to_string();
    page.lines().skip_while(|line| !line.starts_with("<pre")).nth(1).unwrap().into()
}

fn svg(text: &str) -> String {
    showing(20, 2, text).export(Format::Svg).cursor(false).to_string()
}

/// The `d` of each path.
fn paths(text: &str) -> Vec<String> {
    svg(text).split(" d=\"").skip(1).map(|rest| rest.split('"').next().unwrap().into()).collect()
}

#[test]
fn styles_become_css_in_the_colours_of_the_theme() {
    for (sequence, css) in [
        ("\x1b[31m", "color:#ff0000"),
        ("\x1b[48;5;21m", "background:#0000ff"),
        ("\x1b[38;2;1;2;3;1;3m", "color:#010203;font-weight:bold;font-style:italic"),
        ("\x1b[7m", "color:#000000;background:#ffffff"),
        ("\x1b[2m", "color:#aaaaaa"),
        ("\x1b[8m", "color:#000000"),
        ("\x1b[4:3;58;5;1m", "text-decoration:underline wavy #ff0000"),
        ("\x1b[9;53m", "text-decoration:line-through overline solid #ffffff"),
        ("\x1b]4;1;rgb:12/34/56\x07\x1b[31m", "color:#123456"),
        ("\x1b[?5h\x1b[7m", "color:#ffffff;background:#000000"),
    ] {
        assert_eq!(html(&format!("a {sequence}bc")), format!(r#"a <span style="{css}">bc</span>"#));
    }
}

#[test]
fn the_cursor_has_its_shape() {
    assert_eq!(
        html("ab\r\x1b[?25h"),
        r#"<span style="color:#000000;background:#00ff00">a</span>b"#
    );
    assert_eq!(
        html("ab\r\x1b[?25h\x1b[6 q"),
        r#"<span style="box-shadow:inset 2px 0 #00ff00">a</span>b"#
    );
    let picture = showing(9, 2, "\n漢\x08\x1b[4 q").export(Format::Svg).to_string();
    assert!(picture.contains(r#"d="M0 36h18v2h-18z""#), "{picture}");
}

#[test]
fn html_gives_each_character_beyond_ascii_a_box_of_its_width() {
    assert_eq!(html("aé漢"), r#"a<span class="n">é</span><span class="w">漢</span>"#);
}

#[test]
fn svg_places_each_character_by_its_column() {
    let picture = svg("\n a b  c漢אב");
    let texts: Vec<_> = picture.lines().filter(|line| line.starts_with("<text")).collect();
    let expected = [
        r#"<text x="9 18 27" y="33.5">a b</text>"#,
        r#"<text x="54" y="33.5">c</text>"#,
        r#"<text x="72" y="33.5" text-anchor="middle">漢</text>"#,
        r#"<text x="85.5" y="33.5" text-anchor="middle">א</text>"#,
        r#"<text x="94.5" y="33.5" text-anchor="middle">ב</text>"#,
    ];
    assert_eq!(texts, expected);
}

#[test]
fn lines_and_blocks_reach_the_edges_of_their_cells() {
    assert_eq!(paths("───"), ["M0 9.5h27"]);
    assert_eq!(paths("│\r\n│"), ["M4.5 0v19M4.5 19v19"]);
    assert_eq!(paths("┌"), ["M4 9.5h5M4.5 9v10"]);
    assert_eq!(paths("██\r\n▀"), ["M0 0h18v19h-18zM0 19h9v9.5h-9z"]);
    assert_eq!(paths("\x1b[41m a\x1b[1mb"), ["M0 0h27v19h-27z"]);
}

#[test]
fn each_line_block_and_braille_pattern_is_a_shape_of_its_own() {
    let mut seen = HashSet::new();
    for character in
        ('\u{2500}'..='\u{259f}').chain('\u{2800}'..='\u{28ff}').chain('\u{e0b0}'..='\u{e0b7}')
    {
        let picture = svg(&character.to_string());
        assert!(!picture.contains("<text"), "{character}");
        assert!(seen.insert(picture), "{character} looks like another");
    }
}

#[test]
fn hidden_text_is_not_in_the_picture() {
    assert_eq!(svg("\x1b[8;4msecret"), svg(""));
}

#[test]
fn characters_that_xml_forbids_are_replaced() {
    assert!(!svg("\u{fffe}\u{ffff}\x1b]2;\u{ffff}\x07").contains(['\u{fffe}', '\u{ffff}']));
}

#[test]
fn a_long_link_is_written_once_however_many_styles_and_rows_it_has() {
    let uri = format!("https://example.com/{}", "a".repeat(4000));
    let mut vt = nestty_emulator::Emulator::new(120, 40);
    vt.feed(format!("\x1b]8;;{uri}\x1b\\{}", "\x1b[31mx\x1b[32my".repeat(2000)).as_bytes());
    for format in [Format::Html, Format::Svg] {
        let page = vt.export(format).to_string();
        assert_eq!((page.matches(&uri).count(), page.matches("</a>").count()), (1, 1));
    }

    // Holes break it into pieces, of which a row has room for four.
    vt.feed(format!("\x1b]8;;\x1b\\\x1b[H{}", "-\x1b[C".repeat(60)).as_bytes());
    for format in [Format::Html, Format::Svg] {
        assert_eq!(vt.export(format).to_string().matches(&uri).count(), 4 + 1);
    }
}
