//! Where vi's motions lead.

use std::ops::Range;

use super::Direction::{self, Backward, Forward};
use crate::limits::MAX_MOTION_LINES;
use crate::{Point, Screen};

/// A move of the copy cursor, for [`ViewMut::move_copy_cursor`](crate::ViewMut::move_copy_cursor).
///
/// A *word* is a run of letters, digits and underscores, or a run of other signs. A *big word* is
/// all that lies between blanks. Words and lines go on over wraps. The keys are vi's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motion {
    /// `h`: back a character, or to the end of the row above.
    Left,
    /// `l`: on a character, or to the start of the row below.
    Right,
    /// `k`: up a row, as near to the same column as there is text.
    Up,
    /// `j`: down a row.
    Down,
    /// `w`: to the start of the next word.
    NextWord,
    /// `b`: back to the start of a word.
    PreviousWord,
    /// `e`: on to the end of a word.
    WordEnd,
    /// `W`: to the start of the next big word.
    NextBigWord,
    /// `B`: back to the start of a big word.
    PreviousBigWord,
    /// `E`: on to the end of a big word.
    BigWordEnd,
    /// `0`: to the start of the line.
    LineStart,
    /// `^`: to the line's first character that is not blank.
    LineText,
    /// `$`: to the line's last character.
    LineEnd,
    /// `f` and `F`: to this character in the line.
    To(char, Direction),
    /// `t` and `T`: to just short of this character in the line.
    Till(char, Direction),
    /// `{`: to the blank line above the paragraph.
    PreviousParagraph,
    /// `}`: to the blank line below the paragraph.
    NextParagraph,
    /// To the prompt above, in a shell that marks its prompts with OSC 133.
    PreviousPrompt,
    /// To the prompt below.
    NextPrompt,
    /// Ctrl+B: up a page, with the view.
    PageUp,
    /// Ctrl+F: down a page, with the view.
    PageDown,
    /// Ctrl+U: up half a page, with the view.
    HalfPageUp,
    /// Ctrl+D: down half a page, with the view.
    HalfPageDown,
    /// `H`: to the first row in view.
    ViewTop,
    /// `M`: to the middle row in view.
    ViewMiddle,
    /// `L`: to the last row in view.
    ViewBottom,
    /// `g`: to the oldest line.
    Top,
    /// `G`: to the end of the last line that has text.
    Bottom,
}

/// 0 for a blank. Neighbours of the same class belong to one word.
fn class(character: char, big: bool) -> u8 {
    match character {
        _ if character.is_whitespace() => 0,
        _ if big || character.is_alphanumeric() || character == '_' => 1,
        _ => 2,
    }
}

impl Screen {
    /// Where `count` of a motion that depends only on the text lead from `start`.
    pub(crate) fn follow_motion(&self, start: Point, motion: Motion, count: usize) -> Point {
        let reach = start.line.saturating_sub(MAX_MOTION_LINES)..start.line + MAX_MOTION_LINES;
        let walk = Walk { screen: self, lines: self.existing(reach) };
        let mut point = start;
        for _ in 0..count {
            match walk.step(point, motion) {
                Some(next) if next != point => point = next,
                _ => break,
            }
        }
        point
    }

    /// The start of the last character of `line` that is not a trailing blank, or column 0.
    pub(crate) fn last_character(&self, line: u64) -> Point {
        let col = self.line(line).map_or(0, |line| line.text_columns().saturating_sub(1));
        self.character_at(Point { line, col }).start
    }

    fn is_blank(&self, line: u64) -> bool {
        let mut text = String::new();
        !self.append_text(line, &mut text) && text.is_empty()
    }
}

/// The lines that one move may pass over.
struct Walk<'a> {
    screen: &'a Screen,
    lines: Range<u64>,
}

