//! A terminal multiplexer: tabs and splits, copy and search, and each tab's progress as a ring.
//!
//! ```text
//! cargo run --example multiplexer
//! ```
//!
//! Press Ctrl+G for the commands. A click focuses a pane or a tab, and a drag copies.

mod tab;
mod ui;

use std::path::PathBuf;
use std::time::Instant;
use std::{fs, io};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEventKind};
use nestty::{
    Action, Bindings, Capture, Command, Config, DefaultTerminal, Events, Host, Outcome, Pane,
    PaneOptions, Progress, ProgressBar, ProgressState, ScrollbarMode, SelectionKind, Tty,
    TtyBuilder,
};
use ratatui::layout::{Direction, Position, Rect};
use ratatui::widgets::Block;

use tab::Tab;

const PREFIX: KeyEvent = KeyEvent::new(KeyCode::Char('g'), KeyModifiers::CONTROL);

struct App {
    /// Never empty while the app runs.
    tabs: Vec<Tab>,
    current: usize,
    /// The last key was the prefix, so the next is a command.
    prefixed: bool,
    clipboard: String,
    /// Shown in place of the keys until the next one is pressed.
    notice: Option<String>,
    /// Where the tabs' labels and the panes were last drawn.
    labels: Vec<Rect>,
    body: Rect,
    builder: TtyBuilder,
    start: Instant,
}

fn main() -> io::Result<()> {
    nestty::run(|terminal| {
        let mut config = Config::default();
        config.theme = nestty::host_theme();
        nestty::capture(Capture::default())?;
        let events = Events::new();
        let mut app = App {
            tabs: Vec::new(),
            current: 0,
            prefixed: false,
            clipboard: String::new(),
            notice: None,
            labels: Vec::new(),
            body: ui::layout(terminal.get_frame().area())[1],
            builder: Tty::builder().config(config).on_wake(events.waker()),
            start: Instant::now(),
        };
        app.open_tab(shell(&app.builder, None, app.body)?);
        app.run(terminal, &events)
    })
}

impl App {
    fn run(&mut self, terminal: &mut DefaultTerminal, events: &Events) -> io::Result<()> {
        loop {
            self.tabs.retain_mut(Tab::remove_ended);
            if self.tabs.is_empty() {
                return Ok(());
            }
            self.show_tab(self.current.min(self.tabs.len() - 1));
            self.tell_host(terminal)?;
            terminal.draw(|frame| ui::draw(self, frame))?;

            let spins = |pane: &Pane| pane.tty().progress().state == ProgressState::Indeterminate;
            let spinning = self.tabs.iter().flat_map(Tab::panes).any(spins);
            let dragging = self.tab().panes().find_map(Pane::timeout);
            for event in
                events.wait(dragging.or(spinning.then_some(ProgressBar::FRAME_INTERVAL)))?
            {
                match self.handle(&event) {
                    Ok(Outcome::Copy(text) | Outcome::Link(text)) => {
                        terminal.set_clipboard(&text)?;
                        self.notice = Some(match text.lines().count() {
                            1 => format!("Copied {text:.200}"),
                            count => format!("Copied {count} lines"),
                        });
                        self.clipboard = text;
                    }
                    Ok(_) if self.tabs.is_empty() => return Ok(()),
                    Ok(_) => {}
                    Err(error) => self.notice = Some(error.to_string()),
                }
            }
        }
    }

    /// The host gets the progress of all panes, and the title and cursor of the focused one.
    fn tell_host(&mut self, host: &mut impl Host) -> io::Result<()> {
        let panes = self.tabs.iter().flat_map(Tab::panes);
        for event in panes.flat_map(|pane| pane.tty().take_events()) {
            match &event {
                nestty::Event::Progress(_) | nestty::Event::Title(_) => continue,
                nestty::Event::Clipboard { text, .. } => self.clipboard.clone_from(text),
                _ => {}
            }
            host.forward(&event)?;
        }
        host.set_progress(Progress::combine(self.tabs.iter().map(Tab::progress)))?;
        let tty = self.tab().focused().tty();
        let cursor = tty.with(|vt| vt.screen().cursor());
        host.set_title(&tty.title())?;
        host.set_cursor_shape(cursor.shape, cursor.blinking)
    }

