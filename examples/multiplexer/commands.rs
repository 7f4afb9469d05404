//! The prefix key, the commands after it, and the questions that some of them ask.

use std::{io, mem};

use nestty::{Action, Input, Outcome, Pane, SelectionKind, Session};
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Direction::{self, Horizontal, Vertical};
use ratatui_hypertile::{PaneId, Towards};

use crate::mouse::Drag;
use crate::shell::Shell;
use crate::{App, Ending};

const PREFIX: (KeyCode, KeyModifiers) = (KeyCode::Char('g'), KeyModifiers::CONTROL);
const LONGEST_NAME: usize = 60;

/// What the next input is for.
#[derive(Default)]
pub(crate) enum Mode {
    #[default]
    Typing,
    /// The last key was the prefix.
    Command,
    /// Further arrows with a modifier need no prefix.
    Resizing,
    Dragging(Drag),
    Renaming(String),
    /// A question, and the pane that `y` closes. With no pane it quits.
    Confirming(String, Option<PaneId>),
}

impl App {
    pub(crate) fn handle(&mut self, session: &mut Session, input: &Input) -> io::Result<Outcome> {
        // Some hosts report Shift by itself, on the way to a key such as `|`.
        let key = input.pressed().filter(|key| !matches!(key.code, KeyCode::Modifier(_)));
        let taken = match (key, input, &mut self.mode) {
            (Some(key), ..) => self.key(key)?,
            (_, Input::Mouse(mouse), _) => self.mouse(*mouse).then_some(Outcome::Handled),
            (_, Input::Paste(text), Mode::Renaming(name)) => {
                text.chars().for_each(|character| push(name, character));
                Some(Outcome::Handled)
            }
            (_, Input::Paste(_), _) => {
                self.workspace.focused().note_input();
                None
            }
            _ => None,
        };
        self.workspace.show_focus();
        if let Some(outcome) = taken {
            return session.act(outcome);
        }
        // Every pane gets all input, and takes what concerns it.
        let mut result = Outcome::Ignored;
        for shell in self.workspace.shells.values_mut() {
            match session.send(&mut shell.pane, input)? {
                Outcome::Ignored => {}
                outcome => result = outcome,
            }
        }
        Ok(result)
    }

    /// Gives `None` if the key is for the focused pane.
    fn key(&mut self, key: KeyEvent) -> io::Result<Option<Outcome>> {
        self.notice = None;
        let is_prefix = (key.code, key.modifiers) == PREFIX;
        let resizes = arrow(key.code).is_some() && !key.modifiers.is_empty();
        match mem::take(&mut self.mode) {
            // The prefix twice goes to the child.
            Mode::Command if is_prefix => return Ok(None),
            Mode::Command | Mode::Resizing if resizes => self.resize(key.code),
            Mode::Command => return self.command(key.code).map(Some),
            Mode::Renaming(name) => self.rename(name, key),
            Mode::Confirming(_, pane) if matches!(key.code, KeyCode::Char('y' | 'Y')) => {
                self.close(pane)
            }
            Mode::Confirming(..) if !is_prefix => {}
            _ if is_prefix => self.mode = Mode::Command,
            _ => {
                let shell = self.workspace.focused();
                shell.note_key(key);
                if key.code != KeyCode::Enter || !shell.has_ended() || shell.pane.takes_all_keys() {
                    return Ok(None);
                }
                self.workspace.restart_focused()?;
            }
        }
        Ok(Some(Outcome::Handled))
    }

