//! The child of the other tests. It is this program itself, since Wine has little else to run.

use std::io::{self, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{self, Stdio};
use std::{env, fs, thread};

use nestty::Command;

use crate::{PATIENCE, eventually};

/// The arguments that make this program play a role. The role and its own arguments follow.
pub(crate) const PLAY: [&str; 5] = ["--ignored", "--exact", "--nocapture", "child::play", "--"];
const DETACHED_PROCESS: u32 = 8;

pub(crate) fn role(role: &str) -> Command {
    Command::new(env::current_exe().unwrap()).args(PLAY).arg(role)
}

/// Whether a process that called `hold` with this file is alive.
pub(crate) fn is_held(file: impl AsRef<Path>) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    fs::File::open(file).is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

fn hold(file: &str) -> fs::File {
    // The test may have the file open for a moment.
    let open = || fs::File::options().append(true).create(true).share_mode(0).open(file).ok();
    std::iter::repeat_with(open).flatten().next().unwrap()
}

fn read_line() -> String {
    io::stdin().lines().next().unwrap().unwrap()
}

#[test]
#[ignore = "not a test: the other tests start it"]
fn play() {
    let args: Vec<String> = env::args().skip(1 + PLAY.len()).collect();
    println!();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["exit", code] => process::exit(code.parse().unwrap()),
        ["count", last] => (1..=last.parse().unwrap()).for_each(|n: u32| println!("line {n}")),
        ["args", ref args @ ..] => args.iter().for_each(|arg| println!("arg <{arg}>")),
        ["where"] => {
            println!("in {}", env::current_dir().unwrap().display());
            println!("{} {}", env::var("TERM").unwrap(), env::var("OWN").unwrap());
        }
        ["size"] => loop {
            println!("size {:?}", crossterm::terminal::size().unwrap());
            read_line();
        },
        ["greet"] => {
            println!("name?");
            println!("hello, {}!", read_line());
        }
        ["progress"] => {
            print!("\x1b]9;4;1;37\x07");
            io::stdout().flush().unwrap();
            read_line();
        }
        ["hold", file] => {
            let _held = hold(file);
            println!("holding");
            // It outlasts any wait of a test, but not a test that has failed.
            thread::sleep(2 * PATIENCE);
        }
        ["flood", file] => {
            let _held = hold(file);
            loop {
                println!("{}", "flood ".repeat(15));
            }
        }
        ["parent", attached, detached] => {
            for (file, flags) in [(attached, 0), (detached, DETACHED_PROCESS)] {
                let mut command = process::Command::new(env::current_exe().unwrap());
                command.args(PLAY).args(["hold", file]).creation_flags(flags);
                command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
                drop(command.spawn().unwrap());
                eventually("the grandchild started", || is_held(file));
            }
            println!("both started");
            read_line();
        }
        ["app"] => crate::host::app().unwrap(),
        _ => panic!("no such role: {args:?}"),
    }
    process::exit(0);
}
