//! nestty's cost at ten times the size, over its cost at the usual one.

use super::{Measure, draw, feed, history, pty};
use crate::Result;
use crate::options::Options;
use crate::report::{Table, Unit, with_unit};

const SCALE: usize = 10;

/// Each with what grows. The last draws as much as before, from ten times as deep.
const SCALED: [(&str, &str, Measure); 9] = [
    ("feed", "input, scrollback", feed::generated),
    ("heap", "rows", history::memory),
    ("reflow", "scrollback", history::reflow),
    ("search", "scrollback", history::search),
    ("view", "area", draw::view),
    ("backend", "area", draw::backend),
    ("pty", "input", pty::one),
    ("panes", "panes", pty::many),
    ("draw", "depth only", draw::deep),
];

pub fn table(options: &Options) -> Result<Table> {
    let at = |scale| {
        let mut options = options.clone();
        (options.scale, options.peers, options.rounds) = (scale, false, options.rounds.min(3));
        options
    };
    let mut lines = vec![["", "what grows", "usual", "ten times", "cost"].map(String::from).into()];
    for (name, what, measure) in SCALED {
        for (usual, large) in measure(&at(1))?.rows.iter().zip(measure(&at(SCALE))?.rows) {
            let (unit, before, after) = (usual.unit, usual.figures[0].value, large.figures[0].value);
            // A rate is already divided by the work.
            let work = if unit == Unit::MegabytesPerSecond { SCALE as f64 } else { 1.0 };
            let cost = format!("{:.1}x", unit.lead(before, after) * work);
            let label = format!("{name}: {}", usual.label);
            lines.push(vec![label, what.into(), with_unit(before, unit), with_unit(after, unit), cost]);
        }
    }
    let title = "Growth: ten times the work should cost at most ten times as much";
    Ok(Table { cells: Some(lines), ..Table::new(title, Vec::new()) })
}
