//! The whole way from `cat` in a pane to the host's screen. These are wall-clock times.

use std::time::Duration;

use crate::Result;
use crate::hosted::{App, Folder, Link};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::Workload;

const WORKLOADS: [&str; 3] = ["ascii", "sgr", "unicode"];
const SCRIPT: &str = "echo ready; read line; cat log; echo; echo the log has ended; read line";
/// For what an app does in the background after its start.
const SETTLING: Duration = Duration::from_millis(500);

fn seconds(folder: &Folder, app: App) -> Result<f64> {
    let host = &mut folder.start(app, SCRIPT, Link::LOCAL, "blocks")?.host;
    host.wait_for_text("ready")?;
    host.receive_for(SETTLING);
    host.send("\r");
    Ok(host.wait_for_text("the log has ended")?.as_secs_f64())
}

pub fn table(options: &Options) -> Result<Table> {
    let (folder, field) = (Folder::new()?, App::field(&[App::Tmux, App::Zellij], options));
    let mut table = Table::new("From `cat` in a pane to the host", Vec::new());
    for name in options.workloads_or(&WORKLOADS) {
        let text = Workload::load(name, options)?.text.repeat(options.scale);
        // The terminal driver puts the carriage returns back.
        folder.write("log", text.replace("\r\n", "\n"))?;
        let mut speeds: Vec<_> = field.iter().map(|app| (app.name(), 0.0_f64)).collect();
        for _ in 0..options.rounds {
            for (&app, (_, best)) in field.iter().zip(&mut speeds) {
                *best = best.max(text.len() as f64 / seconds(&folder, app)?);
            }
        }
        table.rows.push(Row::new(name, Unit::MegabytesPerSecond, speeds).target(Target::Lead(1.8)));
    }
    Ok(table)
}
