//! `TerminalView`: an emulator's screen in, a ratatui buffer out.

mod colors;
mod text;

use nestty_emulator::{Emulator, Point, Scroll, SelectionKind};
use nestty_widgets::TerminalView;
use ratatui::buffer::Cell;
use ratatui::prelude::*;
use ratatui::widgets::Block;

fn vt(cols: u16, rows: u16, text: &str) -> Emulator {
    let mut vt = Emulator::new(cols, rows);
    vt.feed(text.replace('\n', "\r\n").as_bytes());
    vt
}

/// Draws over a buffer that is full of `#`.
fn draw_in(view: TerminalView, area: Rect, frame: Rect) -> Buffer {
    let mut buffer = Buffer::filled(frame, Cell::new("#"));
    view.render(area, &mut buffer);
    buffer
}

fn draw(view: TerminalView, cols: u16, rows: u16) -> Buffer {
    let area = Rect::new(0, 0, cols, rows);
    draw_in(view, area, area)
}

fn first_cell(text: &str, set_up: impl Fn(TerminalView) -> TerminalView) -> Cell {
    draw(set_up(TerminalView::new(vt(4, 1, text).screen())), 4, 1)[(0, 0)].clone()
}

#[test]
fn a_screen_of_another_size_is_clipped_or_padded() {
    let vt = vt(4, 2, "abcd\nef");
    let view = || TerminalView::new(vt.screen());
    assert_eq!(draw(view(), 4, 2), Buffer::with_lines(["abcd", "ef  "]));
    assert_eq!(draw(view(), 2, 1), Buffer::with_lines(["ab"]));
    assert_eq!(draw(view(), 5, 3), Buffer::with_lines(["abcd ", "ef   ", "     "]));
}

#[test]
fn a_thumbnail_shows_the_last_rows_with_text() {
    let area = Rect::new(0, 0, 2, 2);
    for (text, rows, cursor) in [
        ("", ["  ", "  "], Some((0, 0))),
        ("a", ["a ", "  "], Some((1, 0))),
        ("a\nb\nc", ["b ", "c "], Some((1, 1))),
        ("a\nb\n\nd\n", ["  ", "d "], None),
        ("a\nb\nc\nd\ne\nf\ng\x1b[H", ["f ", "g "], None),
    ] {
        let vt = vt(4, 6, text);
        let view = TerminalView::new(vt.screen()).last_rows(true);
        assert_eq!(view.cursor_position(area), cursor.map(Position::from), "{text:?}");
        assert_eq!(draw(view, 2, 2), Buffer::with_lines(rows), "{text:?}");
    }
}

#[test]
fn a_view_scrolls_sideways_as_far_as_the_last_column() {
    let vt = vt(8, 1, "ab漢cde");
    let area = Rect::new(0, 0, 3, 1);
    for (col, row, cursor) in [(1, "b漢", None), (3, " cd", None), (99, "de ", Some((2, 0)))] {
        let view = TerminalView::new(vt.screen()).first_column(col);
        assert_eq!(view.origin(area).col, col.min(5));
        assert_eq!(view.cursor_position(area), cursor.map(Position::from));
        assert_eq!(draw(view, 3, 1), Buffer::with_lines([row]));
    }
}

#[test]
fn a_view_moves_down_as_far_as_the_last_row() {
    let vt = vt(1, 4, "abcd");
    for (row, rows) in [(1, ["b", "c"]), (99, ["c", "d"])] {
        assert_eq!(
            draw(TerminalView::new(vt.screen()).first_row(row), 1, 2),
            Buffer::with_lines(rows)
        );
    }
}

#[test]
fn the_apps_background_shows_through_default_cells_on_request() {
    let backgrounds = |text, transparent| {
        let (vt, area) = (vt(3, 1, text), Rect::new(0, 0, 5, 1));
        let mut buffer = Buffer::empty(area);
        buffer.set_style(area, Style::new().on_blue());
        let block = Block::new().borders(ratatui::widgets::Borders::LEFT);
        let view = TerminalView::new(vt.screen()).block(block).transparent(transparent);
        view.render(area, &mut buffer);
        Vec::from_iter(buffer.content.iter().map(|cell| cell.bg))
    };
    let (blue, red, reset, black) = (Color::Blue, Color::Red, Color::Reset, Color::Rgb(0, 0, 0));
    assert_eq!(backgrounds("a\x1b[41mb", true), [blue, blue, red, blue, blue]);
    assert_eq!(backgrounds("a\x1b[41mb", false), [reset, reset, red, reset, reset]);
    assert_eq!(backgrounds("\x1b]11;#000000\x07", true), [blue, black, black, black, black]);
}

#[test]
fn an_area_may_be_empty_or_partly_outside_the_buffer() {
    let vt = vt(4, 2, "abcd\nefgh");
    let symbols = |area| {
        let buffer = draw_in(TerminalView::new(vt.screen()), area, Rect::new(2, 2, 3, 2));
        buffer.content.iter().map(Cell::symbol).collect::<String>()
    };
    assert_eq!(symbols(Rect::new(3, 3, 4, 2)), "####ab");
    assert_eq!(symbols(Rect::new(0, 1, 4, 2)), "gh####");
    assert_eq!(symbols(Rect::new(3, 3, 0, 0)), "######");
    assert_eq!(symbols(Rect::new(9, 9, 4, 2)), "######");
}

