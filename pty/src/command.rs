//! What to run.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_GRACE_PERIOD: Duration = Duration::from_secs(1);

/// A program to run on a [`Tty`](crate::Tty), with its arguments, environment and directory.
///
/// The child inherits the app's environment, less the variables that describe the terminal which
/// the app itself runs in. It gets `TERM=xterm-256color`, `COLORTERM=truecolor` and
/// `TERM_PROGRAM=nestty`. Whatever is set or removed here overrides all of that.
///
/// ```
/// use nestty_pty::Command;
///
/// let build = Command::new("cargo")
///     .args(["build", "--release"])
///     .env("RUSTFLAGS", "-Dwarnings")
///     .current_dir("server");
/// assert_eq!(build.program(), "cargo");
/// ```
///
/// Unlike those of `std::process::Command`, the methods take `self` and return it. Chain them, or
/// assign the result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Command {
    pub(crate) program: OsString,
    pub(crate) args: Vec<OsString>,
    /// Applied in order; `None` removes the variable.
    pub(crate) env: Vec<(OsString, Option<OsString>)>,
    pub(crate) inherit_env: bool,
    pub(crate) directory: Option<PathBuf>,
    pub(crate) invite_progress: bool,
    pub(crate) keep_outer_identity: bool,
    pub(crate) keep_jobs: bool,
    pub(crate) shell_integration: bool,
    pub(crate) grace_period: Duration,
}

