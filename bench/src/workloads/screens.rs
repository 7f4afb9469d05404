//! Workloads that draw on the alternate screen.

use super::{Dice, Output, SIZE, goto, styled};

const COLS: usize = SIZE.0 as usize;
const ROWS: usize = SIZE.1 as usize;

/// The width inside each of the two boxes of `tui`.
const INNER: usize = COLS / 2 - 2;

const ALTERNATE_SCREEN: &str = "\x1b[?1049h";

/// Whole repaints, with a new true-colour foreground and background for each cell.
pub fn dense(dice: &mut Dice, out: &mut Output) {
    out.put(ALTERNATE_SCREEN);
    while out.has_room() {
        let mut frame = String::new();
        for row in 1..=ROWS {
            frame += &goto(row, 1);
            for _ in 0..COLS {
                let [a, b, c, d, e, f] = [(); 6].map(|()| dice.between(0, 255));
                frame += &format!("\x1b[38;2;{a};{b};{c};48;2;{d};{e};{f}m{}", dice.printable());
            }
        }
        out.put(frame + "\x1b[0m");
    }
}

/// A cursor motion, mostly absolute, and then one character.
pub fn cursor(dice: &mut Dice, out: &mut Output) {
    out.put(ALTERNATE_SCREEN);
    while out.has_room() {
        let motion = if dice.chance(0.75) {
            goto(dice.between(1, ROWS), dice.between(1, COLS - 1))
        } else {
            format!("\x1b[{}{}", dice.between(1, 9), dice.pick(&['A', 'B', 'D']))
        };
        out.put(format!("{motion}{}", dice.printable()));
    }
}

/// Scrolling both ways inside margins, and inserting and deleting lines.
pub fn region(dice: &mut Dice, out: &mut Output) {
    out.put(ALTERNATE_SCREEN);
    while out.has_room() {
        let (top, bottom) = (dice.between(2, 10), dice.between(25, ROWS - 1));
        out.put(format!("\x1b[{top};{bottom}r"));
        for _ in 0..20 {
            let kind = dice.between(0, 5);
            if kind <= 1 {
                let lines = (0..dice.between(1, 8)).map(|_| format!("\r\n{}", dice.words(5, 90)));
                out.put(goto(bottom, 1) + &lines.collect::<String>());
                continue;
            }
            let inside = goto(dice.between(top, bottom), 1);
            let edit = match kind {
                2 => goto(top, 1) + "\x1bM",
                3 => format!("{inside}\x1b[{}L", dice.between(1, 3)),
                4 => format!("{inside}\x1b[{}M", dice.between(1, 3)),
                _ => format!("{inside}\x1b[{}{}", dice.between(1, 3), dice.pick(&['S', 'T'])),
            };
            out.put(format!("{edit}{}\x1b[K", dice.words(5, 90)));
        }
    }
}

/// Partial repaints of a process monitor on the left and an editor on the right.
pub fn tui(dice: &mut Dice, out: &mut Output) {
    out.put(ALTERNATE_SCREEN);
    while out.has_room() {
        out.put(borders());
        for _ in 0..25 {
            let mut frame = String::from("\x1b[?25l");
            for row in 2..6 {
                if dice.chance(0.5) {
                    frame += &meter(dice, row);
                }
            }
            frame.extend((0..dice.between(3, 15)).map(|_| process(dice)));
            frame.extend((0..dice.between(1, 10)).map(|_| code(dice)));
            let status = format!(" NORMAL │ src/{}.rs │ {}:1 ", dice.word(), dice.between(1, 999));
            out.put(frame + &goto(ROWS, 1) + &styled("7", status) + "\x1b[K\x1b[?25h");
        }
    }
}

fn borders() -> String {
    let edge =
        |row, left, right| goto(row, 1) + &format!("{left}{}{right}", "─".repeat(INNER)).repeat(2);
    let sides = (2..ROWS - 1).flat_map(|row| [1, INNER + 2, INNER + 3, COLS].map(|c| goto(row, c)));
    let sides: String = sides.map(|position| position + "│").collect();
    let (top, bottom) = (edge(1, '┌', '┐'), edge(ROWS - 1, '└', '┘'));
    format!("\x1b[0m\x1b[2J\x1b[38;5;240m{top}{sides}{bottom}\x1b[0m")
}

fn meter(dice: &mut Dice, row: usize) -> String {
    let used = dice.between(0, 40);
    let bar = styled("32", "█".repeat(used)) + &styled("90", "░".repeat(40 - used));
    let label = styled("36", format!("cpu{}", row - 2));
    format!("{}{label} {bar} {:5.1}%", goto(row, 3), used as f64 * 2.5)
}

fn process(dice: &mut Dice) -> String {
    let row = dice.between(7, ROWS - 2);
    let load = format!("{:5.1}", dice.between(0, 999) as f64 / 10.0);
    if dice.chance(0.6) {
        return goto(row, 19) + &styled("1", load);
    }
    let name = styled(dice.pick_word("32 39 30;46"), format!("{:30}", dice.words(8, 30)));
    format!("{}{:6} root     {load} {name}", goto(row, 3), dice.between(1, 99999))
}

fn code(dice: &mut Dice) -> String {
    let row = dice.between(2, ROWS - 2);
    let mut line = format!("{}\x1b[{INNER}X\x1b[38;5;242m{:4} ", goto(row, INNER + 4), row + 100);
    for _ in 0..dice.between(1, 3) {
        let colour = dice.pick_word("97;175;239 152;195;121 171;178;191");
        let keyword = dice.pick_word("let fn match if return pub impl for");
        line += &format!("\x1b[38;2;198;120;221m{keyword} \x1b[38;2;{colour}m{:.9} ", dice.word());
    }
    line + "\x1b[m"
}
