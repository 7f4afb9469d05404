//! What must hold for any bytes that a keeper or a client reads.

use std::fmt::Debug;

use super::{Decoder, Message, Request, Update, greeting};

/// The first byte chooses how the rest is cut, and whether a greeting is put before it.
#[allow(unreachable_pub)]
pub fn check_keeper_decoders(data: &[u8]) {
    let [settings, rest @ ..] = data else { return };
    let opening = if settings % 4 == 0 { Vec::new() } else { greeting() };
    let (bytes, piece) = ([&opening, rest].concat(), usize::from(settings / 4) + 1);
    check::<Request>(&bytes, piece);
    check::<Update>(&bytes, piece);
}

fn check<M: Message + Clone + Debug + PartialEq>(bytes: &[u8], piece: usize) {
    let (messages, failed) = decode::<M>(bytes, usize::MAX);
    assert_eq!(decode::<M>(bytes, piece), (messages.clone(), failed));

    let mut again = greeting();
    for message in &messages {
        again.extend(message.clone().into_frame().unwrap());
    }
    assert_eq!(decode::<M>(&again, usize::MAX), (messages, false));
}

/// The messages, and whether an error follows them.
fn decode<M: Message>(bytes: &[u8], piece: usize) -> (Vec<M>, bool) {
    let (mut decoder, mut messages) = (Decoder::new(), Vec::new());
    for piece in bytes.chunks(piece) {
        decoder.push(piece);
        while let Some(next) = decoder.next().transpose() {
            let Ok(message) = next else { return (messages, true) };
            messages.push(message);
        }
    }
    (messages, false)
}

#[test]
fn unknown_kinds_and_fields_are_skipped_and_noise_before_the_greeting_too() {
    let unknown_kind = [&[200, 0, 0, 16, 0][..], &[7; 1 << 20]].concat();
    // `Seen` with the run 3, between two fields of a later version.
    let unknown_fields = b"\x0f\x0b\0\0\0\xa3\x09\x82\x61x\xf5\x00\x03\x18\x63\xf6";
    let bytes = [&b"Welcome!\r\n"[..], &greeting(), &unknown_kind, unknown_fields].concat();
    assert_eq!(decode(&bytes, 1000), (vec![Request::Seen { run: 3 }], false));
    check_keeper_decoders(&[&[0], &bytes[..]].concat());
}
