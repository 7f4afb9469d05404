//! The console's input and questions to it on Windows, where crossterm reads its records.
//!
//! A wait for the console cannot be interrupted, so a thread does it. The thread reads only from a
//! wait of the app's until there is input for it, and not during a `Pause`. Signals and job control
//! do not exist here.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{io, thread};

use crossterm::Command;
use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event};
use nestty_emulator::{CrosstermInput, Rgb};
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};
use terminal_colorsaurus::{Color, QueryOptions, color_palette};

use super::port;
use super::process::Pause;
use crate::Capture;
use crate::driver::State;
use crate::input::{Reply, join_pastes, may_be_pasting};

/// How long the thread waits for the console before it looks whether it is still wanted.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How long it waits for the next piece of what may be a paste.
const PASTE_GAP: Duration = Duration::from_millis(30);
/// The most events that are read at once. A character is two.
const MAX_BURST: usize = 1 << 20;

// The first two change only under the port's lock.
/// The app has asked for input and got none since.
static WANTED: AtomicBool = AtomicBool::new(false);
/// The thread is using crossterm.
static POLLING: AtomicBool = AtomicBool::new(false);
static JOINS_PASTES: AtomicBool = AtomicBool::new(false);

pub(crate) fn begin_reading() {
    static THREAD: Once = Once::new();
    THREAD.call_once(|| {
        if let Err(error) = thread::Builder::new().name("nestty-input".into()).spawn(read_console) {
            port().fail(&error);
        }
    });
}

pub(super) fn end_reading() {
    let _pause = Pause::new();
    port().update(|_| WANTED.store(false, SeqCst));
}

pub(super) fn begin_wait(_is_own_backend: bool) {
    port().update(|state| WANTED.store(!state.connection.has_input(), SeqCst));
}

/// The thread hands the input over.
pub(super) fn read(_: &mut State) -> io::Result<bool> {
    Ok(false)
}

pub(super) fn await_idle_reader() {
    let mut state = port().lock();
    while POLLING.load(SeqCst) {
        state = port().await_update(state, None);
    }
}

fn read_console() {
    let mut converter = CrosstermInput::default();
    loop {
        let mut state = port().lock();
        while !WANTED.load(SeqCst) || !state.is_reading() {
            state = port().await_update(state, None);
        }
        POLLING.store(true, SeqCst);
        drop(state);

        let mut events = Vec::new();
        let result = read_burst(&mut events);
        if JOINS_PASTES.load(SeqCst) {
            events = join_pastes(&events);
        }
        port().update(|state| {
            WANTED.fetch_and(events.is_empty() && result.is_ok(), SeqCst);
            POLLING.store(false, SeqCst);
            for event in &events {
                match *event {
                    Event::Resize(cols, rows) => {
                        state.connection.resize(window(Size::new(cols, rows)), Instant::now());
                    }
                    _ => state.connection.push_input(converter.event(event)),
                }
            }
        });
        if let Err(error) = result {
            port().fail(&error);
        }
    }
}

/// Reads the events that come together.
fn read_burst(events: &mut Vec<Event>) -> io::Result<()> {
    let mut timeout = POLL_INTERVAL;
    while events.len() < MAX_BURST && event::poll(timeout)? {
        events.push(event::read()?);
        timeout = if may_be_pasting(events) { PASTE_GAP } else { Duration::ZERO };
    }
    Ok(())
}

/// The console is asked for the mouse by a call. Its records tell of the focus anyway, and pastes
/// are found among its keys. So no kind of input takes a sequence.
pub(super) fn capture(old: Capture, new: Capture, is_undone: bool) -> io::Result<Capture> {
    JOINS_PASTES.store(new.contains(Capture::PASTE), SeqCst);
    match (old.contains(Capture::MOUSE), new.contains(Capture::MOUSE)) {
        (false, true) if !is_undone => EnableMouseCapture.execute_winapi()?,
        (true, false) if !is_undone => DisableMouseCapture.execute_winapi()?,
        _ => {}
    }
    Ok(Capture::empty())
}

pub(super) fn wake_app() {
    port().update(|state| state.connection.answers.news = true);
}

pub(super) fn after_absence() {
    wake_app();
}

fn window(size: Size) -> WindowSize {
    WindowSize { columns_rows: size, pixels: Size::ZERO }
}

pub(super) fn window_size() -> io::Result<WindowSize> {
    Ok(window(crossterm::terminal::size()?.into()))
}

pub(super) fn cursor_position() -> Option<Position> {
    port().drain();
    crossterm::cursor::position().ok().map(Position::from)
}

pub(super) fn ask_about_host() {
    let rgb = |color: &Color| {
        let [r, g, b] = [color.r, color.g, color.b].map(|channel| channel.to_be_bytes()[0]);
        Rgb::new(r, g, b)
    };
    let _pause = Pause::new();
    port().drain();
    if let Ok(palette) = color_palette(QueryOptions::default()) {
        let answers = &mut port().lock().connection.answers;
        answers.take(Reply::Foreground(rgb(&palette.foreground)));
        answers.take(Reply::Background(rgb(&palette.background)));
    }
}

/// No question is left open here.
pub(super) fn await_answers() {}

/// The console sends no reports that a program could take for keys.
pub(super) fn discard_input() {}

pub(super) fn watch_signals() {}

pub(super) fn leave_signals() {}

pub(super) fn await_foreground() {}

/// Unsupported: that would displace the console handler that the app may have set.
pub(super) fn ignore_interrupts(_ignore: bool) {}

pub(super) fn job_stopper() -> Option<fn() -> io::Result<()>> {
    None
}
