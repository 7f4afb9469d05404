//! The shell pane under tokio, beside a timer of the app's own.
//!
//! ```text
//! cargo run --example async_shell
//! ```
//!
//! nestty needs no runtime of its own: `wait_async` is a plain future, and nothing that the loop
//! calls on the pane waits for the child.

use std::io;
use std::process::ExitCode;
use std::time::Duration;

use nestty::{Command, Session};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType};
use tokio::time::{Instant, interval};

const KEYS: &str = " wheel or Shift+PgUp scrolls · drag copies · Ctrl+D quits ";

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<ExitCode> {
    if std::env::args_os().any(|arg| arg == "--help" || arg == "-h") {
        println!("usage: async_shell");
        return Ok(ExitCode::SUCCESS);
    }
    let mut session = Session::new()?;
    let mut pane = session.spawn(Command::shell(), session.area(), Block::bordered())?;
    let (start, mut clock) = (Instant::now(), interval(Duration::from_secs(1)));
    loop {
        let (title, bar) = (pane.tty().title(), session.progress_bar(pane.tty().progress()));
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .title(format!(" {} ", if title.is_empty() { "shell" } else { &title }).bold())
            .title(bar.line(20).right_aligned())
            .title_bottom(format!(" {} s ", start.elapsed().as_secs()).dim())
            .title_bottom(Line::from(KEYS).dim().right_aligned());
        pane.options_mut().block = Some(block);
        session.draw(|frame| pane.draw(frame, frame.area()))?;
        if let Some(status) = pane.tty().exit_status() {
            return Ok(status.into());
        }
        tokio::select! {
            events = session.wait_async([&pane]) => for event in events? {
                session.send(&mut pane, &event)?;
            },
            _ = clock.tick() => {}
        }
    }
}
