//! What a user waits for behind a slow or a long link. These are wall-clock times.

use std::fmt::Write;
use std::time::{Duration, Instant};

use nestty::Emulator;

use crate::Result;
use crate::hosted::{App, Folder, Link};
use crate::measure::quantile;
use crate::options::Options;
use crate::panes::child;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{Dice, SIZE, Workload};

const RATE: f64 = 50e3;
const SLOW: Link = Link { rate: Some(RATE), round_trip: Duration::from_millis(20), ..Link::LOCAL };
const DISTANT: Link = Link { round_trip: Duration::from_millis(300), ..Link::LOCAL };
const MUTE: Link = Link { answers: false, ..Link::LOCAL };

/// Long enough for an app that does not pace its output to fill the link's buffers.
const FLOODING: Duration = Duration::from_secs(15);
/// From Ctrl+C, which discards what has been typed, to the next command.
const BEFORE_COMMAND: Duration = Duration::from_millis(50);
/// In cells of 8 by 16 pixels.
const PICTURE: (usize, usize) = (80, 24);
const BETWEEN_KEYS: Duration = Duration::from_millis(130);
/// For the pacing to find out what a link carries.
const WARMING_UP: Duration = Duration::from_secs(3);
const COUNTING: Duration = Duration::from_secs(3);

/// From Ctrl+C in a flood to the output of the next command.
fn interrupt(folder: &Folder, app: App) -> Result<Duration> {
    let host = &mut folder.start(app, "PS1='ready$ ' exec sh -i", SLOW, "blocks")?.host;
    host.wait_for_text("ready$")?;
    host.send("while cat log; do :; done\r");
    host.receive_for(FLOODING);
    let start = Instant::now();
    host.send("\x03");
    host.receive_for(BEFORE_COMMAND);
    host.send("echo the answer is $((6 * 7))\r");
    host.wait_for_text("the answer is 42")?;
    Ok(start.elapsed())
}

/// A sixel in which each column of a band has one of 64 colours at random. It hardly compresses.
fn picture() -> String {
    let (mut sixel, mut dice) = (String::from("\x1bPq"), Dice::new(1));
    for color in 0..64 {
        let [r, g, b] = [color / 16, color / 4 % 4, color % 4].map(|level| level * 33);
        let _ = write!(sixel, "#{color};2;{r};{g};{b}");
    }
    for _ in 0..PICTURE.1 * 16 / 6 {
        for bits in ['B', 'K', 'o'] {
            (0..PICTURE.0 * 8).for_each(|_| _ = write!(sixel, "#{}{bits}", dice.between(0, 63)));
            sixel.push('$');
        }
        sixel.push('-');
    }
    sixel.pop();
    sixel + "\x1b\\"
}

fn shows_picture(vt: &Emulator) -> bool {
    let sizes = vt.screen().images().into_iter().map(|placed| placed.size());
    let blocks = vt.screen().lines().concat().matches('▀').count();
    blocks + sizes.map(|(cols, rows)| usize::from(cols * rows)).sum::<usize>()
        >= PICTURE.0 * PICTURE.1
}

/// Types while a picture is on its way, in the protocol `images`.
fn picture_rows(folder: &Folder, images: &str) -> Result<[Row; 3]> {
    let script = format!(
        "echo ready; read line; cat picture; printf '\\033[H'; exec \"$BENCH\" {}",
        child::FLAG
    );
    let host = &mut folder.start(App::Nestty, &script, SLOW, images)?.host;
    host.wait_for_text("ready")?;
    host.send("\r");
    let (start, before, mut echoes) = (Instant::now(), host.received, Vec::new());
    let corner = |vt: &Emulator| vt.screen().row(0)?.cell(0)?.as_char();
    echoes.push(host.wait_until(|vt| corner(vt) == Some(child::READY))?);
    for key in ('a'..='z').cycle() {
        host.receive_for(BETWEEN_KEYS);
        if shows_picture(&host.vt) {
            break;
        }
        host.send([key as u8]);
        echoes.push(host.wait_until(|vt| corner(vt) == Some(key))?);
    }
    let row = |label: &str, unit, value| {
        Row::new(format!("a picture as {images}: {label}"), unit, [("nestty", value)])
    };
    Ok([
        row("the slowest echo", Unit::Milliseconds, quantile(&echoes, 1.0)),
        row("until it is whole", Unit::Milliseconds, start.elapsed().as_secs_f64()),
        row("its bytes", Unit::Kilobytes, (host.received - before) as f64),
    ])
}

/// The mean time between the frames that the host shows of an animation.
fn frame_time(folder: &Folder, app: App, link: Link) -> Result<f64> {
    let script = format!("exec \"$BENCH\" {} {}", child::FLAG, child::ANIMATION);
    let host = &mut folder.start(app, &script, link, "blocks")?.host;
    host.wait_for_text("frame ")?;
    host.receive_for(WARMING_UP);
    let (end, mut frames, mut last) = (Instant::now() + COUNTING, 0, None);
    while host.receive(end) {
        let shown = host.vt.screen().row(SIZE.1 - 1).map(|line| line.text());
        frames += u32::from(shown != last);
        last = shown;
    }
    Ok(COUNTING.as_secs_f64() / f64::from(frames))
}

pub fn table(options: &Options) -> Result<Table> {
    let (folder, field) = (Folder::new()?, App::field(&[App::Tmux], options));
    folder.write("log", Workload::load("ascii", options)?.text.replace('\r', ""))?;
    folder.write("picture", picture())?;

    let mut times = vec![Vec::new(); field.len()];
    for _ in 0..options.rounds.min(3) {
        for (&app, times) in field.iter().zip(&mut times) {
            times.push(interrupt(&folder, app)?);
        }
    }
    let medians = field.iter().zip(&times).map(|(app, times)| (app.name(), quantile(times, 0.5)));
    let label = "Ctrl+C in a flood, to the next command's output";
    let mut rows = vec![Row::new(label, Unit::Milliseconds, medians).target(Target::Lead(8.0))];
    for images in ["kitty", "iterm2", "sixel", "blocks"] {
        rows.extend(picture_rows(&folder, images)?);
    }
    for (host, link) in
        [("a fast host", Link::LOCAL), ("300 ms away", DISTANT), ("no answers", MUTE)]
    {
        let time = |&app: &App| Ok((app.name(), frame_time(&folder, app, link)?));
        let times: Vec<_> = field.iter().map(time).collect::<Result<_>>()?;
        let label = format!("no limit on bytes, {host}: between frames");
        rows.push(Row::new(label, Unit::Milliseconds, times));
    }
    Ok(Table::new("A link of 50 kB/s with 512 kB of buffers", rows))
}
