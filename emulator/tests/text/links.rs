use nestty_emulator::Emulator;

use crate::{at, showing, span};

fn uri(vt: &Emulator, line: u64, col: u16) -> Option<String> {
    vt.screen().link_at(at(line, col)).map(|link| link.uri)
}

fn linked(uri: &str, text: &str) -> String {
    format!("\x1b]8;;{uri}\x1b\\{text}\x1b]8;;\x1b\\")
}

#[test]
fn a_url_leaves_out_the_sentence_around_it() {
    for (before, url, after) in [
        ("", "https://example.com", ""),
        ("see ", "http://localhost:3000/", ", then"),
        ("(", "https://example.com/a_(b)", ")."),
        ("[docs](", "https://example.com/#top", ")"),
        ("<", "mailto:me@example.com", ">"),
        ("url='", "https://example.com/?a=1&b=2", "';x"),
        ("\"", "file:///tmp/it's", "\""),
        ("│", "HTTP://[::1]:80/x", "│"),
        ("at:", "https://example.com/é", "。x"),
        ("", "https://a.example/?to=https://b.example", "!"),
    ] {
        let vt = showing(60, 1, &format!("{before}{url}{after}"));
        let start = before.chars().count() as u16;
        let cols = start..start + url.chars().count() as u16;
        for col in 0..60 {
            assert_eq!(
                uri(&vt, 0, col).as_deref(),
                cols.contains(&col).then_some(url),
                "{url} at {col}"
            );
        }
    }
}

#[test]
fn text_that_only_resembles_a_url_is_none() {
    for text in
        ["https://", "https://...", "xhttps://example.com", "example.com", "javascript:alert(1)"]
    {
        assert_eq!(uri(&showing(40, 1, text), 0, 5), None, "{text}");
    }
}

#[test]
fn a_url_is_followed_over_wraps_but_not_over_a_line_end() {
    let vt = showing(8, 2, "a https://example.com/漢字\nmore");
    for point in [at(0, 2), at(1, 7), at(3, 1)] {
        let link = vt.screen().link_at(point).unwrap();
        assert_eq!(
            (link.uri.as_str(), link.span),
            ("https://example.com/漢字", span((0, 2), (3, 1)))
        );
    }
    assert_eq!(uri(&vt, 4, 0), None);
}

#[test]
fn an_explicit_link_wins_over_its_text() {
    let vt = showing(40, 1, &linked("https://real.example", "https://shown.example"));
    assert_eq!(uri(&vt, 0, 3).unwrap(), "https://real.example");
}

#[test]
fn an_explicit_link_spans_its_own_cells_over_wraps() {
    let vt = showing(5, 1, &format!("a {}{}", linked("x:1", "bc漢d"), linked("x:2", "e")));
    for point in [at(0, 2), at(1, 1), at(1, 2)] {
        let link = vt.screen().link_at(point).unwrap();
        assert_eq!((link.uri.as_str(), link.span), ("x:1", span((0, 2), (1, 2))));
    }
    assert_eq!(vt.screen().link_at(at(1, 3)).unwrap().span, span((1, 3), (1, 3)));
    assert_eq!(uri(&vt, 0, 1), None);
}

#[test]
fn links_survive_scrolling_and_resizing() {
    let mut vt = showing(30, 2, &format!("{} http://b.example\n\n\n\n", linked("x:a", "label")));
    vt.resize(4, 2);
    let first = vt.screen().line_range().start;
    assert_eq!(uri(&vt, first + 1, 0).unwrap(), "x:a");
    assert_eq!(uri(&vt, first + 3, 0).unwrap(), "http://b.example");
}

#[test]
fn there_is_no_link_outside_the_screen() {
    let vt = showing(16, 1, "http://a.example");
    assert_eq!((uri(&vt, 0, 16), uri(&vt, 1, 0), uri(&vt, u64::MAX, u16::MAX)), (None, None, None));
}

#[test]
fn a_url_ends_at_any_scripts_punctuation() {
    for after in ["・次", "．次", "｡x", "،x", "؟", "।x", "—x", "→x", "｜x", "］", "»"]
    {
        for url in ["https://example.com", "https://example.com/日本語"] {
            let vt = showing(60, 1, &format!("{url}{after}"));
            assert_eq!(uri(&vt, 0, 3).as_deref(), Some(url), "before {after}");
        }
    }
}

#[test]
fn a_host_takes_in_no_prose() {
    for (url, after) in [
        ("https://example.com", "を開く"),
        ("https://example.com", "を見てindex.htmlへ"),
        ("https://example.com", "을"),
        ("https://example.com", "和/tmp"),
        ("https://example.com", "เปิด"),
        ("https://example.com", ",foo@evil.example"),
        ("https://example.com", "'s"),
        ("https://example.com", "(new)"),
        ("http://localhost", "で"),
        ("http://localhost:3000", "でa.htmlを"),
        ("http://127.0.0.1", "です"),
        ("mailto:me+tag@example.com", "まで"),
        ("https://例え.テスト", "を開く"),
        ("https://пример.рф/путь", ""),
        ("https://www.abc日本.jp/", ""),
        ("https://shop.例え.jp", "へ"),
        ("https://www.münchen.de", ""),
        ("ssh://me:p%40ss!@[::1]:22", ""),
    ] {
        let vt = showing(60, 1, &format!("{url}{after}"));
        assert_eq!(uri(&vt, 0, 3).as_deref(), Some(url), "before {after}");
    }
}
