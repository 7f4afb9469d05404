//! Runs a command in a pane that fills the terminal, with no border and no option set. It should
//! look and behave as the command does alone, which `.ci/hosts` checks.
//!
//! ```text
//! cargo run --example borderless -- vim README.md
//! cargo run --example borderless -- --own-loop vim README.md
//! ```
//!
//! The first uses a `Session`, and the second `nestty::run` with a loop of its own.

use std::process::ExitCode;
use std::{env, io};

use nestty::{Capture, Command, Events, ExitStatus, Pane, Session, Tty};

fn main() -> io::Result<ExitCode> {
    let mut args = env::args_os().skip(1).peekable();
    if args.next_if(|arg| arg == "--help" || arg == "-h").is_some() {
        println!("usage: borderless [--own-loop] [COMMAND...]");
        return Ok(ExitCode::SUCCESS);
    }
    let own_loop = args.next_if(|arg| arg == "--own-loop").is_some();
    let command = args.next().map_or_else(Command::shell, Command::new).args(args);
    if own_loop { in_own_loop(command) } else { in_session(command) }.map(ExitCode::from)
}

fn in_session(command: Command) -> io::Result<ExitStatus> {
    let mut session = Session::new()?;
    let mut pane = session.spawn(command, session.area(), None)?;
    loop {
        session.draw(|frame| pane.draw(frame, frame.area()))?;
        if let Some(status) = session.step(&mut pane)? {
            return Ok(status);
        }
    }
}

fn in_own_loop(command: Command) -> io::Result<ExitStatus> {
    let events = Events::new();
    nestty::run(|terminal| {
        nestty::capture(Capture::default())?;
        let mut pane = Pane::new(Tty::builder().on_wake(events.waker()).spawn_when_sized(command)?);
        loop {
            terminal.draw(|frame| pane.draw(frame, frame.area()))?;
            if let Some(status) = pane.tty().exit_status() {
                return Ok(status);
            }
            for input in events.wait(pane.timeout())? {
                pane.handle_input(&input);
            }
        }
    })
}
