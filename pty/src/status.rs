//! How a child ended.

use std::fmt;

/// How a [`Tty`](crate::Tty)'s child or stream ended.
///
/// A stream that reaches its end has code 0, unless it is [given another](crate::TtyBuilder::exit_status_from).
/// One that fails has code 1.
///
/// ```
/// use nestty_pty::ExitStatus;
///
/// let status = ExitStatus::from_code(7);
/// assert!(!status.success());
/// assert_eq!(status.to_string(), "exit code 7");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExitStatus {
    code: i32,
    signal: Option<i32>,
    known: bool,
}

/// Shells report death by a signal as this plus the signal's number.
#[cfg(any(unix, feature = "keep"))]
const SIGNAL_BASE: i32 = 128;

impl ExitStatus {
    pub(crate) const SUCCESS: Self = Self::from_code(0);
    pub(crate) const FAILURE: Self = Self::from_code(1);
    pub(crate) const UNKNOWN: Self = Self { code: -1, signal: None, known: false };

    /// The status of a child that exited with `code`.
    #[must_use]
    pub const fn from_code(code: i32) -> Self {
        Self { code, signal: None, known: true }
    }

    #[cfg(any(unix, feature = "keep"))]
    pub(crate) const fn from_signal(signal: i32) -> Self {
        Self { code: SIGNAL_BASE + signal, signal: Some(signal), known: true }
    }

    /// The exit code as a shell gives it: 128 plus the signal's number if a signal ended the child.
    /// It is -1 if the status is not [known](Self::is_known).
    #[must_use]
    pub const fn code(self) -> i32 {
        self.code
    }

    /// Whether the code is 0.
    #[must_use]
    pub const fn success(self) -> bool {
        self.code == 0
    }

    /// False if the child has ended but the system cannot say how. That happens when the app
    /// ignores `SIGCHLD`, or when other code in it reaps every child.
    #[must_use]
    pub const fn is_known(self) -> bool {
        self.known
    }

    /// The number of the signal that ended the child. Always `None` on Windows.
    #[must_use]
    pub const fn signal(self) -> Option<i32> {
        self.signal
    }
}

impl fmt::Display for ExitStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.signal {
            Some(signal) => write!(f, "signal {signal}"),
            None if self.known => write!(f, "exit code {}", self.code),
            None => write!(f, "an unknown status"),
        }
    }
}

/// The status of a process that the app has started itself, such as an `ssh` behind a stream.
impl From<std::process::ExitStatus> for ExitStatus {
    fn from(status: std::process::ExitStatus) -> Self {
        #[cfg(unix)]
        if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
            return Self::from_signal(signal);
        }
        status.code().map_or(Self::UNKNOWN, Self::from_code)
    }
}

/// Lets `main` end with the child's status. A code that does not fit in a byte becomes 1.
impl From<ExitStatus> for std::process::ExitCode {
    fn from(status: ExitStatus) -> Self {
        u8::try_from(status.code).map_or(Self::FAILURE, Self::from)
    }
}
