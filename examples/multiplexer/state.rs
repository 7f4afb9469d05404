//! The file of `--state`: JSON that holds, for each pane, its directory and its history.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use nestty::{Emulator, Pane, Session};
use ratatui::layout::{Direction, Rect};
use serde_json::{Value, json};

use crate::start_shell;
use crate::tab::{Tab, share};

const VERSION: u32 = 1;

/// A directory, and a snapshot in base64.
type SavedPane = (Option<PathBuf>, String);
/// Columns of panes.
type SavedTab = Vec<Vec<SavedPane>>;

/// Writes a new file and renames it, so that a crash leaves either the old state or the new one.
pub(crate) fn save(path: &Path, tabs: &[Tab]) -> io::Result<()> {
    let column = |panes: &Vec<Pane>| panes.iter().map(save_pane).collect();
    let tabs: Vec<SavedTab> =
        tabs.iter().map(|tab| tab.columns.iter().map(column).collect()).collect();

    let mut new_path = path.as_os_str().to_owned();
    new_path.push(".new");
    let mut options = File::options();
    // A history can hold secrets.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create(true).truncate(true).open(&new_path)?;
    file.write_all(json!({ "version": VERSION, "tabs": tabs }).to_string().as_bytes())?;
    file.sync_all()?;
    fs::rename(new_path, path)
}

fn save_pane(pane: &Pane) -> SavedPane {
    // JSON holds only text.
    let directory = pane.tty().directory().filter(|directory| directory.to_str().is_some());
    let history = pane.tty().with(Emulator::history_only);
    (directory, BASE64_STANDARD.encode(history.snapshot()))
}

/// Starts a shell below each saved history. A file that does not exist yet has no tabs.
pub(crate) fn load(path: &Path, session: &Session, body: Rect) -> io::Result<Vec<Tab>> {
    if !path.try_exists()? {
        return Ok(Vec::new());
    }
    let text = fs::read_to_string(path)?;
    let mut state: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    if state["version"] != VERSION {
        return Err(io::Error::other(format!("not a state file of version {VERSION}")));
    }
    let tabs: Vec<SavedTab> = serde_json::from_value(state["tabs"].take())?;
    tabs.into_iter().map(|tab| load_tab(tab, session, body)).collect()
}

fn load_tab(saved: SavedTab, session: &Session, body: Rect) -> io::Result<Tab> {
    if saved.is_empty() || saved.iter().any(Vec::is_empty) {
        return Err(io::Error::other("a tab or a column has no pane"));
    }
    let mut columns = Vec::new();
    for (area, column) in share(body, Direction::Horizontal, saved.len()).into_iter().zip(saved) {
        let mut panes = Vec::new();
        let areas = share(area, Direction::Vertical, column.len());
        for (area, (directory, snapshot)) in areas.into_iter().zip(column) {
            let bytes = BASE64_STANDARD.decode(snapshot).map_err(io::Error::other)?;
            let history = Emulator::restore(&bytes, session.config()).map_err(io::Error::other)?;
            panes.push(start_shell(session, area, directory, Some(history))?);
        }
        columns.push(panes);
    }
    Ok(Tab::new(columns))
}
