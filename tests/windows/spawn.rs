//! Finding a program, and what it is given.

use std::io::ErrorKind;
use std::{env, fs};

use nestty::{Command, Tty};

use crate::child::{PLAY, role};
use crate::{Scratch, exit_code, lines, start};

/// What would be a command, a variable or a redirection if cmd.exe read it.
const AWKWARD: [&str; 14] = [
    "plain",
    "",
    "two words",
    "a&exit",
    "a|more",
    "a>made",
    "^(x)",
    "!OS!",
    "a\"b",
    "\"&exit&\"",
    "a\\\"&exit",
    "my dir\\",
    "k=v,w;",
    "é",
];

#[track_caller]
fn output(command: Command) -> Vec<String> {
    let tty = start(command);
    assert_eq!(exit_code(&tty), 0, "{:#?}", lines(&tty));
    lines(&tty)
}

#[track_caller]
fn prints(command: Command, line: &str) {
    let lines = output(command);
    assert!(lines.iter().any(|it| it == line), "no {line:?} in {lines:#?}");
}

#[track_caller]
fn passes_on_awkward_arguments(command: Command) {
    let mut lines = output(command.args(AWKWARD));
    lines.retain(|line| line.starts_with("arg "));
    assert_eq!(lines, AWKWARD.map(|arg| format!("arg <{arg}>")));
}

#[track_caller]
fn refusal(command: Command) -> ErrorKind {
    let name = command.program().display().to_string();
    let error = Tty::spawn(command, 80, 24).unwrap_err();
    let message = error.to_string();
    assert!(message.starts_with(&format!("cannot run `{name}`: ")), "{message}");
    assert!(!message.contains('\0') && !message.contains("\\0"), "{message}");
    error.kind()
}

#[test]
fn the_child_has_its_directory_and_environment() {
    let scratch = Scratch::new("where");
    let command = role("where").current_dir(&scratch.0).env("OWN", "mine");
    prints(command.clone(), &format!("in {}", scratch.0.display()));
    prints(command, "xterm-256color mine");
}

#[test]
fn a_batch_file_is_found_beside_a_script_for_unix() {
    let scratch = Scratch::new("npm");
    scratch.write("npm", "#!/bin/sh\n");
    scratch.write("npm.cmd", "@echo npm %1\r\n");
    prints(Command::new("npm").arg("test").env("Path", &scratch.0), "npm test");
    prints(Command::new("./npm").arg("ci").current_dir(&scratch.0), "npm ci");
    let verbatim = scratch.0.canonicalize().unwrap();
    prints(Command::new(verbatim.join("npm")).arg("ls").current_dir(verbatim), "npm ls");
}

#[test]
fn a_dot_in_a_name_is_no_extension() {
    let scratch = Scratch::new("python");
    fs::copy(env::current_exe().unwrap(), scratch.0.join("python3.12.exe")).unwrap();
    scratch.write("python3.12", "#!/bin/sh\n");
    scratch.write("python3.cmd", "@echo another\r\n");
    let command = Command::new("python3.12").env("PATH", &scratch.0);
    prints(command.args(PLAY).args(["args", "found"]), "arg <found>");
}

#[test]
fn an_empty_entry_in_pathext_does_no_harm() {
    let odd = |name| Command::new(name).env("PATHEXT", ";.COM;;.EXE;");
    prints(odd("cmd").args(["/c", "echo", "found"]), "found");
    assert_eq!(refusal(odd("no-such-program")), ErrorKind::NotFound);
}

#[test]
fn cmd_is_found_with_no_environment() {
    let cleared = Command::new("cmd.exe").env_clear().args(["/c", "echo", "found"]);
    prints(cleared.clone(), "found");
    prints(cleared.env("PATH", ""), "found");
}

#[test]
fn arguments_reach_a_program_as_they_are() {
    passes_on_awkward_arguments(role("args"));
    prints(role("args").arg("%OS%"), "arg <%OS%>");
}

#[test]
fn arguments_stay_text_on_their_way_through_a_batch_file() {
    let scratch = Scratch::new("shim (x86)");
    let program = env::current_exe().unwrap();
    let script = format!("@\"{}\" {} args %*\r\n", program.display(), PLAY.join(" "));
    for name in ["shim.cmd", "shim.BAT"] {
        let command = Command::new(scratch.write(name, &script)).current_dir(&scratch.0);
        passes_on_awkward_arguments(command);
    }
    assert!(!scratch.0.join("made").exists());
}

#[test]
fn a_batch_file_gives_its_exit_code_and_refuses_what_quotes_cannot_protect() {
    let scratch = Scratch::new("break");
    let file = scratch.write("fail.bat", "@exit /b 3\r\n");
    assert_eq!(exit_code(&start(Command::new(&file))), 3);
    for arg in ["a\nb", "a\rb", "%OS%"] {
        assert_eq!(refusal(Command::new(&file).arg(arg)), ErrorKind::InvalidInput);
    }
    let disguised = Command::new(scratch.0.join("fail.bat. "));
    assert_eq!(refusal(disguised.arg("a\nb")), ErrorKind::InvalidInput);
}

#[test]
fn a_failed_start_keeps_its_kind() {
    assert_eq!(refusal(Command::new("no-such-program")), ErrorKind::NotFound);
    assert_eq!(refusal(Command::new(r"C:\no\such.exe")), ErrorKind::NotFound);
    assert_eq!(refusal(role("args").arg("a\0b")), ErrorKind::InvalidInput);
    assert_eq!(refusal(role("args").env("A", "a\0B=b")), ErrorKind::InvalidInput);

    // This one is found, and the system refuses it.
    let scratch = Scratch::new("broken");
    let file = scratch.write("broken.exe", "not a program");
    let expected = std::process::Command::new(&file).spawn().unwrap_err();
    assert_eq!(refusal(Command::new(&file)), expected.kind());
    let error = Tty::spawn(Command::new(&file), 80, 24).unwrap_err();
    assert!(error.to_string().ends_with(&expected.to_string()), "{error}");
}
