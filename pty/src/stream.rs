//! The threads that serve a blocking reader and writer.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use crate::ExitStatus;
use crate::shared::{READ_SIZE, Shared, contain, spawn_thread};
use crate::state::{State, Window};

/// The most that is written before looking again for a resize or a drop.
const WRITE_SIZE: usize = 16 * 1024;

/// The pause before another try at a stream that is not ready and cannot be waited on.
const RETRY_PAUSE: Duration = Duration::from_millis(10);

/// Starts a thread that feeds the emulator from `reader`, and ends the `Tty` when that ends.
pub(crate) fn spawn_reader(
    shared: &Arc<Shared>,
    mut reader: impl Read + Send + 'static,
) -> io::Result<()> {
    let weak = Arc::downgrade(shared);
    spawn_thread("nestty-read", move || {
        let status = feed_from(&weak, &mut reader);
        if let Some(shared) = weak.upgrade() {
            shared.finish(status);
        }
    })
    .map(drop)
}

/// Feeds the emulator until `reader` or the `Tty` ends. A read may block for ever, so it does not
/// keep the emulator alive meanwhile.
pub(crate) fn feed_from(weak: &Weak<Shared>, reader: &mut impl Read) -> ExitStatus {
    let mut buffer = vec![0; READ_SIZE];
    let result = contain("the reading thread", || {
        loop {
            let count = retry(reader.read(&mut buffer))?;
            let open = weak.upgrade().is_some_and(|shared| match count {
                Some(0) => false,
                Some(count) => shared.feed(&buffer[..count], State::is_open),
                None => shared.state.lock().is_open(),
            });
            if !open {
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
    let shared = Arc::clone(shared);
    let run = shared.state.lock().run;
    spawn_thread("nestty-write", move || {
        let result =
            contain("the writing thread", || write_all(&shared, run, &mut writer, &mut resize));
        if let Err(error) = result {
            let mut state = shared.state.lock();
            // Once the far end has gone, a failed write is no news.
            if state.run == run && std::mem::take(&mut state.writable) {
                drop(state);
                shared.report(error);
            }
        }
    })
    .map(drop)
}

fn write_all(
    shared: &Arc<Shared>,
    run: u64,
    writer: &mut impl Write,
    resize: &mut impl FnMut(Window) -> io::Result<()>,
) -> io::Result<()> {
    let is_done = |state: &State| state.run != run || !state.writable;
    let (mut queue, mut sent) = (Vec::new(), 0);
    loop {
        let mut state = shared.state.lock();
        if sent == queue.len() {
            (queue, sent) = (Vec::new(), 0);
            let is_idle = |state: &mut State| !is_done(state) && !state.has_outgoing();
            shared.outgoing.wait_while(&mut state, is_idle);
        }
        if is_done(&state) {
            return Ok(());
        }
        if queue.is_empty() {
            queue = state.emulator.take_output();
        }
        let window = state.take_resize();
        drop(state);

        if let Some(Err(error)) = window.map(&mut *resize) {
            shared.report(error);
        }
        if !queue.is_empty() {
            let end = queue.len().min(sent + WRITE_SIZE);
            match retry(writer.write(&queue[sent..end]))? {
                Some(0) => return Err(ErrorKind::WriteZero.into()),
                count => sent += count.unwrap_or(0),
            }
            while retry(writer.flush())?.is_none() && !is_done(&shared.state.lock()) {}
        }
    }
}

/// Gives `None` for the errors that only mean "not now", such as a serial port's time-out.
fn retry<T>(result: io::Result<T>) -> io::Result<Option<T>> {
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
