//! Joining a `Tty`'s traffic at any moment, with the screen as it is at that moment.

use std::ops::ControlFlow;
use std::time::Instant;

use nestty_emulator::Emulator;

use crate::{Traffic, Tty, TtyBuilder};

/// What a builder does to the `Tty` that it makes, before any output.
pub(crate) type Preparation = Box<dyn FnOnce(&Tty) + Send + Sync>;

impl Tty {
    /// Follows the traffic from now on, as a viewer who joins late or a recording must.
    ///
    /// `start` reads the emulator and returns the callback, which gets exactly the traffic that the
    /// emulator had not seen by then, until it breaks. `start` holds the lock, as in
    /// [`with`](Self::with). The callback runs as that of [`TtyBuilder::on_traffic`] does.
    ///
    /// ```
    /// use std::io::Write;
    /// use std::ops::ControlFlow;
    /// use nestty_pty::{Traffic, Tty};
    ///
    /// let (tty, mut guest) = Tty::builder().size(20, 1).in_process();
    /// guest.write_all(b"before ")?;
    ///
    /// let (viewer, received) = std::sync::mpsc::channel();
    /// tty.watch(|vt| {
    ///     let _ = viewer.send(vt.replay().to_bytes());
    ///     move |_, traffic| match traffic {
    ///         Traffic::Output(bytes) | Traffic::Edit(bytes) if viewer.send(bytes.into()).is_err() => {
    ///             ControlFlow::Break(())
    ///         }
    ///         _ => ControlFlow::Continue(()),
    ///     }
    /// });
    /// guest.write_all(b"after")?;
    ///
    /// let mut remote = nestty_emulator::Emulator::new(20, 1);
    /// received.try_iter().for_each(|bytes| remote.feed(&bytes));
    /// assert_eq!(remote.screen().lines(), ["before after"]);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn watch<F>(&self, start: impl FnOnce(&Emulator) -> F)
    where
        F: FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send + 'static,
    {
        let mut state = self.shared.state.lock();
        let callback = start(&state.emulator);
        state.journal.add_observer(callback);
    }
}

impl TtyBuilder {
    /// Calls [`Tty::watch`] on the new `Tty`, before any output.
    pub fn watch<F>(mut self, start: impl FnOnce(&Emulator) -> F + Send + Sync + 'static) -> Self
    where
        F: FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send + 'static,
    {
        self.preparations.push(Box::new(move |tty| tty.watch(start)));
        self
    }
}
