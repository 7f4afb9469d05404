//! The part of CBOR (RFC 8949) that nestty's formats use: integers, booleans, null, and strings,
//! arrays and maps whose length is given.
//!
//! Each item starts with a *head*: its major type in three bits, and a number. That is an integer's
//! value, a string's bytes, or the count of the items that follow.

mod decode;
mod encode;

use std::ops::Deref;

pub use decode::{Decode, Decoder};
pub use encode::{Encode, write_head};

// The major types.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
/// The major type of an array.
pub const ARRAY: u8 = 4;
/// The major type of a map.
pub const MAP: u8 = 5;
const TAG: u8 = 6;
const SIMPLE: u8 = 7;

// The simple values.
const FALSE: u64 = 20;
const TRUE: u64 = 21;
const NULL: u64 = 22;

/// A head's number is in its first byte if it is below this. Otherwise the first byte has this, or
/// one of the next three, to say that 1, 2, 4 or 8 bytes follow.
const ONE_BYTE_FOLLOWS: u8 = 24;

/// A string of bytes. A plain `Vec<u8>` is stored as an array of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bytes(Vec<u8>);

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        bytes.0
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::fmt::Debug;

    use super::*;

    #[track_caller]
    fn is_stored_as<T: Encode + Decode + PartialEq + Debug>(value: T, bytes: &[u8]) {
        let mut out = Vec::new();
        value.encode(&mut out);
        assert_eq!(out, bytes);
        assert_eq!(Decoder::new(bytes).decode(), Some(value));
        for len in 0..bytes.len() {
            assert_eq!(Decoder::new(&bytes[..len]).decode::<T>(), None);
        }
    }

    #[test]
    fn each_value_takes_its_shortest_form() {
        is_stored_as(23_u8, b"\x17");
        is_stored_as(24_u16, b"\x18\x18");
        is_stored_as(256_u32, b"\x19\x01\x00");
        is_stored_as(65_536_u64, b"\x1a\x00\x01\x00\x00");
        is_stored_as(1_u64 << 32, b"\x1b\x00\x00\x00\x01\x00\x00\x00\x00");
        is_stored_as([-1, 7, i32::MIN], b"\x83\x20\x07\x3a\x7f\xff\xff\xff");
        is_stored_as(vec![Some(true), Some(false), None], b"\x83\xf5\xf4\xf6");
        is_stored_as((Box::new(1_u8), None::<u8>), b"\x82\x01\xf6");
        is_stored_as(BTreeMap::from([(1_u16, String::from("é"))]), b"\xa1\x01\x62\xc3\xa9");
    }

    #[test]
    fn a_value_that_does_not_fit_its_type_is_refused() {
        assert_eq!(Decoder::new(b"\x19\x01\x00").decode::<u8>(), None);
        assert_eq!(Decoder::new(b"\x3a\x80\x00\x00\x00").decode::<i32>(), None);
        assert_eq!(Decoder::new(b"\x83\x01\x02\x03").decode::<[u8; 2]>(), None);
        assert_eq!(Decoder::new(b"\x61\xff").decode::<String>(), None);
    }

    #[test]
    fn any_item_can_be_skipped_however_deep_it_is() {
        // A map from a string to a tagged float, within many arrays, and then a 7.
        let bytes = [&[0x81; 100_000][..], b"\xa1\x41x\xc1\xf9\x3c\x00\x07"].concat();
        let mut decoder = Decoder::new(&bytes);
        assert_eq!((decoder.skip(), decoder.decode()), (Some(()), Some(7_u8)));
        assert_eq!(Decoder::new(b"\xbb\xff\xff\xff\xff\xff\xff\xff\xff\x00").skip(), None);
    }
}
