//! Writing values, each in its shortest form.

use std::collections::BTreeMap;

use super::{
    ARRAY, BYTES, Bytes, FALSE, MAP, NEGATIVE, NULL, ONE_BYTE_FOLLOWS, SIMPLE, TEXT, TRUE, UNSIGNED,
};

/// A value that can be written.
pub trait Encode {
    /// Appends it to `out`.
    fn encode(&self, out: &mut Vec<u8>);

    /// Whether a record leaves out a field with this value.
    fn is_absent(&self) -> bool {
        false
    }
}

/// Appends the head of an item.
#[inline(always)]
pub fn write_head(major: u8, number: u64, out: &mut Vec<u8>) {
    let Ok(byte) = u8::try_from(number) else { return write_long_head(major, number, out) };
    // Rows have numbers on both sides of 24, so a branch here would often be mispredicted.
    out.extend_from_slice(&[major << 5 | byte.min(ONE_BYTE_FOLLOWS), byte]);
    out.truncate(out.len() - usize::from(byte < ONE_BYTE_FOLLOWS));
}

fn write_long_head(major: u8, number: u64, out: &mut Vec<u8>) {
    let (form, len) = match number {
        ..=0xffff => (1, 2),
        0x1_0000..=0xffff_ffff => (2, 4),
        _ => (3, 8),
    };
    out.push(major << 5 | (ONE_BYTE_FOLLOWS + form));
    out.extend_from_slice(&number.to_be_bytes()[8 - len..]);
}

macro_rules! encode_unsigned {
    ($($kind:ty),*) => {$(
        impl Encode for $kind {
            #[inline(always)]
            fn encode(&self, out: &mut Vec<u8>) {
                write_head(UNSIGNED, u64::from(*self), out);
            }
        }
    )*};
}

encode_unsigned!(u8, u16, u32, u64);

impl Encode for i32 {
    fn encode(&self, out: &mut Vec<u8>) {
        let (major, number) = if *self < 0 { (NEGATIVE, -1 - *self) } else { (UNSIGNED, *self) };
        write_head(major, number as u64, out);
    }
}

impl Encode for bool {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(SIMPLE, if *self { TRUE } else { FALSE }, out);
    }
}

impl Encode for str {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(TEXT, self.len() as u64, out);
        out.extend_from_slice(self.as_bytes());
    }
}

impl Encode for String {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_str().encode(out);
    }
}

impl Encode for Bytes {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(BYTES, self.len() as u64, out);
        out.extend_from_slice(self);
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.encode(out),
            None => write_head(SIMPLE, NULL, out),
        }
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl<T: Encode> Encode for [T] {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(ARRAY, self.len() as u64, out);
        self.iter().for_each(|item| item.encode(out));
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_slice().encode(out);
    }
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_slice().encode(out);
    }
}

impl<K: Encode, V: Encode> Encode for BTreeMap<K, V> {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(MAP, self.len() as u64, out);
        for (key, value) in self {
            key.encode(out);
            value.encode(out);
        }
    }
}

impl<A: Encode, B: Encode> Encode for (A, B) {
    fn encode(&self, out: &mut Vec<u8>) {
        write_head(ARRAY, 2, out);
        self.0.encode(out);
        self.1.encode(out);
    }
}

impl<T: Encode> Encode for Box<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        T::encode(self, out);
    }
}
