//! Hiding what differs from run to run, so that a screen can be compared with a stored one.

use std::io;

use regex::{Captures, Regex, RegexBuilder};

/// Patterns for times, ids and the like, to take out of [`Tty::screen_text`](crate::Tty::screen_text)
/// or any other text before it is compared.
///
/// The syntax is that of the `regex` crate, with `^` and `$` at the ends of lines. Masks apply in
/// the order in which they were added.
///
/// ```
/// use nestty_pty::Masks;
///
/// let masks = Masks::new().cover(r"\d\d:\d\d")?.replace(r"\d+ ms", "[time]")?;
/// assert_eq!(masks.apply("│09:41│ built in 137 ms"), "│*****│ built in [time]");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Masks(Vec<(Regex, Option<String>)>);

impl Masks {
    /// No masks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces each match with `label`, taken literally. Use it for text whose length varies.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid.
    pub fn replace(self, pattern: &str, label: &str) -> io::Result<Self> {
        self.with(pattern, Some(label.into()))
    }

    /// Replaces each character of a match with `*`, so that the borders beside it stay in line.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid.
    pub fn cover(self, pattern: &str) -> io::Result<Self> {
        self.with(pattern, None)
    }

    /// `text` with every mask applied.
    #[must_use]
    pub fn apply(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (regex, label) in &self.0 {
            let mask = |found: &Captures<'_>| match label {
                Some(label) => label.clone(),
                None => found[0].replace(|character: char| character != '\n', "*"),
            };
            text = regex.replace_all(&text, mask).into_owned();
        }
        text
    }

    fn with(mut self, pattern: &str, label: Option<String>) -> io::Result<Self> {
        let regex = RegexBuilder::new(pattern).multi_line(true).build();
        self.0.push((regex.map_err(|it| io::Error::new(io::ErrorKind::InvalidInput, it))?, label));
        Ok(self)
    }
}
