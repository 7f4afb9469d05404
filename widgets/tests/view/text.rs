//! Characters, clusters and links, and what a host shows of them.

use nestty_emulator::Emulator;
use nestty_widgets::TerminalView;
use ratatui::buffer::Cell;
use ratatui::prelude::*;
use ratatui::widgets::Block;

use crate::{draw, draw_in, first_cell, vt};

#[test]
fn every_character_is_drawn_as_itself_and_hides_no_neighbour() {
    let characters = Vec::from_iter(('!'..'\u{3400}').filter(|it| !it.is_control()));
    for chunk in characters.chunks(500) {
        let vt = vt(4, 500, &Vec::from_iter(chunk.iter().map(|it| format!("|{it}|"))).join("\n"));
        let buffer = draw(TerminalView::new(vt.screen()), 4, 500);
        let mut rows = vec![String::new(); 500];
        for (_, y, cell) in Buffer::filled(buffer.area, Cell::new("##")).diff(&buffer) {
            rows[usize::from(y)].push_str(cell.symbol());
        }
        for (row, line) in rows.iter().zip(vt.screen().lines()) {
            assert_eq!(row.trim_end(), line);
        }
    }
}

#[test]
fn no_control_character_reaches_the_buffer() {
    for code in (0..0x20).chain(0x7f..0xa0) {
        let control = char::from_u32(code).unwrap();
        for text in [
            format!("a{control}b"),
            format!("漢{control}\u{301}\x1b[2b"),
            format!("\x1b(0{control}"),
        ] {
            let buffer = draw(TerminalView::new(vt(9, 3, &text).screen()), 9, 3);
            assert!(buffer.content.iter().all(|cell| !cell.symbol().contains(char::is_control)));
        }
    }
}

/// What a terminal shows after ratatui's crossterm backend has sent it `frames`.
fn on_host(mut host: Emulator, frames: impl IntoIterator<Item = Buffer>) -> Emulator {
    let (cols, rows) = host.screen().size();
    let mut shown = Buffer::empty(Rect::new(0, 0, cols, rows));
    for frame in frames {
        let mut bytes = Vec::new();
        CrosstermBackend::new(&mut bytes).draw(shown.diff(&frame).into_iter()).unwrap();
        host.feed(&bytes);
        shown = frame;
    }
    host
}

#[test]
fn emoji_never_shift_the_border_on_any_host() {
    let clusters = [
        "❤\u{fe0f}",
        "⌚\u{fe0e}",
        "1\u{fe0f}\u{20e3}",
        "👨‍👩‍👧",
        "👍🏽",
        "🇩🇪",
        "स्त्री",
        "ｶﾞ",
        "\u{ad}",
        "漢",
        "x",
        " ",
    ];
    let (with_clusters, by_code_point) = ("", "\x1b[?2027l");
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..1600 {
        let [child, host] = [round % 2, round / 2 % 2].map(|it| [with_clusters, by_code_point][it]);
        let style = ["", "\x1b[4:3m"][round / 4 % 2];
        let texts =
            [(); 3].map(|()| String::from_iter((0..5).map(|_| rng.choice(clusters).unwrap())));
        let frames = texts.iter().map(|text| {
            let vt = vt(8, 2, &format!("{child}{style}{text}"));
            let view = TerminalView::new(vt.screen()).block(Block::bordered()).pin_widths(true);
            let view = view.pass_through(true);
            draw_in(view, Rect::new(0, 0, 10, 4), Rect::new(0, 0, 12, 4))
        });
        let host = on_host(vt(12, 4, host), frames);
        for row in 1..3 {
            let line = host.screen().row(row).unwrap();
            let cells: Vec<_> = line.cells().map(|cell| cell.symbol().to_owned()).collect();
            assert_eq!(
                [&cells[..1], &cells[9..]].concat(),
                ["│", "│", "#", "#"],
                "{round} {texts:?}"
            );
        }
    }
}

#[test]
fn a_pinned_cluster_keeps_as_much_as_has_room() {
    for (text, symbol) in [
        ("❤\u{fe0f}x", "❤\u{fe0f}"),
        ("⌚\u{fe0e} x", "⌚"),
        ("⌚\u{fe0e}x", "\u{fffd}"),
        ("👍🏽", "👍🏽"),
        ("👨‍👩‍👧", "👨"),
    ] {
        assert_eq!(first_cell(text, |view| view.pin_widths(true)).symbol(), symbol);
        assert!(text.starts_with(first_cell(text, |view| view).symbol()));
    }
}

#[test]
fn a_cluster_that_ratatui_thinks_wider_hides_no_neighbour() {
    for text in ["स्त्रीab", "\x1b[?2027l❤\u{fe0f}ab"] {
        let buffer = draw(TerminalView::new(vt(8, 1, text).screen()), 8, 1);
        let sent = Buffer::empty(buffer.area).diff(&buffer);
        assert!(String::from_iter(sent.iter().map(|(_, _, cell)| cell.symbol())).ends_with("ab"));
    }
}

#[test]
fn links_and_line_styles_pass_through_to_the_host() {
    let child = vt(
        8,
        1,
        "\x1b]8;;https://example.com\x07a漢\x1b]8;;\x07\x1b[4:3mb\x1b[4mc\x1b[0;53md\x1b[me",
    );
    let frame = draw(TerminalView::new(child.screen()).pass_through(true), 8, 1);
    let host = on_host(Emulator::new(8, 1), [frame]);
    let describe = |vt: &Emulator| {
        let line = vt.screen().row(0).unwrap();
        Vec::from_iter(line.cells().map(|cell| {
            (cell.symbol().to_owned(), cell.style(), cell.link().map(|link| link.uri().to_owned()))
        }))
    };
    assert_eq!(describe(&host), describe(&child));
}
