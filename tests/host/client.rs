//! A terminal at the far end of a socket, as an SSH client is.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use nestty::{Config, Remote, Rgb, Session, SessionOptions, Tty};

pub(crate) struct Client {
    /// What the user sees and types into.
    pub(crate) screen: Tty,
    pub(crate) remote: Remote,
    gate: Arc<Mutex<()>>,
}

/// Passes bytes on while nobody holds the gate.
struct Gated(UnixStream, Arc<Mutex<()>>);

impl Write for Gated {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        drop(self.1.lock());
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Client {
    pub(crate) fn new(cols: u16, rows: u16) -> Self {
        Self::with_background(cols, rows, Rgb::new(0, 0, 0))
    }

    pub(crate) fn with_background(cols: u16, rows: u16, background: Rgb) -> Self {
        let (mut near, far) = UnixStream::pair().unwrap();
        let gate = Arc::<Mutex<()>>::default();
        let remote = Remote::new(Gated(near.try_clone().unwrap(), gate.clone()), cols, rows);
        let (reading, resizing) = (remote.clone(), remote.clone());
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = near.read(&mut buffer) {
                reading.receive(&buffer[..count]);
            }
            reading.close();
        });
        let mut config = Config::default();
        config.theme.background = background;
        let mut size = (cols, rows);
        let on_resize = move |cols, rows| {
            if std::mem::replace(&mut size, (cols, rows)) != (cols, rows) {
                resizing.resize(cols, rows);
            }
            Ok(())
        };
        let builder = Tty::builder().size(cols, rows).config(config);
        let screen = builder.connect(far.try_clone().unwrap(), far, on_resize).unwrap();
        Self { screen, remote, gate }
    }

    pub(crate) fn session(&self) -> Session {
        let (terminal, events) = (self.remote.terminal().unwrap(), self.remote.events());
        let mut session = Session::with_terminal(terminal, events, SessionOptions::default());
        // On a busy machine the answers may take longer than a session waits for them.
        while session.terminal().backend().device().info().attributes.is_empty() {
            session.wait([]).unwrap();
        }
        session
    }

    /// Runs an app with one pane, until the client goes or the child ends.
    pub(crate) fn serve(&self, start: impl FnOnce(&Session) -> io::Result<Tty>) {
        let mut session = self.session();
        let mut pane = session.pane(start(&session).unwrap());
        thread::spawn(move || -> io::Result<()> {
            loop {
                session.draw(|frame| pane.draw(frame, frame.area()))?;
                if session.step(&mut pane)?.is_some() {
                    return Ok(());
                }
            }
        });
    }

    /// The client takes no output for as long as the result lives.
    pub(crate) fn stall(&self) -> MutexGuard<'_, ()> {
        self.gate.lock().unwrap()
    }
}
