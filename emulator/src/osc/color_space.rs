//! X11's device-independent colours: `rgbi:`, `CIEXYZ:`, `CIEuvY:`, `CIExyY:`, `CIELab:`,
//! `CIELuv:` and `TekHVC:`.
//!
//! They give what xterm gives. That is not sRGB, so no colour crate fits: Xlib converts for a
//! Tektronix monitor unless the display says otherwise, and scales `a*`, `b*`, `u*` and `v*` in a
//! way of its own.

use crate::Rgb;

/// The monitor's red, green and blue intensities for X, Y and Z.
const RGB_FROM_XYZ: [[f64; 3]; 3] = [
    [3.483_404_8, -1.521_763_7, -0.559_231_3],
    [-1.071_527_5, 1.965_938, 0.036_736_9],
    [0.063_511_8, -0.200_205, 0.810_709_4],
];
/// The monitor's white.
const WHITE: Xyz = Xyz([0.949_664_4, 1.0, 1.406_040_3]);
/// The chromaticity from which TekHVC counts its hues.
const TEK_RED: [f64; 2] = [0.7127, 0.4931];
/// TekHVC's chroma at a value of 1 and a distance of 1 from white's chromaticity.
const TEK_CHROMA: f64 = 7.507_25;
/// An intensity this far outside 0 to 1 still counts as one that the monitor can show.
const TOLERANCE: f64 = 0.001;

/// How bright one of the monitor's primaries is at each level.
struct Gun {
    /// The highest level that gives no light.
    darkest: u8,
    /// In millionths, at the level after `darkest` and at every fifth from there.
    intensities: &'static [u32],
}

const GUNS: [Gun; 3] = [
    Gun {
        darkest: 9,
        intensities: &[
            936, 1481, 2329, 3529, 5127, 7169, 9699, 12759, 16392, 20637, 25533, 31119, 37431,
            44504, 52373, 61069, 70624, 81070, 92433, 104744, 118026, 132307, 147610, 163958,
            181371, 199871, 219475, 240202, 262069, 285089, 309278, 334647, 361208, 388971, 417945,
            448138, 479555, 512202, 546082, 581199, 617552, 655144, 693971, 734031, 775322, 817837,
            861571, 906515, 952662, 1000000,
        ],
    },
    Gun {
        darkest: 19,
        intensities: &[
            832, 1998, 3612, 5736, 8428, 11745, 15740, 20463, 25960, 32275, 39449, 47519, 56520,
            66484, 77439, 89409, 102418, 116485, 131625, 147853, 165176, 183604, 203140, 223783,
            245533, 268384, 292327, 317351, 343441, 370580, 398747, 427919, 458068, 489165, 521176,
            554067, 587797, 622324, 657604, 693588, 730225, 767459, 805235, 843491, 882164, 921187,
            960490, 1000000,
        ],
    },
    Gun {
        darkest: 14,
        intensities: &[
            1341, 2080, 3188, 4729, 6766, 9357, 12559, 16424, 21004, 26344, 32489, 39481, 47357,
            56154, 65903, 76634, 88373, 101145, 114968, 129862, 145841, 162915, 181095, 200386,
            220791, 242309, 264937, 288670, 313499, 339410, 366390, 394421, 423481, 453547, 484592,
            516587, 549498, 583291, 617925, 653361, 689553, 726454, 764013, 802178, 840891, 880093,
            919723, 959715, 1000000,
        ],
    },
];

impl Gun {
    /// The level that gives an intensity from 0 to 1.
    fn level(&self, intensity: f64) -> u8 {
        if intensity <= 0.0 || intensity.is_nan() {
            return 0;
        }
        let wanted = intensity.min(1.0) * 1e6;
        let above = self.intensities.partition_point(|&it| f64::from(it) < wanted);
        let (low, levels) = match above.checked_sub(1) {
            Some(below) => (f64::from(self.intensities[below]), 5.0),
            None => (0.0, 1.0),
        };
        let high = f64::from(self.intensities[above]);
        let level_above = f64::from(self.darkest) + 1.0 + 5.0 * above as f64;
        (level_above - levels * (high - wanted) / (high - low)).round() as u8
    }
}

