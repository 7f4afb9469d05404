//! Runs your shell, or a command, in a bordered pane that fills the terminal.
//!
//! ```text
//! cargo run --example shell
//! cargo run --example shell -- vim README.md
//! ```
//!
//! The border shows the child's title and progress, and both go on to your terminal. Try
//! `printf '\e]9;4;1;37\a'`, or `cargo build`. Images show too: try `chafa` or `img2sixel`. The
//! example ends with the child's exit status.
//!
//! Ctrl+Alt+F searches and Ctrl+Alt+X enters copy mode. Unlike the standard keys for those, which
//! have Shift for Alt, they get through every terminal.

use std::env;
use std::io::{self, Write};
use std::process::ExitCode;

use nestty::{Action, Bindings, Command, ExitStatus, ProgressBar, Session};
use ratatui::crossterm::event::{KeyCode, KeyModifiers};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType};

const KEYS: &str = " wheel scrolls · drag copies · Ctrl+Alt+F finds · Ctrl+Alt+X selects ";

fn main() -> ExitCode {
    let mut args = env::args_os().skip(1).peekable();
    if args.next_if(|arg| arg.as_encoded_bytes().starts_with(b"-")).is_some_and(|arg| arg != "--") {
        eprintln!("usage: shell [-- COMMAND...]");
        return ExitCode::from(2);
    }
    let command = args.next().map_or_else(Command::shell, Command::new).args(args);

    run(command).map(ExitCode::from).unwrap_or_else(|error| {
        // `eprintln!` would panic if the terminal has gone.
        let _ = writeln!(io::stderr(), "shell: {error}");
        ExitCode::FAILURE
    })
}

fn run(command: Command) -> io::Result<ExitStatus> {
    let name = command.program().display().to_string();
    let mut session = Session::new()?;
    let mut pane = session.spawn(command, session.area(), Block::bordered())?;
    let chord = KeyModifiers::CONTROL | KeyModifiers::ALT;
    pane.options_mut().keys = Bindings::standard()
        .bind(chord, KeyCode::Char('f'), Action::OpenSearch)
        .bind(chord, KeyCode::Char('x'), Action::EnterCopyMode);
    loop {
        let (title, bar) = (pane.tty().title(), session.progress_bar(pane.tty().progress()));
        let title = if title.is_empty() { &name } else { &title };
        session.draw(|frame| {
            pane.options_mut().block = Some(border(title, &bar, frame.area().width));
            pane.draw(frame, frame.area());
        })?;
        if let Some(status) = session.step(&mut pane)? {
            return Ok(status);
        }
    }
}

fn border(title: &str, progress: &ProgressBar, width: u16) -> Block<'static> {
    let mut bar = progress.line((width / 3).clamp(6, 25));
    if !bar.spans.is_empty() {
        bar.spans.splice(..0, [" ".into(), progress.ring(), " ".into()]);
        bar.push_span(" ");
    }
    let keys = if usize::from(width) > KEYS.len() + 2 { KEYS } else { "" };
    Block::bordered()
        .border_type(BorderType::Rounded)
        .title(format!(" {title} ").bold())
        .title(bar.right_aligned())
        .title_bottom(Line::from(keys).dim().right_aligned())
}
