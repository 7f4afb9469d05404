//! Screens over time, as one SVG that moves.
//!
//! A frame is cut into *pieces*: a phrase, a run of background, an image, the cursor. Each distinct
//! piece is drawn once. A *mark* is a piece in one place, and all that is kept of a frame is which
//! marks came and which went. The marks lie on a long *sheet* that moves behind the screen, so text
//! that scrolls stays the same mark.

mod pieces;
mod write;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::time::Duration;

use pieces::{Mark, Pieces};

use super::Format;
use super::look::{Hex, Palette};
use crate::{Damage, Emulator, Theme, Viewer};

/// Bytes that an animation may take, about.
const MAX_BYTES: usize = 256 << 20;
/// What a mark's coming or going counts for.
const BYTES_PER_CHANGE: usize = 64;

/// Milliseconds from the start.
type Millis = u64;

/// A moving picture of a screen. Give it frames, and display it to write it as SVG.
///
/// The SVG has no script, so it also plays in an `<img>` or a README. Its text stays text, and its
/// size grows with what changes: a frame that is like the last costs nothing, and neither do rows
/// that only scroll. It rests on the last frame for two seconds and starts again. A viewer that
/// cannot animate shows the last frame. Links are left out.
///
/// ```
/// use std::time::Duration;
/// use nestty_emulator::{Animation, Emulator};
///
/// let (mut vt, mut animation) = (Emulator::new(20, 2), Animation::new());
/// for percent in 0..=100 {
///     vt.feed(format!("\r{percent}% done").as_bytes());
///     animation.add_frame(&vt, Duration::from_millis(50 * percent))?;
/// }
/// assert!(animation.to_string().contains("37% done"));
/// # Ok::<(), nestty_emulator::AnimationFull>(())
/// ```
#[derive(Clone, Default)]
pub struct Animation {
    pieces: Pieces,
    /// For each mark on the sheet, the times at which it comes and goes, in turn.
    changes: BTreeMap<Mark, Vec<Millis>>,
    /// The row of the sheet that is at the top of the screen.
    top: Timeline<i64>,
    background: Timeline<Hex>,
    /// The greatest columns and rows of any frame.
    size: (u16, u16),
    title: String,
    /// The time of the last frame.
    end: Millis,
    change_count: usize,
    last: LastFrame,
}

/// What the next frame is compared with. Its marks count their rows from the top of the screen.
#[derive(Clone, Default)]
struct LastFrame {
    damage: Damage,
    theme: Option<Theme>,
    /// The marks of each row, without images.
    rows: Vec<Vec<Mark>>,
    marks: HashSet<Mark>,
}

impl Animation {
    /// The time between two frames that looks smooth, and keeps the file small.
    pub const FRAME_INTERVAL: Duration = Duration::from_millis(33);

    /// An animation with no frames.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows the screen of `vt` from `time` on. A time before that of the last frame counts as the
    /// same time. The picture is as large as the largest screen.
    ///
    /// # Errors
    ///
    /// If the animation has grown past 256 MiB. It keeps the frames before this one.
    pub fn add_frame(&mut self, vt: &Emulator, time: Duration) -> Result<(), AnimationFull> {
        if self.pieces.bytes() + self.change_count * BYTES_PER_CHANGE > MAX_BYTES {
            return Err(AnimationFull);
        }
        self.end = self.end.max(time.as_millis().min(u32::MAX.into()) as Millis);
        vt.title().clone_into(&mut self.title);
        if let Some(marks) = self.look_at(vt) {
            self.show(marks);
        }
        Ok(())
    }

