use std::time::{Duration, SystemTime};

use nestty_emulator::{Config, Emulator, Event};

use crate::{keeping, numbered, showing};

/// `‹A›` is a mark of OSC 133, and `*` in it is the name that nestty's scripts give.
fn marked(text: &str) -> String {
    text.replace('‹', "\x1b]133;").replace('›', "\x07").replace('*', "aid=nestty-bash-7")
}

fn command(line: &str, output: &str, exit_code: i32) -> String {
    marked(&format!("‹A›$ ‹B›{line}\n‹C›{output}‹D;{exit_code}›"))
}

/// Each command as `line|output|exit code`.
fn summary(vt: &Emulator) -> Vec<String> {
    let screen = vt.screen();
    let commands = screen.commands().map(|command| {
        let output = screen.command_output(command.number).unwrap().output;
        let code = command.exit_code.map_or("-".into(), |code| code.to_string());
        format!("{}|{output}|{code}", command.line.as_deref().unwrap_or("-"))
    });
    commands.collect()
}

fn after(text: &str) -> Vec<String> {
    summary(&showing(20, 5, &marked(text)))
}

fn restored(vt: &Emulator) -> Emulator {
    Emulator::restore(&vt.snapshot(), vt.config().clone()).unwrap()
}

fn events(vt: &mut Emulator) -> Vec<Event> {
    std::iter::from_fn(|| vt.poll_event()).collect()
}

