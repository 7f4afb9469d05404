//! Scripts whose clusters ratatui and terminals measure differently.

use nestty::{Emulator, EmulatorBackend, TerminalView};
use ratatui::Terminal;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;

use crate::{draw, on_remote, view};

const TEXTS: [&str; 12] =
    ["ﾊﾟｸﾞ", "ｶﾞ", "বা", "বাংলা", "கா", "ស្ត", "\u{17a4}", "\u{17d8}", "\u{605}1", "a🏽", "น้ำ", "क्षि"];
const AREA: Rect = Rect::new(0, 0, 16, 1);

/// The text between two bars, and the column of the second.
fn frame(text: &str) -> (Buffer, u16) {
    let mut buffer = Buffer::empty(AREA);
    let (end, _) = buffer.set_stringn(0, 0, format!("|{text}|"), usize::MAX, Style::new());
    (buffer, end - 1)
}

fn bars(vt: &Emulator) -> Vec<u16> {
    let line = vt.screen().row(0).unwrap();
    (0..).zip(line.cells()).filter(|(_, cell)| cell.symbol() == "|").map(|(x, _)| x).collect()
}

#[test]
fn a_buffer_comes_back_unchanged() {
    let mut terminal = Terminal::new(EmulatorBackend::new(AREA.width, 1)).unwrap();
    for text in TEXTS {
        let (frame, _) = frame(text);
        draw(&mut terminal, &frame);
        assert_eq!(view(terminal.backend().emulator(), AREA), frame, "{text}");
    }
}

#[test]
fn the_host_keeps_ratatuis_columns_and_shows_the_first_letter() {
    for clusters in [false, true] {
        let mut terminal = on_remote(AREA, clusters);
        for text in TEXTS {
            let (frame, bar) = frame(text);
            draw(&mut terminal, &frame);
            let host = &terminal.backend().device().0;
            let shown = &host.screen().lines()[0];
            assert_eq!(bars(host), [0, bar], "{text} {clusters}: {shown}");
            assert_eq!(shown.chars().nth(1), text.chars().next(), "{text} {clusters}: {shown}");
        }
    }
}

#[test]
fn halfwidth_kana_keep_their_sound_marks() {
    for clusters in [false, true] {
        let mut terminal = on_remote(AREA, clusters);
        draw(&mut terminal, &frame("0123456789").0);
        draw(&mut terminal, &frame("ﾊﾟｸﾞ").0);
        assert_eq!(terminal.backend().device().0.screen().lines()[0].replace(' ', ""), "|ﾊﾟｸﾞ|");
    }
}

#[test]
fn a_cluster_that_ratatui_takes_for_narrow_is_whole_while_a_blank_follows_it() {
    let mut terminal = on_remote(AREA, true);
    for (text, shown) in [("বা ", "|বা|"), ("বাx", "|বx|"), ("বা ", "|বা|")] {
        draw(&mut terminal, &frame(text).0);
        assert_eq!(terminal.backend().device().0.screen().lines(), [shown]);
    }
}

#[test]
fn a_childs_text_reaches_the_host_whole_and_in_its_columns() {
    for (clusters, pinned) in [(true, false), (true, true), (false, true)] {
        let mut terminal = on_remote(AREA, clusters);
        for text in TEXTS {
            let mut child = Emulator::new(AREA.width, 1);
            child.feed(format!("|{text}|").as_bytes());
            let mut frame = Buffer::empty(AREA);
            TerminalView::new(child.screen()).pin_widths(pinned).render(AREA, &mut frame);
            draw(&mut terminal, &frame);
            let host = &terminal.backend().device().0;
            assert_eq!(bars(host), bars(&child), "{text} {clusters} {pinned}");
            if clusters {
                assert_eq!(host.screen().lines(), child.screen().lines(), "{pinned}");
            }
        }
    }
}
