//! Colours and attributes, themes, and rounding for a host with fewer colours.

use nestty_emulator::{Rgb, Theme};
use nestty_widgets::{ColorDepth, TerminalView};
use ratatui::buffer::Cell;
use ratatui::prelude::*;

use crate::{draw, first_cell, vt};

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
