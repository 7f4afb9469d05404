//! Splits, dividers, the popup and the tab bar.

use nestty::Key;

use crate::{click, command, gone, has_size, prompts, start};

#[test]
fn splits_nest_and_keys_move_the_nearest_divider() {
    let user = start();
    for (count, key) in (2..).zip("|-|".chars()) {
        command(&user, key);
        prompts(&user, count);
    }
    has_size(&user, "8 18");
    command(&user, 'K');
    has_size(&user, "9 18");
    user.0.send_keys("<C-g><S-Left><S-Left>").unwrap();
    has_size(&user, "9 22");

    // From the pane that is as high as the tab, there is no way up.
    for key in [Key::Left, Key::Left, Key::Up] {
        command(&user, key);
    }
    has_size(&user, "18 38");
}

#[test]
fn either_border_of_a_divider_can_be_dragged() {
    let user = start();
    command(&user, '|');
    prompts(&user, 2);
    user.0.drag((39, 5), (29, 7)).unwrap();
    has_size(&user, "18 48");
    user.0.drag((30, 5), (50, 5)).unwrap();
    has_size(&user, "18 28");
    command(&user, '-');
    user.0.drag((60, 11), (60, 6)).unwrap();
    has_size(&user, "13 28");
}

#[test]
fn the_popup_takes_the_keys_and_runs_on_while_it_is_hidden() {
    let user = start();
    command(&user, 'f');
    prompts(&user, 2);
    user.types("word=kept\r");
    has_size(&user, "14 62");
    click(&user, 2, 10);
    gone(&user, "(popup)");
    has_size(&user, "18 78");
    command(&user, 'f');
    user.types("echo $word$?\r");
    user.sees("kept0");
    user.types("exit\r");
    gone(&user, "(popup)");
}

#[test]
fn tabs_are_renamed_and_scroll_to_the_current_one() {
    let user = start();
    for number in 1..=6 {
        if number > 1 {
            command(&user, 'c');
        }
        command(&user, ',');
        user.types(&format!("漢字 project {number}x\x7f\r"));
        user.sees(&format!(" {number} 漢字 project {number} "));
    }
    assert!(user.lines()[0].starts_with(" ‹") && !user.lines()[0].contains('›'));
    command(&user, 'n');
    user.sees(" 1 漢字 project 1 ");
    user.sees("›");
    click(&user, 78, 0);
    user.sees(" 4 漢字 project 4 ");

    command(&user, ',');
    user.types("\x15\r");
    user.sees(" 4 sh ");
}
