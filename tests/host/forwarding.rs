//! What reaches the real terminal besides frames.

use std::io::stdout;
use std::time::Duration;
use std::{env, process, thread};

use nestty::ProgressState::{Error, Hidden, Normal};
use nestty::{Command, Event, Host, Progress};

use crate::app::*;

/// In an environment that names this terminal, and no other.
pub(crate) fn in_terminal(name: &str, command: Command) -> Command {
    let kept = ["PATH", "HOME", "CARGO_HOME", "RUSTUP_HOME", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"];
    let kept = kept.into_iter().filter_map(|name| Some((name, env::var_os(name)?)));
    command.env_clear().envs(kept).invite_progress(false).env("TERM_PROGRAM", name)
}

fn report_twice() -> std::io::Result<()> {
    for (state, value) in [(Hidden, 0), (Normal, 10), (Normal, 10), (Error, 20), (Error, 20)] {
        stdout().set_progress(Progress::new(state, value))?;
    }
    Ok(())
}

#[test]
fn progress_goes_only_to_a_known_terminal_only_on_change_and_is_cleared_at_the_end() {
    let app = app(|| report_twice().map(|()| println!("done")));
    let sent = [(Normal, 10), (Error, 20), (Hidden, 0)];
    for (name, expected) in [("ghostty", &sent[..]), ("unheard-of", &[])] {
        let tty = start(in_terminal(name, under_shell(&app)));
        expect_restored(&tty, 0);
        assert_eq!(reports(&tty), expected, "{name}");
    }
}

#[test]
fn the_app_can_overrule_the_guess() {
    let app = app(|| {
        nestty::override_progress_support(env::var("TERM_PROGRAM").unwrap() != "ghostty");
        report_twice()
    });
    for (name, count) in [("ghostty", 0), ("unheard-of", 3)] {
        let tty = start(in_terminal(name, under_shell(&app)));
        expect_restored(&tty, 0);
        assert_eq!(reports(&tty).len(), count, "{name}");
    }
}

#[test]
fn nothing_is_written_to_a_pipe() {
    let app = app(|| {
        stdout().set_title("app")?;
        stdout().ring_bell()?;
        report_twice().map(|()| print!("done"))
    });
    let mut command = process::Command::new(&app[0]);
    let output = command.args(&app[1..]).env("TERM_PROGRAM", "ghostty").output().unwrap();
    assert!(output.stdout.ends_with(b"\x1b[Jdone"), "{output:?}");
}

#[test]
fn the_progress_of_an_idle_app_is_repeated() {
    let app = app(|| {
        stdout().set_progress(Progress::new(Normal, 37))?;
        std::io::stdin().read_line(&mut String::new()).map(drop)
    });
    let tty = start(under_shell(&app));
    let mut seen = Vec::new();
    for _ in 0..PATIENCE.as_secs() * 10 {
        seen.extend(reports(&tty));
        if seen.len() > 1 {
            break;
        }
        thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(seen, [(Normal, 37); 2]);
}

#[test]
fn the_bell_notifications_and_the_clipboard_are_passed_on() {
    let app = app(|| {
        nestty::run(|terminal| {
            terminal.ring_bell()?;
            terminal.notify("Build", "done")?;
            terminal.set_clipboard("a\nb")
        })
    });
    let tty = start(under_shell(&app));
    expect_restored(&tty, 0);
    let expected = [
        Event::Title("shell".into()),
        Event::Bell,
        Event::Notification { title: "Build".into(), body: "done".into() },
        Event::Clipboard { primary: false, text: "a\nb".into() },
    ];
    assert_eq!(tty.take_events(), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn only_the_users_copy_goes_by_the_systems_program_and_only_where_osc_52_may_do_nothing() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    use nestty::{CopyStatus, Session};

    let app = app(|| {
        let mut session = Session::new()?;
        session.terminal_mut().set_clipboard("the user's é")?;
        session
            .terminal_mut()
            .forward(&Event::Clipboard { primary: false, text: "child".into() })?;
        while session.terminal().copy_status() == CopyStatus::Copying {
            session.wait([])?;
        }
        let status = session.terminal().copy_status();
        drop(session);
        println!("{status:?}.");
        Ok(())
    });
    let folder = format!("{}/xclip-{}", env!("CARGO_TARGET_TMPDIR"), process::id());
    fs::create_dir_all(&folder).unwrap();
    let (program, copied) = (format!("{folder}/xclip"), format!("{folder}/copied"));
    fs::write(&program, "#!/bin/sh\n[ $DISPLAY = :works ] && cat >> \"${0%/*}/copied\"\n").unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
    std::os::unix::fs::symlink(&program, format!("{folder}/xsel")).unwrap();
    for (host, display, status, text) in [
        ("no-clipboard", ":works", "Arrived.", "the user's é"),
        ("no-clipboard", ":fails", "Unconfirmed.", ""),
        ("clipboard", ":works", "Arrived.", ""),
    ] {
        fs::write(&copied, "").unwrap();
        let path = format!("{folder}:{}", env::var("PATH").unwrap());
        let variables = [("PATH", &path[..]), ("DISPLAY", display), ("NESTTY_HOST", host)];
        expect(&start(in_terminal("any", under_shell(&app)).envs(variables)), status);
        assert_eq!(fs::read_to_string(&copied).unwrap(), text);
    }
    fs::remove_dir_all(folder).unwrap();
}
