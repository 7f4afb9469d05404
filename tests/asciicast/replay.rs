//! A replay, with which a recording of a running child starts, checked against tmux.

use std::time::{Duration, Instant};
use std::{fs, process, thread};

use nestty::Emulator;

const STATE: &str = "#{cursor_x},#{cursor_y} #{cursor_flag} alt=#{alternate_on} \
    #{scroll_region_upper}-#{scroll_region_lower} #{origin_flag} #{insert_flag} #{wrap_flag} \
    #{keypad_flag} #{keypad_cursor_flag} #{mouse_button_flag} #{mouse_any_flag} #{mouse_sgr_flag} \
    #{pane_tabs} #{pane_title}";

/// The scrollback, the screen with its styles, the cursor and the modes that these bytes leave.
fn in_tmux(bytes: &[u8]) -> String {
    let name = format!("nestty-replay-{}", process::id());
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    // The path is state that a replay leaves alone, so it can tell that all has been parsed.
    fs::write(&path, [bytes, b"\x1b]7;done\x07"].concat()).unwrap();
    let tmux = |args: &[&str]| {
        let mut tmux = process::Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S", &format!("{path}.socket")]).args(args);
        let output = tmux.env("LC_ALL", "C.UTF-8").output().expect("tmux is installed");
        String::from_utf8(output.stdout).unwrap()
    };
    let script = r#"stty raw -echo; cat "$0"; exec sleep 120"#;
    tmux(&["new-session", "-d", "-x20", "-y5", "sh", "-c", script, &path]);
    let start = Instant::now();
    while tmux(&["display", "-p", "#{pane_path}"]) != "done\n" {
        assert!(start.elapsed() < Duration::from_secs(60), "tmux shows nothing");
        thread::sleep(Duration::from_millis(20));
    }
    let state = tmux(&["capture-pane", "-peJ", "-S-"]) + &tmux(&["display", "-p", STATE]);
    tmux(&["kill-server"]);
    let _ = (fs::remove_file(format!("{path}.socket")), fs::remove_file(path));
    // Whether blanks at the end of a row were written does not show.
    state.lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

#[test]
#[ignore = "needs tmux"]
fn a_replay_leaves_tmux_as_the_output_itself_does() {
    let log = "\x1b]2;title\x07\x1b[1;31mred\x1b[m 漢字 e\u{301}\r\n1\r\n2\r\n3\r\n\
        \x1b[38;2;1;2;3ma line that is too long\x1b[m\r\n$ ";
    let editor = "vim\x1b[?1049h\x1b[H\x1b[?1;1002;1006h\x1b=\x1b[?25l\x1b[4mtext\x1b[m\x1b[2;4r";
    for (before, after) in [
        ("", ""),
        (editor, ""),
        (editor, "\x1b[4H\n\nscrolled"),
        (editor, "\x1b[?1049lback"),
        ("\x1b[32m345678901234567890", "wraps"),
        ("\x1b[2;4r\x1b[?6h\x1b[2;3H\x1b[4h", "in"),
        ("\x1b[3g\x1b[6G\x1bH\x1b[?7l\r", "\tcut at the right edge"),
        ("\x1b[35m\x1b7\x1b[m\x1b[H\x1b)0\x0e", "lqk\x0f\x1b8saved"),
        ("\x1b[3", "4mblue"),
    ] {
        let output = format!("{log}{before}");
        let mut vt = Emulator::new(20, 5);
        vt.feed(output.as_bytes());
        let replayed = in_tmux(&[&vt.replay().to_bytes(), after.as_bytes()].concat());
        assert!(replayed.contains("title"), "{replayed}");
        assert_eq!(replayed, in_tmux((output + after).as_bytes()), "{before:?}, then {after:?}");
    }
}
