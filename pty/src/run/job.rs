//! The steps of one `run`.
//!
//! ```text
//! Prompt ─ types ─► Start ─► End ─► NextPrompt ─► the output
//!                     └───────┴───► Cancel ─────► Incomplete or Rejected
//! ```
//!
//! Each step looks at one moment, and then asks the system with the lock released. What it concludes
//! from both counts only if there has been no input or output meanwhile.

use std::time::{Duration, Instant};

use nestty_emulator::CommandOutput;
use nestty_emulator::internal::ShellExt;

use super::prompt::{NO_MARK, Readiness, SETTLED};
use super::typing::{self, Editor};
use super::{RunError, RunErrorKind};
use crate::activity::{LONG_QUIET, Moment, QUIET, Stamp};
use crate::remote::Edit;
use crate::wait::Next;
use crate::{Evidence, Tty};

/// How long the result waits for the next prompt, which brings the new directory.
const NEXT_PROMPT: Duration = Duration::from_secs(1);
/// The longest time between two looks at a quiet command.
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

type Outcome = Result<CommandOutput, RunError>;

#[derive(Clone, Copy)]
pub(crate) struct Awaited {
    number: u64,
    /// The count of prompts when it was typed.
    prompt_count: u64,
    editor: Editor,
    /// When it was last reported to want input.
    asked: Option<Stamp>,
}

#[derive(Clone, Copy)]
enum Phase {
    Prompt,
    /// Waiting for fish to cut what has been typed.
    Cut,
    /// Finding out which command is meant, if `run` has typed none.
    Choose,
    Start(Awaited),
    End(Awaited),
    NextPrompt(u64, Instant),
    /// With the count of prompts when it was cancelled.
    Cancel(Awaited, RunErrorKind, u64),
}

pub(super) struct Job<'a> {
    tty: &'a Tty,
    line: String,
    phase: Phase,
    deadline: Option<Instant>,
}

impl<'a> Job<'a> {
    pub(super) fn run(tty: &'a Tty, line: String, timeout: Duration) -> Self {
        Self { tty, line, phase: Phase::Prompt, deadline: Instant::now().checked_add(timeout) }
    }

    pub(super) fn resume(tty: &'a Tty, timeout: Duration) -> Self {
        let phase = tty.look().awaited.map_or(Phase::Choose, Phase::Start);
        Self { phase, ..Self::run(tty, String::new(), timeout) }
    }

    pub(super) fn step(&mut self) -> Next<Outcome> {
        let (moment, now) = (self.tty.look().moment(), Instant::now());
        let is_late = self.deadline.is_some_and(|deadline| deadline <= now);
        let phase = std::mem::discriminant(&self.phase);
        let outcome = match self.phase {
            Phase::Prompt => self.await_prompt(&moment, is_late),
            Phase::Cut => {
                if moment.stamp.last_output > moment.stamp.last_input
                    || moment.quiet >= LONG_QUIET
                    || is_late
                {
                    self.phase = Phase::Prompt;
                }
                None
            }
            Phase::Choose => self.choose(&moment, is_late),
            Phase::Start(awaited) => self.await_start(awaited, &moment, is_late),
            Phase::End(awaited) => self.await_end(awaited, &moment, is_late),
            Phase::NextPrompt(number, until) => {
                let is_over = moment.shell.at_prompt || moment.shell.running.is_some();
                (is_over || is_late || now >= until || moment.exit.is_some())
                    .then(|| self.finish(number))
            }
            Phase::Cancel(awaited, kind, count) => {
                self.await_cancel(awaited, kind, count, &moment, is_late)
            }
        };
        if let Some(outcome) = outcome {
            return Next::Done(outcome);
        }
        let is_new_phase = phase != std::mem::discriminant(&self.phase);
        let pause = (moment.quiet / 2).clamp(SETTLED / 2, LONGEST_PAUSE);
        let time = if is_new_phase { now } else { now + pause };
        Next::Again(moment.stamp, self.deadline.map_or(time, |deadline| deadline.min(time)))
    }

    fn await_prompt(&mut self, moment: &Moment, is_late: bool) -> Option<Outcome> {
        match self.tty.readiness(moment, is_late) {
            Readiness::Ready(editor) => {
                self.type_line(editor, moment).err().map(|it| Err(it.into()))
            }
            Readiness::NotYet => None,
            Readiness::Never(kind) => self.fail(kind, None),
        }
    }

