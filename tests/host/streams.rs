//! Apps whose standard output is not the terminal.

use std::io;

use ratatui::backend::CrosstermBackend;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::app::*;
use crate::restoring::{expect_taken_over, take_over};

/// The app with its output in a pipe, which ends in a line that shows all that follows `<`.
fn piped(app: &[String], redirections: &str) -> nestty::Tty {
    let script = format!(r#"out=$("$@" {redirections}); echo "piped:${{out#*<}}:" | cat -v"#);
    start(under_shell(&[&["sh".into(), "-c".into(), script, "sh".into()], app].concat()))
}

#[track_caller]
fn expect_clean_pipe(tty: &nestty::Tty) {
    expect_taken_over(tty);
    tty.send_key('x').unwrap();
    expect_restored(tty, 0);
    expect(tty, "piped:result:");
}

#[test]
fn an_app_draws_on_standard_error_or_the_device() {
    let app = app(|| {
        println!("<result");
        nestty::run(|terminal| take_over(terminal).and_then(|()| key()).map(drop))
    });
    for redirections in ["", "2>/dev/null", "2>/dev/null </dev/null"] {
        expect_clean_pipe(&piped(&app, redirections));
    }
}

#[test]
fn an_inline_app_finds_the_cursor_there_too() {
    let app = app(|| {
        println!("<result");
        let mut terminal =
            nestty::init_with_options(TerminalOptions { viewport: Viewport::Inline(1) });
        take_over(&mut terminal)?;
        key().map(|_| eprint!("\r\n"))
    });
    let tty = piped(&app, "");
    expect(&tty, "$ app\nin charge");
    expect_clean_pipe(&tty);
}

#[test]
fn ratatuis_own_backend_on_standard_error_has_all_of_host() {
    let app = app(|| {
        println!("<result");
        crossterm::terminal::enable_raw_mode()?;
        eprint!("\x1b[2J");
        let mut terminal = Terminal::new(CrosstermBackend::new(io::stderr()))?;
        take_over(&mut terminal)?;
        key().map(|_| eprint!("\r\n"))
    });
    expect_clean_pipe(&piped(&app, ""));
}
