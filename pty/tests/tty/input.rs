use std::fs;
use std::io::ErrorKind;

use nestty_emulator::{Key, KeyInput, Modifiers};

use crate::Scratch;
use crate::common::{PATIENCE, start, text};

pub(crate) const SIGINT: i32 = 2;

pub(crate) fn ctrl(letter: char) -> KeyInput {
    KeyInput::new(Key::Char(letter), Modifiers::CONTROL)
}

/// 10 MB in numbered lines, so that a loss or a change of order shows.
fn ten_megabytes() -> String {
    (0..100_000).map(|line| format!("{line:099}\n")).collect()
}

#[test]
fn keys_follow_the_childs_modes() {
    let scratch = Scratch::new("modes");
    let tty = scratch.start(r"stty raw -echo; printf '\033[?1h\033[?2004hready'; head -c 18 >got");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.send_key(Key::Up).unwrap();
    tty.send_key('ж').unwrap();
    tty.paste("p").unwrap();
    tty.wait();
    assert_eq!(fs::read_to_string(scratch.0.join("got")).unwrap(), "\x1bOAж\x1b[200~p\x1b[201~");
}

#[test]
fn backspace_erases_a_whole_character_in_line_mode() {
    let tty = start(r#"read line; [ "$line" = д ]"#);
    for key in [Key::Char('д'), Key::Char('ж'), Key::Backspace, Key::Enter] {
        tty.send_key(key).unwrap();
    }
    assert!(tty.wait().success());
}

#[test]
fn a_large_paste_into_a_child_that_is_not_reading_returns_and_arrives_whole() {
    let scratch = Scratch::new("paste");
    let tty = scratch.start("stty -echo; echo ready; GATE; cat >got");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let paste = ten_megabytes();
    tty.paste(&paste).unwrap();
    tty.send_key(ctrl('d')).unwrap();
    tty.resize(70, 20);
    scratch.open_gate();
    assert!(tty.wait().success());
    assert!(fs::read_to_string(scratch.0.join("got")).unwrap() == paste);
}

#[test]
fn a_large_paste_into_a_child_that_echoes_it_does_not_deadlock() {
    let tty = start("stty -echo; echo ready; cat");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.paste(&ten_megabytes()[..1_000_000]).unwrap();
    tty.wait_for_text(&format!("{:099}", 9_999), PATIENCE).unwrap();
}

#[test]
fn a_line_that_the_system_would_cut_is_refused_whole() {
    let longest = if cfg!(target_os = "linux") { 4095 } else { 1023 };
    let tty = start("stty -echo; echo ready; read line; echo ${#line}");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let error = tty.paste(&format!("short\n{}", "x".repeat(longest + 1))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    tty.paste(&format!("{}\n", "x".repeat(longest))).unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["ready", &longest.to_string()]);
}

#[test]
fn a_line_that_grows_too_long_over_several_writes_is_refused_where_it_would_be_cut() {
    let tty = start("stty -echo; echo ready; while read line; do echo ${#line}; done");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let piece = [b'x'; 1000];
    let fitting = if cfg!(target_os = "linux") { 4 } else { 1 };
    let fill = || (0..fitting).for_each(|_| tty.write(piece).unwrap());
    fill();
    assert_eq!(tty.write(piece).unwrap_err().kind(), ErrorKind::InvalidInput);
    tty.send_key(Key::Enter).unwrap();
    fill();
    tty.write(b"\x15").unwrap();
    fill();
    tty.write(b"x\n\x04").unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["ready", &format!("{fitting}000"), &format!("{fitting}001")]);
}

#[test]
fn a_line_of_any_length_reaches_a_child_in_raw_mode() {
    let tty = start("stty raw -echo; printf 'ready '; echo $(head -c 10000000 | tr -cd x | wc -c)");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.paste(&"x".repeat(10_000_000)).unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["ready 10000000"]);
}

#[test]
fn input_past_the_limit_is_refused_and_the_tty_works_on() {
    let tty = start("stty raw -echo; echo ready; exec sleep 1000");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let chunk = vec![b'x'; 20 << 20];
    let error = (0..10).find_map(|_| tty.write(&chunk).err()).unwrap();
    assert_eq!(error.kind(), ErrorKind::WouldBlock);
    tty.write(b"small").unwrap();
    assert!(tty.write(&chunk[..5 << 20]).is_err(), "60 MiB are waiting, and the limit is 64");
}

