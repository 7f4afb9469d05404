use super::*;

fn decoded(data: &str) -> Image {
    only_image(&fed(format!("\x1bPq{data}\x1b\\")))
}

#[test]
fn bits_run_from_the_top_and_a_later_pass_paints_over() {
    let image = decoded("#1;2;100;0;0#2;2;0;100;0#1~!2@$#2A-#1?@");
    assert_eq!((image.width(), image.height()), (3, 7));
    let column = |x| (0..7).map(|y| pixel(&image, x, y)).collect::<Vec<_>>();
    assert_eq!(column(0), [RED, GREEN, RED, RED, RED, RED, CLEAR]);
    assert_eq!(column(1), [RED, CLEAR, CLEAR, CLEAR, CLEAR, CLEAR, RED]);
}

#[test]
fn hues_start_at_blue() {
    let image =
        decoded("#1;1;0;50;100~#1;1;120;50;100~#1;1;240;50;100~#1;1;180;50;100~#1;1;0;50;0~");
    let row: Vec<_> = (0..5).map(|x| pixel(&image, x, 0)).collect();
    assert_eq!(row, [BLUE, RED, GREEN, [255, 255, 0, 255], [128, 128, 128, 255]]);
}

#[test]
fn the_declared_size_is_the_least() {
    let size = |data| (decoded(data).width(), decoded(data).height());
    assert_eq!(size("\"1;1;20;30~"), (20, 30));
    assert_eq!(size("\"1;1;2;2!5~"), (5, 6));
    assert_eq!(size("~\r\n~\n"), (2, 6));
}

#[test]
fn what_programs_send_is_read() {
    assert_halves(&only_image(&fed(include_bytes!("files/img2sixel.sixel"))));
    assert_halves(&only_image(&fed(include_bytes!("files/chafa.sixel"))));
}

#[test]
fn the_cursor_ends_on_the_last_row_as_the_modes_say() {
    let after = |modes: &str| {
        let vt = fed(format!("{modes}\x1b[2;3H{}", sixel(3, 2)));
        (areas(&vt), cursor(&vt))
    };
    assert_eq!(after(""), (vec![[2, 1, 3, 2]], (2, 2)));
    assert_eq!(after("\x1b[?8452h"), (vec![[2, 1, 3, 2]], (5, 2)));
    assert_eq!(after("\x1b[?80h"), (vec![[0, 0, 3, 2]], (2, 1)));
    assert_eq!(after("\x1b[?80h\x1bc"), after(""));
}

#[test]
fn colours_last_only_with_mode_1070_reset() {
    let two = "\x1bPq#1;2;0;100;0~\x1b\\\x1bPq#1~\x1b\\";
    assert_eq!(pixel(&only_image(&fed(two)), 0, 0), [51, 51, 204, 255]);
    assert_eq!(pixel(&only_image(&fed(format!("\x1b[?1070l{two}"))), 0, 0), GREEN);
}

#[test]
fn only_a_transparent_image_leaves_what_is_under_it() {
    let over_text = |p2| fed(format!("ab\r\x1bP0;{p2}q\"1;1;16;16@\x1b\\")).screen().lines();
    assert_eq!((over_text(0)[0].as_str(), over_text(1)[0].as_str()), ("", "ab"));
    assert_eq!(areas(&fed(sixel(2, 1) + "\x1bP0;1q\"1;1;16;16@\x1b\\")).len(), 2);
    assert_eq!(areas(&fed(sixel(2, 1).repeat(3))).len(), 1);
    assert_eq!(areas(&fed("\x1bP0;1q\"1;1;16;16@\x1b\\".repeat(50))).len(), 8);
}

#[test]
fn an_empty_or_cancelled_image_shows_nothing() {
    assert_eq!(areas(&fed("\x1bPq\x1b\\\x1bPq??-?\x1b\\\x1bPq~~\x18")), NOTHING);
}
