//! The prefix key and the commands after it, and clicks on tabs and panes.

use std::io;

use nestty::{Action, Input, MouseAction, Outcome, Pane, SelectionKind, Session};
use ratatui::crossterm::event::{KeyCode, KeyModifiers};
use ratatui::layout::{Direction, Position};

use crate::{App, start_shell};

const PREFIX: (KeyCode, KeyModifiers) = (KeyCode::Char('g'), KeyModifiers::CONTROL);

impl App {
    pub(crate) fn handle(&mut self, session: &mut Session, event: &Input) -> io::Result<Outcome> {
        // Some hosts report Shift by itself, on the way to a key such as `|`.
        if let Some(key) = event.pressed().filter(|key| !matches!(key.code, KeyCode::Modifier(_))) {
            self.notice = None;
            let (was_prefixed, is_prefix) = (self.prefixed, (key.code, key.modifiers) == PREFIX);
            self.prefixed = is_prefix && !was_prefixed;
            // The prefix twice goes to the child.
            match (was_prefixed, is_prefix) {
                (false, true) => return Ok(Outcome::Handled),
                (true, false) => {
                    let outcome = self.command(session, key.code)?;
                    return session.act(outcome);
                }
                _ => {}
            }
        } else if let Input::Mouse(mouse) = event
            && matches!(mouse.action, MouseAction::Press(_))
        {
            let position = Position::new(mouse.col, mouse.row);
            if let Some(index) = self.labels.iter().position(|label| label.contains(position)) {
                self.show_tab(index);
            }
            self.tab().focus_at(position);
        }
        self.tab().send(session, event)
    }

    fn command(&mut self, session: &Session, key: KeyCode) -> io::Result<Outcome> {
        let (body, count) = (self.body, self.tabs.len());
        let tab = &mut self.tabs[self.current];
        let directory = tab.focused().tty().directory();
        let start = |area| start_shell(session, area, directory, None);
        match key {
            KeyCode::Char('|') => tab.split(Direction::Horizontal, body, start)?,
            KeyCode::Char('-') => tab.split(Direction::Vertical, body, start)?,
            KeyCode::Left => tab.move_focus(-1, 0),
            KeyCode::Right => tab.move_focus(1, 0),
            KeyCode::Up => tab.move_focus(0, -1),
            KeyCode::Down => tab.move_focus(0, 1),
            KeyCode::Char('z') => tab.zoomed = !tab.zoomed,
            KeyCode::Char('x') => tab.focused().tty().hang_up(),
            KeyCode::Char('c') => self.open_tab(start(body)?),
            KeyCode::Char('n') => self.show_tab((self.current + 1) % count),
            KeyCode::Char('p') => self.show_tab((self.current + count - 1) % count),
            KeyCode::Char(digit @ '1'..='9') => self.show_tab(digit as usize - '1' as usize),
            KeyCode::Char('/') => _ = tab.focused().perform(Action::OpenSearch),
            KeyCode::Char('[') => _ = tab.focused().perform(Action::EnterCopyMode),
            KeyCode::PageUp => _ = tab.focused().perform(Action::MovePageUp),
            KeyCode::PageDown => _ = tab.focused().perform(Action::PageDown),
            KeyCode::Char('y') => return copy(tab.focused(), false),
            KeyCode::Char('l') => return copy(tab.focused(), true),
            KeyCode::Char('v' | ']') => {
                return Ok(tab.focused().handle_input(Input::Paste(self.clipboard.clone())));
            }
            KeyCode::Char('q') => self.quitting = true,
            _ => {}
        }
        Ok(Outcome::Handled)
    }
}

/// Copies the selection or the current match, or the whole lines that it is on, and ends the search.
fn copy(pane: &mut Pane, whole_lines: bool) -> io::Result<Outcome> {
    let span = pane.tty().with(|vt| {
        let view = vt.screen().view(pane.viewer());
        view.selection().map(|selection| selection.span()).or(view.current_match())
    });
    let span = span.ok_or_else(|| io::Error::other("Select or search first"))?;
    if whole_lines {
        pane.select(SelectionKind::Line, span.start, span.end);
    }
    pane.perform(Action::CloseSearch);
    Ok(pane.perform(Action::Copy))
}
