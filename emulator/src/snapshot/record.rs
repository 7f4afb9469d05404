//! Records: structs that are stored as CBOR maps, with a number for each field.

/// Declares records. A field that is `None` is left out, and an unknown one is skipped.
#[doc(hidden)]
#[macro_export]
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $number:literal $field:ident: $kind:ty,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $kind,)*
        }

        impl $crate::internal::cbor::Encode for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                use $crate::internal::cbor::{MAP, write_head};
                let count = 0 $(+ u64::from(!self.$field.is_absent()))*;
                write_head(MAP, count, out);
                $(if !self.$field.is_absent() {
                    u8::encode(&$number, out);
                    self.$field.encode(out);
                })*
            }
        }

        impl $crate::internal::cbor::Decode for $name {
            fn decode(decoder: &mut $crate::internal::cbor::Decoder<'_>) -> Option<Self> {
                use $crate::internal::cbor::MAP;
                $(let mut $field = <$kind>::absent();)*
                for _ in 0..decoder.head_of(MAP)? {
                    match decoder.decode::<u64>()? {
                        $($number => $field = Some(decoder.decode()?),)*
                        _ => decoder.skip()?,
                    }
                }
                Some(Self { $($field: $field?,)* })
            }
        }
    )*};
}

pub(crate) use records;
