//! Turning a photo upright. A phone stores it as the sensor saw it, and notes how it was held.

use super::Image;

const ORIENTATION_TAG: u32 = 0x112;
const ENTRY_BYTES: usize = 12;

/// `image` as the orientation in `exif` has it shown.
pub(super) fn upright(image: Image, exif: &[u8]) -> Image {
    let (transposed, from_right, from_bottom) = match orientation(exif) {
        Some(2) => (false, true, false),
        Some(3) => (false, true, true),
        Some(4) => (false, false, true),
        Some(5) => (true, false, false),
        Some(6) => (true, false, true),
        Some(7) => (true, true, true),
        Some(8) => (true, true, false),
        _ => return image,
    };
    let turn = |(x, y): (u32, u32)| if transposed { (y, x) } else { (x, y) };
    let (width, height) = turn(image.size());
    let mut pixels = Vec::with_capacity(image.pixels().len());
    for row in 0..height {
        pixels.extend((0..width).map(|col| {
            let (x, y) = turn((col, row));
            let x = if from_right { image.width() - 1 - x } else { x };
            let y = if from_bottom { image.height() - 1 - y } else { y };
            image.pixels()[(y * image.width() + x) as usize]
        }));
    }
    Image::standing_for(turn(image.sent_size()), (width, height), pixels.into_flattened())
}

/// Exif is a TIFF file with no pixels, which the tiff crate does not open.
fn orientation(exif: &[u8]) -> Option<u32> {
    let number = |at: usize, len: usize| {
        let bytes = exif.get(at..)?.get(..len)?.iter();
        let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Some(if exif.starts_with(b"MM") { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    };
    let directory = number(4, 4)? as usize;
    let count = number(directory, 2)? as usize;
    let mut entries = (0..count).map(|index| directory + 2 + index * ENTRY_BYTES);
    number(entries.find(|&entry| number(entry, 2) == Some(ORIENTATION_TAG))? + 8, 2)
}
