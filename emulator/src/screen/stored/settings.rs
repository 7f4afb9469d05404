//! Modes, character sets, tabs and colours, by the numbers that their sequences have.

use std::collections::BTreeMap;

use crate::charset::{Charset, Charsets};
use crate::modes::Modes;
use crate::screen::{Palette, Slot, Tabs};
use crate::snapshot::{Result, damaged, require, schema};
use crate::{Config, CursorShape, Dialect, Rgb};

/// DECANM, which is set outside VT52 mode.
const ANSI_MODE: u16 = 2;
const SHAPES: [CursorShape; 4] =
    [CursorShape::Default, CursorShape::Block, CursorShape::Underline, CursorShape::Bar];

pub(super) fn save_ansi_modes(modes: Modes) -> BTreeMap<u16, bool> {
    Modes::all_ansi().map(|(number, mode)| (number, modes.contains(mode))).collect()
}

pub(super) fn save_private_modes(modes: Modes) -> BTreeMap<u16, bool> {
    let flags = Modes::all_private().map(|(number, mode)| (number, modes.contains(mode)));
    flags.chain([(ANSI_MODE, !modes.contains(Modes::VT52))]).collect()
}

/// Unknown modes are ignored, and so are those that `config` does not permit.
pub(super) fn load_modes(record: &schema::Screen, config: &Config) -> Result<Modes> {
    let mut modes = Modes::initial(config.grapheme_clusters);
    let ansi = record.ansi_modes.iter().map(|(&number, &on)| (Modes::ansi(number), on));
    let private = record.private_modes.iter().map(|(&number, &on)| match number {
        ANSI_MODE => (Some(Modes::VT52), !on),
        _ => (Modes::private(number), on),
    });
    for (mode, on) in ansi.chain(private) {
        modes.set(mode.unwrap_or(Modes::empty()), on);
    }
    modes.set(Modes::EXACT_RECTANGLES, record.exact_rectangles);
    if !config.permissions.lock_keyboard {
        modes.remove(Modes::KEYBOARD_LOCKED);
    }
    // With this mode set, RIS changes the width.
    if !config.permissions.resize && config.dialect != Dialect::WindowsConsole {
        modes.remove(Modes::COLUMNS_132);
    }
    let is_single = |group: Modes| (modes & group).bits().count_ones() <= 1;
    require(is_single(Modes::TRACKING) && is_single(Modes::ENCODINGS), "mouse modes conflict")?;
    Ok(modes)
}

pub(super) fn save_shape(shape: CursorShape) -> u8 {
    SHAPES.iter().position(|&known| known == shape).unwrap_or(0) as u8
}

pub(super) fn load_shape(number: u8) -> CursorShape {
    SHAPES.get(usize::from(number)).copied().unwrap_or_default()
}

pub(super) fn save_charsets(charsets: Charsets) -> schema::Charsets {
    // `active` follows from the others.
    let Charsets { slots, locked, single_shift, active: _ } = charsets;
    schema::Charsets { slots: slots.map(Charset::letter), locked, single_shift }
}

/// An unknown set is ASCII, as it is in SCS.
pub(super) fn load_charsets(record: &schema::Charsets) -> Result<Charsets> {
    let slot = |slot: u8| if slot < 4 { Ok(slot) } else { Err(damaged("a shift is out of range")) };
    let mut charsets = Charsets::default();
    for (slot, letter) in (0..).zip(record.slots) {
        let known = [Charset::British, Charset::Graphics, Charset::Latin1];
        let charset = known.into_iter().find(|known| known.letter() == letter);
        charsets.designate(slot, charset.unwrap_or_default());
    }
    charsets.lock(slot(record.locked)?);
    if let Some(shift) = record.single_shift {
        charsets.shift_once(slot(shift)?);
    }
    Ok(charsets)
}

pub(super) fn save_tabs(Tabs(bits): &Tabs) -> Vec<u8> {
    bits.to_vec()
}

/// Columns that the file does not reach have the default stops.
pub(super) fn load_tabs(bits: &[u8]) -> Tabs {
    let mut tabs = Tabs::default();
    tabs.0.iter_mut().zip(bits).for_each(|(byte, &stored)| *byte = stored);
    tabs
}

pub(super) fn save_palette(Palette(colors): &Palette) -> Vec<schema::Redefined> {
    let record = |(&slot, &Rgb { r, g, b })| {
        let (osc, index) = match slot {
            Slot::Indexed(index) => (4, index),
            Slot::Special(index) => (5, index),
            Slot::Dynamic(osc) => (osc, 0),
        };
        schema::Redefined { osc, index, rgb: [r, g, b] }
    };
    colors.iter().map(record).collect()
}

/// Unknown colours are ignored.
pub(super) fn load_palette(colors: &[schema::Redefined]) -> Palette {
    let entry = |&schema::Redefined { osc, index, rgb: [r, g, b] }| {
        let slot = match osc {
            4 => Slot::Indexed(index),
            5 => Slot::special(index.into())?,
            10..=19 => Slot::Dynamic(osc),
            _ => return None,
        };
        Some((slot, Rgb::new(r, g, b)))
    };
    Palette(colors.iter().filter_map(entry).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mode_is_stored() {
        let numbered = Modes::all_ansi().chain(Modes::all_private()).map(|(_, mode)| mode);
        let stored: Modes = numbered.chain([Modes::VT52, Modes::EXACT_RECTANGLES]).collect();
        assert_eq!(stored, Modes::all());
    }
}
