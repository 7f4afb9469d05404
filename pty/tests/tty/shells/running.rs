use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake};
use std::thread::{self, Thread};
use std::time::Duration;

use nestty_pty::{Activity, Evidence, RunErrorKind, Tty};

use super::{Home, Shell, in_each_shell, pick};
use crate::common::{PATIENCE, eventually, sh};

in_each_shell![
    the_output_is_what_the_command_printed,
    a_line_that_is_not_run_leaves_the_shell_ready,
    a_question_can_be_answered,
    a_busy_shell_and_a_time_out_have_their_own_errors,
    what_a_person_has_typed_is_put_aside,
    commands_are_kept_as_data,
];

fn the_output_is_what_the_command_printed(name: &str) {
    let shell = Shell::start(name, "");
    shell.expect("echo one; echo two >&2", "one\ntwo", 0);
    assert_eq!(shell.activity(), Activity::AtPrompt(Evidence::Mark));
    shell.expect("printf bare; sh -c 'exit 7'", "bare", 7);
    shell.expect(pick(name, ["echo $?", "echo $?", "echo $status"]), "7", 0);
    shell.expect(r"printf '10%%\r100%%\n\n'", "100%\n", 0);
    shell.expect("printf %0130d 0", &"0".repeat(130), 0);
    shell.expect("printf %060d 0", &"0".repeat(60), 0);
    shell.expect("echo 'a\tb 漢字'", "a\tb 漢字", 0);
    shell.expect("echo a\n\necho b\nfalse\n", "a\nb", 1);
    shell.expect("echo gone; clear; echo new", "new", 0);
    shell.expect("seq 100000 100005", "100000\n100001\n100002\n100003\n100004\n100005", 0);
    shell.expect("tput home", "", 0);
    shell.expect("echo x; false", "x", 1);
    shell.expect(r"printf 'a\033]133;D;9\007\033]133;A\007b'; sleep 0.3; echo c", "abc", 0);
    shell.expect(&format!("echo {} | wc -c | tr -d ' '", "x".repeat(5000)), "5001", 0);
    shell.expect("", "", 0);
    let error = shell.run("exec sh -c 'echo bye; exit 3'", PATIENCE).unwrap_err();
    assert_eq!(error.kind(), RunErrorKind::Exited(shell.wait()));
    assert_eq!(error.output().unwrap().output, "bye");
}

fn a_line_that_is_not_run_leaves_the_shell_ready(name: &str) {
    let shell = Shell::start(name, "");
    for line in ["echo 'open", "echo \"open", "echo a |", "echo a\nif true", "echo a \\"] {
        assert_eq!(shell.error(line), RunErrorKind::Incomplete, "{line}");
        shell.expect("echo ready", "ready", 0);
    }
    let error = shell.run("echo )", PATIENCE).unwrap_err();
    assert_eq!(error.kind(), RunErrorKind::Rejected);
    assert!(error.to_string().contains(pick(name, ["syntax error", "parse error", "Unexpected"])));
    shell.expect("echo ready", "ready", 0);
    if name != "fish" && cfg!(target_os = "linux") {
        assert_eq!(shell.error("echo a!nothing"), RunErrorKind::Rejected);
        shell.expect("echo ready", "ready", 0);
    }
    assert_eq!(shell.error("echo \x1b[201~"), RunErrorKind::Io(std::io::ErrorKind::InvalidInput));
}

fn a_question_can_be_answered(name: &str) {
    let shell = Shell::start(name, "");
    let password = "sh -c 'stty -echo; printf Secret:; read x; stty echo; echo \" $x\"'";
    let error = shell.run(password, PATIENCE).unwrap_err();
    assert_eq!(error.kind(), RunErrorKind::WantsInput(Evidence::EchoOff));
    assert_eq!(error.output().unwrap().output, "Secret:");
    shell.submit("sesame").unwrap();
    assert_eq!(shell.wait_for_command(PATIENCE).unwrap().output, "Secret: sesame");

    if cfg!(target_os = "linux") {
        let error = shell.run("read name; echo got $name", PATIENCE).unwrap_err();
        assert!(matches!(error.kind(), RunErrorKind::WantsInput(_)), "{error}");
        assert!(shell.activity().wants_input());
        assert_eq!(shell.error("echo no"), RunErrorKind::Busy);
        shell.submit("Ada").unwrap();
        let done = shell.wait_for_command(PATIENCE).unwrap();
        assert!(done.output.ends_with("Ada\ngot Ada") && done.exit_code == Some(0), "{done:?}");
    }
}

