//! Finds what an app sends that the mirror cannot show, such as an image, and where it may lie.

use nestty_cells::width::visible_text;
use ratatui_core::layout::{Position, Rect, Size};

/// The strings that carry images: sixel, kitty's protocol and iTerm2's.
const INTRODUCERS: [&[u8]; 3] = [b"\x1bP", b"\x1b_", b"\x1b]1337;"];
/// Assumed for a host that does not tell. It is small, so that an image is not underestimated.
const SMALL_CELL: Size = Size::new(5, 10);

/// Follows the bytes that an app writes, wherever they are cut.
#[derive(Debug, Default)]
pub(super) struct ImageFinder {
    /// The start of an introducer, with which the bytes so far have ended.
    partial: Vec<u8>,
}

impl ImageFinder {
    /// The offset just after the first introducer that ends in `bytes`.
    pub(super) fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            if byte == 0x1b {
                self.partial.clear();
            } else if self.partial.is_empty() {
                continue;
            }
            self.partial.push(byte);
            if INTRODUCERS.contains(&&self.partial[..]) {
                self.partial.clear();
                return Some(at + 1);
            }
            if !INTRODUCERS.iter().any(|it| it.starts_with(&self.partial)) {
                self.partial.clear();
            }
        }
        None
    }
}

/// The cells that an image at `at` may cover, given the bytes after its introducer. That is all
/// to its right and below it, unless it is a sixel that states its size.
pub(super) fn extent(at: Position, body: &[u8], cell: Option<Size>) -> Rect {
    let cell = cell.unwrap_or(SMALL_CELL);
    let Some((width, height)) = sixel_size(body) else {
        return Rect::new(at.x, at.y, u16::MAX, u16::MAX);
    };
    Rect::new(at.x, at.y, width.div_ceil(cell.width), height.div_ceil(cell.height))
}

/// In pixels, from the raster attributes: `q"aspect;aspect;width;height`.
fn sixel_size(body: &[u8]) -> Option<(u16, u16)> {
    let parameters = |bytes: &[u8]| bytes.iter().take_while(|it| matches!(it, b'0'..=b';')).count();
    let raster = body[parameters(body)..].strip_prefix(b"q\"")?;
    // Unless something follows it, the last number may be cut.
    let length = Some(parameters(raster)).filter(|&length| length < raster.len())?;
    let mut numbers = str::from_utf8(&raster[..length]).ok()?.split(';').map(str::parse::<u16>);
    let mut next = || numbers.next()?.ok().filter(|&number| number > 0);
    let (tall, wide, width, height) = (next()?, next()?, next()?, next()?);
    Some((width, height.saturating_mul(tall.div_ceil(wide))))
}

/// Whether the mirror holds all that a symbol does: text, styles, and links that it closes.
pub(super) fn is_mirrored(symbol: &str) -> bool {
    if !symbol.contains('\x1b') {
        return true;
    }
    let closed = symbol.rsplit_once("\x1b]8;").is_none_or(|(_, last)| {
        last.split_once(';').is_some_and(|(_, uri)| uri.starts_with(['\x1b', '\x07']))
    });
    closed && visible_text(symbol).is_some()
}
