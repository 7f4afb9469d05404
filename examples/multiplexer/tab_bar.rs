//! The row of tabs, which scrolls to keep the current one in view.

use ratatui::prelude::*;

use crate::ui::Look;
use crate::workspace::Workspace;

const LONGEST_TITLE: usize = 28;
/// The columns at each end that tell of the tabs beyond it.
const ARROW_WIDTH: u16 = 3;

#[derive(Default)]
pub(crate) struct TabBar {
    /// The leftmost tab on show.
    first: usize,
    /// Where a click shows which tab.
    targets: Vec<(Rect, usize)>,
}

impl TabBar {
    pub(crate) fn tab_at(&self, position: Position) -> Option<usize> {
        self.targets.iter().find(|(area, _)| area.contains(position)).map(|(_, index)| *index)
    }

    pub(crate) fn draw(
        &mut self,
        workspace: &Workspace,
        look: &Look,
        frame: &mut Frame,
        area: Rect,
    ) {
        let (count, current) = (workspace.tabs.len(), workspace.current);
        let labels: Vec<_> = (0..count).map(|index| label(workspace, index, look)).collect();
        let fit = |labels: &[Line], area: Rect| {
            labels.iter().map(Line::width).sum::<usize>() <= area.width.into()
        };
        let arrow = Constraint::Length(if fit(&labels, area) { 0 } else { ARROW_WIDTH });
        let [left, mut room, right] =
            area.layout(&Layout::horizontal([arrow, Constraint::Fill(1), arrow]));

        self.first = self.first.min(current);
        while self.first < current && !fit(&labels[self.first..=current], room) {
            self.first += 1;
        }
        while self.first > 0 && fit(&labels[self.first - 1..], room) {
            self.first -= 1;
        }

        self.targets.clear();
        let mut show = |line: &Line, area, index| {
            frame.render_widget(line, area);
            self.targets.push((area, index));
        };
        let mut end = self.first;
        while end < count && (end <= current || fit(&labels[end..=end], room)) {
            let place = Rect { width: room.width.min(labels[end].width() as u16), ..room };
            (room.x, room.width) = (place.right(), room.width - place.width);
            show(&labels[end], place, end);
            end += 1;
        }
        if self.first > 0 {
            let mark = mark(workspace, 0..self.first, look);
            show(&Line::from(vec![" ‹".fg(look.accent), mark]), left, self.first - 1);
        }
        if end < count {
            show(
                &Line::from(vec![mark(workspace, end..count, look), "› ".fg(look.accent)]),
                right,
                end,
            );
        }
    }
}

fn label(workspace: &Workspace, index: usize, look: &Look) -> Line<'static> {
    let tab = &workspace.tabs[index];
    let progress = tab.panes().into_iter().map(|id| workspace.shells[&id].pane.tty().progress());
    let ring = look.progress_bar.clone().progress(nestty::Progress::combine(progress)).ring();
    let title = match &*tab.name {
        "" => format!("{:.LONGEST_TITLE$}", workspace.shells[&tab.focused()].title()),
        name => name.into(),
    };
    let text = format!(" {} {title} ", index + 1);
    let text =
        if index == workspace.current { text.fg(look.accent).reversed() } else { text.into() };
    Line::from(vec![" ".into(), ring, " ".into(), text, mark(workspace, index..index + 1, look)])
}

/// Tells if a pane of these tabs wants input, or has output that the user has not seen.
fn mark(workspace: &Workspace, tabs: std::ops::Range<usize>, look: &Look) -> Span<'static> {
    let hidden = tabs.filter(|index| *index != workspace.current);
    let ids = hidden.flat_map(|index| workspace.tabs[index].panes());
    let shells: Vec<_> = ids.map(|id| &workspace.shells[&id]).collect();
    if shells.iter().any(|shell| shell.wants_input()) {
        "?".fg(look.alert).reversed()
    } else if shells.iter().any(|shell| shell.pane.tty().has_unseen_output()) {
        "•".fg(look.alert)
    } else {
        " ".into()
    }
}
