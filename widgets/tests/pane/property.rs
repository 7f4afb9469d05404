//! Any mix of output, sizes, areas, options, events and actions can be drawn.

use std::time::Duration;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use fastrand::Rng;
use nestty_emulator::{Config, Point, Screen, Search, SelectionKind, Theme};
use nestty_pty::Tty;
use nestty_widgets::{Action, Bindings, ColorDepth, Pane, ScrollbarMode, TerminalView};
use ratatui::buffer::Cell;
use ratatui::prelude::*;
use ratatui::widgets::{Block, Borders, Padding};

#[rustfmt::skip]
const OUTPUT: &[&str] = &[
    "a", "word ", "a rather long line of text ", "\r\n", "\n\n\n\n\n", "\t", "\x08", "\x7f", "\0", "\u{9b}",
    "漢字", "❤\u{fe0f}", "\u{fe0f}", "👨‍👩‍👧", "🇩🇪", "e\u{301}", "\u{301}", "क्षि", "ｶﾞ", "\u{ad}", "\u{17d8}",
    "\u{200d}", "\u{2028}", "https://example.com/a ", "\x1b]8;id=\u{9c};https://a.example/\u{85}\x7f\x07",
    "\x1b]8;;\x07", "\x1b]133;A\x07", "\x1b]133;C\x07", "\x1b]133;D;1\x07", "\x1b]4;1;#123456\x07",
    "\x1b[4:3;53;7;41m", "\x1b[38;2;1;2;3m", "\x1b[m", "\x1b[H", "\x1b[99;99H", "\x1b[2J", "\x1b[3J", "\x1b[K",
    "\x1b[2L", "\x1b[3P", "\x1b[2;3r", "\x1b[?69h\x1b[2;4s", "\x1bM", "\x1bc", "\x1b(0", "\x1b[4 q",
    "\x1b[?1049h", "\x1b[?1049l", "\x1b[?2026h", "\x1b[?2026l", "\x1b[?2027l", "\x1b[?5h", "\x1b[?7l",
    "\x1b[?1003;1006;1004h", "\x1b[?1003l", "\x1b[>31u",
];

#[rustfmt::skip]
const ACTIONS: &[Action] = &[
    Action::LineUp, Action::LineDown, Action::PageUp, Action::PageDown, Action::Top, Action::Bottom,
    Action::PreviousPrompt, Action::NextPrompt, Action::SelectAll, Action::ClearSelection, Action::Copy,
    Action::CopyLastOutput, Action::OpenSearch, Action::CloseSearch, Action::PreviousMatch,
    Action::EnterCopyMode, Action::Cancel, Action::LeaveCopyMode, Action::MovePreviousWord,
    Action::MovePageUp, Action::MoveRight, Action::MoveLineEnd, Action::ToggleBlock,
    Action::SelectLines, Action::OtherEnd, Action::CopyToLineEnd, Action::SearchForward,
    Action::NextMatch, Action::ToggleRegex, Action::DeleteCharacter, Action::ClearQuery,
];

/// Set `SEEDS` for a longer run.
#[test]
fn nothing_panics_and_nothing_leaves_the_area() {
    let seeds = std::env::var("SEEDS").map_or(60, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let outcome = std::panic::catch_unwind(|| run(&mut Rng::with_seed(seed)));
        assert!(outcome.is_ok(), "seed {seed}");
    }
}

fn run(rng: &mut Rng) {
    let mut config = Config::default();
    config.scrollback = pick(rng, &[0, 3, 100]);
    let (tty, guest) = Tty::builder().size(length(rng), length(rng)).config(config).in_process();
    let mut pane = Pane::new(tty);
    let mut area = rect(rng);
    for _ in 0..300 {
        match rng.u8(..20) {
            0..5 => guest.with_mut(|vt| (0..4).for_each(|_| vt.feed(pick(rng, OUTPUT).as_bytes()))),
            5 => guest.with_mut(|vt| vt.feed(&rng.u64(..).to_le_bytes())),
            6 if rng.bool() => pane.tty().resize(length(rng), length(rng)),
            6 => area = rect(rng),
            7 => change_option(&mut pane, rng),
            8..10 => _ = pane.perform(pick(rng, ACTIONS)),
            10 if rng.bool() => {
                _ = pane
                    .search(Search::regex(pick(rng, &["a", ".", r"\b", "漢", ".*", ""])).unwrap());
            }
            10 => {
                use SelectionKind::*;
                pane.select(pick(rng, &[Character, Word, Line, Block]), point(rng), point(rng));
            }
            11..17 => {
                _ = pane.handle_input(nestty_emulator::CrosstermInput::default().event(&event(rng)))
            }
            _ => {
                draw(&mut pane, area, rng);
                pane.tty().with(|vt| check_screen(vt.screen()));
            }
        }
    }
}

