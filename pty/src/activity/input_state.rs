//! What the system knows about the child's use of its input.

use crate::Tty;
use crate::remote::Question;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InputState {
    /// Whether the terminal passes on each key, and not whole lines.
    pub(crate) is_raw: bool,
    pub(crate) echoes: bool,
    /// Whether input waits that the child could read.
    pub(crate) has_unread: bool,
    /// Whether the child itself has the terminal, and not one of its jobs.
    pub(crate) child_is_foreground: bool,
    pub(crate) reader: Reader,
}

/// Who waits for input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub(crate) enum Reader {
    Nobody,
    /// A process is blocked in a read, and nothing in the foreground is running.
    Blocked,
    /// A process is blocked in a read while another, or another thread, is running.
    BlockedBesideWork,
    /// A process has the terminal in `poll` or the like, and nothing in the foreground is running.
    Polling,
    /// The system does not tell, or has not been asked.
    Unknown,
}

impl Tty {
    /// `None` if there is no Unix process. Finding out whether one polls the terminal takes a look
    /// at every process, so that is done only if `finds_pollers`. The lock must not be held.
    pub(crate) fn input_state(&self, finds_pollers: bool) -> Option<InputState> {
        match self.ask_remote(Question::Input { finds_pollers }) {
            Some(facts) => facts.input,
            None => self.running_process()?.input_state(finds_pollers),
        }
    }
}
