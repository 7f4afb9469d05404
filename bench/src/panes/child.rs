//! The program in a pane of the latency table: this executable again.

use std::io::{self, Read};
use std::process::ExitCode;

use rustix::termios::{self, LocalModes, OptionalActions};

use crate::Result;

pub const FLAG: &str = "--child";
pub const FLOOD: &str = "flood";

/// What the top row shows before the first key.
pub const READY: char = '>';

/// Shows each key in the top left corner. With `FLOOD` it also scrolls text below that, as fast as
/// the terminal takes it.
pub fn run(args: &[String]) -> Result<ExitCode> {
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

/// One write, which the terminal driver keeps whole. `Stdout`'s lock would let the flood starve
/// the echo.
fn show(text: &str) -> io::Result<()> {
    Ok(rustix::io::write(io::stdout(), text.as_bytes()).map(drop)?)
}