/// What must hold of any screen, and of its picture.
fn check_screen(screen: &Screen) {
    let ((cols, rows), cursor, lines) = (screen.size(), screen.cursor(), screen.line_range());
    assert!(cursor.col < cols && cursor.row < rows);
    assert!((lines.start..=screen.top_line()).contains(&screen.view_top()));
    let selection = screen.selection();
    assert_eq!(selection.is_some(), screen.selected_text().is_some());
    for point in selection.iter().flat_map(|it| [it.span().start, it.span().end]) {
        assert!(lines.contains(&point.line) && point.col < cols, "{selection:?}");
    }

    let mut buffer = Buffer::empty(Rect::new(0, 0, cols, rows));
    TerminalView::new(screen).selection_style(Color::Indexed(99)).render(buffer.area, &mut buffer);
    for (y, number) in (0..rows).zip(screen.view_top()..) {
        let line = screen.line(number).unwrap();
        let selected = selection.and_then(|it| it.columns(number)).unwrap_or_default();
        let mut owed = false;
        for (x, cell) in (0..cols).zip(line.cells()) {
            assert_eq!(cell.width() == 0, owed, "half a wide character in {line:?}");
            owed = cell.width() == 2;
            let drawn = &buffer[(x, y)];
            assert!(!cell.symbol().is_ascii() || drawn.symbol().trim() == cell.symbol().trim());
            let is_selected = (x..x + cell.width()).any(|col| selected.contains(&col));
            assert!(cell.width() == 0 || (drawn.fg == Color::Indexed(99)) == is_selected);
        }
        assert!(!owed, "half a wide character in {line:?}");
    }
}

fn draw(pane: &mut Pane, area: Rect, rng: &mut Rng) {
    let frame = if rng.bool() { Rect::new(0, 0, 24, 24) } else { rect(rng) };
    let under = Buffer::filled(frame, Cell::new("¤"));
    let mut buffer = under.clone();
    pane.render(area, &mut buffer);
    for position in frame.positions() {
        let symbol = buffer[position].symbol();
        assert_eq!(symbol == "¤", !area.contains(position), "{position} of {area}: {buffer:?}");
        let symbol =
            if pane.options().pass_through { &without_own_escapes(symbol) } else { symbol };
        assert!(!symbol.is_empty() && !symbol.contains(char::is_control), "{symbol:?}");
    }
    // What ratatui would send covers nothing outside the area.
    assert!(under.diff(&buffer).iter().all(|&(x, y, _)| area.contains(Position::new(x, y))));
    let cursor = pane.cursor_position();
    assert!(cursor.is_none_or(|cursor| area.intersection(frame).contains(cursor)));
    pane.link_at(Position::new(length(rng), length(rng)));
    pane.selected_text();
}

fn without_own_escapes(symbol: &str) -> String {
    let own = ["]8;", "\\", "[4m", "[4:3m", "[53m", "[55m", "[53;4:3m", "[55;4m"];
    own.iter().fold(symbol.to_owned(), |symbol, tail| symbol.replace(&format!("\x1b{tail}"), ""))
}

fn change_option(pane: &mut Pane, rng: &mut Rng) {
    pane.set_focused(rng.u8(..5) > 0);
    let options = pane.options_mut();
    let block = Block::new().borders(Borders::from_bits_truncate(rng.u8(..)));
    options.block =
        rng.bool().then(|| block.title("title").padding(Padding::uniform(rng.u16(..2))));
    options.fit = rng.bool();
    options.drawn_cursor = rng.bool();
    options.pin_widths = rng.bool();
    options.pass_through = rng.bool();
    options.theme = rng.bool().then(Theme::default);
    options.color_depth =
        pick(rng, &[ColorDepth::TrueColor, ColorDepth::Ansi256, ColorDepth::Ansi16]);
    options.scrollbar =
        pick(rng, &[ScrollbarMode::Never, ScrollbarMode::WhenScrolled, ScrollbarMode::Always]);
    options.keys = Bindings::standard();
    options.mouse.edge_scroll = rng.bool().then_some(Duration::ZERO);
    options.mouse.multi_click = pick(rng, &[Duration::ZERO, Duration::MAX]);
}

fn event(rng: &mut Rng) -> Event {
    use {KeyCode::*, KeyEventKind::*, MouseEventKind as Mouse};
    let modifiers = KeyModifiers::from_bits_truncate(if rng.bool() { 0 } else { rng.u8(..) });
    match rng.u8(..10) {
        0 => Event::Paste(pick(rng, OUTPUT).to_owned()),
        1 => [Event::FocusLost, Event::FocusGained, Event::Resize(0, 0)][rng.usize(..3)].clone(),
        2..4 => {
            let (any, number) = (rng.char(..), rng.u8(..));
            let codes =
                [Char('a'), Char('('), Char(any), F(number), Enter, Esc, Up, PageUp, Null, BackTab];
            let kind = pick(rng, &[Press, Press, Repeat, Release]);
            Event::Key(KeyEvent::new_with_kind(pick(rng, &codes), modifiers, kind))
        }
        _ => {
            let button = pick(rng, &[MouseButton::Left, MouseButton::Left, MouseButton::Right]);
            let (down, drag) = (Mouse::Down(button), Mouse::Drag(button));
            let kinds = [
                down,
                down,
                drag,
                drag,
                Mouse::Up(button),
                Mouse::Moved,
                Mouse::ScrollUp,
                Mouse::ScrollLeft,
            ];
            Event::Mouse(MouseEvent {
                kind: pick(rng, &kinds),
                column: place(rng),
                row: place(rng),
                modifiers,
            })
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn length(rng: &mut Rng) -> u16 {
    if rng.bool() { rng.u16(..4) } else { rng.u16(..20) }
}

fn place(rng: &mut Rng) -> u16 {
    if rng.u8(..10) == 0 { u16::MAX - length(rng) } else { length(rng) }
}

fn rect(rng: &mut Rng) -> Rect {
    Rect::new(place(rng), place(rng), length(rng), length(rng))
}

fn point(rng: &mut Rng) -> Point {
    let line = if rng.u8(..10) == 0 { u64::MAX } else { rng.u64(..40) };
    Point { line, col: place(rng) }
}
