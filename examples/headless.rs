//! Runs a command on a pseudo-terminal, or reads standard input, and prints the final screen.
//!
//! ```sh
//! cargo run --example headless -- --size 60x10 -- ls --color
//! cargo run --example headless -- --format html < build.log > build.html
//! ```

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use nestty::{Command, Config, Format, Permissions, Theme, Tty};

const USAGE: &str = "\
usage: headless [--size COLSxROWS] [--trusted] [--format FORMAT] [--theme THEME] [-- COMMAND...]

Runs COMMAND on a pseudo-terminal, or else reads standard input, and prints the final screen.
Ends with COMMAND's exit status.

  --size COLSxROWS  the size of the screen, each from 1 to 4096 (default: 80x24)
  --trusted         let COMMAND read the title, screen and clipboard, and resize the screen
  --format FORMAT   text (default), ansi, html or svg
  --theme THEME     the colours that COMMAND is told and that html and svg use:
                    xterm (default; black on white) or dark";

struct Options {
    size: (u16, u16),
    config: Config,
    format: Format,
    command: Option<Command>,
}

fn main() -> ExitCode {
    let (message, code) = match parse(std::env::args_os().skip(1)) {
        Ok(Some(options)) => match run(options) {
            Ok(code) => return code,
            // A shell gives these codes for a command that it cannot run.
            Err(error) if error.kind() == io::ErrorKind::NotFound => (error.to_string(), 127),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                (error.to_string(), 126)
            }
            Err(error) => (error.to_string(), 1),
        },
        Ok(None) => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        Err(mistake) => (format!("{mistake}\n\n{USAGE}"), 2),
    };
    eprintln!("headless: {message}");
    ExitCode::from(code)
}

fn run(Options { size: (cols, rows), config, format, command }: Options) -> io::Result<ExitCode> {
    let builder = Tty::builder().size(cols, rows).config(config);
    let tty = match command {
        Some(command) => builder.spawn(command)?,
        None => builder.read_only(io::stdin())?,
    };
    let status = tty.wait();
    let screen = tty.with(|vt| vt.export(format).to_string());
    match io::stdout().write_all(screen.as_bytes()).and_then(|()| io::stdout().flush()) {
        // A reader such as `head` may stop early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => tty.take_error().map_or(Ok(status.into()), Err),
    }
}

/// Gives `None` if help is asked for.
fn parse(mut args: impl Iterator<Item = OsString>) -> Result<Option<Options>, String> {
    let mut options =
        Options { size: (80, 24), config: Config::default(), format: Format::Text, command: None };
    options.config.theme = Theme::xterm();
    options.config.images = true;
    while let Some(arg) = args.next() {
        let arg = arg.to_string_lossy();
        let (name, attached) = arg.split_once('=').map_or((&*arg, None), |(n, v)| (n, Some(v)));
        let mut value = || {
            let value = attached.map(OsString::from).or_else(|| args.next());
            let value = value.ok_or_else(|| format!("{name} needs a value"))?;
            Ok::<_, String>(value.to_string_lossy().into_owned())
        };
        match (name, attached) {
            ("--size", _) => options.size = parse_size(&value()?)?,
            ("--format", _) => options.format = value()?.parse().map_err(|e| format!("{e}"))?,
            ("--theme", _) => options.config.theme = parse_theme(&value()?)?,
            ("--trusted", None) => options.config.permissions = Permissions::all(),
            ("--help" | "-h", None) => return Ok(None),
            ("--", None) => {
                let program = args.next().ok_or("`--` needs a command after it")?;
                options.command = Some(Command::new(program).args(&mut args));
            }
            _ => return Err(format!("unknown argument `{arg}`; a command goes after `--`")),
        }
    }
    Ok(Some(options))
}

fn parse_size(text: &str) -> Result<(u16, u16), String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=4096).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(cols, rows)| side(cols).zip(side(rows)));
    size.ok_or_else(|| format!("`{text}` is not a size: give COLSxROWS, each from 1 to 4096"))
}

fn parse_theme(name: &str) -> Result<Theme, String> {
    match name {
        "xterm" => Ok(Theme::xterm()),
        "dark" => Ok(Theme::default()),
        _ => Err(format!("`{name}` is not a theme: give xterm or dark")),
    }
}
