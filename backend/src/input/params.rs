//! The numbers of a control sequence.

/// Fields between semicolons, each with parts between colons.
#[derive(Clone, Copy)]
pub(super) struct Params<'a>(&'a str);

impl<'a> Params<'a> {
    /// `None` if the text has more than digits and separators.
    pub(super) fn new(text: &'a str) -> Option<Self> {
        text.bytes().all(|byte| matches!(byte, b'0'..=b';')).then_some(Self(text))
    }

    /// `None` if the part is left out or does not fit in a `T`.
    pub(super) fn part<T: std::str::FromStr>(self, field: usize, part: usize) -> Option<T> {
        self.0.split(';').nth(field)?.split(':').nth(part)?.parse().ok()
    }

    /// The first part of a field.
    pub(super) fn get<T: std::str::FromStr>(self, field: usize) -> Option<T> {
        self.part(field, 0)
    }

    pub(super) fn len(self) -> usize {
        self.0.split(';').count()
    }
}
