//! nestty's cost at ten times the size, over its cost at the usual one.

use super::{Measure, draw, feed, history, memory, pty};
use crate::Result;
use crate::options::Options;
use crate::report::{Table, Unit, with_unit};

const SCALE: usize = 10;

/// Each with what grows, and by how much the work does. Some do the same work in a larger place.
const SCALED: [(&str, &str, usize, Measure); 10] = [
    ("feed", "input, scrollback", SCALE, feed::generated),
    ("feed", "screen area", 1, feed::on_a_large_screen),
    ("memory", "rows", SCALE, memory::table),
    ("reflow", "scrollback", SCALE, history::reflow),
    ("search", "scrollback", SCALE, history::search),
    ("view", "screen area", SCALE, draw::view),
    ("draw", "scrollback", 1, draw::deep),
    ("backend", "screen area", SCALE, draw::backend),
    ("pty", "input", SCALE, pty::one),
    ("panes", "panes", SCALE, pty::many),
];

pub fn table(options: &Options) -> Result<Table> {
    let at = |scale| {
        let mut options = options.clone();
        (options.scale, options.peers, options.rounds) = (scale, false, options.rounds.min(3));
        options
    };
    let header = ["", "what grows", "usual", "ten times", "work", "cost"];
    let mut lines = vec![header.map(String::from).into()];
    for (name, what, work, measure) in SCALED {
        for (usual, large) in measure(&at(1))?.rows.iter().zip(measure(&at(SCALE))?.rows) {
            let (unit, before, after) =
                (usual.unit, usual.figures[0].value, large.figures[0].value);
            // A rate is already divided by the work.
            let divided_by = if unit == Unit::MegabytesPerSecond { work as f64 } else { 1.0 };
            lines.push(vec![
                format!("{name}: {}", usual.label),
                what.into(),
                with_unit(before, unit),
                with_unit(after, unit),
                format!("{work}x"),
                format!("{:.1}x", unit.lead(before, after) * divided_by),
            ]);
        }
    }
    let title = "Growth at ten times the size, with a million rows of scrollback";
    Ok(Table { cells: Some(lines), ..Table::new(title, Vec::new()) })
}
