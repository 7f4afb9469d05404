//! Questions to the real terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode, is_raw_mode_enabled};
use nestty_emulator::{Rgb, Theme};
use ratatui_core::layout::Position;
use terminal_colorsaurus::{Color, QueryOptions, color_palette};

/// How long the app waits for the terminal to say where its cursor is.
const PATIENCE: Duration = Duration::from_secs(1);

/// Asks where the cursor is. Keys that arrive meanwhile stay in crossterm's queue.
pub(super) fn cursor_position() -> Option<Position> {
    in_raw_mode(ask_for_cursor)
}

fn in_raw_mode<T>(ask: impl FnOnce() -> Option<T>) -> Option<T> {
    if !io::stdout().is_terminal() {
        return None;
    }
    let was_raw = is_raw_mode_enabled().ok()?;
    enable_raw_mode().ok()?;
    let answer = ask();
    if !was_raw {
        disable_raw_mode().ok()?;
    }
    answer
}

/// crossterm waits 2 s, and in vain while another thread reads events. So it asks on a thread, and
/// never again after a question that went unanswered: a late answer would be taken for the next.
fn ask_for_cursor() -> Option<Position> {
    static UNANSWERED: AtomicBool = AtomicBool::new(false);
    if UNANSWERED.swap(true, Ordering::SeqCst) {
        return None;
    }
    let (sender, receiver) = mpsc::channel();
    let ask = move || {
        let answer = crossterm::cursor::position().ok();
        UNANSWERED.store(answer.is_none(), Ordering::SeqCst);
        sender.send(answer)
    };
    let thread = thread::Builder::new().name("nestty-query".into());
    thread.spawn(ask).ok()?;
    receiver.recv_timeout(PATIENCE).ok()?.map(Position::from)
}

/// The default [`Theme`] with the real terminal's foreground and background, so that the programs
/// in a pane choose the right light or dark colours. Put it in the emulator's `Config`.
///
/// The terminal is asked on the first call only, which takes two round trips. Make that call
/// before anything reads events. Keys typed ahead are kept for crossterm. If the terminal does not
/// tell, the colours are the default's; one that answers nothing at all costs a second.
pub fn host_theme() -> Theme {
    static COLORS: OnceLock<Option<(Rgb, Rgb)>> = OnceLock::new();
    let mut theme = Theme::default();
    if let Some((foreground, background)) = *COLORS.get_or_init(|| in_raw_mode(colors)) {
        theme.foreground = foreground;
        theme.background = background;
        theme.cursor = foreground;
    }
    theme
}

fn colors() -> Option<(Rgb, Rgb)> {
    // terminal-colorsaurus discards all input before its answer. Asking for the cursor first moves
    // that input into crossterm's queue, and shows that the terminal answers and nobody else reads.
    ask_for_cursor()?;
    let palette = color_palette(QueryOptions::default()).ok()?;
    Some((rgb(&palette.foreground), rgb(&palette.background)))
}

fn rgb(color: &Color) -> Rgb {
    let [r, g, b] = [color.r, color.g, color.b].map(|channel| channel.to_be_bytes()[0]);
    Rgb::new(r, g, b)
}
