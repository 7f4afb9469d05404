//! Any bytes from the host give the same events however they are cut, and leave the parser ready
//! for the next key.
#![no_main]

use libfuzzer_sys::fuzz_target;
use nestty_backend::internal::parse_in_pieces;

fuzz_target!(|data: &[u8]| {
    let [settings, bytes @ ..] = data else { return };
    let (size, cursor_reports) = (usize::from(settings / 2) + 1, usize::from(settings % 2));
    let whole = parse_in_pieces(&[bytes], cursor_reports);
    for size in [1, size] {
        let pieces: Vec<_> = bytes.chunks(size).collect();
        assert_eq!(parse_in_pieces(&pieces, cursor_reports), whole);
    }
});
