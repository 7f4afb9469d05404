//! Selecting with the mouse: click counts, drags, and scrolling at the edges.

use std::time::{Duration, Instant};

use nestty_emulator::{Modifiers, Point, Scroll, SelectionKind, ViewMut};
use ratatui_core::layout::{Position, Rect};

use super::mouse;
use super::mouse_options::is_held;
use crate::pane::search;
use crate::pane::{Outcome, Pane};

#[derive(Debug, Clone, Copy)]
pub(super) struct Click {
    time: Instant,
    position: Position,
    /// 1 to 3.
    count: u8,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Drag {
    /// Where the button went down.
    origin: Position,
    /// The selection that starts once the mouse moves. A plain click selects nothing.
    pending: Option<(SelectionKind, Point)>,
    /// When the view last stepped, while the mouse is past an edge with more to show.
    stepped: Option<Instant>,
    /// The top line at the press, if the view was following the output. It stays there for as long
    /// as the drag lasts, so that the text does not run away from under the mouse.
    held_top: Option<u64>,
}

impl Drag {
    /// Once the view is off the bottom, the emulator keeps it in place.
    fn hold_view(&self, view: &mut ViewMut<'_>) {
        if let Some(top) = self.held_top
            && view.view().scroll_offset() == 0
        {
            view.scroll(Scroll::To(top));
        }
    }

    /// The user is about to scroll, and the view is theirs from there on.
    pub(super) fn leave_view(&mut self, view: &mut ViewMut<'_>) {
        self.hold_view(view);
        self.held_top = None;
    }

    pub(super) fn release_view(&self, view: &mut ViewMut<'_>) {
        if self.held_top.is_some() {
            view.scroll(Scroll::Bottom);
        }
    }
}

impl Pane {
    pub(super) fn press_selection(&mut self, held: Modifiers, extend: bool) -> Outcome {
        if !self.options.mouse.select {
            return Outcome::Ignored;
        }
        let kind = match self.count_click() {
            2 => SelectionKind::Word,
            3 => SelectionKind::Line,
            _ if is_held(self.options.mouse.block_with, held) => SelectionKind::Block,
            _ => SelectionKind::Character,
        };
        let origin = self.input.mouse.position;
        let mut drag = Drag { origin, pending: None, stepped: None, held_top: None };
        self.with_view_mut(|view| {
            // The user aims at the last frame, and more output may have come since.
            if view.view().scroll_offset() == 0 {
                drag.held_top = self.layout.live_top;
            }
            drag.hold_view(view);
            let point = self.layout.nearest_point(view.view(), origin);
            if extend {
                search::select_match(view);
            }
            if matches!(kind, SelectionKind::Word | SelectionKind::Line) {
                view.start_selection(kind, point);
            } else if extend && view.view().selection().is_some() {
                view.extend_selection(point);
            } else {
                search::clear_selection_or_match(view);
                drag.pending = Some((kind, point));
            }
            bring_copy_cursor(view, point);
        });
        self.keep(drag)
    }

    fn count_click(&mut self) -> u8 {
        let (time, position) = (Instant::now(), self.input.mouse.position);
        let earlier = self.input.mouse.last_click.filter(|last| {
            last.position == position && time - last.time < self.options.mouse.multi_click
        });
        let count = earlier.map_or(1, |last| last.count % 3 + 1);
        self.input.mouse.last_click = Some(Click { time, position, count });
        count
    }

    pub(super) fn drag_selection(&mut self, mut drag: Drag) -> Outcome {
        let position = self.input.mouse.position;
        if position != drag.origin {
            self.input.mouse.last_click = None;
        }
        self.with_view_mut(|view| {
            drag.hold_view(view);
            let head = self.layout.nearest_point(view.view(), position);
            let moved = |(_, anchor): &mut (_, Point)| position != drag.origin || head != *anchor;
            if let Some((kind, anchor)) = drag.pending.take_if(moved) {
                view.start_selection(kind, anchor);
            }
            if drag.pending.is_none() {
                view.extend_selection(head);
                bring_copy_cursor(view, head);
            }
        });
        self.keep(drag)
    }

    pub(super) fn finish_selection(&mut self, drag: Drag) -> Outcome {
        // Output that scrolls between the press and the release does not make a click a drag.
        if self.input.mouse.position != drag.origin {
            self.drag_selection(drag);
            self.input.mouse.drag = None;
        }
        self.with_view_mut(|view| drag.release_view(view));
        let selected = self.with_view(|view| view.selection().is_some());
        if drag.pending.is_some() && self.input.mouse.position == drag.origin {
            self.click_prompt();
        }
        let copy = selected && self.options.mouse.copy_on_select;
        Outcome::copy(copy.then(|| self.selected_text()).flatten()).unwrap_or(Outcome::Handled)
    }

    fn keep(&mut self, drag: Drag) -> Outcome {
        self.input.mouse.drag = Some(mouse::Drag::Select(drag));
        Outcome::Handled
    }

    pub(in crate::pane) fn hold_view_for_drag(&self, view: &mut ViewMut<'_>) {
        if let Some(mouse::Drag::Select(drag)) = &self.input.mouse.drag {
            drag.hold_view(view);
        }
    }

    pub(in crate::pane) fn edge_scroll_timeout(&self) -> Option<Duration> {
        let Some(mouse::Drag::Select(drag)) = &self.input.mouse.drag else {
            return None;
        };
        let interval = self.options.mouse.edge_scroll?;
        Some(interval.saturating_sub(drag.stepped?.elapsed()))
    }

    /// Runs with each draw, because a mouse that is held still sends nothing. The further it is
    /// past the edge, the more lines a step has.
    pub(in crate::pane) fn scroll_at_edge(&mut self, frame: Rect) {
        let Some(mouse::Drag::Select(mut drag)) = self.input.mouse.drag else {
            return;
        };
        let due = (self.edge_scroll_timeout()).is_none_or(|wait| wait.is_zero());
        if !due || self.options.mouse.edge_scroll.is_none() {
            return;
        }
        let (text, y) = (self.layout.text, self.input.mouse.position.y);
        // The mouse cannot pass the frame's own edge, so there the outermost row counts, unless
        // the drag began on it.
        let margin = |at_frame_edge: bool| u16::from(at_frame_edge && y != drag.origin.y);
        let top = text.top().saturating_add(margin(text.top() <= frame.top()));
        let bottom = (text.bottom()).saturating_sub(margin(text.bottom() >= frame.bottom()));
        let scroll = match y {
            y if y < top => Scroll::Up(usize::from(top - y)),
            y if y >= bottom => Scroll::Down(usize::from(y - bottom) + 1),
            _ => Scroll::Up(0),
        };
        let moved = self.with_view_mut(|view| {
            drag.hold_view(view);
            let before = view.view().top();
            view.scroll(scroll);
            view.view().top() != before
        });
        drag.stepped = moved.then(Instant::now);
        if moved {
            drag.held_top = None;
            self.drag_selection(drag);
        } else {
            self.keep(drag);
        }
    }
}

/// In copy mode the cursor goes where the mouse selects.
fn bring_copy_cursor(view: &mut ViewMut<'_>, point: Point) {
    if view.view().copy_cursor().is_some() {
        view.set_copy_cursor(point);
    }
}
