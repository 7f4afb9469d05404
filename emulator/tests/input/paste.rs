//! Paste, and the queue that all input shares with replies.

use crate::{after, output};

const BRACKETED: &str = "\x1b[?2004h";

fn pasted(modes: &str, text: &str) -> String {
    let mut vt = after(modes);
    vt.send_paste(text).unwrap();
    output(&mut vt)
}

#[test]
fn brackets_come_only_on_request() {
    assert_eq!(pasted("", "héllo\t漢"), "héllo\t漢");
    assert_eq!(pasted(BRACKETED, "héllo\t漢"), "\x1b[200~héllo\t漢\x1b[201~");
    assert_eq!(pasted("\x1b[?2004h\x1b[?2004l", "x"), "x");
    assert_eq!(pasted(BRACKETED, ""), "\x1b[200~\x1b[201~");
}

#[test]
fn each_kind_of_line_end_is_one_enter() {
    assert_eq!(pasted("", "a\nb\r\nc\rd\n\n"), "a\rb\rc\rd\r\r");
}

#[test]
fn the_controls_that_xterm_does_not_paste_become_spaces() {
    for control in "\0\x03\x04\x05\x08\x0f\x11\x12\x13\x15\x16\x17\x1a\x1b\x1c\x7f\u{9b}".chars() {
        assert_eq!(pasted("", &format!("a{control}b")), "a b", "{control:?}");
        assert_eq!(pasted(BRACKETED, &format!("a{control}b")), "\x1b[200~a b\x1b[201~");
    }
    assert_eq!(pasted(BRACKETED, "\x1b[201~"), "\x1b[200~ [201~\x1b[201~");
    assert_eq!(pasted("", "page\x0cfield\x1f"), "page\x0cfield\x1f");
}

#[test]
fn input_and_replies_stay_in_order() {
    let mut vt = after("");
    vt.send_key('a').unwrap();
    vt.feed(b"\x1b[6n");
    vt.send_paste("b").unwrap();
    vt.send_bytes(b"\n").unwrap();
    assert_eq!(output(&mut vt), "a\x1b[1;1Rb\n");
}

#[test]
fn a_paste_is_queued_whole_or_refused() {
    let mut vt = after(BRACKETED);
    let waiting = vec![b'x'; (64 << 20) - 15];
    vt.send_bytes(&waiting).unwrap();
    let error = vt.send_paste("four").unwrap_err();
    assert!(error.to_string().contains("64 MiB"), "{error}");
    vt.send_paste("one").unwrap();
    assert_eq!(&vt.take_output()[waiting.len()..], b"\x1b[200~one\x1b[201~");
    vt.send_paste("four").unwrap();
}
