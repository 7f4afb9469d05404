//! Crafted snapshots, whose checksums and compression are right.
//!
//! An input is output for an emulator, a byte 0xFE, and edits to the decompressed sections of its
//! snapshot. So most files are nearly valid, and reach the checks that lie deepest.

#![no_main]

#[path = "../../emulator/tests/snapshots/frame.rs"]
mod frame;

use libfuzzer_sys::fuzz_target;
use nestty::{Config, Emulator, Format, Permissions};

const END_OF_OUTPUT: u8 = 0xfe;
/// In the output, it resizes to the next two bytes.
const RESIZE: u8 = 0xfd;

fn play(vt: &mut Emulator, output: &[u8]) {
    for (index, piece) in output.split(|&byte| byte == RESIZE).enumerate() {
        match piece {
            [cols, rows, rest @ ..] if index > 0 => {
                vt.resize((cols % 24).into(), (rows % 8).into());
                vt.feed(rest);
            }
            _ => vt.feed(piece),
        }
    }
}

fn edit(sections: &mut Vec<frame::Section>, [which, action, high, low, value]: [u8; 5]) {
    let (index, other) = (usize::from(which) % sections.len(), usize::from(value) % sections.len());
    let has_room = sections.len() < 32;
    let content = &mut sections[index].1;
    let at = usize::from(u16::from_be_bytes([high, low])) % content.len().max(1);
    match action % 16 {
        0 if has_room => sections.push((sections[other].0, sections[index].1.clone())),
        1 => sections[index].0 = sections[other].0,
        2..5 => content.insert(at, value),
        // A number of 2, 4 or 8 bytes in place of a small one.
        5..8 if at < content.len() => {
            let width = action % 16 - 4;
            let bytes = std::iter::repeat_n(value, 1 << width);
            content.splice(at..=at, [0x18 + width].into_iter().chain(bytes));
        }
        8 if at < content.len() => _ = content.remove(at),
        _ => content.iter_mut().skip(at).take(1).for_each(|byte| *byte = value),
    }
}

fuzz_target!(|data: &[u8]| {
    let [setup, data @ ..] = data else { return };
    let mut config = Config::default();
    config.scrollback = [0, 3, 100, 100][usize::from(setup % 4)];
    config.permissions = Permissions::all();
    config.permissions.resize = false;
    config.images = setup & 4 != 0;
    let _ = Emulator::restore(data, config.clone());
    let _ = Emulator::restore(&frame::seal_body(data), config.clone());

    let mut parts = data.splitn(2, |&byte| byte == END_OF_OUTPUT);
    let (output, edits) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let mut original = Emulator::with_config(1 + u16::from(setup / 16), 3, config.clone());
    play(&mut original, output);
    let file = original.snapshot();
    let copy = Emulator::restore(&file, config.clone()).expect("a snapshot of our own");
    assert!(copy.snapshot() == file, "a second snapshot differs");

    let mut sections = frame::open(&file);
    edits.as_chunks().0.iter().for_each(|&change| edit(&mut sections, change));
    let Ok(mut vt) = Emulator::restore(&frame::seal(&sections), config.clone()) else { return };
    vt.check_invariants();
    assert!(!vt.title().contains(char::is_control) && !vt.has_output() && !vt.has_events());
    let _ = (vt.export(Format::Ansi).scrollback(true).to_string(), vt.replay().to_bytes());
    vt.history_only().check_invariants();
    let _ = vt.screen().last_command();
    for (cols, rows) in [(13, 5), (2, 2)] {
        let mut resized = vt.clone();
        resized.resize(cols, rows);
        resized.check_invariants();
        play(&mut resized, output);
        resized.check_invariants();
    }
    play(&mut vt, output);
    vt.check_invariants();
    Emulator::restore(&vt.snapshot(), config).expect("a snapshot of a restored emulator");
});
