//! Clicking and typing in apps of four TUI frameworks. `.ci/frameworks` installs them.

use nestty::MouseAction::{Press, Release, WheelDown};
use nestty::MouseButton::Left;

use crate::user::User;
use crate::{in_pane, sees_row};

fn start(name: &str, command: &str) -> User {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/target/frameworks");
    in_pane(name, &format!("cd '{folder}' && exec {command}"))
}

/// Clicks on a cell of the pane, whose border takes the host's first column and row.
fn clicks(user: &User, col: u16, row: u16) {
    user.mouse(Press(Left), col + 1, row + 1);
    user.mouse(Release(Left), col + 1, row + 1);
}

#[test]
#[ignore = "needs Textual"]
fn textual_gets_clicks_on_their_cells() {
    let user = start("textual", "python/bin/python textual_app.py");
    user.sees("size 78x22");
    user.types("Grüße 漢");
    sees_row(&user, 0, "Grüße 漢");
    for (col, row) in [(40, 12), (0, 5), (77, 21)] {
        clicks(&user, col, row);
        sees_row(&user, 1, &format!("click {col},{row} "));
    }
    user.mouse(WheelDown, 11, 8);
    sees_row(&user, 1, "wheel 10,7 ");

    clicks(&user, 2, 0);
    sees_row(&user, 1, "click 2,0 ");
    user.0.paste("pasted").unwrap();
    sees_row(&user, 0, "Grpastedüße 漢");
    user.0.send_keys("<F5>").unwrap();
    sees_row(&user, 2, "key f5 ");

    user.0.resize(100, 30);
    user.sees("size 98x28");
    clicks(&user, 97, 27);
    user.sees("click 97,27 ");
    user.0.send_keys("<C-q>").unwrap();
    assert_eq!(user.exit_code(), 0);
}

#[test]
#[ignore = "needs prompt_toolkit"]
fn prompt_toolkit_moves_its_cursor_to_a_click() {
    let user = start("prompt-toolkit", "python/bin/python prompt_toolkit_app.py");
    sees_row(&user, 21, "ready");
    user.types("漢字 wrld");
    sees_row(&user, 2, "> 漢字 wrld");
    clicks(&user, 8, 2);
    user.types("o");
    sees_row(&user, 2, "> 漢字 world");
    user.0.send_keys("<End>").unwrap();
    user.0.paste("\nsecond").unwrap();
    user.types("\r");
    user.sees(r"got '漢字 world\nsecond'");
}

#[test]
#[ignore = "needs Ink"]
fn ink_takes_keys_and_keeps_its_finished_lines() {
    let user = start("ink", "node ink_app.mjs");
    sees_row(&user, 1, "│ready");
    // Ink has no mouse, so the click must type nothing.
    clicks(&user, 5, 1);
    for (keys, text) in [("漢", "漢 "), ("x", "漢x "), ("<BS>", "漢 "), ("<Up>", "漢[up] ")] {
        user.0.send_keys(keys).unwrap();
        sees_row(&user, 1, &format!("│ready {text}"));
    }
    user.types("\r");
    sees_row(&user, 0, "done 漢[up] ");
    user.0.send_keys("<S-Enter>").unwrap();
    sees_row(&user, 2, "│ready [shift+enter] ");
    user.0.send_keys("<C-c>").unwrap();
    assert_eq!(user.exit_code(), 0);
}

#[test]
#[ignore = "needs Bubble Tea"]
fn bubble_tea_gets_clicks_and_keys() {
    let user = start("bubble-tea", "./bubbletea_app");
    user.sees("size 78x22");
    // This version takes all that one read gives it for one event.
    for (keys, text) in [("a", "a "), ("漢", "a漢 "), ("<BS>", "a "), ("é", "aé ")] {
        user.0.send_keys(keys).unwrap();
        sees_row(&user, 0, &format!("> {text}"));
    }
    user.mouse(WheelDown, 11, 8);
    sees_row(&user, 1, "wheel 10,7 ");
    user.mouse(Press(Left), 41, 13);
    sees_row(&user, 1, "click 40,12 ");
}
