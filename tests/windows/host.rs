//! An app whose host is a Windows console.

use std::io::{self, ErrorKind};

use crossterm::event::KeyCode;
use crossterm::terminal::{enable_raw_mode, is_raw_mode_enabled};
use nestty::{Capture, Events, Input, Tty};

use crate::child::role;
use crate::{PATIENCE, eventually, exit_code, sees, start};

/// Prints its keys and pastes. `l` lends the console to code that reads a line, and `q` ends it.
pub(crate) fn app() -> io::Result<()> {
    enable_raw_mode()?;
    nestty::capture(Capture::PASTE)?;
    let events = Events::new();
    assert_eq!(nestty::suspend().unwrap_err().kind(), ErrorKind::Unsupported);
    println!("ready\r");
    loop {
        for event in events.wait(None)? {
            match (event.pressed().map(|key| key.code), event) {
                (Some(KeyCode::Char('q')), _) => return Ok(()),
                (Some(KeyCode::Char('l')), _) => {
                    let line = nestty::lend(|| {
                        println!("lent");
                        io::stdin().lines().next().unwrap()
                    })??;
                    println!("back with {line}, raw {}\r", is_raw_mode_enabled()?);
                }
                (Some(code), _) => println!("key {code}\r"),
                (_, Input::Paste(text)) => println!("paste {} {text:?}\r", text.len()),
                _ => {}
            }
        }
    }
}

fn start_app() -> Tty {
    let tty = start(role("app"));
    sees(&tty, "ready");
    tty
}

#[test]
fn pasted_lines_are_one_event_and_typed_keys_are_keys() {
    let tty = start_app();
    // On a loaded machine the console may stall in a paste, whose start then comes as keys.
    eventually("a paste came whole", || {
        tty.paste("echo One\necho twö\n").unwrap();
        tty.wait_for_text(r#"paste 19 "echo One\recho twö\r""#, PATIENCE / 20).is_ok()
    });
    tty.send_keys("x<Enter>").unwrap();
    sees(&tty, "key x\nkey Enter");
    tty.send_key('q').unwrap();
    assert_eq!(exit_code(&tty), 0);
}

#[test]
fn a_lent_console_is_left_to_the_other_reader() {
    let tty = start_app();
    tty.send_key('l').unwrap();
    sees(&tty, "lent");
    tty.send_keys("mine<Enter>").unwrap();
    sees(&tty, "back with mine, raw true");
    tty.send_key('x').unwrap();
    sees(&tty, "key x");
}
