//! Runs your shell, or a command, in a bordered pane that fills the terminal.
//!
//! ```text
//! cargo run --example shell
//! cargo run --example shell -- vim README.md
//! cargo run --example shell -- --keep work
//! ```
//!
//! The border shows the child's title and progress, and both go on to your terminal. Try
//! `printf '\e]9;4;1;37\a'`, or `cargo build`. Images show too: try `chafa` or `img2sixel`. The
//! example ends with the child's exit status.
//!
//! With `--keep NAME` the pane outlives the example. Leave with Ctrl+Alt+D or close the window, and
//! run the same line again, in as many windows as you like. `headless --list` shows the kept panes.
//!
//! Ctrl+Alt+F searches and Ctrl+Alt+X enters copy mode. Unlike the standard keys for those, which
//! have Shift for Alt, they get through nearly every terminal. tmux inside an xterm that sends Alt
//! as the eighth bit drops them, so Shift+F11 and Shift+F12 do the same.

use std::env;
use std::io::{self, Write};
use std::process::ExitCode;

use nestty::{Action, Bindings, Command, Keeper, ProgressBar, Session};
use ratatui::crossterm::event::{KeyCode, KeyModifiers};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType};

const USAGE: &str = "usage: shell [--keep NAME] [-- COMMAND...]";
const KEYS: &str = " wheel scrolls · drag copies · Ctrl+Alt+F finds · Ctrl+Alt+X selects ";
const KEPT_KEYS: &str = " Ctrl+Alt+D leaves · Ctrl+Alt+F finds · Ctrl+Alt+X selects ";

fn main() -> ExitCode {
    Keeper::serve();
    let mut args = env::args_os().skip(1).peekable();
    let kept = args.next_if_eq("--keep").map(|_| args.next().and_then(|it| it.into_string().ok()));
    let flag = args.next_if(|arg| arg.as_encoded_bytes().starts_with(b"-"));
    if flag.as_ref().is_some_and(|flag| flag == "--help" || flag == "-h") {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    if kept == Some(None) || flag.is_some_and(|flag| flag != "--") {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    }
    let command = args.next().map_or_else(Command::shell, Command::new).args(args);

    run(command, kept.flatten()).unwrap_or_else(|error| {
        // `eprintln!` would panic if the terminal has gone.
        let _ = writeln!(io::stderr(), "shell: {error}");
        ExitCode::FAILURE
    })
}

fn run(command: Command, kept: Option<String>) -> io::Result<ExitCode> {
    let name = kept.clone().unwrap_or_else(|| command.program().display().to_string());
    let keys = if kept.is_some() { KEPT_KEYS } else { KEYS };
    let mut session = Session::new()?;
    let mut pane = match &kept {
        Some(name) => session.keep(name, command, session.area(), Block::bordered())?,
        None => session.spawn(command, session.area(), Block::bordered())?,
    };
    let chord = KeyModifiers::CONTROL | KeyModifiers::ALT;
    pane.options_mut().keys = Bindings::standard()
        .bind(chord, KeyCode::Char('f'), Action::OpenSearch)
        .bind(chord, KeyCode::Char('x'), Action::EnterCopyMode)
        .bind(KeyModifiers::SHIFT, KeyCode::F(11), Action::OpenSearch)
        .bind(KeyModifiers::SHIFT, KeyCode::F(12), Action::EnterCopyMode);
    loop {
        let (title, bar) = (pane.tty().title(), session.progress_bar(pane.tty().progress()));
        let title = if title.is_empty() { &name } else { &title };
        session.draw(|frame| {
            pane.options_mut().block = Some(border(title, keys, &bar, frame.area().width));
            pane.draw(frame, frame.area());
        })?;
        if kept.is_some() && pane.tty().exit_status().is_none() {
            for input in session.wait([&pane])? {
                match input.pressed().map(|key| (key.modifiers, key.code)) {
                    Some(key) if key == (chord, KeyCode::Char('d')) => {
                        return Ok(ExitCode::SUCCESS);
                    }
                    _ => _ = session.send(&mut pane, &input)?,
                }
            }
        } else if let Some(status) = session.step(&mut pane)? {
            return Ok(status.into());
        }
    }
}

fn border(title: &str, keys: &'static str, progress: &ProgressBar, width: u16) -> Block<'static> {
    let mut bar = progress.line((width / 3).clamp(6, 25));
    if !bar.spans.is_empty() {
        bar.spans.splice(..0, [" ".into(), progress.ring(), " ".into()]);
        bar.push_span(" ");
    }
    let keys = if usize::from(width) > keys.len() + 2 { keys } else { "" };
    Block::bordered()
        .border_type(BorderType::Rounded)
        .title(format!(" {title} ").bold())
        .title(bar.right_aligned())
        .title_bottom(Line::from(keys).dim().right_aligned())
}
