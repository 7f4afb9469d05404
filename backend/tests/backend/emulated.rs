//! `EmulatorBackend` against the contract of ratatui's `Backend`.

use std::io::Write;
use std::num::NonZeroU16;

use crossterm::{cursor, execute, style, terminal};
use nestty_backend::EmulatorBackend;
use nestty_emulator::ProgressState;
use ratatui::Terminal;
use ratatui::backend::{Backend, ClearType};
use ratatui::buffer::{Cell, CellDiffOption};
use ratatui::layout::Size;
use ratatui::style::Stylize;

use crate::{inline, insert, show};

fn filled(wire: bool) -> EmulatorBackend {
    let mut backend = EmulatorBackend::new(3, 3).wire(wire);
    backend.write_all(b"abc\r\ndef\r\nghi").unwrap();
    backend
}

fn put(backend: &mut EmulatorBackend, col: u16, row: u16, cell: &Cell) {
    backend.draw([(col, row, cell)].into_iter()).unwrap();
}

#[test]
fn each_kind_of_clear_includes_the_cursors_cell_and_leaves_the_cursor() {
    for wire in [false, true] {
        for (kind, expected) in [
            (ClearType::All, ["", "", ""]),
            (ClearType::AfterCursor, ["abc", "d", ""]),
            (ClearType::BeforeCursor, ["", "  f", "ghi"]),
            (ClearType::CurrentLine, ["abc", "", "ghi"]),
            (ClearType::UntilNewLine, ["abc", "d", "ghi"]),
        ] {
            let mut backend = filled(wire);
            backend.set_cursor_position((1, 1)).unwrap();
            backend.clear_region(kind).unwrap();
            backend.assert_lines(expected);
            backend.assert_cursor_position((1, 1));
        }
    }
}

#[test]
fn appended_lines_scroll_at_the_bottom() {
    for wire in [false, true] {
        let mut backend = filled(wire);
        backend.set_cursor_position((1, 1)).unwrap();
        backend.append_lines(3).unwrap();
        backend.assert_scrollback_lines(["abc", "def"]);
        backend.assert_lines(["ghi"]);
        backend.assert_cursor_position((1, 2));
    }
}

#[test]
fn an_inline_viewport_starts_at_the_cursor_and_inserted_lines_push_it_down() {
    for wire in [false, true] {
        let mut backend = EmulatorBackend::new(8, 4).wire(wire);
        backend.write_all(b"$ app\r\n").unwrap();
        let mut terminal = inline(backend, 2);
        show(&mut terminal, "status");
        terminal.backend().assert_lines(["$ app", "status"]);

        insert(&mut terminal, "1\n2\n3\n4\n5");
        show(&mut terminal, "status");
        terminal.backend().assert_scrollback_lines(["$ app", "1", "2", "3"]);
        terminal.backend().assert_lines(["4", "5", "status"]);
    }
}

#[test]
fn lines_inserted_before_a_viewport_of_full_height_go_to_the_scrollback() {
    let mut terminal = inline(EmulatorBackend::new(8, 2), 2);
    show(&mut terminal, "status");
    insert(&mut terminal, "one\n漢字❤️x");
    show(&mut terminal, "status");
    terminal.backend().assert_scrollback_lines(["one", "漢字❤️x"]);
    terminal.backend().assert_lines(["status"]);
}

#[test]
fn commands_and_sequences_that_are_written_take_effect() {
    let mut backend = EmulatorBackend::new(8, 2);
    execute!(backend, cursor::MoveTo(2, 1), style::Print("hi"), terminal::SetTitle("top")).unwrap();
    backend.write_all(b"\x1b]9;4;4;60\x07").unwrap();
    backend.assert_lines(["", "  hi"]);
    backend.assert_progress(ProgressState::Paused, 60);
    assert_eq!(backend.emulator().title(), "top");
}

#[test]
fn the_frame_after_a_resize_has_the_new_size() {
    let mut terminal = Terminal::new(EmulatorBackend::new(4, 1)).unwrap();
    show(&mut terminal, "abcdef");
    terminal.backend_mut().resize(6, 2);
    show(&mut terminal, "abcdef");
    terminal.backend().assert_lines(["abcdef", ""]);

    terminal.backend_mut().emulator_mut().set_cell_size(10, 20);
    assert_eq!(terminal.backend_mut().window_size().unwrap().pixels, Size::new(60, 40));
}

