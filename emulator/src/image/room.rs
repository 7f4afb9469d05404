//! How much of an image is kept: a large one has fewer pixels than the child sent.

use super::reduce::Reducer;
use super::{Account, Image, Refusal};
use crate::limits::{MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE, MAX_SENT_PIXELS};

/// Pixels from which the emulators of a budget decode one image at a time.
const LARGE_PIXELS: u32 = 1 << 22;

/// What a decoder needs to know of the terminal that will keep its image.
#[derive(Clone, Debug)]
pub(crate) struct Room {
    pub(crate) account: Account,
    /// If the image cannot be zoomed later, the pixels on its shorter side that are enough.
    pub(crate) enough_side: Option<u32>,
}

impl Room {
    /// Runs `decode` unless `size` is past the limits. Decoders allocate nothing before this.
    pub(crate) fn admit(
        &self,
        (width, height): (u32, u32),
        decode: impl FnOnce() -> Result<Image, Refusal>,
    ) -> Result<Image, Refusal> {
        if width.max(height) > MAX_IMAGE_SIDE || width * height > MAX_SENT_PIXELS {
            return Err(Refusal::TooLarge);
        } else if width.min(height) == 0 {
            return Err(Refusal::Invalid("the image has no pixels"));
        }
        let _turn = (width * height > LARGE_PIXELS).then(|| self.account.turn_to_decode());
        decode()
    }

    /// From rows of grey, grey and alpha, RGB or RGBA, as `channels` says. Spare bytes are dropped.
    pub(crate) fn keep(
        &self,
        size: (u32, u32),
        channels: usize,
        bytes: Vec<u8>,
    ) -> Result<Image, Refusal> {
        let Some(mut reducer) = self.reducer(size, channels) else {
            return Image::from_channels(size, channels, bytes);
        };
        let rows = bytes.chunks_exact(size.0 as usize * channels);
        rows.take(size.1 as usize).for_each(|row| reducer.push(row));
        reducer.finish()
    }

    /// The same for an image that has been decoded already.
    pub(crate) fn keep_image(&self, image: Image) -> Image {
        image.reduced(self.factor(image.size()))
    }

    /// For a decoder that can give a row at a time, and so need never hold the whole image. `None`
    /// if all the pixels are to be kept.
    pub(crate) fn reducer(&self, size: (u32, u32), channels: usize) -> Option<Reducer> {
        let factor = self.factor(size);
        (factor > 1 && (1..=4).contains(&channels)).then(|| Reducer::new(size, channels, factor))
    }

    /// The side of the square of pixels that becomes one.
    fn factor(&self, (width, height): (u32, u32)) -> u32 {
        let most = (self.account.allowance() / 4).min(MAX_IMAGE_PIXELS as usize) as u32;
        let fits = |factor: &u32| width.div_ceil(*factor) * height.div_ceil(*factor) <= most;
        let least = self.enough_side.map_or(1, |enough| (width.min(height) / enough).max(1));
        (least..MAX_IMAGE_SIDE).find(fits).unwrap_or(MAX_IMAGE_SIDE)
    }
}
