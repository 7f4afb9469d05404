//! A child on a real PTY, served in three ways.

pub mod child;

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use nestty::{Command, TerminalView, Tty};
use pty_process::blocking::Pty;
use ratatui::buffer::Buffer;
use ratatui::widgets::Widget;
use tui_term::vt100::Parser;
use tui_term::widget::{Cursor, PseudoTerminal};

use crate::Result;
use crate::contenders::config;
use crate::workloads::SIZE;

const SCROLLBACK: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Nestty,
    /// What apps write for themselves: a thread that reads into vt100 behind a mutex, and tui-term.
    Glued,
    /// A thread that reads and throws the bytes away.
    ReadOnly,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nestty => "nestty",
            Self::Glued => "vt100 and tui-term",
            Self::ReadOnly => "only reading",
        }
    }

    /// Starts `command`. `wake` gets a message when there is new output, unless it is full.
    pub fn start(self, command: &[&OsStr], wake: SyncSender<()>) -> Result<Box<dyn Pane>> {
        let (program, args) = (command[0], &command[1..]);
        let wake = move || wake.try_send(()).unwrap_or(());
        if self == Self::Nestty {
            let builder = Tty::builder().size(SIZE.0, SIZE.1).config(config(SCROLLBACK));
            return Ok(Box::new(builder.on_wake(wake).spawn(Command::new(program).args(args))?));
        }
        let (pty, slave) = pty_process::blocking::open()?;
        pty.resize(pty_process::Size::new(SIZE.1, SIZE.0))?;
        let child = pty_process::blocking::Command::new(program).args(args).spawn(slave)?;
        let shared = Arc::new((pty, Mutex::new(Parser::new(SIZE.1, SIZE.0, SCROLLBACK))));
        let for_reader = Arc::clone(&shared);
        let reader = thread::spawn(move || {
            let (mut pty, mut buffer) = (&for_reader.0, vec![0; 64 * 1024]);
            while let Ok(count @ 1..) = pty.read(&mut buffer) {
                if self == Self::Glued {
                    for_reader.1.lock().expect("no panic").process(&buffer[..count]);
                    wake();
                }
            }
        });
        Ok(Box::new(Glued { shared, child, reader: Some(reader) }))
    }
}

pub trait Pane {
    fn type_key(&self, byte: u8) -> Result<()>;
    /// The character in the top left corner.
    fn corner(&self) -> Option<char>;
    fn draw(&self, buffer: &mut Buffer);
    fn has_ended(&self) -> bool;
    /// Blocks until the child has exited and all its output is in.
    fn wait(&mut self);
}

impl Pane for Tty {
    fn type_key(&self, byte: u8) -> Result<()> {
        Ok(self.write([byte])?)
    }

    fn corner(&self) -> Option<char> {
        self.with(|vt| vt.screen().row(0)?.cell(0)?.as_char())
    }

    fn draw(&self, buffer: &mut Buffer) {
        self.with(|vt| TerminalView::new(vt.screen()).render(buffer.area, buffer));
    }

    fn has_ended(&self) -> bool {
        self.exit_status().is_some()
    }

    fn wait(&mut self) {
        Tty::wait(self);
    }
}

struct Glued {
    shared: Arc<(Pty, Mutex<Parser>)>,
    child: Child,
    reader: Option<JoinHandle<()>>,
}

impl Pane for Glued {
    fn type_key(&self, byte: u8) -> Result<()> {
        Ok((&self.shared.0).write_all(&[byte])?)
    }

    fn corner(&self) -> Option<char> {
        self.shared.1.lock().expect("no panic").screen().cell(0, 0)?.contents().chars().next()
    }

    fn draw(&self, buffer: &mut Buffer) {
        let parser = self.shared.1.lock().expect("no panic");
        let widget = PseudoTerminal::new(parser.screen());
        widget.cursor(Cursor::default().visibility(false)).render(buffer.area, buffer);
    }

    fn has_ended(&self) -> bool {
        self.reader.as_ref().is_none_or(JoinHandle::is_finished)
    }

    fn wait(&mut self) {
        if let Some(reader) = self.reader.take() {
            reader.join().expect("no panic");
            self.child.wait().expect("our own child");
        }
    }
}

impl Drop for Glued {
    fn drop(&mut self) {
        // It fails only if the child has gone already.
        let _ = self.child.kill();
        self.wait();
    }
}
