//! Real shells at their prompts, while the terminal changes its size.

use std::fs;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use nestty::{Command, Emulator, Point, Span, Tty};

const TIMEOUT: Duration = Duration::from_secs(20);
/// A shell may answer several resizes with one redraw, so only its silence shows that it is done.
const QUIET: Duration = Duration::from_millis(500);
const OUTPUT: &str = "first\nsome earlier output that is long enough to wrap\nlast";
const FIRST_LINE: &str = "[the-first-line-of-a-prompt]";
const RIGHT: &str = "[right]";
/// A drag, then jumps, some of which change the height too.
const SIZES: [(u16, u16); 16] = [
    (39, 12),
    (36, 12),
    (31, 12),
    (27, 12),
    (22, 12),
    (17, 12),
    (14, 12),
    (19, 12),
    (33, 12),
    (70, 12),
    (15, 14),
    (80, 9),
    (20, 9),
    (20, 16),
    (64, 12),
    (40, 12),
];

#[derive(Clone, Copy, Debug)]
struct Prompt {
    marks: bool,
    two_lines: bool,
    /// Something at the right edge of its last line. bash has no such thing.
    right: bool,
}

impl Prompt {
    /// `hide` encloses a sequence that takes no room, in the shell's way.
    fn text(self, hide: fn(&str) -> String) -> String {
        let mark = |kind| match self.marks {
            true => hide(&format!("\x1b]133;{kind}\x07")),
            false => String::new(),
        };
        let first_line = if self.two_lines { format!("{FIRST_LINE}\n") } else { String::new() };
        format!("{}{first_line}@ {}", mark('A'), mark('B'))
    }

    fn right_text(self) -> &'static str {
        if self.right { RIGHT } else { "" }
    }
}

fn bash(home: &Path, prompt: Prompt) -> Command {
    let prompt = prompt.text(|sequence| format!("\\[{sequence}\\]"));
    fs::write(home.join("rc"), format!("echo '{OUTPUT}'; PS1='{prompt}'")).unwrap();
    Command::new("bash").args(["--rcfile", "rc"])
}

fn zsh(home: &Path, prompt: Prompt) -> Command {
    let (left, right) = (prompt.text(|sequence| format!("%{{{sequence}%}}")), prompt.right_text());
    fs::write(home.join(".zshrc"), format!("echo '{OUTPUT}'; PS1='{left}' RPS1='{right}'"))
        .unwrap();
    Command::new("zsh").arg("--no-globalrcs")
}

fn fish(home: &Path, prompt: Prompt) -> Command {
    // With this folder, fish does not start a job that reads every manual page.
    fs::create_dir_all(home.join(".local/share/fish/generated_completions")).unwrap();
    fs::create_dir_all(home.join(".cache/fish/generated_completions")).unwrap();
    let (left, right) = (prompt.text(str::to_owned), prompt.right_text());
    let setup = format!(
        "function fish_greeting; echo '{OUTPUT}'; end; set fish_autosuggestion_enabled 0
        function fish_prompt; printf %s '{left}'; end
        function fish_right_prompt; printf %s '{right}'; end"
    );
    Command::new("fish").args(["--init-command", &setup])
}

/// All the text, with wrapped rows joined.
fn text(vt: &Emulator) -> String {
    let (lines, cols) = (vt.screen().line_range(), vt.screen().size().0);
    let [start, end] = [(lines.start, 0), (lines.end - 1, cols - 1)];
    let [start, end] = [start, end].map(|(line, col)| Point { line, col });
    vt.screen().text(Span { start, end })
}

/// Whether there is the earlier output, then one prompt with `typed`, and nothing else.
fn is_tidy(vt: &Emulator, prompt: Prompt, typed: &str, is_fish: bool) -> bool {
    let text = text(vt);
    let Some(rest) = text.strip_prefix(OUTPUT) else { return false };
    // A shell drops the right prompt when it has no room.
    let rest = rest.replacen(RIGHT, "", 1).replace([' ', '\n'], "");
    let Some((first_line, shown)) = rest.split_once('@') else { return false };
    let expected_line = if prompt.two_lines { FIRST_LINE } else { "" };
    let typed = typed.replace(' ', "");
    if !is_fish {
        return first_line == expected_line && shown == typed;
    }
    // fish cuts the start off a line that is too long. And its redraw may send EL at the end of a
    // full row, which erases the row's last character, as it does in xterm.
    let first_line = first_line.trim_start_matches('…').trim_end_matches(']');
    let mut rest = typed.chars();
    expected_line.trim_end_matches(']').ends_with(first_line)
        && first_line.is_empty() == expected_line.is_empty()
        && shown.chars().all(|shown| rest.any(|typed| typed == shown))
        && shown.chars().last() == typed.chars().last()
        && typed.len() - shown.len() <= typed.len() / 10 + 1
}

