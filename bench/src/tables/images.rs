//! Images: decoding sixel beside rio-vt, and a picture that is drawn again and again in a pane.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use nestty::{Command, Config, Device, Emulator, Graphics, HostBackend, Pane, Tty};
use ratatui::Terminal;
use ratatui::layout::Size;
use rio_vt::ansi::CursorShape;
use rio_vt::crosswords::{Crosswords, CrosswordsSize};
use rio_vt::event::{VoidListener, WindowId};
use rio_vt::performer::handler::Processor;

use crate::Result;
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};

/// A screen that is a little larger than the picture.
const SIZE: (u16, u16) = (84, 32);
const CELL: (u16, u16) = (8, 16);
const PICTURE: (usize, usize) = (640, 480);
/// The pictures of one measurement, all different.
const FRAMES: usize = 20;

/// The colour of a pixel in a frame, as one of 216.
type Scene = fn(usize, usize, usize) -> usize;

/// Smooth colours with grain, as a dithered photo has.
fn photo(x: usize, y: usize, frame: usize) -> usize {
    let grain = (x * 7919 + y * 104_729 + frame * 31).wrapping_mul(2_654_435_761) >> 13 & 63;
    let level = |value: usize| ((value % 640).abs_diff(320) + grain) / 64;
    36 * level(x + 9 * frame) + 6 * level(y) + level((x + y) / 2)
}

/// A grid and a curve on white.
fn plot(x: usize, y: usize, frame: usize) -> usize {
    let curve = 240.0 + 200.0 * ((x + 9 * frame) as f64 / 50.0).sin();
    match (x % 40, y % 40) {
        _ if (curve - y as f64).abs() < 3.0 => 180,
        (0, _) | (_, 0) => 129,
        _ => 215,
    }
}

/// One frame at the top left of the screen, with a pass for each colour of a band.
fn sixel(scene: Scene, frame: usize) -> String {
    let (width, height) = PICTURE;
    let mut text = format!("\x1b[H\x1bP0;1q\"1;1;{width};{height}");
    for color in 0..216 {
        text +=
            &format!("#{color};2;{};{};{}", color / 36 * 20, color / 6 % 6 * 20, color % 6 * 20);
    }
    for top in (0..height).step_by(6) {
        let mut passes = vec![Vec::<u8>::new(); 216];
        for (x, row) in (0..width).flat_map(|x| (0..6).map(move |row| (x, row))) {
            let pass = &mut passes[scene(x, top + row, frame)];
            pass.resize(x + 1, 0);
            pass[x] |= 1 << row;
        }
        for (color, pass) in passes.iter().enumerate().filter(|(_, pass)| !pass.is_empty()) {
            text += &format!("#{color}");
            for run in pass.chunk_by(|a, b| a == b) {
                let character = char::from(b'?' + run[0]).to_string();
                text += &match run.len() {
                    count @ ..4 => character.repeat(count),
                    count => format!("!{count}{character}"),
                };
            }
            text.push('$');
        }
        text.push('-');
    }
    text + "\x1b\\"
}

fn config() -> Config {
    let mut config = Config::default();
    config.images = true;
    config
}

fn decode_with_nestty(frames: &[String]) {
    let mut vt = Emulator::with_config(SIZE.0, SIZE.1, config());
    frames.iter().for_each(|frame| vt.feed(frame.as_bytes()));
    assert_eq!(vt.screen().images()[0].image().width() as usize, PICTURE.0);
}

fn decode_with_rio(frames: &[String]) {
    let (cols, rows, [width, height]) =
        (SIZE.0.into(), SIZE.1.into(), [CELL.0, CELL.1].map(u32::from));
    let pixels = (u32::from(SIZE.0) * width, u32::from(SIZE.1) * height);
    let size = CrosswordsSize::new_with_dimensions(cols, rows, pixels.0, pixels.1, width, height);
    let mut term = Crosswords::new(size, CursorShape::Block, VoidListener, WindowId::from(0), 0, 0);
    let mut parser = Processor::default();
    frames.iter().for_each(|frame| parser.advance(&mut term, frame.as_bytes()));
    assert!(term.cursor().pos.row.0 > 20, "rio-vt has shown no image");
}

