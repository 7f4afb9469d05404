//! Whether a command can be typed now.

use std::time::Duration;

use super::RunErrorKind;
use super::typing::Editor;
use crate::activity::{InputState, Moment, QUIET, Reader};
use crate::{Evidence, Tty};

/// How long after input a running command may still end, and the shell not count as busy.
const BUSY_DELAY: Duration = Duration::from_millis(1500);
/// How long a prompt must be quiet after somebody else's input, which may start a command.
pub(super) const SETTLED: Duration = Duration::from_millis(30);
/// How long a shell must wait for input before that is taken to mean that no mark will come.
pub(super) const NO_MARK: Duration = Duration::from_millis(500);

pub(super) enum Readiness {
    Ready(Editor),
    NotYet,
    Never(RunErrorKind),
}

impl Tty {
    /// With `is_late` the time is up, and the answer is not `NotYet`.
    pub(super) fn readiness(&self, moment: &Moment, is_late: bool) -> Readiness {
        if let Some(status) = moment.exit {
            Readiness::Never(RunErrorKind::Exited(status))
        } else if let Some(editor) = self.ready_editor(moment) {
            Readiness::Ready(editor)
        } else if self.lacks_marks(moment, is_late) {
            Readiness::Never(RunErrorKind::NoMarks)
        } else if self.is_busy(moment, is_late) {
            Readiness::Never(RunErrorKind::Busy)
        } else if is_late {
            Readiness::Never(RunErrorKind::TimedOut)
        } else {
            Readiness::NotYet
        }
    }

    /// A shell that is slow to start does not read the terminal yet.
    fn lacks_marks(&self, moment: &Moment, is_late: bool) -> bool {
        !moment.shell.has_marks
            && (is_late || moment.quiet >= NO_MARK && self.question(moment).is_some())
    }

    fn is_busy(&self, moment: &Moment, is_late: bool) -> bool {
        let (shell, is_quiet) = (&moment.shell, moment.quiet >= BUSY_DELAY);
        if shell.wants_more || shell.running.is_some() {
            let has_new_input = moment.stamp.last_input.is_some_and(|it| it.elapsed() < BUSY_DELAY);
            // A prompt that a command has marked may be that of a shell which is starting.
            return is_late || !has_new_input && (shell.wants_more || !shell.at_prompt || is_quiet);
        }
        // A key may have started a program at the prompt, as Ctrl+R does with fzf.
        is_quiet
            && self.input_state(false).is_some_and(|input| !input.child_is_foreground)
            && self.question(moment).is_some()
    }

    /// The line editor, if it has started and has nothing else to do.
    fn ready_editor(&self, moment: &Moment) -> Option<Editor> {
        let (shell, has_other_input) = (&moment.shell, moment.timeline.has_other_input);
        let is_settled = !moment.has_queued_input && (!has_other_input || moment.quiet >= SETTLED);
        if !shell.at_prompt || shell.wants_more || moment.awaits_shell() || !is_settled {
            return None;
        }
        // PowerShell is in raw mode all the time, and misreads keys that come before its prompt.
        let is_powershell = Editor::at(moment, None) == Editor::PowerShell;
        let must_be_idle = has_other_input || is_powershell;
        let input = self.input_state(must_be_idle);
        let is_ready = match input {
            None => shell.has_input || moment.wants_bracketed_paste || moment.quiet >= NO_MARK,
            Some(_) if is_powershell && moment.quiet < QUIET => false,
            Some(input) if input.has_unread || must_be_idle && input.reader == Reader::Nobody => {
                false
            }
            Some(input) => is_editing(moment, input),
        };
        is_ready.then(|| Editor::at(moment, input))
    }

    /// How the system shows that something wants input, if that has held since `moment`.
    pub(super) fn question(&self, moment: &Moment) -> Option<Evidence> {
        let evidence = moment.question(self.input_state(true))?;
        (self.look().stamp() == moment.stamp).then_some(evidence)
    }
}

/// Whether the shell whose prompt is marked has begun to read a line.
fn is_editing(moment: &Moment, input: InputState) -> bool {
    let (shell, is_inner) = (&moment.shell, moment.shell.running.is_some());
    match (shell.shell.is_some(), input.is_raw) {
        _ if is_inner && !moment.shows_inner_prompt(Some(input)) => false,
        (true, true) => is_inner || input.child_is_foreground,
        // `ssh` is in raw mode all the time.
        (false, true) => shell.has_input && moment.wants_bracketed_paste || moment.quiet >= QUIET,
        // The shell has no line editor, or has not started it yet.
        (_, false) if input.reader == Reader::Unknown => shell.has_input && moment.quiet >= NO_MARK,
        (_, false) => input.reader == Reader::Blocked && moment.quiet >= SETTLED,
    }
}
