//! The screen's part of a snapshot.

mod frame;
mod geometry;
mod images;
mod redraw;
mod resize;
mod settings;
mod text;

use geometry::{Size, save_margins, save_position};
use settings::{load_charsets, load_shape, save_charsets, save_shape};

use super::pen_parts::PenParts;
use super::{
    Commands, Margins, Parked, Parsing, PenState, Position, Readers, Recent, Resizing, SavedCursor,
    Screen,
};
use crate::limits::{MAX_DIMENSION, MAX_FILE_CELLS, MAX_PEN_STACK};
use crate::modes::Modes;
use crate::snapshot::{Loader, Result, Saver, damaged, require, schema};
use crate::storage::{Grid, Row};
use crate::style::Rendition;
use crate::{Config, RestoreError};

impl Screen {
    pub(crate) fn save(&self, saver: &mut Saver<'_>) {
        let Self {
            cols,
            rows,
            grid,
            alternate,
            parked,
            history,
            palette,
            cursor,
            cursor_shape,
            saved,
            pen,
            pen_state: PenState { brightened, pushed: pushed_pens, protections },
            charsets,
            modes,
            margins,
            tabs,
            // These have sections of their own.
            images: _,
            commands,
            // The saver takes those that are in use.
            links: _,
            // These come from the config.
            quirks: _,
            // These are the app's, as are the viewers.
            anchors: _,
            prompt_signs: _,
            readers: Readers { held, viewers: _, word_delimiters: _ },
            // The rest of these mean nothing between calls.
            parsing: Parsing { recent, cluster: _, budget: _, rows_sent_ahead: _ },
            resizing: Resizing { layout, redraw, inline },
        } = self;
        let Parked {
            grid: other_grid,
            saved: other_saved,
            cursor: left_at,
            margins: other_margins,
        } = parked;
        // The oldest rows come first, so that their links are the oldest again.
        let scrollback = text::save_scrollback(history, saver);
        let mut pages = [
            (grid, cursor, saved, Some(*margins)),
            (other_grid, left_at, other_saved, *other_margins),
        ];
        if *alternate {
            pages.reverse();
        }
        let mut tags = [schema::MAIN_ROWS, schema::ALTERNATE_ROWS].into_iter();
        let [main, other] = pages.map(|(grid, cursor, saved, margins)| {
            saver.rows(tags.next()?, (0..grid.height()).map(|row| &grid[row]));
            (grid.height() > 0).then(|| schema::Page {
                cursor: save_position(*cursor),
                saved_cursor: saved.map(|saved| save_saved_cursor(saved, saver)),
                margins: margins.map(save_margins),
            })
        });
        let record = schema::Screen {
            cols: *cols as u16,
            rows: *rows as u16,
            scrollback,
            is_alternate: *alternate,
            main: main.expect("the main screen always has rows"),
            alternate: other,
            held_frame: held.map(|frame| self.save_frame(frame, saver)),
            hidden: layout.as_deref().and_then(|layout| self.save_hidden(layout, saver)),
            inline: Some(self.save_inline(inline)),
            redraw: redraw.as_deref().map(|redraw| self.save_redraw(redraw, saver)),
            pushed_pens: pushed_pens.iter().map(|it| saver.pen(it.0, it.1)).collect(),
            pushed_parts: (!pushed_pens.is_empty())
                .then(|| pushed_pens.iter().map(|it| it.2.0).collect()),
            pen: saver.pen(*pen, *brightened),
            charsets: save_charsets(*charsets),
            cursor_shape: save_shape(*cursor_shape),
            ansi_modes: settings::save_ansi_modes(*modes),
            private_modes: settings::save_private_modes(*modes),
            exact_rectangles: modes.contains(Modes::EXACT_RECTANGLES),
            tabs: settings::save_tabs(tabs).into(),
            colors: settings::save_palette(palette),
            has_protected: protections & Rendition::PROTECTED != 0,
            has_guarded: protections & Rendition::GUARDED != 0,
            may_repeat: recent.contains(Recent::REPEATABLE),
            may_join: recent.contains(Recent::JOINABLE),
        };
        saver.file.record(schema::SCREEN, &record);
        self.save_images(&mut saver.file);
        commands.save(&mut saver.file);
    }

