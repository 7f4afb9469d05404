//! Scrolling, the scrollbar, and prompts.

use crossterm::event::{Event, KeyCode, ModifierKeyCode};
use nestty_widgets::{Action, Outcome, ScrollbarMode};

use crate::rig::*;

fn with_history() -> Rig {
    let mut rig = Rig::new(20, 4);
    rig.print_lines(0..40);
    rig
}

#[test]
fn actions_scroll_by_lines_and_pages_and_stop_at_the_ends() {
    let mut rig = with_history();
    for (action, top) in [
        (Action::LineUp, 36),
        (Action::PageUp, 33),
        (Action::LineDown, 34),
        (Action::Top, 0),
        (Action::PageUp, 0),
        (Action::PageDown, 3),
        (Action::Bottom, 37),
        (Action::LineDown, 37),
    ] {
        rig.pane.perform(action);
        assert_eq!(rig.rows()[0], format!("line {top}"), "{action:?}");
    }
}

#[test]
fn the_view_stays_put_while_output_streams_and_across_a_resize() {
    let mut rig = with_history();
    rig.pane.perform(Action::PageUp);
    rig.pane.perform(Action::PageUp);
    let view = rig.rows();
    rig.print_lines(40..2000);
    assert_eq!(rig.rows(), view);

    rig.resize(4, 6);
    assert_eq!(rig.rows()[..2], ["line", " 31"]);
    rig.resize(20, 4);
    assert_eq!(rig.rows(), view);
}

#[test]
fn typing_and_pasting_return_to_the_bottom_unless_that_is_off() {
    let mut rig = with_history();
    rig.pane.perform(Action::Top);
    rig.key(SHIFT, KeyCode::Modifier(ModifierKeyCode::LeftShift));
    assert_eq!(rig.rows()[0], "line 0");
    rig.type_text("x");
    assert_eq!(rig.rows()[0], "line 37");

    rig.pane.perform(Action::Top);
    rig.event(Event::Paste("x".into()));
    assert_eq!(rig.rows()[0], "line 37");

    rig.pane.options_mut().follow_input = false;
    rig.pane.perform(Action::Top);
    rig.type_text("x");
    assert_eq!(rig.rows()[0], "line 0");
}

fn column(rig: &mut Rig, col: i16) -> String {
    rig.draw();
    (0..4).map(|row| rig.buffer[at(col, row)].symbol()).collect()
}

#[test]
fn the_scrollbar_shows_on_the_border_while_scrolled_back() {
    let mut rig = with_history();
    rig.pane.perform(Action::Top);
    assert_eq!(column(&mut rig, 20), "█│││");
    rig.pane.perform(Action::Bottom);
    assert_eq!(column(&mut rig, 20), "││││");
    rig.pane.perform(Action::LineUp);
    assert_eq!(column(&mut rig, 20), "││█│");
    assert_eq!(rig.pane.tty().size(), (20, 4));
}

#[test]
fn a_permanent_scrollbar_has_its_own_column_and_can_be_dragged() {
    let mut rig = with_history();
    rig.pane.options_mut().scrollbar = ScrollbarMode::Always;
    assert_eq!(column(&mut rig, 19), "│││█");
    assert_eq!(rig.pane.tty().size(), (19, 4));

    rig.mouse(DOWN, 19, 3);
    rig.mouse(DRAG, 5, -2);
    assert_eq!(column(&mut rig, 19), "█│││");
    assert!(rig.rows()[0].starts_with("line 0 "));
    rig.mouse(DRAG, 19, 7);
    rig.mouse(UP, 19, 7);
    assert!(rig.rows()[0].starts_with("line 37 "));
    assert_eq!(rig.pane.selected_text(), None);

    rig.click(NONE, 19, 1);
    assert_eq!(column(&mut rig, 19), "│█││");
}

