//! `Session` with several panes, inline, and refused input.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use nestty::{
    Command, CursorShape, Events, HostBackend, Input, Outcome, Pane, ProgressState, Session,
    SessionOptions,
};
use ratatui::layout::{Constraint, Layout};
use ratatui::{Terminal, Viewport};

use crate::app::*;

pub(crate) fn sh(script: &str) -> Command {
    Command::new("sh").args(["-c", script])
}

#[test]
fn the_host_follows_the_focused_pane_and_gets_the_progress_of_all() {
    let app = app(|| {
        let mut session = Session::new()?;
        let halves = Layout::horizontal([Constraint::Fill(1); 2]);
        let [left, right] = halves.areas(session.area());
        let first = r"printf '\033]2;first\007\033]9;4;1;30\007'; stty size; cat";
        let second = r"printf '\033]2;second\007\033[5 q\033[>3u'; cat";
        let mut panes =
            [session.spawn(sh(first), left, None)?, session.spawn(sh(second), right, None)?];
        let hidden =
            session.spawn(sh(r"read line; printf '\033]9;4;2;70\007'; cat"), left, None)?;
        let mut focus = 0;
        loop {
            panes.iter_mut().enumerate().for_each(|(index, it)| it.set_focused(index == focus));
            session.draw(|frame| {
                panes.iter_mut().zip([left, right]).for_each(|(it, area)| it.draw(frame, area));
            })?;
            for event in session.wait_with(&panes, [&hidden], None)? {
                match event.pressed().map(|key| key.code) {
                    Some(KeyCode::F(1)) => focus = 1 - focus,
                    Some(KeyCode::F(2)) => hidden.tty().write("\n")?,
                    Some(KeyCode::F(3)) => return Ok(()),
                    _ => panes.iter_mut().try_for_each(|it| session.send(it, &event).map(drop))?,
                }
            }
        }
    });
    let tty = start(under_shell(&app));
    expect(&tty, "24 40");
    expect_progress(&tty, ProgressState::Normal, 30);
    tty.wait_until(|vt| vt.title() == "first" && !vt.wants_key_releases(), PATIENCE).unwrap();
    tty.send_key(nestty::Key::F(1)).unwrap();
    let follows = |vt: &nestty::Emulator| {
        let shape = vt.screen().cursor().shape;
        vt.title() == "second" && shape == CursorShape::Bar && vt.wants_key_releases()
    };
    tty.wait_until(follows, PATIENCE).unwrap();
    tty.send_key(nestty::Key::F(2)).unwrap();
    expect_progress(&tty, ProgressState::Error, 70);
    tty.send_key(nestty::Key::F(3)).unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn an_inline_one_goes_on_below_a_borrower() {
    let app = app(|| {
        let mut options = SessionOptions::default();
        options.viewport = Viewport::Inline(2);
        let mut session = Session::with_options(options)?;
        session.draw(|frame| frame.render_widget("before the loan", frame.area()))?;
        session.lend(|| println!("lent"))?;
        let mut pane = session.spawn(sh(r"printf 'one\ntwo'"), session.area(), None)?;
        loop {
            session.draw(|frame| pane.draw(frame, frame.area()))?;
            if session.step(&mut pane)?.is_some() {
                return Ok(());
            }
        }
    });
    let tty = start(under_shell(&app));
    expect_restored(&tty, 0);
    expect(&tty, "$ app\nlent\none\ntwo\nsettings kept");
}

/// A device that shows nothing. The backend's own emulator has the screen.
#[derive(Debug, Default)]
pub(crate) struct Wire(pub(crate) Vec<u8>);

impl io::Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl nestty::Device for Wire {
    fn size(&self) -> io::Result<ratatui::layout::Size> {
        Ok((20, 4).into())
    }
}

pub(crate) fn offline() -> (impl Fn(Input), Session<Wire>) {
    let (send, events) = Events::channel();
    let terminal = Terminal::new(HostBackend::new(Wire::default()).unwrap()).unwrap();
    (send, Session::with_terminal(terminal, events, SessionOptions::default()))
}

fn cat(session: &Session<Wire>) -> Pane {
    session.spawn(Command::new("cat"), session.area(), None).unwrap()
}

#[test]
fn a_refused_paste_is_an_outcome_and_rings_the_bell() {
    let (_send, mut session) = offline();
    let paste = Input::Paste("x".repeat(5000));
    let outcome = session.send(&mut cat(&session), &paste).unwrap();
    assert!(matches!(outcome, Outcome::Refused(_)), "{outcome:?}");
    assert_eq!(session.terminal().backend().device().0, b"\x07");
}

#[test]
fn the_childrens_events_are_kept_for_the_app() {
    let (_send, mut session) = offline();
    let ringing = session.spawn(sh(r"printf '\007'"), session.area(), None).unwrap();
    ringing.tty().wait();
    session.wait_with([&cat(&session)], [&ringing], None).unwrap();
    assert_eq!(session.child_events(), [(session.id(&ringing), nestty::Event::Bell)]);
}

#[test]
fn the_output_of_a_hidden_pane_seldom_ends_a_wait() {
    let (_send, mut session) = offline();
    let (mut shown, hidden) = (cat(&session), cat(&session));
    session.draw(|frame| shown.draw(frame, frame.area())).unwrap();
    hidden.tty().write("unseen").unwrap();
    let start = Instant::now();
    session.wait_with([&shown], [&hidden], None).unwrap();
    assert!(start.elapsed() >= Duration::from_millis(250));
    assert!(!shown.needs_draw());
}

/// An exit that is taken for mere output is never told in less than 250 ms. One that is told at once
/// may still be slow on a busy machine, so the quickest of several counts.
#[test]
fn an_exit_ends_a_wait_at_once_although_as_many_panes_had_ended_before() {
    let (_send, mut session) = offline();
    let start = |session: &Session<_>| session.spawn(sh("true"), session.area(), None).unwrap();
    for by_restart in [true, false] {
        let mut pane = start(&session);
        pane.tty().wait();
        session.wait_with([], [&pane], None).unwrap();
        let mut end_again = || {
            if by_restart {
                pane.tty_mut().restart().unwrap();
            } else {
                pane = start(&session);
            }
            pane.tty().wait();
            let ended = Instant::now();
            session.wait_with([], [&pane], None).unwrap();
            ended.elapsed()
        };
        assert!((0..20).any(|_| end_again() < Duration::from_millis(250)));
    }
}

#[tokio::test]
async fn a_cancelled_wait_loses_no_event() {
    let (send, mut session) = offline();
    for by_await in [true, false] {
        let cancelled = tokio::time::timeout(Duration::from_millis(1), session.wait_async([]));
        assert!(cancelled.await.is_err());
        send(Input::Focus(true));
        let events = if by_await { session.wait_async([]).await } else { session.wait([]) };
        assert_eq!(events.unwrap(), [Input::Focus(true)]);
    }
}

#[tokio::test]
async fn a_cancelled_wait_loses_no_event_of_a_child() {
    let (_send, mut session) = offline();
    let (tty, guest) = session.tty(session.area()).in_process();
    let pane = session.pane(tty);
    for _ in 0..10 {
        guest.with_mut(|vt| vt.feed(b"\x07"));
        let finished = tokio::select! {
            biased;
            events = session.wait_async([&pane]) => events.is_ok(),
            () = async {} => false,
        };
        if !finished {
            session.wait_async([&pane]).await.unwrap();
        }
        assert_eq!(session.child_events(), [(0, nestty::Event::Bell)]);
    }
}

#[tokio::test]
async fn an_awaited_wait_knows_hidden_panes_and_time_outs() {
    let (_send, mut session) = offline();
    let (mut shown, hidden) = (cat(&session), cat(&session));
    session.draw(|frame| shown.draw(frame, frame.area())).unwrap();
    hidden.tty().write("unseen").unwrap();
    let start = Instant::now();
    session.wait_with_async([&shown], [&hidden], None).await.unwrap();
    assert!(start.elapsed() >= Duration::from_millis(250));
    let events = session.wait_with_async([&shown], [&hidden], Some(Duration::ZERO)).await;
    assert_eq!(events.unwrap(), []);
}
