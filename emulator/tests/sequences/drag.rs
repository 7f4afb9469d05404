//! A drag at a prompt: resizes that come faster than the shell redraws.

use std::collections::VecDeque;

use nestty_emulator::{Config, Emulator};

use crate::resize::all_rows;
use crate::{fed, feed};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Bash,
    Zsh,
    Fish3,
    Fish4,
}

/// A shell with a prompt of two lines. It knows only the width that it was last told.
struct Shell {
    kind: Kind,
    cols: usize,
}

impl Shell {
    const LINES: [&str; 2] = ["[the first line of it]", "$ echo some words that wrap, too"];

    /// What it prints when it learns that the width is `cols`, which may be no news.
    fn redraw(&mut self, cols: u16) -> String {
        let [first, last] = Self::LINES;
        let old_cols = std::mem::replace(&mut self.cols, cols.into());
        let is_news = old_cols != self.cols;
        let (last_rows, first_rows) = (last.len() / old_cols, first.len().div_ceil(old_cols));
        let (up_last, up_first) = ("^[[A".repeat(last_rows), "^[[A".repeat(first_rows));
        let new_row = if last.len() % self.cols == 0 { " \r" } else { "" };
        let if_news = |text| if is_news { text } else { "" };
        let (again, erase) = (if_news("\r"), if_news("^[[J"));
        match self.kind {
            Kind::Bash | Kind::Zsh if !is_news => String::new(),
            Kind::Bash => format!("\r^[[K\r{}{last}{new_row}", "^[[A^[[K\r".repeat(last_rows)),
            Kind::Zsh => {
                let home = if last.len() % old_cols == 0 { "" } else { "\r" };
                format!("{up_last}{home}\r{up_first}^[[0m^[[24m^[[J{first}\r\n{last}{new_row}")
            }
            Kind::Fish3 => {
                format!("^[]0;~\x07\r{again}{up_last}{up_first}{first}\r\n{last}{new_row}{erase}")
            }
            Kind::Fish4 => format!(
                "^[[?2004l^[]0;~\x07^[[?2004h\r{again}{up_last}{up_first}^[[K^[]133;A\x07\
                {first}\r\n{last}{new_row}{erase}"
            ),
        }
    }
}

#[test]
fn a_drag_leaves_one_prompt_however_late_the_shell_answers_and_wherever_it_is_cut() {
    for seed in 0..600 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let kind = [Kind::Bash, Kind::Zsh, Kind::Fish3, Kind::Fish4][rng.usize(..4)];
        let mut shell = Shell { kind, cols: 20 };
        let expected =
            format!("{}{}", "output\r\n".repeat(rng.usize(..15)), Shell::LINES.join("\r\n"));
        let mut vt = fed(20, 12, &format!("^[[?2004h{expected}"));
        let mut on_the_way = VecDeque::new();
        for steps_left in (0..20).rev() {
            // The drag starts and ends with a width of its own, so the shell hears of both.
            let cols = match steps_left {
                19 => 41,
                0 => 7 + 35 * rng.u16(..2),
                _ => rng.u16(8..40),
            };
            vt.resize(cols, if vt.screen().size().1 == 12 { 13 } else { 12 });
            // A shell that is busy misses a size.
            if rng.bool() || matches!(steps_left, 0 | 19) {
                on_the_way.extend(shell.redraw(cols).replace("^[", "\x1b").bytes());
            }
            let arriving =
                if steps_left == 0 { on_the_way.len() } else { rng.usize(..=on_the_way.len()) };
            vt.feed(&on_the_way.drain(..arriving).collect::<Vec<_>>());
            if rng.u8(..8) == 0 {
                vt = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
            }
        }
        let text = all_rows(&vt).replace(['|', ' '], "");
        assert_eq!(text, expected.replace(['\r', '\n', ' '], ""), "{kind:?} with seed {seed}");
    }
}

/// The rows after `start` at 20 columns, and then each width with the output that follows it.
fn after(start: &str, steps: &[(u16, &str)]) -> String {
    let mut vt = fed(20, 10, &format!("one\r\n^[[?2004h{start}"));
    for &(cols, output) in steps {
        vt.resize(cols, 10);
        feed(&mut vt, output);
    }
    all_rows(&vt)
}

#[test]
fn a_resize_may_come_while_the_shell_is_on_its_way_up() {
    let prompt = "[first line]\r\n% echo abcdefghijklmnop";
    let rest = format!("^[[A^[[J{prompt}");
    let steps = [(30, "^[[A\r\r"), (8, ""), (30, &rest)];
    assert_eq!(after(prompt, &steps), "one|[first line]|% echo abcdefghijklmnop");
}

#[test]
fn a_resize_may_come_in_the_middle_of_the_only_redraw_so_far() {
    let steps = [(18, "\r\r^[[A^[[J[first"), (8, " line]\r\n% ls\r\r^[[A^[[J[first line]\r\n% ls")];
    assert_eq!(after("[first line]\r\n% ls", &steps), "one|[first l|ine]|% ls");
}

