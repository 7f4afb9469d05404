//! A state file, whose lock and renaming are the system's own, and the refusal to keep a pane.

use std::fs;
use std::io::{ErrorKind, Write};

use nestty::{Config, StateFile, Tty};

use crate::{Scratch, eventually};

#[test]
fn a_state_file_is_locked_appended_to_and_replaced() {
    let scratch = Scratch::new("state");
    let path = scratch.0.join("state");
    let (tty, mut guest) = Tty::builder().size(20, 1).in_process();
    let mut file = StateFile::open(&path).unwrap();
    for word in ["one ", "two"] {
        guest.write_all(word.as_bytes()).unwrap();
        file.update(word, [(1, &tty)]);
        eventually("it was saved", || file.load(&Config::default()).unwrap().note == word);
        assert_eq!(StateFile::open(&path).unwrap_err().kind(), ErrorKind::ResourceBusy);
    }
    let appended = fs::metadata(&path).unwrap().len();
    file.close().unwrap();
    assert!(fs::metadata(&path).unwrap().len() < appended);

    let state = StateFile::open(&path).unwrap().load(&Config::default()).unwrap();
    let screen = state.panes[&1].history.screen();
    assert_eq!([screen.history_lines(), screen.lines()].concat()[0], "one two");
}

#[test]
#[cfg(feature = "keep")]
fn no_pane_can_be_kept() {
    use nestty::{Command, Keeper};

    Keeper::serve();
    let kept = Tty::builder().keep("work", Command::shell());
    assert_eq!(kept.unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(Keeper::list().unwrap_err().kind(), ErrorKind::Unsupported);
}