    /// The marks on the screen, unless it has not changed.
    fn look_at(&mut self, vt: &Emulator) -> Option<HashSet<Mark>> {
        let last = &mut self.last;
        if last.theme.replace(vt.config().theme) != Some(vt.config().theme) {
            last.damage = Damage::default();
        }
        let view = vt.screen().view(Viewer::DEFAULT);
        let (cols, rows) = vt.screen().size();
        // Damage is told for the rows of a view, which may have been scrolled back.
        let changed = if view.top() == vt.screen().top_line() {
            last.damage.update(view).then(|| last.damage.rows().to_vec())?
        } else {
            last.damage = Damage::default();
            (0..rows).collect()
        };
        let export = vt.export(Format::Svg);
        self.size = (self.size.0.max(cols), self.size.1.max(rows));
        self.background.set(self.end, Palette::new(&export).background);
        last.rows.resize(rows.into(), Vec::new());
        for row in changed {
            last.rows[usize::from(row)] = self.pieces.cut_row(export, row);
        }
        Some(last.rows.iter().flatten().copied().chain(self.pieces.cut_images(export)).collect())
    }

    /// Notes how `marks` differ from those of the last frame.
    fn show(&mut self, marks: HashSet<Mark>) {
        let old = std::mem::take(&mut self.last.marks);
        let scrolled = rows_scrolled(&old, &marks);
        let old_top = self.top.last().unwrap_or(0);
        let top = old_top + scrolled;
        self.top.set(self.end, top);
        let gone = old.iter().filter(|mark| !marks.contains(&mark.down(-scrolled)));
        let come = marks.iter().filter(|mark| !old.contains(&mark.down(scrolled)));
        for mark in gone.map(|mark| mark.down(old_top)).chain(come.map(|mark| mark.down(top))) {
            let times = self.changes.entry(mark).or_default();
            // Two changes at one time undo each other.
            if times.pop_if(|time| *time == self.end).is_none() {
                times.push(self.end);
            }
            self.change_count += 1;
        }
        self.last.marks = marks;
    }
}

/// By how many rows to move the sheet up, so that many of the `old` marks serve as `new` ones.
///
/// Each piece that was on the screen once votes for the distance by which it has moved. So it makes
/// no difference whether the child scrolled or drew its rows again.
fn rows_scrolled(old: &HashSet<Mark>, new: &HashSet<Mark>) -> i64 {
    let mut only_row = HashMap::new();
    for mark in old {
        only_row
            .entry(mark.down(-mark.row))
            .and_modify(|row| *row = None)
            .or_insert(Some(mark.row));
    }
    let mut votes = BTreeMap::<i64, usize>::new();
    for mark in new {
        if let Some(Some(old_row)) = only_row.get(&mark.down(-mark.row)) {
            *votes.entry(old_row - mark.row).or_default() += 1;
        }
    }
    let winner = votes.into_iter().max_by_key(|(_, votes)| *votes).map_or(0, |(rows, _)| rows);
    let kept = |rows| new.iter().filter(|mark| old.contains(&mark.down(rows))).count();
    if winner != 0 && kept(winner) > kept(0) { winner } else { 0 }
}

impl fmt::Debug for Animation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Animation")
            .field("size", &self.size)
            .field("duration", &Duration::from_millis(self.end))
            .finish_non_exhaustive()
    }
}

/// The values that something takes, each from its time on. The first holds from the start.
#[derive(Clone)]
struct Timeline<T>(Vec<(Millis, T)>);

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + PartialEq> Timeline<T> {
    fn last(&self) -> Option<T> {
        self.0.last().map(|(_, value)| *value)
    }

    fn set(&mut self, time: Millis, value: T) {
        self.0.pop_if(|(last, _)| *last == time);
        if self.last() != Some(value) {
            self.0.push((if self.0.is_empty() { 0 } else { time }, value));
        }
    }
}

/// An [`Animation`] takes no more frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnimationFull;

impl fmt::Display for AnimationFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the animation would take over {} MiB", MAX_BYTES >> 20)
    }
}

impl std::error::Error for AnimationFull {}

impl From<AnimationFull> for std::io::Error {
    fn from(error: AnimationFull) -> Self {
        Self::new(std::io::ErrorKind::FileTooLarge, error)
    }
}
