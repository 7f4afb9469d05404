//! The keys of a command, and what they make of its payload.

use crate::image::{Area, Geometry, Image, Refusal, Room, formats};
use crate::limits::{MAX_IMAGE_BYTES, MAX_LABEL_BYTES};
use crate::terminal::graphics::decoding::{ImageFile, ReadFile};

/// A key that is left out is 0, which always stands for its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Command {
    /// `a`: `t` store, `T` store and show, `q` try, `p` show, `d` delete.
    pub(crate) action: u8,
    /// `q`: 1 mutes OK, and 2 errors too.
    pub(crate) quiet: u32,
    /// `i`, `I` and `p`.
    pub(crate) id: u32,
    pub(crate) number: u32,
    pub(crate) placement_id: u32,

    /// `f`: 24 for RGB, 32 for RGBA, 100 for PNG.
    pub(crate) format: u32,
    /// `t`: `d` in the payload, `f` a file, `t` a temporary file, `s` shared memory.
    pub(crate) medium: u8,
    /// `o`: `z` for zlib.
    pub(crate) compression: u8,
    /// `m`: more chunks follow.
    pub(crate) more: bool,
    /// `s` and `v`: the pixels of RGB and RGBA.
    pub(crate) size: (u32, u32),
    /// `O` and `S`: the bytes of a file to skip and to read.
    pub(crate) file_range: (u32, u32),

    /// `x` and `y`: the corner of the crop. A deletion gives them other meanings.
    pub(crate) corner: (u32, u32),
    /// `w` and `h`.
    pub(crate) crop: (u32, u32),
    /// `X` and `Y`: pixels into the first cell.
    pub(crate) offset: (u32, u32),
    /// `c` and `r`.
    pub(crate) cells: (u32, u32),
    pub(crate) z: i32,
    /// `C`.
    pub(crate) keeps_cursor: bool,
    /// `U`: the placement is for placeholders.
    pub(crate) is_virtual: bool,
    /// `P`: it is placed relative to another.
    pub(crate) is_relative: bool,
    /// `d`: what to delete.
    pub(crate) deletes: u8,
    /// A key's value could not be read.
    pub(crate) malformed: bool,
}

impl Command {
    /// Reads `key=value` pairs with commas between them. Keys that are not known are skipped.
    pub(crate) fn parse(keys: &[u8]) -> Self {
        let mut command = Self::default();
        for pair in keys.split(|&byte| byte == b',').filter(|pair| !pair.is_empty()) {
            command.malformed |= command.set(pair).is_none();
        }
        command
    }

    fn set(&mut self, pair: &[u8]) -> Option<()> {
        let [key, b'=', value @ ..] = pair else { return None };
        let text = str::from_utf8(value).ok()?;
        let number = || text.parse::<u32>().ok();
        let letter = || if let [letter] = *value { Some(letter) } else { None };
        match key {
            b'a' => self.action = letter()?,
            b'q' => self.quiet = number()?,
            b'i' => self.id = number()?,
            b'I' => self.number = number()?,
            b'p' => self.placement_id = number()?,
            b'f' => self.format = number()?,
            b't' => self.medium = letter()?,
            b'o' => self.compression = letter()?,
            b'm' => self.more = number()? != 0,
            b's' => self.size.0 = number()?,
            b'v' => self.size.1 = number()?,
            b'O' => self.file_range.0 = number()?,
            b'S' => self.file_range.1 = number()?,
            b'x' => self.corner.0 = number()?,
            b'y' => self.corner.1 = number()?,
            b'w' => self.crop.0 = number()?,
            b'h' => self.crop.1 = number()?,
            b'X' => self.offset.0 = number()?,
            b'Y' => self.offset.1 = number()?,
            b'c' => self.cells.0 = number()?,
            b'r' => self.cells.1 = number()?,
            b'z' => self.z = text.parse().ok()?,
            b'C' => self.keeps_cursor = number()? != 0,
            b'U' => self.is_virtual = number()? != 0,
            b'P' => self.is_relative = number()? != 0,
            b'd' => self.deletes = letter()?,
            _ => {}
        }
        Some(())
    }

