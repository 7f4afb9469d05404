//! The window's title and the icon's, their stack and their reports.

use super::Terminal;
use crate::hex::{Hex, from_hex};
use crate::label::clean_text;
use crate::limits::{CONSOLE_TITLE_CHARS, MAX_TITLE_STACK};
use crate::output::reply;
use crate::{Event, Limit};

#[derive(Clone, Debug, Default)]
pub(crate) struct Titles {
    pub(crate) window: String,
    pub(super) icon: String,
    /// Each entry has the icon's title, the window's, or both.
    pub(super) stack: Vec<[Option<String>; 2]>,
    pub(super) set_in_hex: bool,
    pub(super) report_in_hex: bool,
}

impl Titles {
    /// XTSMTITLE and XTRMTITLE. Titles are always UTF-8, so modes 2 and 3 change nothing.
    pub(crate) fn set_mode(&mut self, number: u16, on: bool) {
        match number {
            0 => self.set_in_hex = on,
            1 => self.report_in_hex = on,
            _ => {}
        }
    }

    pub(super) fn reset_settings(&mut self) {
        (self.stack, self.set_in_hex, self.report_in_hex) = (Vec::new(), false, false);
    }
}

/// Whether the icon's title and the window's are meant by 0 (both), 1 or 2.
fn selected(which: u16) -> [bool; 2] {
    [matches!(which, 0 | 1), matches!(which, 0 | 2)]
}

impl Terminal {
    /// OSC 0, 1 and 2.
    pub(crate) fn set_title(&mut self, which: u16, bytes: &[u8]) {
        if !self.events.fits_label(bytes, Limit::Title) {
            return;
        }
        let decoded = self.titles.set_in_hex.then(|| from_hex(bytes)).flatten();
        let title = clean_text(decoded.as_deref().unwrap_or(bytes));
        if self.is_console() && title.chars().count() >= CONSOLE_TITLE_CHARS {
            return self.events.push(Event::LimitExceeded(Limit::Title));
        }
        let [icon, window] = selected(which);
        self.show_titles([icon.then(|| title.clone()), window.then_some(title)]);
    }

    fn show_titles(&mut self, [icon, window]: [Option<String>; 2]) {
        if let Some(icon) = icon {
            self.titles.icon = icon;
        }
        if let Some(window) = window.filter(|window| *window != self.titles.window) {
            self.titles.window.clone_from(&window);
            self.events.push(Event::Title(window));
        }
    }

    /// XTWINOPS 22. If the stack is full, its oldest entry goes.
    pub(crate) fn push_title(&mut self, which: u16) {
        let titles = &mut self.titles;
        if titles.stack.len() == MAX_TITLE_STACK {
            titles.stack.remove(0);
        }
        let [icon, window] = selected(which);
        titles
            .stack
            .push([icon.then(|| titles.icon.clone()), window.then(|| titles.window.clone())]);
    }

    /// XTWINOPS 23. A title that the top entry lacks comes from the nearest entry that has it.
    pub(crate) fn pop_title(&mut self, which: u16) {
        let stack = &self.titles.stack;
        let titles = [0, 1].map(|kind| {
            let pushed = stack.iter().rev().find_map(|entry| entry[kind].clone());
            if selected(which)[kind] { pushed } else { None }
        });
        self.titles.stack.pop();
        self.show_titles(titles);
    }

    /// XTWINOPS 20 and 21. Without the permission there is no reply.
    pub(crate) fn report_title(&mut self, icon: bool) {
        let titles = &self.titles;
        let (letter, title) = if icon { ('L', &titles.icon) } else { ('l', &titles.window) };
        match (self.config.permissions.report_title, titles.report_in_hex) {
            (false, _) => {}
            (true, false) => reply!(self, "\x1b]{letter}{title}\x1b\\"),
            (true, true) => reply!(self, "\x1b]{letter}{}\x1b\\", Hex(title.as_bytes())),
        }
    }
}
