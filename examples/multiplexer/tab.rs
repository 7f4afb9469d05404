//! A tab: a tree of splits, which `ratatui-hypertile` lays out.

use std::collections::BTreeMap;
use std::io;

use ratatui::layout::{Direction, Rect};
use ratatui_hypertile::raw::{Node, collect_pane_ids};
use ratatui_hypertile::{Hypertile, HypertileAction, PaneId, Towards};

/// The share of a split by which a key moves its divider.
const RESIZE_STEP: f32 = 0.05;
/// A border on each side, and one cell between them.
const SMALLEST_PANE: u16 = 3;

#[derive(Clone)]
pub(crate) struct Tab {
    /// Empty unless the user has given one.
    pub(crate) name: String,
    pub(crate) tiles: Hypertile,
    /// The focused pane fills the tab.
    pub(crate) zoomed: bool,
}

impl Tab {
    pub(crate) fn new(root: Node) -> io::Result<Self> {
        let mut tiles = Hypertile::new();
        tiles.set_root(root).map_err(io::Error::other)?;
        Ok(Self { name: String::new(), tiles, zoomed: false })
    }

    /// This tab with other ids, and without the panes that get none.
    pub(crate) fn renumbered(
        &self,
        mut new_id: impl FnMut(PaneId) -> Option<PaneId>,
    ) -> Option<Self> {
        let new_ids: BTreeMap<_, _> = self.panes().into_iter().map(|id| (id, new_id(id))).collect();
        let mut tab = Self::new(renumber(self.tiles.root(), &new_ids)?).ok()?;
        tab.name.clone_from(&self.name);
        if let Some(focused) = new_ids[&self.focused()] {
            tab.tiles.focus_pane(focused).ok()?;
            tab.zoomed = self.zoomed;
        }
        Some(tab)
    }

    pub(crate) fn panes(&self) -> Vec<PaneId> {
        collect_pane_ids(self.tiles.root())
    }

    pub(crate) fn focused(&self) -> PaneId {
        self.tiles.focused_pane().expect("a tree has a leaf")
    }

    /// The panes on show, with their places in `area`.
    pub(crate) fn arrange(&mut self, area: Rect) -> Vec<(PaneId, Rect)> {
        self.tiles.compute_layout(area);
        if self.zoomed {
            vec![(self.focused(), area)]
        } else {
            self.tiles.state().panes().collect()
        }
    }

    pub(crate) fn place(&mut self, id: PaneId, area: Rect) -> Option<Rect> {
        self.tiles.compute_layout(area);
        self.tiles
            .pane_rect(id)
            .map(|place| if self.zoomed && id == self.focused() { area } else { place })
    }

    /// Gives half of the focused pane's place to `id`, and returns that half.
    pub(crate) fn split(
        &mut self,
        direction: Direction,
        id: PaneId,
        area: Rect,
    ) -> io::Result<Rect> {
        self.zoomed = false;
        self.tiles.state_mut().split(direction, id).map_err(io::Error::other)?;
        let place = self.place(id, area).filter(|it| it.width.min(it.height) >= SMALLEST_PANE);
        place.ok_or_else(|| io::Error::other("No room for another pane"))
    }

    /// Returns whether any pane is left.
    pub(crate) fn remove(&mut self, id: PaneId) -> bool {
        let focused = self.focused();
        if self.tiles.focus_pane(id).is_err() {
            return true;
        }
        self.zoomed &= id != focused;
        let has_others = self.tiles.close_focused().is_ok();
        // If the focused pane has gone, its neighbour keeps the focus.
        let _ = self.tiles.focus_pane(focused);
        has_others
    }

    pub(crate) fn focus_next(&mut self) {
        self.zoomed = false;
        self.tiles.apply_action(HypertileAction::FocusNext);
    }

    pub(crate) fn move_focus(&mut self, direction: Direction, towards: Towards, area: Rect) {
        self.zoomed = false;
        let edge = |rect: Rect| match (direction, towards) {
            (Direction::Horizontal, Towards::Start) => rect.left(),
            (Direction::Horizontal, Towards::End) => rect.right(),
            (Direction::Vertical, Towards::Start) => rect.top(),
            (Direction::Vertical, Towards::End) => rect.bottom(),
        };
        // At the tab's edge the focus would move sideways.
        if self.place(self.focused(), area).map(edge) != Some(edge(area)) {
            self.tiles.apply_action(HypertileAction::FocusDirection { direction, towards });
        }
    }

    /// Moves the nearest divider that can move that way.
    pub(crate) fn resize(&mut self, way: Direction, towards: Towards) {
        self.zoomed = false;
        let focused = self.tiles.pane_path(self.focused()).unwrap_or_default();
        let mut nearest = None;
        self.tiles.walk_preorder(|path, node| match *node {
            Node::Split { direction, ratio, .. }
                if direction == way && focused.starts_with(path) =>
            {
                nearest = Some((path.to_vec(), ratio));
            }
            _ => {}
        });
        if let Some((path, ratio)) = nearest {
            let step = if towards == Towards::End { RESIZE_STEP } else { -RESIZE_STEP };
            let _ = self.tiles.set_split_ratio(&path, ratio + step);
        }
    }
}

fn renumber(node: &Node, new_ids: &BTreeMap<PaneId, Option<PaneId>>) -> Option<Node> {
    match *node {
        Node::Pane(id) => new_ids[&id].map(Node::Pane),
        Node::Split { direction, ratio, ref first, ref second } => {
            match (renumber(first, new_ids), renumber(second, new_ids)) {
                (Some(first), Some(second)) => Some(Node::Split {
                    direction,
                    ratio,
                    first: first.into(),
                    second: second.into(),
                }),
                (first, second) => first.or(second),
            }
        }
    }
}
