//! The panes' borders, the line of keys and the list of commands.

use nestty::{ProgressBar, ProgressState, Theme};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Clear, Paragraph};

use crate::App;
use crate::commands::Mode;
use crate::shell::Shell;

type Keys = [(&'static str, &'static str)];
const IDLE: &Keys =
    &[("Ctrl+G", "commands"), ("click", "focus"), ("drag", "copy, resize"), ("wheel", "scroll")];
const POPUP: &Keys = &[("Ctrl+G", "commands"), ("Ctrl+G f", "hide the popup")];
const POPUP_ASKS: &Keys = &[("Ctrl+G", "commands"), ("Ctrl+G f", "the popup wants input")];
const ENDED: &Keys = &[("Enter", "start the shell again"), ("Ctrl+G x", "close the pane")];
const RESIZING: &Keys = &[("Shift+←↑↓→", "go on resizing")];
const SEARCHING: &Keys = &[
    ("Enter ↑", "previous"),
    ("↓", "next"),
    ("Ctrl+R", "regex"),
    ("Ctrl+G l", "copy line"),
    ("Esc", "close"),
];
const COPYING: &Keys =
    &[("hjkl", "move"), ("v V", "select"), ("y", "copy"), ("/ ? n N", "search"), ("q", "leave")];
const COMMANDS: &Keys = &[
    ("| -", "split right, down"),
    ("←↑↓→ o", "focus"),
    ("Shift+←↑↓→", "resize"),
    ("z", "zoom"),
    ("r", "reset pane"),
    ("x", "close pane"),
    ("f", "popup shell"),
    ("c", "new tab"),
    ("n p 1-9", "switch tab"),
    (",", "rename tab"),
    ("/", "search"),
    ("y l", "copy match, line"),
    ("v", "paste"),
    ("[ PgUp", "copy mode"),
    ("Ctrl+G", "send Ctrl+G"),
    ("d", "detach"),
    ("q", "quit"),
];

/// The colours are the host's own, chosen to stand out from its background.
pub(crate) struct Look {
    pub(crate) accent: Color,
    pub(crate) alert: Color,
    pub(crate) progress_bar: ProgressBar<'static>,
}

impl Look {
    pub(crate) fn new(theme: &Theme, progress_bar: ProgressBar<'static>) -> Self {
        if theme.is_dark() {
            Self { accent: Color::Cyan, alert: Color::Yellow, progress_bar }
        } else {
            Self { accent: Color::Blue, alert: Color::Red, progress_bar }
        }
    }
}

/// The tab bar, the panes and the line of keys.
pub(crate) fn layout(area: Rect) -> [Rect; 3] {
    let line = Constraint::Length(1);
    area.layout(&Layout::vertical([line, Constraint::Fill(1), line]))
}

pub(crate) fn draw(app: &mut App, look: &Look, frame: &mut Frame) {
    let [bar, body, footer] = layout(frame.area());
    let workspace = &mut app.workspace;
    workspace.area = body;
    app.tab_bar.draw(workspace, look, frame, bar);

    let (mut places, popup) = (workspace.tab().arrange(body), workspace.shown_popup());
    places.extend(popup.map(|id| (id, workspace.popup_area())));
    let zoomed = if workspace.tab().zoomed { " (zoomed)" } else { "" };
    for (id, place) in places {
        let shell = workspace.shells.get_mut(&id).expect("each pane has a shell");
        draw_pane(shell, if Some(id) == popup { " (popup)" } else { zoomed }, look, frame, place);
    }

    draw_footer(app, look, frame, footer);
    if matches!(app.mode, Mode::Command) {
        draw_commands(look, frame, body);
    }
}

fn draw_pane(shell: &mut Shell, remark: &str, look: &Look, frame: &mut Frame, area: Rect) {
    let border =
        if shell.pane.is_focused() { Style::new().fg(look.accent) } else { Style::new().dim() };
    let title = format!(" {}{remark} ", shell.title()).not_dim();
    let mut block =
        Block::bordered().border_type(BorderType::Rounded).border_style(border).title(title);
    if !shell.pane.is_focused() && shell.wants_input() {
        block = block.title_bottom(" wants input ".fg(look.alert).not_dim());
    }
    let progress = shell.pane.tty().progress();
    if progress.state != ProgressState::Hidden {
        let mut line = look.progress_bar.clone().progress(progress).line(area.width / 3).not_dim();
        line.spans.insert(0, " ".into());
        line.push_span(" ");
        block = block.title_bottom(line.right_aligned());
    }
    shell.pane.options_mut().block = Some(block);
    shell.pane.options_mut().failure_mark = Some("✗".red().not_dim());
    shell.pane.tty().mark_seen();
    frame.render_widget(Clear, area);
    shell.pane.draw(frame, area);
}

fn draw_footer(app: &mut App, look: &Look, frame: &mut Frame, area: Rect) {
    let has_popup = app.workspace.shown_popup().is_some();
    let popup_asks = app.workspace.popup.is_some_and(|id| app.workspace.shells[&id].wants_input());
    let shell = app.workspace.focused();
    let hints = |keys: &Keys| {
        let hint = |(key, what): &(_, &'static str)| {
            [format!("  {key} ").fg(look.accent), Span::raw(*what)]
        };
        Line::from_iter(keys.iter().flat_map(hint))
    };
    let line = match (&app.mode, &app.notice) {
        (Mode::Confirming(question, _), _) => {
            format!(" {question} ").fg(look.alert).reversed().into()
        }
        (Mode::Renaming(name), _) => {
            let line = Line::from(vec!["  Name of the tab: ".fg(look.accent), name.clone().into()]);
            frame.set_cursor_position((
                area.width.saturating_sub(1).min(line.width() as u16),
                area.y,
            ));
            line
        }
        (_, Some(notice)) => format!("  {notice}").fg(look.alert).into(),
        (Mode::Resizing, _) => hints(RESIZING),
        _ if shell.pane.is_searching() => hints(SEARCHING),
        _ if shell.pane.is_copy_mode() => hints(COPYING),
        _ if shell.has_ended() => hints(ENDED),
        _ if has_popup => hints(POPUP),
        _ if popup_asks => hints(POPUP_ASKS),
        _ => hints(IDLE),
    };
    frame.render_widget(line, area);
}

fn draw_commands(look: &Look, frame: &mut Frame, body: Rect) {
    let row = |(key, what): &(&str, &'static str)| {
        Line::from(vec![format!("{key:>11}  ").fg(look.accent), Span::raw(*what)])
    };
    let area = body.centered(Constraint::Length(34), Constraint::Length(COMMANDS.len() as u16 + 2));
    let block = Block::bordered().border_type(BorderType::Rounded).title(" Ctrl+G, then ");
    frame.render_widget(Clear, area);
    frame.render_widget(
        Paragraph::new(Text::from_iter(COMMANDS.iter().map(row))).block(block),
        area,
    );
}
