//! The terminal's part of a snapshot.

use super::ImageInput;
use super::{KeyboardFlags, Reports, TOP_LEVEL, Terminal, Titles};
use crate::limits::{MAX_KEYBOARD_STACK, MAX_TITLE_STACK};
use crate::snapshot::{Loader, Result, Saver, damaged, require, schema, valid_label};
use crate::{Config, Progress, ProgressState, Screen};

impl Terminal {
    pub(crate) fn save(&self, saver: &mut Saver<'_>) {
        let Self {
            screen,
            titles: Titles { window, icon, stack, set_in_hex, report_in_hex },
            directory,
            progress,
            reports,
            modify_other_keys,
            level,
            keyboard_flags: [main_keyboard, alternate_keyboard],
            saved_modes,
            image_input,
            // These are the app's.
            config: _,
            clipboard: _,
            cell_size: _,
            focus: _,
            // A reply, a paste or a bell must not happen twice.
            output: _,
            events: _,
            // Time-outs start again.
            timers: _,
        } = self;
        screen.save(saver);
        reports.save(&mut saver.file);
        if self.config.shows_images() {
            image_input.save(&mut saver.file);
        }
        let pushed_titles = stack.iter().cloned();
        let record = schema::Terminal {
            title: window.clone(),
            icon_title: icon.clone(),
            pushed_titles: pushed_titles
                .map(|[icon_title, title]| schema::PushedTitles { icon_title, title })
                .collect(),
            titles_set_in_hex: *set_in_hex,
            titles_reported_in_hex: *report_in_hex,
            directory: directory.clone(),
            progress_state: progress.state as u8,
            progress_value: progress.value,
            modify_other_keys: *modify_other_keys,
            level: *level as u8,
            main_keyboard: save_keyboard(main_keyboard),
            alternate_keyboard: save_keyboard(alternate_keyboard),
            saved_modes: saved_modes.clone(),
        };
        saver.file.record(schema::TERMINAL, &record);
    }

    pub(crate) fn load(loader: &mut Loader<'_>, config: Config) -> Result<Self> {
        let schema::Terminal {
            title,
            icon_title,
            pushed_titles,
            titles_set_in_hex,
            titles_reported_in_hex,
            directory,
            progress_state,
            progress_value,
            modify_other_keys,
            level,
            main_keyboard,
            alternate_keyboard,
            mut saved_modes,
        } = loader.file.required(schema::TERMINAL)?;
        require(pushed_titles.len() <= MAX_TITLE_STACK, "it has too many pushed titles")?;
        let is_in_range = (1..=TOP_LEVEL).contains(&level.into()) && modify_other_keys <= 2;
        require(is_in_range, "a setting is out of range")?;
        let optional = |label: Option<String>| label.map(valid_label).transpose();
        let stack = pushed_titles.into_iter();
        let stack = stack.map(|it| Ok([optional(it.icon_title)?, optional(it.title)?]));

        let mut terminal = Self {
            screen: Screen::load(loader, &config)?,
            titles: Titles {
                window: valid_label(title)?,
                icon: valid_label(icon_title)?,
                stack: stack.collect::<Result<_>>()?,
                set_in_hex: titles_set_in_hex,
                report_in_hex: titles_reported_in_hex,
            },
            directory: optional(directory)?,
            progress: load_progress(progress_state, progress_value)?,
            reports: Reports::load(loader.file)?,
            modify_other_keys,
            level: level.into(),
            keyboard_flags: [load_keyboard(main_keyboard)?, load_keyboard(alternate_keyboard)?],
            ..Self::new(1, 1, config)
        };
        if terminal.config.shows_images() {
            terminal.image_input = ImageInput::load(loader.file)?;
        }
        saved_modes.retain(|&number, _| terminal.private_mode(number).is_some());
        terminal.saved_modes = saved_modes;
        Ok(terminal)
    }
}

fn save_keyboard(KeyboardFlags { current, pushed }: &KeyboardFlags) -> schema::Keyboard {
    schema::Keyboard { flags: *current, pushed: pushed.to_vec() }
}

/// It goes through the operations, which drop the flags that are not known.
fn load_keyboard(schema::Keyboard { flags, pushed }: schema::Keyboard) -> Result<KeyboardFlags> {
    require(pushed.len() <= MAX_KEYBOARD_STACK, "it has too many pushed keyboard flags")?;
    let mut keyboard = KeyboardFlags::default();
    for flags in pushed {
        keyboard.change(flags.into(), 1);
        keyboard.push(0);
    }
    keyboard.change(flags.into(), 1);
    Ok(keyboard)
}

fn load_progress(state: u8, value: u8) -> Result<Progress> {
    use ProgressState::{Error, Hidden, Indeterminate, Normal, Paused};
    let known = [Hidden, Normal, Error, Indeterminate, Paused];
    let state = known.into_iter().find(|&known| known as u8 == state);
    Ok(Progress::new(state.ok_or(damaged("the progress is out of range"))?, value))
}
