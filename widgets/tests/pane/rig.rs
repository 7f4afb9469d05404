//! A pane in a frame, whose child prints what the test tells it to and records what it is sent.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{process, thread};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use nestty_emulator::CrosstermInput;
use nestty_pty::{Command, Tty};
use nestty_widgets::{Outcome, Pane};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::widgets::Block;

pub(crate) const PATIENCE: Duration = Duration::from_secs(60);
pub(crate) const NONE: KeyModifiers = KeyModifiers::NONE;
pub(crate) const SHIFT: KeyModifiers = KeyModifiers::SHIFT;
pub(crate) const CONTROL: KeyModifiers = KeyModifiers::CONTROL;
pub(crate) const ALT: KeyModifiers = KeyModifiers::ALT;
pub(crate) const DOWN: MouseEventKind = MouseEventKind::Down(MouseButton::Left);
pub(crate) const DRAG: MouseEventKind = MouseEventKind::Drag(MouseButton::Left);
pub(crate) const UP: MouseEventKind = MouseEventKind::Up(MouseButton::Left);

/// Where the child's first cell is in the frame.
pub(crate) const ORIGIN: Position = Position::new(5, 3);
/// Ends what the child has been sent so far. No key or report has this byte.
const SENTINEL: u8 = 0xff;

pub(crate) struct Rig {
    pub(crate) pane: Pane,
    pub(crate) buffer: Buffer,
    /// The child's cells, without the border.
    text: Rect,
    puppet: Option<Puppet>,
    converter: CrosstermInput,
}

struct Puppet {
    directory: PathBuf,
    output: File,
    prints: usize,
    seen: usize,
}

impl Rig {
    /// A bordered pane whose child obeys [`print`](Self::print) and [`sent`](Self::sent).
    pub(crate) fn new(cols: u16, rows: u16) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("pane-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&directory).unwrap();
        let script = "stty raw -echo; : >input; mkfifo output; cat -u output & exec cat -u >input";
        let tty = Tty::spawn(sh(script).current_dir(&directory), cols, rows).unwrap();
        let fifo = directory.join("output");
        eventually("the child starts", || fifo.exists());
        let output = File::options().write(true).open(fifo).unwrap();
        let mut rig = Self::over(tty);
        rig.puppet = Some(Puppet { directory, output, prints: 0, seen: 0 });
        rig
    }

    /// A bordered pane whose child is a shell script.
    pub(crate) fn running(script: &str, cols: u16, rows: u16) -> Self {
        Self::over(Tty::spawn(sh(script), cols, rows).unwrap())
    }

    pub(crate) fn over(tty: Tty) -> Self {
        let (cols, rows) = tty.size();
        let pane = Pane::new(tty).block(Block::bordered());
        let (buffer, converter) = Default::default();
        let mut rig = Self { pane, buffer, text: Rect::ZERO, puppet: None, converter };
        rig.resize(cols, rows);
        rig
    }

    /// Has the child print `text`, with `\n` as CRLF, and draws the result.
    pub(crate) fn print(&mut self, text: &str) {
        let puppet = self.puppet.as_mut().unwrap();
        puppet.prints += 1;
        let mark = puppet.prints.to_string();
        write!(puppet.output, "{}\x1b]2;{mark}\x07", text.replace('\n', "\r\n")).unwrap();
        self.pane.tty().wait_until(|vt| vt.title() == mark, PATIENCE).unwrap();
        self.draw();
    }

    /// Prints `line N` for each number, each on a new row.
    pub(crate) fn print_lines(&mut self, numbers: std::ops::Range<u32>) {
        self.print(&numbers.map(|number| format!("line {number}\n")).collect::<String>());
    }

    /// All that the child has read since the last call.
    pub(crate) fn sent(&mut self) -> String {
        let puppet = self.puppet.as_mut().unwrap();
        self.pane.tty().write([SENTINEL]).unwrap();
        let mut input = Vec::new();
        eventually("the child reads its input", || {
            input = fs::read(puppet.directory.join("input")).unwrap().split_off(puppet.seen);
            input.last() == Some(&SENTINEL)
        });
        puppet.seen += input.len();
        input.pop();
        String::from_utf8(input).unwrap()
    }

