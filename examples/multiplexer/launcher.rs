//! Starting shells, and finding those that are kept.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::UNIX_EPOCH;
use std::{env, io};

use nestty::{Command, Keeper, KeptPane, SavedPane, SessionHandle, Tty};
use ratatui::layout::{Margin, Rect};
use ratatui_hypertile::PaneId;

use crate::shell::Shell;

/// Tells the programs in a kept pane the `NAME` of `--keep`.
const KEEP_VARIABLE: &str = "NESTTY_MULTIPLEXER";

/// With `--keep NAME`, the shell of pane 7 has a keeper named `NAME.7`.
pub(crate) struct Launcher {
    session: SessionHandle,
    pub(crate) keep: Option<String>,
}

impl Launcher {
    pub(crate) fn new(session: SessionHandle, keep: Option<String>) -> io::Result<Self> {
        match &keep {
            // It would draw its own pane inside itself, without end.
            Some(name) if env::var(KEEP_VARIABLE).is_ok_and(|outer| outer == *name) => {
                Err(io::Error::other(format!("this shell is in `{name}` already")))
            }
            _ => Ok(Self { session, keep }),
        }
    }

    pub(crate) fn keeper(&self, id: PaneId) -> Option<Keeper> {
        Some(Keeper::new(format!("{}.{id}", self.keep.as_ref()?)))
    }

    /// The panes that an earlier run has left running.
    pub(crate) fn kept(&self) -> io::Result<BTreeMap<PaneId, KeptPane>> {
        let Some(name) = &self.keep else { return Ok(BTreeMap::new()) };
        let with_id = |pane: KeptPane| {
            let number: u32 = pane.name.strip_prefix(name)?.strip_prefix('.')?.parse().ok()?;
            Some((PaneId::new(number.into()), pane))
        };
        Ok(Keeper::list()?.into_iter().filter_map(with_id).collect())
    }

    /// Attaches to the pane's shell if that is kept. Otherwise it starts one at the size that it will
    /// have in `area`.
    pub(crate) fn start(
        &self,
        id: PaneId,
        area: Rect,
        directory: Option<PathBuf>,
    ) -> io::Result<Shell> {
        let (builder, command) = (self.session.tty(inside(area)), self.command(directory));
        let tty = match self.keeper(id) {
            Some(keeper) => builder.keep(keeper, command)?,
            None => builder.spawn(command)?,
        };
        Ok(self.shell(id, tty))
    }

    /// Starts a shell below a saved history, unless the keeper that has that history is still there.
    pub(crate) fn resume(
        &self,
        id: PaneId,
        area: Rect,
        mut saved: SavedPane,
        is_kept: bool,
    ) -> io::Result<Shell> {
        let area = inside(area);
        if !area.is_empty() {
            saved.history.resize(area.width, area.height);
        }
        let builder = self.session.tty(area).emulator(saved.history);
        let command = self.command(saved.directory);
        let tty = match self.keeper(id) {
            Some(keeper) if is_kept => builder.keep(keeper, command)?,
            // A keeper that another window has just started would not have the history.
            Some(keeper) => builder.keep_new(keeper, command)?,
            None => builder.spawn(command)?,
        };
        Ok(self.shell(id, tty))
    }

    /// The origin of the keeper that has this pane's name now.
    pub(crate) fn origin(&self, id: PaneId) -> Option<String> {
        origin(&self.keeper(id)?.describe().ok()?)
    }

    fn command(&self, directory: Option<PathBuf>) -> Command {
        let command = Command::shell().envs(self.keep.iter().map(|name| (KEEP_VARIABLE, name)));
        // It may have been removed.
        directory.into_iter().filter(|it| it.is_dir()).fold(command, Command::current_dir)
    }

    fn shell(&self, id: PaneId, tty: Tty) -> Shell {
        let (pane, origin, is_kept) =
            (self.session.pane(tty), self.origin(id), self.keep.is_some());
        Shell::new(pane, origin, is_kept)
    }
}

/// Tells a keeper from any earlier or later one of the same name.
pub(crate) fn origin(pane: &KeptPane) -> Option<String> {
    let started = pane.started?.duration_since(UNIX_EPOCH).ok()?;
    Some(format!("{} {}", pane.keeper_id?, started.as_secs()))
}

fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(1, 1))
}
