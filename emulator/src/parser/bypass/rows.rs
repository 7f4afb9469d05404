//! From lines of output to rows of the scrollback.
//!
//! A row may have text, tabs, SGR, and an EL after its text. Anything else needs cells, so the row
//! is given up and left whole to the usual paths.

use crate::parser::ESC;
use crate::parser::csi::Csi;
use crate::parser::known_sgr::KnownSgr;
use crate::parser::whole_csi::Sequence;
use crate::screen::Route;
use crate::storage::{OpenRow, Wrap};
use crate::style::{Extra, Pen, Rendition};
use crate::unicode::{Stop, first_simple_width};

/// Writes the rows with which `input` starts. Returns their bytes.
#[inline(never)]
pub(super) fn write(
    route: &mut Route<'_>,
    input: &str,
    newline_mode: bool,
    sgr: &mut KnownSgr,
) -> usize {
    // Whether the row before skipped its last column depends on a cell that is not known yet.
    if route.history.is_in_line() {
        return 0;
    }
    let (mut rest, mut csi) = (input, Csi::default());
    // No row that is taken changes more of the pen than its rendition.
    let (mut rendition, mut fill) = (route.rendition, route.fill);
    loop {
        let mut writer = Writer {
            row: route.history.open_row(rendition),
            rest,
            pen: Pen::plain(rendition),
            fill,
            clusters: route.clusters,
        };
        let wrap = loop {
            let text = writer.rest;
            let taken = writer.row.put_simple(text);
            writer.rest = &text[taken..];
            let step = match *writer.rest.as_bytes() {
                [b'\r', b'\n', ..] => writer.end_line(2),
                [ESC, ..] => writer.sequence(&mut csi, sgr),
                [b' '..=b'~', ..] => writer.wrap_for(1),
                [0x80..=0xff, ..] => writer.beyond_ascii(text, taken),
                [b'\t', ..] => writer.tab(route.tabs.next_stop(writer.row.col(), route.cols)),
                [b'\n', ..] if newline_mode => writer.end_line(1),
                _ => Step::GiveUp,
            };
            match step {
                Step::GoOn => {}
                Step::End(wrap) => break wrap,
                Step::GiveUp => {
                    writer.row.give_up();
                    (route.rendition, route.fill) = (rendition, fill);
                    return input.len() - rest.len();
                }
            }
        };
        writer.row.close(wrap, writer.fill);
        (rest, rendition) = (writer.rest, writer.pen.rendition);
        fill = rendition.blank();
    }
}

enum Step {
    GoOn,
    End(Wrap),
    GiveUp,
}

/// One row, as far as it has got.
struct Writer<'a, 'i> {
    row: OpenRow<'a>,
    rest: &'i str,
    pen: Pen,
    /// The rendition of the row's blanks.
    fill: Rendition,
    /// Whether characters with a width join into clusters (mode 2027).
    clusters: bool,
}

impl<'i> Writer<'_, 'i> {
    #[inline(always)]
    fn end_line(&mut self, bytes: usize) -> Step {
        self.rest = &self.rest[bytes..];
        Step::End(Wrap::No)
    }

    /// Ends the row unless it has room for a cell of this width.
    #[inline(always)]
    fn wrap_for(&self, width: usize) -> Step {
        match self.row.room() {
            room if room >= width => Step::GoOn,
            0 => Step::End(Wrap::Yes),
            _ => Step::End(Wrap::Early),
        }
    }

    #[inline(always)]
    fn sequence(&mut self, csi: &mut Csi, sgr: &mut KnownSgr) -> Step {
        let mut spare = None;
        let Some((sequence, len)) = Sequence::find(self.rest.as_bytes(), &mut spare) else {
            return Step::GiveUp;
        };
        match sequence {
            Sequence::ResetRendition => self.pen.reset_style(),
            Sequence::Rendition(whole) => {
                if sgr.apply(&whole, &mut self.pen, csi).is_none() {
                    return Step::GiveUp;
                }
            }
            // In a full row the cursor is on the last cell, which EL erases.
            Sequence::EraseRestOfLine if self.row.room() > 0 => {
                self.fill = self.pen.rendition.blank()
            }
            _ => return Step::GiveUp,
        }
        self.rest = &self.rest[len..];
        self.row.set_rendition(self.pen.rendition);
        if self.pen.extra == Extra::NONE { Step::GoOn } else { Step::GiveUp }
    }

    #[inline(always)]
    fn tab(&mut self, stop: usize) -> Step {
        if self.row.room() == 0 {
            return Step::GiveUp;
        }
        self.row.set_rendition(self.fill);
        self.row.put_tab(stop - self.row.col());
        self.row.set_rendition(self.pen.rendition);
        self.rest = &self.rest[1..];
        Step::GoOn
    }

    /// Goes on at a character that is not ASCII. It follows the first `taken` bytes of `text`, which
    /// are simple characters and have just been written.
    #[inline(always)]
    fn beyond_ascii(&mut self, text: &'i str, taken: usize) -> Step {
        if let Some(width) = first_simple_width(self.rest) {
            return self.wrap_for(width);
        }
        // The last cell is written again, with whatever joins it. One that came before a sequence
        // is no longer at hand.
        match text[..taken].char_indices().next_back() {
            _ if !self.clusters => return Step::GiveUp,
            Some((last, _)) => {
                self.row.take_back(taken - last);
                self.rest = &text[last..];
            }
            None if self.row.col() > 0 => return Step::GiveUp,
            None => {}
        }
        let cut = self.row.put_cells(self.rest);
        self.rest = &self.rest[cut.bytes..];
        match cut.stop {
            // A simple character after an SGR may still join the last cell.
            Stop::End if cut.connects && self.rest.starts_with(char::from(ESC)) => Step::GiveUp,
            Stop::End => Step::GoOn,
            Stop::Full(width) => self.wrap_for(width),
            Stop::Other => Step::GiveUp,
        }
    }
}
