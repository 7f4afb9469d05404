//! Reflow. The properties in the crate's own tests cover it more widely.

use nestty_emulator::{Config, Dialect, Emulator};

use crate::{cursor, fed, feed, link_at, style_at};

#[test]
fn text_keeps_its_style_its_link_and_its_cursors() {
    let mut vt = fed(10, 4, "abcd^[7e^[[31m^[]8;;x:y\x07f^[]8;;\x07^[[mg");
    vt.resize(3, 4);
    assert_eq!((vt.screen().lines().join("|"), cursor(&vt)), ("abc|def|g|".into(), (1, 2)));
    assert_eq!((style_at(&vt, 2, 1), link_at(&vt, 2, 1)), ("0;31".into(), Some("x:y".into())));
    feed(&mut vt, "^[8");
    assert_eq!(cursor(&vt), (1, 1));
}

#[test]
fn a_screen_of_one_column_loses_no_wide_character() {
    let mut vt = fed(4, 3, "漢");
    vt.resize(1, 3);
    feed(&mut vt, "字");
    vt.resize(6, 3);
    feed(&mut vt, "x");
    assert_eq!(vt.screen().lines(), ["漢字x", "", ""]);
}

#[test]
fn the_main_screen_reflows_behind_the_alternate_one_which_is_cut() {
    let mut vt = fed(6, 2, "abcde^[[?1049h\r12345");
    vt.resize(3, 2);
    assert_eq!(vt.screen().lines(), ["123", ""]);
    feed(&mut vt, "^[[?1049lf");
    assert_eq!(vt.screen().lines(), ["abc", "def"]);
}

#[test]
fn a_full_screen_that_grows_takes_back_its_scrollback() {
    let mut vt = fed(3, 2, "1\r\n2\r\n3");
    vt.resize(3, 4);
    assert_eq!((vt.screen().lines().join("|"), cursor(&vt)), ("1|2|3|".into(), (1, 2)));
}

/// The scrollback and the screen, with `|` between rows and none at the end.
pub(crate) fn all_rows(vt: &Emulator) -> String {
    let rows = [vt.screen().history_lines(), vt.screen().lines()].concat();
    rows.join("|").trim_end_matches('|').into()
}

#[test]
fn a_conpty_screen_that_grows_takes_nothing_back() {
    let settings: [fn(&mut Config); 2] =
        [|config| config.conpty = true, |config| config.dialect = Dialect::WindowsConsole];
    for set in settings {
        let mut config = Config::default();
        set(&mut config);
        let mut vt = Emulator::with_config(3, 3, config);
        vt.feed(b"1\r\n2\r\n3456");
        vt.resize(3, 4);
        assert_eq!((vt.screen().lines().join("|"), cursor(&vt)), ("2|345|6|".into(), (1, 2)));
        vt.resize(3, 2);
        vt.resize(6, 4);
        assert_eq!(vt.screen().history_lines(), ["1", "2"]);
    }
}

#[test]
fn the_alternate_screen_gets_its_pending_wrap_back() {
    let mut vt = fed(4, 2, "^[[?1049habcd");
    vt.resize(8, 2);
    vt.resize(4, 2);
    feed(&mut vt, "e");
    assert_eq!(vt.screen().lines(), ["abcd", "e"]);
}

#[test]
fn a_prompt_that_is_not_redrawn_is_rewrapped_like_any_text() {
    let mut vt = fed(20, 5, "^[[?2004h^[]133;A\x07$ echo abcdefgh");
    vt.resize(10, 5);
    assert_eq!(all_rows(&vt), "$ echo abc|defgh");
    feed(&mut vt, "\r\nabcdefgh");
    assert_eq!(all_rows(&vt), "$ echo abc|defgh|abcdefgh");
}

#[test]
fn the_lines_of_a_prompt_that_bash_does_not_redraw_keep_their_text() {
    let mut vt = fed(20, 6, "^[[?2004h~/a/long/directory\r\n$ echo abcdefgh");
    vt.resize(10, 6);
    feed(&mut vt, "\r^[[K\r$ echo abcdefgh");
    assert_eq!(all_rows(&vt), "~/a/long/d|irectory|$ echo abc|defgh");
}

#[test]
fn a_redraw_counts_rows_by_the_last_size_that_the_shell_knew() {
    let mut vt = fed(10, 4, "one\r\ntwo\r\n^[[?2004h$ echo abcdefghijklmno");
    for cols in [7, 3, 1, 18, 30] {
        vt.resize(cols, 4);
    }
    feed(&mut vt, "\r^[[K\r^[[A^[[K\r^[[A^[[K\r$ echo abcdefghijklmno");
    assert_eq!(all_rows(&vt), "one|two|$ echo abcdefghijklmno");
}

#[test]
fn a_redraw_may_start_by_going_down_to_the_end_of_the_line() {
    let mut vt = fed(10, 6, "one\r\n^[[?2004h$ echo abcdefghijklmno^[[2A");
    vt.resize(30, 6);
    feed(&mut vt, "\r\r\n\r\n\r^[[K\r^[[A^[[K\r^[[A^[[K\r$ echo abcdefghijklmno");
    assert_eq!(all_rows(&vt), "one|$ echo abcdefghijklmno");
}

