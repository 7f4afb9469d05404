//! Clicks on tabs and panes, and drags of dividers.

use nestty::{MouseAction, MouseButton, MouseInput};
use ratatui::layout::{Direction, Margin, Position};
use ratatui_hypertile::SplitSnapshot;

use crate::App;
use crate::commands::Mode;

pub(crate) struct Drag {
    /// As it was at the press.
    split: SplitSnapshot,
    start: Position,
}

impl Drag {
    fn ratio_at(&self, position: Position) -> f32 {
        let (from, to, length) = match self.split.direction {
            Direction::Horizontal => (self.start.x, position.x, self.split.rect.width),
            Direction::Vertical => (self.start.y, position.y, self.split.rect.height),
        };
        self.split.ratio + (f32::from(to) - f32::from(from)) / f32::from(length)
    }
}

impl App {
    /// Returns whether the app has taken it. If not, it is for the panes.
    pub(crate) fn mouse(&mut self, mouse: MouseInput) -> bool {
        let (position, workspace) = (Position::new(mouse.col, mouse.row), &mut self.workspace);
        let on_bar = position.y < workspace.area.top();
        match (mouse.action, &self.mode) {
            (MouseAction::Drag(_), Mode::Dragging(drag)) => {
                // The split may have gone with one of its panes.
                let _ = workspace
                    .tab()
                    .tiles
                    .set_split_ratio(&drag.split.path, drag.ratio_at(position));
            }
            (MouseAction::Release(_), Mode::Dragging(_)) => self.mode = Mode::Typing,
            (MouseAction::WheelUp, _) if on_bar => {
                workspace.show_tab(workspace.current.saturating_sub(1))
            }
            (MouseAction::WheelDown, _) if on_bar => workspace.show_tab(workspace.current + 1),
            (MouseAction::Press(button), _) => return self.press(button, position),
            _ => return false,
        }
        true
    }

    fn press(&mut self, button: MouseButton, position: Position) -> bool {
        let workspace = &mut self.workspace;
        self.mode = Mode::Typing;
        if let Some(index) = self.tab_bar.tab_at(position) {
            workspace.show_tab(index);
            return true;
        }
        if workspace.shown_popup().is_some() {
            workspace.shows_popup = workspace.popup_area().contains(position);
            return !workspace.shows_popup;
        }
        let tab = &mut workspace.tabs[workspace.current];
        let places = tab.arrange(workspace.area);
        let Some(&(id, place)) = places.iter().find(|(_, place)| place.contains(position)) else {
            return false;
        };
        // While a pane is scrolled back, its right border is its scrollbar.
        let pane = &workspace.shells[&id].pane;
        let on_scrollbar = position.x + 1 == place.right()
            && pane.tty().with(|vt| vt.screen().view(pane.viewer()).scroll_offset() > 0);
        let on_border = !on_scrollbar && !place.inner(Margin::new(1, 1)).contains(position);
        match tab.tiles.split_at(position.x, position.y, 1) {
            Some(split) if on_border && button == MouseButton::Left && !tab.zoomed => {
                self.mode = Mode::Dragging(Drag { split, start: position });
                true
            }
            _ => {
                let _ = tab.tiles.focus_pane(id);
                false
            }
        }
    }
}
