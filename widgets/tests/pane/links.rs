//! Links under the mouse.

use crossterm::event::MouseEventKind::Moved;
use nestty_widgets::Outcome;
use ratatui::style::Modifier;

use crate::rig::*;

fn with_links() -> Rig {
    let mut rig = Rig::new(16, 4);
    rig.print("see https://example.com/a.\n");
    rig.print("or \x1b]8;;https://example.org\x1b\\this other wrapped one\x1b]8;;\x1b\\ too");
    rig
}

#[test]
fn the_link_under_a_position_is_found_on_every_row_of_it() {
    let rig = with_links();
    let uri = |col, row| rig.pane.link_at(at(col, row)).map(|link| link.uri);
    assert_eq!([uri(4, 0), uri(8, 1)].map(Option::unwrap), ["https://example.com/a"; 2]);
    assert_eq!([uri(3, 2), uri(8, 3)].map(Option::unwrap), ["https://example.org"; 2]);
    assert_eq!([uri(3, 0), uri(9, 1), uri(9, 3), uri(16, 0)], [None, None, None, None]);
}

#[test]
fn a_link_in_the_scrollback_is_found_where_it_is_shown() {
    let mut rig = with_links();
    rig.print_lines(0..50);
    rig.pane.perform(nestty_widgets::Action::Top);
    assert_eq!(rig.pane.link_at(at(0, 3)).unwrap().uri, "https://example.org");
}

#[test]
fn ctrl_underlines_a_link_and_a_click_with_it_gives_the_link() {
    let mut rig = with_links();
    let underlined =
        |rig: &mut Rig| rig.marked(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    rig.mouse_with(CONTROL, Moved, 0, 1);
    assert_eq!(underlined(&mut rig), ["https://exam", "ple.com/a", "", ""]);
    rig.mouse(Moved, 0, 1);
    assert_eq!(underlined(&mut rig), ["", "", "", ""]);

    assert_eq!(rig.mouse_with(CONTROL, DOWN, 0, 1), Outcome::Link("https://example.com/a".into()));
    assert_eq!(rig.mouse(DOWN, 1, 1), Outcome::Handled);
    rig.pane.options_mut().mouse.link_with = None;
    assert_eq!(rig.mouse_with(CONTROL, DOWN, 2, 1), Outcome::Handled);
}

#[test]
fn links_pass_through_to_the_host_only_on_request() {
    let mut rig = with_links();
    assert_eq!(rig.buffer[at(3, 2)].symbol(), "t");
    rig.pane.options_mut().pass_through = true;
    rig.draw();
    assert!(rig.buffer[at(3, 2)].symbol().contains(";https://example.org\x1b\\t"));
}
