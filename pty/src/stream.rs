//! The threads that serve a blocking reader and writer.
//!
//! A call to either may block for ever, so the threads hold only a weak reference to the shared
//! state while they are in one. A dropped `Tty` then frees its emulator whatever the stream does.

use std::any::Any;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use encoding_rs::Decoder;

use crate::ExitStatus;
use crate::inlet::Window;
use crate::shared::{READ_SIZE, Shared};
use crate::state::State;
use crate::threads::{contain, spawn_thread};
use nestty_emulator::internal::EmulatorExt;

/// The most that is written before looking again for a resize or a drop.
const WRITE_SIZE: usize = 16 * 1024;

/// The pause before another try at a stream that is not ready and cannot be waited on.
const RETRY_PAUSE: Duration = Duration::from_millis(10);

/// Gives the exit status of a stream that has reached its end.
pub(crate) type StatusSource = Box<dyn FnOnce() -> io::Result<ExitStatus> + Send>;

/// If `half` is a socket, has it shut down when the `Tty` ends in any way. That ends a blocked
/// call on it, and tells the far end even though another handle on the socket is open.
pub(crate) fn shut_down_on_disconnect(
    shared: &Shared,
    half: &dyn Any,
    how: Shutdown,
) -> io::Result<()> {
    let sockets = &mut shared.state.lock().sockets;
    // A shutdown fails only if the connection has ended already.
    if let Some(socket) = half.downcast_ref::<TcpStream>() {
        let socket = socket.try_clone()?;
        sockets.push(Arc::new(move || _ = socket.shutdown(how)));
    }
    #[cfg(unix)]
    if let Some(socket) = half.downcast_ref::<std::os::unix::net::UnixStream>() {
        let socket = socket.try_clone()?;
        sockets.push(Arc::new(move || _ = socket.shutdown(how)));
    }
    Ok(())
}

/// Starts a thread that feeds the emulator from `reader`, and ends the `Tty` when that ends.
pub(crate) fn spawn_reader(
    shared: &Arc<Shared>,
    mut reader: impl Read + Send + 'static,
    decoder: Option<Decoder>,
    status_source: Option<StatusSource>,
) -> io::Result<()> {
    let weak = Arc::downgrade(shared);
    spawn_thread("nestty-read", move || {
        let mut status = Ok(feed_from(&weak, &mut reader, decoder));
        let is_open = || weak.upgrade().is_some_and(|shared| shared.state.lock().is_open());
        if let Some(status_source) = status_source
            && matches!(status, Ok(ExitStatus::SUCCESS))
            && is_open()
        {
            status = contain("the exit status callback", status_source);
        }
        if let Some(shared) = weak.upgrade() {
            shared.finish(
                status.map_err(|error| shared.report(error)).unwrap_or(ExitStatus::FAILURE),
            );
        }
    })
    .map(drop)
}

/// Feeds the emulator until `reader` or the `Tty` ends, by way of `decoder` if there is one.
pub(crate) fn feed_from(
    weak: &Weak<Shared>,
    reader: &mut impl Read,
    mut decoder: Option<Decoder>,
) -> ExitStatus {
    let mut buffer = vec![0; READ_SIZE];
    let mut text = String::new();
    let result = contain("the reading thread", || {
        loop {
            let count = retry(reader.read(&mut buffer))?;
            let Some(shared) = weak.upgrade() else { return Ok(()) };
            let (bytes, at_end) = (&buffer[..count.unwrap_or(0)], count == Some(0));
            if let Some(decoder) = &mut decoder {
                text.clear();
                text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                // With that much room, it takes all the bytes.
                let _ = decoder.decode_to_string(bytes, &mut text, at_end);
                shared.show_to_observers(bytes);
                shared.feed(text.as_bytes());
            } else {
                shared.receive(bytes);
            }
            if at_end || !shared.state.lock().is_open() {
                return Ok(());
            }
        }
    });
    let Err(error) = result else {
        return ExitStatus::SUCCESS;
    };
    if let Some(shared) = weak.upgrade() {
        shared.report(error);
    }
    ExitStatus::FAILURE
}

/// Starts a thread that passes on input, replies and sizes. It drops `writer` when the `Tty` ends.
pub(crate) fn spawn_writer(
    shared: &Arc<Shared>,
    mut writer: impl Write + Send + 'static,
    mut resize: impl FnMut(Window) -> io::Result<()> + Send + 'static,
) -> io::Result<()> {
    let outbox = Outbox { shared: Arc::downgrade(shared), run: shared.state.lock().run };
    spawn_thread("nestty-write", move || {
        let result = contain("the writing thread", || outbox.write_all(&mut writer, &mut resize));
        if let Err(error) = result
            && let Some(shared) = outbox.shared.upgrade()
        {
            let mut state = shared.state.lock();
            // A write that fails after the stream has ended is expected, and is not reported.
            if !outbox.is_closed(&state) {
                state.writable = false;
                drop(state);
                shared.report(error);
            }
        }
    })
    .map(drop)
}

/// The writing thread's view of what waits to be sent.
struct Outbox {
    shared: Weak<Shared>,
    /// The run that this thread serves. After a restart another thread takes over.
    run: u64,
}

impl Outbox {
    fn write_all(
        &self,
        writer: &mut impl Write,
        resize: &mut impl FnMut(Window) -> io::Result<()>,
    ) -> io::Result<()> {
        let (mut piece, mut flushed) = (Vec::new(), true);
        while let Some(shared) = self.shared.upgrade() {
            let mut state = shared.state.lock();
            if piece.is_empty() && flushed {
                let is_idle = |state: &mut State| !self.is_closed(state) && !state.has_outgoing();
                shared.outgoing.wait_while(&mut state, is_idle);
            }
            if self.is_closed(&state) {
                break;
            }
            if piece.is_empty() {
                let [queued, _] = state.emulator.peek_output(0);
                piece.extend_from_slice(&queued[..queued.len().min(WRITE_SIZE)]);
                state.emulator.consume_output(piece.len());
            }
            let window = state.take_resize();
            drop(state);
            drop(shared);

            if let Some(window) = window
                && let Err(error) = resize(window)
                && let Some(shared) = self.shared.upgrade()
            {
                shared.report(error);
            }
            if !piece.is_empty() {
                match retry(writer.write(&piece))? {
                    Some(0) => return Err(ErrorKind::WriteZero.into()),
                    count => drop(piece.drain(..count.unwrap_or(0))),
                }
                flushed = false;
            }
            if !flushed {
                flushed = retry(writer.flush())?.is_some();
            }
        }
        Ok(())
    }

    fn is_closed(&self, state: &State) -> bool {
        state.run != self.run || !state.writable
    }
}

/// Gives `None` for the errors that only mean "not now", such as a serial port's time-out.
pub(crate) fn retry<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(None),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
            thread::sleep(RETRY_PAUSE);
            Ok(None)
        }
        Err(error) => Err(error),
    }
}
