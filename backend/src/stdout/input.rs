//! Prods crossterm's reader, which has no API for that. On Windows these do nothing.

/// Makes crossterm's `read` and `poll` return, with a resize event.
pub(crate) fn interrupt_readers() {
    // Unlike `kill`, this returns only when the handler has run.
    #[cfg(unix)]
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGWINCH);
}

/// Has crossterm read the input that it left in the terminal.
///
/// It is told once that input has come, and then reads 1 KiB at most, or nothing if a resize came
/// first. The rest would wait for the next key. Setting the terminal's attributes to what they are
/// makes the system tell it again.
pub(crate) fn announce_unread_input() {
    #[cfg(unix)]
    {
        use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

        let _ = terminal().and_then(|terminal| {
            if rustix::io::ioctl_fionread(&terminal)? > 0 {
                // Keeps a panic on another thread from leaving raw mode between the two calls.
                let _state = super::state();
                tcsetattr(&terminal, OptionalActions::Now, &tcgetattr(&terminal)?)?;
            }
            Ok(())
        });
    }
}

/// The terminal that crossterm reads.
#[cfg(unix)]
pub(super) fn terminal() -> std::io::Result<std::os::fd::OwnedFd> {
    use std::io::{IsTerminal, stdin};
    use std::os::fd::AsFd;

    if stdin().is_terminal() {
        stdin().as_fd().try_clone_to_owned()
    } else {
        std::fs::File::open("/dev/tty").map(Into::into)
    }
}
