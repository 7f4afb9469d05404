//! Starting the app's own binary as a keeper.
//!
//! A fork is unsound once threads run, so the binary is started anew, and twice. The first process
//! leaves the app's session, starts the second and exits. So the keeper is nobody's child to reap,
//! and never gets a controlling terminal.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs};

use rustix::process::{getegid, geteuid, getgid, getuid, setsid};

use super::folder::Folder;
use super::{Attached, PATIENCE, channel};
use crate::command::explain;
use crate::keep::protocol::Request;
use crate::keep::{Keeper, keeper};

/// Each is followed by the name and the folder.
const LAUNCH_FLAG: &str = "--nestty-launch";
const KEEPER_FLAG: &str = "--nestty-keeper";
/// This program's own file, also after it has been replaced or deleted. Only Linux has it.
const OWN_FILE: &str = "/proc/self/exe";

/// Whether this program has called [`Keeper::serve`].
static SERVES: AtomicBool = AtomicBool::new(false);

pub(in crate::keep) fn serve() {
    SERVES.store(true, Ordering::Relaxed);
    let args: Vec<OsString> = env::args_os().skip(1).collect();
    let words: Vec<_> = args.iter().map(|arg| arg.to_str()).collect();
    let ended = match words[..] {
        [Some(LAUNCH_FLAG), Some(name), _] => {
            check_not_privileged().and_then(|()| detach(name, args[2].as_ref()))
        }
        [Some(KEEPER_FLAG), Some(name), _] => check_not_privileged().and_then(|()| {
            // Otherwise its name would be `exe`. `killall` with the app's name spares it.
            let _ = fs::write("/proc/self/comm", "nestty-keeper");
            keeper::run(name, args[2].as_ref())
        }),
        [Some(Keeper::RELAY_FLAG), Some(name)] => {
            check_not_privileged().and_then(|()| Keeper::new(name).relay(io::stdin(), io::stdout()))
        }
        _ => return,
    };
    if let Err(error) = &ended {
        let _ = writeln!(io::stderr(), "nestty: {error}");
    }
    process::exit(ended.is_err().into());
}

pub(super) fn check_can_serve(keeper: &Keeper) -> io::Result<()> {
    if keeper.program.is_none() && !SERVES.load(Ordering::Relaxed) {
        let reason = "this program cannot keep a pane: call `Keeper::serve()` at the top of `main`";
        return Err(io::Error::new(ErrorKind::Unsupported, reason));
    }
    check_not_privileged()
}

/// A keeper runs any command that it is given.
fn check_not_privileged() -> io::Result<()> {
    if (getuid(), getgid()) == (geteuid(), getegid()) {
        return Ok(());
    }
    Err(io::Error::new(
        ErrorKind::PermissionDenied,
        "a setuid or setgid program cannot keep a pane",
    ))
}

/// Starts a keeper, and attaches to it with `requests`.
pub(super) fn launch(
    keeper: &Keeper,
    folder: &Folder,
    requests: [Request; 3],
) -> io::Result<Attached> {
    let program = keeper.program.clone().map_or_else(own_file, Ok)?;
    let no_other_fork = nestty_sys::lock_forks();
    let (socket, theirs) = UnixStream::pair()?;
    let mut channel = channel(&socket, PATIENCE)?;
    let mut first = command(&program, LAUNCH_FLAG, &keeper.name, folder.path())
        .stdin(OwnedFd::from(theirs))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .map_err(|error| explain(&format!("cannot run `{}`", program.display()), &error))?;
    drop(no_other_fork);

    let attached = channel.attach(requests);
    let has_greeted = channel.updates.version().is_some();
    if !has_greeted {
        let _ = first.kill();
    }
    // It fails if the app reaps all its children itself.
    let _ = first.wait();
    match attached {
        Ok(pane) => Ok(Attached { socket, channel, pane }),
        Err(_) if !has_greeted => Err(io::Error::other(format!(
            "`{}` has not started as a keeper: it must call `Keeper::serve()` at the top of `main`",
            program.canonicalize().unwrap_or(program).display()
        ))),
        // It is no race with another keeper, so it must not be tried again.
        Err(error) if error.kind() == ErrorKind::ConnectionReset => Err(io::Error::other(error)),
        Err(error) => Err(error),
    }
}

/// The life of the first process.
fn detach(name: &str, folder: &Path) -> io::Result<()> {
    setsid()?;
    nestty_sys::drop_inheritance();
    #[cfg(target_os = "macos")]
    nestty_sys::outlive_login_session();
    #[cfg(target_os = "linux")]
    super::scope::leave_terminals_unit();
    command(&own_file()?, KEEPER_FLAG, name, folder).spawn().map(drop)
}

fn own_file() -> io::Result<PathBuf> {
    let is_listed = cfg!(target_os = "linux") && Path::new(OWN_FILE).exists();
    if is_listed { Ok(OWN_FILE.into()) } else { env::current_exe() }
}

fn command(program: &Path, flag: &str, name: &str, folder: &Path) -> process::Command {
    let mut command = process::Command::new(program);
    // So that `ps` shows whose keeper it is.
    if let Some(app) = env::args_os().next().filter(|_| program == Path::new(OWN_FILE)) {
        command.arg0(app);
    }
    command.args([flag, name]).arg(folder);
    command
}