fn a_busy_shell_and_a_time_out_have_their_own_errors(name: &str) {
    let shell = Shell::start(name, "");
    shell.expect("true", "", 0);
    let error = shell.run("sh -c 'echo begun; exec sleep 600'", Duration::from_millis(500));
    assert_eq!(error.unwrap_err().kind(), RunErrorKind::TimedOut);
    shell.wait_for_text("\nbegun", PATIENCE).unwrap();
    let error = shell.wait_for_command(Duration::from_millis(300)).unwrap_err();
    assert_eq!(
        (error.kind(), error.output().unwrap().output.as_str()),
        (RunErrorKind::TimedOut, "begun")
    );
    assert_eq!(shell.activity(), Activity::Working(Evidence::Mark));
    assert_eq!(shell.error("echo no"), RunErrorKind::Busy);
    shell.send_keys("<C-c>").unwrap();
    assert_eq!(shell.wait_for_command(PATIENCE).unwrap().exit_code, Some(130));
    shell.expect("echo ready", "ready", 0);
}

fn what_a_person_has_typed_is_put_aside(name: &str) {
    let shell = Shell::start(name, "");
    shell.expect("true", "", 0);
    shell.send_keys("echo half<Left>").unwrap();
    shell.expect("echo whole", "whole", 0);
    shell.wait_for_text("whole\n$ ", PATIENCE).unwrap();
    shell.send_keys(pick(name, ["<C-y><Enter>", "<C-y><A-y><Enter>", "<C-y><Enter>"])).unwrap();
    eventually("it ran", || shell.commands().len() == 3);
    assert_eq!(shell.wait_for_command(PATIENCE).unwrap().output, "half");

    let shell = Shell::start(name, pick(name, ["set -o vi", "bindkey -v", "fish_vi_key_bindings"]));
    shell.expect("true", "", 0);
    shell.wait_until_still(Duration::from_millis(200), PATIENCE).unwrap();
    shell.send_keys("echo half<Esc>").unwrap();
    shell.wait_until_still(Duration::from_millis(800), PATIENCE).unwrap();
    shell.expect("echo whole", "whole", 0);
}

