//! The sequences that ask for the most work in the fewest bytes.

use nestty::Emulator;

use super::SCROLLBACK;
use crate::Result;
use crate::contenders::new_nestty;
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};

const SIZES: [(u16, u16); 3] = [(80, 24), (120, 40), (400, 120)];
const CLUSTER: &str = "e\u{301}";
const WIDE: &str = "漢";
/// How often each is done in one measurement.
const TIMES: usize = 20;

/// Text, what comes before the sequence, and the sequence. `{right}` is the last column but one.
const SEQUENCES: [(&str, &str, &str, &str); 16] = [
    ("REP between side margins", "x", "\x1b[?69h\x1b[2;{right}s\x1b[999;2H", "x\x1b[65535b"),
    (
        "REP between side margins, a cluster",
        CLUSTER,
        "\x1b[?69h\x1b[2;{right}s\x1b[999;2H",
        "e\u{301}\x1b[65535b",
    ),
    (
        "REP between close side margins, inserting",
        "x",
        "\x1b[?69h\x1b[2;3s\x1b[4h\x1b[999;2H",
        "x\x1b[65535b",
    ),
    ("REP on the alternate screen", "x", "\x1b[?1049h", "x\x1b[65535b"),
    ("REP of a cluster into the scrollback", CLUSTER, "", "e\u{301}\x1b[65535b"),
    ("REP into the scrollback", "x", "", "x\x1b[65535b"),
    (
        "REP into the scrollback, wide, in a link",
        WIDE,
        "\x1b]8;;x:y\x07",
        "漢\x1b[65535b\x1b]8;;\x07",
    ),
    ("REP into the scrollback from a region, inserting", "x", "\x1b[1;20r\x1b[4h", "x\x1b[65535b"),
    ("SU between side margins, clusters", CLUSTER, "\x1b[?69h\x1b[2;{right}s", "\x1b[S"),
    ("DECCRA, clusters", CLUSTER, "", "\x1b[1;1;;;1;2;2$v"),
    ("DECFRA", "x", "", "\x1b[69$x"),
    ("DECSERA", "x", "", "\x1b[${"),
    (
        "DECRARA, 28 attributes",
        "x",
        "",
        "\x1b[;;;;0;1;4;5;7;8;0;0;1;4;5;7;8;0;0;1;4;5;7;8;0;0;1;4;5;7;8;0$t",
    ),
    ("DECIC", "x", "\x1b[H", "\x1b['}"),
    ("DECSED", "x", "\x1b[1\"q\x1b[Hx\x1b[\"q", "\x1b[?2J"),
    (
        "mode 1049, 32 times",
        "x",
        "",
        "\x1b[?1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049;1049h",
    ),
];

/// Output that puts `text` in every cell, with a colour for each few cells.
fn repaint((cols, rows): (u16, u16), text: &str) -> String {
    let eight_cells = text.repeat(if text == WIDE { 4 } else { 8 });
    let run = |col: u16| format!("\x1b[3{}m{eight_cells}", col / 8 % 8);
    let cells: String = (0..cols).step_by(8).map(run).collect();
    (1..=rows).map(|row| format!("\x1b[{row}H{cells}")).collect()
}

/// The time of the sequence on a full screen, over the time that it takes to fill the screen.
fn repaints(size: (u16, u16), [text, setup, sequence]: [&str; 3], rounds: usize) -> f64 {
    let (repaint, setup) =
        (repaint(size, text), setup.replace("{right}", &(size.0 - 1).to_string()));
    let mut vt: Emulator = new_nestty(size, SCROLLBACK);
    let seconds = best_of(rounds, &mut [true, false], |&mut times_sequence| {
        let mut once = |_| {
            vt.reset_modes();
            let painting = cpu_seconds(|| vt.feed(repaint.as_bytes()));
            vt.feed(setup.as_bytes());
            let running = cpu_seconds(|| vt.feed(sequence.as_bytes()));
            if times_sequence { running } else { painting }
        };
        (0..TIMES).map(&mut once).sum()
    });
    seconds[0] / seconds[1]
}

pub fn table(options: &Options) -> Result<Table> {
    let mut rows = Vec::new();
    for (name, text, setup, sequence) in SEQUENCES {
        for size in SIZES {
            let cost = repaints(size, [text, setup, sequence], options.rounds);
            let row = Row::new(
                format!("{name}, {}x{}", size.0, size.1),
                Unit::Repaints,
                [("nestty", cost)],
            );
            rows.push(row.target(Target::AtMost(3.0)));
        }
    }
    Ok(Table::new("One sequence, in repaints of the screen", rows))
}
