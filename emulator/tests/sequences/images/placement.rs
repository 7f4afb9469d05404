//! Images on the screen: erasing, scrolling, the two screens and resizing.

use nestty_emulator::Scroll;
use nestty_emulator::internal::placement_of;

use super::*;

/// A sixel image and a kitty one, each of these cells, at the cursor.
fn both(cols: usize, rows: usize) -> [String; 2] {
    [sixel(cols, rows), kitty(&format!("c={cols},r={rows}"))]
}

#[test]
fn text_and_erasing_cut_sixel_but_not_kitty() {
    let cases: [(&str, &[[u16; 4]]); 8] = [
        ("\x1b[1;2Hx", &[[0, 0, 1, 1], [2, 0, 2, 1], [0, 1, 4, 1]]),
        ("\x1b[1;2H ", &[[0, 0, 1, 1], [2, 0, 2, 1], [0, 1, 4, 1]]),
        ("\x1b[1;3H漢字", &[[0, 0, 2, 1], [0, 1, 4, 1]]),
        ("\x1b[2;3H\x1b[K", &[[0, 0, 4, 1], [0, 1, 2, 1]]),
        ("\x1b[H\x1b[3X", &[[3, 0, 1, 1], [0, 1, 4, 1]]),
        ("\x1b[H\x1b[2@", &[[2, 0, 4, 1], [0, 1, 4, 1]]),
        ("\x1b[H\x1b[P", &[[0, 0, 3, 1], [0, 1, 4, 1]]),
        ("\x1b[H\x1b[J", &[]),
    ];
    let [sixel, kitty] = both(4, 2);
    for (edit, expected) in cases {
        assert_eq!(areas(&fed(sixel.clone() + edit)), expected, "{edit:?}");
        assert_eq!(areas(&fed(kitty.clone() + edit)), [[0, 0, 4, 2]], "{edit:?}");
    }
}

#[test]
fn erasing_the_screen_and_a_reset_remove_both() {
    for image in both(4, 2) {
        assert_eq!(areas(&fed(image.clone() + "\x1b[2J")), NOTHING);
        let vt = fed(image + "\n\n\n\x1bc");
        assert!(vt.screen().images_on(0..u64::MAX).is_empty());
    }
}

#[test]
fn an_image_scrolls_into_the_history_and_back() {
    for image in both(3, 6) {
        let mut vt = fed(format!("top\r\n{image}\r\nend"));
        assert_eq!(areas(&vt), [[0, 0, 3, 3]]);
        vt.scroll_view(Scroll::Top);
        assert_eq!(areas(&vt), [[0, 1, 3, 3]]);
        let all = vt.screen().images_on(vt.screen().line_range());
        assert_eq!((all.len(), all[0].size()), (1, (3, 6)));
        vt.feed(b"\x1b[3J");
        assert_eq!(vt.screen().images_on(0..u64::MAX)[0].size(), (3, 3));
    }
}

#[test]
fn an_image_moves_within_the_margins_and_is_clipped_by_them() {
    for image in both(2, 2) {
        let mut vt = fed(format!("\x1b[2;3r\x1b[2H{image}\x1b[S"));
        assert_eq!(areas(&vt), [[0, 1, 2, 1]]);
        vt.feed(b"\x1b[2T");
        assert_eq!(areas(&vt), NOTHING);
        let below = fed(format!("\x1b[3H{image}\x1b[1;2r\x1b[S"));
        assert_eq!(areas(&below), [[0, 2, 2, 2]]);
        let sides = fed(format!("\x1b[2;2H{image}\x1b[?69h\x1b[3;9s\x1b[S"));
        assert_eq!(areas(&sides), [[2, 0, 1, 2], [1, 1, 1, 2]]);
    }
    let tall = fed(format!("\x1b[?69h\x1b[1;3s\x1b[2;3r\x1b[2H{}", sixel(5, 9)));
    assert_eq!((areas(&tall), cursor(&tall)), (vec![[0, 1, 3, 2]], (0, 2)));
    assert_eq!(placement_of(&tall.screen().images()[0]).1, (0, 7));
}

#[test]
fn each_screen_has_its_own_images_and_ids() {
    let mut vt = fed(kitty("i=1,q=1") + "\x1b[?1049h" + &apc("a=p,i=1", b""));
    assert!(areas(&vt).is_empty() && replies(&mut vt).contains("ENOENT"));
    vt.feed((kitty("i=1,c=5,r=1") + "\x1b[?1049l").as_bytes());
    assert_eq!(areas(&vt), [[0, 0, 1, 1]]);
    vt.feed(b"\x1b[?47h");
    assert_eq!(areas(&vt), NOTHING);
}

#[test]
fn a_resize_keeps_an_image_whole_and_with_its_text() {
    for image in both(8, 2) {
        let mut vt = fed(format!("0123456789\r\n{image}\r\n$"));
        vt.resize(5, 4);
        assert_eq!(vt.screen().lines(), ["56789", "", "", "$"]);
        assert_eq!(areas(&vt), [[0, 1, 5, 2]]);
        vt.resize(3, 1);
        vt.resize(10, 4);
        assert_eq!(areas(&vt), [[0, 1, 8, 2]]);
    }
}

#[test]
fn a_held_frame_keeps_its_images() {
    for image in both(2, 2) {
        let mut vt = fed(format!("{image}\x1b[?2026h\x1b[2J\x1b[3;5H{image}"));
        assert_eq!(areas(&vt), [[0, 0, 2, 2]]);
        vt.feed(b"\x1b[?2026l");
        assert_eq!(areas(&vt), [[4, 2, 2, 2]]);
    }
}

#[test]
fn an_image_keeps_its_cells_when_they_change_size() {
    let mut vt = fed(sixel(2, 1));
    vt.set_cell_size(16, 32);
    vt.feed(format!("\r\n{}", sixel(2, 1)).as_bytes());
    assert_eq!(areas(&vt), [[0, 0, 2, 1], [0, 1, 1, 1]]);
}

#[test]
fn an_image_below_the_cursor_comes_back_after_a_lower_screen() {
    for image in both(2, 2) {
        let mut vt = fed(format!("\x1b[3H{image}\x1b[H"));
        vt.resize(10, 3);
        assert_eq!(areas(&vt), [[0, 2, 2, 1]]);
        vt.resize(10, 4);
        assert_eq!(areas(&vt), [[0, 2, 2, 2]]);
    }
}