#[test]
fn a_command_has_a_number_a_line_a_directory_and_times() {
    let time = |seconds| Some(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
    let mut vt = showing(20, 5, &command("true", "", 0));
    vt.set_time(time(100).unwrap());
    vt.feed(marked("\x1b]7;file:///src\x07‹A›$ ‹B›make\r\n‹C›").as_bytes());
    assert!(vt.screen().command(2).unwrap().running);
    vt.set_time(time(160).unwrap());
    vt.feed(marked("\x1b]7;file:///other\x07‹D;2›").as_bytes());
    for vt in [&vt, &restored(&vt)] {
        let make = vt.screen().command(2).unwrap();
        assert_eq!((make.line.as_deref(), make.directory.as_deref()), (Some("make"), Some("/src")));
        assert_eq!((make.started, make.finished), (time(100), time(160)));
        assert!(make.failed() && !make.running);
    }
}

#[test]
fn the_last_command_is_the_newest_and_not_the_lowest() {
    let long = command("seq 5", "one one one\n2\n3\n4\n5\n", 0) + &command("echo a", "a\n", 0);
    let vt =
        showing(40, 10, &(long + &command("tput home", "\x1b[H", 0) + &command("x", "no\n", 1)));
    let last = vt.screen().last_command().unwrap();
    assert_eq!((last.number, last.output.as_str(), last.exit_code), (4, "no", Some(1)));
    assert_eq!(vt.screen().commands_on(0..1)[0].1.number, 4);
}

#[test]
fn output_is_as_it_would_look_on_an_empty_screen() {
    for (printed, output) in [
        ("10%\r100%\n", "100%"),
        ("a\nb\n\x1b[2Ac\n\n", "c\nb"),
        ("gone\n\x1b[H\x1b[2J\x1b[3Jnew\n", "new"),
        ("\x1b[Htop\n", "top"),
        ("a\n\x1b[?1049hhidden\x1b[?1049lb\n", "a\nb"),
        ("a\tb\n\n\n", "a\tb\n\n"),
        (
            "\nthis line is longer than the screen 漢字\n",
            "\nthis line is longer than the screen 漢字",
        ),
    ] {
        let vt = showing(20, 5, &(command("a", "old\n", 0) + &command("b", printed, 0)));
        assert_eq!(summary(&vt), ["a|old|0".into(), format!("b|{output}|0")], "{printed:?}");
    }
}

#[test]
fn output_is_the_same_however_the_bytes_are_cut() {
    let text = "\x1b]133;C\x1b\\a\r\n\x1b]133;D;1\x1b\\$\x1b]133;C\x1b[1mb\x1b]133;D;2\u{9c}c";
    let whole = showing(20, 5, text);
    for size in 1..text.len() {
        let mut vt = Emulator::new(20, 5);
        for piece in text.as_bytes().chunks(size) {
            vt.feed(piece);
            vt = restored(&vt);
        }
        assert_eq!(summary(&vt), ["-|a|1", "-|b|2"]);
        assert_eq!(summary(&vt), summary(&whole));
    }
}

#[test]
fn output_that_is_too_old_to_be_kept_apart_is_read_from_the_scrollback() {
    let flood = "\x1b[m".repeat(2000);
    let vt = keeping(10, 20, 2, &(command("a", "first\n", 0) + &command("b", &flood, 0)));
    let first = vt.screen().command_output(1).unwrap();
    assert_eq!((first.output.as_str(), first.truncated), ("first", false));

    let vt =
        keeping(10, 20, 2, &(command("a", "first\n", 0) + &command("b", &numbered(0..900), 0)));
    let first = vt.screen().command_output(1).unwrap();
    assert_eq!((first.output.as_str(), first.truncated), ("", true));
}

#[test]
fn reading_a_line_from_the_screen_counts_as_work() {
    let mut vt = showing(400, 120, "\x1b#8");
    let flood = marked("\x1b[H‹A›‹B›\x1b[120H‹C›").repeat(1000);
    assert!(vt.feed_some(flood.as_bytes(), 100_000) < 100);
}

#[test]
fn a_snapshot_keeps_the_running_command() {
    let mut vt = restored(&showing(20, 5, &marked("‹A›$ ‹B›make\n‹C›out\n")));
    assert!(vt.shell_command().unwrap().running);
    vt.feed(marked("more\r\n‹D;3›").as_bytes());
    assert_eq!(vt.shell_command().unwrap().exit_code, Some(3));
    assert_eq!(summary(&vt), ["make|out\nmore|3"]);
}

#[test]
fn the_history_keeps_the_records_and_nothing_that_was_never_on_the_main_screen() {
    let vt = showing(20, 5, &command("vi", "\x1b[?1049hsecret\x1b[?1049lsaved\n", 1));
    let mut history = vt.history_only();
    assert!(!history.snapshot().windows(6).any(|bytes| bytes == b"secret"));
    history.feed(marked("‹A›$ ‹B›b\r\n‹C›").as_bytes());
    assert_eq!(summary(&history), ["vi|saved|1", "b||-"]);
}

#[test]
fn the_apps_clear_forgets_the_commands_and_their_numbers_are_not_used_again() {
    let mut vt = showing(20, 5, &command("a", "secret\n", 0));
    vt.clear();
    assert_eq!(vt.screen().last_command(), None);
    vt.feed(command("b", "", 0).as_bytes());
    assert_eq!(Vec::from_iter(vt.screen().commands().map(|command| command.number)), [2]);
}

#[test]
fn the_oldest_records_go() {
    let vt = showing(20, 5, &command("a", "", 0).repeat(5000));
    assert_eq!(vt.screen().commands().next().unwrap().number, 5000 - 4095);
    let long = marked(&format!("‹C;cmdline_url={}›‹D›", "é".repeat(10_000)));
    let vt = restored(&showing(20, 5, &long.repeat(200)));
    assert_eq!(vt.screen().commands().count(), 128);
    assert!(vt.screen().command(200).unwrap().line.as_ref().unwrap().ends_with("é…"));
}

#[test]
fn the_line_comes_from_the_shell_or_else_from_the_screen() {
    assert_eq!(after("‹A›$ ‹B›x\n‹C;cmdline_url=a%3B%0Ab%1B›‹D;0›"), ["a;\nb||0"]);
    assert_eq!(after(r"‹C;cmdline=a\ 'b;c'\;$'\n\''›‹D;0›"), ["a b;c;\n'||0"]);
    assert_eq!(after("‹A›$ ‹B›a line that is too long\n‹C›"), ["a line that is too long||-"]);
    assert_eq!(after("‹A›$ ‹B›if a\n‹P;k=s›> ‹B›fi\n‹C›"), ["if a\nfi||-"]);
    assert_eq!(after("‹A›$ a\n‹C›"), ["-||-"]);
}

#[test]
fn marks_that_come_twice_count_once() {
    for text in [
        "‹A;*›‹A›$ ‹B›‹B;*›a\n‹C›noise‹C;*›out\n‹D;0›‹D;1;*›‹D;1;*›‹A;*›",
        "‹A›‹A;*›$ ‹B›a\n‹C;*›‹C›out\n‹D;1;*›noise‹D;0›‹A›‹A;*›",
        "‹A›‹A›$ ‹B›a\n‹C›‹C›out\n‹D;1›‹D;0›‹A›",
    ] {
        let mut vt = showing(20, 5, &marked(text));
        assert_eq!(summary(&vt), ["a|out|1"], "{text}");
        let finished = Event::CommandFinished { exit_code: Some(1) };
        assert_eq!(events(&mut vt), [Event::CommandStarted, finished]);
    }
}

#[test]
fn marks_that_a_command_prints_do_not_end_it() {
    let text = "‹A;*›$ ‹B›ssh\n‹C;*›‹D;9›‹A;*›‹D;%?;*›‹A›> ‹B›ls\n‹C›x\n‹D;2›‹A›> \n‹D;0;*›";
    assert_eq!(after(text), ["ls|x|2", "ssh|> ls\nx\n>|0"]);
    assert_eq!(after("‹C;*›‹A›‹C›cut off‹D;255;*›"), ["-|cut off|-", "-|cut off|255"]);
}

#[test]
fn a_prompt_keeps_its_mark_when_the_screen_is_cleared_under_it() {
    let vt = showing(20, 5, &marked("\n\n‹A;*›$ \x1b[H\x1b[2J$ false\n‹C;*›‹D;1;*›"));
    assert_eq!(Vec::from_iter(vt.screen().commands_on(0..5).iter().map(|it| it.0)), [0]);
}

#[test]
fn vs_codes_marks_are_understood() {
    let text = r"«P;Cwd=/a\x3bb›«A›$ «B›x«E;echo \\\x3b\x0a;nonce›«C›out«D;3›«A›";
    let vt = showing(20, 5, &marked(&text.replace('«', "\x1b]633;")));
    assert_eq!(summary(&vt), ["echo \\;\n|out|3"]);
    assert_eq!(vt.directory(), Some("/a;b"));
}

#[test]
fn systemds_contexts_are_commands_and_count_once_beside_other_marks() {
    let after = |text: &str| after(&text.replace('«', "\x1b]3008;"));
    let shell = "«start=s;type=shell;cwd=/src›$ ";
    let sudo = "«start=p;type=session›root«end=p›";
    for (end, code) in
        [("exit=success", 0), ("exit=failure;status=2", 2), ("exit=interrupt;signal=SIGINT", 130)]
    {
        let text =
            format!("{shell}«start=c;type=command;cmdline=a\\x3bb›{sudo}«end=c;{end}›{shell}");
        assert_eq!(after(&text), [format!("a;b|root|{code}")]);
    }
    let both = format!("{shell}‹A›‹B›a\n‹C›«start=c;type=command›out«end=c;exit=success›‹D;0›");
    assert_eq!(after(&both), ["a|out|0"]);
    let vt = showing(9, 1, "\x1b]3008;start=s;type=shell;hostname=far;cwd=/src\x07");
    assert_eq!((vt.directory_host(), vt.directory()), (Some("far"), Some("/src")));
}

#[test]
fn iterm2s_directory_and_variables_are_kept() {
    let mut vt =
        showing(9, 1, "\x1b]1337;CurrentDir=/src\x07\x1b]1337;SetUserVar=MODE=bnZpbQ==\x07");
    let set = Event::UserVariable { name: "MODE".into(), value: "nvim".into() };
    assert_eq!(events(&mut vt), [Event::Directory("/src".into()), set]);
    assert_eq!(restored(&vt).user_variable("MODE"), Some("nvim"));
    (0..40).for_each(|name| vt.feed(format!("\x1b]1337;SetUserVar={name}=YQ\x07").as_bytes()));
    assert_eq!(["30", "31"].map(|name| vt.user_variable(name)), [Some("a"), None]);
    vt.feed(b"\x1b]1337;SetUserVar=MODE=\x07");
    assert_eq!(vt.user_variable("MODE"), None);
}

#[test]
fn kittys_notifications_come_in_parts() {
    let mut vt = showing(9, 1, "\x1b]99;i=1:d=0:p=title;Agent\x1b\\\x1b]99;;Other; one\x1b\\");
    let note =
        |title: &str, body: &str| Event::Notification { title: title.into(), body: body.into() };
    assert_eq!(events(&mut vt), [note("Other; one", "")]);
    let mut vt = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
    vt.feed(b"\x1b]99;i=1:d=0:p=body:e=1;V2FpdGluZw==\x1b\\\x1b]99;i=1:d=1:a=focus;\x1b\\");
    assert_eq!(events(&mut vt), [note("Agent", "Waiting")]);
}

#[test]
fn a_query_for_notifications_gets_only_a_plain_id_back() {
    for (id, answered) in [("probe-1", "probe-1"), ("$(x)", "0")] {
        let mut vt = showing(9, 1, &format!("\x1b]99;i={id}:p=?;\x1b\\"));
        let answer = format!("\x1b]99;i={answered}:p=?;p=title,body:o=always\x1b\\");
        assert_eq!(vt.take_output(), answer.as_bytes());
    }
}

#[test]
fn a_click_goes_to_a_prompt_that_asks_for_it() {
    let click = |marks: &str, row| {
        let mut vt = showing(20, 5, &marked(&format!("\n\n{marks}$ a\nb")));
        vt.send_prompt_click(3, row).unwrap();
        String::from_utf8(vt.take_output()).unwrap()
    };
    assert_eq!(click("‹A;*›‹A;click_events=1›", 3), "\x1b[<0;4;4M");
    assert_eq!(click("‹A;click_events=2›", 3), "\x1b[<0;4;2M");
    for (marks, row) in [("‹A;click_events=1›", 1), ("‹A›", 3), ("‹A;click_events=1›‹C›", 3)]
    {
        assert_eq!(click(marks, row), "", "{marks}");
    }
}
