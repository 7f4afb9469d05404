//! Decoded pixels.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::budget::Charge;
use super::{Account, Refusal, formats};
use crate::limits::{MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE};

/// Red, green, blue and alpha. The colours are not multiplied by the alpha.
pub type Pixel = [u8; 4];

/// The pixels of an image, from [`PlacedImage::image`](crate::PlacedImage::image).
///
/// They never change, and a clone shares them. So an app can take a clone while it has a `Tty`
/// locked, and work on it afterwards.
#[derive(Clone)]
pub struct Image(Arc<Data>);

struct Data {
    width: u32,
    height: u32,
    /// The size that the child sent, of which this may be a smaller copy.
    sent_size: (u32, u32),
    bytes: Vec<u8>,
    opaque: bool,
    fingerprint: OnceLock<u64>,
    charge: OnceLock<Charge>,
}

impl Image {
    /// The number of pixels, if an image of this size may be kept whole.
    pub(crate) fn check_size(width: u32, height: u32) -> Result<usize, Refusal> {
        if width.max(height) > MAX_IMAGE_SIDE || width * height > MAX_IMAGE_PIXELS {
            Err(Refusal::TooLarge)
        } else if width.min(height) == 0 {
            Err(Refusal::Invalid("the image has no pixels"))
        } else {
            Ok(width as usize * height as usize)
        }
    }

    /// From rows of grey, grey and alpha, RGB or RGBA, as `channels` says. Spare bytes are dropped.
    pub(crate) fn from_channels(
        (width, height): (u32, u32),
        channels: usize,
        mut bytes: Vec<u8>,
    ) -> Result<Self, Refusal> {
        fn widen<const N: usize>(bytes: &[u8], pixel: impl Fn([u8; N]) -> Pixel) -> Vec<u8> {
            bytes.as_chunks().0.iter().map(|&it| pixel(it)).collect::<Vec<_>>().into_flattened()
        }
        let len = Self::check_size(width, height)? * channels;
        if bytes.len() < len {
            return Err(Refusal::Short);
        }
        bytes.truncate(len);
        let mut bytes = match channels {
            1 => widen(&bytes, |[grey]| [grey, grey, grey, 255]),
            2 => widen(&bytes, |[grey, alpha]| [grey, grey, grey, alpha]),
            3 => widen(&bytes, |[r, g, b]| [r, g, b, 255]),
            4 => bytes,
            _ => return Err(Refusal::Undecodable),
        };
        bytes.shrink_to_fit();
        Ok(Self::from_rgba(width, height, bytes))
    }

    /// `bytes` must be four for each pixel.
    pub(crate) fn from_rgba(width: u32, height: u32, bytes: Vec<u8>) -> Self {
        Self::standing_for((width, height), (width, height), bytes)
    }

    /// The same, as a smaller copy of an image that the child sent.
    pub(crate) fn standing_for(
        sent_size: (u32, u32),
        (width, height): (u32, u32),
        bytes: Vec<u8>,
    ) -> Self {
        assert_eq!(bytes.len() as u64, 4 * u64::from(width) * u64::from(height));
        let common_bits =
            bytes.as_chunks().0.iter().fold(u32::MAX, |bits, &it| bits & u32::from_le_bytes(it));
        let opaque = common_bits >> 24 == 255;
        let (fingerprint, charge) = (OnceLock::new(), OnceLock::new());
        Self(Arc::new(Data { width, height, sent_size, bytes, opaque, fingerprint, charge }))
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// The rows from the top, with four bytes for each pixel: red, green, blue and alpha. The
    /// colours are not multiplied by the alpha.
    pub fn rgba(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The image as a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        formats::encode_png(self)
    }

    pub(crate) fn size(&self) -> (u32, u32) {
        (self.0.width, self.0.height)
    }

    /// The child's crops and natural sizes are measured in this.
    pub(crate) fn sent_size(&self) -> (u32, u32) {
        self.0.sent_size
    }

    /// Counts the pixels on `account` for as long as they exist. Only the first call does so.
    pub(crate) fn charge_to(&self, account: &Account) {
        self.0.charge.get_or_init(|| account.charge(self.0.bytes.len()));
    }

    pub(crate) fn pixels(&self) -> &[Pixel] {
        self.0.bytes.as_chunks().0
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.0.opaque
    }

    /// The same for all clones of one image, and for no other that exists.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.width(), self.rgba()) == (other.width(), other.rgba())
    }
}

impl Eq for Image {}

/// The pixels are read the first time only.
impl Hash for Image {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(*self.0.fingerprint.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            (self.width(), self.rgba()).hash(&mut hasher);
            hasher.finish()
        }));
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({}x{})", self.width(), self.height())
    }
}
