//! The shell pane under tokio, on ratatui's own crossterm backend.
//!
//! ```text
//! cargo run --example async_shell
//! ```
//!
//! nestty needs no runtime of its own: a `Notify` is the pane's wake callback, and nothing that the
//! loop calls on the pane waits for the child.

use std::io;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use crossterm::event::EventStream;
use nestty::{
    Bindings, Capture, Command, ExitStatus, Host, Outcome, Pane, ProgressBar, ProgressState, Tty,
};
use ratatui::DefaultTerminal;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType};
use tokio::sync::Notify;
use tokio::time::{Instant, sleep_until};
use tokio_stream::StreamExt;

const KEYS: &str = " wheel or Shift+PgUp scrolls · drag copies · Ctrl+D quits ";
/// The least time between two frames, so that a flood of output does not keep the loop drawing.
const FRAME: Duration = Duration::from_millis(8);

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<ExitCode> {
    let mut terminal = ratatui::try_init()?;
    let result = run(&mut terminal).await;
    nestty::restore();
    ratatui::restore();
    result.map(ExitCode::from)
}

async fn run(terminal: &mut DefaultTerminal) -> io::Result<ExitStatus> {
    nestty::capture(Capture::default())?;
    let mut input = EventStream::new();
    let changed = Arc::new(Notify::new());
    let waker = Arc::clone(&changed);

    let inside = Block::bordered().inner(terminal.get_frame().area());
    let tty = Tty::builder()
        .size(inside.width, inside.height)
        .on_wake(move || waker.notify_one())
        .spawn(Command::shell())?;
    let mut pane = Pane::new(tty);
    pane.options_mut().keys = Bindings::standard();

    let start = Instant::now();
    let (mut last_frame, mut next_frame) = (start, Some(start));
    loop {
        tokio::select! {
            event = input.next() => {
                let event = event.ok_or(io::ErrorKind::UnexpectedEof)??;
                match pane.handle_event(&event) {
                    Ok(Outcome::Copy(text)) => terminal.set_clipboard(&text)?,
                    Ok(_) => {}
                    // A paste that the child cannot take whole.
                    Err(_) => terminal.ring_bell()?,
                }
                next_frame = Some(last_frame + FRAME);
            }
            () = changed.notified() => next_frame = Some(last_frame + FRAME),
            () = sleep_until(next_frame.unwrap_or(start)), if next_frame.is_some() => {
                if let Some(status) = pane.tty().exit_status() {
                    return Ok(status);
                }
                let again = draw(terminal, &mut pane, start.elapsed())?;
                last_frame = Instant::now();
                next_frame = again.map(|wait| last_frame + wait);
            }
        }
    }
}

/// Returns how soon to draw again if nothing happens.
fn draw(
    terminal: &mut DefaultTerminal,
    pane: &mut Pane,
    elapsed: Duration,
) -> io::Result<Option<Duration>> {
    for event in pane.tty().take_events() {
        terminal.forward(&event)?;
    }
    let (title, progress) = (pane.tty().title(), pane.tty().progress());
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .title(format!(" {} ", if title.is_empty() { "shell" } else { &title }).bold())
        .title(ProgressBar::new(progress).elapsed(elapsed).line(20).right_aligned())
        .title_bottom(Line::from(KEYS).dim().right_aligned());
    pane.options_mut().block = Some(block);
    terminal.draw(|frame| pane.draw(frame, frame.area()))?;

    let spinning = progress.state == ProgressState::Indeterminate;
    Ok(pane.timeout().or(spinning.then_some(ProgressBar::FRAME_INTERVAL)))
}
