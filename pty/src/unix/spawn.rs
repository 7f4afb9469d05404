//! Starting a child as the leader of a new session on a terminal.
//!
//! Linux uses `posix_spawn`, whose time does not depend on the app's size. Other systems fork:
//! macOS makes the new session only after the file actions, so its `posix_spawn` cannot give the
//! child a controlling terminal.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::Access;
use rustix::io::Errno;
use rustix::process::Pid;

use super::terminal::Terminal;
use crate::{Command, environment};

type Environment = [(OsString, OsString)];

/// Where `execvp` looks when `PATH` is not set.
const DEFAULT_PATH: &str = "/bin:/usr/bin";

/// Fails as a start would if the program is missing or may not be run.
pub(super) fn check_program(command: &Command) -> io::Result<()> {
    let environment = environment::for_child(command, std::env::vars_os());
    let start = command.directory.as_deref().unwrap_or(Path::new(""));
    let mut failure = Errno::NOENT;
    for file in candidates(command, &environment).into_iter().map(|file| start.join(file)) {
        match rustix::fs::access(&file, Access::EXEC_OK) {
            Ok(()) if file.is_file() => return Ok(()),
            Ok(()) => failure = Errno::ACCESS,
            Err(error) => failure = error,
        }
    }
    Err(failure.into())
}

/// The files that the program's name may mean. Relative ones start at the child's directory.
fn candidates(command: &Command, environment: &Environment) -> Vec<PathBuf> {
    let program = command.program();
    if program.is_empty() || program.as_bytes().contains(&b'/') {
        return vec![program.into()];
    }
    let path = environment.iter().find(|(name, _)| name == "PATH");
    let path = path.map_or(OsStr::new(DEFAULT_PATH), |(_, value)| value);
    let start = command.directory.as_deref().unwrap_or(Path::new(""));
    let files = std::env::split_paths(path).map(|directory| directory.join(program));
    files.filter(|file| start.join(file).exists()).collect()
}

/// The caller has to reap the child.
pub(super) fn start(command: &Command, terminal: &Terminal) -> io::Result<Pid> {
    let environment = environment::for_child(command, std::env::vars_os());
    #[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
    if let Some(spawner) = nestty_sys::Spawner::new() {
        return without_fork::start(&spawner, command, &environment, terminal);
    }
    fork(command, &environment, terminal)
}

fn fork(command: &Command, environment: &Environment, terminal: &Terminal) -> io::Result<Pid> {
    let mut child = std::process::Command::new(command.program());
    child.args(&command.args).env_clear().envs(environment.iter().cloned());
    if let Some(directory) = &command.directory {
        child.current_dir(directory);
    }
    let stream = || terminal.slave.try_clone();
    child.stdin(stream()?).stdout(stream()?).stderr(stream()?);
    nestty_sys::lead_session_after_fork(&mut child);
    let _no_open_in_progress = nestty_sys::lock_forks();
    Ok(Pid::from_child(&child.spawn()?))
}

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
mod without_fork {
    use std::ffi::{CString, OsStr};
    use std::io::{self, ErrorKind};
    use std::os::unix::ffi::OsStrExt;

    use super::{Command, Environment, Pid, Terminal, candidates};

    /// Follows the rules of `execvp`. `posix_spawnp` does not: it searches the app's `PATH` instead
    /// of the child's, and refuses a script that has no `#!` line.
    pub(super) fn start(
        spawner: &nestty_sys::Spawner,
        command: &Command,
        environment: &Environment,
        terminal: &Terminal,
    ) -> io::Result<Pid> {
        let words = [command.program()].into_iter().chain(command.args.iter().map(AsRef::as_ref));
        let arguments = words.map(c_string).collect::<io::Result<Vec<_>>>()?;
        let variables = environment
            .iter()
            .map(|(name, value)| c_string([name.as_os_str(), value].join(OsStr::new("="))))
            .collect::<io::Result<Vec<_>>>()?;
        let directory = command.directory.as_ref().map(c_string).transpose()?;
        let spawn = |program: &CString, arguments: &[CString]| {
            spawner.spawn(program, arguments, &variables, directory.as_deref(), &terminal.path)
        };

        let mut failure = io::Error::from_raw_os_error(libc::ENOENT);
        for file in candidates(command, environment) {
            let file = c_string(file)?;
            match spawn(&file, &arguments) {
                Err(error) if error.raw_os_error() == Some(libc::ENOEXEC) => {
                    let script = [&[c"/bin/sh".into(), file], &arguments[1..]].concat();
                    return spawn(&script[0], &script);
                }
                Err(error) if error.kind() == ErrorKind::PermissionDenied => failure = error,
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                result => return result,
            }
        }
        Err(failure)
    }

    fn c_string(text: impl AsRef<OsStr>) -> io::Result<CString> {
        Ok(CString::new(text.as_ref().as_bytes())?)
    }
}

#[test]
fn a_forked_child_leads_a_session_on_the_terminal_and_has_no_other_descriptor() {
    let window = crate::inlet::Window { cols: 80, rows: 24, pixel_width: 0, pixel_height: 0 };
    let terminal = Terminal::open(window).unwrap();
    let inheritable = rustix::io::dup(&terminal.master).unwrap();
    let number = std::os::fd::AsRawFd::as_raw_fd(&inheritable);
    let script = format!(": >/dev/tty && test -t 2 && ! test -t {number} && exit 7");
    let command = Command::new("/bin/sh").args(["-c", &script]);
    let child = fork(&command, &[], &terminal).unwrap();
    let waited = rustix::process::waitpid(Some(child), rustix::process::WaitOptions::empty());
    assert_eq!(waited.unwrap().unwrap().1.exit_status(), Some(7));
}
