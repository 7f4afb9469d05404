//! The words in which the table and `NESTTY_HOST` say what a host can do.
//!
//! A switch is turned on by its name, and off by `no-` and its name. Other settings have a value.

use nestty_emulator::ColorDepth;

use super::{Abilities, NotificationForm, Questions};
use crate::Graphics;

pub(super) fn split(words: &str) -> impl Iterator<Item = &str> {
    words.split([' ', ',']).filter(|word| !word.is_empty())
}

impl Abilities {
    /// Returns `None`, and changes nothing, if the word is unknown.
    pub(super) fn apply(&mut self, word: &str) -> Option<()> {
        match word.split_once('=') {
            Some((setting, value)) => self.set(setting, value)?,
            None => {
                let negated = word.strip_prefix("no-");
                *self.switch(negated.unwrap_or(word))? = negated.is_none();
            }
        }
        Some(())
    }

    fn switch(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "underline-styles" => &mut self.underline_styles,
            "underline-color" => &mut self.underline_color,
            "links" => &mut self.links,
            "side-margins" => &mut self.side_margins,
            "clipboard" => &mut self.clipboard,
            "progress" => &mut self.progress,
            "cursor-looks" => &mut self.cursor_looks,
            "modify-other-keys" => &mut self.modify_other_keys,
            "image-layer" => &mut self.image_layer,
            "escapes-alt" => &mut self.escapes_alt,
            _ => return None,
        })
    }

    fn set(&mut self, setting: &str, value: &str) -> Option<()> {
        match (setting, value) {
            ("colors", "16") => self.colors = ColorDepth::Ansi16,
            ("colors", "256") => self.colors = ColorDepth::Ansi256,
            ("colors", "rgb") => self.colors = ColorDepth::TrueColor,
            ("images", "blocks") => self.images = Graphics::HalfBlocks,
            ("images", "kitty") => self.images = Graphics::Kitty,
            ("images", "iterm2") => self.images = Graphics::Iterm2,
            ("images", "sixel") => self.images = Graphics::Sixel,
            ("notifications", "either") => self.notifications = NotificationForm::Either,
            ("notifications", "9") => self.notifications = NotificationForm::Osc9,
            ("notifications", "777") => self.notifications = NotificationForm::Osc777,
            ("questions", "none") => self.questions = Questions::Nothing,
            ("questions", "colors") => self.questions = Questions::Colors,
            ("questions", "usual") => self.questions = Questions::Usual,
            ("questions", "all") => self.questions = Questions::All,
            ("questions", "outer") => self.questions = Questions::Outer,
            ("max-sequence", "none") => self.max_sequence_bytes = None,
            ("max-sequence", bytes) => self.max_sequence_bytes = Some(bytes.parse().ok()?),
            _ => return None,
        }
        Some(())
    }
}
