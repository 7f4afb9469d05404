//! The program in a pane of the tables that time keys and frames: this executable again.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use rustix::termios::{self, LocalModes, OptionalActions};

use crate::Result;
use crate::workloads::{Dice, SIZE};

pub const FLAG: &str = "--child";
pub const FLOOD: &str = "flood";
pub const ANIMATION: &str = "animation";
/// Between two frames of the animation.
const FRAME: Duration = Duration::from_millis(10);

/// What the top row shows before the first key.
pub const READY: char = '>';

/// Shows each key in the top left corner. With `FLOOD` it also scrolls text below that, as fast as
/// the terminal takes it.
pub fn run(args: &[String]) -> Result<ExitCode> {
    if args.iter().any(|arg| arg == ANIMATION) {
        return animate();
    }
    let mut modes = termios::tcgetattr(io::stdin())?;
    modes.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO);
    termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes)?;
    show(&format!("{READY}\x1b[2r\x1b[2H"))?;
    if args.iter().any(|arg| arg == FLOOD) {
        let lines = "12:00:00.000 INFO  [worker] one line of a flood, of about the usual length\n";
        std::thread::spawn(move || {
            let lines = lines.repeat(50);
            while show(&lines).is_ok() {}
        });
    }
    for key in io::stdin().lock().bytes() {
        show(&format!("\x1b7\x1b[H{}\x1b8", char::from(key?)))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Fills the screen with other letters in each frame. The last row has the frame's number.
fn animate() -> Result<ExitCode> {
    let (mut dice, start) = (Dice::new(1), Instant::now());
    for number in 0.. {
        let mut frame = String::new();
        for row in 1..SIZE.1 {
            frame += &format!("\x1b[{row}H");
            frame.extend((0..SIZE.0).map(|_| dice.printable()));
        }
        frame += &format!("\x1b[{}Hframe {number}", SIZE.1);
        std::thread::sleep((start + FRAME * number).saturating_duration_since(Instant::now()));
        io::stdout().write_all(frame.as_bytes()).and_then(|()| io::stdout().flush())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// One write, which the terminal driver keeps whole. `Stdout`'s lock would let the flood starve
/// the echo.
fn show(text: &str) -> io::Result<()> {
    Ok(rustix::io::write(io::stdout(), text.as_bytes()).map(drop)?)
}
