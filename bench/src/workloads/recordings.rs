//! Recordings of real programs: our own, and files in the format of the emulator's test cases.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::Workload;
use crate::Result;

macro_rules! recorded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../recordings/", $name, ".vt")))),*]
    };
}

/// What `recordings/record.py` has recorded.
pub const REAL: [(&str, &str); 10] = recorded![
    "git-diff",
    "grep",
    "ls",
    "ls-hyperlink",
    "frames",
    "tmux-sides",
    "vim-sides",
    "vim",
    "less",
    "bash"
];

/// Reads a `.jsonl` file, or the `programs.jsonl` of a folder. Cases that resize, or that are not
/// UTF-8, are left out.
pub fn recordings(path: &Path) -> Result<Vec<Workload>> {
    let path = if path.is_dir() { path.join("programs.jsonl") } else { path.into() };
    let cases = fs::read_to_string(&path).map_err(|e| format!("{}: {e}", path.display()))?;
    let mut workloads = Vec::new();
    for (index, line) in cases.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let case = serde_json::from_str(line);
        let case = case.map_err(|e| format!("{}:{}: {e}", path.display(), index + 1))?;
        workloads.extend(workload(&case).filter(|workload| !workload.text.is_empty()));
    }
    Ok(workloads)
}

fn workload(case: &Value) -> Option<Workload> {
    let side = |name: &str| u16::try_from(case[name].as_u64()?).ok().filter(|&side| side > 0);
    let steps = case["steps"].as_array()?.iter();
    let name = case["id"].as_str()?.trim_start_matches("programs/");
    let text = steps.map(|step| step["feed"].as_str()).collect::<Option<_>>()?;
    Some(Workload {
        size: (side("cols")?, side("rows")?),
        expected: serde_json::from_value(case["expect"]["lines"].clone()).ok(),
        ..Workload::new(name, text)
    })
}
