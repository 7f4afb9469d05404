//! Who gets the mouse: the child, the selection, the scrollbar or a link.
//!
//! The press decides. Its drags and release go the same way, wherever the mouse is by then.

use std::io;

use nestty_emulator::{
    Input, MouseAction as Kind, MouseButton, MouseInput, MouseTracking, Scroll, View,
};
use ratatui_core::layout::Position;
use ratatui_core::style::Style;

use super::mouse_options::is_held;
use super::select;
use crate::TerminalView;
use crate::pane::{Outcome, Pane, scrollbar};

#[derive(Debug, Default)]
pub(super) struct State {
    pub(super) drag: Option<Drag>,
    pub(super) last_click: Option<select::Click>,
    /// Where the mouse was last seen.
    pub(super) position: Position,
    /// The modifier for links was held there.
    hovering: bool,
}

#[derive(Debug)]
pub(super) enum Drag {
    /// The buttons that the child has seen go down.
    Child(Vec<MouseButton>),
    Select(select::Drag),
    /// The row of the thumb that is held.
    Scrollbar(u16),
}

impl Pane {
    pub(super) fn handle_mouse(&mut self, event: MouseInput) -> io::Result<Outcome> {
        if self.has_missed_release(event) {
            self.end_drag()?;
        }
        let mouse = &mut self.input.mouse;
        mouse.position = Position::new(event.col, event.row);
        self.changed |= std::mem::take(&mut mouse.hovering);
        match (event.action, mouse.drag.take()) {
            (_, Some(Drag::Child(held))) => self.drag_for_child(event, held),
            (Kind::Drag(_), Some(Drag::Select(drag))) => Ok(self.drag_selection(drag)),
            (Kind::Release(_), Some(Drag::Select(drag))) => Ok(self.finish_selection(drag)),
            (Kind::Drag(_), Some(Drag::Scrollbar(grip))) => Ok(self.drag_scrollbar(grip)),
            (Kind::Release(_), Some(Drag::Scrollbar(_))) => Ok(Outcome::Handled),
            (Kind::Drag(_) | Kind::Release(_), None) => Ok(Outcome::Ignored),
            (_, None) => self.begin(event),
            (kind, Some(Drag::Select(mut drag))) => {
                self.with_view_mut(|view| drag.leave_view(view));
                self.scroll_history(kind);
                Ok(self.drag_selection(drag))
            }
            (_, Some(Drag::Scrollbar(_))) => self.begin(event),
        }
    }

    /// Whether `event` shows that the drag under way is over, although no release came. It may have
    /// happened outside the host's window, or after the child had turned tracking off.
    fn has_missed_release(&self, event: MouseInput) -> bool {
        let Some(Drag::Child(held)) = &self.input.mouse.drag else {
            return matches!(event.action, Kind::Move | Kind::Press(_));
        };
        let tracks = self.tty.with(|vt| vt.mouse_tracking() != MouseTracking::Off);
        if !tracks || !self.tty.is_writable() {
            return true;
        }
        match event.action {
            Kind::Press(button) => held.contains(&button),
            Kind::Move => true,
            Kind::Drag(_) | Kind::Release(_) => false,
            _ => is_held(self.options.mouse.override_with, event.modifiers),
        }
    }

    /// A press, a move or the wheel, with no drag under way.
    fn begin(&mut self, event: MouseInput) -> io::Result<Outcome> {
        let (layout, position) = (self.layout, self.input.mouse.position);
        if layout.scrollbar.contains(position) {
            return Ok(match event.action {
                Kind::Press(MouseButton::Left) => self.grip_scrollbar(),
                kind => self.scroll_history(kind),
            });
        }
        if !layout.text.contains(position) {
            return Ok(Outcome::Ignored);
        }
        let options = &self.options.mouse;
        let (tracks, alternate, live) = self.tty.with(|vt| {
            let view = vt.screen().view(self.viewer());
            let live = view.scroll_offset() == 0 && view.copy_cursor().is_none();
            (vt.mouse_tracking() != MouseTracking::Off, vt.screen().is_alternate(), live)
        });
        // A child cannot make sense of positions in the history, and one that has ended, or a log,
        // may have left tracking on.
        let reachable = options.to_child && live && self.tty.is_writable();
        let tracks = reachable && tracks;
        let overridden = is_held(options.override_with, event.modifiers);
        let on_link = is_held(options.link_with, event.modifiers);
        match event.action {
            Kind::Press(_) if tracks && !overridden => self.drag_for_child(event, Vec::new()),
            _ if tracks && !overridden => self.send_mouse(event),
            Kind::Press(MouseButton::Left) => {
                let link = on_link.then(|| self.link_at(position)).flatten();
                Ok(match link {
                    Some(link) => Outcome::Link(link.uri),
                    None => self.press_selection(event.modifiers, overridden && !tracks),
                })
            }
            Kind::Move => {
                self.input.mouse.hovering = on_link;
                self.changed |= on_link;
                Ok(Outcome::handled_if(on_link))
            }
            Kind::Press(_) => Ok(Outcome::Ignored),
            _ if alternate && reachable && !overridden => self.wheel_as_arrows(event),
            kind => Ok(self.scroll_history(kind)),
        }
    }