    fn handle(&mut self, event: &Event) -> io::Result<Outcome> {
        match *event {
            Event::Key(key) if key.is_release() => return Ok(Outcome::Ignored),
            Event::Key(key) => {
                self.notice = None;
                let is_prefix = (key.code, key.modifiers) == (PREFIX.code, PREFIX.modifiers);
                let was_prefixed = self.prefixed;
                self.prefixed = is_prefix && !was_prefixed;
                // The prefix twice goes to the child.
                match (was_prefixed, is_prefix) {
                    (false, true) => return Ok(Outcome::Handled),
                    (true, false) => return self.command(key.code),
                    _ => {}
                }
            }
            Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Down(_)) => {
                let position = Position::new(mouse.column, mouse.row);
                if let Some(index) = self.labels.iter().position(|label| label.contains(position)) {
                    self.show_tab(index);
                }
                self.tab().focus_at(position);
            }
            _ => {}
        }
        self.tab().handle(event)
    }

    fn command(&mut self, key: KeyCode) -> io::Result<Outcome> {
        let (builder, body, count) = (&self.builder, self.body, self.tabs.len());
        let tab = &mut self.tabs[self.current];
        let directory = directory(tab.focused().tty());
        let start = |area| shell(builder, directory, area);
        match key {
            KeyCode::Char('|') => tab.split(Direction::Horizontal, body, start)?,
            KeyCode::Char('-') => tab.split(Direction::Vertical, body, start)?,
            KeyCode::Left => tab.move_focus(-1, 0),
            KeyCode::Right => tab.move_focus(1, 0),
            KeyCode::Up => tab.move_focus(0, -1),
            KeyCode::Down => tab.move_focus(0, 1),
            KeyCode::Char('z') => tab.zoomed = !tab.zoomed,
            KeyCode::Char('x') => tab.focused().tty().kill()?,
            KeyCode::Char('c') => {
                let pane = start(body)?;
                self.open_tab(pane);
            }
            KeyCode::Char('n') => self.show_tab((self.current + 1) % count),
            KeyCode::Char('p') => self.show_tab((self.current + count - 1) % count),
            KeyCode::Char(digit @ '1'..='9') => self.show_tab(digit as usize - '1' as usize),
            KeyCode::Char('/') => return Ok(tab.focused().perform(Action::OpenSearch)),
            KeyCode::Char('y') => return copy(tab.focused(), false),
            KeyCode::Char('l') => return copy(tab.focused(), true),
            KeyCode::Char('v') => return tab.handle(&Event::Paste(self.clipboard.clone())),
            KeyCode::PageUp => return Ok(tab.focused().perform(Action::PageUp)),
            KeyCode::PageDown => return Ok(tab.focused().perform(Action::PageDown)),
            KeyCode::Char('q') => self.tabs.clear(),
            _ => {}
        }
        Ok(Outcome::Handled)
    }

    fn tab(&mut self) -> &mut Tab {
        &mut self.tabs[self.current]
    }

    fn open_tab(&mut self, pane: Pane) {
        self.tabs.push(Tab::new(pane));
        self.show_tab(self.tabs.len() - 1);
    }

    fn show_tab(&mut self, index: usize) {
        if index < self.tabs.len() {
            self.current = index;
            self.tabs.iter_mut().enumerate().for_each(|(i, tab)| tab.set_shown(i == index));
        }
    }
}

/// Starts a shell at the size that it will have in `area`.
fn shell(builder: &TtyBuilder, directory: Option<PathBuf>, area: Rect) -> io::Result<Pane> {
    let inside = Block::bordered().inner(area);
    let command = directory.into_iter().fold(Command::shell(), Command::current_dir);
    let tty = builder.clone().size(inside.width, inside.height).spawn(command)?;
    let mut options = PaneOptions::default();
    options.keys = Bindings::standard();
    options.scrollbar = ScrollbarMode::WhenScrolled;
    options.pass_through = true;
    Ok(Pane::with_options(tty, options))
}

/// Where a shell is: as Linux knows, or else as it reports with OSC 7.
fn directory(tty: &Tty) -> Option<PathBuf> {
    let reported = tty.with(|vt| vt.directory().map(PathBuf::from));
    let known = tty.process_id().and_then(|id| fs::read_link(format!("/proc/{id}/cwd")).ok());
    known.into_iter().chain(reported).find(|path| path.is_dir())
}

/// Copies the selection or the current match, or the whole lines that it is on, and ends the search.
fn copy(pane: &mut Pane, whole_lines: bool) -> io::Result<Outcome> {
    let selection = pane.tty().with(|vt| vt.screen().selection());
    let span = selection.ok_or_else(|| io::Error::other("Select or search first"))?.span();
    if whole_lines {
        pane.select(SelectionKind::Line, span.start, span.end);
    }
    pane.perform(Action::CloseSearch);
    Ok(pane.perform(Action::Copy))
}