    fn command(&mut self, key: KeyCode) -> io::Result<Outcome> {
        let workspace = &mut self.workspace;
        let (current, count, area) = (workspace.current, workspace.tabs.len(), workspace.area);
        if let Some((direction, towards)) = arrow(key) {
            workspace.shows_popup = false;
            workspace.tab().move_focus(direction, towards, area);
        }
        let pane = &mut workspace.focused().pane;
        match key {
            KeyCode::Char('/') => _ = pane.perform(Action::OpenSearch),
            KeyCode::Char('[') => _ = pane.perform(Action::EnterCopyMode),
            KeyCode::PageUp => _ = pane.perform(Action::MovePageUp),
            KeyCode::PageDown => _ = pane.perform(Action::PageDown),
            KeyCode::Char('y') => return copy(pane, false),
            KeyCode::Char('l') => return copy(pane, true),
            KeyCode::Char('v' | ']') => {
                let shell = workspace.focused();
                shell.note_input();
                return Ok(shell.pane.handle_input(Input::Paste(self.clipboard.clone())));
            }
            KeyCode::Char('r') => {
                pane.tty().reset_modes();
                return Ok(pane.perform(Action::Repaint));
            }
            KeyCode::Char('|' | '%') => workspace.split(Horizontal)?,
            KeyCode::Char('-' | '"') => workspace.split(Vertical)?,
            KeyCode::Char('o') => workspace.tab().focus_next(),
            KeyCode::Char('H') => self.resize(KeyCode::Left),
            KeyCode::Char('J') => self.resize(KeyCode::Down),
            KeyCode::Char('K') => self.resize(KeyCode::Up),
            KeyCode::Char('L') => self.resize(KeyCode::Right),
            KeyCode::Char('z') => workspace.tab().zoomed ^= true,
            KeyCode::Char('f') => workspace.toggle_popup()?,
            KeyCode::Char('c') => workspace.open_tab()?,
            KeyCode::Char('n') => workspace.show_tab((current + 1) % count),
            KeyCode::Char('p') => workspace.show_tab((current + count - 1) % count),
            KeyCode::Char(digit @ '1'..='9') => workspace.show_tab(digit as usize - '1' as usize),
            KeyCode::Char(',') => self.mode = Mode::Renaming(workspace.tab().name.clone()),
            KeyCode::Char('x') => self.ask_to_close(Some(self.workspace.focused_id())),
            KeyCode::Char('q') => self.ask_to_close(None),
            KeyCode::Char('d') if workspace.launcher.keep.is_some() => {
                self.ending = Some(Ending::Detach)
            }
            KeyCode::Char('d') => {
                return Err(io::Error::other("To detach, start with --keep NAME"));
            }
            _ => {}
        }
        Ok(Outcome::Handled)
    }

    fn resize(&mut self, key: KeyCode) {
        if let Some((direction, towards)) = arrow(key) {
            self.workspace.tab().resize(direction, towards);
            self.mode = Mode::Resizing;
        }
    }

    fn rename(&mut self, mut name: String, key: KeyEvent) {
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Enter, _) => return self.workspace.tab().name = name.trim().into(),
            (KeyCode::Esc, _) | (KeyCode::Char('c' | 'g'), true) => return,
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => _ = name.pop(),
            (KeyCode::Char('u'), true) => name.clear(),
            (KeyCode::Char(character), false) => push(&mut name, character),
            _ => {}
        }
        self.mode = Mode::Renaming(name);
    }

    /// Closes one pane or, with `None`, all. It asks first if that would end a job.
    fn ask_to_close(&mut self, pane: Option<PaneId>) {
        let shells =
            self.workspace.shells.iter().filter(|(id, _)| pane.is_none_or(|it| it == **id));
        let jobs: Vec<_> = shells.map(|(_, shell)| shell).filter_map(Shell::job).collect();
        let running = match &jobs[..] {
            [] => return self.close(pane),
            [job] => format!("{job} is running"),
            [job, others @ ..] => format!("{job} and {} more are running", others.len()),
        };
        let action = if pane.is_some() { "Close the pane" } else { "Quit" };
        self.mode = Mode::Confirming(format!("{running}. {action}? (y/n)"), pane);
    }

    fn close(&mut self, pane: Option<PaneId>) {
        match pane {
            Some(id) => self.workspace.shells.get_mut(&id).into_iter().for_each(Shell::close),
            None => self.ending = Some(Ending::Quit),
        }
    }
}

fn arrow(key: KeyCode) -> Option<(Direction, Towards)> {
    match key {
        KeyCode::Left => Some((Horizontal, Towards::Start)),
        KeyCode::Right => Some((Horizontal, Towards::End)),
        KeyCode::Up => Some((Vertical, Towards::Start)),
        KeyCode::Down => Some((Vertical, Towards::End)),
        _ => None,
    }
}

fn push(name: &mut String, character: char) {
    if !character.is_control() && name.chars().count() < LONGEST_NAME {
        name.push(character);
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
