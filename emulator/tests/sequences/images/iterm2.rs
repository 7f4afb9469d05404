use super::*;

fn file(arguments: &str, file: &[u8]) -> String {
    format!("\x1b]1337;File=inline=1;{arguments}:{}\x07", base64(file))
}

#[test]
fn each_format_is_read() {
    let files =
        [HALVES_PNG, include_bytes!("files/halves.jpg"), include_bytes!("files/halves.gif")];
    for bytes in files {
        let image = only_image(&fed(file("", bytes)));
        assert_eq!((image.width(), image.height()), (32, 16));
        assert_halves(&image);
    }
    assert_halves(&only_image(&fed(include_bytes!("files/chafa.iterm"))));
    let grey = only_image(&fed(file("", include_bytes!("files/grey.jpg"))));
    assert_eq!(pixel(&grey, 2, 2), [76, 76, 76, 255]);
}

#[test]
fn a_png_of_ours_is_read_back_unchanged() {
    let image = only_image(&fed("\x1bPq#1;2;10;20;30~@\x1b\\"));
    assert_eq!(only_image(&fed(file("", &image.to_png()))), image);
}

#[test]
fn sizes_are_in_cells_pixels_or_percent() {
    let area = |arguments| areas(&fed(file(arguments, HALVES_PNG)));
    assert_eq!(area("width=auto"), [[0, 0, 4, 1]]);
    assert_eq!(area("width=8"), [[0, 0, 8, 2]]);
    assert_eq!(area("height=32px"), [[0, 0, 8, 2]]);
    assert_eq!(area("width=50%;height=100%"), [[0, 0, 5, 4]]);
    assert_eq!(area("width=40"), [[0, 0, 10, 3]]);
}

#[test]
fn the_shape_is_kept_unless_told_otherwise() {
    let corner =
        |arguments| pixel(&fed(file(arguments, HALVES_PNG)).screen().images()[0].render(), 0, 0);
    assert_eq!(corner("width=4;height=3"), CLEAR);
    assert_eq!(corner("width=4;height=3;preserveAspectRatio=0"), RED);
}

#[test]
fn the_cursor_ends_to_the_right() {
    assert_eq!(cursor(&fed(file("width=8", HALVES_PNG))), (8, 1));
    assert_eq!(cursor(&fed(file("width=8;doNotMoveCursor=1", HALVES_PNG))), (0, 0));
}

#[test]
fn a_file_may_come_in_parts() {
    let text = base64(HALVES_PNG);
    let (first, second) = text.split_at(41);
    let parts =
        ["MultipartFile=inline=1", &format!("FilePart={first}"), &format!("FilePart={second}")];
    let mut vt = fed(parts.map(|part| format!("\x1b]1337;{part}\x1b\\")).concat());
    assert_eq!(areas(&vt), NOTHING);
    vt.feed(b"\x1b]1337;FileEnd\x07");
    assert_halves(&only_image(&vt));
}

#[test]
fn a_download_or_a_damaged_file_shows_nothing() {
    let download = file("inline=0", HALVES_PNG);
    let vt = fed(download + &file("", &HALVES_PNG[..50]) + "\x1b]1337;File=inline=1:!!\x07ok");
    assert_eq!((areas(&vt), vt.screen().lines()[0].as_str()), (vec![], "ok"));
}
