use std::io::{self, Cursor, ErrorKind, Read, Write};

use nestty_pty::Tty;

use crate::common::{PATIENCE, text};

/// Gives at most `size` bytes at a time.
struct Pieces {
    bytes: Cursor<Vec<u8>>,
    size: usize,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.size.min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}

#[track_caller]
fn assert_shows(bytes: impl AsRef<[u8]>, expected: &[&str]) {
    let bytes = bytes.as_ref();
    for size in [1, 2, 3, 5, usize::MAX] {
        let log = Pieces { bytes: Cursor::new(bytes.to_vec()), size };
        let tty = Tty::builder().size(10, 3).read_only(log).unwrap();
        assert!(tty.wait().success());
        assert_eq!(text(&tty), expected, "{} in pieces of {size}", bytes.escape_ascii());
    }
}

#[test]
fn line_endings_and_byte_order_marks_give_the_same_screen() {
    let expected = ["red", "", "0123456789", "漢 🦀", "100%"];
    let log = "\x1b[31mred\x1b[m\n\n0123456789\n漢 🦀\n 50%\r100%\n";
    for ending in ["\n", "\r\n", "\r\r\n"] {
        let log = log.replace('\n', ending);
        let marked = format!("\u{FEFF}{log}");
        assert_shows(&log, &expected);
        assert_shows(&marked, &expected);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_shows(marked.encode_utf16().flat_map(order).collect::<Vec<_>>(), &expected);
        }
    }
}

#[test]
fn a_log_that_is_empty_or_cut_short_loses_nothing() {
    assert_shows(b"", &[]);
    assert_shows(b"\xEF\xBB\xBF", &[]);
    assert_shows(b"\xEF\xBB", &["\u{FFFD}"]);
    assert_shows(b"\xEF\xBC\xA1", &["Ａ"]);
    assert_shows(b"a\xE6\xBC", &["a\u{FFFD}"]);
    assert_shows(b"\xFF\xFEa\0b", &["a\u{FFFD}"]);
    assert_shows(b"\xFF\xFEa\0\x3E\xD8", &["a\u{FFFD}"]);
    assert_shows(b"\x1b[?2026hheld", &["held"]);
}

#[test]
fn a_reset_in_the_log_does_not_bring_back_the_staircase() {
    assert_shows("\x1bc\x1b[20la\nb\n", &["a", "b"]);
}

#[test]
fn a_pipe_is_shown_as_it_comes_and_takes_no_input() {
    let (reader, mut writer) = io::pipe().unwrap();
    let tty = Tty::builder().read_only(reader).unwrap();
    writer.write_all(b"a").unwrap();
    tty.wait_for_text("a", PATIENCE).unwrap();
    writer.write_all(b"\x1b[6n\nb").unwrap();
    tty.wait_for_text("a\nb", PATIENCE).unwrap();
    assert_eq!(tty.send_key('x').unwrap_err().kind(), ErrorKind::BrokenPipe);
    assert!(!tty.with(|vt| vt.has_output()));
    drop(writer);
    assert!(tty.wait().success());
}
