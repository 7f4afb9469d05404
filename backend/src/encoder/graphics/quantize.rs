//! Choosing sixel's 256 colours, by median cut. It is quick enough to run for each frame.

use nestty_emulator::internal::Pixel;

pub(super) const COLORS: usize = 256;
/// Colours that agree in the top five bits of each channel count as one.
const BINS: usize = 1 << 15;

/// The pixels that fall into one bin.
#[derive(Clone, Copy, Default)]
struct Bin {
    index: u16,
    count: u32,
    sums: [u32; 3],
}

impl Bin {
    fn channel(&self, channel: usize) -> u16 {
        self.index >> (5 * channel) & 31
    }
}

#[inline]
fn bin_of([r, g, b, _]: Pixel) -> usize {
    usize::from(r >> 3) | usize::from(g >> 3) << 5 | usize::from(b >> 3) << 10
}

/// Bins that will share a colour.
struct Group<'a> {
    bins: &'a mut [Bin],
    /// The channel in which they differ most.
    widest: usize,
    /// How much is gained by splitting it. 0 for a single bin.
    urgency: u64,
}

impl<'a> Group<'a> {
    fn new(bins: &'a mut [Bin]) -> Self {
        let spread = |channel: usize| {
            let values = bins.iter().map(|bin| bin.channel(channel));
            values.clone().max().unwrap_or(0) - values.min().unwrap_or(0)
        };
        let (spread, widest) = (0..3).map(|it| (spread(it), it)).max().unwrap_or_default();
        let urgency = u64::from(spread).pow(2) * u64::from(count(bins));
        Self { bins, widest, urgency }
    }

    /// Into two with about as many pixels each.
    fn split(self) -> [Self; 2] {
        self.bins.sort_unstable_by_key(|bin| bin.channel(self.widest));
        let (half, mut seen) = (count(self.bins) / 2, 0);
        let lower = self.bins.iter().take_while(|bin| {
            seen += bin.count;
            seen <= half
        });
        let middle = lower.count().max(1);
        <[_; 2]>::from(self.bins.split_at_mut(middle)).map(Self::new)
    }
}

fn count(bins: &[Bin]) -> u32 {
    bins.iter().map(|bin| bin.count).sum()
}

pub(super) struct Palette {
    pub(super) colors: Vec<[u8; 3]>,
    by_bin: Vec<u8>,
}

impl Palette {
    /// For the pixels that are not transparent, of which there are under 2²⁴.
    pub(super) fn new(pixels: &[Pixel]) -> Self {
        let mut bins: Vec<_> =
            (0..BINS as u16).map(|index| Bin { index, ..Bin::default() }).collect();
        for &pixel in pixels.iter().filter(|pixel| pixel[3] != 0) {
            let bin = &mut bins[bin_of(pixel)];
            bin.count += 1;
            bin.sums = [0, 1, 2].map(|channel| bin.sums[channel] + u32::from(pixel[channel]));
        }
        bins.retain(|bin| bin.count > 0);

        let mut groups = vec![Group::new(&mut bins)];
        while groups.len() < COLORS
            && let Some(next) = (0..groups.len()).max_by_key(|&index| groups[index].urgency)
            && groups[next].urgency > 0
        {
            let halves = groups.swap_remove(next).split();
            groups.extend(halves);
        }

        let mut palette = Self { colors: Vec::new(), by_bin: vec![0; BINS] };
        for (number, Group { bins, .. }) in (0..=u8::MAX).zip(groups) {
            let sum = |channel: usize| bins.iter().map(|bin| bin.sums[channel]).sum::<u32>();
            palette.colors.push([0, 1, 2].map(|it| (sum(it) / count(bins).max(1)) as u8));
            bins.iter().for_each(|bin| palette.by_bin[usize::from(bin.index)] = number);
        }
        palette
    }

    /// The number of the colour for one of the pixels that it was made from.
    #[inline]
    pub(super) fn number(&self, pixel: Pixel) -> u8 {
        self.by_bin[bin_of(pixel)]
    }
}
