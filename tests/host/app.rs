//! Runs a closure of a test as a program of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;
use std::{env, io, process, thread};

use crossterm::event::{self, KeyCode};
use nestty::{Command, CursorShape, Emulator, Event, ProgressState, Tty};

pub(crate) const PATIENCE: Duration = Duration::from_secs(60);
const IN_APP: &str = "NESTTY_TEST_APP";

/// The command line that runs `main`. It starts the calling test again, in which this call does
/// not return. So it must come first in its test.
pub(crate) fn app(main: impl FnOnce() -> io::Result<()> + Send + 'static) -> Vec<String> {
    if env::var_os(IN_APP).is_some() {
        // Takes back the three lines that the test harness has begun.
        print!("\r\x1b[2A\x1b[J");
        io::Write::flush(&mut io::stdout()).unwrap();
        let run = || {
            process::exit(match catch_unwind(AssertUnwindSafe(main)) {
                Ok(result) => result.inspect_err(|it| eprintln!("Error: {it}")).is_err().into(),
                Err(_) => 101,
            })
        };
        // The harness keeps the real main thread. This one has its name, and ends the process.
        thread::Builder::new().name("main".into()).spawn(run).unwrap().join().unwrap();
    }
    let closure = std::any::type_name_of_val(&main);
    let test = closure.split_once("::").unwrap().1.trim_end_matches("::{{closure}}");
    let this = env::current_exe().unwrap().display().to_string();
    let alone = ["--exact", "--include-ignored", "--nocapture", "--test-threads=1"];
    let words = ["env", &format!("{IN_APP}=1"), "RUST_BACKTRACE=0", &this, test].map(String::from);
    words.into_iter().chain(alone.map(String::from)).collect()
}

/// Runs a program under a shell that outlives it, so that what it leaves behind can be seen.
pub(crate) fn under_shell(words: &[impl AsRef<std::ffi::OsStr>]) -> Command {
    let script = r#"
        before=$(stty -g); printf '\033]2;shell\007$ app\n'; "$@"; code=$?
        [ "$(stty -g)" = "$before" ] && echo 'settings kept'; echo "exit $code."; read line"#;
    Command::new("sh").args(["-c", script, "sh"]).args(words).env_remove("NO_COLOR")
}

pub(crate) fn start(command: Command) -> Tty {
    Tty::spawn(command, 80, 24).unwrap()
}

#[track_caller]
pub(crate) fn expect(tty: &Tty, text: &str) {
    tty.wait_for_text(text, PATIENCE).unwrap();
}

#[track_caller]
pub(crate) fn expect_progress(tty: &Tty, state: ProgressState, value: u8) {
    let shown = |vt: &Emulator| (vt.progress().state, vt.progress().value) == (state, value);
    tty.wait_until(shown, PATIENCE).unwrap();
}

/// The states and values that have been reported since the last call.
pub(crate) fn reports(tty: &Tty) -> Vec<(ProgressState, u8)> {
    let report = |event| match event {
        Event::Progress(progress) => Some((progress.state, progress.value)),
        _ => None,
    };
    tty.take_events().into_iter().filter_map(report).collect()
}

/// Which of these private modes are set.
pub(crate) fn modes_set(tty: &Tty, modes: &[u16]) -> Vec<u16> {
    let is_set = |mode: &u16| ask(tty, &format!("\x1b[?{mode}$p")).ends_with(";1$y");
    modes.iter().copied().filter(is_set).collect()
}

pub(crate) fn ask(tty: &Tty, query: &str) -> String {
    let reply = tty.with_mut(|vt| {
        vt.feed(query.as_bytes());
        vt.take_output()
    });
    assert!(!reply.is_empty(), "no reply to {query:?}");
    String::from_utf8(reply).unwrap()
}

/// Waits for the end of an app [`under_shell`], and checks that it left the terminal as it was.
#[track_caller]
pub(crate) fn expect_restored(tty: &Tty, code: i32) {
    expect(tty, &format!("settings kept\nexit {code}."));
    assert_eq!(modes_set(tty, &[7, 25, 1000, 1002, 1003, 1004, 1006, 2004, 2026]), [7, 25]);
    assert_eq!(modes_set(tty, &[66, 2031]), []);
    assert_eq!(ask(tty, "\x1b[?u"), "\x1b[?0u");
    tty.with(|vt| {
        assert!(!vt.screen().is_alternate());
        assert_eq!(vt.screen().cursor().shape, CursorShape::Default);
        assert_eq!((vt.title(), vt.progress().state), ("shell", ProgressState::Hidden));
    });
}

/// In an app: waits for a key.
pub(crate) fn key() -> io::Result<KeyCode> {
    loop {
        if let Some(key) = event::read()?.as_key_press_event() {
            return Ok(key.code);
        }
    }
}

/// In an app: draws a line.
pub(crate) fn say<B>(terminal: &mut ratatui::Terminal<B>, text: &str) -> Result<(), B::Error>
where
    B: ratatui::backend::Backend,
{
    terminal.draw(|frame| frame.render_widget(text, frame.area())).map(drop)
}
