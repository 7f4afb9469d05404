//! `run`, `submit` and `activity` on a kept pane.

// Only Linux shows who reads the terminal.
#![cfg(target_os = "linux")]

use std::sync::mpsc;

use nestty::{Activity, Command, Config, Evidence, RunErrorKind, Tty};

use crate::streams::attach_far;
use crate::{Home, PATIENCE, sees, until, user};

fn bash(home: &Home) -> Command {
    let bash = user::plain(Command::new("bash")).env("HOME", &home.root);
    bash.current_dir(&home.root).shell_integration(true)
}

#[track_caller]
fn output(tty: &Tty, line: &str) -> (String, Option<i32>) {
    let done = tty.run(line, PATIENCE).unwrap_or_else(|error| panic!("{error}"));
    (done.output.trim_end().into(), done.exit_code)
}

#[test]
fn any_client_runs_commands_whatever_another_has_left_at_the_prompt() {
    let home = Home::new();
    let first = Tty::builder().keep(home.one(), bash(&home)).unwrap();
    assert_eq!(output(&first, "n=6; echo one; false"), ("one".into(), Some(1)));
    first.write("half a li").unwrap();
    sees(&first, "half a li");

    let (near, (far, mut ssh)) = (home.attach(), attach_far(&home, "one", ""));
    let far = far.unwrap();
    assert_eq!(near.commands()[0].line.as_deref(), Some("n=6; echo one; false"));
    for (turn, tty) in [&near, &far, &near, &far].into_iter().enumerate() {
        assert_eq!(output(tty, "echo $((n * 7))"), ("42".into(), Some(0)));
        let error = tty.run("read -p 'name? ' a; echo hi $a", PATIENCE).unwrap_err();
        assert!(matches!(error.kind(), RunErrorKind::WantsInput(_)), "{error}");
        tty.submit("Ada").unwrap();
        assert_eq!(tty.wait_for_command(PATIENCE).unwrap().output.trim_end(), "name? Ada\nhi Ada");
        until(|| {
            first.activity() == Activity::AtPrompt(Evidence::Mark)
                && first.commands().len() == tty.commands().len()
        });
        first.write(format!("left over {turn}")).unwrap();
        [&near, &far].iter().for_each(|tty| sees(tty, &format!("left over {turn}")));
    }
    drop(far);
    ssh.wait().unwrap();
}

#[test]
fn a_commands_output_is_whole_although_the_client_has_fallen_behind() {
    let (home, (release, released)) = (Home::new(), mpsc::channel::<()>());
    let mut config = Config::default();
    config.scrollback = 10;
    let builder = Tty::builder().config(config).on_output(move |bytes| {
        if bytes.contains(&b'%') {
            let _ = released.recv();
        }
    });
    let tty = builder.keep(home.one(), bash(&home)).unwrap();
    let line = format!(
        r"printf '\045\n'; yes {} | head -n 30000; sleep 2; echo end; touch done",
        "x".repeat(79)
    );
    std::thread::scope(|scope| {
        let run = scope.spawn(|| output(&tty, &line));
        home.await_file("done");
        drop(release);
        let (text, code) = run.join().unwrap();
        assert_eq!(
            (text.lines().count(), text.lines().last(), code),
            (30_002, Some("end"), Some(0))
        );
    });
}

#[test]
fn a_late_client_knows_what_the_pane_waits_for() {
    let home = Home::new();
    let script = r"printf '\033]9;old\007'; read a; echo working; gate go; printf '\033]9;new\007'; exec sleep 600";
    let first = home.start(script);
    until(|| first.activity().wants_input());
    first.write("\n").unwrap();
    sees(&first, "working");
    home.leave(first);

    let second = home.attach();
    assert!(!second.activity().wants_input());
    home.leave(second);
    home.open_gate("go");
    until(|| home.describe().alerted);
    assert_eq!(home.attach().activity(), Activity::WantsInput(Evidence::Notification));
}
