//! Runs a command on a pseudo-terminal, or reads standard input, and prints the final screen.
//!
//! ```sh
//! cargo run --example headless -- --size 60x10 -- ls --color
//! cargo run --example headless -- --format html < build.log > build.html
//! cargo run --example headless -- --record demo.cast -- cargo test
//! cargo run --example headless -- --play demo.cast --format animated-svg > demo.svg
//! cargo run --example headless -- --attach work
//! cargo run --example headless --features png -- --format png -- ls --color > ls.png
//! ```

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use nestty::asciicast::{Header, Player, Recorder};
use nestty::{
    Animation, Command, Config, Emulator, Format, Keeper, KeptPane, Permissions, SaveExport, Theme,
    Tty,
};

const USAGE: &str = "\
usage: headless [--size COLSxROWS] [--trusted] [--format FORMAT] [--theme THEME]
                [--scrollback] [--record FILE] [-- COMMAND... | --play FILE | --attach NAME]
       headless --list | --stop NAME

Runs COMMAND on a pseudo-terminal, or else reads standard input, and prints the final screen.
Ends with COMMAND's exit status.

  --size COLSxROWS  the size of the screen, each from 1 to 4096 (default: 80x24)
  --trusted         let COMMAND read the title, screen and clipboard, and resize the screen
  --format FORMAT   text (default), ansi, html, svg, png (with the cargo feature `png`), or
                    animated-svg, which shows the whole run and not only its end
  --theme THEME     the colours that COMMAND is told and that html and pictures use:
                    xterm (default; black on white) or dark
  --scrollback      also print all that has scrolled off the screen
  --record FILE     also record the run in FILE, as asciicast v3
  --play FILE       print the final screen of a recording (asciicast v1 to v3; - is standard
                    input), in its own size and colours unless --size or --theme is given
  --attach NAME     print the screen of a kept pane, such as one of `shell --keep NAME`, and
                    leave it as it is
  --list            list the kept panes: name, state, size, clients and command
  --stop NAME       end a kept pane";

#[derive(Default)]
struct Options {
    size: Option<(u16, u16)>,
    theme: Option<Theme>,
    config: Config,
    format: Format,
    /// Takes the place of `format`.
    animated: bool,
    scrollback: bool,
    record: Option<PathBuf>,
    play: Option<PathBuf>,
    kept: Option<Kept>,
    /// The program and its arguments.
    command: Vec<OsString>,
}

/// What to do about kept panes.
enum Kept {
    List,
    Attach(String),
    Stop(String),
}

fn main() -> ExitCode {
    Keeper::serve();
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
    if let Some(kept) = &options.kept {
        // The codes for a command that cannot be run do not apply.
        return print(&manage(kept, &options).map_err(io::Error::other)?)
            .map(|()| ExitCode::SUCCESS);
    }
    if let Some(path) = &options.play {
        let bytes = play(path, &options).map_err(|error| about(path, &error))?;
        return print(&bytes).map(|()| ExitCode::SUCCESS);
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
    let animation = options.animated.then(|| film(&tty));
    let status = tty.wait();
    print(&animation.unwrap_or_else(|| tty.with(|vt| export(vt, &options)))?)?;
    if let Some((path, recorder)) = recording {
        recorder.finish().map_err(|error| about(path, &error))?;
    }
    tty.take_error().map_or(Ok(status.into()), Err)
}

/// Gives what there is to print.
fn manage(kept: &Kept, options: &Options) -> io::Result<Vec<u8>> {
    match kept {
        Kept::List => Ok(Keeper::list()?.iter().map(list_line).collect::<String>().into_bytes()),
        Kept::Attach(name) => {
            let tty =
                Tty::builder().config(options.config.clone()).watch_only(true).attach(name)?;
            tty.with(|vt| export(vt, options))
        }
        Kept::Stop(name) => Keeper::new(name).stop().map(|()| Vec::new()),
    }
}

fn list_line(pane: &KeptPane) -> String {
    let KeptPane { name, size: (cols, rows), clients, command, .. } = pane;
    if !pane.responding {
        return format!("{name}\tnot answering\n");
    }
    let state = pane.exit_status.map_or("running".into(), |status| status.to_string());
    let alert = if pane.alerted { ", alert" } else { "" };
    format!("{name}\t{state}{alert}\t{cols}x{rows}\t{clients} attached\t{command}\n")
}

fn header(options: &Options) -> Header {
    let words: Vec<_> = options.command.iter().map(|word| word.to_string_lossy()).collect();
    let mut header = Header::default();
    header.command = (!words.is_empty()).then(|| words.join(" "));
    header.theme = options.theme;
    header
}

fn play(path: &Path, options: &Options) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut player = Player::new(input)?;
    let mut vt = player.emulator(options.config.clone());
    if let Some(theme) = options.theme {
        vt.set_theme(theme);
    }
    if options.animated {
        return Ok(player.animate(&mut vt)?.to_string().into_bytes());
    }
    player.play_to_end(&mut vt)?;
    if let Some((cols, rows)) = options.size {
        vt.resize(cols, rows);
    }
    export(&vt, options)
}

