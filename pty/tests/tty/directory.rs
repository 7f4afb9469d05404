//! The directory that a child reports, and the one that the system knows.

use std::io::Write;

use nestty_pty::Tty;

use crate::Scratch;
use crate::common::{PATIENCE, sh};

/// The pane's directory after `script`, which starts in `/` and can `report HOST PATH`.
fn directory_after(script: &str) -> String {
    let report = r#"report() { printf '\033]7;file://%s%s\007' "$1" "$2"; }"#;
    let script = format!("{report}; {script}; echo ready; exec sleep 1000");
    let tty = Tty::spawn(sh(&script).current_dir("/"), 60, 5).unwrap();
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.directory().unwrap().display().to_string()
}

#[test]
fn a_report_counts_only_if_it_is_of_this_machine() {
    for host in ["''", "localhost", "$(uname -n)"] {
        assert_eq!(directory_after(&format!("report {host} /usr")), "/usr");
    }
    assert_eq!(directory_after("report elsewhere.example /usr"), "/");
    assert_eq!(directory_after("report '' /no/such/folder"), "/");
}

#[test]
fn a_report_ends_when_the_process_moves() {
    assert_eq!(directory_after("cd /usr; report '' /usr; cd /dev"), "/dev");
    assert_eq!(directory_after("report '' /; cd /dev"), "/dev");
}

#[test]
fn a_report_keeps_the_name_of_a_link() {
    let scratch = Scratch::new("link");
    let link = scratch.0.join("link").display().to_string();
    assert_eq!(directory_after(&format!("ln -s /usr {link}; cd {link}; report '' {link}")), link);
}

#[test]
fn without_a_process_only_a_local_report_counts() {
    let (tty, mut guest) = Tty::builder().in_process();
    guest.write_all(b"\x1b]7;file:///here\x07").unwrap();
    assert_eq!(tty.directory(), Some("/here".into()));
    guest.write_all(b"\x1b]7;file://elsewhere.example/there\x07").unwrap();
    assert_eq!(tty.directory(), None);
    tty.with(|vt| {
        let vt = vt.history_only();
        assert_eq!(
            [vt.directory_host(), vt.directory()],
            ["elsewhere.example", "/there"].map(Some)
        );
    });
}
