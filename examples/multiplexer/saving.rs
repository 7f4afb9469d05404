//! Bringing the workspace back. Its layout is one JSON text, which goes into the file of `--state`
//! and to each keeper of `--keep`.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use nestty::{Config, SavedState, StateFile};
use ratatui::layout::Direction;
use ratatui_hypertile::PaneId;
use ratatui_hypertile::raw::Node;
use serde_json::{Value, json};

use crate::tab::Tab;
use crate::version_1;
use crate::workspace::Workspace;

pub(crate) struct Store {
    file: Option<(PathBuf, StateFile)>,
    /// What the keepers were last told.
    layout: String,
}

impl Store {
    pub(crate) fn open(path: Option<&Path>) -> io::Result<Self> {
        let file = path.map(StateFile::open).transpose()?;
        Ok(Self { file: path.map(PathBuf::from).zip(file), layout: String::new() })
    }

    /// Attaches to the kept panes, and starts a shell below the history of each other saved one.
    pub(crate) fn restore(&self, workspace: &mut Workspace, config: &Config) -> io::Result<()> {
        let (mut saved, kept) = (self.load(config)?, workspace.launcher.kept()?);
        let mut layouts = kept.iter().map(|(_, pane)| &pane.note).chain([&saved.note]);
        if let Some(layout) = layouts.find(|layout| !layout.is_empty()) {
            let read = read_layout(workspace, layout);
            read.ok_or_else(|| io::Error::other("the saved layout is not a multiplexer's"))?;
        }

        // A keeper may have been stopped, or started by another window, since the layout was saved.
        let mut ids: BTreeSet<_> = saved.panes.keys().copied().map(PaneId::new).collect();
        ids.extend(kept.iter().map(|(id, _)| id));
        let placed = placed(workspace);
        for &id in ids.iter().filter(|id| !placed.contains(id)) {
            workspace.tabs.push(Tab::new(Node::Pane(id))?);
        }
        placed.iter().filter(|id| !ids.contains(id)).for_each(|id| workspace.remove(*id));

        for id in ids {
            let (area, popup_area) = (workspace.area, workspace.popup_area());
            let place = workspace.tabs.iter_mut().find_map(|tab| tab.place(id, area));
            let (history, directory) =
                saved.panes.remove(&id.get()).map(|it| (it.history, it.directory)).unzip();
            let shell = workspace.launcher.start(
                id,
                place.unwrap_or(popup_area),
                directory.flatten(),
                history,
            )?;
            workspace.shells.insert(id, shell);
        }
        self.remove_ended(workspace);
        if workspace.tabs.is_empty() { workspace.open_tab() } else { Ok(()) }
    }

    fn load(&self, config: &Config) -> io::Result<SavedState> {
        let Some((path, file)) = &self.file else { return Ok(SavedState::default()) };
        match file.load(config) {
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
                version_1::load(path, config)
                    .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))
            }
            loaded => loaded,
        }
    }

    /// A pane that goes is erased from the file too. So with a file, only the user can end one.
    pub(crate) fn remove_ended(&self, workspace: &mut Workspace) {
        let ended = workspace.shells.iter_mut().filter_map(|(id, shell)| {
            let goes =
                if self.file.is_some() { shell.was_ended_by_user() } else { shell.has_ended() };
            goes.then_some(*id)
        });
        ended.collect::<Vec<_>>().into_iter().for_each(|id| workspace.remove(id));
    }

    pub(crate) fn save(&mut self, workspace: &Workspace) -> io::Result<()> {
        let layout = write_layout(&workspace.tabs, workspace.current, workspace.popup);
        if let Some((_, file)) = &mut self.file {
            let panes = workspace.shells.iter().map(|(id, shell)| (id.get(), shell.pane.tty()));
            file.update(&layout, panes);
        }
        if layout != self.layout {
            self.layout = layout;
            // Each keeper has all of it, so it does not matter which of them end meanwhile.
            let running = workspace.shells.iter().filter(|(_, shell)| !shell.has_ended());
            for keeper in running.filter_map(|(id, _)| workspace.launcher.keeper(*id)) {
                keeper.set_note(&self.layout)?;
            }
        }
        self.file.as_ref().and_then(|(_, file)| file.take_error()).map_or(Ok(()), Err)
    }

    pub(crate) fn close(self) -> io::Result<()> {
        self.file.map_or(Ok(()), |(_, file)| file.close())
    }
}

fn placed(workspace: &Workspace) -> Vec<PaneId> {
    workspace.tabs.iter().flat_map(Tab::panes).chain(workspace.popup).collect()
}

pub(crate) fn write_layout(tabs: &[Tab], current: usize, popup: Option<PaneId>) -> String {
    let tab = |tab: &Tab| {
        let (tiles, focus) = (write_node(tab.tiles.root()), tab.focused().get());
        json!({ "name": tab.name, "tiles": tiles, "focus": focus, "zoomed": tab.zoomed })
    };
    let tabs: Vec<_> = tabs.iter().map(tab).collect();
    json!({ "tabs": tabs, "current": current, "popup": popup.map(PaneId::get) }).to_string()
}

fn write_node(node: &Node) -> Value {
    match node {
        Node::Pane(id) => id.get().into(),
        Node::Split { direction, ratio, first, second } => json!({
            "beside": *direction == Direction::Horizontal,
            "ratio": ratio,
            "first": write_node(first),
            "second": write_node(second),
        }),
    }
}

fn read_layout(workspace: &mut Workspace, text: &str) -> Option<()> {
    let layout: Value = serde_json::from_str(text).ok()?;
    for saved in layout["tabs"].as_array()? {
        let mut tab = Tab::new(read_node(&saved["tiles"])?).ok()?;
        tab.tiles.focus_pane(read_id(&saved["focus"])?).ok()?;
        (tab.name, tab.zoomed) = (saved["name"].as_str()?.into(), saved["zoomed"].as_bool()?);
        workspace.tabs.push(tab);
    }
    workspace.show_tab(layout["current"].as_u64()?.try_into().ok()?);
    workspace.popup = read_id(&layout["popup"]);
    let placed = placed(workspace);
    (BTreeSet::from_iter(&placed).len() == placed.len()).then_some(())
}

fn read_node(node: &Value) -> Option<Node> {
    let Some(beside) = node["beside"].as_bool() else { return read_id(node).map(Node::Pane) };
    Some(Node::Split {
        direction: if beside { Direction::Horizontal } else { Direction::Vertical },
        ratio: node["ratio"].as_f64()? as f32,
        first: read_node(&node["first"])?.into(),
        second: read_node(&node["second"])?.into(),
    })
}

fn read_id(id: &Value) -> Option<PaneId> {
    id.as_u64().map(PaneId::new)
}