    pub(crate) fn load(loader: &mut Loader<'_>, config: &Config) -> Result<Self> {
        let record: schema::Screen = loader.file.required(schema::SCREEN)?;
        let is_side = |side| (1..=MAX_DIMENSION).contains(&side);
        require(is_side(record.cols) && is_side(record.rows), "the size is out of range")?;
        let (cols, rows) = (record.cols, record.rows);
        if usize::from(cols) * usize::from(rows) > MAX_FILE_CELLS {
            return Err(RestoreError::TooLarge { cols, rows });
        }
        let mut screen = Self::new(cols, rows, config);
        let size = Size { cols: screen.cols, rows: screen.rows };
        loader.links(&mut screen.links)?;
        screen.history = text::load_scrollback(&record.scrollback, loader, config, size.cols)?;
        screen.load_pages(&record, loader, size)?;
        screen.load_settings(&record, loader, config)?;
        screen.commands = Commands::load(loader.file, config)?;
        if let Some(hidden) = &record.hidden {
            screen.load_hidden(hidden, loader, size)?;
        }
        if let Some(redraw) = &record.redraw {
            screen.load_redraw(redraw, loader)?;
        }
        if let Some(inline) = &record.inline {
            screen.load_inline(inline)?;
        }
        let held_strips =
            if config.shows_images() { screen.load_images(loader.file)? } else { Vec::new() };
        if let Some(frame) = &record.held_frame {
            screen.load_frame(frame, held_strips, loader, size)?;
        }
        Ok(screen)
    }

    fn load_pages(
        &mut self,
        record: &schema::Screen,
        loader: &Loader<'_>,
        size: Size,
    ) -> Result<()> {
        let load = |page: &schema::Page, tag| {
            let saved = page.saved_cursor.as_ref().map(|it| load_saved_cursor(it, loader, size));
            Ok(Parked {
                grid: Grid::new(size.rows(loader, tag)?, size.rows),
                saved: saved.transpose()?,
                cursor: size.position(&page.cursor)?,
                margins: page.margins.as_ref().map(|it| size.margins(it)).transpose()?,
            })
        };
        let main = load(&record.main, schema::MAIN_ROWS)?;
        let other = record.alternate.as_ref().map(|page| load(page, schema::ALTERNATE_ROWS));
        let (in_use, parked) = match (other.transpose()?, record.is_alternate) {
            (other, false) => (main, other.unwrap_or_default()),
            (Some(other), true) => (other, main),
            (None, true) => return Err(damaged("the screen in use is missing")),
        };
        let Parked { grid, saved, cursor, margins } = in_use;
        (self.grid, self.saved, self.cursor) = (grid, saved, cursor);
        self.margins = margins.unwrap_or(Margins::full(size.cols, size.rows));
        (self.alternate, self.parked) = (record.is_alternate, parked);
        Ok(())
    }

    fn load_settings(
        &mut self,
        record: &schema::Screen,
        loader: &Loader<'_>,
        config: &Config,
    ) -> Result<()> {
        require(record.pushed_pens.len() <= MAX_PEN_STACK, "it has too many pushed pens")?;
        let mut parts = record.pushed_parts.iter().flatten().copied().map(PenParts);
        let pushed_pens = record.pushed_pens.iter().map(|pen| {
            let (pen, brightened) = loader.pen(pen)?;
            Ok((pen, brightened, parts.next().unwrap_or_default()))
        });
        self.pen_state.pushed = pushed_pens.collect::<Result<_>>()?;
        (self.pen, self.pen_state.brightened) = loader.pen(&record.pen)?;
        self.charsets = load_charsets(&record.charsets)?;
        self.cursor_shape = load_shape(record.cursor_shape);
        self.modes = settings::load_modes(record, config)?;
        self.tabs = settings::load_tabs(&record.tabs);
        self.palette = settings::load_palette(&record.colors);
        self.pen_state.protections = if record.has_protected { Rendition::PROTECTED } else { 0 }
            | if record.has_guarded { Rendition::GUARDED } else { 0 };
        self.parsing.recent.set(Recent::REPEATABLE, record.may_repeat);
        // The other two only let printing skip the test for a join, so both may be set.
        self.parsing
            .recent
            .set(Recent::JOINABLE | Recent::CONNECTING | Recent::PREFIX, record.may_join);
        Ok(())
    }
}

impl Size {
    /// The rows of a whole screen.
    fn rows(self, loader: &Loader<'_>, tag: [u8; 4]) -> Result<Vec<Row>> {
        loader.rows(tag, self.cols, self.rows..self.rows + 1)
    }
}

fn save_saved_cursor(saved: SavedCursor, saver: &mut Saver<'_>) -> schema::SavedCursor {
    let SavedCursor { position, pen, brightened, charsets, origin } = saved;
    let (position, charsets) = (save_position(position), save_charsets(charsets));
    schema::SavedCursor { position, pen: saver.pen(pen, brightened), charsets, origin }
}

fn load_saved_cursor(
    record: &schema::SavedCursor,
    loader: &Loader<'_>,
    size: Size,
) -> Result<SavedCursor> {
    let (pen, brightened) = loader.pen(&record.pen)?;
    let (position, charsets) = (size.position(&record.position)?, load_charsets(&record.charsets)?);
    Ok(SavedCursor { position, pen, brightened, charsets, origin: record.origin })
}
