//! Files that are cut, damaged, newer or crafted.

use nestty_emulator::{Config, Emulator, Format, RestoreError};

use crate::frame::{open, seal, seal_body};
use crate::{fed, numbered_lines};

fn sample() -> Vec<u8> {
    let text = "\x1b]8;id=1;http://a\x07link\x1b]133;D;1\x07漢e\u{301}\x1b]2;title\x07\x1b7\x1b[#{";
    let mut vt = fed(8, 4, &(numbered_lines(4) + text + "\r\n\nbelow\x1b[2A"));
    vt.resize(6, 2);
    vt.feed(b"\x1b[?1049h\x1b[?2026hnew\x1b[1;");
    vt.snapshot()
}

fn restore(file: &[u8]) -> Result<Emulator, RestoreError> {
    Emulator::restore(file, Config::default())
}

fn reason(file: &[u8]) -> String {
    restore(file).unwrap_err().to_string()
}

/// The sample, with some bytes of its sections replaced.
fn edited(old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut sections = open(&sample());
    for (_, content) in &mut sections {
        if let Some(at) = content.windows(old.len()).position(|window| window == old) {
            content.splice(at..at + old.len(), new.iter().copied());
        }
    }
    seal(&sections)
}

#[test]
fn a_file_that_is_cut_anywhere_is_called_cut() {
    let file = sample();
    (0..file.len())
        .for_each(|len| assert_eq!(restore(&file[..len]).err(), Some(RestoreError::Cut)));
}

#[test]
fn any_changed_bit_is_noticed() {
    let file = sample();
    for bit in 0..file.len() * 8 {
        let mut changed = file.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        match (bit / 8, restore(&changed).unwrap_err()) {
            (..8, RestoreError::NotASnapshot) | (8..10, RestoreError::Newer { .. }) => {}
            (8.., RestoreError::Damaged { .. }) => {}
            (byte, error) => panic!("byte {byte}: {error}"),
        }
    }
    assert!(reason(&[&file[..], b"\n"].concat()).ends_with("damaged: bytes follow its end"));
}

#[test]
fn a_newer_file_gives_both_versions() {
    let error = restore(b"\x89nestty\n\x07\x00 and anything at all").unwrap_err();
    assert!(matches!(error, RestoreError::Newer { version: 7, supported: 1, .. }));
    assert!(error.to_string().contains("version 7") && error.to_string().contains("version 1"));
    assert_eq!(reason(b"{}"), "not a nestty snapshot");
}

#[test]
fn unknown_sections_and_fields_are_skipped() {
    let mut sections = open(&sample());
    let (_, screen) = sections.iter_mut().find(|(tag, _)| tag == b"term").unwrap();
    // One more entry in its map, whose count is in its first byte: 200, with an array.
    screen[0] += 1;
    screen.extend([0x18, 200, 0x82, 1, 2]);
    sections.insert(1, (*b"new!", vec![7; 1000]));
    sections.reverse();
    assert!(restore(&seal(&sections)).unwrap().snapshot() == sample());
}

#[test]
fn a_missing_section_is_noticed() {
    for tag in [b"term", b"scrn", b"link", b"back", b"main", b"altr", b"held"] {
        let mut sections = open(&sample());
        sections.retain(|(other, _)| other != tag);
        assert!(matches!(restore(&seal(&sections)), Err(RestoreError::Damaged { .. })), "{tag:?}");
    }
}

#[test]
fn no_control_character_gets_in() {
    for (old, new) in [("title", "ti\x1ble"), ("http://a", "http:\u{9b}a"), ("line", "l\rne")] {
        assert!(reason(&edited(old.as_bytes(), new.as_bytes())).contains("damaged"), "{new:?}");
    }
    assert!(reason(&edited("漢".as_bytes(), "a\u{9b}".as_bytes())).contains("damaged"));
}

#[test]
fn a_crafted_unfinished_sequence_has_no_effect() {
    let vt = restore(&edited(b"\x44\x1b[1;", b"\x48\x1bc\x1b[cx\x07\x1b")).unwrap();
    assert_eq!((vt.title(), vt.has_output(), vt.has_events()), ("title", false, false));
}

#[test]
fn a_length_is_checked_before_it_is_allocated() {
    let file = seal_body(b"term\x01\x00\x00\x00\xff\xff\xff\xff\x00");
    let used = allocation_counter::measure(|| assert!(reason(&file).ends_with("too long")));
    assert!(used.bytes_max < 1000, "{used:?}");
}

#[test]
fn no_crafted_byte_causes_a_panic_or_a_large_allocation() {
    let sections = open(&sample());
    for (index, (_, content)) in sections.iter().enumerate() {
        for (at, &old) in content.iter().enumerate() {
            // One byte of a run, as the tab stops are, stands for all.
            if content[..at].ends_with(&[old; 3]) {
                continue;
            }
            for new in [0, 1, old.wrapping_add(1), old ^ 1, 0x1a, 0x5a, 0x9a, 0xba, 0xff] {
                let mut sections = sections.clone();
                sections[index].1[at] = new;
                let (file, mut restored) = (seal(&sections), None);
                let used = allocation_counter::measure(|| restored = restore(&file).ok());
                assert!(used.bytes_max < 1 << 20, "{used:?}");
                let Some(mut vt) = restored else { continue };
                let _ = (vt.export(Format::Ansi).scrollback(true).to_string(), vt.history_only());
                vt.feed("m漢\x1b[9b\x1b[?1049l\x1b8x".as_bytes());
                vt.resize(9, 5);
                restore(&vt.snapshot()).unwrap();
            }
        }
    }
}

#[test]
fn a_screen_larger_than_any_display_is_refused_before_it_is_made() {
    let file = Emulator::new(4096, 4096).snapshot();
    let used = allocation_counter::measure(|| {
        assert!(reason(&file).contains("screen of 4096x4096 is too large"));
    });
    assert!(used.bytes_max < 100_000, "{used:?}");
    let largest = restore(&Emulator::new(4096, 256).snapshot()).unwrap();
    assert_eq!(largest.screen().size(), (4096, 256));
}
