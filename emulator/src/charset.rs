//! The character sets G0 to G3, and the shifts between them.

use crate::storage::Glyph;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Ascii,
    British,
    /// DEC Special Graphics: line drawing.
    Graphics,
    /// The upper half of ISO 8859-1.
    Latin1,
}

impl Charset {
    /// The last byte of the SCS that selects it.
    pub(crate) fn letter(self) -> u8 {
        match self {
            Self::Ascii => b'B',
            Self::British => b'A',
            Self::Graphics => b'0',
            Self::Latin1 => b'<',
        }
    }
}

impl Charset {
    const fn translate(self, c: char) -> char {
        match (self, c) {
            (Self::British, '#') => '£',
            (Self::Graphics, '_'..='~') => GRAPHICS[c as usize - '_' as usize],
            (Self::Latin1, ' '..='~') => (c as u8 | 0x80) as char,
            _ => c,
        }
    }
}

/// What DEC Special Graphics has from `_` to `~`.
const GRAPHICS: [char; 32] = [
    ' ', '◆', '▒', '␉', '␌', '␍', '␊', '°', '±', '␤', '␋', '┘', '┐', '┌', '└', '┼', '⎺', '⎻', '─',
    '⎼', '⎽', '├', '┤', '┴', '┬', '│', '≤', '≥', 'π', '≠', '£', '·',
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Charsets {
    pub(crate) slots: [Charset; 4],
    pub(crate) locked: u8,
    pub(crate) single_shift: Option<u8>,
    /// Whether the next character may be translated. It follows from the other fields.
    pub(crate) active: bool,
}

impl Charsets {
    /// SCS.
    pub(crate) fn designate(&mut self, slot: u8, charset: Charset) {
        self.slots[usize::from(slot)] = charset;
        self.refresh();
    }

    /// SI, SO, LS2 and LS3.
    pub(crate) fn lock(&mut self, slot: u8) {
        self.locked = slot;
        self.refresh();
    }

    /// SS2 and SS3: for the next character only.
    pub(crate) fn shift_once(&mut self, slot: u8) {
        self.single_shift = Some(slot);
        self.refresh();
    }

    #[inline]
    pub(crate) fn is_active(&self) -> bool {
        self.active
    }

    /// Translates a character that is being printed, which uses up a single shift.
    pub(crate) fn translate(&mut self, c: char) -> char {
        if !self.active {
            return c;
        }
        let slot = self.single_shift.take().unwrap_or(self.locked);
        self.refresh();
        self.slots[usize::from(slot)].translate(c)
    }

    /// What each printable byte of ASCII shows as, from the space on. `None` unless DEC Special
    /// Graphics applies to all the text that follows.
    #[inline]
    pub(crate) fn locked_glyphs(&self) -> Option<&'static [Glyph; 95]> {
        static GLYPHS: [Glyph; 95] = {
            let (mut glyphs, mut index) = ([Glyph::BLANK; 95], 0);
            while index < glyphs.len() {
                let c = Charset::Graphics.translate((b' ' + index as u8) as char);
                glyphs[index] = Glyph::from_char(c);
                index += 1;
            }
            glyphs
        };
        let graphics = self.slots[usize::from(self.locked)] == Charset::Graphics;
        (graphics && self.single_shift.is_none()).then_some(&GLYPHS)
    }

    fn refresh(&mut self) {
        self.active =
            self.single_shift.is_some() || self.slots[usize::from(self.locked)] != Charset::Ascii;
    }
}
