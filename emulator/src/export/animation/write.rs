//! An animation as SVG, with SMIL's `<animate>`.
//!
//! Every attribute that is animated is written with its last value, for viewers that do not animate.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::pieces::{Layer, Mark};
use super::{Animation, Millis};
use crate::Theme;
use crate::export::shapes::{CELL_HEIGHT, CELL_WIDTH};
use crate::export::svg;

/// How long the last frame stays, before the animation starts again.
const REST: Millis = 2000;

/// The marks that come and go together, by their layer and their times.
type Groups<'a> = BTreeMap<(Layer, &'a [Millis]), Vec<Mark>>;

impl Display for Animation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (cols, rows) = (self.size.0, u64::from(self.size.1));
        let theme = Theme::default();
        svg::write_start((cols, rows), &self.title, f)?;

        let background = self.background.last().unwrap_or(theme.background.into());
        write!(f, r#"<rect width="100%" height="100%" rx="8" fill="{background}">"#)?;
        self.animate(f, r#"animate attributeName="fill""#, self.background.0.iter().copied())?;
        writeln!(f, "</rect>")?;

        svg::write_group_start(self.pieces.foreground.unwrap_or(theme.foreground.into()), f)?;
        let pieces = self.pieces.all();
        // Two animations in one page must not share their ids.
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one((self.size, &pieces));
        let id = format!("n{:04x}", hash as u16);
        let (width, height) = (f64::from(cols) * CELL_WIDTH, rows as f64 * CELL_HEIGHT);
        writeln!(f, r#"<clipPath id="{id}"><rect width="{width}" height="{height}"/></clipPath>"#)?;
        writeln!(f, r#"<g clip-path="url(#{id})">"#)?;
        let mut uses = vec![0; pieces.len()];
        let mut groups = Groups::new();
        for (mark, times) in self.changes.iter().filter(|(_, times)| !times.is_empty()) {
            groups.entry((mark.layer, &times[..])).or_default().push(*mark);
            uses[mark.piece] += 1;
        }
        let cursors = groups.split_off(&(Layer::Cursor, &[][..]));
        let pieces = Definitions { id, markup: pieces, uses };
        write!(f, "{pieces}")?;

        let shift = |top: i64| format!("0 {}", -top as f64 * CELL_HEIGHT);
        write!(f, r#"<g transform="translate({})">"#, shift(self.top.last().unwrap_or(0)))?;
        let shifts = self.top.0.iter().map(|&(time, top)| (time, shift(top)));
        self.animate(f, r#"animateTransform attributeName="transform" type="translate""#, shifts)?;
        writeln!(f)?;
        self.write_groups(groups, &pieces, f)?;
        writeln!(f, "</g>")?;
        self.write_groups(cursors, &pieces, f)?;
        f.write_str("</g>\n</g>\n</svg>\n")
    }
}

impl Animation {
    fn write_groups(
        &self,
        groups: Groups<'_>,
        pieces: &Definitions<'_>,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        for ((_, times), marks) in groups {
            f.write_str(if times.len() % 2 == 0 { r#"<g display="none">"# } else { "<g>" })?;
            let before = (times[0] > 0).then_some((0, "none"));
            let turns = times.iter().copied().zip(["inline", "none"].into_iter().cycle());
            self.animate(f, r#"animate attributeName="display""#, before.into_iter().chain(turns))?;
            marks.into_iter().try_for_each(|mark| pieces.write_mark(mark, f))?;
            writeln!(f, "</g>")?;
        }
        Ok(())
    }

    /// Writes the `element` that gives an attribute each value at its time, unless there is only one.
    fn animate(
        &self,
        f: &mut Formatter<'_>,
        element: &str,
        steps: impl Iterator<Item = (Millis, impl Display)>,
    ) -> fmt::Result {
        let duration = self.end + REST;
        // Times are shares of the duration, with enough digits to tell milliseconds apart.
        let digits = duration.ilog10() as usize + 1;
        let share = |time: Millis| match time {
            0 => "0".into(),
            _ => format!("{:.digits$}", time as f64 / duration as f64),
        };
        let (times, values): (Vec<_>, Vec<_>) =
            steps.map(|(time, value)| (share(time), value.to_string())).unzip();
        if values.len() < 2 {
            return Ok(());
        }
        let (times, values) = (times.join(";"), values.join(";"));
        write!(
            f,
            r#"<{element} values="{values}" keyTimes="{times}" dur="{duration}ms" calcMode="discrete" repeatCount="indefinite"/>"#
        )
    }
}

/// A piece that has several marks is defined once. One that has a single mark is written in its place.
struct Definitions<'a> {
    /// What each id starts with.
    id: String,
    markup: Vec<&'a str>,
    uses: Vec<usize>,
}

impl Definitions<'_> {
    fn write_mark(&self, Mark { row, col, piece, .. }: Mark, f: &mut Formatter<'_>) -> fmt::Result {
        let (x, y) = (f64::from(col) * CELL_WIDTH, row as f64 * CELL_HEIGHT);
        if self.uses[piece] > 1 {
            write!(f, r##"<use href="#{}{piece}" x="{x}" y="{y}"/>"##, self.id)
        } else {
            write!(f, r#"<g transform="translate({x} {y})">{}</g>"#, self.markup[piece])
        }
    }
}

impl Display for Definitions<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "<defs>")?;
        for piece in (0..self.uses.len()).filter(|piece| self.uses[*piece] > 1) {
            writeln!(f, r#"<g id="{}{piece}">{}</g>"#, self.id, self.markup[piece])?;
        }
        writeln!(f, "</defs>")
    }
}
