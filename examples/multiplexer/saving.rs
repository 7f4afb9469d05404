//! Saving the workspace, and bringing it back.
//!
//! The file of `--state` and the keepers of `--keep` may each have been used without the other, so
//! the same number can stand for two panes. A keeper takes the place of a saved pane only if that
//! was saved from this very keeper. Otherwise both come back.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use nestty::{Config, SavedState, StateFile};
use ratatui_hypertile::PaneId;
use ratatui_hypertile::raw::Node;

use crate::launcher::origin;
use crate::layout::Layout;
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
        let (saved, kept) = (self.load(config)?, workspace.launcher.kept()?);
        let saved_layout = Layout::read(&saved.note)
            .ok_or_else(|| io::Error::other("the saved layout is not a multiplexer's"))?;

        let is_free = |id: &PaneId| !kept.contains_key(id) && !saved.panes.contains_key(&id.get());
        let mut free_ids = (1..).map(PaneId::new).filter(is_free);
        let new_id = |id| match kept.get(&id) {
            Some(pane) if !saved_layout.has_origin(id, origin(pane).as_ref()) => {
                (id, free_ids.next().expect("no end"))
            }
            _ => (id, id),
        };
        let new_ids = BTreeMap::from_iter(saved.panes.keys().copied().map(PaneId::new).map(new_id));
        let ids = BTreeSet::from_iter(kept.keys().chain(new_ids.values()).copied());

        // A pane goes where the first layout that knows it has it, or else into a tab of its own.
        let mut unplaced = ids.clone();
        for layout in kept.values().filter_map(|pane| Layout::read(&pane.note)) {
            workspace.add_tabs(&layout, |id| {
                let is_saved = saved_layout.has_origin(id, layout.origins.get(&id.get()));
                unplaced.take(Some(&id).filter(|id| is_saved || kept.contains_key(id))?)
            });
        }
        workspace.add_tabs(&saved_layout, |id| unplaced.take(new_ids.get(&id)?));
        for id in unplaced {
            workspace.tabs.push(Tab::new(Node::Pane(id))?);
        }

        let mut histories: BTreeMap<_, _> =
            saved.panes.into_iter().map(|(id, pane)| (new_ids[&PaneId::new(id)], pane)).collect();
        for id in ids {
            let (area, is_kept) = (workspace.place(id), kept.contains_key(&id));
            let mut shell = match histories.remove(&id) {
                Some(saved) => workspace.launcher.resume(id, area, saved, is_kept)?,
                None => workspace.launcher.start(id, area, None)?,
            };
            shell.origin = shell.origin.or(saved_layout.origins.get(&id.get()).cloned());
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
        let layout = workspace.layout().write();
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