    pub(super) fn is_direct(&self) -> bool {
        matches!(self.medium, 0 | b'd')
    }

    /// The image that `payload` holds or names.
    pub(crate) fn decode(
        &self,
        payload: Vec<u8>,
        room: &Room,
        read_file: Option<ReadFile>,
    ) -> Result<Image, Refusal> {
        let is_compressed = match self.compression {
            0 => false,
            b'z' => true,
            _ => return Err(Refusal::Invalid("unknown compression")),
        };
        let within_limit = |bytes: Vec<u8>| {
            if bytes.len() > MAX_IMAGE_BYTES { Err(Refusal::TooLarge) } else { Ok(bytes) }
        };
        let data = || {
            within_limit(if self.is_direct() { payload } else { self.read(payload, read_file)? })
        };
        let channels = match self.format {
            24 => 3,
            0 | 32 => 4,
            100 if is_compressed => {
                let file = within_limit(formats::inflate(&data()?, MAX_IMAGE_BYTES + 1)?)?;
                return formats::decode_png(&file, room);
            }
            100 => return formats::decode_png(&data()?, room),
            _ => return Err(Refusal::Invalid("unknown format")),
        };
        room.admit(self.size, || {
            if is_compressed {
                return formats::inflate_pixels(&data()?, self.size, channels, room);
            }
            let len = (self.size.0 * self.size.1) as usize * channels;
            let len_as_sent = if self.is_direct() { len / 3 * 4 } else { len };
            if len_as_sent > MAX_IMAGE_BYTES {
                return Err(Refusal::TooLarge);
            }
            room.keep(self.size, channels, data()?)
        })
    }

    /// Reads one byte more than the limit, to tell a file that is too large.
    fn read(&self, name: Vec<u8>, read_file: Option<ReadFile>) -> Result<Vec<u8>, Refusal> {
        let name = String::from_utf8(name).ok().filter(|name| name.len() <= MAX_LABEL_BYTES);
        let (offset, len) = self.file_range;
        let file = ImageFile {
            name: name.ok_or(Refusal::Unreadable)?,
            shared_memory: self.medium == b's',
            temporary: self.medium != b'f',
            offset: offset.into(),
            len: given(len).map_or(u64::MAX, u64::from).min(MAX_IMAGE_BYTES as u64 + 1),
        };
        read_file.ok_or(Refusal::Forbidden)?(&file).map_err(|_| Refusal::Unreadable)
    }

    /// The crop and the size that it asks for. For placeholders the image keeps its shape.
    pub(super) fn geometry(&self, image: &Image, cell: (u16, u16)) -> Result<Geometry, Refusal> {
        let crop = |start: u32, len: u32, whole: u32| {
            let rest = given(whole.saturating_sub(start));
            let rest = rest.ok_or(Refusal::Invalid("the crop lies outside the image"))?;
            Ok(given(len).map_or(rest, |len| len.min(rest)))
        };
        let width = crop(self.corner.0, self.crop.0, image.sent_size().0)?;
        let height = crop(self.corner.1, self.crop.1, image.sent_size().1)?;
        let source = Area::at(self.corner, (width, height));

        let (cell_width, cell_height) = (u32::from(cell.0), u32::from(cell.1));
        let (x, y) = (self.offset.0.min(cell_width - 1), self.offset.1.min(cell_height - 1));
        let width = given(self.cells.0).map(|cols| cols.saturating_mul(cell_width) - x);
        let height = given(self.cells.1).map(|rows| rows.saturating_mul(cell_height) - y);
        let target = Area::at((x, y), source.sized(width, height));
        let mut geometry = Geometry::new(source, target, cell);
        if self.is_virtual && width.is_some() && height.is_some() {
            geometry.keep_aspect();
        }
        Ok(geometry)
    }
}

fn given(value: u32) -> Option<u32> {
    (value != 0).then_some(value)
}
