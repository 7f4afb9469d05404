//! A child on a Windows pseudoconsole (ConPTY).
//!
//! The console asks for the cursor position and holds the child until it is answered, so replies
//! flow from the start. Its output has no end of file at the child's exit, only when the console is
//! closed; closing blocks until the output is read; and closing its input kills the child. Hence
//! three threads: one reads to the very end, one writes, and one waits for the child and then
//! closes the console.

use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use portable_pty::{ChildKiller, CommandBuilder, MasterPty, PtySize};

use crate::shared::{Shared, spawn_thread};
use crate::state::Window;
use crate::{Command, ExitStatus, ProcessInfo, Signal, environment, stream};

pub(crate) struct Process {
    id: Option<u32>,
    console: Arc<Console>,
    grace_period: Duration,
}

struct Console {
    /// The only owner of the pseudoconsole, so that taking it out closes that.
    master: Mutex<Option<Box<dyn MasterPty + Send>>>,
    /// Holds a handle, not an id, and is gone once the child is.
    killer: Mutex<Option<Box<dyn ChildKiller + Send + Sync>>>,
}

impl Console {
    /// Blocks until the output has been read, so the app's thread must not call it.
    fn close(&self) {
        let master = self.master.lock().take();
        drop(master);
    }

    fn kill(&self) {
        if let Some(killer) = self.killer.lock().as_mut() {
            // The result means nothing: portable-pty 0.9 reports success as an error.
            let _ = killer.kill();
        }
    }

    fn resize(&self, window: Window) -> io::Result<()> {
        match self.master.lock().as_ref() {
            Some(master) => master.resize(size(window)).map_err(io::Error::other),
            None => Ok(()),
        }
    }
}

impl Process {
    pub(crate) fn spawn(command: &Command, shared: &Arc<Shared>) -> io::Result<Self> {
        let program = program(command)?;
        shared.state.lock().emulator.use_conpty();
        let window = shared.state.lock().window();
        let pair =
            portable_pty::native_pty_system().openpty(size(window)).map_err(io::Error::other)?;
        let reader = pair.master.try_clone_reader().map_err(io::Error::other)?;
        let writer = pair.master.take_writer().map_err(io::Error::other)?;
        let child = pair.slave.spawn_command(program);
        drop(pair.slave);

        let process = Self {
            id: child.as_ref().ok().and_then(|child| child.process_id()),
            grace_period: command.grace_period,
            console: Arc::new(Console {
                master: Mutex::new(Some(pair.master)),
                killer: Mutex::new(child.as_ref().ok().map(|child| child.clone_killer())),
            }),
        };
        let mut child = match child {
            Ok(child) => child,
            Err(error) => {
                drop(writer);
                spawn_thread("nestty-read", move || discard(reader))?;
                process.hang_up();
                return Err(error.downcast().unwrap_or_else(io::Error::other));
            }
        };

        let start = || {
            let (weak, mut reader) = (Arc::downgrade(shared), reader);
            let reading = spawn_thread("nestty-read", move || {
                stream::feed_from(&weak, &mut reader, None);
                discard(reader);
            })?;
            let console = Arc::clone(&process.console);
            stream::spawn_writer(shared, writer, move |window| console.resize(window))?;
            let (console, shared) = (Arc::clone(&process.console), Arc::clone(shared));
            spawn_thread("nestty-wait", move || {
                let status = child.wait();
                console.killer.lock().take();
                console.close();
                // The reader has reported its own panic, if it had one.
                let _ = reading.join();
                shared.finish(match status {
                    Ok(status) => ExitStatus::from_code(status.exit_code().cast_signed()),
                    Err(error) => {
                        shared.report(error);
                        ExitStatus::UNKNOWN
                    }
                });
            })
        };
        start().inspect_err(|_| process.console.kill())?;
        Ok(process)
    }

    pub(crate) fn id(&self) -> Option<u32> {
        self.id
    }

    /// Unsupported: a console has no foreground process.
    pub(crate) fn foreground(&self) -> Option<ProcessInfo> {
        None
    }

    /// Unsupported: only the directory that the child reports is known.
    pub(crate) fn directory(&self) -> Option<PathBuf> {
        None
    }

    /// Unsupported: ConPTY does not pass on the console's input mode.
    pub(crate) fn is_reading_password(&self) -> bool {
        false
    }

    pub(crate) fn stop(&self) -> io::Result<()> {
        self.signal(Signal::Terminate)
    }

    /// Closes the console, which asks every process on it to exit, and kills a child that stays.
    pub(crate) fn hang_up(&self) {
        let (console, grace_period) = (Arc::clone(&self.console), self.grace_period);
        let closing = spawn_thread("nestty-close", move || {
            let closer = Arc::clone(&console);
            if spawn_thread("nestty-close", move || closer.close()).is_ok() {
                std::thread::sleep(grace_period);
            }
            console.kill();
        });
        if closing.is_err() {
            self.console.kill();
        }
    }

    pub(crate) fn kill(&self) -> io::Result<()> {
        self.signal(Signal::Kill)
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        match signal {
            Signal::Kill => self.console.kill(),
            Signal::Hangup | Signal::Terminate => self.hang_up(),
            // The `Tty` types this one while the child runs.
            Signal::Interrupt => {}
            _ => {
                let reason = format!("Windows has no {signal:?} signal");
                return Err(io::Error::new(ErrorKind::Unsupported, reason));
            }
        }
        Ok(())
    }
}

/// Reads to the end, so that closing the console can return.
fn discard(mut reader: impl Read) {
    // An error is an end too.
    let _ = io::copy(&mut reader, &mut io::sink());
}

fn program(command: &Command) -> io::Result<CommandBuilder> {
    let mut program = CommandBuilder::new(command.program());
    program.args(&command.args);
    program.env_clear();
    for (name, value) in environment::for_child(command, std::env::vars_os()) {
        program.env(name, value);
    }
    // portable-pty's default is the home directory.
    match &command.directory {
        Some(directory) => program.cwd(directory),
        None => program.cwd(std::env::current_dir()?),
    }
    Ok(program)
}

fn size(window: Window) -> PtySize {
    PtySize {
        cols: window.cols,
        rows: window.rows,
        pixel_width: window.pixel_width,
        pixel_height: window.pixel_height,
    }
}
