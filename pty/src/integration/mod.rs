//! Shell integration: starting a shell so that it reads one of the scripts in this folder.
//!
//! Each script marks prompts and commands with OSC 133 and an `aid` that names the shell, reports
//! the directory, and binds the keys that `run::typing` sends. It takes out of the environment
//! whatever was put there to have it read.

mod files;

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::Path;

use crate::{Command, environment};

/// `command` with shell integration. It stays as it is if that is off, if the shell or one of its
/// arguments is not known, or if the script cannot be written.
pub(crate) fn apply(command: &Command) -> Cow<'_, Command> {
    let name = Path::new(command.program()).file_name().and_then(|name| name.to_str());
    let integrated = match name.filter(|_| command.shell_integration) {
        Some("bash") => bash(command),
        Some("zsh") => zsh(command),
        Some("fish") => fish(command),
        Some("pwsh") => powershell(command),
        _ => None,
    };
    integrated.map_or(Cow::Borrowed(command), Cow::Owned)
}

fn bash(command: &Command) -> Option<Command> {
    // Apple's bash is too old for the script. In POSIX mode bash reads other files.
    let is_apples = cfg!(target_os = "macos") && command.program() == "/bin/bash";
    if is_apples || variable(command, "POSIXLY_CORRECT").is_some() {
        return None;
    }
    let mut bash = Command { args: Vec::new(), ..command.clone() };
    let (mut is_login, mut reads_rc, mut reads_profile) = (false, true, true);
    let mut args = command.args.iter();
    while let Some(arg) = args.next() {
        match arg.to_str()? {
            "-i" => {}
            "-l" | "--login" | "-il" | "-li" => is_login = true,
            "--norc" => reads_rc = false,
            "--noprofile" => reads_profile = false,
            "--rcfile" | "--init-file" => bash = bash.env("NESTTY_BASH_RCFILE", args.next()?),
            _ => return None,
        }
    }
    let script = files::write("nestty.bash", include_str!("nestty.bash"))?;
    if !is_login && reads_rc {
        return Some(bash.arg("--rcfile").arg(script));
    }
    // These shells take no `--rcfile`. In POSIX mode they read the file that ENV expands to.
    let files = if is_login && reads_profile { "profile" } else { "none" };
    let bash = bash.arg("--posix").args(is_login.then_some("--login"));
    let bash = bash.env("NESTTY_BASH_POSIX", script).env("NESTTY_BASH_FILES", files);
    Some(replace_variable(bash, "ENV", "$NESTTY_BASH_POSIX".into()))
}

fn zsh(command: &Command) -> Option<Command> {
    only_options(command, &["-i", "-l", "--login", "--interactive", "-il", "-li"])?;
    let script = files::write(".zshenv", include_str!("nestty.zsh"))?;
    Some(replace_variable(command.clone(), "ZDOTDIR", script.parent()?.into()))
}

fn fish(command: &Command) -> Option<Command> {
    let known = [
        "-i",
        "-l",
        "--login",
        "--interactive",
        "-il",
        "-li",
        "-N",
        "--no-config",
        "-P",
        "--private",
    ];
    only_options(command, &known)?;
    let script = files::write("nestty.fish", include_str!("nestty.fish"))?;
    let quoted = script.to_str()?.replace('\\', r"\\").replace('\'', r"\'");
    Some(command.clone().arg("--init-command").arg(format!("source '{quoted}'")))
}

fn powershell(command: &Command) -> Option<Command> {
    only_options(command, &["-l", "-Login", "-NoLogo", "-NoProfile", "-i", "-Interactive"])?;
    let script = files::write("nestty.ps1", include_str!("nestty.ps1"))?;
    let quoted = script.to_str()?.replace('\'', "''");
    Some(command.clone().args(["-NoExit", "-Command"]).arg(format!("& '{quoted}'")))
}

fn only_options(command: &Command, known: &[&str]) -> Option<()> {
    command.args.iter().all(|arg| known.iter().any(|known| arg == known)).then_some(())
}

/// The value that the child would get.
fn variable(command: &Command, name: &str) -> Option<OsString> {
    let variables = environment::for_child(command, std::env::vars_os());
    variables.into_iter().find(|(own, _)| own == name).map(|(_, value)| value)
}

/// Sets a variable, and keeps its value for the script to put back.
fn replace_variable(command: Command, name: &str, value: OsString) -> Command {
    let old = variable(&command, name).map(|old| (format!("NESTTY_{name}"), old));
    command.envs(old).env(name, value)
}
