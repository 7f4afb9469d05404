//! Plays an asciicast recording, with a time bar.
//!
//! ```sh
//! cargo run --example headless -- --record demo.cast -- top -n 5
//! cargo run --example player -- demo.cast
//! ```
//!
//! The recording is only drawn: its title, bell, clipboard and queries never reach your terminal.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use crossterm::event::{KeyCode, KeyModifiers};
use nestty::asciicast::{Outline, Player};
use nestty::{Config, Emulator, Input, MouseAction, MouseButton, Session, TerminalView};
use ratatui::prelude::*;
use ratatui::widgets::Block;

const USAGE: &str = "usage: player FILE";
const KEYS: &str = " q quit · space pause · ←→ seek · [] markers · +- speed ";
const PAN_KEYS: &str = " hjkl pan · f follow ·";
/// The columns and rows that a key or the wheel pans by.
const PAN: (i16, i16) = (8, 3);
/// How far an arrow key seeks.
const STEP: Duration = Duration::from_secs(5);
/// How often the time bar moves while nothing else does.
const TICK: Duration = Duration::from_millis(100);

fn main() -> ExitCode {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let path = match &args[..] {
        [path] if !path.as_encoded_bytes().starts_with(b"-") => Path::new(path),
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = App::open(path).and_then(App::run) {
        // `eprintln!` would panic if the terminal has gone.
        let _ = writeln!(io::stderr(), "player: {}: {error}", path.display());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

struct App {
    player: Player<File>,
    outline: Outline,
    vt: Emulator,
    title: String,
    /// Where the time bar was last drawn.
    bar: Rect,
    /// The column and the row of the recording that are in the window's top left corner.
    corner: (u16, u16),
    /// Whether the corner follows the last rows that have text. Panning ends that.
    follows: bool,
}

impl App {
    fn open(path: &Path) -> io::Result<Self> {
        let mut player = Player::new(File::open(path)?)?;
        let title = player.header().title.clone().unwrap_or_else(|| path.display().to_string());
        let vt = player.emulator(Config::default());
        let outline = player.outline()?;
        Ok(Self { player, outline, vt, title, bar: Rect::ZERO, corner: (0, 0), follows: true })
    }

    fn run(mut self) -> io::Result<()> {
        let mut session = Session::new()?;
        loop {
            let wait = self.player.advance(&mut self.vt)?;
            session.draw(|frame| self.draw(frame))?;
            for event in session.wait_with([], [], wait.map(|wait| wait.min(TICK)))? {
                if !self.handle(&event)? {
                    return Ok(());
                }
            }
        }
    }

    /// Returns false to quit.
    fn handle(&mut self, event: &Input) -> io::Result<bool> {
        if let Input::Mouse(mouse) = event
            && let MouseAction::Press(MouseButton::Left) | MouseAction::Drag(MouseButton::Left) =
                mouse.action
            && self.bar.contains(Position::new(mouse.col, mouse.row))
        {
            let share = f64::from(mouse.col - self.bar.x) / f64::from(self.bar.width.max(2) - 1);
            self.player.start_seek(&mut self.vt, self.outline.duration.mul_f64(share))?;
        }
        if let Some((across, down)) = pan_direction(event) {
            let (col, row) = self.corner;
            self.corner = (
                col.saturating_add_signed(across * PAN.0),
                row.saturating_add_signed(down * PAN.1),
            );
            self.follows = false;
        }
        let Some(key) = event.pressed() else { return Ok(true) };
        let (player, vt) = (&mut self.player, &mut self.vt);
        let now = player.position().min(self.outline.duration);
        let mut markers = self.outline.markers.iter().map(|it| it.0);
        match key.code {
            KeyCode::Char('q') | KeyCode::Esc => return Ok(false),
            KeyCode::Char('c') if key.modifiers == KeyModifiers::CONTROL => return Ok(false),
            KeyCode::Char(' ') if player.is_finished() => {
                player.start_seek(vt, Duration::ZERO)?;
                player.set_paused(false);
            }
            KeyCode::Char(' ') => player.set_paused(!player.is_paused()),
            KeyCode::Char('f') => (self.corner, self.follows) = ((0, 0), true),
            KeyCode::Char('+' | '=') => player.set_speed((player.speed() * 2.0).min(64.0)),
            KeyCode::Char('-') => player.set_speed((player.speed() / 2.0).max(0.125)),
            _ if pan_direction(event).is_some() => {}
            KeyCode::Left => player.start_seek(vt, now.saturating_sub(STEP))?,
            KeyCode::Right => player.start_seek(vt, now.saturating_add(STEP))?,
            KeyCode::Home => player.start_seek(vt, Duration::ZERO)?,
            KeyCode::End => player.start_seek(vt, Duration::MAX)?,
            // The margin lets a second press get past the marker that the first one reached.
            KeyCode::Char('[') => {
                let limit = now.saturating_sub(5 * TICK);
                player.start_seek(vt, markers.rfind(|&at| at < limit).unwrap_or_default())?;
            }
            KeyCode::Char(']') => {
                player.start_seek(vt, markers.find(|&at| at > now).unwrap_or(Duration::MAX))?;
            }
            _ => {}
        }
        Ok(true)
    }

    fn draw(&mut self, frame: &mut Frame<'_>) {
        let [above, status] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(frame.area());
        let (cols, rows) = self.vt.screen().size();
        let area = above.centered(Constraint::Length(cols + 2), Constraint::Length(rows + 2));
        let now = self.player.position().min(self.outline.duration);
        let marker =
            self.outline.markers.iter().rfind(|(at, label)| *at <= now && !label.is_empty());
        let marker = marker.map(|(_, label)| format!("· {label} ")).unwrap_or_default();
        let fits = area.width >= cols + 2 && area.height >= rows + 2;
        let keys = if fits { KEYS.into() } else { [PAN_KEYS, KEYS].concat() };
        let block = Block::bordered()
            .title(format!(" {} {marker}", self.title).bold())
            .title_bottom(Line::from(keys).dim());
        let mut view = TerminalView::new(self.vt.screen())
            .block(block)
            .cursor(true)
            .first_column(self.corner.0)
            .first_row(if self.follows { 0 } else { self.corner.1 })
            .last_rows(self.follows);
        // The view stops at the recording's edges.
        let origin = view.origin(area);
        let row = (origin.line - self.vt.screen().top_line()) as u16;
        self.corner = (origin.col, row);
        if let Some(theme) = &self.player.header().theme {
            view = view.theme(theme);
        }
        frame.render_widget(view, area);
        self.draw_status(frame, status, now);
    }

    fn draw_status(&mut self, frame: &mut Frame<'_>, area: Rect, now: Duration) {
        let state = match (self.player.is_finished(), self.player.is_paused()) {
            (true, _) => "ended ",
            (false, true) => "paused",
            (false, false) => "plays ",
        };
        let left = format!(" {state} {} ", clock(now));
        let right = format!(" {} {:>5}x ", clock(self.outline.duration), self.player.speed());
        let [before, after] = [&left, &right].map(|text| Constraint::Length(text.len() as u16));
        let [before, bar, after] =
            Layout::horizontal([before, Constraint::Fill(1), after]).areas(area);
        frame.render_widget(left, before);
        frame.render_widget(right, after);

        let column = |at: Duration| {
            let share = at.div_duration_f64(self.outline.duration).min(1.0);
            (share * f64::from(bar.width.saturating_sub(1))).round() as usize
        };
        let cell = |col| if col <= column(now) { "━".cyan() } else { "─".dim() };
        let mut cells: Vec<_> = (0..bar.width.max(1).into()).map(cell).collect();
        for (at, _) in &self.outline.markers {
            cells[column(*at)] = "◆".yellow();
        }
        frame.render_widget(Line::from(cells), bar);
        self.bar = bar;
    }
}

/// Which way an event pans: across and down.
fn pan_direction(event: &Input) -> Option<(i16, i16)> {
    if let Input::Mouse(mouse) = event {
        return match mouse.action {
            MouseAction::WheelLeft => Some((-1, 0)),
            MouseAction::WheelRight => Some((1, 0)),
            MouseAction::WheelUp => Some((0, -1)),
            MouseAction::WheelDown => Some((0, 1)),
            _ => None,
        };
    }
    let key = event.pressed()?;
    match (key.code, key.modifiers == KeyModifiers::SHIFT) {
        (KeyCode::Char('h'), _) | (KeyCode::Left, true) => Some((-1, 0)),
        (KeyCode::Char('l'), _) | (KeyCode::Right, true) => Some((1, 0)),
        (KeyCode::Char('k') | KeyCode::Up, _) => Some((0, -1)),
        (KeyCode::Char('j') | KeyCode::Down, _) => Some((0, 1)),
        _ => None,
    }
}

fn clock(time: Duration) -> String {
    format!("{}:{:02}", time.as_secs() / 60, time.as_secs() % 60)
}
