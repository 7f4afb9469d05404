//! Copy mode and its keys.

use crossterm::event::KeyCode;
use nestty_widgets::{Action, Bindings, Outcome};

use crate::rig::*;

fn copying(text: &str) -> Rig {
    let mut rig = Rig::new(24, 4);
    rig.print(text);
    rig.pane.perform(Action::EnterCopyMode);
    rig
}

/// What `keys` and then Enter copy. `^V` is written `\x16`.
fn yank(text: &str, keys: &str) -> Outcome {
    let mut rig = copying(text);
    rig.type_text(keys);
    rig.key(NONE, KeyCode::Enter)
}

#[test]
fn characters_lines_and_blocks_are_copied() {
    let text = "one two.three\nfour 漢字 five\nsix\n";
    assert_eq!(yank(text, "gw e"), copied("two"));
    assert_eq!(yank(text, "gwvE"), copied("two.three"));
    assert_eq!(yank(text, "2kwvl"), copied("漢字"));
    assert_eq!(yank(text, "kVk"), copied("four 漢字 five\nsix"));
    assert_eq!(yank(text, "gl\x162jl"), copied("ne\nou\nix"));
    assert_eq!(yank(text, "g2fe To"), copied(".thre"));
    assert_eq!(yank(text, "gw eob"), copied("one two"));
}

#[test]
fn the_cursor_moves_by_prompts_and_a_copy_keeps_tabs() {
    let command = |line| format!("\x1b]133;A\x07$ \x1b]133;B\x07{line}\n\x1b]133;C\x07");
    let text = format!("{}a\tb\nc\nd\n{}e\n", command("one"), command("two"));
    assert_eq!(yank(&text, "[V"), copied("$ two"));
    assert_eq!(yank(&text, "2[Vj"), copied("$ one\na\tb"));
    assert_eq!(yank(&text, "g]V"), copied("$ two"));
}

#[test]
fn the_child_gets_no_key_until_the_mode_is_left() {
    let mut rig = copying("text");
    rig.type_text("kzx");
    rig.key(CONTROL, KeyCode::Char('z'));
    assert!(rig.pane.takes_all_keys());
    rig.type_text("qa");
    assert_eq!(rig.sent(), "a");
}

#[test]
fn the_view_stands_still_and_then_follows_the_cursor() {
    let mut rig = copying("first\n");
    rig.type_text("k");
    rig.print_lines(0..20);
    assert_eq!(rig.rows()[0], "first            [18/18]");
    assert_eq!(rig.draw(), Some((0, 0)));
    rig.key(NONE, KeyCode::PageDown);
    rig.key(NONE, KeyCode::PageDown);
    assert_eq!(rig.rows()[0], "line 5           [12/18]");
    rig.key(NONE, KeyCode::Esc);
    assert_eq!(rig.rows()[0], "line 17");
}

#[test]
fn a_search_counts_its_matches_and_moves_the_cursor() {
    let mut rig = Rig::new(24, 4);
    rig.pane.options_mut().keys = Bindings::pager();
    rig.print_lines(0..17);
    rig.type_text("/line\nnn");
    assert!(rig.rows()[0].ends_with("3 of 17 [14/14]"), "{:?}", rig.rows());
    rig.type_text("N $");
    assert_eq!(rig.key(NONE, KeyCode::Char('y')), copied("line 1"));
    assert_eq!((rig.pane.is_copy_mode(), rig.pane.match_count()), (false, None));
}

#[test]
fn keys_can_be_rebound() {
    let mut rig = copying("one\ntwo");
    let keys = Bindings::copy_mode().bind_key('p', Action::MoveUp).unbind_key('k');
    rig.pane.options_mut().copy_keys = keys;
    rig.type_text("k");
    assert_eq!(rig.draw(), Some((3, 1)));
    rig.type_text("p");
    assert_eq!(rig.draw(), Some((2, 0)));
}

#[test]
fn a_draw_is_needed_only_when_something_on_show_has_changed() {
    let mut rig = Rig::new(24, 4);
    rig.print_lines(0..20);
    // A scrollbar would show that there are more lines.
    rig.pane.options_mut().scrollbar = nestty_widgets::ScrollbarMode::Never;
    rig.pane.perform(Action::Top);
    assert!(rig.pane.needs_draw());
    rig.draw();
    rig.pane.tty().with_mut(|vt| vt.feed(b"out of view\r\n"));
    assert!(!rig.pane.needs_draw());
    rig.pane.tty().with_mut(|vt| vt.feed(b"\x1b[3J"));
    assert!(rig.pane.needs_draw());
}