/// Takes frames until the child ends, and gives them as an animated SVG.
fn film(tty: &Tty) -> io::Result<Vec<u8>> {
    let (mut animation, start) = (Animation::new(), Instant::now());
    loop {
        let status = tty.wait_timeout(Animation::FRAME_INTERVAL);
        tty.with(|vt| animation.add_frame(vt, start.elapsed()))?;
        if status.is_some() {
            return Ok(animation.to_string().into_bytes());
        }
    }
}

fn export(vt: &Emulator, options: &Options) -> io::Result<Vec<u8>> {
    vt.export(options.format).scrollback(options.scrollback).to_bytes()
}

fn print(bytes: &[u8]) -> io::Result<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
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
            ("--format", _) => (options.format, options.animated) = parse_format(&text()?)?,
            ("--theme", _) => options.theme = Some(parse_theme(&text()?)?),
            ("--record", _) => options.record = Some(value()?.into()),
            ("--play", _) => options.play = Some(value()?.into()),
            ("--list" | "--attach" | "--stop", _) if options.kept.is_some() => {
                return Err("give only one of --list, --attach and --stop".into());
            }
            ("--list", None) => options.kept = Some(Kept::List),
            ("--attach", _) => options.kept = Some(Kept::Attach(text()?)),
            ("--stop", _) => options.kept = Some(Kept::Stop(text()?)),
            ("--scrollback", None) => options.scrollback = true,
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
    let runs = options.play.is_some() || options.record.is_some() || !options.command.is_empty();
    if options.kept.is_some() && (runs || options.size.is_some() || options.animated) {
        return Err(
            "--list, --attach and --stop take no command, recording, size or animation".into()
        );
    }
    if options.animated && options.scrollback {
        return Err("--scrollback cannot go with animated-svg, which shows the screen".into());
    }
    if options.animated && options.play.is_some() && options.size.is_some() {
        return Err("--size cannot change the animated-svg of a recording".into());
    }
    if options.format.to_string() == "png" && io::stdout().is_terminal() {
        return Err("a PNG is not text: send it to a file, with `> FILE`".into());
    }
    if options.scrollback {
        options.config.scrollback = usize::MAX;
    }
    options.config.theme = options.theme.unwrap_or_else(Theme::xterm);
    Ok(Some(options))
}

/// The format, and whether it is animated.
fn parse_format(name: &str) -> Result<(Format, bool), String> {
    if name.eq_ignore_ascii_case("animated-svg") {
        return Ok((Format::Svg, true));
    }
    match name.parse::<Format>() {
        Ok(format) => Ok((format, false)),
        Err(error) if name.eq_ignore_ascii_case("png") => Err(error.to_string()),
        Err(error) => Err(format!("{error}, animated-svg")),
    }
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
