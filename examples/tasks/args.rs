//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

pub(crate) const USAGE: &str = "\
usage: tasks [--logs DIR] [--] [COMMAND...]

Runs each COMMAND in a shell, side by side. Quote a command that has several words, as in
tasks 'cargo build' 'make test'. With no command it runs a demo.

  --logs DIR  where to write the output, as 1.log, 2.log and so on, which only you can read
              (default: a new temporary directory)

q stops the tasks and prints a summary. The exit status is 1 if a task failed or a log could not
be written. A task that you stopped has not failed.";

#[derive(Default)]
pub(crate) struct Args {
    pub(crate) logs: Option<PathBuf>,
    pub(crate) commands: Vec<OsString>,
}

/// Gives `None` if help is asked for.
pub(crate) fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Option<Args>, String> {
    let mut args = Args::default();
    while let Some(word) = words.next() {
        match &*word.to_string_lossy() {
            "--help" | "-h" => return Ok(None),
            "--" => args.commands.extend(&mut words),
            "--logs" => args.logs = Some(words.next().unwrap_or_default().into()),
            text if text.starts_with("--logs=") => args.logs = Some(text["--logs=".len()..].into()),
            text if text.starts_with('-') => return Err(format!("unknown option `{text}`")),
            _ => args.commands.push(word.clone()),
        }
    }
    if args.logs.as_ref().is_some_and(|logs| logs.as_os_str().is_empty()) {
        return Err("--logs needs a directory".into());
    }
    if args.commands.iter().any(|command| command.is_empty()) {
        return Err("a command is empty".into());
    }
    Ok(Some(args))
}