/// The colour with three `numbers`, which have `/` between them, in the space with this name.
pub(super) fn parse(space: &str, numbers: &str) -> Option<Rgb> {
    let mut numbers = numbers.split('/').map(|it| it.parse().ok().filter(|n: &f64| n.is_finite()));
    let (Some(a), Some(b), Some(c), None) =
        (numbers.next()?, numbers.next()?, numbers.next()?, numbers.next())
    else {
        return None;
    };
    let is_fraction = |number: f64| (0.0..=1.0).contains(&number);
    let is_percent = |number: f64| (0.0..=100.0).contains(&number);
    let [white_u, white_v] = WHITE.chromaticity();
    let intensities = match &*space.to_ascii_lowercase() {
        "rgbi" if [a, b, c].into_iter().all(is_fraction) => [a, b, c],
        "ciexyz" if is_fraction(b) => Xyz([a, b, c]).shown(),
        "cieuvy" if is_fraction(c) => Xyz::new([a, b], c).shown(),
        "ciexyy" if [a, b, c].into_iter().all(is_fraction) => {
            Xyz::new(Xyz([a, b, 1.0 - a - b]).chromaticity(), c).shown()
        }
        "cielab" if is_percent(a) => Xyz::from_lab(a, b, c).shown(),
        "cieluv" if is_percent(a) => {
            let scale = if a == 0.0 { 0.0 } else { 100.0 / (13.0 * a) };
            Xyz::new([white_u + b * scale, white_v + c * scale], luminance(a)).shown()
        }
        "tekhvc" if is_percent(b) && c >= 0.0 => {
            let angle = a.to_radians() + (TEK_RED[1] - white_v).atan2(TEK_RED[0] - white_u);
            let distance = if b == 0.0 { 0.0 } else { c / (b * TEK_CHROMA) };
            let chromaticity = [white_u + distance * angle.cos(), white_v + distance * angle.sin()];
            Xyz::new(chromaticity, luminance(b)).shown()
        }
        _ => return None,
    };
    let [r, g, b] = [0, 1, 2].map(|gun| GUNS[gun].level(intensities[gun]));
    Some(Rgb::new(r, g, b))
}

/// Y for the lightness `L*`.
fn luminance(lightness: f64) -> f64 {
    if lightness < 8.0 { lightness / 903.29 } else { ((lightness + 16.0) / 116.0).powi(3) }
}

#[derive(Clone, Copy)]
struct Xyz([f64; 3]);

impl Xyz {
    /// From the chromaticity `u'`, `v'` and the luminance.
    fn new([u, v]: [f64; 2], y: f64) -> Self {
        let scale = y / (4.0 * if v == 0.0 { f64::EPSILON } else { v });
        Self([9.0 * u * scale, y, (12.0 - 3.0 * u - 20.0 * v) * scale])
    }

    /// Xlib's `a*` and `b*` are a hundredth of the standard's, and its darkest colours a hundred
    /// times as bright.
    fn from_lab(lightness: f64, a: f64, b: f64) -> Self {
        let root = (lightness + 16.0) / 116.0;
        let [x, y, z] = if root.powi(3) < 0.008_856 {
            let y = lightness / 9.032_92;
            [y + a / 3893.5, y, y - b / 1557.4]
        } else {
            [root + a / 5.0, root, root - b / 2.0].map(|root| root.powi(3))
        };
        Self([x * WHITE.0[0], y, z * WHITE.0[2]])
    }

    /// `u'` and `v'`.
    fn chromaticity(self) -> [f64; 2] {
        let Self([x, y, z]) = self;
        [4.0 * x, 9.0 * y].map(|part| part / (x + 15.0 * y + 3.0 * z))
    }

    fn intensities(self) -> [f64; 3] {
        RGB_FROM_XYZ.map(|row| row.iter().zip(self.0).map(|(factor, part)| factor * part).sum())
    }

    /// The intensities that show this colour. One that the monitor cannot show keeps its hue and
    /// its luminance, and gets the most chroma that is possible with those.
    fn shown(self) -> [f64; 3] {
        let exact = self.intensities();
        if exact.iter().all(|it| (-TOLERANCE..=1.0 + TOLERANCE).contains(it)) {
            return exact;
        }
        // Take a pale colour of the same hue, and move it away from grey until a primary runs out.
        let ([white_u, white_v], [u, v]) = (WHITE.chromaticity(), self.chromaticity());
        let (grey, hue) = (self.0[1], (v - white_v).atan2(u - white_u));
        let pale = Self::new([white_u + hue.cos() / 10.0, white_v + hue.sin() / 10.0], grey);
        let steps = pale.intensities().map(|intensity| intensity - grey);
        let room = steps.map(|step| if step > 0.0 { 1.0 - grey } else { grey } / step.abs());
        let count = room.into_iter().fold(f64::MAX, f64::min);
        // A primary that has run out stands at the edge of giving light, and is not switched off.
        steps.map(|step| (grey + step * count).max(grey * f64::EPSILON))
    }
}
