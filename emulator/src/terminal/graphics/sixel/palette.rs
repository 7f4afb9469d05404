//! Sixel's colour registers.

use crate::limits::SIXEL_COLORS;

/// The register that paints until the data picks one.
pub(super) const FIRST_PEN: u32 = 15;

/// The VT340's colours, in percent of red, green and blue. The other registers start black.
const DEFAULTS: [[u32; 3]; 16] = [
    [0, 0, 0],
    [20, 20, 80],
    [80, 13, 13],
    [20, 80, 20],
    [80, 20, 80],
    [20, 80, 80],
    [80, 80, 20],
    [53, 53, 53],
    [26, 26, 26],
    [33, 33, 60],
    [60, 26, 26],
    [33, 60, 33],
    [60, 33, 60],
    [33, 60, 60],
    [60, 60, 33],
    [80, 80, 80],
];

/// Opaque pixels as little-endian words. A register's number wraps around.
#[derive(Clone, Debug)]
pub(crate) struct Palette(pub(crate) Box<[u32; SIXEL_COLORS]>);

impl Default for Palette {
    fn default() -> Self {
        let color = |index| from_percent(DEFAULTS.get(index).copied().unwrap_or_default());
        Self(Box::new(std::array::from_fn(color)))
    }
}

impl Palette {
    #[inline]
    pub(super) fn get(&self, register: u32) -> u32 {
        self.0[register as usize % SIXEL_COLORS]
    }

    /// `space` is 1 for hue, lightness and saturation, and 2 for red, green and blue.
    pub(super) fn define(&mut self, register: u32, [space, x, y, z]: [u32; 4]) {
        self.0[register as usize % SIXEL_COLORS] = match space {
            1 => from_hls(x, y, z),
            2 => from_percent([x, y, z]),
            _ => return,
        };
    }
}

fn from_percent(channels: [u32; 3]) -> u32 {
    let [r, g, b] = channels.map(|percent| ((percent.min(100) * 255 + 50) / 100) as u8);
    u32::from_le_bytes([r, g, b, 255])
}

/// DEC's hues start at blue: red is at 120 degrees and green at 240.
fn from_hls(hue: u32, lightness: u32, saturation: u32) -> u32 {
    let [lightness, saturation] = [lightness, saturation].map(|it| it.min(100) as f32 / 100.0);
    let reach = saturation * lightness.min(1.0 - lightness);
    let [r, g, b] = [120, 240, 0].map(|peak: u32| {
        let apart = (hue % 360).abs_diff(peak);
        let degrees = apart.min(360 - apart) as f32;
        // A channel is full within 60 degrees of its own hue, and fades out over the next 60.
        let level = lightness + reach * ((90.0 - degrees) / 30.0).clamp(-1.0, 1.0);
        (level * 255.0).round() as u8
    });
    u32::from_le_bytes([r, g, b, 255])
}
