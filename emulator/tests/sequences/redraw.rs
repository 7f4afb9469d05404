//! A program's redraw after a resize: a shell leaves one prompt, and no other program loses text.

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
        let rest = if first.len() % self.cols == 0 { "" } else { "^[[K" };
        match self.kind {
            Kind::Bash | Kind::Zsh if !is_news => String::new(),
            Kind::Bash => format!("\r^[[K\r{}{last}{new_row}", "^[[A^[[K\r".repeat(last_rows)),
            Kind::Zsh => {
                let home = if last.len() % old_cols == 0 { "" } else { "\r" };
                format!("{up_last}{home}\r{up_first}^[[0m^[[24m^[[J{first}\r\n{last}{new_row}")
            }
            Kind::Fish3 => {
                format!(
                    "^[]0;~\x07\r{again}{up_last}{up_first}{first}{rest}\r\n{last}{new_row}{erase}"
                )
            }
            Kind::Fish4 => format!(
                "^[[?2004l^[]0;~\x07^[[?2004h\r{again}{up_last}{up_first}^[[K^[]133;A\x07\
                {first}{rest}\r\n{last}{new_row}{erase}"
            ),
        }
    }
}

/// The screen has the shell's size whenever output comes, as in a `Tty`, and any other in between.
#[test]
fn a_drag_leaves_one_prompt_wherever_the_redraws_are_cut() {
    for seed in 0..600 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let kind = [Kind::Bash, Kind::Zsh, Kind::Fish3, Kind::Fish4][rng.usize(..4)];
        let mut shell = Shell { kind, cols: 20 };
        let expected =
            format!("{}{}", "output\r\n".repeat(rng.usize(..15)), Shell::LINES.join("\r\n"));
        let mut vt = fed(20, 12, &format!("^[[?2004h{expected}"));
        for _ in 0..6 {
            let cols = rng.u16(7..43);
            let redraw = shell.redraw(cols).replace("^[", "\x1b");
            for piece in redraw.as_bytes().chunks(rng.usize(1..100)) {
                vt.resize(rng.u16(7..43), 12);
                vt.resize(cols, 12);
                vt.feed(piece);
                if rng.u8(..8) == 0 {
                    vt = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
                }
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
fn output_with_no_final_newline_stays_above_the_prompt() {
    let start = format!("{:20}% echo abcdefg", "two%");
    let steps = [(8, "\r\r^[[J% echo abcdefg"), (30, "^[[A\r\r^[[J% echo abcdefg")];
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

#[test]
fn a_program_that_repaints_as_bash_does_keeps_its_finished_lines() {
    let erase = |rows: usize| format!("\r^[[K\r{}", "^[[A^[[K\r".repeat(rows - 1));
    let [all, lower] = [3, 2].map(erase);
    let frames =
        format!("{all}job A\r\njob B\r\njob C{all}A FAILED\r\njob B\r\njob C{lower}job B\r\njob C");
    let rows = after("job A\r\njob B\r\njob C", &[(19, ""), (18, ""), (17, &frames)]);
    assert_eq!(rows, "one|A FAILED|job B|job C");
}

#[test]
fn rows_that_a_program_passes_over_lose_nothing() {
    let start = "job A: waiting\r\njob B: 漢字 is done, in 3 s\r\njob C: still running\r\n";
    let steps = [(8, "^[[4A\r^[[2KA: done^[[4B\rend"), (30, "")];
    let rows = "one|A: done|job B: 漢字 is done, in 3 s|job C: still running|end";
    assert_eq!(after(start, &steps), rows);
}

#[test]
fn a_row_that_is_partly_overwritten_keeps_its_end() {
    assert_eq!(after("| a long status", &[(8, "\r/")]), "one|/ a long| status");
}

#[test]
fn rows_that_were_passed_are_whole_after_whatever_ends_the_redraw() {
    let start = "a first long line\r\n> ";
    for end in ["", "a", "^[[H", "^[[?1049h^[[?1049l"] {
        let rows = after(start, &[(8, &format!("\r^[[A{end}")), (20, "")]);
        assert_eq!(rows, "one|a first long line|>", "after {end:?}");
    }
}

#[test]
fn the_echo_of_a_key_may_come_between_a_resize_and_its_redraw() {
    let start = "two\r\n% echo abcdefghijklmnop";
    let steps = [(40, &format!("q 漢^[[A\r\r^[[J{}q 漢", &start[5..])[..])];
    assert_eq!(after(start, &steps), "one|two|% echo abcdefghijklmnopq 漢");
}
