//! The images of a session's panes.

use std::io::Write;
use std::time::Duration;

use nestty::{ImageBudget, Key, Pane, Session, SessionOptions};
use ratatui::layout::Rect;

use crate::client::Client;

/// A red image of 256 by 96 pixels, which fills 32 by 6 cells.
fn picture() -> String {
    format!("\x1bPq#1;2;100;0;0{}\x1b\\\r\n", "!256~-".repeat(16))
}

#[test]
fn ten_panes_share_one_budget_and_each_shows_its_newest_image() {
    let budget = ImageBudget::new(4 * 256 * 96 * 5);
    let mut options = SessionOptions::default();
    options.image_budget = budget.clone();
    let client = Client::new(40, 10);
    let remote = &client.remote;
    let mut session = Session::with_terminal(remote.terminal().unwrap(), remote.events(), options);

    let mut panes = Vec::new();
    for _ in 0..10 {
        let (tty, mut guest) = session.tty(Rect::new(0, 0, 40, 10)).in_process();
        panes.push(session.pane(tty));
        guest.write_all(picture().repeat(8).as_bytes()).unwrap();
        session.wait_with([], [], Some(Duration::ZERO)).unwrap();
        assert!(!budget.is_exceeded(), "{} bytes in {} panes", budget.used(), panes.len());
    }
    for pane in &panes {
        let newest = pane.tty().with(|vt| vt.screen().images()).pop().unwrap();
        assert_eq!((newest.size(), &newest.render().rgba()[..4]), ((32, 6), &[255, 0, 0, 255][..]));
    }
}

#[test]
fn a_pane_says_that_an_image_was_refused_until_the_next_key() {
    let (tty, mut guest) = nestty::Tty::builder().in_process();
    let mut pane = Pane::new(tty);
    let top_row = |pane: &mut Pane| {
        let mut terminal = ratatui::Terminal::new(nestty::EmulatorBackend::new(40, 3)).unwrap();
        terminal.draw(|frame| pane.draw(frame, frame.area())).unwrap();
        terminal.backend().emulator().screen().lines()[0].trim().to_owned()
    };
    for _ in 0..2 {
        assert_eq!(top_row(&mut pane), "");
        guest.write_all(b"\x1b_Ga=T,s=9000,v=9000;AAAA\x1b\\").unwrap();
        assert!(pane.needs_draw());
        assert_eq!(top_row(&mut pane), "image not shown: too large");
        pane.handle_input(Key::Enter);
        assert!(pane.needs_draw());
    }
}
