//! Any bytes and resizes keep the invariants, and give the same screen on the fast path as in
//! single bytes through vte.
#![no_main]

use nestty::{Config, Dialect, Emulator, Permissions};

/// No UTF-8 has this byte. The two after it are a new size.
const RESIZE: u8 = 0xfe;

fn emulator(setup: u8) -> Emulator {
    let mut config = Config::default();
    config.scrollback = [0, 2, 20, 50][usize::from(setup & 3)];
    config.dialect = if setup & 4 == 0 { Dialect::Xterm } else { Dialect::WindowsConsole };
    config.grapheme_clusters = setup & 8 == 0;
    config.permissions = Permissions::all();
    // A screen of 4,096 by 4,096 would make each run take seconds.
    config.permissions.resize = false;
    Emulator::with_config(u16::from(setup >> 4) + 2, 4, config)
}

fn assert_same(fast: &mut Emulator, slow: &mut Emulator) {
    assert_eq!(fast.take_output(), slow.take_output());
    assert_eq!((fast.title(), fast.progress()), (slow.title(), slow.progress()));
    let (fast, slow) = (fast.screen(), slow.screen());
    assert_eq!((fast.cursor(), fast.line_range()), (slow.cursor(), slow.line_range()));
    for number in fast.line_range() {
        let [fast, slow] = [fast, slow].map(|screen| screen.line(number).expect("a line"));
        assert!(fast.cells().eq(slow.cells()), "{fast:?} and {slow:?}");
        assert_eq!(fast.is_wrapped(), slow.is_wrapped());
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&setup, data)) = data.split_first() else { return };
    let [mut fast, mut slow] = [setup; 2].map(emulator);
    slow.disable_fast_path();
    for (index, mut bytes) in data.split(|&byte| byte == RESIZE).enumerate() {
        if let (1.., &[cols, rows, ref rest @ ..]) = (index, bytes) {
            for vt in [&mut fast, &mut slow] {
                vt.resize(u16::from(cols % 24), u16::from(rows % 8));
            }
            bytes = rest;
        }
        fast.feed(bytes);
        bytes.chunks(1).for_each(|byte| slow.feed(byte));
        fast.check_invariants();
    }
    assert_same(&mut fast, &mut slow);
});