    fn type_line(&mut self, editor: Editor, moment: &Moment) -> std::io::Result<()> {
        // fish 4 can take a paste before a key that came first, which would then cut the paste.
        if editor == Editor::Fish && moment.timeline.has_other_input {
            self.tty.write(typing::CUT)?;
            self.tty.look().timeline.has_other_input = false;
            self.phase = Phase::Cut;
            return Ok(());
        }
        let bytes = editor.enter(&self.line, moment.timeline.has_other_input)?;
        let (number, prompt_count) = (moment.shell.command_count + 1, moment.shell.prompt_count);
        let awaited = Awaited { number, prompt_count, editor, asked: None };
        let mut state = self.tty.look();
        // Of two threads that have found the same prompt, only one may have it.
        let now = state.moment();
        if now.stamp.last_input != moment.stamp.last_input || now.awaits_shell() {
            return Ok(());
        }
        state.timeline.note_enter(&moment.shell);
        state.edit(&Edit::AwaitCommand(Some(self.line.clone())));
        (state.awaited, self.phase) = (Some(awaited), Phase::Start(awaited));
        drop(state);
        self.tty.write(bytes).inspect_err(|_| self.forget())?;
        self.tty.look().timeline.has_other_input = false;
        Ok(())
    }

    fn choose(&mut self, moment: &Moment, is_late: bool) -> Option<Outcome> {
        if moment.awaits_shell() && !is_late {
            return None;
        }
        let mut state = self.tty.look();
        let running = moment.shell.running.filter(|_| !moment.shell.at_prompt);
        let last = state.emulator.screen().commands().rfind(|command| !command.running);
        let Some(number) = running.or(last.map(|command| command.number)) else {
            drop(state);
            let kind =
                if moment.shell.has_marks { RunErrorKind::Rejected } else { RunErrorKind::NoMarks };
            return self.fail(kind, None);
        };
        let (prompt_count, editor) = (moment.shell.prompt_count, Editor::at(moment, None));
        let awaited = Awaited { number, prompt_count, editor, asked: None };
        state.edit(&Edit::AwaitCommand(None));
        (state.awaited, self.phase) = (Some(awaited), Phase::End(awaited));
        None
    }

    fn await_start(&mut self, awaited: Awaited, moment: &Moment, is_late: bool) -> Option<Outcome> {
        let shell = &moment.shell;
        if shell.command_count >= awaited.number {
            self.phase = Phase::End(awaited);
        } else if let Some(status) = moment.exit {
            return self.give_up(RunErrorKind::Exited(status), None);
        } else if shell.wants_more {
            self.cancel(awaited, RunErrorKind::Incomplete, moment);
        } else if shell.prompt_count != awaited.prompt_count {
            return self.not_run(RunErrorKind::Rejected);
        } else if self.waits_with_no_mark(awaited, moment) {
            let is_named = !matches!(awaited.editor, Editor::Other { .. });
            let kind = if is_named { RunErrorKind::Rejected } else { RunErrorKind::Incomplete };
            self.cancel(awaited, kind, moment);
        } else if is_late {
            return self.fail(RunErrorKind::TimedOut, None);
        }
        None
    }

    /// Whether the shell has answered the line with neither a command nor a marked prompt.
    fn waits_with_no_mark(&self, awaited: Awaited, moment: &Moment) -> bool {
        // PowerShell does its work while it watches the keyboard, and always gives a mark.
        let always_marks = awaited.editor == Editor::PowerShell;
        let has_answered = moment.stamp.last_output > moment.stamp.last_input;
        if always_marks || !has_answered || moment.quiet < NO_MARK {
            return false;
        }
        self.tty.question(moment).is_some()
            || moment.quiet >= LONG_QUIET && self.tty.input_state(false).is_none()
    }

