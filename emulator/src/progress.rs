//! The state of a task, as OSC 9;4 reports it.

/// What a task is doing. `as u8` gives the number in OSC 9;4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum ProgressState {
    /// There is nothing to show.
    #[default]
    Hidden = 0,
    /// It is running.
    Normal = 1,
    /// It has failed.
    Error = 2,
    /// It is running, and cannot tell how far it is. The value is not to be shown.
    Indeterminate = 3,
    /// It is paused, or has a warning.
    Paused = 4,
}

/// How far a task is.
///
/// ```
/// # use nestty_emulator::{Emulator, Progress, ProgressState};
/// let mut vt = Emulator::new(80, 24);
/// vt.feed(b"\x1b]9;4;1;37\x07");
/// assert_eq!(vt.progress(), Progress::new(ProgressState::Normal, 37));
/// ```
///
/// In the child's OSC 9;4, a field after the percentage voids the sequence. The exceptions are
/// `9;4;0;;` and `9;4;0;0;`, with which older systemd clears its progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Progress {
    /// What the task is doing.
    pub state: ProgressState,
    /// A percentage, from 0 to 100.
    pub value: u8,
}

impl Progress {
    /// The value is clamped to 100, and is 0 when the state is hidden.
    pub const fn new(state: ProgressState, value: u8) -> Self {
        let value = match (state, value) {
            (ProgressState::Hidden, _) => 0,
            (_, 101..) => 100,
            _ => value,
        };
        Self { state, value }
    }

    /// What to show for several tasks, by Windows Terminal's rule: the first with an error, else
    /// the first that is paused, then normal, then indeterminate. Nothing is averaged.
    pub fn combine(tasks: impl IntoIterator<Item = Self>) -> Self {
        let rank = |task: &Self| match task.state {
            ProgressState::Error => 0,
            ProgressState::Paused => 1,
            ProgressState::Normal => 2,
            ProgressState::Indeterminate => 3,
            ProgressState::Hidden => 4,
        };
        tasks.into_iter().min_by_key(rank).unwrap_or_default()
    }

    /// The OSC 9;4 that makes a terminal show this progress, whatever it showed before.
    pub fn sequence(self) -> String {
        let Self { state, value } = Self::new(self.state, self.value);
        // In these two states a value of 0 means "as before", so it is set separately.
        let zero = match (state, value) {
            (ProgressState::Error | ProgressState::Paused, 0) => "\x1b]9;4;1;0\x1b\\",
            _ => "",
        };
        format!("{zero}\x1b]9;4;{};{value}\x1b\\", state as u8)
    }
}
