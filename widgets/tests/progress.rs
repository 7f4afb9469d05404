//! `ProgressBar`.

use std::collections::HashSet;
use std::time::Duration;

use nestty_emulator::Progress;
use nestty_emulator::ProgressState::{self, Error, Hidden, Indeterminate, Normal, Paused};
use nestty_widgets::ProgressBar;
use ratatui::buffer::Cell;
use ratatui::prelude::*;
use ratatui::widgets::Block;

const STATES: [ProgressState; 5] = [Hidden, Normal, Error, Indeterminate, Paused];

fn bar(state: ProgressState, value: u8) -> ProgressBar<'static> {
    ProgressBar::new(Progress::new(state, value))
}

fn drawn(bar: ProgressBar, width: u16, height: u16) -> String {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    bar.render(buffer.area, &mut buffer);
    buffer.content.iter().map(Cell::symbol).collect()
}

#[test]
fn each_state_has_its_picture() {
    for (state, ring, line) in [
        (Hidden, " ", "               "),
        (Normal, "◑", "━━━━──────  40%"),
        (Error, "✗", "××××──────  40%"),
        (Paused, "‖", "╍╍╍╍──────  40%"),
        (Indeterminate, "⠉", "═══────────────"),
    ] {
        assert_eq!(drawn(bar(state, 40), 15, 1), line);
        assert_eq!(drawn(bar(state, 40), 1, 1), ring);
        assert_eq!(bar(state, 40).ring().content, ring);
    }
}

#[test]
fn the_states_differ_without_colour_at_every_value_and_width() {
    for value in 0..=100 {
        for width in 1..30 {
            let pictures = HashSet::from(STATES.map(|state| drawn(bar(state, value), width, 1)));
            assert_eq!(pictures.len(), 5, "{pictures:?}");
        }
    }
}

#[test]
fn the_states_differ_in_colour_too() {
    let colors = HashSet::from(STATES.map(|state| bar(state, 50).ring().style.fg));
    assert_eq!(colors.len(), 5);
    assert_eq!(bar(Error, 50).style(Color::Blue).ring().style.fg, Some(Color::Blue));
}

#[test]
fn it_is_empty_only_at_0_and_full_only_at_100() {
    let rings = [0, 1, 50, 99, 100].map(|value| bar(Normal, value).ring().content);
    assert_eq!(rings, ["○", "◔", "◑", "◕", "●"]);
    let bars = [0, 1, 99, 100].map(|value| drawn(bar(Normal, value).percentage(false), 4, 1));
    assert_eq!(bars, ["────", "━───", "━━━─", "━━━━"]);
}

#[test]
fn only_the_indeterminate_state_moves_and_only_with_the_time_given() {
    for state in STATES {
        let at = |frame: u32| bar(state, 40).elapsed(ProgressBar::FRAME_INTERVAL * frame);
        for frame in 0..70 {
            let moves = state == Indeterminate;
            assert_eq!(at(frame).ring() != at(frame + 1).ring(), moves);
            assert_eq!(at(frame).line(30) != at(frame + 1).line(30), moves);
        }
    }
}

#[test]
fn a_line_has_the_width_asked_for() {
    for state in &STATES[1..] {
        for width in (0..40).chain([u16::MAX]) {
            assert_eq!(bar(*state, 100).elapsed(Duration::MAX).line(width).width(), width.into());
        }
    }
}

#[test]
fn it_fits_a_block_and_any_area() {
    assert_eq!(drawn(bar(Normal, 50).block(Block::bordered()), 4, 3), "┌──┐│━─│└──┘");
    let mut buffer = Buffer::empty(Rect::new(0, 0, 3, 1));
    for area in [Rect::ZERO, Rect::new(9, 9, 9, 9), Rect::new(1, 0, 15, 1)] {
        bar(Normal, 10).render(area, &mut buffer);
    }
    assert_eq!(String::from_iter(buffer.content.iter().map(Cell::symbol)), " ━─");
}
