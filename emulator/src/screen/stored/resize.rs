//! What the screen remembers about a resize. A reader may ignore any of it: the text and the cursor
//! do not depend on it, only what later resizes and redraws make of them.

use super::geometry::valid_line;
use super::{Screen, Size, save_position};
use crate::limits::MAX_DIMENSION;
use crate::screen::reflow::{Displaced, Layout, Place};
use crate::screen::{Anchor, Inline, Point};
use crate::snapshot::{Loader, Result, Saver, require, schema};

impl Screen {
    /// `None` if the screen has scrolled since, which ends it.
    pub(super) fn save_hidden(
        &self,
        layout: &Layout,
        saver: &mut Saver<'_>,
    ) -> Option<schema::Hidden> {
        let Layout { top_line, start, below, lengths, cursors } = layout;
        if *top_line != self.history.end_line() {
            return None;
        }
        saver.rows(schema::HIDDEN_ROWS, below);
        let place = |Place { line, col }| schema::Place { line, col: col as u32 };
        let [cursor, saved_cursor] = cursors.map(|cursor| {
            let Displaced { shown, place: at, pending_wrap } = cursor?;
            Some(schema::Displaced { shown: save_position(shown), place: place(at), pending_wrap })
        });
        Some(schema::Hidden {
            start: start.map(place),
            cursor,
            saved_cursor,
            lengths: lengths.clone(),
        })
    }

    pub(super) fn load_hidden(
        &mut self,
        record: &schema::Hidden,
        loader: &Loader<'_>,
        size: Size,
    ) -> Result<()> {
        let place = |&schema::Place { line, col }: &schema::Place| {
            Ok(Place { line: valid_line(line)?, col: col as usize })
        };
        let displaced = |record: &Option<schema::Displaced>| {
            let Some(schema::Displaced { shown, place: at, pending_wrap }) = record else {
                return Ok(None);
            };
            let (shown, pending_wrap) = (size.position(shown)?, *pending_wrap);
            Ok(Some(Displaced { shown, place: place(at)?, pending_wrap }))
        };
        let fits = record.lengths.iter().all(|&len| usize::from(len) <= size.cols);
        require(fits && record.lengths.len() <= MAX_DIMENSION.into(), "a row is too long")?;
        let most_below = usize::from(MAX_DIMENSION) - size.rows;
        self.resizing.layout = Some(Box::new(Layout {
            top_line: self.history.end_line(),
            start: record.start.as_ref().map(place).transpose()?,
            below: loader.rows(schema::HIDDEN_ROWS, size.cols, 0..most_below + 1)?,
            lengths: record.lengths.clone(),
            cursors: [displaced(&record.cursor)?, displaced(&record.saved_cursor)?],
        }));
        Ok(())
    }

    pub(super) fn save_inline(&self, inline: &Inline) -> schema::Inline {
        let Inline { top, asked_at, has_asked, has_narrowed, will_clear } = *inline;
        let place = |anchor: Option<Anchor>| {
            let point = self.anchors.live(anchor?)?.point;
            Some(schema::Place { line: point.line, col: point.col.into() })
        };
        schema::Inline {
            top: place(top),
            asked_at: place(asked_at),
            has_asked,
            has_narrowed,
            will_clear: Some(will_clear),
        }
    }

    pub(super) fn load_inline(&mut self, record: &schema::Inline) -> Result<()> {
        let mut anchor = |place: &Option<schema::Place>| {
            let Some(schema::Place { line, col }) = *place else { return Ok(None) };
            let line = valid_line(line)?;
            require((col as usize) < self.cols, "a cursor is off the screen")?;
            Ok(Some(self.anchor_point(Point { line, col: col as u16 })))
        };
        let (top, asked_at) = (anchor(&record.top)?, anchor(&record.asked_at)?);
        let (has_asked, has_narrowed) = (record.has_asked, record.has_narrowed);
        let will_clear = record.will_clear.unwrap_or(has_asked && has_narrowed);
        self.resizing.inline = Inline { top, asked_at, has_asked, has_narrowed, will_clear };
        Ok(())
    }
}