fn command(name: &str, output: &str, code: i32) -> String {
    format!("\x1b]133;A\x07$ \x1b]133;B\x07{name}\n\x1b]133;C\x07{output}\x1b]133;D;{code}\x07")
}

#[test]
fn the_view_jumps_between_prompts() {
    let mut rig = Rig::new(20, 4);
    for name in ["one", "two", "three"] {
        rig.print(&command(name, &"output\n".repeat(6), 0));
    }
    for (action, top) in [
        (Action::PreviousPrompt, "$ three"),
        (Action::PreviousPrompt, "$ two"),
        (Action::PreviousPrompt, "$ one"),
        (Action::PreviousPrompt, "$ one"),
        (Action::NextPrompt, "$ two"),
        (Action::NextPrompt, "$ three"),
        (Action::NextPrompt, "output"),
    ] {
        rig.pane.perform(action);
        assert_eq!(rig.rows()[0], top);
    }
}

#[test]
fn the_last_commands_output_and_exit_code_can_be_had() {
    let mut rig = Rig::new(10, 4);
    assert_eq!(rig.pane.perform(Action::CopyLastOutput), Outcome::Ignored);
    rig.print(&command("ls", "a\n", 0));
    rig.print(&command("make", "no rule to make target\nstop\n", 2));
    let output = "no rule to make target\nstop";
    assert_eq!(rig.pane.perform(Action::CopyLastOutput), copied(output));
    let last = rig.pane.last_command().unwrap();
    assert_eq!((last.output.as_str(), last.exit_code), (output, Some(2)));
}

#[test]
fn a_failed_command_can_have_a_mark_beside_its_prompt() {
    let mut rig = Rig::new(10, 6);
    rig.print("\x1b[?25l");
    rig.print(&(command("a", "", 1) + &command("b", "", 0)));
    rig.print(&command("c", "no\n", 2).replace("$ ", "\n$ "));
    rig.pane.options_mut().failure_mark = Some("✗".into());
    let marks = |rig: &mut Rig| {
        rig.draw();
        let cells = rig.buffer.area.positions().filter(|&at| rig.buffer[at].symbol() == "✗");
        Vec::from_iter(cells.map(|at| (i32::from(at.x) - i32::from(ORIGIN.x), at.y + 1 - ORIGIN.y)))
    };
    assert_eq!(marks(&mut rig), [(-1, 1), (-1, 4)]);
    // The text now fills the border's cells too.
    rig.pane.options_mut().block = None;
    assert_eq!(marks(&mut rig), [(10, 0), (10, 3)]);
}

#[test]
fn a_click_that_selects_nothing_goes_to_a_prompt_that_asks_for_it() {
    let mut rig = Rig::new(10, 3);
    rig.print("\n\x1b]133;A;click_events=1\x07$ abc");
    rig.draw();
    rig.drag(NONE, (2, 1), (4, 1));
    rig.click(NONE, 3, 0);
    assert_eq!(rig.sent(), "");
    rig.click(NONE, 3, 1);
    assert_eq!(rig.sent(), "\x1b[<0;4;2M");
}

#[test]
fn a_second_view_scrolls_and_searches_apart_and_leaves_the_child_running() {
    let mut rig = Rig::new(20, 3);
    rig.print_lines(0..20);
    let mut second = rig.pane.second_view();
    second.search(nestty_emulator::Search::literal("line 4").unwrap());
    let mut buffer = ratatui::buffer::Buffer::empty(ratatui::layout::Rect::new(0, 0, 8, 3));
    ratatui::widgets::Widget::render(&mut second, buffer.area, &mut buffer);
    assert_eq!(buffer[(6, 1)].symbol(), "5");
    assert_eq!(second.selected_text().unwrap(), "line 4");
    assert_eq!((rig.rows()[0].as_str(), rig.pane.selected_text()), ("line 18", None));
    drop(second);
    rig.type_text("x");
    assert_eq!((rig.sent().as_str(), rig.pane.tty().size()), ("x", (20, 3)));
}
