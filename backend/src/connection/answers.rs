//! Keeps account of the questions to the host, and takes in its answers.
//!
//! Each round of questions ends with DA1, which every terminal answers. Answers come in order, so
//! the answer to DA1 says that the round is over, and that what has not come never will.
//!
//! The first round has only what every terminal skips if it does not know it. Its answers say who
//! the host is, and so what it can be asked in a second.

use std::mem;
use std::time::Instant;

use nestty_emulator::{Rgb, Theme};
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Position;

use super::abilities::{self, Abilities, Questions};
use super::{Environment, HostInfo};
use crate::encoder::cell_of;
use crate::input::{GRAPHICS_QUERY, Reply, capability_queries};

const CELL_SIZE: &str = "\x1b[16t";
/// XTVERSION, DA2 and the flags of the kitty keyboard protocol.
const IDENTITY: &str = "\x1b[>q\x1b[>c\x1b[?u";
const END_OF_ROUND: &str = "\x1b[c";
const SIDE_MARGINS: u16 = 69;

#[derive(Debug, Default)]
pub(crate) struct Answers {
    /// The last report of the cursor.
    pub(crate) cursor: Option<Position>,
    /// What is known has changed since the app last waited.
    pub(crate) news: bool,
    environment: Environment,
    info: HostInfo,
    /// The questions of the next round, apart from those for colours.
    due: String,
    colors_due: bool,
    is_round_open: bool,
    /// When the last round began.
    asked: Option<Instant>,
    tells_cell_size: bool,
    colors: Colors,
}

/// The colours that the host has told. They wait for the background, which is asked for last, or for
/// the end of the round. So no child sees half of a change.
#[derive(Debug, Default)]
struct Colors {
    named: [Option<Rgb>; 16],
    cursor: Option<Rgb>,
    foreground: Option<Rgb>,
    background: Option<Rgb>,
    /// What mode 2031 has last reported.
    is_light: bool,
}

impl Colors {
    /// Each ends with BEL: rxvt answers ST with half of one.
    fn questions() -> String {
        let named = (0..16).map(|index| format!("\x1b]4;{index};?\x07"));
        named.chain([12, 10, 11].map(|code| format!("\x1b]{code};?\x07"))).collect()
    }

    fn theme(&self) -> Theme {
        let mut theme = Theme::default();
        let (light, dark) = (theme.foreground, theme.background);
        theme.background = self.background.unwrap_or(if self.is_light { light } else { dark });
        theme.foreground = self.foreground.unwrap_or(if theme.is_dark() { light } else { dark });
        theme.cursor = self.cursor.unwrap_or(theme.foreground);
        for (color, told) in theme.ansi.iter_mut().zip(self.named) {
            *color = told.unwrap_or(*color);
        }
        theme
    }
}

impl Answers {
    pub(super) fn new(environment: Environment) -> Self {
        let mut answers = Self { environment, ..Self::default() };
        answers.describe();
        answers
    }

    pub(crate) fn info(&self) -> &HostInfo {
        &self.info
    }

    pub(crate) fn abilities(&self) -> &Abilities {
        &self.info.abilities
    }

    pub(crate) fn change_environment(&mut self, change: impl FnOnce(&mut Environment)) {
        change(&mut self.environment);
        self.describe();
    }

    fn describe(&mut self) {
        (self.info.name, self.info.abilities) = abilities::describe(&self.environment, &self.info);
    }

    /// When the last round began, if there has been one.
    pub(crate) fn asked(&self) -> Option<Instant> {
        self.asked
    }

    /// Whether no answer is on its way.
    pub(crate) fn is_settled(&self) -> bool {
        !self.is_round_open
    }

    /// Makes the first round due, unless it has begun.
    pub(crate) fn ask_everything(&mut self, size: Option<WindowSize>) {
        self.measure_cells(size);
        let questions = self.abilities().questions;
        if self.asked.is_none() && questions != Questions::Nothing {
            self.colors_due = true;
            if questions != Questions::Colors {
                self.due = [CELL_SIZE, IDENTITY].concat();
            }
        }
    }

    /// Makes the second round due. The hosts that print a part of these questions give no name.
    fn ask_further(&mut self) {
        let questions = self.abilities().questions;
        if self.info.version.is_some() && matches!(questions, Questions::Usual | Questions::All) {
            self.due += &format!("\x1b[?{SIDE_MARGINS}$p{}", capability_queries());
        }
        if questions == Questions::All {
            self.due += GRAPHICS_QUERY;
        }
        self.colors_due |= self.asks_outer_terminal();
    }

    /// `TERM=screen` may be tmux's, so the host must first have said who it is.
    fn asks_outer_terminal(&self) -> bool {
        self.abilities().questions == Questions::Outer && !self.info.attributes.is_empty()
    }

    /// Makes the colours due again, if the host has answered so far.
    #[cfg(unix)]
    pub(crate) fn ask_for_colors(&mut self) {
        self.colors_due |= self.asked.is_some() && self.is_settled();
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
        if self.due.is_empty() && !self.colors_due || !self.is_settled() {
            return None;
        }
        (self.is_round_open, self.asked) = (true, Some(now));
        let others = mem::take(&mut self.due);
        Some(match mem::take(&mut self.colors_due) {
            true if self.asks_outer_terminal() => {
                format!("{others}\x1bP{}{END_OF_ROUND}\x1b\\", Colors::questions())
            }
            true => Colors::questions() + &others + END_OF_ROUND,
            false => others + END_OF_ROUND,
        })
    }

    pub(crate) fn take(&mut self, reply: Reply) {
        let before = self.info.clone();
        let (info, colors) = (&mut self.info, &mut self.colors);
        match reply {
            Reply::Cursor { col, row } => self.cursor = Some(Position::new(col, row)),
            Reply::Attributes(attributes) => self.end_round(attributes),
            Reply::SecondaryAttributes(attributes) => info.secondary_attributes = attributes,
            Reply::Version(version) => info.version = Some(version),
            Reply::Capability(name) if info.capabilities.contains(&name) => {}
            Reply::Capability(name) => info.capabilities.push(name),
            Reply::Mode { mode: SIDE_MARGINS, usable } => info.side_margins = usable,
            Reply::Mode { .. } | Reply::Status => {}
            Reply::Named(index, color) => colors.named[usize::from(index % 16)] = Some(color),
            Reply::CursorColor(color) => colors.cursor = Some(color),
            Reply::Foreground(color) => colors.foreground = Some(color),
            Reply::Background(color) => {
                colors.background = Some(color);
                info.theme = colors.theme();
            }
            Reply::Scheme { dark } => {
                (colors.is_light, self.colors_due) = (!dark, true);
                if colors.background.is_none() {
                    info.theme = colors.theme();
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
        self.describe();
        self.news |= self.info != before;
    }

    fn end_round(&mut self, attributes: Vec<u16>) {
        self.is_round_open = false;
        self.info.theme = self.colors.theme();
        // Later ones may be those of the terminal around the host.
        if self.info.attributes.is_empty() {
            // An omitted number is 0. With none, the second round would be asked again and again.
            self.info.attributes = if attributes.is_empty() { vec![0] } else { attributes };
            self.describe();
            self.ask_further();
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_whose_attributes_have_no_number_is_asked_two_rounds() {
        let mut answers = Answers::default();
        answers.ask_everything(None);
        let mut rounds = 0;
        while rounds < 9 && answers.begin_round(Instant::now()).is_some() {
            answers.take(Reply::Version("XTerm(390)".into()));
            answers.take(Reply::Attributes(Vec::new()));
            rounds += 1;
        }
        assert_eq!(rounds, 2);
    }
}
