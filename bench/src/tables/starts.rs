//! The time to start a child, in a small app and in one with much memory or many panes.

use std::hint::black_box;
use std::sync::mpsc;
use std::time::Instant;

use crate::Result;
use crate::measure::quantile;
use crate::options::Options;
use crate::panes::{Kind, Pane};
use crate::report::{Row, Table, Unit};

const SAMPLES: usize = 21;
const MANY_PANES: usize = 640;
const MUCH_MEMORY: usize = 1 << 30;

fn start(kind: Kind) -> Result<Box<dyn Pane>> {
    kind.start(&["cat".as_ref()], mpsc::sync_channel(1).0)
}

/// The contenders take turns. The panes stay until the end, so that no exit is timed.
fn row(label: &str, options: &Options) -> Result<Row> {
    let mut field = options.field([Kind::Nestty, Kind::Glued].map(|kind| (kind, Vec::new())));
    let mut panes = Vec::new();
    for _ in 0..SAMPLES {
        for (kind, times) in &mut field {
            let before = Instant::now();
            panes.push(start(*kind)?);
            times.push(before.elapsed());
        }
    }
    let medians = field.iter().map(|(kind, times)| (kind.name(), quantile(times, 0.5)));
    Ok(Row::new(label, Unit::Microseconds, medians))
}

pub fn table(options: &Options) -> Result<Table> {
    super::pty::allow_many_descriptors()?;
    let mut rows = vec![row("as the app is", options)?];

    let memory = black_box(vec![1_u8; MUCH_MEMORY]);
    rows.push(row("with 1 GiB more memory", options)?);
    drop(memory);

    let _panes = (0..MANY_PANES).map(|_| start(Kind::Nestty)).collect::<Result<Vec<_>>>()?;
    rows.push(row(&format!("with {MANY_PANES} panes running"), options)?);
    Ok(Table::new("Starting a child, median", rows))
}
