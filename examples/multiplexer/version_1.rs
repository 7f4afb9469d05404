//! State files of version 1: JSON in which a tab is columns of panes, all of equal size.

use std::path::{Path, PathBuf};
use std::{fs, io};

use base64::prelude::{BASE64_STANDARD, Engine};
use nestty::{Config, Emulator, SavedPane, SavedState};
use ratatui::layout::Direction;
use ratatui_hypertile::PaneId;
use ratatui_hypertile::raw::Node;
use serde_json::Value;

use crate::layout::Layout;
use crate::tab::Tab;

/// For each pane, its directory and its snapshot in base64.
type Column = Vec<(Option<PathBuf>, String)>;

pub(crate) fn load(path: &Path, config: &Config) -> io::Result<SavedState> {
    let other_kind =
        |reason: String| io::Error::other(format!("not a state file, or a damaged one: {reason}"));
    let bytes = fs::read(path)?;
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let mut file: Value = serde_json::from_slice(text).map_err(|it| other_kind(it.to_string()))?;
    if file["version"] != 1 {
        return Err(other_kind(format!("it is JSON with the version {}", file["version"])));
    }
    let (mut state, mut tabs) = (SavedState::default(), Vec::new());
    for saved in serde_json::from_value::<Vec<Vec<Column>>>(file["tabs"].take())? {
        let mut columns = Vec::new();
        for column in saved {
            let mut panes = Vec::new();
            for (directory, snapshot) in column {
                let bytes = BASE64_STANDARD.decode(snapshot).map_err(io::Error::other)?;
                let history =
                    Emulator::restore(&bytes, config.clone()).map_err(io::Error::other)?;
                let number = state.panes.len() as u64 + 1;
                state.panes.insert(number, SavedPane::new(history, directory));
                panes.push(Node::Pane(PaneId::new(number)));
            }
            columns.push(share(Direction::Vertical, &panes)?);
        }
        tabs.push(Tab::new(share(Direction::Horizontal, &columns)?)?);
    }
    state.note = Layout { tabs, ..Layout::default() }.write();
    Ok(state)
}

/// Splits in which each of `nodes` gets as much room as the others.
fn share(direction: Direction, nodes: &[Node]) -> io::Result<Node> {
    match nodes.split_at(nodes.len() / 2) {
        ([], []) => Err(io::Error::other("a tab or a column has no pane")),
        ([], [node]) => Ok(node.clone()),
        (first, second) => Ok(Node::Split {
            direction,
            ratio: first.len() as f32 / nodes.len() as f32,
            first: share(direction, first)?.into(),
            second: share(direction, second)?.into(),
        }),
    }
}
