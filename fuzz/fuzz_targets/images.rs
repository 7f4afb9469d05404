//! Any mix of images, text and resizes keeps the invariants, can be drawn, and gives the same
//! images however the bytes are cut, and with snapshots between them.
#![no_main]

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty::{Config, Emulator, PlacedImage, Point};

/// No UTF-8 has these bytes. They start a step, and the byte after them says of which kind.
const STEP: &[u8] = b"\xfe\xfe";

/// Wraps `data` in the sequence that `kind` picks, so that the fuzzer need not find base64.
fn sequence(kind: u8, data: &[u8]) -> Vec<u8> {
    let keys = data.split(|&byte| byte == b'|').next().unwrap_or_default();
    let payload = STANDARD.encode(data.get(keys.len() + 1..).unwrap_or_default());
    match kind {
        b's' => [b"\x1bP0;1q", data, b"\x1b\\"].concat(),
        b'k' => [b"\x1b_G", keys, b";", payload.as_bytes(), b"\x1b\\"].concat(),
        b'i' => [b"\x1b]1337;File=inline=1;", keys, b":", payload.as_bytes(), b"\x07"].concat(),
        _ => data.to_vec(),
    }
}

fn steps(mut data: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = data.windows(STEP.len()).position(|it| it == STEP).unwrap_or(data.len());
        let step = (!data.is_empty()).then_some(&data[..end]);
        data = data.get(end + STEP.len()..).unwrap_or_default();
        step
    })
}

type Shown = (Point, (u16, u16), Option<u32>, u32);

fn summary(vt: &Emulator) -> Vec<Shown> {
    let summary = |it: &PlacedImage| (it.start(), it.size(), it.id(), it.image().width());
    vt.screen().images_on(0..u64::MAX).iter().map(summary).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut config = Config::default();
    (config.images, config.scrollback) = (true, 10);
    let [mut whole, mut cut] = [(); 2].map(|()| Emulator::with_config(12, 5, config.clone()));
    for step in steps(data) {
        match *step {
            [b'r', cols, rows, cell, ..] => {
                for vt in [&mut whole, &mut cut] {
                    vt.resize(u16::from(cols % 24), u16::from(rows % 8));
                    vt.set_cell_size(u16::from(cell % 16), u16::from(cell / 16));
                }
            }
            [b'z', ..] => {
                whole.take_output();
                cut = Emulator::restore(&cut.snapshot(), config.clone()).expect("its own snapshot");
                cut.set_cell_size(whole.cell_size().0, whole.cell_size().1);
                cut.take_output();
            }
            [kind, ref data @ ..] => {
                let bytes = sequence(kind, data);
                whole.feed(&bytes);
                bytes.chunks(3).for_each(|bytes| cut.feed(bytes));
            }
            [] => {}
        }
        whole.check_invariants();
    }
    assert_eq!((summary(&whole), whole.take_output()), (summary(&cut), cut.take_output()));
    let (cols, rows) = whole.screen().size();
    for image in whole.screen().images().iter().take(4) {
        assert!(image.start().col + image.size().0 <= cols && image.size().1 <= rows);
        assert!(!image.render().rgba().is_empty());
    }
});
