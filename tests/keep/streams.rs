//! Attaching over a byte stream, and what `connect` needs for a far side that is a terminal.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::process::{self, Stdio};
use std::{fs, thread};

use nestty::{ExitStatus, Keeper, Tty};

use crate::{Home, PATIENCE, common, exit_code, sees, until};

/// Attaches as over `ssh`, to a shell that greets its user.
pub(crate) fn attach_far(
    home: &Home,
    name: &str,
    agent: &str,
) -> (io::Result<Tty>, process::Child) {
    let mut ssh = process::Command::new("sh")
        .args(["-c", r#"echo Welcome!; exec "$@""#, "sh"])
        .arg(common::example("headless"))
        .args([Keeper::RELAY_FLAG, name])
        .envs([("NESTTY_KEEP_DIR", home.folder.to_str().unwrap()), ("SSH_AUTH_SOCK", agent)])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    (Tty::builder().attach_stream(ssh.stdout.take().unwrap(), ssh.stdin.take().unwrap()), ssh)
}

#[test]
fn a_client_attaches_through_the_apps_own_flag() {
    let home = Home::new();
    let child =
        home.start("echo before; read a; echo $a $(stty size); read a; exit 5").process_id();
    let (tty, mut ssh) = attach_far(&home, "one", "");
    let tty = tty.unwrap();
    sees(&tty, "before");
    until(|| tty.process_id() == child);
    tty.fit(50, 9);
    tty.write("far\n").unwrap();
    drop(tty);
    assert!(ssh.wait().unwrap().success());

    let (tty, mut ssh) = attach_far(&home, "one", "");
    let tty = tty.unwrap();
    sees(&tty, "far 9 50");
    tty.write("\n").unwrap();
    assert_eq!(exit_code(&tty), 5);
    drop(tty);
    ssh.wait().unwrap();
    until(|| home.names().is_empty());
}

#[test]
fn a_lost_stream_ends_the_client_and_not_the_child() {
    let home = Home::new();
    drop(home.start("exec cat"));
    let (tty, mut ssh) = attach_far(&home, "one", "");
    let tty = tty.unwrap();
    ssh.kill().and_then(|()| ssh.wait()).unwrap();
    assert!(!tty.wait_timeout(PATIENCE).unwrap().is_known());
    assert_eq!(tty.take_error().unwrap().kind(), ErrorKind::ConnectionAborted);
    assert_eq!(home.describe().exit_status, None);
}

#[test]
fn a_stream_with_no_pane_behind_it_says_so() {
    let (tty, mut ssh) = attach_far(&Home::new(), "missing", "");
    assert_eq!(tty.unwrap_err().kind(), ErrorKind::NotFound);
    ssh.wait().unwrap();
    let error = Tty::builder().attach_stream(&b"app: \x1bcommand not found\n"[..], io::sink());
    assert!(error.unwrap_err().to_string().ends_with("it said `app: command not found`"));
}

#[test]
fn the_link_to_the_ssh_agent_follows_the_client_that_types() {
    let home = Home::new();
    drop(home.start("exec cat"));
    let link = || fs::read_link(home.folder.join("one.nestty-agent")).unwrap_or_default();
    let clients = ["/first", "/second"].map(|agent| attach_far(&home, "one", agent));
    for ((tty, _), agent) in clients.iter().zip(["/first", "/second"]) {
        let tty = tty.as_ref().unwrap();
        tty.fit(40, 6);
        // The echo shows that the keeper has had this client's keys before the next client types.
        tty.write(agent).unwrap();
        sees(tty, agent);
        until(|| link().to_str() == Some(agent));
    }
    for (tty, mut ssh) in clients {
        drop(tty);
        ssh.wait().unwrap();
    }
}

#[test]
fn an_app_can_relay_any_stream() {
    let (home, (near, far)) = (Home::new(), UnixStream::pair().unwrap());
    drop(home.start("echo relayed; read a"));
    thread::scope(|scope| {
        let relay = scope.spawn(|| home.one().relay(far.try_clone()?, &far));
        sees(&Tty::builder().attach_stream(near.try_clone().unwrap(), near).unwrap(), "relayed");
        // The client may have gone before the last update.
        let _ = relay.join().unwrap();
    });
    assert_eq!(home.describe().clients, 0);
}

#[test]
fn a_stream_can_leave_queries_unanswered_and_end_with_the_far_sides_status() {
    let (near, mut far) = UnixStream::pair().unwrap();
    let status =
        || process::Command::new("sh").args(["-c", "exit 6"]).status().map(ExitStatus::from);
    let builder = Tty::builder().answer_queries(false).exit_status_from(status);
    let tty = builder.connect(near.try_clone().unwrap(), near, |_, _| Ok(())).unwrap();
    far.write_all(b"\x1b[?2048h\x1b[c\x1b[6nasked").unwrap();
    sees(&tty, "asked");
    tty.resize(20, 5);
    tty.write("k").unwrap();
    let mut first = [0];
    far.read_exact(&mut first).unwrap();
    assert_eq!(&first, b"k");
    drop(far);
    assert_eq!(exit_code(&tty), 6);

    let builder = Tty::builder().exit_status_from(|| Err(io::Error::other("no status")));
    let tty = builder.read_only(io::empty()).unwrap();
    assert_eq!((exit_code(&tty), tty.take_error().unwrap().to_string()), (1, "no status".into()));
}
