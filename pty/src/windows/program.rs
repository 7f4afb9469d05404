//! Finds the file to run, and builds its command line and environment.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};
use std::{env, iter};

use portable_pty::CommandBuilder;

use crate::{Command, environment};

/// The extensions of the files that Windows runs by itself.
const EXECUTABLE: [&str; 2] = ["exe", "com"];
/// The extensions of the files that it hands to cmd.exe.
const BATCH: [&str; 2] = ["bat", "cmd"];

/// The variable that carries a batch file's command line to cmd.exe.
///
/// portable-pty quotes arguments by the C runtime's rules, which are not cmd.exe's. Text that comes
/// from a variable gets past that quoting.
const BATCH_LINE: &str = "NESTTY_BATCH_LINE";

pub(super) fn prepare(command: &Command) -> io::Result<CommandBuilder> {
    let variables = environment::for_child(command, env::vars_os());
    let mut texts = variables.iter().flat_map(|(name, value)| [name, value]).chain(&command.args);
    if texts.any(|text| text.as_encoded_bytes().contains(&0)) {
        return Err(invalid("an argument or a variable contains a NUL"));
    }
    // portable-pty's default would be the home directory.
    let directory = plain_path(command.directory.as_deref().unwrap_or(".".as_ref()))?;
    let child_path = variables.iter().find(|(name, _)| name.eq_ignore_ascii_case("PATH"));
    let search_path = child_path.map(|(_, value)| value.clone()).or_else(|| env::var_os("PATH"));
    let file = plain_path(&find(command.program(), search_path, &directory)?)?;

    let is_batch = has_extension(&file, &BATCH);
    let executable = if is_batch { system_directory().join("cmd.exe") } else { file.clone() };
    let mut program = CommandBuilder::new(executable);
    program.cwd(&directory);
    program.env_clear();
    for (name, value) in &variables {
        program.env(name, value);
    }
    if is_batch {
        // No AutoRun commands, and no expansion of `!name!`.
        program.args(["/d", "/e:on", "/v:off", "/c", &format!("%{BATCH_LINE}%")]);
        program.env(BATCH_LINE, batch_line(&file, &command.args)?);
    } else {
        program.args(&command.args);
    }
    Ok(program)
}

/// Looks for a name in `search_path` and then the system's directory, and for a relative path in
/// the child's `directory` and then the app's. The app's `PATHEXT` gives the extensions to try.
fn find(program: &OsStr, search_path: Option<OsString>, directory: &Path) -> io::Result<PathBuf> {
    // An app that was started with an empty environment has no `PATHEXT`.
    let mut with_exe = program.to_owned();
    with_exe.push(".exe");
    let places = [(search_path, directory), (Some(system_directory().into()), Path::new("."))];
    let mut unknown_kind = None;
    for (paths, directory) in places {
        let found = [program, &with_exe].into_iter().flat_map(|name| {
            which::which_in_all(name, paths.as_ref(), directory).into_iter().flatten()
        });
        // `which` also gives links that lead nowhere, and files that only an interpreter can run.
        for file in found.filter(|file| file.exists()) {
            if has_extension(&file, &EXECUTABLE) || has_extension(&file, &BATCH) {
                return Ok(file);
            }
            unknown_kind.get_or_insert(file);
        }
    }
    unknown_kind.ok_or_else(|| io::Error::new(ErrorKind::NotFound, "program not found"))
}

fn system_directory() -> PathBuf {
    Path::new(&env::var_os("SystemRoot").unwrap_or_else(|| r"C:\Windows".into())).join("System32")
}

/// An absolute path without the `\\?\` that `canonicalize` adds and cmd.exe does not understand.
fn plain_path(path: &Path) -> io::Result<PathBuf> {
    Ok(dunce::simplified(&path::absolute(path)?).into())
}

/// Windows ignores dots and spaces at the end of a name, so `build.bat. ` is a batch file too.
fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    let name = file.to_string_lossy();
    let extension = name.trim_end_matches(['.', ' ']).rsplit('.').next().unwrap_or_default();
    extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

/// A line for cmd.exe that runs `file`, and in which no argument can act as a command.
fn batch_line(file: &Path, args: &[OsString]) -> io::Result<String> {
    let words = iter::once(file.as_os_str()).chain(args.iter().map(OsString::as_os_str));
    Ok(words.map(batch_word).collect::<io::Result<Vec<_>>>()?.join(" "))
}

/// Puts a word in quotes, unless it has only characters that mean nothing to cmd.exe. Batch files
/// often compare `%1` with a bare word, so quotes are left off where they can be.
fn batch_word(word: &OsStr) -> io::Result<String> {
    let word = word.to_str().ok_or_else(|| invalid("a batch file's arguments must be Unicode"))?;
    // Quotes protect neither: a line break ends the command, and `%name%` is expanded within them.
    if word.contains(['\r', '\n', '%']) {
        return Err(invalid(
            "a batch file's path and arguments cannot contain `%` or a line break",
        ));
    }
    let is_plain = |c: char| c.is_ascii_alphanumeric() || r"#$*+-./:?@\_".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return Ok(word.into());
    }
    // A doubled quote keeps cmd.exe inside the quotes. The backslashes before a quote are doubled
    // for the program to which the batch file passes the word.
    let pieces = word.split('"').map(|piece| {
        let backslashes = &piece[piece.trim_end_matches('\\').len()..];
        format!("\"{piece}{backslashes}\"")
    });
    Ok(pieces.collect())
}

fn invalid(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, reason)
}

/// The system's error behind portable-pty's `message`, which is all that it keeps of a failed
/// start. The rest of the message repeats the command line, with NULs.
pub(super) fn start_failure(message: &str) -> io::Error {
    let code = message.rsplit_once("(os error ").and_then(|(_, end)| end.strip_suffix(')'));
    match code.and_then(|code| code.parse().ok()) {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::other(message.to_owned()),
    }
}
