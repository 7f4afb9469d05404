//! When input and notifications last came, and a view of all that at one moment.

use std::time::{Duration, Instant};

use nestty_emulator::internal::{EmulatorExt, ShellExt, ShellState};
use nestty_emulator::{Emulator, ProgressState};

use crate::ExitStatus;
use crate::input::CTRL_C;
use crate::state::State;

/// How long a shell may take to react to an Enter. Not every one marks an empty line.
const ENTER_DELAY: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default)]
pub(crate) struct Timeline {
    pub(crate) last_input: Option<Instant>,
    /// Whether there has been input since `run` last typed.
    pub(crate) has_other_input: bool,
    /// The last Enter or Ctrl+C at a prompt, with the counts of prompts and commands at that time.
    entered: Option<(Instant, [u64; 2])>,
    /// The last notification, unless there has been input since.
    pub(crate) notified: Option<Instant>,
    notification_count: u64,
}

impl Timeline {
    /// The input is what has been queued from `start` on.
    pub(crate) fn note_input(&mut self, emulator: &Emulator, start: usize) {
        let (now, shell) = (Instant::now(), emulator.shell_state());
        (self.last_input, self.has_other_input, self.notified) = (Some(now), true, None);
        self.notification_count = shell.notification_count;
        // A paste does not count, and ends with its bracket.
        let last = emulator.peek_output(start).into_iter().flatten().next_back();
        if shell.at_prompt && matches!(last, Some(&(b'\r' | b'\n' | CTRL_C))) {
            self.note_enter(&shell);
        }
    }

    /// Notes input from another client of the same keeper.
    #[cfg(feature = "keep")]
    pub(crate) fn note_input_elsewhere(&mut self) {
        (self.last_input, self.has_other_input, self.notified) = (Some(Instant::now()), true, None);
    }

    /// Goes on from a keeper's snapshot, in which somebody may have left half a line at the prompt.
    #[cfg(feature = "keep")]
    pub(crate) fn resume(&mut self, emulator: &Emulator, notified: Option<Instant>) {
        self.notification_count = emulator.shell_state().notification_count;
        (self.has_other_input, self.notified) = (true, notified);
    }

    pub(crate) fn note_enter(&mut self, shell: &ShellState) {
        self.entered = Some((Instant::now(), [shell.prompt_count, shell.command_count]));
    }

    pub(crate) fn note_output(&mut self, emulator: &Emulator, time: Instant) {
        let count = emulator.shell_state().notification_count;
        if std::mem::replace(&mut self.notification_count, count) != count {
            self.notified = Some(time);
        }
    }
}

/// What is under the lock and bears on the activity.
pub(crate) struct Moment {
    pub(crate) shell: ShellState,
    pub(crate) timeline: Timeline,
    pub(crate) exit: Option<ExitStatus>,
    pub(crate) stamp: Stamp,
    /// How long there has been no input and no output.
    pub(crate) quiet: Duration,
    /// Whether input waits to be written.
    pub(crate) has_queued_input: bool,
    pub(crate) wants_bracketed_paste: bool,
    /// Whether the screen looks as if it showed a question: the cursor is not at the start of a
    /// line, or a program has taken the screen over.
    pub(super) shows_question: bool,
    pub(super) shows_progress: bool,
    /// Whether a prompt is marked while a command runs whose line has `exec`.
    pub(super) has_replaced_shell: bool,
}

/// It changes with each input, output and exit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) last_input: Option<Instant>,
    pub(crate) last_output: Option<Instant>,
    exit_id: Option<u64>,
}

impl Moment {
    /// Whether a line has been entered at the prompt, and the shell has not reacted yet.
    pub(crate) fn awaits_shell(&self) -> bool {
        let ShellState { at_prompt, wants_more, prompt_count, command_count, .. } = self.shell;
        let is_pending = |(time, counts): (Instant, _)| {
            counts == [prompt_count, command_count] && time.elapsed() < ENTER_DELAY
        };
        at_prompt && !wants_more && self.timeline.entered.is_some_and(is_pending)
    }
}

impl State {
    pub(crate) fn stamp(&self) -> Stamp {
        let (last_input, last_output) = (self.timeline.last_input, self.last_output);
        Stamp { last_input, last_output, exit_id: self.exit_id }
    }

    pub(crate) fn moment(&self) -> Moment {
        let (vt, stamp) = (&self.emulator, self.stamp());
        let (cursor, wants_bracketed_paste) = (vt.live().cursor(), vt.wants_bracketed_paste());
        let has_screen = vt.live().is_alternate() || !cursor.visible || wants_bracketed_paste;
        let shell = vt.shell_state();
        let outer =
            shell.running.filter(|_| shell.at_prompt).and_then(|it| vt.screen().command(it));
        let line = outer.and_then(|command| command.line.as_deref()).unwrap_or_default();
        Moment {
            shell,
            has_replaced_shell: line.split_whitespace().any(|word| word == "exec"),
            timeline: self.timeline,
            exit: self.exit,
            stamp,
            quiet: stamp.last_input.max(stamp.last_output).map_or(Duration::MAX, |it| it.elapsed()),
            has_queued_input: vt.output_len() > 0,
            wants_bracketed_paste,
            shows_question: cursor.col > 0 || has_screen,
            shows_progress: matches!(
                vt.progress().state,
                ProgressState::Normal | ProgressState::Indeterminate
            ),
        }
    }
}
