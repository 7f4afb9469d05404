//! All the shells, and the tabs and the popup in which they show.

use std::collections::BTreeMap;
use std::io;

use nestty::{Emulator, SavedPane};
use ratatui::layout::{Constraint, Direction, Rect};
use ratatui_hypertile::PaneId;
use ratatui_hypertile::raw::Node;

use crate::launcher::Launcher;
use crate::layout::Layout;
use crate::shell::Shell;
use crate::tab::Tab;

/// Each shell is in one tab, or is the popup.
pub(crate) struct Workspace {
    pub(crate) launcher: Launcher,
    pub(crate) shells: BTreeMap<PaneId, Shell>,
    /// Never empty while the app runs.
    pub(crate) tabs: Vec<Tab>,
    pub(crate) current: usize,
    pub(crate) popup: Option<PaneId>,
    pub(crate) shows_popup: bool,
    /// Where the panes are drawn.
    pub(crate) area: Rect,
    /// No id is used twice in one run.
    last_id: PaneId,
}

impl Workspace {
    pub(crate) fn new(launcher: Launcher, area: Rect) -> Self {
        let (shells, tabs, current, popup, shows_popup) = Default::default();
        Self { launcher, shells, tabs, current, popup, shows_popup, area, last_id: PaneId::new(0) }
    }

    pub(crate) fn tab(&mut self) -> &mut Tab {
        &mut self.tabs[self.current]
    }

    pub(crate) fn shown_popup(&self) -> Option<PaneId> {
        self.popup.filter(|_| self.shows_popup)
    }

    pub(crate) fn popup_area(&self) -> Rect {
        self.area.centered(Constraint::Percentage(80), Constraint::Percentage(80))
    }

    /// Where a pane is drawn when its tab is on show.
    pub(crate) fn place(&mut self, id: PaneId) -> Rect {
        let place = self.tabs.iter_mut().find_map(|tab| tab.place(id, self.area));
        place.unwrap_or(self.popup_area())
    }

    pub(crate) fn layout(&self) -> Layout {
        let origin = |(id, shell): (&PaneId, &Shell)| Some((id.get(), shell.origin.clone()?));
        let origins = self.shells.iter().filter_map(origin).collect();
        Layout { tabs: self.tabs.clone(), current: self.current, popup: self.popup, origins }
    }

    /// Adds a layout's tabs, with the panes to which `new_id` gives an id. The first layout that
    /// has any also says which tab is on show.
    pub(crate) fn add_tabs(
        &mut self,
        layout: &Layout,
        mut new_id: impl FnMut(PaneId) -> Option<PaneId>,
    ) {
        let is_first = self.tabs.is_empty();
        for (index, tab) in layout.tabs.iter().enumerate() {
            self.tabs.extend(tab.renumbered(&mut new_id));
            if is_first && index == layout.current {
                self.current = self.tabs.len().saturating_sub(1);
            }
        }
        self.popup = self.popup.or_else(|| new_id(layout.popup?));
    }

    pub(crate) fn focused_id(&self) -> PaneId {
        self.shown_popup().unwrap_or_else(|| self.tabs[self.current].focused())
    }

    pub(crate) fn focused(&mut self) -> &mut Shell {
        self.shells.get_mut(&self.focused_id()).expect("each pane has a shell")
    }

    /// Tells the panes which of them has the focus.
    pub(crate) fn show_focus(&mut self) {
        let focused = self.focused_id();
        self.shells.iter_mut().for_each(|(id, shell)| shell.pane.set_focused(*id == focused));
    }

    pub(crate) fn show_tab(&mut self, index: usize) {
        if index < self.tabs.len() {
            (self.current, self.shows_popup) = (index, false);
        }
    }

    pub(crate) fn open_tab(&mut self) -> io::Result<()> {
        let id = self.new_id();
        self.start(id, self.area)?;
        self.tabs.push(Tab::new(Node::Pane(id))?);
        self.show_tab(self.tabs.len() - 1);
        Ok(())
    }

    pub(crate) fn split(&mut self, direction: Direction) -> io::Result<()> {
        // The tab changes only if all goes well.
        let (mut tab, id) = (self.tab().clone(), self.new_id());
        self.start(id, tab.split(direction, id, self.area)?)?;
        (*self.tab(), self.shows_popup) = (tab, false);
        Ok(())
    }

    /// The popup's shell runs on while it is hidden.
    pub(crate) fn toggle_popup(&mut self) -> io::Result<()> {
        let shows = self.shown_popup().is_none();
        if self.popup.is_none() {
            let id = self.new_id();
            self.start(id, self.popup_area())?;
            self.popup = Some(id);
        }
        self.shows_popup = shows;
        Ok(())
    }

    pub(crate) fn restart_focused(&mut self) -> io::Result<()> {
        let (id, tty) = (self.focused_id(), self.focused().pane.tty_mut());
        match tty.restart() {
            // Its keeper has gone.
            Err(error) if error.kind() == io::ErrorKind::Unsupported => {
                let saved = SavedPane::new(tty.with(Emulator::history_only), tty.directory());
                let area = self.place(id);
                self.shells.insert(id, self.launcher.resume(id, area, saved, false)?);
                Ok(())
            }
            restarted => restarted,
        }
    }

    /// Starts a shell in the directory of the focused one.
    fn start(&mut self, id: PaneId, area: Rect) -> io::Result<()> {
        let directory =
            if self.tabs.is_empty() { None } else { self.focused().pane.tty().directory() };
        self.shells.insert(id, self.launcher.start(id, area, directory)?);
        Ok(())
    }

    fn new_id(&mut self) -> PaneId {
        let highest = self.shells.keys().fold(self.last_id, |highest, id| highest.max(*id));
        // Another window on the same kept panes may have taken some.
        let is_free =
            |id: &PaneId| self.launcher.keeper(*id).is_none_or(|it| it.describe().is_err());
        self.last_id = (highest.get() + 1..).map(PaneId::new).find(is_free).expect("no end");
        self.last_id
    }

    pub(crate) fn remove(&mut self, id: PaneId) {
        self.shells.remove(&id);
        self.popup.take_if(|popup| *popup == id);
        if let Some(index) = self.tabs.iter_mut().position(|tab| !tab.remove(id)) {
            self.tabs.remove(index);
            self.current -= usize::from(index < self.current);
        }
        // The popup may have work in it, so it does not end with the last tab.
        if self.tabs.is_empty() {
            self.tabs.extend(self.popup.take().and_then(|id| Tab::new(Node::Pane(id)).ok()));
        }
        self.current = self.current.min(self.tabs.len().saturating_sub(1));
    }

    /// Dropping a kept pane would only detach from it.
    pub(crate) fn end_shells(&mut self) -> io::Result<()> {
        self.shells.values_mut().for_each(Shell::close);
        // Another window may have given the name of a keeper that has gone to a new pane.
        let own =
            self.shells.iter().filter(|(id, shell)| self.launcher.origin(**id) == shell.origin);
        let keepers = own.filter_map(|(id, _)| self.launcher.keeper(*id));
        let mut errors: Vec<_> = keepers.filter_map(|keeper| keeper.stop().err()).collect();
        errors.retain(|error| error.kind() != io::ErrorKind::NotFound);
        errors.pop().map_or(Ok(()), Err)
    }
}
