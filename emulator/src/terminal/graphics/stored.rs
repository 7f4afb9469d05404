//! Sixel's settings and unfinished uploads in a snapshot.

use super::decoding::Chunks;
use super::{ImageInput, iterm2, kitty, sixel};
use crate::limits::MAX_SECTION_BYTES;
use crate::snapshot::schema::images as schema;
use crate::snapshot::{Reader, Result, Writer};

impl ImageInput {
    /// No image may be waiting to be decoded.
    pub(crate) fn save(&self, file: &mut Writer) {
        let Self { pending: _, sixel, kitty_upload, iterm2_upload } = self;
        let sixel::Settings { at_home, cursor_right, shared_palette } = sixel;
        let mut upload = |tag, keys: String, chunks: &Chunks| {
            chunks.text.chunks(MAX_SECTION_BYTES).for_each(|piece| file.section(tag, piece));
            schema::Upload { keys, too_large: chunks.too_large }
        };
        let record = schema::Input {
            sixel_at_home: *at_home,
            sixel_cursor_right: *cursor_right,
            sixel_palette: shared_palette.as_ref().map(|palette| palette.0.to_vec()),
            kitty_upload: (kitty_upload.as_ref())
                .map(|(command, chunks)| upload(schema::KITTY_CHUNKS, command.keys(), chunks)),
            iterm2_upload: (iterm2_upload.as_ref())
                .map(|(arguments, chunks)| upload(schema::ITERM2_CHUNKS, arguments.keys(), chunks)),
        };
        file.record(schema::INPUT, &record);
    }

    pub(crate) fn load(file: Reader<'_>) -> Result<Self> {
        let Some(record) = file.records::<schema::Input>(schema::INPUT).next().transpose()? else {
            return Ok(Self::default());
        };
        let chunks = |tag, too_large| {
            let mut chunks = Chunks { text: Vec::new(), too_large };
            file.sections(tag).try_for_each(|piece| piece.map(|piece| chunks.push(&piece)))?;
            Ok(chunks)
        };
        let kitty_upload = record.kitty_upload.map(|it| {
            let command = kitty::Command::parse(it.keys.as_bytes());
            chunks(schema::KITTY_CHUNKS, it.too_large).map(|chunks| (command, chunks))
        });
        let iterm2_upload = record.iterm2_upload.map(|it| {
            let arguments = iterm2::Arguments::parse(it.keys.as_bytes());
            chunks(schema::ITERM2_CHUNKS, it.too_large).map(|chunks| (arguments, chunks))
        });
        let shared_palette = record.sixel_palette.map(|colors| {
            let mut palette = sixel::Palette::default();
            for (register, color) in palette.0.iter_mut().zip(colors) {
                *register = color | 0xff00_0000;
            }
            palette
        });
        let (at_home, cursor_right) = (record.sixel_at_home, record.sixel_cursor_right);
        Ok(Self {
            pending: None,
            sixel: sixel::Settings { at_home, cursor_right, shared_palette },
            kitty_upload: kitty_upload.transpose()?,
            iterm2_upload: iterm2_upload.transpose()?,
        })
    }
}

impl kitty::Command {
    /// The keys that matter to an image in chunks, as [`Self::parse`] reads them.
    fn keys(&self) -> String {
        let numbers = [
            ('q', self.quiet),
            ('i', self.id),
            ('I', self.number),
            ('p', self.placement_id),
            ('f', self.format),
            ('s', self.size.0),
            ('v', self.size.1),
            ('x', self.corner.0),
            ('y', self.corner.1),
            ('w', self.crop.0),
            ('h', self.crop.1),
            ('X', self.offset.0),
            ('Y', self.offset.1),
            ('c', self.cells.0),
            ('r', self.cells.1),
            ('C', self.keeps_cursor.into()),
            ('U', self.is_virtual.into()),
            ('P', self.is_relative.into()),
        ];
        let letters = [('a', self.action), ('o', self.compression)];
        let letters = letters.into_iter().filter(|&(_, letter)| letter != 0);
        (numbers.into_iter().map(|(key, number)| format!("{key}={number},")))
            .chain(letters.map(|(key, letter)| format!("{key}={},", char::from(letter))))
            .chain([format!("z={}", self.z)])
            .collect()
    }
}

impl iterm2::Arguments {
    /// As [`Self::parse`] reads them.
    fn keys(&self) -> String {
        let Self { inline, width, height, stretches, keeps_cursor } = *self;
        let [width, height] = [width, height].map(|length| match length {
            iterm2::Length::Auto => "auto".into(),
            iterm2::Length::Cells(count) => count.to_string(),
            iterm2::Length::Pixels(count) => format!("{count}px"),
            iterm2::Length::Percent(percent) => format!("{percent}%"),
        });
        let [inline, keeps_shape, keeps_cursor] = [inline, !stretches, keeps_cursor].map(u8::from);
        format!(
            "inline={inline};width={width};height={height};preserveAspectRatio={keeps_shape};\
             doNotMoveCursor={keeps_cursor}"
        )
    }
}
