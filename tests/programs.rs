//! Real programs in the `shell` example. Run them with `cargo test --test programs -- --ignored`.

#![cfg(all(unix, feature = "backend", feature = "crossterm", feature = "pty"))]

mod common;
#[path = "programs/frameworks.rs"]
mod frameworks;
#[cfg(feature = "images")]
#[path = "programs/images.rs"]
mod images;
#[path = "programs/prompts.rs"]
mod prompts;
#[path = "common/user.rs"]
mod user;

use std::fs;
use std::path::Path;

use nestty::MouseAction::{Press, Release, WheelDown};
use nestty::{Key, MouseButton};
use user::User;

const TEXT: &str = "Grüße 漢字 привет";

/// Runs a script in a pane of 78x22, in an empty home that holds `note.txt`.
fn in_pane(name: &str, script: &str) -> User {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("home-{name}"));
    let _ = fs::remove_dir_all(&home);
    fs::create_dir_all(&home).unwrap();
    fs::write(home.join("note.txt"), format!("{TEXT}\n")).unwrap();
    let command = user::example("shell").args(["--", "sh", "-c", script]);
    User::start(command.env("HOME", &home).current_dir(&home), 80, 24)
}

/// Waits until a row of the pane starts with `text`, and the border is whole.
#[track_caller]
fn sees_row(user: &User, row: usize, text: &str) {
    user.waits(|vt| {
        let screen = vt.screen();
        let is_border = |row, col| {
            screen.row(row).is_some_and(|line| line.cell(col).is_some_and(|it| it.symbol() == "│"))
        };
        screen.lines()[row + 1].starts_with(&format!("│{text}"))
            && (1..23).all(|row| is_border(row, 0) && is_border(row, 79))
    });
}

fn presses(user: &User, keys: &[Key]) {
    keys.iter().for_each(|&key| assert!(user.0.send_key(key).unwrap()));
}

#[test]
#[ignore = "needs bash"]
fn bash_edits_a_line() {
    let user = in_pane("bash", "exec bash --norc");
    sees_row(&user, 0, "prompt>");
    user.types("cho wrld 漢字");
    presses(&user, &[Key::Backspace, Key::Left, Key::Left, Key::Left, Key::Left, Key::Left]);
    user.types("o\x01e\r");
    sees_row(&user, 0, "prompt> echo world 漢 ");
    sees_row(&user, 1, "world 漢 ");
}

fn edits_like_vi(name: &str, command: &str) {
    // neovim turns focus reports on late, and may quit before it has read the first. With echo on,
    // that report would show before the text.
    let user = in_pane(name, &format!("stty -echo; {command} note.txt; cat note.txt; read line"));
    sees_row(&user, 0, TEXT);
    user.types(":set mouse=a number\r");
    sees_row(&user, 0, &format!("  1 {TEXT}"));
    // A click on 字.
    user.mouse(Press(MouseButton::Left), 13, 1);
    user.mouse(Release(MouseButton::Left), 13, 1);
    user.types("xré");
    sees_row(&user, 0, "  1 Grüße 漢éпривет ");
    user.types("A!");
    sees_row(&user, 0, "  1 Grüße 漢éпривет! ");
    // In one read, as over a slow link.
    user.0.write("\x1b:wq\r").unwrap();
    sees_row(&user, 0, "Grüße 漢éпривет! ");
}

#[test]
#[ignore = "needs vim"]
fn vim_edits_text_that_is_not_ascii() {
    edits_like_vi("vim", "vim --clean");
}

#[test]
#[ignore = "needs neovim"]
fn neovim_edits_text_that_is_not_ascii() {
    edits_like_vi("neovim", "nvim --clean");
}

