//! The search and its bar.

use crossterm::event::{Event, KeyCode};
use nestty_emulator::Search;
use nestty_widgets::{Action, Outcome};
use ratatui::style::Color;

use crate::rig::*;

fn searching(text: &str, query: &str) -> Rig {
    let mut rig = Rig::new(30, 4);
    rig.print(text);
    rig.pane.perform(Action::OpenSearch);
    rig.type_text(query);
    rig
}

fn current(rig: &mut Rig) -> Vec<String> {
    rig.marked(|cell| cell.bg == Color::LightRed)
}

fn others(rig: &mut Rig) -> Vec<String> {
    rig.marked(|cell| cell.bg == Color::Yellow)
}

#[test]
fn matches_are_highlighted_as_the_query_is_typed_and_the_child_gets_no_key() {
    let mut rig = searching("Error one\nerror two\nok\n", "err");
    assert_eq!(rig.rows()[3], " Find: err             2 of 2");
    assert_eq!(rig.draw(), Some((10, 3)));
    assert_eq!(others(&mut rig), ["Err", "", "", ""]);
    assert_eq!(current(&mut rig), ["", "err", "", ""]);
    rig.key(NONE, KeyCode::F(5));
    rig.event(Event::Paste("or o".into()));
    assert_eq!(current(&mut rig), ["Error o", "", "", ""]);
    assert_eq!(rig.sent(), "");
}

#[test]
fn a_capital_makes_the_search_exact() {
    let mut rig = searching("Error\nerror\n", "Err");
    assert_eq!(current(&mut rig), ["Err", "", "", ""]);
    assert_eq!(others(&mut rig), ["", "", "", ""]);
}

#[test]
fn previous_and_next_go_through_the_scrollback_and_wrap_round() {
    let text: String = (0..3).map(|n| format!("hit {n}\n{}", "filler\n".repeat(20))).collect();
    let mut rig = searching(&text, "hit");
    let step = |rig: &mut Rig, key| {
        rig.key(NONE, key);
        let row = current(rig).iter().position(|row| row == "hit").unwrap();
        rig.rows().swap_remove(row)
    };
    assert!(rig.rows().contains(&"hit 2".to_owned()));
    assert_eq!(step(&mut rig, KeyCode::Enter), "hit 1");
    assert_eq!(step(&mut rig, KeyCode::Up), "hit 0");
    assert_eq!(step(&mut rig, KeyCode::Up), "hit 2");
    assert_eq!(step(&mut rig, KeyCode::Down), "hit 0");
    rig.print_lines(0..100);
    assert_eq!(step(&mut rig, KeyCode::Down), "hit 1");
}

#[test]
fn a_match_crosses_a_wrap() {
    let mut rig = searching(&format!("{}needle\n", "-".repeat(27)), "needle");
    assert_eq!(current(&mut rig), ["nee", "dle", "", ""]);
}

#[test]
fn the_bar_switches_to_a_regex_and_says_what_is_wrong() {
    let mut rig = searching("code 404\n", r"\d+");
    assert!(rig.rows()[3].ends_with("no match"));
    rig.key(CONTROL, KeyCode::Char('r'));
    assert_eq!(rig.rows()[3], r" Regex: \d+            1 of 1");
    assert_eq!(current(&mut rig)[0], "404");
    rig.type_text("(");
    assert!(rig.rows()[3].contains("invalid pattern"), "{:?}", rig.rows());
    rig.key(NONE, KeyCode::Backspace);
    assert_eq!(current(&mut rig)[0], "404");
    rig.key(CONTROL, KeyCode::Char('u'));
    assert_eq!(rig.rows(), ["code 404", "", "", " Regex:"]);
}

#[test]
fn the_bar_moves_out_of_the_way_of_the_current_match() {
    let mut rig = searching("a\nb\nc\nlast", "last");
    assert_eq!(rig.rows(), [" Find: last            1 of 1", "b", "c", "last"]);
}

#[test]
fn a_long_query_shows_its_end() {
    let mut rig = searching("", &format!("{}end", "x".repeat(50)));
    assert!(rig.rows()[3].ends_with("xxend"));
}

#[test]
fn closing_leaves_the_match_selected_and_gives_the_keys_back() {
    let mut rig = searching("one two one\n", "one");
    rig.key(NONE, KeyCode::Esc);
    assert_eq!(rig.rows(), ["one two one", "", "", ""]);
    assert_eq!(others(&mut rig), ["", "", "", ""]);
    assert_eq!(rig.pane.perform(Action::Copy), copied("one"));
    rig.type_text("x");
    assert_eq!(rig.sent(), "x");
}

#[test]
fn an_app_can_search_with_no_bar() {
    let mut rig = Rig::new(30, 4);
    assert_eq!(rig.pane.perform(Action::NextMatch), Outcome::Ignored);
    rig.print_lines(0..100);
    assert!(rig.pane.search(Search::regex(r"e \d7$").unwrap()).is_some());
    assert_eq!(rig.pane.selected_text().unwrap(), "e 97");
    rig.pane.perform(Action::PreviousMatch);
    assert_eq!(rig.rows()[2], "line 87");
    assert!(!rig.pane.is_searching());
    assert_eq!(rig.pane.search(Search::literal("absent").unwrap()), None);
}

#[test]
fn output_does_not_carry_the_current_match_out_of_view() {
    let mut rig = searching("one\nneedle\n", "needle");
    rig.print_lines(0..100);
    assert_eq!(current(&mut rig), ["", "needle", "", ""]);
    rig.pane.perform(Action::Bottom);
    rig.draw();
    rig.print_lines(100..200);
    assert_eq!(rig.rows()[0], "line 197", "the user has left the match");
}

#[test]
fn a_search_leaves_the_selection_alone() {
    let mut rig = Rig::new(30, 4);
    rig.print("keep this\nneedle\n");
    rig.drag(NONE, (0, 0), (3, 0));
    rig.pane.search(Search::literal("needle").unwrap());
    assert_eq!(current(&mut rig)[1], "needle");
    assert_eq!(rig.pane.perform(Action::Copy), copied("keep"));
    assert_eq!(rig.pane.selected_text().unwrap(), "needle");
}

#[test]
fn a_copied_line_with_a_tab_is_found_again() {
    use nestty_emulator::{Input, Point, SelectionKind};

    let tty = nestty_pty::Tty::builder().read_only("ok\tpkg/a\n".as_bytes()).unwrap();
    tty.wait();
    let (mut pane, start) = (nestty_widgets::Pane::new(tty), Point { line: 0, col: 0 });
    pane.select(SelectionKind::Line, start, start);
    let copied = pane.selected_text().unwrap();
    pane.perform(Action::OpenSearch);
    pane.handle_input(Input::Paste(copied));
    assert_eq!(pane.match_count().unwrap().to_string(), "1 of 1");
}
