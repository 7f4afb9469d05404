//! Signals that an app can send.

/// A signal for [`Tty::signal`](crate::Tty::signal).
///
/// Windows has no signals. There `Interrupt` types Ctrl+C, `Hangup` and `Terminate` close the
/// console, `Kill` terminates the child, and the others are refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Signal {
    /// `SIGHUP`: the terminal has gone.
    Hangup,
    /// `SIGINT`, as from Ctrl+C.
    Interrupt,
    /// `SIGQUIT`, as from Ctrl+\\.
    Quit,
    /// `SIGTERM`: a request to exit.
    Terminate,
    /// `SIGKILL`, which cannot be caught.
    Kill,
    /// `SIGSTOP`: pauses until `Continue`.
    Stop,
    /// `SIGCONT`.
    Continue,
    /// `SIGUSR1`.
    User1,
    /// `SIGUSR2`.
    User2,
}
