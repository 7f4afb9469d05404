//! Selecting and copying.

use std::time::Duration;

use crossterm::event::MouseEventKind::ScrollUp;
use nestty_emulator::SelectionKind;
use nestty_widgets::{Action, Outcome};
use ratatui::style::Modifier;

use crate::rig::*;

fn showing(text: &str) -> Rig {
    let mut rig = Rig::new(12, 4);
    // However slow the machine, two clicks on one cell are a double click.
    rig.pane.options_mut().mouse.multi_click = Duration::MAX;
    rig.print(text);
    rig
}

fn reversed(rig: &mut Rig) -> Vec<String> {
    rig.marked(|cell| cell.modifier.contains(Modifier::REVERSED))
}

#[test]
fn a_drag_selects_characters_in_either_direction() {
    let mut rig = showing("one two\nthree 漢字");
    assert_eq!(rig.drag(NONE, (4, 0), (2, 1)), copied("two\nthr"));
    assert_eq!(reversed(&mut rig), ["two", "thr", "", ""]);
    assert_eq!(rig.drag(NONE, (8, 1), (7, 1)), copied("漢字"));
}

#[test]
fn a_click_selects_nothing_and_drops_the_selection() {
    let mut rig = showing("one two");
    rig.drag(NONE, (0, 0), (2, 0));
    assert_eq!(rig.click(NONE, 5, 0), Outcome::Handled);
    assert_eq!(rig.pane.selected_text(), None);
}

#[test]
fn a_double_click_selects_a_word_and_a_triple_click_the_wrapped_line() {
    let mut rig = showing("see src/main.rs now\nnext");
    rig.click(NONE, 5, 0);
    assert_eq!(rig.click(NONE, 5, 0), copied("src/main.rs"));
    assert_eq!(rig.click(NONE, 5, 0), copied("see src/main.rs now"));
}

#[test]
fn slow_clicks_do_not_count_together() {
    let mut rig = showing("one two");
    rig.pane.options_mut().mouse.multi_click = Duration::ZERO;
    rig.click(NONE, 1, 0);
    assert_eq!(rig.click(NONE, 1, 0), Outcome::Handled);
}

#[test]
fn a_drag_after_a_double_click_grows_by_words() {
    let mut rig = showing("aa bb cc dd");
    rig.click(NONE, 4, 0);
    assert_eq!(rig.drag(NONE, (4, 0), (6, 0)), copied("bb cc"));
}

#[test]
fn alt_selects_a_block_and_shift_extends() {
    let mut rig = showing("abcd\nefgh\nijkl");
    assert_eq!(rig.drag(ALT, (1, 0), (2, 2)), copied("bc\nfg\njk"));
    assert_eq!(reversed(&mut rig), ["bc", "fg", "jk", ""]);
    rig.drag(NONE, (0, 0), (1, 0));
    assert_eq!(rig.click(SHIFT, 1, 1), copied("abcd\nef"));
}

#[test]
fn a_copy_joins_wrapped_lines_and_leaves_out_the_border() {
    let mut rig = showing("a line that is wrapped\nshort");
    assert_eq!(rig.drag(NONE, (0, 0), (15, 2)), copied("a line that is wrapped\nshort"));
}

#[test]
fn a_selection_holds_while_output_streams_and_across_a_resize() {
    let mut rig = showing("keep this\n");
    rig.mouse(DOWN, 0, 0);
    rig.mouse(DRAG, 8, 0);
    rig.mouse(UP, 8, 0);
    rig.print_lines(0..500);
    rig.resize(5, 3);
    assert_eq!(rig.pane.perform(Action::Copy), copied("keep this"));
    assert_eq!(rig.pane.perform(Action::Copy), Outcome::Ignored);
}

#[test]
fn the_text_stays_under_the_mouse_while_a_drag_lasts() {
    let mut rig = showing("");
    rig.print_lines(0..10);
    rig.mouse(DOWN, 0, 0);
    rig.print_lines(10..100);
    rig.mouse(DRAG, 3, 1);
    rig.print_lines(100..200);
    assert_eq!(rig.rows()[0], "line 7");
    assert_eq!(rig.mouse(UP, 5, 1), copied("line 7\nline 8"));
    assert_eq!(rig.rows()[0], "line 197", "the view follows the output again");
}

#[test]
fn a_drag_past_an_edge_scrolls_until_there_is_no_more() {
    let mut rig = showing("");
    rig.pane.options_mut().mouse.edge_scroll = Some(Duration::from_millis(1));
    rig.print_lines(0..10);
    rig.mouse(DOWN, 5, 1);
    rig.mouse(DRAG, 0, -1);
    assert_eq!(rig.rows()[0], "line 6");
    assert!(rig.pane.timeout().is_some());
    eventually("the top is reached", || rig.rows()[0] == "line 0");
    eventually("no more draws are wanted", || rig.draw().is_none() && rig.pane.timeout().is_none());
    let all: Vec<_> = (0..9).map(|number| format!("line {number}")).collect();
    assert_eq!(rig.mouse(UP, 0, -1), copied(&all.join("\n")));

    rig.mouse(DOWN, 0, 1);
    rig.mouse(DRAG, 0, 5);
    eventually("the bottom is reached", || rig.rows()[0] == "line 7");
}

#[test]
fn the_wheel_extends_a_drag() {
    let mut rig = showing("");
    rig.print_lines(0..10);
    rig.mouse(DOWN, 5, 0);
    rig.mouse(ScrollUp, 0, 1);
    assert_eq!(rig.mouse(UP, 0, 1), copied("line 5\nline 6\nline 7"));
}

#[test]
fn the_api_selects_by_each_kind() {
    let mut rig = showing("one two\nsix ten");
    for (kind, text) in [
        (SelectionKind::Character, "wo\nsix te"),
        (SelectionKind::Word, "two\nsix ten"),
        (SelectionKind::Line, "one two\nsix ten"),
        (SelectionKind::Block, "w\ne"),
    ] {
        let [from, to] = [at(5, 0), at(5, 1)].map(|position| rig.pane.point_at(position).unwrap());
        rig.pane.select(kind, from, to);
        assert_eq!(rig.pane.selected_text().unwrap(), text);
    }
    rig.pane.perform(Action::ClearSelection);
    assert_eq!(reversed(&mut rig), ["", "", "", ""]);
    assert_eq!(rig.pane.point_at(at(-1, 0)), None);
}

#[test]
fn copying_on_selection_and_selecting_can_be_turned_off() {
    let mut rig = showing("one two");
    rig.pane.options_mut().mouse.copy_on_select = false;
    assert_eq!(rig.drag(NONE, (0, 0), (2, 0)), Outcome::Handled);
    assert_eq!(rig.pane.perform(Action::Copy), copied("one"));
    rig.pane.options_mut().mouse.select = false;
    assert_eq!(rig.drag(NONE, (4, 0), (6, 0)), Outcome::Ignored);
    assert_eq!(rig.pane.selected_text(), None);
}