#[test]
fn ctrl_c_ends_a_flood() {
    let tty = start("exec yes flood");
    tty.wait_for_text("flood", PATIENCE).unwrap();
    tty.send_key(ctrl('c')).unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().signal(), Some(SIGINT));
}

#[test]
fn ctrl_c_overtakes_a_paste_that_the_child_is_not_reading() {
    for wait_for_echo in [false, true] {
        let tty = start("echo ready; exec sleep 1000");
        tty.wait_for_text("ready", PATIENCE).unwrap();
        tty.paste(&ten_megabytes()).unwrap();
        if wait_for_echo {
            tty.wait_for_text("000", PATIENCE).unwrap();
        }
        tty.send_key(ctrl('c')).unwrap();
        assert_eq!(tty.wait_timeout(PATIENCE).unwrap().signal(), Some(SIGINT));
    }
}

#[test]
fn ctrl_z_overtakes_it_too() {
    let tty = start("trap 'exit 5' TSTP; echo ready; while :; do sleep 0.02; done");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.paste(&ten_megabytes()).unwrap();
    tty.send_key(ctrl('z')).unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().code(), 5);
}

#[test]
fn ctrl_c_keeps_its_place_where_it_raises_no_signal() {
    let scratch = Scratch::new("raw-ctrl-c");
    let tty = scratch.start("stty raw -echo; echo ready; GATE; head -c 200001 >got");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.write([b'x'; 200_000]).unwrap();
    tty.send_key(ctrl('c')).unwrap();
    scratch.open_gate();
    tty.wait_timeout(PATIENCE).unwrap();
    assert!(fs::read(scratch.0.join("got")).unwrap() == [&[b'x'; 200_000][..], b"\x03"].concat());
}

#[test]
fn input_after_the_exit_is_refused() {
    let tty = start("true");
    tty.wait();
    assert!(!tty.is_writable());
    assert_eq!(tty.send_key('a').unwrap_err().kind(), ErrorKind::BrokenPipe);
    assert_eq!(tty.paste("a").unwrap_err().kind(), ErrorKind::BrokenPipe);
    assert_eq!(tty.write(b"a").unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[test]
fn keys_and_brackets_count_towards_a_line_and_erasing_makes_room() {
    let longest = if cfg!(target_os = "linux") { 4095 } else { 1023 };
    let tty = start("stty -echo; echo ready; while read line; do echo ${#line}; done");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let refused =
        |result: std::io::Result<()>| result.unwrap_err().kind() == ErrorKind::InvalidInput;
    let most = "x".repeat(longest - 5);
    tty.paste(&most).unwrap();
    tty.send_key('k').unwrap();
    assert!(refused(tty.paste("12345")));
    tty.send_keys("жж").unwrap();
    assert!(refused(tty.send_keys("k")) && refused(tty.send_keys("<C-v><Enter>")));
    tty.with_mut(|vt| vt.send_key('k')).unwrap();
    assert!(refused(Err(tty.take_error().unwrap())));
    tty.send_keys("<BS><BS>1234<Enter>").unwrap();
    tty.with_mut(|vt| vt.feed(b"\x1b[?2004h"));
    assert!(refused(tty.paste(&most)));
    tty.send_keys("<C-d>").unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["ready", &longest.to_string()]);
}

#[test]
fn ctrl_c_overtakes_input_that_the_system_has_taken_and_the_child_has_not() {
    let tty = start("echo ready; exec sleep 1000");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.paste(&ten_megabytes()[..6000]).unwrap();
    tty.send_keys("<C-c>").unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().signal(), Some(SIGINT));
}

#[test]
fn a_pasted_ctrl_s_does_not_stop_the_output() {
    let tty = nestty_pty::Tty::spawn(nestty_pty::Command::new("cat"), 60, 5).unwrap();
    tty.paste("one\x13two").unwrap();
    tty.wait_for_text("one two", PATIENCE).unwrap();
}