#[test]
fn cells_are_placed_whatever_modes_were_written() {
    let mut terminal = Terminal::new(EmulatorBackend::new(4, 3)).unwrap();
    terminal.backend_mut().write_all(b"\x1b[2;3r\x1b[?6h\x1b[4h\x1b(0\x1b[41m").unwrap();
    show(&mut terminal, "qqqq");
    terminal.backend().assert_buffer_lines(["qqqq"]);
}

#[test]
fn cells_never_wrap_and_those_outside_are_dropped() {
    let mut backend = filled(false);
    put(&mut backend, 2, 2, &Cell::new("漢"));
    put(&mut backend, 3, 0, &Cell::new("x"));
    put(&mut backend, u16::MAX, u16::MAX, &Cell::new("漢"));
    assert_eq!(backend.emulator().screen().lines()[..2], ["abc", "def"]);
    backend.assert_scrollback_empty();
}

#[test]
fn a_run_of_cells_ends_at_the_edge() {
    let mut backend = filled(false);
    let cell = Cell::new("─");
    let positions = [(1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 3), (1, 3), (2, 2)];
    backend.draw(positions.into_iter().map(|(col, row)| (col, row, &cell))).unwrap();
    backend.assert_lines(["a──", "─ef", "gh─"]);
}

#[test]
fn the_orphaned_half_of_a_wide_cell_becomes_a_default_blank() {
    for (col, expected) in [(0, "x "), (1, " x")] {
        let mut terminal = Terminal::new(EmulatorBackend::new(2, 1)).unwrap();
        show(&mut terminal, "漢".on_red());
        put(terminal.backend_mut(), col, 0, &Cell::new("x"));
        terminal.backend().assert_buffer_lines([expected]);
    }
}

#[test]
fn only_the_wire_shows_the_row_that_crossterms_backend_shifts() {
    for (wire, expected) in [(false, "❤️x"), (true, "❤️ x")] {
        let mut terminal = Terminal::new(EmulatorBackend::new(6, 1).wire(wire)).unwrap();
        show(&mut terminal, "abc");
        show(&mut terminal, "❤️x");
        terminal.backend().assert_lines([expected]);
    }
}

#[test]
fn escapes_in_a_symbol_give_links_and_styles_and_do_nothing_else() {
    let mut cell = Cell::new("\x1b]8;;https://example.com\x07\x1b[1mab\x1b]8;;\x07\x1b]2;t\x07");
    cell.diff_option = CellDiffOption::ForcedWidth(NonZeroU16::new(2).unwrap());
    let mut backend = EmulatorBackend::new(3, 1);
    put(&mut backend, 0, 0, &cell);
    put(&mut backend, 2, 0, &Cell::new("c"));

    backend.assert_buffer_lines(["ab".bold() + "c".into()]);
    let line = backend.emulator().screen().row(0).unwrap();
    let links: Vec<_> = line.cells().map(|it| it.link().map(|it| it.uri().to_owned())).collect();
    let link = Some("https://example.com".to_owned());
    assert_eq!(links, [link.clone(), link, None]);
    assert_eq!(backend.emulator().title(), "");
}

#[test]
fn a_control_character_in_a_cell_is_a_blank() {
    for symbol in ["\n", "\x07", "\x1b", "\x7f", "\u{9b}", ""] {
        let mut backend = filled(false);
        put(&mut backend, 1, 2, &Cell::new(symbol));
        backend.assert_lines(["abc", "def", "g i"]);
    }
}

#[cfg(feature = "scrolling-regions")]
#[test]
fn only_a_region_with_the_first_row_scrolls_into_the_scrollback() {
    let mut backend = filled(false);
    backend.scroll_region_up(1..3, 1).unwrap();
    backend.assert_lines(["abc", "ghi", ""]);
    backend.scroll_region_down(0..3, 1).unwrap();
    backend.assert_lines(["", "abc", "ghi"]);
    backend.assert_scrollback_empty();

    backend.scroll_region_up(0..2, 3).unwrap();
    backend.assert_scrollback_lines(["", "abc", ""]);
    backend.assert_lines(["", "", "ghi"]);
}
