//! The host's input and questions to it on Windows, where crossterm reads the console's records.
//!
//! A wait for the console cannot be interrupted, so a thread does it. The thread reads only while
//! the app is waiting for events and no [`Pause`] lives. Signals and job control do not exist here.

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};
use nestty_emulator::Rgb;
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};
use terminal_colorsaurus::{Color, QueryOptions, color_palette};

use super::info::known;
use super::modes::Capture;
use super::state::state;
use crate::input::{HostEvent, join_pastes, may_be_pasting};

/// How long the thread waits for the console before it looks whether it is still wanted.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How long it waits for the next piece of what may be a paste.
const PASTE_GAP: Duration = Duration::from_millis(30);
/// With this many events waiting for the app, the console stays unread. A character is two.
const MAX_QUEUED: usize = 1 << 20;

struct Inbox {
    events: Vec<HostEvent>,
    failure: Option<io::Error>,
    /// The app has asked for input and got none since.
    wanted: bool,
    /// The thread is using crossterm.
    polling: bool,
    has_thread: bool,
    pauses: usize,
    /// The app should draw.
    news: bool,
}

static INBOX: Mutex<Inbox> = Mutex::new(Inbox {
    events: Vec::new(),
    failure: None,
    wanted: false,
    polling: false,
    has_thread: false,
    pauses: 0,
    news: false,
});
/// Signals every change of the inbox, and a ring.
static CHANGED: Condvar = Condvar::new();

fn inbox() -> MutexGuard<'static, Inbox> {
    INBOX.lock().unwrap_or_else(PoisonError::into_inner)
}

fn wait_while(condition: impl FnMut(&mut Inbox) -> bool) -> MutexGuard<'static, Inbox> {
    CHANGED.wait_while(inbox(), condition).unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug)]
pub(crate) struct Reader {
    /// Locked only under the inbox's lock.
    rung: Arc<Mutex<bool>>,
}

impl Reader {
    pub(crate) fn new() -> io::Result<Self> {
        let mut inbox = inbox();
        if !inbox.has_thread {
            thread::Builder::new().name("nestty-input".into()).spawn(read_console)?;
            inbox.has_thread = true;
        }
        Ok(Self { rung: Arc::default() })
    }

    /// A function that ends the current or the next [`sleep`](Self::sleep).
    pub(crate) fn ringer(&self) -> impl Fn() + Send + Sync + use<> {
        let rung = self.rung.clone();
        move || {
            let _inbox = inbox();
            *rung.lock().unwrap_or_else(PoisonError::into_inner) = true;
            CHANGED.notify_all();
        }
    }

    /// Call it at the start of each wait.
    pub(crate) fn begin(&self) {
        let mut inbox = inbox();
        inbox.wanted = inbox.events.is_empty();
        CHANGED.notify_all();
    }

    /// The events so far, and whether the app should draw although there are none.
    pub(crate) fn take(&self) -> io::Result<(Vec<HostEvent>, bool)> {
        let mut inbox = inbox();
        if inbox.events.is_empty()
            && let Some(failure) = inbox.failure.take()
        {
            return Err(failure);
        }
        Ok((std::mem::take(&mut inbox.events), std::mem::take(&mut inbox.news)))
    }

    pub(crate) fn sleep(&self, deadline: Option<Instant>) -> io::Result<()> {
        let idle = |inbox: &mut Inbox| {
            let rung =
                std::mem::take(&mut *self.rung.lock().unwrap_or_else(PoisonError::into_inner));
            !rung && !inbox.news && inbox.events.is_empty() && inbox.failure.is_none()
        };
        match deadline.map(|end| end.saturating_duration_since(Instant::now())) {
            Some(timeout) => drop(CHANGED.wait_timeout_while(inbox(), timeout, idle)),
            None => drop(wait_while(idle)),
        }
        Ok(())
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let _pause = Pause::new();
        inbox().wanted = false;
    }
}

fn read_console() {
    loop {
        wait_while(|inbox| !inbox.wanted || inbox.pauses > 0).polling = true;
        let mut events = Vec::new();
        let result = read_burst(&mut events);
        if state().capture.contains(Capture::PASTE) {
            events = join_pastes(&events);
        }
        if events.iter().any(|it| matches!(it, Event::Resize(..))) {
            // A resize that is undone before the next frame cuts the screen, unseen by ratatui.
            let mut state = state();
            state.damaged |= state.alternate;
        }
        let mut inbox = inbox();
        inbox.wanted &= events.is_empty() && result.is_ok();
        inbox.events.extend(events.into_iter().map(HostEvent::from));
        (inbox.failure, inbox.polling) = (result.err(), false);
        CHANGED.notify_all();
    }
}

/// Reads the events that come together.
fn read_burst(events: &mut Vec<Event>) -> io::Result<()> {
    let mut timeout = POLL_INTERVAL;
    while events.len() < MAX_QUEUED && event::poll(timeout)? {
        events.push(event::read()?);
        timeout = if may_be_pasting(events) { PASTE_GAP } else { Duration::ZERO };
    }
    Ok(())
}

/// While one of these lives, the host's input is left to another reader.
#[derive(Debug)]
pub(super) struct Pause(());

impl Pause {
    pub(super) fn new() -> Self {
        inbox().pauses += 1;
        drop(wait_while(|inbox| inbox.polling));
        Self(())
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        inbox().pauses -= 1;
        CHANGED.notify_all();
    }
}

pub(super) fn wake_app() {
    inbox().news = true;
    CHANGED.notify_all();
}

pub(super) fn after_absence() {
    wake_app();
}

pub(super) fn window_size() -> io::Result<WindowSize> {
    Ok(WindowSize { columns_rows: crossterm::terminal::size()?.into(), pixels: Size::ZERO })
}

pub(super) fn cursor_position() -> Option<Position> {
    crossterm::cursor::position().ok().map(Position::from)
}

pub(super) fn ask_about_host() {
    let rgb = |color: &Color| {
        let [r, g, b] = [color.r, color.g, color.b].map(|channel| channel.to_be_bytes()[0]);
        Rgb::new(r, g, b)
    };
    let _pause = Pause::new();
    if let Ok(palette) = color_palette(QueryOptions::default()) {
        let theme = &mut known().theme;
        theme.foreground = rgb(&palette.foreground);
        theme.background = rgb(&palette.background);
        theme.cursor = theme.foreground;
    }
}

/// No question is left open here.
pub(super) fn await_replies() {}

pub(super) fn watch_signals(_anyway: bool) {}

pub(super) fn leave_signals() {}

pub(super) fn await_foreground() {}

/// Unsupported: that would displace the console handler that the app may have set.
pub(super) fn ignore_interrupts(_ignore: bool) {}

pub(super) fn job_stopper() -> Option<fn() -> io::Result<()>> {
    None
}
