//! An emulator at the far end of a `HostBackend`.

use std::io::{self, Write};

use nestty_backend::{Device, HostBackend};
use nestty_emulator::Emulator;
use ratatui::Terminal;
use ratatui::layout::{Position, Size};

pub(crate) struct Remote {
    pub(crate) vt: Emulator,
    pub(crate) received: Vec<u8>,
    pub(crate) tells_cursor: bool,
    pub(crate) questions: usize,
    pub(crate) damaged: bool,
    pub(crate) side_margins: bool,
}

impl Remote {
    pub(crate) fn new(cols: u16, rows: u16) -> Self {
        let vt = Emulator::new(cols, rows);
        Self {
            vt,
            received: Vec::new(),
            tells_cursor: true,
            questions: 0,
            damaged: false,
            side_margins: false,
        }
    }

    pub(crate) fn after(mut self, bytes: &str) -> Self {
        self.vt.feed(bytes.as_bytes());
        self
    }

    pub(crate) fn backend(self) -> HostBackend<Self> {
        HostBackend::new(self).unwrap()
    }

    pub(crate) fn terminal(self) -> Terminal<HostBackend<Self>> {
        Terminal::new(self.backend()).unwrap()
    }

    /// What has arrived since the last call.
    pub(crate) fn take(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.received)).unwrap()
    }
}

pub(crate) fn remote(terminal: &mut Terminal<HostBackend<Remote>>) -> &mut Remote {
    terminal.backend_mut().device_mut()
}

impl Write for Remote {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.vt.feed(bytes);
        self.received.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Remote {
    fn size(&self) -> io::Result<Size> {
        Ok(self.vt.screen().size().into())
    }

    fn cursor_position(&mut self) -> Option<Position> {
        self.questions += 1;
        let cursor = self.vt.screen().cursor();
        self.tells_cursor.then_some(Position::new(cursor.col, cursor.row))
    }

    fn has_side_margins(&self) -> bool {
        self.side_margins
    }

    fn take_damage(&mut self) -> io::Result<bool> {
        Ok(std::mem::take(&mut self.damaged))
    }
}
