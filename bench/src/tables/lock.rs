//! How long the app waits for a `Tty`'s lock while output floods a large screen.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use nestty::Tty;
use rustix::time::{ClockId, clock_gettime};

use crate::Result;
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};

const SIZE: (u16, u16) = (400, 120);
const MIB: usize = 1 << 20;
/// Enough for two of the longest strings.
const FLOOD_SIZE: usize = 17 * MIB;
/// A costly flood is cut off after this.
const LONGEST_FLOOD: Duration = Duration::from_millis(700);
const BETWEEN_LOOKS: Duration = Duration::from_millis(1);
const TARGET: Target = Target::AtMost(20.0);

const MARGINS: &str = "\x1b[?69h\x1b[2;399s\x1b[2;119r\x1b[9;9H";
const COUNTED: [&str; 12] = ["@", "I", "L", "M", "P", "S", "T", "X", " @", " A", "'}", "'~"];

/// A name, what comes once, and the part that repeats, by its number.
type Flood = (&'static str, &'static str, fn(usize) -> String);

/// The floods of emulator/tests/limits.rs, and repeats and rectangles between margins. `\0` stands
/// for a byte that is not UTF-8.
const FLOODS: &[Flood] = &[
    ("an endless OSC", "\x1b]2;", |_| "a".repeat(1024)),
    ("an endless OSC of separators", "\x1b]4", |_| ";".repeat(1024)),
    ("an endless DCS", "\x1bP+q", |_| "4".repeat(1024)),
    ("an endless APC", "\x1b_G", |_| "a".repeat(1024)),
    ("an endless CSI", "\x1b[", |_| "12;34:5".repeat(1024)),
    ("an endless line", "", |_| "x".repeat(1024)),
    ("an endless line of wide characters", "", |_| "a漢".repeat(1024)),
    ("an endless line of colours", "", |n| format!("\x1b[38;5;{};58;5;{}mx", n % 256, n % 255)),
    ("invalid UTF-8", "", |_| "\0".repeat(1024)),
    ("combining marks on one cell", "e", |_| "\u{301}".repeat(1024)),
    ("the longest cluster in every cell", "", |_| longest_cluster()),
    ("joiners", "", |_| "👩\u{200d}".repeat(1024)),
    ("flags", "", |_| "🇦".repeat(1024)),
    ("short links", "", |n| format!("\x1b]8;;x:{n}\x07x")),
    ("long links", "", |n| format!("\x1b]8;id={n};x:{}\x07x", "u".repeat(4000))),
    ("pushed titles", "", |n| format!("\x1b]2;{n}{}\x07\x1b[22t", "t".repeat(4000))),
    ("switching screens", "", |_| "\x1b[>1u\x1b[?1049h\x1b[>1u\x1b[?1049l".into()),
    ("shell marks", "", |n| format!("\x1b]133;A\x07\x1b]133;D;{n}\x07x")),
    ("queries", "", |_| "\x1b[c\x1b[6n\x1b[>q\x1bP$qm\x1b\\\x1b]4;1;?\x07".into()),
    ("8 MiB of colour queries", "", |_| format!("\x1b]4{}\x07", ";1;?".repeat(2 * MIB - 1))),
    ("5 MiB of capability queries", "", |_| format!("\x1bP+q{}\x1b\\", "544e;".repeat(MIB))),
    ("bells", "", |_| "\x07".repeat(1024)),
    ("notifications", "", |_| format!("\x1b]9;{}\x07", "n".repeat(4000))),
    ("8 MiB for the clipboard", "", |_| format!("\x1b]52;c;{}\x07", "QUFB".repeat(2 * MIB - 2))),
    ("8 MiB of an unknown OSC", "", |_| format!("\x1b]5555;{}\x07", "u".repeat(8 * MIB - 5))),
    ("a frame that never ends", "\x1b[?2026h", |_| "text\r\n".repeat(1024)),
    ("lines that erase themselves", "", |_| {
        format!("{}\r\n", "\t".repeat(50) + &"\x1b[41m\x1b[1K".repeat(30))
    }),
    ("small frames", "x\x1b[47999b", |_| "\x1b[?2026hx\x1b[?2026l".into()),
    ("huge counts", "", |n| format!("x\x1b[65535{}", COUNTED[n % COUNTED.len()])),
    ("huge counts between margins", MARGINS, |n| {
        format!("\x1b[9;9Hx\x1b[65535{}", COUNTED[n % COUNTED.len()])
    }),
    ("repeats", "", |n| format!("{}\x1b[65535b", ["x", "漢", "e\u{301}"][n % 3])),
    ("repeats of a cluster between margins", MARGINS, |_| longest_cluster() + "\x1b[65535b"),
    ("rectangles", "", |_| {
        "\x1b[65;1;1;65535;65535$x\x1b[1;1;65535;65535;1;2;2$v\x1b[1;1;65535;65535;7$t".into()
    }),
    ("rectangles of clusters", "e\u{301}\x1b[47999b", |_| {
        "\x1b[1;1;65535;65535;1;2;2$v\x1b[1;1;65535;65535;7$t".into()
    }),
];

fn longest_cluster() -> String {
    format!("e{}", "\u{e0100}".repeat(63))
}

fn bytes(&(_, start, part): &Flood) -> impl Read + Send + use<> {
    let mut text = start.to_owned();
    for number in 0.. {
        text += &part(number);
        if text.len() >= FLOOD_SIZE {
            break;
        }
    }
    io::Cursor::new(text.bytes().map(|it| if it == 0 { 0xFF } else { it }).collect::<Vec<u8>>())
}

/// The app's longest wait on the wall clock, and the most CPU time that the reading thread used in
/// one turn. The second leaves out whatever else the machine was doing.
fn longest_wait_and_turn(flood: &Flood) -> Result<(Duration, Duration)> {
    let longest_turn = Arc::new(Mutex::new(Duration::ZERO));
    let (for_reader, mut last) = (Arc::clone(&longest_turn), Duration::ZERO);
    let builder = Tty::builder().size(SIZE.0, SIZE.1).on_traffic(move |_, traffic| {
        // Output is reported on the reading thread, after each turn.
        if let nestty::Traffic::Output(_) = traffic {
            let now = clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or(last);
            let mut longest = for_reader.lock().expect("no panic");
            *longest = (now - std::mem::replace(&mut last, now)).max(*longest);
        }
    });
    let tty = builder.connect(bytes(flood), io::sink(), |_, _| Ok(()))?;
    let (start, mut longest_wait, mut ended) = (Instant::now(), Duration::ZERO, false);
    while !ended && start.elapsed() < LONGEST_FLOOD {
        thread::sleep(BETWEEN_LOOKS);
        let asked = Instant::now();
        ended = tty.exit_status().is_some();
        longest_wait = longest_wait.max(asked.elapsed());
    }
    // The exit is reported after the last turn has been.
    tty.kill()?;
    tty.wait();
    let longest_turn = *longest_turn.lock().expect("no panic");
    Ok((longest_wait, longest_turn))
}

pub fn table(_: &Options) -> Result<Table> {
    let mut rows = Vec::new();
    for flood in FLOODS {
        let (wait, turn) = longest_wait_and_turn(flood)?;
        for (label, time) in [("longest wait", wait), ("longest turn, CPU", turn)] {
            let figures = [("nestty", time.as_secs_f64())];
            rows.push(
                Row::new(format!("{}: {label}", flood.0), Unit::Milliseconds, figures)
                    .target(TARGET),
            );
        }
    }
    Ok(Table::new("Waiting for the lock in a flood, at 400x120", rows))
}
