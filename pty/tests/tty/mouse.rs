use std::io::{ErrorKind, Write};
use std::time::Duration;

use nestty_pty::Tty;

use crate::common::{PATIENCE, start};

#[test]
fn text_is_found_at_its_column_and_row() {
    let (tty, mut guest) = Tty::builder().size(8, 4).in_process();
    guest.write_all("gone\r\n漢e\u{301} ok\r\n\r\nwrapped字 ok".as_bytes()).unwrap();
    for (text, place) in [("漢", (0, 0)), ("é", (2, 0)), ("d字", (6, 2)), ("字", (0, 3))] {
        assert_eq!(tty.find_text(text, Duration::ZERO).unwrap(), place, "{text}");
    }
    assert_eq!(tty.find_all("ok"), [(4, 0), (3, 3)]);
    assert!(tty.find_text("gone", Duration::ZERO).is_err());
}

#[test]
fn a_click_a_drag_and_the_wheel_reach_the_child() {
    let tty = start(r"stty raw -echo; printf '\033[?1002;1006h  OK\r\n'; cat -v");
    let ok = tty.find_text("OK", PATIENCE).unwrap();
    tty.click(ok).unwrap();
    tty.drag(ok, (0, 1)).unwrap();
    tty.wheel(ok, -2).unwrap();
    let click = "[<0;3;1M^[[<0;3;1m";
    let drag = "^[[<0;3;1M^[[<32;2;2M^[[<32;1;2M^[[<0;1;2m";
    tty.wait_for_text(&format!("{click}{drag}^[[<64;3;1M^[[<64;3;1M"), PATIENCE).unwrap();
}

#[test]
fn a_click_that_would_do_nothing_is_an_error() {
    let (tty, mut guest) = Tty::builder().size(8, 4).in_process();
    assert_eq!(tty.click((0, 0)).unwrap_err().kind(), ErrorKind::Unsupported);
    guest.write_all(b"\x1b[?1000h").unwrap();
    assert_eq!(tty.drag((0, 0), (8, 0)).unwrap_err().kind(), ErrorKind::InvalidInput);
    tty.click((7, 3)).unwrap();
}