#[test]
fn half_of_a_wide_character_is_a_blank() {
    let vt = vt(4, 1, "漢字");
    let view = || TerminalView::new(vt.screen());
    assert_eq!(draw(view(), 3, 1), Buffer::with_lines(["漢 "]));
    let cut = draw_in(view(), Rect::new(0, 0, 4, 1), Rect::new(1, 0, 3, 1));
    assert_eq!(Vec::from_iter(cut.content.iter().map(Cell::symbol)), [" ", "字", " "]);
}

#[test]
fn nothing_shows_through_from_underneath() {
    let mut buffer = Buffer::with_lines(["漢字漢字"; 3].map(|text| text.red().on_blue().bold()));
    buffer[(2, 1)].set_diff_option(ratatui::buffer::CellDiffOption::Skip);
    #[cfg(feature = "underline-color")]
    buffer[(3, 1)].set_style(Style::new().underline_color(Color::Red));
    let vt = vt(2, 1, "a");
    let area = Rect::new(1, 0, 5, 3);
    TerminalView::new(vt.screen()).block(Block::bordered()).render(area, &mut buffer);
    assert!(area.positions().all(|position| buffer[position].style() == Cell::EMPTY.style()));
    let sent = Buffer::filled(buffer.area, Cell::new("#")).diff(&buffer);
    let text: String = sent.iter().map(|(_, _, cell)| cell.symbol()).collect();
    assert_eq!(text, " ┌───┐字 │a  │字 └───┘字");
}

#[test]
fn the_cursor_is_drawn_only_on_request() {
    let modifier = |text, drawn| first_cell(text, |view| view.cursor(drawn)).modifier;
    assert_eq!(modifier("", false), Modifier::empty());
    assert_eq!(modifier("", true), Modifier::REVERSED);
    assert_eq!(modifier("\x1b[4 q", true), Modifier::UNDERLINED);
    assert_eq!(modifier("\x1b[?25l", true), Modifier::empty());
    assert_eq!(modifier("漢\x08", true), Modifier::REVERSED);
}

#[test]
fn the_view_shows_the_scroll_position_and_the_selection() {
    let mut vt = vt(3, 2, "one\ntwo\nsix\x1b[H");
    vt.scroll_view(Scroll::Up(1));
    vt.start_selection(SelectionKind::Word, Point { line: vt.screen().view_top(), col: 1 });
    let view = TerminalView::new(vt.screen());
    assert_eq!(view.cursor_position(Rect::new(5, 5, 3, 2)), Some(Position::new(5, 6)));
    assert_eq!(draw(view, 3, 2), Buffer::with_lines(["one".reversed(), "two".into()]));
}

#[test]
fn lines_keep_their_styles_and_can_be_joined() {
    use ratatui::style::Stylize;
    use ratatui::text::Line;

    let mut vt = Emulator::new(5, 1);
    vt.feed("ab \x1b[1;31mc漢d\x1b[m\r\n\r\n\x1b[44m \x1b[m ".as_bytes());
    let view = TerminalView::new(vt.screen());
    assert_eq!(view.lines(1..2), [Line::from("漢d".red().bold())]);
    let joined = Line::from(vec!["ab ".into(), "c漢d".red().bold()]);
    assert_eq!(view.joined_lines(0..99), [joined, Line::default(), " ".on_blue().into()]);
}

#[test]
fn only_changed_rows_are_drawn_when_asked() {
    let (mut vt, mut damage) = (Emulator::new(1, 2), nestty_emulator::Damage::default());
    damage.update(vt.screen().view(Default::default()));
    vt.feed(b"a");
    damage.update(vt.screen().view(Default::default()));
    let mut buffer = Buffer::with_lines(["x", "y"]);
    TerminalView::new(vt.screen()).changed_rows(&damage).render(buffer.area, &mut buffer);
    assert_eq!(buffer, Buffer::with_lines(["a", "y"]));
}

#[test]
fn the_copy_cursor_differs_from_the_selection_and_from_plain_text() {
    let mut vt = Emulator::new(6, 1);
    vt.feed(b"abcdef\r");
    let mut view = vt.view_mut(nestty_emulator::Viewer::DEFAULT);
    view.enter_copy_mode();
    view.start_selection(SelectionKind::Character, Point { line: 0, col: 0 });
    view.set_copy_cursor(Point { line: 0, col: 2 });
    for is_drawn in [false, true] {
        let mut buf = Buffer::empty(Rect::new(0, 0, 6, 1));
        TerminalView::new(vt.screen()).cursor(is_drawn).render(buf.area, &mut buf);
        let marked = Modifier::REVERSED | Modifier::BOLD | Modifier::UNDERLINED;
        assert_eq!(
            [1, 2, 3].map(|x| buf[(x, 0)].modifier),
            [Modifier::REVERSED, marked, Modifier::empty()]
        );
    }
}
