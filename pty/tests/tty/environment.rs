use std::fs;

use nestty_emulator::{Event, ProgressState};
use nestty_pty::{Command, Tty};

use crate::Scratch;
use crate::common::{sh, text};

#[test]
fn the_child_is_told_which_terminal_it_is_in() {
    let script = "echo $TERM $COLORTERM $TERM_PROGRAM ${TERM_FEATURES-none}";
    for (invite, features) in [(true, "P"), (false, "none")] {
        let tty = Tty::spawn(sh(script).invite_progress(invite), 80, 24).unwrap();
        tty.wait();
        assert_eq!(text(&tty), [format!("xterm-256color truecolor nestty {features}")]);
    }
}

/// Whether `cargo build` reports progress for a new crate.
fn cargo_reports_progress(invite: bool) -> bool {
    let scratch = Scratch::new(&format!("cargo-{invite}"));
    let manifest = "[package]\nname = 'a'\nedition = '2021'\n[lib]\npath = 'a.rs'\n[workspace]";
    // Cargo shows no progress in its first half second.
    let slow = "fn main() { std::thread::sleep(std::time::Duration::from_millis(1500)) }";
    for (name, content) in [("Cargo.toml", manifest), ("a.rs", ""), ("build.rs", slow)] {
        fs::write(scratch.0.join(name), content).unwrap();
    }
    let cargo = Command::new(env!("CARGO"))
        .args(["build", "--offline", "--target-dir", "target"])
        .current_dir(&scratch.0)
        .invite_progress(invite);
    // Cargo shows no progress at all on a build server.
    let cargo =
        cargo.env_remove("CI").env_remove("TF_BUILD").env_remove("CARGO_TERM_PROGRESS_WHEN");
    let tty = Tty::spawn(cargo, 80, 24).unwrap();
    assert!(tty.wait().success(), "{:#?}", text(&tty));
    tty.take_events()
        .iter()
        .any(|event| matches!(event, Event::Progress(p) if p.state == ProgressState::Normal))
}

#[test]
fn a_real_cargo_build_reports_progress() {
    assert!(cargo_reports_progress(true));
}

#[test]
fn a_real_cargo_build_reports_none_when_not_invited() {
    assert!(!cargo_reports_progress(false));
}