impl Command {
    /// Runs `program`, which is looked up in `PATH` unless it is a path.
    ///
    /// On Windows a name is looked up in the child's `PATH`, or in the app's if the child has none,
    /// and then in `System32`. The app's `PATHEXT` gives the extensions, so `npm` finds `npm.cmd`.
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        Self {
            program: program.as_ref().into(),
            args: Vec::new(),
            env: Vec::new(),
            inherit_env: true,
            directory: None,
            invite_progress: true,
            keep_outer_identity: false,
            keep_jobs: true,
            shell_integration: false,
            grace_period: DEFAULT_GRACE_PERIOD,
        }
    }

    /// Runs the user's shell: `$SHELL` or else `/bin/sh`; on Windows `%COMSPEC%` or else `cmd.exe`.
    /// It has [shell integration](Self::shell_integration).
    pub fn shell() -> Self {
        let (variable, fallback) =
            if cfg!(windows) { ("COMSPEC", "cmd.exe") } else { ("SHELL", "/bin/sh") };
        let shell = std::env::var_os(variable).filter(|shell| !shell.is_empty());
        Self::new(shell.unwrap_or_else(|| fallback.into())).shell_integration(true)
    }

    /// Whether bash, zsh, fish and PowerShell are made to mark their prompts and commands and to
    /// report their directory, which [`Tty::run`](crate::Tty::run) needs. On for
    /// [`shell`](Self::shell), and off for [`new`](Self::new).
    ///
    /// The user's start-up files run as ever. Any other program starts as it would without this, and
    /// so does a shell that is given a script, a command or an unusual option, or runs on Windows.
    ///
    /// The scripts are in a folder that only the user can read, in `XDG_RUNTIME_DIR` or else the
    /// temporary directory. They also bind Ctrl+Alt+F11 and Ctrl+Alt+F12, which `run` sends.
    ///
    /// # Limits
    ///
    /// - In zsh with `NO_PROMPT_CR` or `NO_PROMPT_SP`, what a function named `precmd` prints counts
    ///   as output.
    /// - In bash, `PROMPT_COMMAND`, `PS0` and `PS2` hold the hooks. So they are not exported, even
    ///   if the user exports them.
    /// - In bash, a command that replaces the whole array `PROMPT_COMMAND` gets no end mark. The
    ///   hooks come back with the next command that is typed.
    /// - If bash's `PS1` is exported, or rewritten at each prompt under a DEBUG trap, the line of a
    ///   command that a person has typed comes from the history. It is `None` if the history has
    ///   left it out.
    pub fn shell_integration(mut self, integrate: bool) -> Self {
        self.shell_integration = integrate;
        self
    }

    /// Adds an argument. No shell reads it, so it needs no quoting.
    ///
    /// On Windows, cmd.exe runs a `.bat` or `.cmd` file. nestty quotes its arguments, so that `&`,
    /// `|` and the like stay text. A path or an argument with `%` or a line break fails the start
    /// with `InvalidInput`. The child sees its command line in the variable `NESTTY_BATCH_LINE`. If
    /// you run `cmd /c` yourself, its arguments are commands.
    pub fn arg(self, arg: impl AsRef<OsStr>) -> Self {
        self.args([arg])
    }

    /// Adds several arguments.
    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.args.extend(args.into_iter().map(|arg| arg.as_ref().into()));
        self
    }

    /// Sets an environment variable.
    pub fn env(mut self, name: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> Self {
        self.env.push((name.as_ref().into(), Some(value.as_ref().into())));
        self
    }

    /// Sets several environment variables.
    pub fn envs(
        self,
        variables: impl IntoIterator<Item = (impl AsRef<OsStr>, impl AsRef<OsStr>)>,
    ) -> Self {
        variables.into_iter().fold(self, |command, (name, value)| command.env(name, value))
    }

    /// Removes an environment variable, whether it is inherited or one of nestty's.
    pub fn env_remove(mut self, name: impl AsRef<OsStr>) -> Self {
        self.env.push((name.as_ref().into(), None));
        self
    }

    /// Inherits no variable and forgets those set so far. The child still gets nestty's own.
    pub fn env_clear(mut self) -> Self {
        self.env.clear();
        self.inherit_env = false;
        self
    }

    /// Sets the working directory. The default is the app's.
    pub fn current_dir(mut self, directory: impl AsRef<Path>) -> Self {
        self.directory = Some(directory.as_ref().into());
        self
    }

    /// Whether the environment tells programs such as cargo to report their progress. On by
    /// default: it sets `TERM_FEATURES=P` and `CARGO_TERM_PROGRESS_TERM_INTEGRATION=true`.
    pub fn invite_progress(mut self, invite: bool) -> Self {
        self.invite_progress = invite;
        self
    }

    /// Whether the child inherits the variables that describe the terminal around the app, such as
    /// `TERM_PROGRAM`, `TMUX` and `KITTY_PID`. Off by default, since a child that sees them may use
    /// that terminal's private protocols. `TERM` and the size are nestty's either way.
    pub fn keep_outer_identity(mut self, keep: bool) -> Self {
        self.keep_outer_identity = keep;
        self
    }

    /// Whether jobs that the child started may outlive it, as `nohup` and `disown` promise. On by
    /// default, as in any terminal. On Windows only programs that are not on the console can stay.
    ///
    /// A task runner turns it off: what is left of the child's session is then ended when the child
    /// exits or the `Tty` is dropped. [`Tty::stop`](crate::Tty::stop) and
    /// [`Tty::kill`](crate::Tty::kill) end the jobs either way.
    ///
    /// On Unix, jobs that are not kept get `SIGHUP`, and `SIGKILL` after the [grace
    /// period](Self::grace_period). A daemon in a session of its own always lives on.
    ///
    /// On Windows the child is put in a job object just after it starts. So `stop` and `kill` end
    /// what it starts from then on.
    pub fn keep_jobs(mut self, keep: bool) -> Self {
        self.keep_jobs = keep;
        self
    }

    /// Sets how long the child has to exit before it is killed, one second by default. It counts
    /// from [`Tty::stop`](crate::Tty::stop), [`Tty::hang_up`](crate::Tty::hang_up) or the drop of the
    /// `Tty`. For jobs that are [not kept](Self::keep_jobs) it also counts from the child's exit.
    pub fn grace_period(mut self, grace_period: Duration) -> Self {
        self.grace_period = grace_period;
        self
    }

    /// The program, as it was given.
    #[must_use]
    pub fn program(&self) -> &OsStr {
        &self.program
    }

    /// Whether it runs a shell with no script or command.
    #[cfg(unix)]
    pub(crate) fn is_interactive_shell(&self) -> bool {
        let name = Path::new(&self.program).file_name().and_then(OsStr::to_str);
        let is_option = |arg: &OsString| arg.as_encoded_bytes().starts_with(b"-");
        name.is_some_and(is_shell) && self.args.iter().all(is_option)
    }

    /// Checks the directory before the start. The system's own error for a missing directory looks
    /// like that for a missing program.
    pub(crate) fn check_directory(&self) -> io::Result<()> {
        let Some(directory) = &self.directory else {
            return Ok(());
        };
        let error = match directory.metadata() {
            Ok(found) if found.is_dir() => return Ok(()),
            Ok(_) => io::ErrorKind::NotADirectory.into(),
            Err(error) => error,
        };
        let context = format!("cannot use the directory `{}`", directory.display());
        Err(explain(&context, &error))
    }

    /// Puts the program's name into an error from starting it.
    pub(crate) fn start_error(&self, error: &io::Error) -> io::Error {
        explain(&format!("cannot run `{}`", self.program.display()), error)
    }
}

/// Whether a program of this name is a shell with job control.
#[cfg(unix)]
pub(crate) fn is_shell(name: &str) -> bool {
    ["ash", "bash", "csh", "dash", "fish", "ksh", "mksh", "nu", "sh", "tcsh", "zsh"].contains(&name)
}

/// Puts `context` before the error's message, and keeps its kind.
pub(crate) fn explain(context: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{context}: {error}"))
}
