//! What a search looks for.

use std::convert::Infallible;
use std::fmt;
use std::ops::Range;

use regex::{Regex, RegexBuilder, bytes};
use regex_syntax::ast::{self, Ast, ClassSetItem};

/// What to look for with [`ViewMut::search`](crate::ViewMut::search),
/// [`Screen::find`](crate::Screen::find) and [`Screen::matches`](crate::Screen::matches).
///
/// Case is ignored unless the pattern has a capital letter. A match may cross wraps, but
/// not the end of a line, and is never empty. One of over 16,384 cells may be cut short.
///
/// ```
/// use nestty_emulator::{Direction, Emulator, Point, Search};
///
/// let mut vt = Emulator::new(20, 5);
/// vt.feed(b"ok\r\nError 404\r\nok");
/// let screen = vt.screen();
/// let top = Point { line: screen.top_line(), col: 0 };
///
/// let found = screen.find(&Search::regex(r"error \d+")?, top, Direction::Forward);
/// assert_eq!(screen.text(found.unwrap()), "Error 404");
/// assert_eq!(screen.matches(&Search::literal("ok")?, screen.line_range()).len(), 2);
/// # Ok::<(), nestty_emulator::SearchError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    regex: Regex,
    /// The pattern without `^`, `$`, `\b` and the like, which matches wherever `regex` does. It can
    /// be run on many lines at once, and on text that starts in the middle of a line.
    sieve: bytes::Regex,
}

/// Why a pattern cannot be searched for. It displays as one line, to fit a status bar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchError {
    reason: String,
}

impl Search {
    /// Looks for `text` as it is. Fails only if the text is enormous.
    pub fn literal(text: &str) -> Result<Self, SearchError> {
        Self::regex(&regex::escape(text))
    }

    /// Looks for a regular expression in the syntax of the `regex` crate.
    ///
    /// `^` and `$` match at the ends of a line, not at its wraps. An escape such as `\S`
    /// does not count as a capital, and `(?i)` or `(?-i)` decides the case outright.
    pub fn regex(pattern: &str) -> Result<Self, SearchError> {
        let syntax = ast::parse::Parser::new().parse(pattern);
        let syntax = syntax.map_err(|error| SearchError { reason: error.kind().to_string() })?;
        let Ok(traits) = ast::visit(&syntax, Traits::default());
        let mut loose = pattern.to_owned();
        for assertion in traits.assertions.into_iter().rev() {
            loose.replace_range(assertion, "(?:)");
        }
        let any_case = !traits.has_capital;
        let regex = RegexBuilder::new(pattern).case_insensitive(any_case).build();
        let regex = regex.map_err(SearchError::new)?;
        let sieve = bytes::RegexBuilder::new(&loose).case_insensitive(any_case).build();
        Ok(Self { regex, sieve: sieve.map_err(SearchError::new)? })
    }

    /// False only if there is no match in this piece of the scrollback's raw text.
    pub(crate) fn may_match(&self, text: &[u8]) -> bool {
        self.sieve.is_match(text)
    }

    /// The bytes of each match in `text`, a line at a time.
    pub(crate) fn ranges(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        let text = if self.regex.as_str().is_empty() { "" } else { text };
        text.split('\n').flat_map(move |line| {
            let start = next;
            next += line.len() + 1;
            let found = self.regex.find_iter(line).filter(|found| !found.is_empty());
            found.map(move |found| start + found.start()..start + found.end())
        })
    }
}

impl SearchError {
    fn new(error: regex::Error) -> Self {
        // The lines before the last draw the pattern and point into it.
        let message = error.to_string();
        let reason = message.lines().last().unwrap_or_default();
        Self { reason: reason.trim_start_matches("error: ").into() }
    }
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid pattern: {}", self.reason)
    }
}

impl std::error::Error for SearchError {}

/// What a walk over a pattern finds.
#[derive(Default)]
struct Traits {
    /// Whether it is to match a capital letter.
    has_capital: bool,
    /// The bytes of each assertion in it, in order.
    assertions: Vec<Range<usize>>,
}

impl ast::Visitor for Traits {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        match node {
            Ast::Literal(literal) => self.has_capital |= literal.c.is_uppercase(),
            Ast::Assertion(it) => self.assertions.push(it.span.start.offset..it.span.end.offset),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        self.has_capital |= match item {
            ClassSetItem::Literal(literal) => literal.c.is_uppercase(),
            ClassSetItem::Range(range) => {
                range.start.c.is_uppercase() || range.end.c.is_uppercase()
            }
            _ => false,
        };
        Ok(())
    }
}