    fn drag_for_child(
        &mut self,
        mut event: MouseInput,
        mut held: Vec<MouseButton>,
    ) -> io::Result<Outcome> {
        match event.action {
            Kind::Press(button) => held.push(button),
            Kind::Release(button) => {
                // A host without SGR reports says Left for every release.
                let index = held.iter().position(|held| *held == button);
                event.action = Kind::Release(held.remove(index.unwrap_or(0)));
            }
            _ => {}
        }
        self.input.mouse.drag = (!held.is_empty()).then_some(Drag::Child(held));
        self.send_mouse(event)
    }

    /// Ends a drag whose release will not come.
    pub(super) fn end_drag(&mut self) -> io::Result<()> {
        let Position { x: column, y: row } = self.input.mouse.position;
        match self.input.mouse.drag.take() {
            Some(Drag::Child(held)) => {
                for button in held {
                    self.send_mouse(MouseInput::new(Kind::Release(button), column, row))?;
                }
            }
            Some(Drag::Select(drag)) => self.with_view_mut(|view| drag.release_view(view)),
            Some(Drag::Scrollbar(_)) | None => {}
        }
        Ok(())
    }

    fn send_mouse(&mut self, mut event: MouseInput) -> io::Result<Outcome> {
        let position = Position::new(event.col, event.row);
        (event.col, event.row) =
            (self.tty).with(|vt| self.layout.nearest_cell(vt.screen(), position));
        Ok(Outcome::handled_if(self.send(Input::Mouse(event))?))
    }

    /// Follows a click that has selected nothing. A shell that has asked for it moves its cursor.
    pub(super) fn click_prompt(&self) {
        let is_live = self.with_view(|it| it.scroll_offset() == 0 && it.copy_cursor().is_none());
        if self.options.mouse.to_child && is_live && self.tty.is_writable() {
            // A shell that has left 64 MiB unread does not miss a click.
            let _ = self.report(|vt| {
                let (col, row) = self.layout.nearest_cell(vt.screen(), self.input.mouse.position);
                vt.send_prompt_click(col, row)
            });
        }
    }

    /// The emulator makes one arrow key of each notch, unless the child has turned that off.
    fn wheel_as_arrows(&mut self, event: MouseInput) -> io::Result<Outcome> {
        (0..self.options.mouse.wheel_lines)
            .try_fold(Outcome::Ignored, |_, _| self.send_mouse(event))
    }

    fn scroll_history(&self, kind: Kind) -> Outcome {
        match (kind, usize::from(self.options.mouse.wheel_lines)) {
            (Kind::WheelUp, lines @ 1..) => self.scroll(|_| Scroll::Up(lines)),
            (Kind::WheelDown, lines @ 1..) => self.scroll(|_| Scroll::Down(lines)),
            _ => Outcome::Ignored,
        }
    }

    /// A press on the thumb takes hold of it there. One on the track brings its middle over.
    fn grip_scrollbar(&mut self) -> Outcome {
        let track = self.layout.scrollbar;
        let row = self.input.mouse.position.y - track.y;
        let thumb = self.with_view(|view| scrollbar::thumb(view, track.height));
        if thumb.contains(&row) {
            self.input.mouse.drag = Some(Drag::Scrollbar(row - thumb.start));
            return Outcome::Handled;
        }
        self.drag_scrollbar((thumb.end - thumb.start) / 2)
    }

    fn drag_scrollbar(&mut self, grip: u16) -> Outcome {
        self.input.mouse.drag = Some(Drag::Scrollbar(grip));
        // The track is as tall as the text, and may have gone when the thumb reached the bottom.
        let text = self.layout.text;
        let row = (self.input.mouse.position.y).saturating_sub(text.y.saturating_add(grip));
        self.scroll(|view| Scroll::To(scrollbar::line_for(view, text.height, row)))
    }

    pub(in crate::pane) fn underline_hovered_link<'a>(
        &self,
        widget: TerminalView<'a>,
        view: View<'_>,
    ) -> TerminalView<'a> {
        let mouse = &self.input.mouse;
        let link = (mouse.hovering).then(|| self.layout.link_at(view, mouse.position));
        let span = link.flatten().map(|link| link.span);
        widget.highlight(span, Style::new().underlined())
    }
}