    pub(crate) fn wait_for(&mut self, text: &str) {
        self.pane.tty().wait_for_text(text, PATIENCE).unwrap();
        self.draw();
    }

    pub(crate) fn resize(&mut self, cols: u16, rows: u16) {
        self.text = Rect::new(ORIGIN.x, ORIGIN.y, cols, rows);
        self.draw();
    }

    /// Draws a frame that is larger than the pane on every side. Returns the real cursor's place
    /// in the child's coordinates.
    pub(crate) fn draw(&mut self) -> Option<(u16, u16)> {
        let text = self.text;
        let area = Rect::new(text.x - 1, text.y - 1, text.width + 2, text.height + 2);
        let mut terminal =
            Terminal::new(TestBackend::new(area.right() + 4, area.bottom() + 4)).unwrap();
        self.buffer = terminal.draw(|frame| self.pane.draw(frame, area)).unwrap().buffer.clone();
        let cursor = terminal.get_cursor_position().unwrap();
        (cursor != Position::ORIGIN).then(|| (cursor.x - text.x, cursor.y - text.y))
    }

    /// Draws, and returns the rows inside the border.
    pub(crate) fn rows(&mut self) -> Vec<String> {
        self.draw();
        self.text.rows().map(|row| text_of(&self.buffer, row)).collect()
    }

    /// Draws, and returns for each row inside the border the text of the cells that pass `test`.
    pub(crate) fn marked(&mut self, test: impl Fn(&ratatui::buffer::Cell) -> bool) -> Vec<String> {
        self.draw();
        let row = |row: Rect| {
            let cells = row.positions().map(|position| &self.buffer[position]);
            cells.filter(|cell| test(cell)).map(|cell| cell.symbol()).collect::<String>()
        };
        self.text.rows().map(|area| row(area).trim_end().to_owned()).collect()
    }

    pub(crate) fn event(&mut self, event: Event) -> Outcome {
        self.pane.handle_input(self.converter.event(&event))
    }

    pub(crate) fn key(&mut self, modifiers: KeyModifiers, code: KeyCode) -> Outcome {
        self.event(Event::Key(KeyEvent::new(code, modifiers)))
    }

    pub(crate) fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            self.key(
                NONE,
                if character == '\n' { KeyCode::Enter } else { KeyCode::Char(character) },
            );
        }
    }

    /// A mouse event at the child's column and row, which may lie outside the pane.
    pub(crate) fn mouse(&mut self, kind: MouseEventKind, col: i16, row: i16) -> Outcome {
        self.mouse_with(NONE, kind, col, row)
    }

    pub(crate) fn mouse_with(
        &mut self,
        modifiers: KeyModifiers,
        kind: MouseEventKind,
        col: i16,
        row: i16,
    ) -> Outcome {
        let Position { x: column, y: row } = at(col, row);
        self.event(Event::Mouse(MouseEvent { kind, column, row, modifiers }))
    }

    pub(crate) fn drag(&mut self, held: KeyModifiers, from: (i16, i16), to: (i16, i16)) -> Outcome {
        self.mouse_with(held, DOWN, from.0, from.1);
        self.mouse_with(held, DRAG, to.0, to.1);
        self.mouse_with(held, UP, to.0, to.1)
    }

    pub(crate) fn click(&mut self, held: KeyModifiers, col: i16, row: i16) -> Outcome {
        self.mouse_with(held, DOWN, col, row);
        self.mouse_with(held, UP, col, row)
    }
}

impl Drop for Puppet {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.directory);
    }
}

/// The position in the frame of the child's column and row.
pub(crate) fn at(col: i16, row: i16) -> Position {
    Position::new(ORIGIN.x.saturating_add_signed(col), ORIGIN.y.saturating_add_signed(row))
}

pub(crate) fn copied(text: &str) -> Outcome {
    Outcome::Copy(text.to_owned())
}

pub(crate) fn sh(script: &str) -> Command {
    Command::new("sh").args(["-c", script])
}

#[track_caller]
pub(crate) fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "timed out until {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

fn text_of(buffer: &Buffer, row: Rect) -> String {
    let (mut text, mut x) = (String::new(), row.x);
    while x < row.right() {
        let cell = &buffer[(x, row.y)];
        text.push_str(cell.symbol());
        x += cell.cell_width().max(1);
    }
    text.trim_end().to_owned()
}
