//! Reading values from bytes that are not trusted. `None` means that they are malformed.
//!
//! No count is believed: memory is taken only for items that have been read.

use std::collections::BTreeMap;

use super::{
    ARRAY, BYTES, Bytes, FALSE, MAP, NEGATIVE, NULL, ONE_BYTE_FOLLOWS, SIMPLE, TAG, TEXT, TRUE,
    UNSIGNED,
};

/// A value that can be read.
pub trait Decode: Sized {
    /// Reads the next item as one.
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self>;

    /// The value of a field that a record lacks, if it may lack it.
    fn absent() -> Option<Self> {
        None
    }
}

/// The bytes that are still unread.
#[derive(Clone, Debug)]
pub struct Decoder<'a>(&'a [u8]);

impl<'a> Decoder<'a> {
    /// Starts at the first byte.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    #[inline]
    pub(crate) fn is_at_end(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads the next item.
    #[inline(always)]
    pub fn decode<T: Decode>(&mut self) -> Option<T> {
        T::decode(self)
    }

    /// The number in the next head, which must be of this major type.
    #[inline(always)]
    pub fn head_of(&mut self, major: u8) -> Option<u64> {
        // Rows have numbers on both sides of 24, so those are read with no branch between them.
        if let &[first, second, ..] = self.0
            && let low @ ..=ONE_BYTE_FOLLOWS = first ^ major << 5
        {
            let extra = usize::from(low == ONE_BYTE_FOLLOWS);
            self.0 = &self.0[1 + extra..];
            return Some([low, second][extra].into());
        }
        self.head().and_then(|(found, number)| (found == major).then_some(number))
    }

    pub(crate) fn text(&mut self) -> Option<&'a str> {
        let len = self.head_of(TEXT)?;
        simdutf8::basic::from_utf8(self.take(len)?).ok()
    }

    /// Passes over one item and all that is in it.
    pub fn skip(&mut self) -> Option<()> {
        let mut items_left: u64 = 1;
        while items_left > 0 {
            let inner_items = match self.head()? {
                (BYTES | TEXT, len) => self.take(len).map(|_| 0)?,
                (ARRAY, count) => count,
                (MAP, count) => count.checked_mul(2)?,
                (TAG, _) => 1,
                _ => 0,
            };
            items_left = (items_left - 1).checked_add(inner_items)?;
        }
        Some(())
    }

    /// The major type and the number.
    fn head(&mut self) -> Option<(u8, u64)> {
        let first = *self.0.split_off_first()?;
        let (major, low) = (first >> 5, first & 0x1f);
        let number = match low.checked_sub(ONE_BYTE_FOLLOWS) {
            None => low.into(),
            Some(form @ ..4) => {
                self.take(1 << form)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
            }
            Some(_) => return None,
        };
        Some((major, number))
    }

    fn take(&mut self, len: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(len).ok()?)
    }
}

macro_rules! decode_unsigned {
    ($($kind:ty),*) => {$(
        impl Decode for $kind {
            #[inline(always)]
            fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
                decoder.head_of(UNSIGNED)?.try_into().ok()
            }
        }
    )*};
}

decode_unsigned!(u8, u16, u32, u64);

impl Decode for i32 {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        let (major, number) = decoder.head()?;
        let number = Self::try_from(number).ok()?;
        match major {
            UNSIGNED => Some(number),
            NEGATIVE => Some(-1 - number),
            _ => None,
        }
    }
}

impl Decode for bool {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        match decoder.head_of(SIMPLE)? {
            FALSE => Some(false),
            TRUE => Some(true),
            _ => None,
        }
    }
}

impl Decode for String {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.text().map(Self::from)
    }
}

impl Decode for Bytes {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        let len = decoder.head_of(BYTES)?;
        Some(Self(decoder.take(len)?.to_vec()))
    }
}

impl<T: Decode> Decode for Option<T> {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        if decoder.clone().head() == Some((SIMPLE, NULL)) {
            return decoder.skip().map(|()| None);
        }
        decoder.decode().map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        // Collecting into an `Option` reserves nothing ahead.
        (0..decoder.head_of(ARRAY)?).map(|_| decoder.decode()).collect()
    }
}

impl<T: Decode, const N: usize> Decode for [T; N] {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.clone().head_of(ARRAY).filter(|&len| len == N as u64)?;
        decoder.decode::<Vec<T>>()?.try_into().ok()
    }
}

impl<K: Decode + Ord, V: Decode> Decode for BTreeMap<K, V> {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        (0..decoder.head_of(MAP)?).map(|_| Some((decoder.decode()?, decoder.decode()?))).collect()
    }
}

impl<A: Decode, B: Decode> Decode for (A, B) {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.head_of(ARRAY).filter(|&count| count == 2)?;
        Some((decoder.decode()?, decoder.decode()?))
    }
}

impl<T: Decode> Decode for Box<T> {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.decode().map(Self::new)
    }
}
