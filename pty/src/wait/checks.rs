//! What each wait looks for. A time-out counts from the making of its check.

use std::time::{Duration, Instant};

use nestty_emulator::internal::pattern_for_screen;
use nestty_emulator::{Emulator, Screen};
use regex::{Regex, RegexBuilder};

use super::error::Cause;
use super::text::{groups, is_in_scrollback, literal, places};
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
    until_matched(Goal::text(text), timeout, |regex, screen| groups(regex, screen).map(drop))
}

pub(super) fn place(text: &str, timeout: Duration) -> impl Check<Result<(u16, u16), WaitError>> {
    until_matched(Goal::text(text), timeout, |regex, screen| places(regex, screen).first().copied())
}

pub(super) fn gone(text: &str, timeout: Duration) -> impl Check<Result<(), WaitError>> {
    let regex = literal(text);
    let find = move |vt: &Emulator| groups(&regex, vt.screen()).is_none().then_some(());
    until_found(Goal::new(format!("{text:?} went"), format!("{text:?} did not go")), timeout, find)
}

pub(super) fn condition(
    mut condition: impl FnMut(&Emulator) -> bool,
    timeout: Duration,
) -> impl Check<Result<(), WaitError>> {
    let find = move |vt: &Emulator| condition(vt).then_some(());
    until_found(Goal::new("the condition held", "the condition did not hold"), timeout, find)
}

pub(super) fn regex(
    pattern: &str,
    timeout: Duration,
) -> impl Check<Result<Vec<String>, WaitError>> {
    let regex = RegexBuilder::new(&pattern_for_screen(pattern)).multi_line(true).build();
    let goal = Goal::new(format!("`{pattern}` matched"), format!("nothing matched `{pattern}`"));
    let mut check = regex.map(|regex| until_matched((goal, regex), timeout, groups));
    move |state: &mut State| match &mut check {
        Ok(check) => check(state),
        Err(error) => fail(Cause::BadPattern(error.to_string()), None, state),
    }
}

/// `check` gives the difference for as long as the assertion with this `name` does not hold.
pub(super) fn assertion(
    name: &str,
    timeout: Duration,
    check: impl Fn(&Emulator) -> Result<(), String>,
) -> impl Check<Result<(), WaitError>> {
    let deadline = deadline(timeout);
    move |state: &mut State| match check(&state.emulator) {
        Ok(()) => succeed((), &format!("{name} held"), state),
        Err(difference) if state.exit.is_some() || has_passed(deadline) => {
            fail(Cause::Differs(difference), None, state)
        }
        Err(_) => Step::Again(deadline),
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
            succeed((), "the screen was still", state)
        } else if has_passed(give_up_at) {
            let what = format!("the screen was not still for {period:?}");
            fail(Cause::TimedOut(what, timeout), None, state)
        } else {
            Step::Again(still_at.into_iter().chain(give_up_at).min())
        }
    }
}

/// What a wait is for.
struct Goal {
    /// The words for either outcome.
    success: String,
    failure: String,
    /// What to look for in the scrollback after a failure.
    pattern: Option<Regex>,
}

impl Goal {
    fn new(success: impl Into<String>, failure: impl Into<String>) -> Self {
        Self { success: success.into(), failure: failure.into(), pattern: None }
    }

    fn text(text: &str) -> (Self, Regex) {
        (Self::new(format!("{text:?} appeared"), format!("{text:?} did not appear")), literal(text))
    }
}

/// Ends with what `find` gives for the pattern.
fn until_matched<R>(
    (goal, regex): (Goal, Regex),
    timeout: Duration,
    find: impl Fn(&Regex, &Screen) -> Option<R>,
) -> impl Check<Result<R, WaitError>> {
    let goal = Goal { pattern: Some(regex.clone()), ..goal };
    until_found(goal, timeout, move |vt| find(&regex, vt.screen()))
}

/// Ends with what `find` gives.
fn until_found<R>(
    goal: Goal,
    timeout: Duration,
    mut find: impl FnMut(&Emulator) -> Option<R>,
) -> impl Check<Result<R, WaitError>> {
    let deadline = deadline(timeout);
    move |state: &mut State| {
        let cause = match (find(&state.emulator), state.exit) {
            (Some(found), _) => return succeed(found, &goal.success, state),
            (None, Some(status)) => Cause::Exited(goal.failure.clone(), status),
            (None, None) if has_passed(deadline) => Cause::TimedOut(goal.failure.clone(), timeout),
            (None, None) => return Step::Again(deadline),
        };
        fail(cause, goal.pattern.as_ref(), state)
    }
}

fn succeed<R>(found: R, words: &str, state: &mut State) -> Step<Result<R, WaitError>> {
    if let Some(trace) = &mut state.journal.trace {
        trace.mark(&format!("wait: {words}"));
    }
    Step::Done(Ok(found))
}

/// The error says so if `pattern` is in the scrollback.
fn fail<R>(cause: Cause, pattern: Option<&Regex>, state: &mut State) -> Step<Result<R, WaitError>> {
    let screen = state.emulator.screen();
    let in_scrollback = pattern.is_some_and(|regex| is_in_scrollback(regex, screen));
    let saved = state.journal.trace.as_mut().map(|trace| {
        trace.mark(&format!("failed: {cause}"));
        trace.save(&state.emulator)
    });
    Step::Done(Err(WaitError { cause, lines: screen.lines(), in_scrollback, saved }))
}

/// `None` means never.
fn deadline(timeout: Duration) -> Option<Instant> {
    Instant::now().checked_add(timeout)
}

fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| deadline <= Instant::now())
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
