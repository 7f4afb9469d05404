//! Runs a command on a pseudo-terminal, or reads standard input, and prints the final screen.
//!
//! ```sh
//! cargo run --example headless -- --size 60x10 -- ls --color
//! cargo run --example headless -- --format html < build.log > build.html
//! cargo run --example headless -- --record demo.cast -- cargo test
//! cargo run --example headless -- --play demo.cast --format svg > demo.svg
//! ```

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use nestty::asciicast::{Header, Player, Recorder};
use nestty::{Command, Config, Emulator, Format, Permissions, Theme, Tty};

const USAGE: &str = "\
usage: headless [--size COLSxROWS] [--trusted] [--format FORMAT] [--theme THEME]
                [--record FILE] [-- COMMAND... | --play FILE]

Runs COMMAND on a pseudo-terminal, or else reads standard input, and prints the final screen.
Ends with COMMAND's exit status.

  --size COLSxROWS  the size of the screen, each from 1 to 4096 (default: 80x24)
  --trusted         let COMMAND read the title, screen and clipboard, and resize the screen
  --format FORMAT   text (default), ansi, html or svg
  --theme THEME     the colours that COMMAND is told and that html and svg use:
                    xterm (default; black on white) or dark
  --record FILE     also record the run in FILE, as asciicast v3
  --play FILE       print the final screen of a recording (asciicast v2 or v3; - is standard
                    input), in its own size and colours unless --size or --theme is given";

#[derive(Default)]
struct Options {
    size: Option<(u16, u16)>,
    theme: Option<Theme>,
    config: Config,
    format: Format,
    record: Option<PathBuf>,
    play: Option<PathBuf>,
    /// The program and its arguments.
    command: Vec<OsString>,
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

fn run(options: Options) -> io::Result<ExitCode> {
    if let Some(path) = &options.play {
        let vt = play(path, &options).map_err(|error| about(path, &error))?;
        return print(&vt, options.format).map(|()| ExitCode::SUCCESS);
    }
    let (cols, rows) = options.size.unwrap_or((80, 24));
    let mut builder = Tty::builder().size(cols, rows).config(options.config.clone());
    let mut recording = None;
    if let Some(path) = &options.record {
        let file = File::create(path).map_err(|error| about(path, &error))?;
        let recorder = Recorder::new(file, header(&options));
        builder = recorder.tty(builder);
        recording = Some((path, recorder));
    }
    let tty = match options.command.split_first() {
        Some((program, args)) => builder.spawn(Command::new(program).args(args))?,
        None => builder.read_only(io::stdin())?,
    };
    let status = tty.wait();
    tty.with(|vt| print(vt, options.format))?;
    if let Some((path, recorder)) = recording {
        recorder.finish().map_err(|error| about(path, &error))?;
    }
    tty.take_error().map_or(Ok(status.into()), Err)
}

fn header(options: &Options) -> Header {
    let words: Vec<_> = options.command.iter().map(|word| word.to_string_lossy()).collect();
    let mut header = Header::default();
    header.command = (!words.is_empty()).then(|| words.join(" "));
    header.theme = options.theme;
    header
}

fn play(path: &Path, options: &Options) -> io::Result<Emulator> {
    let input: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut player = Player::new(input)?;
    let mut vt = player.emulator(options.config.clone());
    player.play_to_end(&mut vt)?;
    if let Some((cols, rows)) = options.size {
        vt.resize(cols, rows);
    }
    if let Some(theme) = options.theme {
        vt.set_theme(theme);
    }
    Ok(vt)
}

fn print(vt: &Emulator, format: Format) -> io::Result<()> {
    let screen = vt.export(format).to_string();
    match io::stdout().write_all(screen.as_bytes()).and_then(|()| io::stdout().flush()) {
        // A reader such as `head` may stop early.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

/// An error that names its file, and is not taken for that of a command that cannot be run.
fn about(path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("{}: {error}", path.display()))
}

/// Gives `None` if help is asked for.
fn parse(mut args: impl Iterator<Item = OsString>) -> Result<Option<Options>, String> {
    let mut options = Options::default();
    while let Some(arg) = args.next() {
        let arg = arg.to_string_lossy();
        let (name, attached) = arg.split_once('=').map_or((&*arg, None), |(n, v)| (n, Some(v)));
        let mut value = || {
            let value = attached.map(OsString::from).or_else(|| args.next());
            value.ok_or_else(|| format!("{name} needs a value"))
        };
        let mut text = || value().map(|value| value.to_string_lossy().into_owned());
        match (name, attached) {
            ("--size", _) => options.size = Some(parse_size(&text()?)?),
            ("--format", _) => options.format = text()?.parse().map_err(|e| format!("{e}"))?,
            ("--theme", _) => options.theme = Some(parse_theme(&text()?)?),
            ("--record", _) => options.record = Some(value()?.into()),
            ("--play", _) => options.play = Some(value()?.into()),
            ("--trusted", None) => options.config.permissions = Permissions::all(),
            ("--help" | "-h", None) => return Ok(None),
            ("--", None) => {
                options.command.push(args.next().ok_or("`--` needs a command after it")?);
                options.command.extend(&mut args);
            }
            _ => return Err(format!("unknown argument `{arg}`; a command goes after `--`")),
        }
    }
    if options.play.is_some() && (options.record.is_some() || !options.command.is_empty()) {
        return Err("--play takes the place of a command, and cannot go with --record".into());
    }
    options.config.theme = options.theme.unwrap_or_else(Theme::xterm);
    options.config.images = true;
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