pub fn decoding(options: &Options) -> Result<Table> {
    let row = |(label, scene): (&str, Scene)| {
        let frames: Vec<_> = (0..FRAMES).map(|frame| sixel(scene, frame)).collect();
        let bytes = frames.iter().map(String::len).sum::<usize>() as f64;
        let mut field = options
            .field([("nestty", decode_with_nestty as fn(&[String])), ("rio-vt", decode_with_rio)]);
        let seconds = best_of(options.rounds, &mut field, |it| cpu_seconds(|| it.1(&frames)));
        let rates = field.iter().zip(seconds).map(|((name, _), seconds)| (*name, bytes / seconds));
        Row::new(label, Unit::MegabytesPerSecond, rates).target(Target::Lead(1.0))
    };
    let rows = [("a photo", photo as Scene), ("a plot", plot)].map(row);
    Ok(Table::new("Decoding sixel of 640x480", rows.into()))
}

/// A host that takes any bytes at once.
struct Sink(Graphics);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Sink {
    fn size(&self) -> io::Result<Size> {
        Ok(SIZE.into())
    }

    fn graphics(&self) -> Graphics {
        self.0
    }

    fn cell_size(&self) -> Option<Size> {
        Some(CELL.into())
    }
}

/// All the work of a frame, on one thread: from the child's sixel to the bytes for the host.
fn frames_a_second(frames: &[String], graphics: Graphics, rounds: usize) -> Result<f64> {
    let (tty, mut child) = Tty::builder().size(SIZE.0, SIZE.1).config(config()).in_process();
    let (mut pane, mut terminal) =
        (Pane::new(tty), Terminal::new(HostBackend::new(Sink(graphics))?)?);
    let seconds = best_of(rounds, &mut [()], |()| {
        cpu_seconds(|| {
            for frame in frames {
                child.write_all(frame.as_bytes()).expect("an open pane");
                terminal.draw(|frame| pane.draw(frame, frame.area())).expect("a host");
            }
        })
    });
    Ok(frames.len() as f64 / seconds[0])
}

/// The longest wait for the lock while a child sends the largest images, one after the other.
fn longest_wait() -> Result<Duration> {
    let script = r#"for i in 1 2 3 4 5 6 7 8; do printf '\033[H\033Pq"1;1;4096;4096~\033\\'; done"#;
    let tty = Tty::builder().config(config()).spawn(Command::new("sh").args(["-c", script]))?;
    let mut longest = Duration::ZERO;
    loop {
        let start = Instant::now();
        let has_ended = tty.exit_status().is_some();
        longest = longest.max(start.elapsed());
        if has_ended {
            return Ok(longest);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

pub fn frames(options: &Options) -> Result<Table> {
    let hosts = [
        ("half blocks", Graphics::HalfBlocks),
        ("kitty", Graphics::Kitty),
        ("iTerm2", Graphics::Iterm2),
        ("sixel", Graphics::Sixel),
    ];
    let scenes =
        [photo as Scene, plot].map(|scene| (0..FRAMES).map(move |frame| sixel(scene, frame)));
    let scenes = scenes.map(Vec::from_iter);
    let mut lines = vec![["to the host as", "a photo", "a plot"].map(String::from).into()];
    for (name, graphics) in hosts {
        let mut line = vec![name.to_owned()];
        for frames in &scenes {
            line.push(format!("{:.0}", frames_a_second(frames, graphics, options.rounds)?));
        }
        lines.push(line);
    }
    let title = "Frames a second of a 640x480 picture in a pane, on one core";
    Ok(Table { cells: Some(lines), ..Table::new(title, Vec::new()) })
}

pub fn lock(_: &Options) -> Result<Table> {
    let wait = [("nestty", longest_wait()?.as_secs_f64())];
    let row = Row::new("4096x4096, longest", Unit::Milliseconds, wait).target(Target::AtMost(20.0));
    Ok(Table::new("The app's wait for the lock while images are decoded", vec![row]))
}
