//! `TerminalView`: an emulator's screen in, a ratatui buffer out.

use nestty_emulator::{Emulator, Point, Rgb, Scroll, SelectionKind, Theme};
use nestty_widgets::{ColorDepth, TerminalView};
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
fn colours_and_attributes_keep_their_meaning() {
    for (sgr, style) in [
        ("0", Style::new()),
        ("31;107", Style::new().red().on_white()),
        ("37;100", Style::new().gray().on_dark_gray()),
        ("38;5;1;48;2;1;2;3", Style::new().fg(Color::Indexed(1)).bg(Color::Rgb(1, 2, 3))),
        ("1;3;4:3;9", Style::new().bold().italic().underlined().crossed_out()),
        ("2;5;7;8", Style::new().dim().slow_blink().reversed().hidden()),
        ("6", Style::new().rapid_blink()),
        #[cfg(feature = "underline-color")]
        ("58;5;9", Style::new().underline_color(Color::Indexed(9))),
    ] {
        let cell = first_cell(&format!("\x1b[{sgr}mx"), |view| view);
        assert_eq!(&cell, Cell::new("x").set_style(style), "{sgr}");
    }
}

#[test]
fn every_named_and_indexed_colour_stays_what_it_is() {
    for index in 0..=255 {
        let cell = first_cell(&format!("\x1b[38;5;{index};48;2;{index};0;1mx"), |view| view);
        assert_eq!((cell.fg, cell.bg), (Color::Indexed(index), Color::Rgb(index, 0, 1)));
        let cell = first_cell(&format!("\x1b[48;5;{index};38;2;0;0;{index}mx"), |view| view);
        assert_eq!((cell.bg, cell.fg), (Color::Indexed(index), Color::Rgb(0, 0, index)));
    }
    let names = "black red green yellow blue magenta cyan gray darkgray lightred lightgreen \
        lightyellow lightblue lightmagenta lightcyan white";
    for (code, name) in (30..38).chain(90..98).zip(names.split(' ')) {
        let cell = first_cell(&format!("\x1b[{code};{}mx", code + 10), |view| view);
        assert_eq!([cell.fg, cell.bg], [name.parse().unwrap(); 2]);
    }
}

#[test]
fn an_erase_leaves_its_background() {
    let buffer = draw(TerminalView::new(vt(3, 1, "a\x1b[44m\x1b[K").screen()), 4, 1);
    assert_eq!(
        buffer,
        Buffer::with_lines([Line::from(vec!["a".into(), "  ".on_blue(), " ".into()])])
    );
}

#[test]
fn only_a_redefined_colour_is_drawn_as_rgb() {
    let cell = first_cell("\x1b[31;42mx\x1b]4;1;#010203\x07", |view| view);
    assert_eq!((cell.fg, cell.bg), (Color::Rgb(1, 2, 3), Color::Green));
    let cell = first_cell("x\x1b]11;#040506\x07", |view| view);
    assert_eq!((cell.fg, cell.bg), (Color::Reset, Color::Rgb(4, 5, 6)));
}

#[test]
fn reverse_video_turns_every_cell() {
    assert_eq!(first_cell("\x1b[?5hx", |view| view).modifier, Modifier::REVERSED);
    assert_eq!(first_cell("\x1b[?5h\x1b[7mx", |view| view).modifier, Modifier::empty());
}

#[test]
fn a_theme_gives_the_default_and_named_colours() {
    let mut theme = Theme::default();
    (theme.ansi[1], theme.background) = (Rgb::new(1, 1, 1), Rgb::new(2, 2, 2));
    let vt = vt(2, 1, "\x1b[31ma\x1b[38;5;200mb");
    let buffer = draw(TerminalView::new(vt.screen()).theme(&theme), 3, 1);
    assert_eq!((buffer[(0, 0)].fg, buffer[(1, 0)].fg), (Color::Rgb(1, 1, 1), Color::Indexed(200)));
    assert!(buffer.content.iter().all(|cell| cell.bg == Color::Rgb(2, 2, 2)));
}

#[test]
fn colours_are_rounded_to_the_depth() {
    for (sgr, in_256, in_16) in [
        ("38;2;255;0;0", Color::Indexed(196), Color::LightRed),
        ("38;2;200;90;95", Color::Indexed(167), Color::Red),
        ("38;2;0;43;54", Color::Indexed(234), Color::Black),
        ("38;2;0;0;130", Color::Indexed(18), Color::Blue),
        ("38;2;0;190;0", Color::Indexed(34), Color::Green),
        ("38;2;128;128;128", Color::Indexed(244), Color::DarkGray),
        ("38;2;250;250;250", Color::Indexed(231), Color::White),
        ("38;5;16", Color::Indexed(16), Color::Black),
        ("38;5;9", Color::Indexed(9), Color::LightRed),
        ("36", Color::Cyan, Color::Cyan),
        ("39", Color::Reset, Color::Reset),
    ] {
        let at = |depth| first_cell(&format!("\x1b[{sgr}mx"), |view| view.color_depth(depth)).fg;
        assert_eq!((at(ColorDepth::Ansi256), at(ColorDepth::Ansi16)), (in_256, in_16), "{sgr}");
    }
}

#[test]
fn every_palette_colour_rounds_to_itself() {
    for index in 16..=255 {
        let Rgb { r, g, b } = Theme::default().color(index);
        let text = format!("\x1b[38;2;{r};{g};{b}mx");
        let cell = first_cell(&text, |view| view.color_depth(ColorDepth::Ansi256));
        assert_eq!(cell.fg, Color::Indexed(index));
    }
}

