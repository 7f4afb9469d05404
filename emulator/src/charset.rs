//! The character sets G0 to G3, and the shifts between them.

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
        match (self.slots[usize::from(slot)], c) {
            (Charset::British, '#') => '£',
            (Charset::Graphics, '_'..='~') => GRAPHICS[c as usize - '_' as usize],
            (Charset::Latin1, ' '..='~') => char::from(c as u8 | 0x80),
            _ => c,
        }
    }

    fn refresh(&mut self) {
        self.active =
            self.single_shift.is_some() || self.slots[usize::from(self.locked)] != Charset::Ascii;
    }
}
