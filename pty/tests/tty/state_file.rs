//! `StateFile`: what it writes and when, and what it makes of a file that is not sound.

use std::io::{ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use nestty_emulator::{Config, Emulator};
use nestty_pty::{SavedState, StateFile, Tty};

use crate::Scratch;

fn load(path: &Path) -> std::io::Result<SavedState> {
    StateFile::open(path)?.load(&Config::default())
}

fn text(state: &SavedState, number: u64) -> String {
    let screen = state.panes[&number].history.screen();
    [screen.history_lines(), screen.lines()].concat().join("\n").trim_end().into()
}

#[track_caller]
fn eventually(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60));
        thread::sleep(Duration::from_millis(20));
    }
}

/// Updates, and waits for the thread to save.
fn save(file: &mut StateFile, note: &str, tty: &Tty) -> SavedState {
    file.update(note, [(1, tty)]);
    eventually(|| file.load(&Config::default()).unwrap().note == note);
    file.load(&Config::default()).unwrap()
}

/// Rows that do not compress.
fn noise(rows: usize) -> String {
    let mut state = 1u64;
    let mut word = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        format!("{state:016x}")
    };
    (0..rows).map(|_| [word(), word(), word(), word(), "\r\n".into()].concat()).collect()
}

#[test]
fn the_last_update_comes_back_and_only_its_owner_can_read_it() {
    let scratch = Scratch::new("state-back");
    let path = scratch.0.join("state");
    let ((one, mut guest), (two, _guest)) =
        (Tty::builder().in_process(), Tty::builder().in_process());
    let mut file = StateFile::open(&path).unwrap();
    assert!(file.load(&Config::default()).unwrap().panes.is_empty());
    file.update("old", [(1, &one), (2, &two)]);
    file.update("new", [(7, &one)]);
    guest.write_all(b"$ vim\x1b[?1049hunsaved").unwrap();
    drop(file);

    let state = load(&path).unwrap();
    assert_eq!((&*state.note, state.panes.len(), &*text(&state, 7)), ("new", 1, "$ vim"));
    assert_eq!(fs::metadata(&path).unwrap().mode() & 0o777, 0o600);
}

#[test]
fn a_file_is_open_once_by_whatever_name() {
    let scratch = Scratch::new("state-lock");
    let (path, link) = (scratch.0.join("state"), scratch.0.join("link"));
    fs::write(&path, "").unwrap();
    symlink(&path, &link).unwrap();
    let file = StateFile::open(&path).unwrap();
    for name in [&path, &link] {
        assert_eq!(StateFile::open(name).unwrap_err().kind(), ErrorKind::ResourceBusy);
    }
    file.close().unwrap();
    assert!(load(&link).unwrap().panes.is_empty());
    assert!(StateFile::open(&scratch.0).unwrap_err().to_string().contains("not a regular file"));
}

#[test]
fn an_image_is_written_once_and_cleared_text_is_gone_at_the_end() {
    let scratch = Scratch::new("state-image");
    let path = scratch.0.join("state");
    let (tty, mut guest) = Tty::builder().in_process();
    // Hexadecimal digits are base64 too: 256 by 256 pixels of 3 bytes.
    let pixels = noise(4096).replace("\r\n", "");
    write!(guest, "\x1b_Ga=T,q=2,f=24,s=256,v=256;{pixels}\x1b\\").unwrap();
    let mut file = StateFile::open(&path).unwrap();
    save(&mut file, "first", &tty);
    let first = fs::metadata(&path).unwrap();
    assert!(first.len() > 150_000);

    guest.write_all(b"\r\nsecret").unwrap();
    assert!(text(&save(&mut file, "second", &tty), 1).ends_with("secret"));
    let second = fs::metadata(&path).unwrap();
    assert!(second.ino() == first.ino() && second.len() - first.len() < 2_000);

    tty.clear();
    file.close().unwrap();
    assert!(!fs::read(&path).unwrap().windows(6).any(|bytes| bytes == b"secret"));
    assert_eq!(text(&load(&path).unwrap(), 1), "");
}

#[test]
fn the_file_shrinks_again_and_comes_back_if_it_is_removed() {
    let scratch = Scratch::new("state-shrink");
    let path = scratch.0.join("state");
    let (tty, mut guest) = Tty::builder().in_process();
    guest.write_all(noise(6000).as_bytes()).unwrap();
    let mut file = StateFile::open(&path).unwrap();
    assert_eq!(text(&save(&mut file, "full", &tty), 1), noise(6000).replace('\r', "").trim_end());
    tty.clear();
    save(&mut file, "empty", &tty);
    assert!(fs::metadata(&path).unwrap().len() < 10_000);
    fs::remove_file(&path).unwrap();
    save(&mut file, "empty", &tty);
}

#[test]
fn a_failed_save_is_told_and_tried_again() {
    let scratch = Scratch::new("state-failure");
    let (path, obstacle) = (scratch.0.join("state"), scratch.0.join("state.nestty-new"));
    fs::create_dir(&obstacle).unwrap();
    let (tty, _guest) = Tty::builder().in_process();
    let mut file = StateFile::open(&path).unwrap();
    file.update("note", [(1, &tty)]);
    eventually(|| file.take_error().is_some_and(|it| it.to_string().starts_with("cannot save")));
    fs::remove_dir(&obstacle).unwrap();
    save(&mut file, "note", &tty);
}

#[test]
fn a_child_that_has_ended_keeps_its_directory() {
    let scratch = Scratch::new("state-directory");
    let path = scratch.0.join("state");
    let tty = scratch.start("exit 1");
    tty.wait();
    StateFile::open(&path).unwrap().update("", [(1, &tty)]);
    assert_eq!(load(&path).unwrap().panes[&1].directory.as_ref(), Some(&scratch.0));
}

#[test]
fn any_damage_is_an_error_and_half_a_save_at_the_end_is_not() {
    let scratch = Scratch::new("state-damage");
    let path = scratch.0.join("state");
    let mut vt = Emulator::new(10, 2);
    vt.feed(b"hello");
    let (tty, _guest) = Tty::builder().emulator(vt).in_process();
    StateFile::open(&path).unwrap().update("note", [(1, &tty)]);
    let whole = fs::read(&path).unwrap();
    let file = StateFile::open(&path).unwrap();
    let load = |bytes: &[u8]| fs::write(&path, bytes).and_then(|()| file.load(&Config::default()));

    for at in 1..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        assert!(load(&changed).is_err() && load(&whole[..at]).is_err(), "at {at}");
    }
    assert_eq!(load(b"{}").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(text(&load(&[&whole, &whole[40..90]].concat()).unwrap(), 1), "hello");
}
