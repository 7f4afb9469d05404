//! Keeps account of the questions to the host, and takes in its answers.
//!
//! Each round of questions ends with DA1, which every terminal answers. Answers come in order, so
//! the answer to DA1 says that the round is over, and that what has not come never will.

use std::mem;
use std::time::Instant;

use nestty_emulator::Rgb;
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Position;

use super::{Environment, HostInfo};
use crate::Graphics;
use crate::encoder::cell_of;
use crate::input::{GRAPHICS_QUERY, Reply};

const COLORS: &str = "\x1b]10;?\x1b\\\x1b]11;?\x1b\\";
const CELL_SIZE: &str = "\x1b[16t";
const END_OF_ROUND: &str = "\x1b[c";
const SIDE_MARGINS: u16 = 69;

#[derive(Debug, Default)]
pub(crate) struct Answers {
    pub(crate) environment: Environment,
    /// The last report of the cursor.
    pub(crate) cursor: Option<Position>,
    /// What is known has changed since the app last waited.
    pub(crate) news: bool,
    info: HostInfo,
    /// The questions of the next round.
    due: String,
    /// The rounds that are not over.
    open_rounds: usize,
    /// When the last round began.
    asked: Option<Instant>,
    tells_cell_size: bool,
    tells_colors: bool,
    /// It waits for the background, so that no child sees half of a change.
    foreground: Option<Rgb>,
}

impl Answers {
    pub(super) fn new(environment: Environment) -> Self {
        Self { environment, ..Self::default() }
    }

    pub(crate) fn info(&self) -> &HostInfo {
        &self.info
    }

    pub(crate) fn graphics(&self) -> Graphics {
        super::graphics::choose(&self.environment, &self.info)
    }

    /// Whether the host reports keys such as Shift+Enter by modifyOtherKeys, and in no better way.
    pub(super) fn needs_modify_other_keys(&self) -> bool {
        let name = self.info.version.as_deref().unwrap_or_default();
        !self.info.kitty_keyboard && ["XTerm", "tmux"].iter().any(|it| name.starts_with(it))
    }

    /// When the last round began, if there has been one.
    pub(crate) fn asked(&self) -> Option<Instant> {
        self.asked
    }

    /// Whether no answer is on its way.
    pub(crate) fn is_settled(&self) -> bool {
        self.open_rounds == 0
    }

    /// Makes all the questions of the start due.
    pub(crate) fn ask_everything(&mut self, size: Option<WindowSize>) {
        self.measure_cells(size);
        let environment = &self.environment;
        let program = environment.get("TERM_PROGRAM");
        self.due = COLORS.into();
        // These two print part of a sequence that they do not know.
        if program == Some("Apple_Terminal") || environment.term_is("linux") {
            return;
        }
        self.due += &format!("{CELL_SIZE}\x1b[>q\x1b[?u\x1b[?{SIDE_MARGINS}$p");
        // These take an APC for a title.
        if !(environment.term_is("tmux")
            || environment.term_is("screen")
            || program == Some("tmux"))
        {
            self.due += GRAPHICS_QUERY;
        }
    }

    /// Makes the colours due again, if the host has answered so far.
    pub(crate) fn ask_for_colors(&mut self) {
        if self.asked.is_some() && self.is_settled() {
            self.due += COLORS;
        }
    }

    pub(super) fn resize(&mut self, size: WindowSize) {
        if self.asked.is_some() {
            self.measure_cells(Some(size));
            if self.tells_cell_size && !self.due.contains(CELL_SIZE) {
                self.due += CELL_SIZE;
            }
        }
    }

    /// The bytes of the next round, if any question is due. Only one round is open at a time, so a
    /// host that takes no output is not sent ever more of them.
    pub(super) fn begin_round(&mut self, now: Instant) -> Option<String> {
        if self.due.is_empty() || !self.is_settled() {
            return None;
        }
        self.open_rounds += 1;
        self.asked = Some(now);
        Some(mem::take(&mut self.due) + END_OF_ROUND)
    }

    pub(crate) fn take(&mut self, reply: Reply) {
        let before = self.info.clone();
        let info = &mut self.info;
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
                if !self.due.contains(COLORS) {
                    self.due += COLORS;
                }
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
        self.news |= self.info != before;
    }

    /// Works out the cell size from the window's, for a host that does not tell it.
    fn measure_cells(&mut self, size: Option<WindowSize>) {
        if !self.tells_cell_size
            && let Some(cell) = size.and_then(cell_of)
        {
            self.info.cell_size = Some((cell.width, cell.height));
        }
    }
}