/// Each resize waits for the shell's redraw. With `fast_drag`, a series follows that does not.
fn resizes_at_each_prompt(name: &str, shell: fn(&Path, Prompt) -> Command, fast_drag: bool) {
    let has_right = name != "bash";
    for bits in 0..if has_right { 8 } else { 4 } {
        let prompt =
            Prompt { marks: bits & 1 != 0, two_lines: bits & 2 != 0, right: bits & 4 != 0 };
        let home =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("prompt-{name}-{fast_drag}"));
        let _ = fs::remove_dir_all(&home);
        fs::create_dir_all(&home).unwrap();
        let command = shell(&home, prompt).env("HOME", &home).env("LC_ALL", "C.UTF-8");
        let (sender, output) = mpsc::channel();
        let builder = Tty::builder().size(40, 12).on_output(move |_| _ = sender.send(()));
        let tty = builder.spawn(command.current_dir(&home)).unwrap();

        let (mut typed, mut keys) = (String::new(), ["1", "2", "3"].into_iter().cycle());
        let mut types = |keys: &str| {
            typed += keys;
            tty.write(keys).unwrap();
            if let Err(error) =
                tty.wait_until(|vt| is_tidy(vt, prompt, &typed, name == "fish"), TIMEOUT)
            {
                panic!("{prompt:?} at {:?}: {error}\n{}", tty.size(), tty.with(text));
            }
        };
        // fish colours a line some time after it shows it, and takes keys ahead of a redraw. If
        // either meets a resize, it miscounts its rows in any terminal.
        let pause = if name == "fish" { QUIET / 5 } else { Duration::ZERO };
        let settle = || while output.recv_timeout(pause).is_ok() {};
        types("");
        for words in ["echo ", " and then a typed line that wraps "] {
            types(words);
            for (cols, rows) in SIZES {
                settle();
                let is_new_width = tty.size().0 != cols;
                tty.resize(cols, rows);
                if is_new_width {
                    output.recv_timeout(TIMEOUT).expect("a redraw");
                }
                settle();
                // The shell has finished its redraw by the time that it shows this.
                types(keys.next().unwrap());
            }
            if !fast_drag {
                continue;
            }
            for cols in (20..60).chain((24..60).rev()).step_by(2) {
                tty.resize(cols, 12);
                thread::sleep(Duration::from_micros(u64::from(cols % 7) * 300));
            }
            // A hand that hesitates, so that some sizes reach the shell as the next one comes.
            for (cols, pause) in [(57, 190), (21, 200), (44, 205), (18, 210), (35, 16), (26, 0)] {
                tty.resize(cols, 12);
                thread::sleep(Duration::from_millis(pause));
            }
            while output.recv_timeout(QUIET).is_ok() {}
            types(keys.next().unwrap());
        }
    }
}

#[test]
#[ignore = "needs bash"]
fn bash_keeps_its_output_and_one_prompt() {
    resizes_at_each_prompt("bash", bash, false);
}

#[test]
#[ignore = "needs zsh"]
fn zsh_keeps_its_output_and_one_prompt() {
    resizes_at_each_prompt("zsh", zsh, false);
}

#[test]
#[ignore = "needs fish"]
fn fish_keeps_its_output_and_one_prompt() {
    resizes_at_each_prompt("fish", fish, false);
}

#[test]
#[ignore = "needs bash"]
fn a_fast_drag_in_bash_keeps_the_output_and_one_prompt() {
    resizes_at_each_prompt("bash", bash, true);
}

#[test]
#[ignore = "needs zsh"]
fn a_fast_drag_in_zsh_keeps_the_output_and_one_prompt() {
    resizes_at_each_prompt("zsh", zsh, true);
}

#[test]
#[ignore = "needs fish"]
fn a_fast_drag_in_fish_keeps_the_output_and_one_prompt() {
    resizes_at_each_prompt("fish", fish, true);
}