#[test]
#[ignore = "needs less"]
fn less_pages_by_key_and_wheel() {
    let user = in_pane("less", "seq 100 | less");
    sees_row(&user, 21, ":");
    user.types(" ");
    sees_row(&user, 0, "22 ");
    user.mouse(WheelDown, 5, 5);
    sees_row(&user, 0, "25 ");
    user.types("q");
    assert_eq!(user.exit_code(), 0);
}

#[test]
#[ignore = "needs htop"]
fn htop_draws_and_takes_a_function_key() {
    let user = in_pane("htop", "exec htop");
    sees_row(&user, 21, "F1Help  F2Setup ");
    user.sees("Load average:");
    presses(&user, &[Key::F(10)]);
    assert_eq!(user.exit_code(), 0);
}

#[test]
#[ignore = "needs tmux"]
fn tmux_splits_its_window() {
    // tmux takes keys that come quickly for a paste.
    let script = "echo 'set -g assume-paste-time 0; set -g default-command sh' >conf
        exec tmux -u -S socket -f conf new 'cat note.txt; read line' \\; set exit-unattached on";
    let user = in_pane("tmux", script);
    sees_row(&user, 0, TEXT);
    sees_row(&user, 21, "[0] 0:");
    user.types("\x02%");
    sees_row(&user, 0, &format!("{TEXT}{}│prompt> ", " ".repeat(22)));
    user.types("stty size\r");
    sees_row(&user, 1, &format!("{}│21 38 ", " ".repeat(39)));
    user.types("exit\r");
    sees_row(&user, 1, &" ".repeat(78));
    user.types("\r");
    assert_eq!(user.exit_code(), 0);
}

#[test]
#[ignore = "needs fish"]
fn fish_suggests_from_its_history() {
    let set_up = "function fish_prompt; echo 'fish> '; end; set fish_greeting";
    let user = in_pane("fish", &format!("exec fish --no-config --init-command \"{set_up}\""));
    sees_row(&user, 0, "fish> ");
    user.types("cat note.txt\r");
    sees_row(&user, 1, TEXT);
    sees_row(&user, 2, "fish> ");
    user.types("ca");
    sees_row(&user, 2, "fish> cat note.txt");
    user.types("\x15exit 3\r");
    assert_eq!(user.exit_code(), 3);
}

#[test]
#[ignore = "needs mc"]
fn mc_draws_its_panels_and_views_a_file() {
    let user = in_pane("mc", "exec mc --nosubshell");
    sees_row(&user, 0, "  Left     File     Command");
    sees_row(&user, 1, "┌<─");
    presses(&user, &[Key::End, Key::F(3)]);
    sees_row(&user, 1, TEXT);
    presses(&user, &[Key::F(10)]);
    sees_row(&user, 1, "┌<─");
    presses(&user, &[Key::F(10)]);
    assert_eq!(user.exit_code(), 0);
}

/// With a height, fzf asks where the cursor is before it draws.
#[test]
#[ignore = "needs fzf"]
fn fzf_picks_below_the_prompt() {
    let script = "echo above; echo got $(seq 1000 | fzf --height 8 --reverse --border); read line";
    let user = in_pane("fzf", script);
    user.sees("1000/1000");
    sees_row(&user, 1, "╭──");
    user.types("777");
    user.sees(" 1/1000");
    user.types("\r");
    sees_row(&user, 1, "got 777 ");
    sees_row(&user, 0, "above ");
}

#[test]
#[ignore = "needs emacs"]
fn emacs_edits_text_that_is_not_ascii() {
    let user = in_pane("emacs", "emacs -nw -Q note.txt; cat note.txt; read line");
    sees_row(&user, 0, "File Edit Options");
    sees_row(&user, 1, TEXT);
    user.0.send_key(nestty::KeyInput::new(Key::Char('f'), nestty::Modifiers::ALT)).unwrap();
    user.types("ж");
    sees_row(&user, 1, "Grüßeж 漢字 привет ");
    user.types("\x18\x13\x18\x03");
    sees_row(&user, 0, "Grüßeж 漢字 привет ");
}
