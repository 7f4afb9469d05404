//! The kinds of character at which words and URLs end. The Unicode data is regex-syntax's.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

/// Outside ASCII: punctuation but for the kin of `_`; signs such as arrows and the wide `<` and `|`;
/// and frames, blocks and bullets.
static SEPARATORS: LazyLock<Characters> =
    LazyLock::new(|| Characters::new(r"[\p{P}\p{Sm}←-⇿─-◿｀--\p{Pc}--\p{ASCII}]"));

/// Latin first. The other three are written with no space between words, or before an ending.
static SCRIPTS: LazyLock<[Characters; 4]> = LazyLock::new(|| {
    [
        r"[\p{ASCII}\p{Latin}\p{Inherited}]",
        r"[\p{Han}\p{Katakana}ー]",
        r"\p{Hiragana}",
        r"\p{Hangul}",
    ]
    .map(Characters::new)
});

struct Characters(ClassUnicode);

impl Characters {
    fn new(class: &str) -> Self {
        match regex_syntax::parse(class).map(|hir| hir.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => Self(class),
            other => unreachable!("{class} is no class: {other:?}"),
        }
    }

    fn contains(&self, character: char) -> bool {
        let ranges = self.0.ranges();
        let index = ranges.partition_point(|range| range.end() < character);
        ranges.get(index).is_some_and(|range| range.start() <= character)
    }
}

/// Whether `character` is never part of a word or a URL.
pub(super) fn is_separator(character: char) -> bool {
    character.is_whitespace() || !character.is_ascii() && SEPARATORS.contains(character)
}

/// A group of scripts that one word may mix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Script(Option<usize>);

impl Script {
    pub(super) const LATIN: Self = Self(Some(0));

    pub(super) fn of(character: char) -> Self {
        Self(SCRIPTS.iter().position(|script| script.contains(character)))
    }
}
