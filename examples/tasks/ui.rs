//! The list of tasks, the selected task's pane and the line of keys.

use nestty::{Progress, ProgressBar};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Padding, Row, Table, TableState};

use crate::App;
use crate::task::{Phase, Task};

const STATUS_WIDTH: u16 = 12;
/// The columns of the list that are neither the name nor the bar.
const LIST_FRAME: u16 = STATUS_WIDTH + 13;

type Keys = [(&'static str, &'static str)];
const LIST_KEYS: &Keys = &[
    ("↑↓", "task"),
    ("Enter", "type"),
    ("/", "search"),
    ("v", "copy"),
    ("r", "restart"),
    ("x", "stop"),
    ("q", "quit"),
    ("PgUp", "scroll"),
];
const TYPING_KEYS: &Keys = &[("Ctrl+B", "back to the list")];
const SEARCH_KEYS: &Keys = &[("Enter", "accept"), ("Ctrl+R", "regex"), ("Esc", "close")];
const COPY_KEYS: &Keys =
    &[("hjkl", "move"), ("v V", "select"), ("y", "copy"), ("/ n N", "search"), ("q", "leave")];
const STOPPING_KEYS: &Keys = &[("x", "kill it now")];
const QUITTING_KEYS: &Keys = &[("q", "kill all now")];

/// The list, the pane and the keys.
pub(crate) fn layout(area: Rect, tasks: usize) -> [Rect; 3] {
    let list = u16::try_from(tasks + 2).unwrap_or(u16::MAX).min(area.height / 2);
    Layout::vertical([Constraint::Length(list), Constraint::Fill(1), Constraint::Length(1)])
        .areas(area)
}

pub(crate) fn draw(app: &mut App, bar: &ProgressBar<'static>, frame: &mut Frame) {
    let [list, output, footer] = layout(frame.area(), app.tasks.len());

    let Task { name, pane, phase, log, .. } = &mut app.tasks[app.selected];
    let log = match log.error.get() {
        Some(error) => format!(" the log could not be written: {error} ").red(),
        None => format!(" {} ", log.path.display()).into(),
    };
    let focused = app.typing || pane.takes_all_keys();
    pane.set_focused(focused);
    pane.options_mut().block =
        Some(block(name, focused).title_bottom(log.into_right_aligned_line()));
    pane.tty().mark_seen();
    pane.draw(frame, output);

    let keys = match *phase {
        _ if pane.is_searching() => SEARCH_KEYS,
        _ if pane.is_copy_mode() => COPY_KEYS,
        _ if app.typing => TYPING_KEYS,
        _ if app.quitting => QUITTING_KEYS,
        Phase::Stopping => STOPPING_KEYS,
        _ => LIST_KEYS,
    };
    let hint = |(key, job): &(&str, &str)| [format!(" {key} ").cyan(), format!("{job} ").dim()];
    match &app.notice {
        Some(notice) => frame.render_widget(format!(" {notice}").yellow(), footer),
        None => frame.render_widget(Line::from_iter(keys.iter().flat_map(hint)), footer),
    }

    let mut state = TableState::new().with_selected(app.selected);
    frame.render_stateful_widget(table(&app.tasks, bar, list.width, !focused), list, &mut state);
    app.list = (list.inner(Margin::new(1, 1)), state.offset());
}

fn table<'a>(
    tasks: &'a [Task],
    bar: &ProgressBar<'static>,
    width: u16,
    focused: bool,
) -> Table<'a> {
    let room = width.saturating_sub(LIST_FRAME);
    let longest = tasks.iter().map(|task| Span::raw(&task.name).width()).max();
    let name_width = longest.unwrap_or(0).min((room / 2).into()) as u16;
    let bar_width = room - name_width;
    let rows = tasks.iter().map(|task| {
        let bar = bar.clone().progress(task.pane.tty().progress());
        Row::new([bar.ring().into(), task.name.as_str().into(), bar.line(bar_width), status(task)])
    });

    let all = Progress::combine(tasks.iter().map(|task| task.pane.tty().progress()));
    let mut combined = bar.clone().progress(all).line(16).right_aligned();
    if !combined.spans.is_empty() {
        combined.spans.insert(0, " taskbar ".reset().dim());
        combined.push_span(" ");
    }
    Table::new(rows, [1, name_width, bar_width, STATUS_WIDTH])
        .column_spacing(2)
        .block(block("Tasks", focused).title(combined).padding(Padding::horizontal(1)))
        .highlight_symbol("▸ ")
        .row_highlight_style(Style::new().bold())
}

/// A dot marks output that has not been on show, and `!` a log that could not be written.
fn status(task: &Task) -> Line<'static> {
    let tty = task.pane.tty();
    let status = match (tty.exit_status(), task.phase) {
        (Some(status), Phase::Ended) if status.success() => "✓ exit 0".green(),
        (Some(status), Phase::Ended) => format!("✗ exit {}", status.code()).red(),
        (_, Phase::Running) if tty.activity().wants_input() => "? input".magenta().bold(),
        (_, Phase::Running) => "running".dim(),
        _ => "stopping".yellow(),
    };
    let sign = match task.log.error.get() {
        Some(_) => " !".red().bold(),
        None if tty.has_unseen_output() => " •".cyan(),
        None => "".into(),
    };
    Line::from(vec![status, sign])
}

fn block(title: &str, focused: bool) -> Block<'static> {
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(if focused { Color::Cyan } else { Color::DarkGray })
        .title(format!(" {title} ").reset().bold())
}
