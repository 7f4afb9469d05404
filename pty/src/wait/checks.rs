//! What each wait looks for. A time-out counts from the making of its check.

use std::ops::Range;
use std::time::{Duration, Instant};

use nestty_emulator::internal::{Composed, pattern_for_screen};
use nestty_emulator::{Emulator, Screen};
use regex::{Regex, RegexBuilder};

use super::error::Cause;
use super::{Check, Step, WaitError};
use crate::ExitStatus;
use crate::state::State;

pub(super) fn exit(state: &mut State) -> Step<ExitStatus> {
    state.exit.map_or(Step::Again(None), Step::Done)
}

pub(super) fn exit_within(timeout: Duration) -> impl Check<Option<ExitStatus>> {
    let deadline = deadline(timeout);
    move |state: &mut State| {
        if state.exit.is_some() || has_passed(deadline) {
            Step::Done(state.exit)
        } else {
            Step::Again(deadline)
        }
    }
}

pub(super) fn text(text: &str, timeout: Duration) -> impl Check<Result<(), WaitError>> {
    let regex = literal(text);
    let find = move |vt: &Emulator| groups(&regex, vt.screen()).map(drop);
    until_found(format!("{text:?} did not appear"), timeout, find)
}

pub(super) fn gone(text: &str, timeout: Duration) -> impl Check<Result<(), WaitError>> {
    let regex = literal(text);
    let find = move |vt: &Emulator| groups(&regex, vt.screen()).is_none().then_some(());
    until_found(format!("{text:?} did not go"), timeout, find)
}

pub(super) fn condition(
    mut condition: impl FnMut(&Emulator) -> bool,
    timeout: Duration,
) -> impl Check<Result<(), WaitError>> {
    let find = move |vt: &Emulator| condition(vt).then_some(());
    until_found("the condition did not hold".into(), timeout, find)
}

pub(super) fn regex(
    pattern: &str,
    timeout: Duration,
) -> impl Check<Result<Vec<String>, WaitError>> {
    let regex = RegexBuilder::new(&pattern_for_screen(pattern)).multi_line(true).build();
    let mut check = regex.map(|regex| {
        until_found(format!("nothing matched `{pattern}`"), timeout, move |vt| {
            groups(&regex, vt.screen())
        })
    });
    move |state: &mut State| match &mut check {
        Ok(check) => check(state),
        Err(error) => fail(Cause::BadPattern(error.to_string()), state),
    }
}

pub(super) fn still(period: Duration, timeout: Duration) -> impl Check<Result<(), WaitError>> {
    let give_up_at = deadline(timeout);
    let (mut last_picture, mut still_at) = (None, None);
    move |state: &mut State| {
        let picture = Some(picture(state.emulator.screen()));
        if picture != last_picture {
            (last_picture, still_at) = (picture, deadline(period));
        }
        if state.exit.is_some() || has_passed(still_at) {
            Step::Done(Ok(()))
        } else if has_passed(give_up_at) {
            let what = format!("the screen was not still for {period:?}");
            fail(Cause::TimedOut(what, timeout), state)
        } else {
            Step::Again(still_at.into_iter().chain(give_up_at).min())
        }
    }
}

/// Ends with what `find` gives, or with an error that says `failure`.
fn until_found<R>(
    failure: String,
    timeout: Duration,
    mut find: impl FnMut(&Emulator) -> Option<R>,
) -> impl Check<Result<R, WaitError>> {
    let deadline = deadline(timeout);
    move |state: &mut State| {
        if let Some(found) = find(&state.emulator) {
            Step::Done(Ok(found))
        } else if let Some(status) = state.exit {
            fail(Cause::Exited(failure.clone(), status), state)
        } else if has_passed(deadline) {
            fail(Cause::TimedOut(failure.clone(), timeout), state)
        } else {
            Step::Again(deadline)
        }
    }
}

fn fail<R>(cause: Cause, state: &State) -> Step<Result<R, WaitError>> {
    Step::Done(Err(WaitError::new(cause, state.emulator.screen())))
}

/// `None` means never.
fn deadline(timeout: Duration) -> Option<Instant> {
    Instant::now().checked_add(timeout)
}

fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| deadline <= Instant::now())
}

/// Rows are trimmed, so the blank after a prompt shows only as the end of its line.
fn literal(text: &str) -> Regex {
    let words = text.trim_end_matches([' ', '\t']);
    let pattern = format!(r"{}(?:{}|\n)", regex::escape(words), &text[words.len()..]);
    let regex = RegexBuilder::new(&pattern_for_screen(&pattern)).size_limit(usize::MAX).build();
    regex.expect("escaped text is a valid pattern")
}

/// The first match on the screen and its groups, as the child printed them. Text that is not
/// composed is tried in both forms.
fn groups(regex: &Regex, screen: &Screen) -> Option<Vec<String>> {
    let shown = visible_text(screen);
    let find = |text: &str, composed: Option<&Composed>| {
        let found = regex.captures(text)?;
        let ranges = found.iter().map(|group| group.map_or(0..0, |it| it.range()));
        let original =
            |range: Range<usize>| composed.map_or(range.clone(), |it| it.original(range));
        Some(ranges.map(|range| shown[original(range)].to_owned()).collect())
    };
    let composed = Composed::of(&shown);
    composed.as_ref().and_then(|it| find(it.text(), Some(it))).or_else(|| find(&shown, None))
}

/// All that has to stay the same for the screen to be still. The number of the top line is part of
/// it, so that scrolling through equal lines is a change.
fn picture(screen: &Screen) -> impl PartialEq + Send + use<> {
    let (mut text, mut styles) = (String::new(), Vec::new());
    for line in (0..screen.size().1).filter_map(|row| screen.row(row)) {
        for cell in line.cells() {
            text.push_str(cell.symbol());
            styles.push(cell.style());
        }
    }
    (text, styles, screen.cursor(), screen.top_line())
}

/// The screen's text with wrapped rows joined.
pub(super) fn visible_text(screen: &Screen) -> String {
    let mut text = String::new();
    for line in (0..screen.size().1).filter_map(|row| screen.row(row)) {
        if line.is_wrapped() {
            for cell in line.cells().take(line.text_columns().into()) {
                text.push_str(cell.symbol());
            }
        } else {
            text.push_str(&line.text());
            text.push('\n');
        }
    }
    text
}