#[test]
fn a_redraw_may_reach_the_first_column_by_steps_and_be_synchronized() {
    let mut vt = fed(10, 6, "one\r\n^[[?2004h> abcdefghijk");
    vt.resize(30, 6);
    feed(&mut vt, "^[[?2026h^[[?25l^[[3D^[[A^[[J> abcdefghijk");
    assert!(vt.screen().is_synchronizing());
    feed(&mut vt, "^[[?2026l");
    assert_eq!(all_rows(&vt), "one|> abcdefghijk");
}

#[test]
fn a_redraw_reaches_a_prompt_that_narrowing_pushed_into_the_scrollback() {
    let mut vt =
        fed(20, 3, "one\r\n^[[?2004h[a long first line]\r\n% ls\r\nlist of some files^[[A^[[5G");
    vt.resize(8, 3);
    feed(&mut vt, "\r\r^[[A^[[J[line]\r\n% ls");
    assert_eq!(all_rows(&vt), "one|[line]|% ls");
}

#[test]
fn the_output_of_a_running_command_is_no_prompt() {
    let mut vt = fed(20, 6, "^[]133;A\x07$ make\r\n^[]133;C\x07a long line of text");
    vt.resize(10, 6);
    feed(&mut vt, "\rX");
    assert_eq!(all_rows(&vt), "$ make|a long lin|X of text");
}

#[test]
fn the_marks_p_and_n_start_a_prompt() {
    let vt = fed(9, 5, "^[]133;P;k=i\x07$\r\n^[]133;P;k=s\x07>\r\n^[]133;N;aid=1\x07$\r\n");
    assert_eq!([0, 1].map(|line| vt.screen().previous_prompt(3 - line * 2)), [Some(2), Some(0)]);
    assert_eq!(vt.screen().next_prompt(0), Some(2));
}

#[test]
fn an_inline_app_that_clears_a_narrowed_screen_leaves_the_rows_above_it() {
    // As ratatui starts, inserts a line, draws, and answers the resize.
    let mut vt = fed(20, 6, "$ app\r\n^[[6n\n^[[2Hinserted^[[3H^[[Jstatus\r\nmore");
    vt.resize(10, 6);
    feed(&mut vt, "^[[6n^[[2J^[[H^[[Jstatus");
    assert_eq!(all_rows(&vt), "$ app|inserted|status");
    feed(&mut vt, "\r\nmore^[[6n^[[2J");
    assert_eq!(all_rows(&vt), "$ app|inserted");
}

#[test]
fn a_redraw_may_follow_a_question_about_the_cursor() {
    let mut vt = fed(20, 4, "^[[?2004h> echo abcdefgh");
    vt.resize(10, 5);
    feed(&mut vt, "^[[6n^[[0c^[[?2004l^[[?2004h\r\r> echo abcdefgh^[[J");
    assert_eq!(all_rows(&vt), "> echo abc|defgh");
}

#[test]
fn cuts_do_not_matter_between_side_margins() {
    let bytes = b"\x1b[?1049h\x1b[?69h\x1b[3;5s\x1b[1;8H\x1b[Sabcde\x1b[S";
    let [whole, bytewise] = [bytes.len(), 1].map(|size| {
        let mut vt = Emulator::new(8, 3);
        bytes.chunks(size).for_each(|piece| vt.feed(piece));
        vt.resize(3, 3);
        vt.feed(b"Z");
        vt.screen().lines()
    });
    assert_eq!(whole, bytewise);
}

/// Lines of letters that do not compress, in a scrollback that they nearly fill.
fn nearly_full(scrollback: usize) -> Emulator {
    let mut config = Config::default();
    config.scrollback = scrollback;
    let (mut vt, mut rng) = (Emulator::with_config(200, 50, config), fastrand::Rng::with_seed(1));
    for _ in 0..scrollback / 100 * 99 {
        let line: String = (0..150).map(|_| rng.lowercase()).collect();
        vt.feed(format!("{line}\r\n").as_bytes());
    }
    vt
}

#[test]
fn narrowing_loses_no_line() {
    let mut vt = nearly_full(50_000);
    let before = vt.screen().history_lines();
    [2, 1, 3, 200].into_iter().for_each(|cols| vt.resize(cols, 50));
    assert!(vt.screen().history_lines() == before);
}

#[test]
fn rows_that_were_free_before_a_narrowing_take_output_after_it_and_after_a_snapshot() {
    let mut vt = nearly_full(30_000);
    let before = vt.screen().history_lines();
    [149, 60, 5].into_iter().for_each(|cols| vt.resize(cols, 50));
    let mut vt = Emulator::restore(&vt.snapshot(), vt.config().clone()).unwrap();
    feed(&mut vt, &"$ ls\r\n".repeat(300));
    vt.resize(200, 50);
    assert!(vt.screen().history_lines().starts_with(&before));
}

#[test]
fn the_surplus_of_a_narrowing_goes_as_output_comes() {
    let mut vt = nearly_full(100);
    vt.resize(50, 50);
    assert!(vt.screen().history_len() > 200);
    feed(&mut vt, &"x\r\n".repeat(300));
    assert_eq!(vt.screen().history_len(), 100);
}

#[test]
fn a_resize_between_an_inline_apps_question_and_its_clearing_loses_no_row() {
    let mut vt = fed(20, 6, "$ app\r\n^[[6nstatus");
    vt.resize(10, 6);
    feed(&mut vt, "^[[6n");
    vt.resize(9, 6);
    feed(&mut vt, "^[[2J^[[Hstatus");
    assert_eq!(all_rows(&vt), "$ app|status");
}
