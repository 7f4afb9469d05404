//! What a pane is doing, for "busy" and "needs you" marks.
//!
//! No terminal can know for sure that a program waits for a person. So this weighs what the shell
//! has marked, what the program has reported, and what the system knows of the processes.

mod facts;
mod input_state;
mod timeline;
mod watcher;

use std::time::Duration;

pub use facts::ProcessInfo;
pub(crate) use input_state::{InputState, Reader};
pub(crate) use timeline::{Moment, Stamp, Timeline};
pub(crate) use watcher::Watcher;

use crate::{ExitStatus, Tty};

/// How long a pane must be quiet before a wait for input is taken for a question.
pub(crate) const QUIET: Duration = Duration::from_millis(100);
/// The same when the screen shows no question. `ssh -t` and `sudo` watch the keyboard all the time.
pub(crate) const LONG_QUIET: Duration = Duration::from_secs(2);
/// How long a program goes on drawing after it has sent a notification.
const AFTER_NOTIFICATION: Duration = Duration::from_secs(1);

/// What a pane is doing, from [`Tty::activity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// A shell shows its prompt.
    AtPrompt(Evidence),
    /// A program is at work, or waits for something other than input.
    Working(Evidence),
    /// A program waits for a person.
    WantsInput(Evidence),
    /// The child has exited, or the stream has ended.
    Exited(ExitStatus),
    /// Nothing tells.
    Unknown,
}

/// What an [`Activity`] was concluded from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evidence {
    /// The shell has marked a prompt or a command.
    Mark,
    /// A line has just been entered at the prompt.
    Enter,
    /// A process is blocked in a read of the terminal. Linux only.
    BlockedRead,
    /// A process waits for the terminal in `poll` or the like, as editors and line editors do.
    /// Linux only, and only for the user's own processes.
    Poll,
    /// A line is read with echo off, as a password is. Unix only.
    EchoOff,
    /// The terminal passes on each key, and the screen looks like a question. Used on Unix where
    /// the system does not show who reads.
    RawMode,
    /// The program reports progress (OSC 9;4).
    Progress,
    /// The program has sent a notification, and has had no input since.
    Notification,
    /// Output has just come.
    Output,
    /// No process waits for the terminal. Linux only, and only for the user's own processes.
    NoReader,
}

impl Activity {
    /// Whether it is [`WantsInput`](Self::WantsInput).
    pub fn wants_input(self) -> bool {
        matches!(self, Self::WantsInput(_))
    }
}

impl Tty {
    /// What the pane is doing, and how that is known. `sleep 600` is working, and `read` wants input.
    ///
    /// After a call the app is [woken](Self::set_wake) when the answer changes, also if there is no
    /// output. To find that out a thread asks the system, twice a second while a program works. It
    /// ends at the change, and there is none at a prompt or for an app that does not ask.
    ///
    /// Only Linux shows that a process waits for the terminal. Other Unix systems show a password
    /// prompt and a program that reads single keys. On Windows and for a stream there are only the
    /// marks, the progress and the notifications.
    ///
    /// While a program wants input, the thread asks ever less often.
    pub fn activity(&self) -> Activity {
        let activity = self.find_activity();
        self.watch_activity(activity);
        activity
    }

    fn find_activity(&self) -> Activity {
        let moment = self.look().moment();
        if let Some(status) = moment.exit {
            return Activity::Exited(status);
        }
        let shell = &moment.shell;
        if shell.wants_more {
            return Activity::WantsInput(Evidence::Mark);
        }
        if moment.awaits_shell() {
            return Activity::Working(Evidence::Enter);
        }
        if shell.at_prompt && shell.running.is_none() {
            return Activity::AtPrompt(Evidence::Mark);
        }
        let input = self.input_state(moment.quiet >= QUIET);
        let question = moment.question(input).filter(|_| self.look().stamp() == moment.stamp);
        if shell.at_prompt && moment.shows_inner_prompt(input) {
            Activity::AtPrompt(Evidence::Mark)
        } else if moment.has_notified(input) {
            Activity::WantsInput(Evidence::Notification)
        } else if let Some(evidence) = question {
            Activity::WantsInput(evidence)
        } else {
            moment.work(input).map_or(Activity::Unknown, Activity::Working)
        }
    }
}

impl Moment {
    /// How the system shows that a program waits for a person, if it does.
    pub(crate) fn question(&self, input: Option<InputState>) -> Option<Evidence> {
        let input = input.filter(|_| !self.has_queued_input)?;
        let (is_quiet, is_shown) = (self.quiet >= QUIET, self.shows_question);
        let is_password = !input.is_raw && !input.echoes;
        // An agent listens for keys while it works, and tells the difference by its progress.
        if input.is_raw && self.shows_progress {
            return None;
        }
        let (evidence, holds) = match input.reader {
            Reader::Nobody => return None,
            Reader::Blocked => (Evidence::BlockedRead, is_quiet || is_shown),
            Reader::BlockedBesideWork => (Evidence::BlockedRead, is_quiet && is_shown),
            Reader::Polling if is_shown || is_password => (Evidence::Poll, is_quiet),
            // In line mode this is `ssh host command` or the like, unless it is the shell's `read -t`.
            Reader::Polling if !input.is_raw => {
                (Evidence::Poll, is_quiet && input.child_is_foreground)
            }
            Reader::Polling => (Evidence::Poll, self.quiet >= LONG_QUIET),
            Reader::Unknown => {
                (Evidence::RawMode, is_quiet && (is_password || input.is_raw && is_shown))
            }
        };
        holds.then_some(if is_password { Evidence::EchoOff } else { evidence })
    }

    /// Whether a prompt that is marked while a command runs is that of another shell. The command may
    /// only have printed one, and fish 4 marks the question of its `read` as a prompt.
    pub(crate) fn shows_inner_prompt(&self, input: Option<InputState>) -> bool {
        input.is_none_or(|input| {
            let is_another = !input.child_is_foreground || self.has_replaced_shell;
            is_another && (input.is_raw || input.reader == Reader::Blocked)
        })
    }

    /// A program that goes on printing line by line has only told of something.
    fn has_notified(&self, input: Option<InputState>) -> bool {
        let Some(time) = self.timeline.notified.filter(|_| !self.shows_progress) else {
            return false;
        };
        input.is_some_and(|input| input.is_raw)
            || self.stamp.last_output.is_none_or(|output| output < time + AFTER_NOTIFICATION)
    }

    fn work(&self, input: Option<InputState>) -> Option<Evidence> {
        if self.shows_progress {
            Some(Evidence::Progress)
        } else if self.shell.running.is_some() {
            Some(Evidence::Mark)
        } else if self.stamp.last_output.is_some_and(|output| output.elapsed() < QUIET) {
            Some(Evidence::Output)
        } else {
            let reader = input?.reader;
            matches!(reader, Reader::Nobody | Reader::BlockedBesideWork)
                .then_some(Evidence::NoReader)
        }
    }
}
