use nestty_emulator::{Anchor, Emulator, Point, Scroll, Viewer};

use crate::{at, keeping, numbered, showing, span};

/// The text of the anchor's row from the anchor on.
fn text_at(vt: &Emulator, anchor: Anchor) -> Option<String> {
    let Point { line, col } = vt.screen().locate(anchor)?;
    Some(vt.screen().line(line)?.text().chars().skip(col.into()).collect())
}

#[test]
fn an_anchor_follows_scrolling_and_reflow_until_its_line_is_trimmed() {
    let mut vt = keeping(20, 20, 3, "first\nthe second line\n");
    let anchor = vt.add_anchor(at(1, 11));
    vt.feed(numbered(0..5).as_bytes());
    vt.resize(8, 3);
    assert_eq!(text_at(&vt, anchor).unwrap(), "line");
    vt.resize(30, 10);
    assert_eq!(text_at(&vt, anchor).unwrap(), "line");
    vt.feed(numbered(0..30).as_bytes());
    assert!(vt.screen().is_gone(anchor));
    vt.resize(3, 3);
    assert!(vt.screen().is_gone(anchor));
}

#[test]
fn an_anchor_moves_only_with_the_cells_between_the_margins() {
    let mut vt = showing(4, 3, "ab\ncd\nef");
    let anchors = [at(0, 1), at(1, 0), at(1, 1)].map(|point| vt.add_anchor(point));
    vt.feed(b"\x1b[?69h\x1b[2;4s\x1b[S");
    assert_eq!(anchors.map(|it| vt.screen().locate(it)), [None, Some(at(1, 0)), Some(at(0, 1))]);
}

#[test]
fn an_anchor_waits_behind_the_alternate_screen() {
    let mut vt = showing(10, 3, "some text");
    let main = vt.add_anchor(at(0, 5));
    vt.feed(b"\x1b[?1049h\x1b[3Hvim");
    let alternate = vt.add_anchor(at(2, 1));
    vt.feed(b"\n");
    vt.resize(5, 2);
    assert_eq!((vt.screen().locate(main), vt.screen().is_gone(main)), (None, false));
    assert_eq!(text_at(&vt, alternate).unwrap(), "im");
    vt.feed(b"\x1b[?1049l");
    assert_eq!(text_at(&vt, main).unwrap(), "text");
    vt.feed(b"\x1bc");
    assert!(vt.screen().is_gone(main) && vt.screen().is_gone(alternate));
}

#[test]
fn forgotten_anchors_go_oldest_first_and_spare_the_selection() {
    let mut vt = showing(10, 3, "text");
    vt.select(span((0, 0), (0, 3)));
    let anchors: Vec<_> = (0..65_538).map(|_| vt.add_anchor(at(0, 0))).collect();
    assert_eq!([0, 1, 2].map(|index| vt.screen().is_gone(anchors[index])), [true, true, false]);
    assert_eq!(vt.screen().selected_text().unwrap(), "text");
}

#[test]
fn an_anchor_off_the_screen_or_from_another_emulator_is_gone() {
    let (mut vt, mut other) = (showing(10, 3, "a"), showing(10, 3, "b"));
    let anchors = [vt.add_anchor(at(3, 0)), vt.add_anchor(at(0, 10)), other.add_anchor(at(0, 0))];
    vt.add_anchor(at(0, 0));
    assert_eq!(anchors.map(|anchor| vt.screen().is_gone(anchor)), [true; 3]);
}

/// Each row gets a text of its own, so the text says where an anchor must be.
#[test]
fn anchors_and_held_frames_agree_with_the_text_whatever_scrolls() {
    let mut random = fastrand::Rng::with_seed(10);
    let all = |vt: &Emulator| [vt.screen().history_lines(), vt.screen().lines()].concat();
    for round in 0..300 {
        let mut vt = keeping(1000, 8, 6, ["", "\x1b[?1049h"][round % 2]);
        let mut anchors = Vec::new();
        let mut held = None;
        for step in 0..80 {
            let (row, count) = (random.u16(1..=6), random.u16(1..4));
            let sequence = match random.u8(..12) {
                0 => format!("\x1b[{row};{}r", random.u16(row..=6)),
                1..=3 => {
                    format!(
                        "\x1b[{row}H\x1b[{count}{}",
                        random.choice(["S", "T", "L", "M"]).unwrap()
                    )
                }
                4 => format!("\x1b[{row}H\x1b[{}J", ["0", "2"][random.usize(..2)]),
                5 => "\x1b[?2026h".into(),
                6 => "\x1b[?2026l".into(),
                _ if vt.live().row(row - 1).unwrap().text_columns() > 0 => "\n".into(),
                _ => format!("\x1b[{row}H{step}"),
            };
            vt.feed(sequence.as_bytes());
            let shown = all(&vt);
            if vt.screen().is_synchronizing() {
                assert_eq!(held.get_or_insert(shown.clone()), &shown);
            } else {
                held = None;
            }
            let (first, index) = (vt.screen().line_range().start, random.usize(..shown.len()));
            if !shown[index].is_empty() {
                anchors.push((vt.add_anchor(at(first + index as u64, 0)), shown[index].clone()));
            }
            for (anchor, text) in &anchors {
                let line = shown.iter().position(|it| it == text);
                let expected = line.map(|line| at(first + line as u64, 0));
                assert_eq!(vt.screen().locate(*anchor), expected, "{round} {step} {sequence:?}");
            }
        }
    }
}

#[test]
fn a_selection_stays_on_its_text_when_a_held_frame_scrolls() {
    let mut vt = showing(10, 3, "\x1b[?1049hone\ntwo\nthree");
    vt.select(span((1, 0), (1, 2)));
    for sequence in ["\x1b[?2026h\nfour", "\x1b[?2026l"] {
        vt.feed(sequence.as_bytes());
        assert_eq!(vt.screen().selected_text().unwrap(), "two");
    }
    assert_eq!(vt.screen().lines(), ["two", "three", "four"]);
}

#[test]
fn a_held_frame_outlasts_a_switch_of_screens() {
    let mut vt = showing(10, 1, "main");
    vt.select(span((0, 0), (0, 3)));
    vt.feed(b"\x1b[?2026h\rM\x1b[?1049hother");
    assert_eq!(vt.screen().selected_text().unwrap(), "main");
    vt.feed(b"\x1b[?2026l\x1b[?1049l");
    assert_eq!((vt.screen().lines(), vt.screen().selection()), (vec!["Main".into()], None));
}

#[test]
fn viewers_scroll_and_select_apart() {
    let mut vt = showing(10, 2, &numbered(0..10));
    let (one, two) = (Viewer::unique(), Viewer::unique());
    vt.view_mut(one).scroll(Scroll::To(2));
    vt.view_mut(one).select(span((2, 0), (2, 5)));
    vt.view_mut(two).select(span((7, 0), (7, 5)));
    vt.resize(4, 2);
    let seen = |vt: &Emulator, viewer| {
        let view = vt.screen().view(viewer);
        (view.scroll_offset(), view.selected_text())
    };
    assert_eq!(seen(&vt, one), (15, Some("line 2".into())));
    assert_eq!(seen(&vt, two), (0, Some("line 7".into())));
    assert_eq!(seen(&vt, Viewer::DEFAULT), (0, None));
    vt.remove_viewer(one);
    assert_eq!(seen(&vt, one), (0, None));
}
