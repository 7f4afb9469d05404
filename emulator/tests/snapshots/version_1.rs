//! Files of version 1, which every release must read. Never write them again.
//!
//! Each was taken after the output that its test shows, at 20x4.

use nestty_emulator::{Config, Emulator, Format, Key, KeyInput, Modifiers, ProgressState};

const SHELL: &str = "\x1b]7;file:///home/ada\x07\x1b]133;A\x07$ \x1b]133;B\x07make\r\n\x1b]133;C\x07\
    \x1b[1;2;3;5;6;7;8;9;53mall\x1b[m \x1b[31;102mn\x1b[38;5;200;48;2;1;2;3md\x1b[0;4:3;58;5;9mu\x1b[m\r\n\
    a line that wraps 1漢字 e\u{301} 👩\u{200d}💻\r\n\
    \x1b]8;id=7;http://example.org\x07link\x1b]8;;\x07\tx\x1b[44m\x1b[K\x1b[m\r\n\
    \x1b]133;D;2\x07\x1b]133;A\x07$ \r\none\r\ntwo\r\nthree\x1b[2A";

const EDITOR: &str = "$ vim\x1b[3g\x1b[13G\x1bH\x1b[6G\x1b]2;sh\x07\x1b[22t\x1b]2;vim\x07\x1b[?1049h\
    \x1b[?1;1002;1006;2004h\x1b[?25s\x1b[?25l\x1b[>1u\x1b[>5u\x1b[>4;2m\x1b[6 q\x1b]4;1;#123456\x07\
    \x1b]11;#654321\x07\x1b]9;4;2;40\x07\x1b[H\x1b[1\"qkept\x1b[0\"q gone\x1b[33m\x1b[#{\x1b[m\x1b)0\
    \x1b[2;3r\x1b[?69h\x1b[3;10s\x1b[?2026h\x1b[2;3H12345678\x1b[3";

fn restore(file: &[u8]) -> Emulator {
    Emulator::restore(file, Config::default()).unwrap()
}

#[test]
fn a_shell_whose_last_rows_a_resize_has_hidden() {
    // Taken after a resize to 20x2.
    let mut vt = restore(include_bytes!("v1-shell.snapshot"));
    assert_eq!(vt.screen().lines(), ["$", "one"]);
    assert_eq!((vt.directory(), vt.screen().line_range()), (Some("/home/ada"), 0..7));
    assert_eq!(vt.screen().last_command().unwrap().exit_code, Some(2));
    vt.resize(20, 4);
    assert_eq!(vt.screen().lines(), ["$", "one", "two", "three"]);
    assert_eq!(
        vt.screen().history_lines()[2..4],
        ["a line that wraps 1", "漢字 e\u{301} 👩\u{200d}💻"]
    );

    let mut fed = crate::fed(20, 4, SHELL);
    for cols in [20, 33] {
        let [restored, expected] = [&mut vt, &mut fed].map(|vt| {
            vt.resize(cols, 4);
            vt.export(Format::Ansi).scrollback(true).to_string()
        });
        assert_eq!(restored, expected);
    }
}

#[test]
fn an_editor_in_the_middle_of_a_frame_and_of_a_sequence() {
    let mut vt = restore(include_bytes!("v1-editor.snapshot"));
    assert_eq!(vt.screen().lines(), ["kept gone", "", "", ""]);
    assert_eq!((vt.title(), vt.progress().state), ("vim", ProgressState::Error));
    assert_eq!(vt.replay().to_bytes(), crate::fed(20, 4, EDITOR).replay().to_bytes());

    vt.feed(b"1m\x0eq\x0f\x1b[?2026l\x1b[H\x1b[?2K\x1b[?u\x1b[<u\x1b[?u\x1b[?1002$p\x1b]4;1;?\x07");
    vt.send_key(KeyInput::new(Key::Enter, Modifiers::CONTROL)).unwrap();
    assert_eq!(vt.screen().lines(), ["kept", "  12345678", "  ─", ""]);
    let replies = "\x1b[?5u\x1b[?1u\x1b[?1002;1$y\x1b]4;1;rgb:1212/3434/5656\x07\x1b[13;5u";
    assert_eq!(String::from_utf8(vt.take_output()).unwrap(), replies);

    vt.feed(b"\x1b[?69l\x1b[?1049l\x1b[23t\x1b[?25r\tx");
    assert_eq!((&*vt.screen().lines()[0], vt.title()), ("$ vim       x", "sh"));
    assert!(vt.screen().cursor().visible);
}