#[test]
fn with_16_colours_a_theme_leaves_the_named_ones_alone() {
    let (vt, theme) = (vt(2, 1, "\x1b[31ma\x1b[94mb"), Theme::default());
    let view = TerminalView::new(vt.screen()).theme(&theme).color_depth(ColorDepth::Ansi16);
    let buffer = draw(view, 2, 1);
    assert_eq!((buffer[(0, 0)].fg, buffer[(1, 0)].fg), (Color::Red, Color::LightBlue));
}

#[test]
fn every_character_is_drawn_as_itself_and_hides_no_neighbour() {
    let characters = Vec::from_iter(('!'..'\u{3400}').filter(|it| !it.is_control()));
    for chunk in characters.chunks(500) {
        let vt = vt(4, 500, &Vec::from_iter(chunk.iter().map(|it| format!("|{it}|"))).join("\n"));
        let buffer = draw(TerminalView::new(vt.screen()), 4, 500);
        let mut rows = vec![String::new(); 500];
        for (_, y, cell) in Buffer::filled(buffer.area, Cell::new("##")).diff(&buffer) {
            rows[usize::from(y)].push_str(cell.symbol());
        }
        for (row, line) in rows.iter().zip(vt.screen().lines()) {
            assert_eq!(row.trim_end(), line);
        }
    }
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
fn no_control_character_reaches_the_buffer() {
    for code in (0..0x20).chain(0x7f..0xa0) {
        let control = char::from_u32(code).unwrap();
        for text in [
            format!("a{control}b"),
            format!("漢{control}\u{301}\x1b[2b"),
            format!("\x1b(0{control}"),
        ] {
            let buffer = draw(TerminalView::new(vt(9, 3, &text).screen()), 9, 3);
            assert!(buffer.content.iter().all(|cell| !cell.symbol().contains(char::is_control)));
        }
    }
}

/// What a terminal shows after ratatui's crossterm backend has sent it `frames`.
fn on_host(mut host: Emulator, frames: impl IntoIterator<Item = Buffer>) -> Emulator {
    let (cols, rows) = host.screen().size();
    let mut shown = Buffer::empty(Rect::new(0, 0, cols, rows));
    for frame in frames {
        let mut bytes = Vec::new();
        CrosstermBackend::new(&mut bytes).draw(shown.diff(&frame).into_iter()).unwrap();
        host.feed(&bytes);
        shown = frame;
    }
    host
}

#[test]
fn emoji_never_shift_the_border_on_any_host() {
    let clusters = [
        "❤\u{fe0f}",
        "⌚\u{fe0e}",
        "1\u{fe0f}\u{20e3}",
        "👨‍👩‍👧",
        "👍🏽",
        "🇩🇪",
        "स्त्री",
        "ｶﾞ",
        "\u{ad}",
        "漢",
        "x",
        " ",
    ];
    let (with_clusters, by_code_point) = ("", "\x1b[?2027l");
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..1600 {
        let [child, host] = [round % 2, round / 2 % 2].map(|it| [with_clusters, by_code_point][it]);
        let style = ["", "\x1b[4:3m"][round / 4 % 2];
        let texts =
            [(); 3].map(|()| String::from_iter((0..5).map(|_| rng.choice(clusters).unwrap())));
        let frames = texts.iter().map(|text| {
            let vt = vt(8, 2, &format!("{child}{style}{text}"));
            let view = TerminalView::new(vt.screen()).block(Block::bordered()).pin_widths(true);
            let view = view.pass_through(true);
            draw_in(view, Rect::new(0, 0, 10, 4), Rect::new(0, 0, 12, 4))
        });
        let host = on_host(vt(12, 4, host), frames);
        for row in 1..3 {
            let line = host.screen().row(row).unwrap();
            let cells: Vec<_> = line.cells().map(|cell| cell.symbol().to_owned()).collect();
            assert_eq!(
                [&cells[..1], &cells[9..]].concat(),
                ["│", "│", "#", "#"],
                "{round} {texts:?}"
            );
        }
    }
}

#[test]
fn a_pinned_cluster_keeps_as_much_as_has_room() {
    for (text, symbol) in [
        ("❤\u{fe0f}x", "❤\u{fe0f}"),
        ("⌚\u{fe0e} x", "⌚"),
        ("⌚\u{fe0e}x", "\u{fffd}"),
        ("👍🏽", "👍🏽"),
        ("👨‍👩‍👧", "👨"),
    ] {
        assert_eq!(first_cell(text, |view| view.pin_widths(true)).symbol(), symbol);
        assert!(text.starts_with(first_cell(text, |view| view).symbol()));
    }
}

#[test]
fn a_cluster_that_ratatui_thinks_wider_hides_no_neighbour() {
    for text in ["स्त्रीab", "\x1b[?2027l❤\u{fe0f}ab"] {
        let buffer = draw(TerminalView::new(vt(8, 1, text).screen()), 8, 1);
        let sent = Buffer::empty(buffer.area).diff(&buffer);
        assert!(String::from_iter(sent.iter().map(|(_, _, cell)| cell.symbol())).ends_with("ab"));
    }
}

#[test]
fn links_and_line_styles_pass_through_to_the_host() {
    let child = vt(
        8,
        1,
        "\x1b]8;;https://example.com\x07a漢\x1b]8;;\x07\x1b[4:3mb\x1b[4mc\x1b[0;53md\x1b[me",
    );
    let frame = draw(TerminalView::new(child.screen()).pass_through(true), 8, 1);
    let host = on_host(Emulator::new(8, 1), [frame]);
    let describe = |vt: &Emulator| {
        let line = vt.screen().row(0).unwrap();
        Vec::from_iter(line.cells().map(|cell| {
            (cell.symbol().to_owned(), cell.style(), cell.link().map(|link| link.uri().to_owned()))
        }))
    };
    assert_eq!(describe(&host), describe(&child));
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
