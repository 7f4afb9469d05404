//! Pens, and the links that they refer to.

use std::collections::{BTreeMap, HashMap};

use super::cbor::{Decoder, Encode};
use super::error::MALFORMED;
use super::{Loader, Reader, Result, Saver, Writer, damaged, require, schema};
use crate::limits::{MAX_LABEL_BYTES, MAX_RECORD_BYTES, MAX_SNAPSHOT_LINKS};
use crate::storage::Links;
use crate::style::{Pen, Rendition};
use crate::{Attributes, Color, Link, Rgb, Style, Underline};

/// The attributes that bits 0 to 8 of a pen's flags stand for.
const ATTRIBUTES: [Attributes; 9] = [
    Attributes::BOLD,
    Attributes::DIM,
    Attributes::ITALIC,
    Attributes::BLINK,
    Attributes::RAPID_BLINK,
    Attributes::REVERSE,
    Attributes::HIDDEN,
    Attributes::STRIKE,
    Attributes::OVERLINE,
];
/// The flag of a pen whose colour is bright only because it is bold, in the console's dialect.
const BRIGHTENED: u32 = 1 << 9;
/// The further flags, and the bits of a rendition that they stand for.
const FLAGS: [(u32, u64); 2] = [(1 << 10, Rendition::PROTECTED), (1 << 11, Rendition::GUARDED)];

const ANSI: u32 = 0x100;
const INDEXED: u32 = 0x200;
const DIRECT: u32 = 0x100_0000;

impl Saver<'_> {
    pub(crate) fn pen(&mut self, pen: Pen, brightened: bool) -> schema::Pen {
        let style = pen.style();
        let mut flags = if brightened { BRIGHTENED } else { 0 };
        for (bit, &attribute) in ATTRIBUTES.iter().enumerate() {
            flags |= u32::from(style.attributes().contains(attribute)) << bit;
        }
        for (flag, bits) in FLAGS {
            flags |= if pen.rendition.0 & bits == 0 { 0 } else { flag };
        }
        let record = schema::Pen {
            fg: save_color(style.fg()),
            bg: save_color(style.bg()),
            underline_color: save_color(style.underline_color()),
            flags: (flags != 0).then_some(flags),
            underline: (style.underline() != Underline::None).then_some(style.underline() as u8),
            link: self.links.index_of(pen.extra.link()),
        };
        debug_assert_eq!(
            load_style(&record).map(|pen| pen.rendition),
            Ok(pen.rendition),
            "a bit of the rendition is not in FLAGS"
        );
        record
    }
}

impl Loader<'_> {
    /// The pen, and whether it is brightened.
    pub(crate) fn pen(&self, record: &schema::Pen) -> Result<(Pen, bool)> {
        let mut pen = load_style(record)?;
        if let Some(index) = record.link {
            let number = self.links.get(index as usize).ok_or(damaged("a link is missing"))?;
            pen.extra.set_link(*number);
        }
        Ok((pen, record.flags.unwrap_or(0) & BRIGHTENED != 0))
    }
}

/// All of a pen but its link.
fn load_style(record: &schema::Pen) -> Result<Pen> {
    let flags = record.flags.unwrap_or(0);
    let attributes = ATTRIBUTES.into_iter().zip(0..).filter(|(_, bit)| flags >> bit & 1 == 1);
    let underline = Underline::from_number(record.underline.unwrap_or(0).into());
    let style = Style::default()
        .with_fg(load_color(record.fg)?)
        .with_bg(load_color(record.bg)?)
        .with_underline_color(load_color(record.underline_color)?)
        .with_attributes(attributes.map(|(attribute, _)| attribute).collect())
        .with_underline(underline.unwrap_or(Underline::Single));
    let mut pen = Pen::from_style(style);
    for (flag, bits) in FLAGS {
        pen.rendition.0 |= if flags & flag == 0 { 0 } else { bits };
    }
    Ok(pen)
}

fn save_color(color: Color) -> Option<u32> {
    match color {
        Color::Default => None,
        Color::Ansi(index) => Some(ANSI + u32::from(index)),
        Color::Indexed(index) => Some(INDEXED + u32::from(index)),
        Color::Rgb(Rgb { r, g, b }) => Some(DIRECT + u32::from_be_bytes([0, r, g, b])),
    }
}

fn load_color(number: Option<u32>) -> Result<Color> {
    let Some(number) = number else { return Ok(Color::Default) };
    match number {
        _ if number & !0xf == ANSI => Ok(Color::Ansi(number as u8)),
        _ if number & !0xff == INDEXED => Ok(Color::Indexed(number as u8)),
        _ if number & !0xff_ffff == DIRECT => Ok(Color::Rgb(Rgb::from_hex(number))),
        _ => Err(damaged("a colour is out of range")),
    }
}

/// The links that the pens so far refer to, in the order of their first use. The rest of the
/// emulator's table stays out, so that a snapshot does not keep what the user has cleared.
pub(super) struct SavedLinks<'a> {
    table: &'a Links,
    used: Vec<&'a Link>,
    by_link: HashMap<&'a Link, u32>,
    /// By the emulator's number, which is quicker to look up.
    by_number: BTreeMap<u64, u32>,
}

impl<'a> SavedLinks<'a> {
    pub(super) fn new(table: &'a Links) -> Self {
        Self { table, used: Vec::new(), by_link: HashMap::new(), by_number: BTreeMap::new() }
    }

    fn index_of(&mut self, number: u64) -> Option<u32> {
        let link = self.table.get(number)?;
        Some(*self.by_number.entry(number).or_insert_with(|| {
            *self.by_link.entry(link).or_insert_with(|| {
                self.used.push(link);
                self.used.len() as u32 - 1
            })
        }))
    }

    pub(super) fn save(&self, file: &mut Writer) {
        let mut content = Vec::new();
        for (index, link) in self.used.iter().enumerate() {
            let record = schema::Link { uri: link.uri().into(), id: link.id().map(Into::into) };
            record.encode(&mut content);
            if content.len() >= MAX_RECORD_BYTES || index + 1 == self.used.len() {
                file.section(schema::LINKS, &std::mem::take(&mut content));
            }
        }
    }
}

/// Adds the file's links to `table`, and returns their numbers there.
pub(super) fn load_links(file: Reader<'_>, table: &mut Links) -> Result<Vec<u64>> {
    let mut numbers = Vec::new();
    for content in file.sections(schema::LINKS) {
        let content = content?;
        let mut decoder = Decoder::new(&content);
        while !decoder.is_at_end() {
            let schema::Link { uri, id } = decoder.decode().ok_or(MALFORMED)?;
            let is_id = |id: &String| !id.is_empty() && !id.contains([':', ';']);
            require(!uri.is_empty() && id.as_ref().is_none_or(is_id), "a link is malformed")?;
            require(numbers.len() < MAX_SNAPSHOT_LINKS, "it has too many links")?;
            let link = Link::new(valid_label(uri)?, id.map(valid_label).transpose()?);
            numbers.push(table.intern(link));
        }
    }
    Ok(numbers)
}

/// Checks a title or the like. The limit counts characters, as U+FFFD may stand for a single byte.
pub(crate) fn valid_label(text: String) -> Result<String> {
    require(text.chars().count() <= MAX_LABEL_BYTES, "a title, link or directory is too long")?;
    require(
        !text.contains(char::is_control),
        "a title, link or directory has a control character",
    )?;
    Ok(text)
}