impl Walk<'_> {
    fn step(&self, from: Point, motion: Motion) -> Option<Point> {
        let screen = self.screen;
        let start_of = |line| Point { line, col: 0 };
        match motion {
            Motion::Left => self.neighbour(from, Backward),
            Motion::Right => self.neighbour(from, Forward),
            Motion::NextWord => self.next_word(from, false),
            Motion::NextBigWord => self.next_word(from, true),
            Motion::PreviousWord => self.far_end_of_word(from, Backward, false),
            Motion::PreviousBigWord => self.far_end_of_word(from, Backward, true),
            Motion::WordEnd => self.far_end_of_word(from, Forward, false),
            Motion::BigWordEnd => self.far_end_of_word(from, Forward, true),
            Motion::LineStart => Some(start_of(screen.line_start(from.line))),
            Motion::LineText => {
                let start = start_of(screen.line_start(from.line));
                let walk = Walk {
                    screen,
                    lines: screen.existing(start.line..start.line + MAX_MOTION_LINES),
                };
                let mut line = walk.characters(start, Forward).take_while(|it| it.1 != '\n');
                Some(line.find(|it| !it.1.is_whitespace()).map_or(start, |it| it.0))
            }
            Motion::LineEnd => Some(screen.last_character(screen.line_end(from.line))),
            Motion::To(wanted, way) => self.find_in_line(from, wanted, way),
            Motion::Till(wanted, way) => {
                // From just short of one, it goes on to the next.
                let found = self.find_in_line(self.neighbour(from, way)?, wanted, way)?;
                self.neighbour(found, if way == Forward { Backward } else { Forward })
            }
            Motion::PreviousParagraph => self.paragraph_edge(from, Backward).map(start_of),
            Motion::NextParagraph => self.paragraph_edge(from, Forward).map(start_of),
            Motion::PreviousPrompt => screen.previous_prompt(from.line).map(start_of),
            Motion::NextPrompt => screen.next_prompt(from.line).map(start_of),
            Motion::Top => Some(start_of(screen.line_range().start)),
            Motion::Bottom => {
                let last =
                    (screen.top_line()..screen.line_range().end).rfind(|&it| !screen.is_blank(it));
                Some(screen.last_character(last.unwrap_or(screen.top_line())))
            }
            _ => None,
        }
    }

    /// The lines from `first` on, going one way.
    fn lines_from(&self, first: u64, way: Direction) -> impl Iterator<Item = u64> {
        let step = if way == Forward { 1 } else { -1 };
        std::iter::successors(Some(first), move |line| line.checked_add_signed(step))
            .take_while(|line| self.lines.contains(line))
    }

    /// The characters from `from` on, going one way, each by its first code point. A line ends in
    /// `\n`, in the column after its text.
    fn characters(&self, from: Point, way: Direction) -> impl Iterator<Item = (Point, char)> {
        let rows =
            self.lines_from(from.line, way).filter_map(|it| Some((it, self.screen.line(it)?)));
        rows.flat_map(move |(line, row)| {
            let end = row.text_columns();
            let cells = (0..end).zip(row.cells());
            let firsts = cells.filter_map(|(col, cell)| Some((col, cell.symbol().chars().next()?)));
            let all = firsts.chain((!row.is_wrapped()).then_some((end, '\n')));
            let mut all: Vec<_> = all.map(|(col, it)| (Point { line, col }, it)).collect();
            if way == Forward {
                all.retain(|it| it.0 >= from || it.1 == '\n');
            } else {
                all.retain(|it| it.0 <= from);
                all.reverse();
            }
            all
        })
    }

    /// The characters past `from`.
    fn beyond(&self, from: Point, way: Direction) -> impl Iterator<Item = (Point, char)> {
        let is_past = move |at: Point| if way == Forward { at > from } else { at < from };
        self.characters(from, way).filter(move |it| is_past(it.0))
    }

    /// The next place for the cursor: a character, or an empty line.
    fn neighbour(&self, from: Point, way: Direction) -> Option<Point> {
        self.beyond(from, way).find(|(at, it)| *it != '\n' || at.col == 0).map(|it| it.0)
    }

    fn next_word(&self, from: Point, big: bool) -> Option<Point> {
        let mut classes = self.characters(from, Forward).map(|(at, it)| (at, class(it, big)));
        let (_, here) = classes.next()?;
        classes.skip_while(|it| it.1 == here).find(|it| it.1 != 0).map(|it| it.0)
    }

    fn far_end_of_word(&self, from: Point, way: Direction, big: bool) -> Option<Point> {
        let mut classes = self.beyond(from, way).map(|(at, it)| (at, class(it, big)));
        let (near_end, word) = classes.find(|it| it.1 != 0)?;
        Some(classes.take_while(|it| it.1 == word).last().map_or(near_end, |it| it.0))
    }

    fn find_in_line(&self, from: Point, wanted: char, way: Direction) -> Option<Point> {
        let mut line = self.beyond(from, way).take_while(|it| it.1 != '\n');
        line.find(|it| it.1 == wanted).map(|it| it.0)
    }

    /// The first blank line after some text, or else the last line that way.
    fn paragraph_edge(&self, from: Point, way: Direction) -> Option<u64> {
        let is_blank = |line: &u64| self.screen.is_blank(*line);
        let edge = self.lines_from(from.line, way).skip_while(is_blank).find(is_blank);
        edge.or_else(|| self.lines_from(from.line, way).last())
    }
}
