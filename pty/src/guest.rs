//! The child's end of an in-process `Tty`.

use std::sync::Arc;
use std::time::Instant;
use std::{fmt, io};

use nestty_emulator::Emulator;

use crate::ExitStatus;
use crate::handles::Wake;
use crate::shared::Shared;

/// The code with which a Rust program ends when it panics.
const PANIC_CODE: i32 = 101;

/// The child's end of a [`Tty`](crate::Tty) that has no process behind it, from
/// [`TtyBuilder::in_process`](crate::TtyBuilder::in_process).
///
/// The guest draws by changing the emulator or through [`io::Write`], and reads its input with
/// `take_output`. Dropping the last clone exits with code 0, or with 101 if its thread is panicking.
///
/// ```
/// use nestty_pty::Tty;
///
/// let (tty, guest) = Tty::builder().size(10, 1).in_process();
/// guest.with_mut(|vt| vt.feed(b"hello"));
/// assert_eq!(tty.with(|vt| vt.screen().lines()), ["hello"]);
///
/// tty.send_key('q')?;
/// assert_eq!(guest.with_mut(|vt| vt.take_output()), b"q");
///
/// guest.exit(3);
/// assert_eq!(tty.wait().code(), 3);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Guest(Arc<ExitOnDrop>);

struct ExitOnDrop {
    shared: Arc<Shared>,
}

impl Guest {
    pub(crate) fn new(shared: Arc<Shared>) -> Self {
        Self(Arc::new(ExitOnDrop { shared }))
    }

    /// Reads the emulator. `read` must not use this terminal's `Tty` or `Guest`: it holds the lock.
    pub fn with<R>(&self, read: impl FnOnce(&Emulator) -> R) -> R {
        read(&self.0.shared.state.lock().emulator)
    }

    /// Changes the emulator, and then wakes the app that holds the `Tty`. `change` must not use
    /// this terminal's `Tty` or `Guest`: it holds the lock.
    ///
    /// Each call counts as output for [`Tty::last_output`](crate::Tty::last_output). It has no
    /// bytes, so [`on_output`](crate::TtyBuilder::on_output) sees only what goes through `Write`.
    pub fn with_mut<R>(&self, change: impl FnOnce(&mut Emulator) -> R) -> R {
        self.0.shared.update(|state| {
            state.note_output(Instant::now());
            change(&mut state.emulator)
        })
    }

    /// Wakes the app that holds the `Tty`, so that it draws again. It does not count as output.
    pub fn wake_app(&self) {
        self.0.shared.update(|_| ());
    }

    /// The queued input. Unlike a change, taking it neither counts as output nor wakes the app.
    pub(crate) fn take_input(&self) -> Vec<u8> {
        self.0.shared.state.lock().emulator.take_output()
    }

    /// Sets a callback for when the `Tty` queues input, changes the size, or is dropped or killed.
    /// It is also called at once, for what came before.
    ///
    /// It runs on the thread that uses the `Tty`, with no lock held, and must not block.
    pub fn set_wake(&self, wake: impl Fn() + Send + Sync + 'static) {
        let wake: Wake = Arc::new(wake);
        let mut state = self.0.shared.state.lock();
        state.take_resize();
        let kept = if state.dropped { None } else { Some(Arc::clone(&wake)) };
        let _old = std::mem::replace(&mut state.guest_wake, kept);
        drop(state);
        self.0.shared.call(Some(wake));
    }

    /// Whether the guest should go on: false once the `Tty` is dropped or killed, or the guest has
    /// exited.
    #[must_use]
    pub fn is_connected(&self) -> bool {
        self.0.shared.state.lock().is_open()
    }

    /// Gives the `Tty` its exit status. Only the first exit counts.
    pub fn exit(&self, code: i32) {
        self.0.shared.finish(ExitStatus::from_code(code));
    }
}

/// Feeds the emulator. Fails with [`BrokenPipe`](io::ErrorKind::BrokenPipe) once the guest is no
/// longer [connected](Guest::is_connected).
impl io::Write for Guest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_connected() {
            return Err(io::Error::new(io::ErrorKind::BrokenPipe, "the terminal has ended"));
        }
        self.0.shared.receive(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for ExitOnDrop {
    fn drop(&mut self) {
        self.shared.finish(if std::thread::panicking() {
            ExitStatus::from_code(PANIC_CODE)
        } else {
            ExitStatus::SUCCESS
        });
    }
}

impl fmt::Debug for Guest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guest").finish_non_exhaustive()
    }
}