    fn await_end(
        &mut self,
        mut awaited: Awaited,
        moment: &Moment,
        is_late: bool,
    ) -> Option<Outcome> {
        let number = awaited.number;
        let command =
            self.tty.with(|vt| vt.screen().command(number).map(|it| (it.running, it.exit_code)));
        match (command, moment.exit) {
            (Some((_, None)), Some(status)) => {
                self.give_up(RunErrorKind::Exited(status), Some(number))
            }
            (Some((true, _)), None) if moment.shell.wants_more => {
                // bash has run the first lines, and the last is not complete.
                self.cancel(awaited, RunErrorKind::Incomplete, moment);
                None
            }
            (Some((true, _)), None) => {
                let may_ask =
                    moment.quiet >= QUIET && (awaited.asked != Some(moment.stamp) || is_late);
                let Some(evidence) = may_ask.then(|| self.tty.question(moment)).flatten() else {
                    return is_late.then(|| self.fail(RunErrorKind::TimedOut, Some(number)))?;
                };
                awaited.asked = Some(moment.stamp);
                self.tty.look().awaited = Some(awaited);
                let evidence = if moment.shell.at_prompt { Evidence::Mark } else { evidence };
                self.fail(RunErrorKind::WantsInput(evidence), Some(number))
            }
            // The exit has come since this moment, and ended the command.
            (Some((_, None)), None) if self.tty.exit_status().is_some() => None,
            _ => {
                self.phase = Phase::NextPrompt(number, Instant::now() + NEXT_PROMPT);
                None
            }
        }
    }

    fn cancel(&mut self, awaited: Awaited, kind: RunErrorKind, moment: &Moment) {
        // If that fails the shell has gone, which the next step reports.
        let _ = self.tty.write(awaited.editor.cancel());
        self.phase = Phase::Cancel(awaited, kind, moment.shell.prompt_count);
    }

    fn await_cancel(
        &mut self,
        awaited: Awaited,
        kind: RunErrorKind,
        prompt_count: u64,
        moment: &Moment,
        is_late: bool,
    ) -> Option<Outcome> {
        let is_named = moment.shell.shell.is_some() || moment.shell.wants_more;
        let has_prompted = if is_named {
            moment.shell.prompt_count != prompt_count
        } else {
            moment.shell.at_prompt && moment.quiet >= QUIET
        };
        if has_prompted || is_late || moment.exit.is_some() {
            let number =
                Some(awaited.number).filter(|&number| number <= moment.shell.command_count);
            return if number.is_some() { self.give_up(kind, number) } else { self.not_run(kind) };
        }
        // A shell can miss a Ctrl+C that comes just before it starts to read.
        if moment.quiet >= NO_MARK {
            self.cancel(awaited, kind, moment);
        }
        None
    }

    /// The shell has started no command for the line.
    fn not_run(&self, kind: RunErrorKind) -> Option<Outcome> {
        // fish leaves a line with an error in its editor.
        self.tty.look().timeline.has_other_input = true;
        if !typing::is_blank(&self.line) {
            return self.give_up(kind, None);
        }
        self.forget();
        let mut nothing = CommandOutput::default();
        nothing.exit_code = Some(0);
        Some(Ok(nothing))
    }

    fn finish(&self, number: u64) -> Outcome {
        let output = self.output(number);
        self.forget();
        // The app has cleared the records.
        Ok(output.unwrap_or_else(|| {
            let mut lost = CommandOutput::default();
            (lost.number, lost.truncated) = (number, true);
            lost
        }))
    }

    /// An error after which there is nothing to wait for.
    fn give_up(&self, kind: RunErrorKind, number: Option<u64>) -> Option<Outcome> {
        let error = self.fail(kind, number);
        self.forget();
        error
    }

    fn fail(&self, kind: RunErrorKind, number: Option<u64>) -> Option<Outcome> {
        let output = number.and_then(|number| self.output(number)).map(Box::new);
        Some(Err(RunError { kind, output, detail: self.tty.screen_text() }))
    }

    fn output(&self, number: u64) -> Option<CommandOutput> {
        Some(self.tty.with(|vt| vt.printed(number, true))?.into_output())
    }

    /// Leaves alone a command that another thread has typed since.
    fn forget(&self) {
        let number = match self.phase {
            Phase::Start(awaited) | Phase::End(awaited) | Phase::Cancel(awaited, ..) => {
                awaited.number
            }
            Phase::NextPrompt(number, _) => number,
            Phase::Prompt | Phase::Cut | Phase::Choose => return,
        };
        let mut state = self.tty.look();
        if state.awaited.take_if(|awaited| awaited.number == number).is_some() {
            state.edit(&Edit::ForgetCommand);
        }
    }
}
