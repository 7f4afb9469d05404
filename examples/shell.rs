//! Runs your shell, or a command, in a bordered pane that fills the terminal.
//!
//! ```text
//! cargo run --example shell
//! cargo run --example shell -- vim README.md
//! ```
//!
//! The border shows the child's title and progress, and both go on to your terminal. Try
//! `printf '\e]9;4;1;37\a'`, or `cargo build`. The example ends with the child's exit status.
//!
//! Ctrl+Shift+F searches, on a terminal that has the kitty keyboard protocol and passes the key on.

use std::process::ExitCode;
use std::time::Instant;
use std::{env, io};

use nestty::{
    Bindings, Capture, Command, Config, DefaultTerminal, Events, ExitStatus, Host, Outcome, Pane,
    PaneOptions, ProgressBar, ProgressState, ScrollbarMode, Tty,
};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType};

const KEYS: &str = " wheel or Shift+PgUp scrolls · drag copies ";

fn main() -> ExitCode {
    let mut args = env::args_os().skip(1).peekable();
    if args.next_if(|arg| arg.as_encoded_bytes().starts_with(b"-")).is_some_and(|arg| arg != "--") {
        eprintln!("usage: shell [-- COMMAND...]");
        return ExitCode::from(2);
    }
    let command = args.next().map_or_else(Command::shell, Command::new).args(args);

    let no_terminal = |error| io::Error::other(format!("cannot use the terminal: {error}"));
    let result = nestty::try_init().map_err(no_terminal).and_then(|mut terminal| {
        let result = run(&mut terminal, command);
        nestty::restore();
        result
    });
    result.map(ExitCode::from).unwrap_or_else(|error| {
        eprintln!("shell: {error}");
        ExitCode::FAILURE
    })
}

fn run(terminal: &mut DefaultTerminal, command: Command) -> io::Result<ExitStatus> {
    let mut config = Config::default();
    config.theme = nestty::host_theme();
    let events = Events::new();

    // Some shells lose their prompt to an early resize, so start at the size inside the border.
    let mut builder = Tty::builder().config(config).on_wake(events.waker());
    let inside = Block::bordered().inner(terminal.get_frame().area());
    if !inside.is_empty() {
        builder = builder.size(inside.width, inside.height);
    }
    let name = command.program().display().to_string();
    let mut options = PaneOptions::default();
    options.keys = Bindings::standard();
    options.scrollbar = ScrollbarMode::WhenScrolled;
    options.pass_through = true;
    let mut pane = Pane::with_options(builder.spawn(command)?, options);

    let start = Instant::now();
    loop {
        let tty = pane.tty();
        let (exit, title, progress) = (tty.exit_status(), tty.title(), tty.progress());
        let (cursor, releases) = tty.with(|vt| (vt.screen().cursor(), vt.wants_key_releases()));
        let mut input = Capture::default();
        input.set(Capture::KEY_RELEASES, releases);
        nestty::capture(input)?;
        for event in tty.take_events() {
            terminal.forward(&event)?;
        }
        terminal.set_progress(progress)?;
        terminal.set_cursor_shape(cursor.shape, cursor.blinking)?;

        let bar = ProgressBar::new(progress).elapsed(start.elapsed());
        let title = if title.is_empty() { &name } else { &title };
        pane.options_mut().block = Some(border(title, &bar, terminal.size()?.width));
        terminal.draw(|frame| pane.draw(frame, frame.area()))?;
        if let Some(status) = exit {
            return pane.tty().take_error().map_or(Ok(status), Err);
        }

        let spinning = progress.state == ProgressState::Indeterminate;
        for event in
            events.wait(pane.timeout().or(spinning.then_some(ProgressBar::FRAME_INTERVAL)))?
        {
            match pane.handle_event(&event) {
                Ok(Outcome::Copy(text)) => terminal.set_clipboard(&text)?,
                Ok(_) => {}
                // A paste that the child cannot take whole.
                Err(_) => terminal.ring_bell()?,
            }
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
