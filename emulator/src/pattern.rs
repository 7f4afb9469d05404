//! What a search looks for.

use std::convert::Infallible;
use std::fmt;
use std::ops::Range;

use regex::{Regex, RegexBuilder, bytes};
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{Class, Hir, HirKind};
use unicode_normalization::UnicodeNormalization;

use crate::unicode::{Composed, telltales};

/// A pattern that can match more characters outside ASCII than this counts as matching any.
const MAX_LISTED_CHARS: usize = 4096;

/// What to look for with [`ViewMut::search`](crate::ViewMut::search),
/// [`Screen::find`](crate::Screen::find) and [`Screen::matches`](crate::Screen::matches).
///
/// Case is ignored unless the pattern has a capital letter. A match may cross wraps, but
/// not the end of a line, and is never empty. One of over 16,384 cells may be cut short.
///
/// Composed and decomposed text match alike, so `é` finds an `e` with a combining accent. A tab
/// matches a run of blanks, which is what it leaves on the screen.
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
    /// Only text in which this finds something can have more matches once it is composed. So nearly
    /// all text is searched as it is.
    telltales: Option<bytes::Regex>,
    /// The sieve with `.*` for all but its ASCII, which matches however the rest is spelled. A pattern
    /// that has all the telltales has this too, since it rules out most text faster.
    skeleton: Option<bytes::Regex>,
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
        let pattern = &pattern_for_screen(pattern);
        let traits = Traits::of(pattern)?;
        let loose = replace_all(pattern, traits.assertions, "(?:)");
        let any_case = !traits.has_capital;
        let for_bytes =
            |pattern: &str| bytes::RegexBuilder::new(pattern).case_insensitive(any_case).build();
        let regex = RegexBuilder::new(pattern).case_insensitive(any_case).build();
        let regex = regex.map_err(SearchError::new)?;
        let sieve = for_bytes(&loose).map_err(SearchError::new)?;
        let wanted = non_ascii_of(pattern);
        let class = String::from_iter(telltales(wanted.as_deref()));
        let telltales = (!class.is_empty()).then(|| bytes::Regex::new(&format!("[{class}]")));
        let telltales = telltales.transpose().map_err(SearchError::new)?;
        let skeleton = match wanted {
            Some(_) => None,
            None => for_bytes(&replace_all(&loose, Traits::of(&loose)?.non_ascii, "(?:.*)")).ok(),
        };
        Ok(Self { regex, sieve, telltales, skeleton })
    }

    /// False only if there is no match in this piece of the scrollback's raw text.
    pub(crate) fn may_match(&self, text: &[u8]) -> bool {
        let matches = |composed: Composed| self.sieve.is_match(composed.text().as_bytes());
        self.sieve.is_match(text)
            || self.telltales.is_some()
                && !text.is_ascii()
                && self.skeleton.as_ref().is_none_or(|skeleton| skeleton.is_match(text))
                && self.has_telltale(text)
                && Composed::of(&String::from_utf8_lossy(text)).is_some_and(matches)
    }

    /// The bytes of each match in `text`, a line at a time.
    pub(crate) fn ranges(&self, text: &str) -> Vec<Range<usize>> {
        let (mut all, mut start) = (Vec::new(), 0);
        let text = if self.regex.as_str().is_empty() { "" } else { text };
        let may_compose = self.has_telltale(text.as_bytes());
        for line in text.split('\n') {
            let in_text = |found: Range<usize>| start + found.start..start + found.end;
            if may_compose && let Some(composed) = Composed::of(line) {
                all.extend(self.find(composed.text()).map(|it| in_text(composed.original(it))));
            }
            all.extend(self.find(line).map(in_text));
            start += line.len() + 1;
        }
        if may_compose {
            // Most matches have been found in both forms.
            all.sort_by_key(|found| found.start);
            all.dedup_by(|later, earlier| later.start < earlier.end);
        }
        all
    }

    fn find(&self, line: &str) -> impl Iterator<Item = Range<usize>> {
        self.regex.find_iter(line).filter(|found| !found.is_empty()).map(|found| found.range())
    }

    fn has_telltale(&self, text: &[u8]) -> bool {
        self.telltales
            .as_ref()
            .is_some_and(|telltales| !text.is_ascii() && telltales.is_match(text))
    }
}

/// A regular expression as it must be to match the [`Composed`] text of cells: composed, and with
/// blanks for its tabs.
pub fn pattern_for_screen(pattern: &str) -> String {
    let pattern: String = pattern.nfc().collect();
    replace_all(&pattern, Traits::of(&pattern).unwrap_or_default().tabs, r"(?:\x20+)")
}

/// `ranges` must be in order.
fn replace_all(pattern: &str, ranges: Vec<Range<usize>>, replacement: &str) -> String {
    let mut pattern = pattern.to_owned();
    ranges.into_iter().rev().for_each(|range| pattern.replace_range(range, replacement));
    pattern
}

/// The characters outside ASCII whose spelling matters to `pattern`. `None` stands for all.
fn non_ascii_of(pattern: &str) -> Option<Vec<char>> {
    let mut list = Vec::new();
    list_non_ascii(&regex_syntax::parse(pattern).ok()?, &mut list).then_some(list)
}

/// Adds the characters outside ASCII whose spelling matters to `hir`. False if they are too many.
fn list_non_ascii(hir: &Hir, list: &mut Vec<char>) -> bool {
    // `.*` and `\w+` take a letter and its accent, whether they are one character or two.
    let takes_accents = |hir: &Hir| match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&'\u{301}'))
        }
        _ => false,
    };
    match hir.kind() {
        HirKind::Literal(literal) => {
            list.extend(String::from_utf8_lossy(&literal.0).chars().filter(|it| !it.is_ascii()));
        }
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.iter().flat_map(|range| range.start().max('\u{80}')..=range.end());
            list.extend(members.take(MAX_LISTED_CHARS + 1));
        }
        HirKind::Repetition(it) if it.max.is_none() && takes_accents(&it.sub) => {}
        kind => return kind.subs().iter().all(|sub| list_non_ascii(sub, list)),
    }
    list.len() <= MAX_LISTED_CHARS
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
    /// The same for each class, and each character outside ASCII.
    non_ascii: Vec<Range<usize>>,
    /// The same for each tab that is not in a class.
    tabs: Vec<Range<usize>>,
}

impl Traits {
    fn of(pattern: &str) -> Result<Self, SearchError> {
        let syntax = ast::parse::Parser::new().parse(pattern);
        let syntax = syntax.map_err(|error| SearchError { reason: error.kind().to_string() })?;
        let Ok(traits) = ast::visit(&syntax, Self::default());
        Ok(traits)
    }
}

impl ast::Visitor for Traits {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        let is_class = matches!(
            node,
            Ast::Dot(_) | Ast::ClassUnicode(_) | Ast::ClassPerl(_) | Ast::ClassBracketed(_)
        );
        if is_class || matches!(node, Ast::Literal(literal) if !literal.c.is_ascii()) {
            self.non_ascii.push(node.span().start.offset..node.span().end.offset);
        }
        match node {
            Ast::Literal(it) if it.c == '\t' => {
                self.tabs.push(it.span.start.offset..it.span.end.offset)
            }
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
