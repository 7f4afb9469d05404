//! Finds a host's row in the table, and its version.
//!
//! Answers count first. Variables are inherited by a terminal that is started from another, and ssh
//! passes on only `TERM`.

use super::table::{Row, Sign, TABLE};
use super::{Abilities, words};
use crate::connection::{Environment, HostInfo};

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) row: &'static Row,
    /// Zeros if it is not known.
    version: [u32; 3],
}

impl Found {
    fn new(row: &'static Row, environment: &Environment, info: &HostInfo) -> Self {
        let from = |sign: &Sign| match sign {
            _ if !sign.fits(environment, info) => None,
            Sign::Name(name) => version_in(info.version.as_ref()?.get(name.len()..)?),
            Sign::Variable("TERM_PROGRAM", _) => {
                version_in(environment.get("TERM_PROGRAM_VERSION")?)
            }
            Sign::Variable("LC_TERMINAL", _) => version_in(environment.get("LC_TERMINAL_VERSION")?),
            Sign::Variable(name, _) if name.ends_with("_VERSION") => {
                version_in(environment.get(name)?)
            }
            _ => None,
        };
        Self { row, version: row.signs.iter().find_map(from).unwrap_or_default() }
    }

    pub(super) fn apply_to(&self, abilities: &mut Abilities) {
        let reached = self.row.since.iter().filter(|(first, _)| self.version[..] >= **first);
        let texts = [self.row.has].into_iter().chain(reached.map(|(_, words)| *words));
        for word in texts.flat_map(words::split) {
            abilities.apply(word);
        }
    }

    pub(super) fn shows_progress(self) -> bool {
        let mut abilities = Abilities::default();
        self.apply_to(&mut abilities);
        abilities.progress
    }
}

pub(super) fn host(environment: &Environment, info: &HostInfo) -> Option<Found> {
    let first_with = |counts: &dyn Fn(&Row, &Sign) -> bool| {
        let fits = |row, sign| counts(row, sign) && Sign::fits(sign, environment, info);
        TABLE.iter().find(|row| row.signs.iter().any(|sign| fits(row, sign)))
    };
    let has_name = info.version.is_some();
    let has_answered = has_name || !info.secondary_attributes.is_empty();
    let row = first_with(&|_, sign| matches!(sign, Sign::Name(_)))
        // Terminals copy each other's numbers, so those of one with a name of its own say nothing.
        .or_else(|| first_with(&|_, sign| !has_name && matches!(sign, Sign::Attributes(..))))
        .or_else(|| {
            first_with(&|row, sign| match sign {
                Sign::Term(_) => true,
                Sign::Variable(..) => !has_answered || !row.signs.iter().any(Sign::is_answer),
                _ => false,
            })
        })?;
    Some(Found::new(row, environment, info))
}

/// The row that the user has named. A version that is not known is taken to be the newest.
pub(super) fn by_name(name: &str, environment: &Environment, info: &HostInfo) -> Option<Found> {
    let found = Found::new(TABLE.iter().find(|row| row.name == name)?, environment, info);
    Some(if found.version == [0; 3] { Found { version: [u32::MAX; 3], ..found } } else { found })
}

/// The terminals that have left their variables in the environment.
pub(super) fn by_variables(
    environment: &Environment,
    info: &HostInfo,
) -> impl Iterator<Item = Found> {
    let fits = |sign: &Sign| !sign.is_answer() && sign.fits(environment, info);
    let rows = TABLE.iter().filter(move |row| row.signs.iter().any(fits));
    rows.map(|row| Found::new(row, environment, info))
}

impl Sign {
    fn is_answer(&self) -> bool {
        matches!(self, Self::Name(_) | Self::Attributes(..))
    }

    fn fits(&self, environment: &Environment, info: &HostInfo) -> bool {
        match *self {
            Self::Name(name) => {
                let first_word = info.version.as_ref().and_then(|it| it.split([' ', '(']).next());
                first_word.is_some_and(|word| word.eq_ignore_ascii_case(name))
            }
            Self::Attributes(primary, secondary) => {
                matches(primary, &info.attributes) && matches(secondary, &info.secondary_attributes)
            }
            Self::Term(start) => environment.get("TERM").is_some_and(|it| it.starts_with(start)),
            Self::Variable(name, value) => {
                environment.get(name).is_some_and(|it| value == "*" || it == value)
            }
        }
    }
}

fn matches(pattern: &str, numbers: &[impl ToString]) -> bool {
    let mut numbers = numbers.iter().map(ToString::to_string);
    let fits = |field| numbers.next().is_some_and(|number| field == "*" || field == number);
    pattern.split(';').all(fits) && (pattern.ends_with('*') || numbers.next().is_none())
}

/// The first three numbers. One of six digits is three of two, as Konsole's 221203 is 22.12.3.
fn version_in(text: &str) -> Option<[u32; 3]> {
    let mut numbers = text.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse);
    Some(match numbers.next()? {
        packed @ 100_000..1_000_000 => [packed / 10_000, packed / 100 % 100, packed % 100],
        first => [first, numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)],
    })
}
