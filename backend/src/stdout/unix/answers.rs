//! Keeps account of the questions to the host, and takes in its answers.
//!
//! Each round of questions ends with DA1, which every terminal answers. Answers come in order, so
//! the answer to DA1 says that the round is over, and that what has not come never will.

use std::time::Instant;
use std::{env, mem};

use nestty_emulator::Rgb;
use ratatui_core::layout::Position;

use super::terminal::window_size;
use crate::input::{GRAPHICS_QUERY, Reply};
use crate::stdout::info::known;

pub(super) const COLORS: &str = "\x1b]10;?\x1b\\\x1b]11;?\x1b\\";
pub(super) const CELL_SIZE: &str = "\x1b[16t";
const END_OF_ROUND: &str = "\x1b[c";
const SIDE_MARGINS: u16 = 69;

/// All that is asked at the start.
pub(super) fn first_questions() -> String {
    let is = |name, prefix| env::var(name).is_ok_and(|value| value.starts_with(prefix));
    // These two print part of a sequence that they do not know.
    if is("TERM_PROGRAM", "Apple_Terminal") || is("TERM", "linux") {
        return COLORS.into();
    }
    // These take an APC for a title.
    let multiplexer = is("TERM", "tmux") || is("TERM", "screen") || is("TERM_PROGRAM", "tmux");
    let graphics = if multiplexer { "" } else { GRAPHICS_QUERY };
    format!("{COLORS}{CELL_SIZE}\x1b[>q\x1b[?u\x1b[?{SIDE_MARGINS}$p{graphics}")
}

#[derive(Debug, Default)]
pub(super) struct Answers {
    /// The rounds that are not over.
    pub(super) open_rounds: usize,
    /// When the last round began.
    pub(super) asked: Option<Instant>,
    pub(super) cursor: Option<Position>,
    /// What is known has changed since the app last waited.
    pub(super) news: bool,
    /// The host says that its theme has changed, and has not been asked for the colours yet.
    pub(super) theme_changed: bool,
    pub(super) tells_cell_size: bool,
    tells_colors: bool,
    /// It waits for the background, so that no child sees half of a change.
    foreground: Option<Rgb>,
}

impl Answers {
    /// Returns the bytes to send.
    pub(super) fn begin_round(&mut self, questions: &str) -> String {
        self.open_rounds += 1;
        self.asked = Some(Instant::now());
        format!("{questions}{END_OF_ROUND}")
    }

    pub(super) fn take(&mut self, reply: Reply) {
        let mut info = known();
        let before = info.clone();
        let theme = &mut info.theme;
        match reply {
            Reply::Cursor { col, row } => self.cursor = Some(Position::new(col, row)),
            Reply::Attributes(attributes) => {
                info.attributes = attributes;
                self.open_rounds = self.open_rounds.saturating_sub(1);
            }
            Reply::Version(version) => info.version = Some(version),
            Reply::Mode { mode: SIDE_MARGINS, usable } => info.side_margins = usable,
            Reply::Mode { .. } => {}
            Reply::Foreground(color) => self.foreground = Some(color),
            Reply::Background(color) => {
                self.tells_colors = true;
                theme.background = color;
                theme.foreground = self.foreground.take().unwrap_or(theme.foreground);
                theme.cursor = theme.foreground;
            }
            Reply::Scheme { dark } => {
                self.theme_changed = true;
                if !self.tells_colors && dark != theme.is_dark() {
                    mem::swap(&mut theme.foreground, &mut theme.background);
                    theme.cursor = theme.foreground;
                }
            }
            Reply::CellSize { width: 0, .. } | Reply::CellSize { height: 0, .. } => {}
            Reply::CellSize { width, height } => {
                self.tells_cell_size = true;
                info.cell_size = Some((width, height));
            }
            Reply::KittyKeyboard => info.kitty_keyboard = true,
            Reply::KittyGraphics => info.kitty_graphics = true,
        }
        self.news |= *info != before;
    }

    /// Works out the cell size from the window's, for a host that does not tell it.
    pub(super) fn measure_cells(&self) {
        if !self.tells_cell_size
            && let Ok(size) = window_size()
            && let Some(width @ 1..) = size.pixels.width.checked_div(size.columns_rows.width)
            && let Some(height @ 1..) = size.pixels.height.checked_div(size.columns_rows.height)
        {
            known().cell_size = Some((width, height));
        }
    }
}