fn commands_are_kept_as_data(name: &str) {
    let shell = Shell::start(name, "");
    shell.home.write("a b%41;é/file", "");
    shell.expect("cd 'a b%41;é'", "", 0);
    let directory = shell.home.0.0.join("a b%41;é");
    assert_eq!(shell.directory().unwrap(), directory);
    shell.wait_for_text("\n$ ", PATIENCE).unwrap();
    shell.submit("ls; false").unwrap();
    eventually("it ended", || shell.commands().get(1).is_some_and(|ls| !ls.running));
    shell.expect("clear", "", 0);

    let ls = &shell.commands()[1];
    assert_eq!((ls.number, ls.line.as_deref(), ls.exit_code), (2, Some("ls; false"), Some(1)));
    assert_eq!(ls.directory.as_deref(), directory.to_str());
    assert!(ls.started.unwrap() <= ls.finished.unwrap());
    assert_eq!(shell.command_output(2).unwrap().output, "file");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn output_may_be_longer_than_the_scrollback_and_says_when_it_is_cut() {
    let shell = Shell::start("bash", "");
    let numbers: Vec<_> = (1..=300_000).map(|number| number.to_string()).collect();
    assert!(shell.output("seq 300000") == numbers.join("\n"));
    let done = shell.run("yes $(printf %0999d 0) | head -n 17000; echo end", PATIENCE).unwrap();
    assert!(done.truncated && done.output.len() > 16_000_000);
    assert!(done.output.strip_suffix("\nend").unwrap().lines().all(|line| line.len() == 999));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_shell_whose_end_mark_is_slow_to_be_parsed_does_not_seem_to_ask() {
    let home = Home::new("bash", "set +o emacs");
    let stall = |output: &[u8]| {
        if output.windows(5).any(|bytes| bytes == b"133;D") {
            thread::sleep(Duration::from_millis(500));
        }
    };
    // The first stall lets the shell print its end mark and its prompt before either is read.
    let stall_at_output = |output: &[u8]| {
        if output.ends_with(b"last") {
            thread::sleep(Duration::from_millis(500));
        }
    };
    let builder = Tty::builder().on_output(stall).on_output(stall_at_output);
    let shell = Shell { tty: builder.spawn(home.command("bash")).unwrap(), home };
    shell.expect("sleep 0.1; printf %s la st; sleep 0.1", "last", 0);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_shell_without_marks_is_told_apart_and_is_sent_nothing() {
    let home = Home::new("bash", "");
    for command in [home.command("sh"), home.command("bash").shell_integration(false)] {
        let tty = Tty::spawn(command, 60, 5).unwrap();
        assert_eq!(tty.run("echo typed", PATIENCE).unwrap_err().kind(), RunErrorKind::NoMarks);
        assert!(!tty.screen_text().contains("typed"));
    }
    let silent = Tty::spawn(sh("sleep 600"), 60, 5).unwrap();
    assert_eq!(silent.run("true", Duration::ZERO).unwrap_err().kind(), RunErrorKind::NoMarks);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_shell_with_marks_of_its_own_runs_commands_also_inside_another() {
    let shell = Shell::start("bash", "");
    let marks = r"PS1='\[\e]133;D;$?\a\e]133;A\a\]inner> \[\e]133;B\a\]' PS0='\e]133;C\a'";
    shell.home.write("marks", marks);
    assert_eq!(shell.error("bash --rcfile marks"), RunErrorKind::WantsInput(Evidence::Mark));
    assert_eq!(shell.activity(), Activity::AtPrompt(Evidence::Mark));
    shell.expect("echo $SHLVL; (exit 4)", "2", 4);
    assert_eq!(shell.error("echo 'open"), RunErrorKind::Incomplete);
    shell.run("exit", PATIENCE).unwrap();
    shell.expect("echo $SHLVL", "1", 0);
    assert_eq!(shell.error("exec bash --rcfile marks"), RunErrorKind::WantsInput(Evidence::Mark));
    shell.expect("echo replaced", "replaced", 0);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn futures_on_two_threads_each_get_their_own_result() {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    fn block_on<T>(future: impl Future<Output = T> + Send) -> T {
        let (waker, mut future) = (Arc::new(Unpark(thread::current())).into(), pin!(future));
        loop {
            match future.as_mut().poll(&mut Context::from_waker(&waker)) {
                Poll::Ready(result) => return result,
                Poll::Pending => thread::park(),
            }
        }
    }
    let shell = Shell::start("bash", "");
    let count = |name: &str| {
        for number in 0..20 {
            let line = format!("echo {name}{number}");
            let result = std::iter::repeat_with(|| block_on(shell.run_async(&line, PATIENCE)))
                .find(|result| !matches!(result, Err(error) if error.kind() == RunErrorKind::Busy));
            assert_eq!(result.unwrap().unwrap().output, format!("{name}{number}"));
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| count("a"));
        count("b");
    });
}

/// `NESTTY_COMMANDS` gives another number of commands.
fn many_in_a_row(name: &str, script: &str) {
    let count = std::env::var("NESTTY_COMMANDS").map_or(60, |count| count.parse().unwrap());
    let shell = Shell::start(name, script);
    for number in 0..count {
        match number % 10 {
            0 => shell.expect(&format!("clear; echo {number}"), &number.to_string(), 0),
            1 => shell.expect(&format!("printf {number}; false"), &number.to_string(), 1),
            2 => shell.expect(&format!("echo {number}\necho b"), &format!("{number}\nb"), 0),
            3 => shell.expect(&format!("sh -c 'exit {}'", number % 100), "", number % 100),
            4 => shell.expect(&format!("printf %099d {number}"), &format!("{number:099}"), 0),
            5 => shell.expect(&format!("tput home; echo {number}"), &number.to_string(), 0),
            6 if number % 50 == 6 => assert_eq!(shell.error("echo 'a"), RunErrorKind::Incomplete),
            _ => shell.expect(&format!("echo {number}"), &number.to_string(), 0),
        }
    }
}

fn many_in_each_shell(scripts: [&str; 3]) {
    thread::scope(|scope| {
        for (name, script) in ["bash", "zsh", "fish"].into_iter().zip(scripts) {
            scope.spawn(move || many_in_a_row(name, script));
        }
    });
}

#[test]
#[ignore = "needs zsh and fish"]
fn many_commands_in_a_row_are_right() {
    many_in_each_shell([""; 3]);
}

#[test]
#[ignore = "needs zsh, fish and starship"]
fn many_commands_in_a_row_are_right_under_starship() {
    many_in_each_shell([
        "eval \"$(starship init bash)\"; [[ $STARSHIP_SHELL ]] || exit",
        "eval \"$(starship init zsh)\"; [[ $STARSHIP_SHELL ]] || exec false",
        "starship init fish | source; set -q STARSHIP_SHELL; or exec false",
    ]);
}

#[test]
#[ignore = "needs pwsh"]
fn powershell_runs_commands() {
    let home = Home::new("bash", "");
    let profile = "function prompt { \"$? > \" }";
    home.write(".config/powershell/Microsoft.PowerShell_profile.ps1", profile);
    let command = home.command("pwsh").arg("-NoLogo").env("POWERSHELL_UPDATECHECK", "Off");
    let shell = Shell::spawn(command.env("POWERSHELL_TELEMETRY_OPTOUT", "1"), home);
    shell.expect("'one'\n\"t\two é\"", "one\nt\two é", 0);
    shell.expect("sh -c 'printf bare; exit 7'", "bare", 7);
    shell.wait_for_text("False > ", PATIENCE).unwrap();
    shell.expect("$?; $LASTEXITCODE", "False\n7", 0);
    assert_eq!(shell.run("Get-Item missing", PATIENCE).unwrap().exit_code, Some(1));
    assert_eq!(shell.error("echo 'open"), RunErrorKind::Incomplete);
    shell.write("half").unwrap();
    shell.expect("Set-Location /usr; Start-Sleep 1", "", 0);
    assert_eq!(shell.with(|vt| vt.directory().map(String::from)).unwrap(), "/usr");
    assert!(matches!(shell.error("Read-Host Name"), RunErrorKind::WantsInput(_)));
    shell.submit("Ada").unwrap();
    assert!(shell.wait_for_command(PATIENCE).unwrap().output.ends_with("\nAda"));
}
