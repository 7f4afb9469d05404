//! Undoing the modes that a program has left set, as a `Tty` does after a crash.

use nestty_emulator::internal::ProgramModes;
use nestty_emulator::{Emulator, MouseTracking};

#[test]
fn vt52_mode_is_undone_and_prints_nothing_of_the_repair() {
    for left in ["\x1b[?2l", "\x1b[?1000h\x1b[?2l"] {
        let mut vt = Emulator::new(40, 2);
        vt.feed(left.as_bytes());
        let now = ProgramModes::of(&vt).unwrap();
        now.without_leftovers(&ProgramModes::default(), Some(&now)).apply(&mut vt, &[]);
        vt.feed(b"\x1b[32m$");
        assert_eq!(vt.screen().lines(), ["$", ""], "{left:?}");
        assert_eq!(vt.mouse_tracking(), MouseTracking::Off);
    }
}

#[test]
fn a_job_that_has_gone_back_to_vt52_mode_by_itself_stays_in_it() {
    let mut vt = Emulator::new(40, 2);
    vt.feed(b"\x1b[?1000h\x1b[?2l");
    let stopped = ProgramModes::of(&vt).unwrap();
    vt.feed(b"\x1b<\x1b[?1000l\x1b[?2l");
    stopped.added_to(&ProgramModes::of(&vt).unwrap()).apply(&mut vt, &[]);
    vt.feed(b"\x1bY! x");
    assert_eq!(vt.screen().lines(), ["", "x"]);
}
