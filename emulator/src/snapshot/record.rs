//! Records: structs that are stored as CBOR maps, with a number for each field.

/// Declares records. A field that is `None` is left out, and an unknown one is skipped.
///
/// It stands in for minicbor's derive, which would bring a procedural macro into every build.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $number:literal $field:ident: $kind:ty,)*
    })*) => {$(
        $(#[$doc])*
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $kind,)*
        }

        impl minicbor::Encode<()> for $name {
            fn encode<W: minicbor::encode::Write>(
                &self,
                encoder: &mut minicbor::Encoder<W>,
                _: &mut (),
            ) -> Result<(), minicbor::encode::Error<W::Error>> {
                let absent = [$(minicbor::Encode::<()>::is_nil(&self.$field)),*];
                encoder.map(absent.iter().filter(|&&absent| !absent).count() as u64)?;
                $(if !minicbor::Encode::<()>::is_nil(&self.$field) {
                    encoder.u8($number)?.encode(&self.$field)?;
                })*
                Ok(())
            }
        }

        impl<'b> minicbor::Decode<'b, ()> for $name {
            fn decode(
                decoder: &mut minicbor::Decoder<'b>,
                _: &mut (),
            ) -> Result<Self, minicbor::decode::Error> {
                let malformed = || minicbor::decode::Error::message("a malformed record");
                $(let mut $field = <$kind as minicbor::Decode<'b, ()>>::nil();)*
                for _ in 0..decoder.map()?.ok_or_else(malformed)? {
                    match decoder.u64()? {
                        $($number => $field = Some(decoder.decode()?),)*
                        _ => decoder.skip()?,
                    }
                }
                Ok(Self { $($field: $field.ok_or_else(malformed)?,)* })
            }
        }
    )*};
}

pub(crate) use records;