#[test]
fn zsh_sends_one_return_if_its_cursor_is_in_the_first_column() {
    let redraw = "^[[A\r^[[0m^[[27m^[[24m^[[J% echo abcdefg";
    let steps = [(14, ""), (5, &format!("\r\r^[[J% echo abcdefg \r{redraw}")[..])];
    assert_eq!(after("% echo abcdefg", &steps), "one|% ech|o abc|defg");
}

#[test]
fn fish_may_repaint_for_the_width_that_the_drag_started_from() {
    let repaint = "^[]0;~\x07\r^[[A[line]^[[K\r\n> ls^[[K\r^[[17C[r]\r^[[4C";
    let redraw = "^[]0;~\x07\r\r^[[A[line]^[[K\r\n> ls^[[J\r^[[15C[r]\r^[[4C";
    let steps = [(18, repaint), (19, repaint), (18, redraw)];
    let rows = after("[line]\r\n> ls^[[13C[r]\r^[[4C", &steps);
    assert_eq!(rows, "one|[line]|> ls           [r]");
}

#[test]
fn fish_may_draw_over_its_old_rows_before_it_erases_them() {
    let redraw = |up: usize| format!("\r\r^[[{up}A[line]^[[K\r\n> echo abcdefghijklmnop^[[J");
    let steps = [(10, ""), (30, &(redraw(2) + &redraw(3))[..])];
    let rows = after("[line]\r\n> echo abcdefghijklmnop", &steps);
    assert_eq!(rows, "one|[line]|> echo abcdefghijklmnop");
}

#[test]
fn output_with_no_final_newline_stays_above_the_prompt() {
    let start = format!("{:20}% echo abcdefg", "two%");
    let steps = [(8, ""), (20, "\r\r^[[J% echo abcdefg"), (30, "^[[A\r\r^[[J% echo abcdefg")];
    assert_eq!(after(&start, &steps), "one|two%|% echo abcdefg");
}

#[test]
fn a_prompt_that_has_moved_on_after_a_drag_is_redrawn_where_it_is() {
    let mut vt = fed(20, 8, "^[[?2004h$ ls a");
    vt.resize(18, 8);
    vt.resize(16, 8);
    feed(&mut vt, "\r^[[K\r$ ls a\r\nab ac\r\n$ ls a");
    vt.resize(14, 8);
    feed(&mut vt, "\r^[[K\r$ ls a");
    assert_eq!(all_rows(&vt), "$ ls a|ab ac|$ ls a");
}

#[test]
fn a_line_from_a_background_job_outlasts_the_next_resize() {
    for redraw in ["\r^[[K\r$ ", "\r\r^[[J$ ", "\r\r$ ^[[J"] {
        let steps = [(19, ""), (18, &format!("{redraw}done\r\n")[..]), (17, redraw)];
        assert_eq!(after("$ ", &steps), "one|$ done|$", "with {redraw:?}");
    }
}

#[test]
fn output_that_takes_the_place_of_a_closed_list_outlasts_the_next_resize() {
    let list = "% ls a\r\nab\r\nac\r\nad^[[3A^[[7G";
    let output = format!("\r\r^[[J{list}\r\n^[[J^[[A\r\n^[[Jjob done\r\n% ls a");
    let steps = [(19, ""), (18, &output[..]), (17, "\r\r^[[J% ls a")];
    assert_eq!(after(list, &steps), "one|% ls a|job done|% ls a");
}

#[test]
fn a_list_that_grows_in_a_drag_costs_no_output_above_it() {
    let grown = "\r\r^[[J% ls a\r\nab\r\nac^[[2A^[[7G";
    let steps = [(6, ""), (19, grown), (18, "^[[A\r\r^[[J% ls a")];
    assert_eq!(after("% ls a\r\nab ac^[[A^[[7G", &steps), "one|% ls a");
}

#[test]
fn a_program_that_has_answered_each_resize_may_redraw_anywhere() {
    let redraw = "\r\r^[[A^[[Jbusy\r\n> ";
    let lower = format!("{redraw}\r\r^[[J> b");
    assert_eq!(after("busy\r\n> ", &[(18, &lower)]), "one|busy|> b");
    let higher = format!("{redraw}^[[2A\rONE");
    assert_eq!(after("busy\r\n> ", &[(18, &higher)]), "ONE|busy|>");
}

#[test]
fn an_app_that_prints_above_its_frame_after_a_drag_keeps_what_it_printed() {
    let frames = "\r^[[A^[[Jbusy\r\n> \r^[[A^[[Jresult\r\n> \r^[[J> a";
    assert_eq!(after("busy\r\n> ", &[(19, ""), (18, ""), (17, frames)]), "one|result|> a");
}
