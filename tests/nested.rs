//! A ratatui app in a pane of another.
#![cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]

use std::io::{self, ErrorKind};
use std::sync::mpsc;
use std::time::Duration;

use nestty::{
    CursorShape, EmulatorBackend, Host, Input, Key, MouseAction, MouseButton, MouseInput, Nested,
    Pane, Progress, ProgressState, Tty,
};
use ratatui::prelude::*;
use ratatui::widgets::Block;
use ratatui::{TerminalOptions, Viewport};

const PATIENCE: Duration = Duration::from_secs(60);

fn nested(cols: u16, rows: u16) -> (Pane, Nested) {
    Nested::new(Tty::builder().size(cols, rows)).unwrap()
}

fn outer(cols: u16, rows: u16) -> Terminal<EmulatorBackend> {
    Terminal::new(EmulatorBackend::new(cols, rows)).unwrap()
}

fn draw(terminal: &mut Terminal<impl Backend>, pane: &mut Pane) {
    terminal.draw(|frame| pane.draw(frame, frame.area())).unwrap();
}

fn say(app: &mut Nested, widget: impl Widget) -> io::Result<()> {
    app.terminal.draw(|frame| frame.render_widget(widget, frame.area())).map(drop)
}

fn pending(app: &Nested) -> Vec<Input> {
    app.events.wait(Some(Duration::ZERO)).unwrap()
}

fn click(col: u16, row: u16) -> Input {
    MouseInput::new(MouseAction::Press(MouseButton::Left), col, row).into()
}

#[test]
fn its_frame_cursor_title_and_progress_show_like_a_childs() -> io::Result<()> {
    let (pane, mut app) = nested(4, 1);
    let (mut pane, mut outer) = (pane.block(Block::bordered()), outer(6, 3));
    app.terminal.draw(|frame| {
        frame.render_widget("hi".red(), frame.area());
        frame.set_cursor_position((2, 0));
    })?;
    app.terminal.set_title("inner")?;
    app.terminal.set_progress(Progress::new(ProgressState::Paused, 9))?;
    app.terminal.set_cursor_shape(CursorShape::Bar, false)?;
    draw(&mut outer, &mut pane);

    let middle = Line::from_iter(["│".into(), "hi".red(), "  │".into()]);
    outer.backend().assert_buffer_lines(["┌────┐".into(), middle, "└────┘".into()]);
    outer.backend().assert_cursor_position((3, 1));
    assert_eq!(pane.tty().title(), "inner");
    assert_eq!(pane.tty().progress(), Progress::new(ProgressState::Paused, 9));
    assert_eq!(pane.tty().with(|vt| vt.screen().cursor().shape), CursorShape::Bar);

    app.exit(4);
    assert_eq!(pane.tty().exit_status().map(|it| it.code()), Some(4));
    assert_eq!(pane.tty().progress(), Progress::default());
    Ok(())
}

#[test]
fn it_gets_resizes_keys_and_the_mouse_in_its_own_coordinates() -> io::Result<()> {
    let (mut pane, mut app) = nested(80, 24);
    outer(20, 10).draw(|frame| pane.draw(frame, Rect::new(5, 3, 8, 4)))?;
    let (key, paste) = (Input::from(Key::F(5)), Input::Paste("text".into()));
    for event in [&key, &paste, &click(0, 0), &click(7, 4)] {
        pane.handle_input(event);
    }
    assert_eq!(pending(&app), [Input::Resize(8, 4), key, paste, click(2, 1)]);
    assert_eq!(app.terminal.draw(|_| ())?.area, Rect::new(0, 0, 8, 4));
    Ok(())
}

#[test]
fn a_resize_that_is_undone_between_two_frames_loses_nothing() -> io::Result<()> {
    let (mut pane, mut app) = nested(6, 1);
    say(&mut app, "abcdef")?;
    let mut wide = outer(6, 1);
    draw(&mut outer(2, 1), &mut pane);
    draw(&mut wide, &mut pane);
    say(&mut app, "abcdef")?;
    draw(&mut wide, &mut pane);
    wide.backend().assert_lines(["abcdef"]);
    Ok(())
}

#[test]
fn the_outer_app_is_woken_by_a_resize_and_a_changed_frame_only() -> io::Result<()> {
    let (wake, woken) = mpsc::channel();
    let (mut pane, mut app) = Nested::new(Tty::builder().on_wake(move || _ = wake.send(())))?;
    let mut outer = outer(6, 1);
    pane.tty().size();
    woken.try_iter().for_each(drop);
    draw(&mut outer, &mut pane);
    assert_eq!(woken.try_iter().count(), 1);
    for (text, wakes) in [("a", 1), ("a", 0), ("b", 1)] {
        say(&mut app, text)?;
        assert_eq!(woken.try_iter().count(), wakes, "{text}");
        draw(&mut outer, &mut pane);
    }
    Ok(())
}

#[test]
fn an_inline_app_fills_the_panes_scrollback() -> io::Result<()> {
    let options = TerminalOptions { viewport: Viewport::Inline(1) };
    let (pane, mut app) = Nested::with_options(Tty::builder().size(6, 2), options)?;
    for line in ["1", "2", "3"] {
        app.terminal.insert_before(1, |buf| line.render(buf.area, buf))?;
    }
    say(&mut app, "status")?;
    assert_eq!(pane.tty().with(|vt| vt.screen().history_lines()), ["1", "2"]);
    assert_eq!(pane.tty().with(|vt| vt.screen().lines()), ["3", "status"]);
    Ok(())
}

#[test]
fn an_error_or_a_panic_ends_a_thread_as_it_ends_a_program() -> io::Result<()> {
    for (panics, code, message) in [(false, 1, "Error: no disk"), (true, 101, "Panic: no disk")] {
        let (pane, app) = nested(20, 2);
        app.spawn(move |_, _| {
            assert!(!panics, "no disk");
            Err(io::Error::other("no disk"))
        })?;
        assert_eq!(pane.tty().wait().code(), code);
        assert_eq!(pane.tty().with(|vt| vt.screen().lines())[1], message);
    }
    Ok(())
}

#[test]
fn a_thread_ends_when_its_pane_is_dropped_or_killed() -> io::Result<()> {
    for kill in [false, true] {
        let (pane, app) = nested(6, 1);
        let (report, ended) = mpsc::channel();
        app.spawn(move |terminal, events| {
            let mut run = || -> io::Result<()> {
                loop {
                    terminal.draw(|frame| frame.render_widget("up", frame.area()))?;
                    events.wait(None)?;
                }
            };
            report.send(run().unwrap_err().kind()).map_err(io::Error::other)
        })?;
        pane.tty().wait_for_text("up", PATIENCE)?;
        if kill {
            pane.tty().kill()?
        } else {
            drop(pane)
        }
        assert_eq!(ended.recv_timeout(PATIENCE), Ok(ErrorKind::BrokenPipe));
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn progress_climbs_from_a_child_in_a_nested_app_to_the_outer_apps_host() -> io::Result<()> {
    use nestty::{Command, Events};

    let (_input, events) = Events::channel();
    let (mut pane, app) = Nested::new(Tty::builder().on_wake(events.waker()))?;
    app.spawn(|terminal, events| {
        let script = r"read value; printf '\033]9;4;2;%s\007' $value; read rest";
        let child = Command::new("sh").args(["-c", script]);
        let mut shell = Pane::new(Tty::builder().on_wake(events.waker()).spawn(child)?);
        loop {
            draw(terminal, &mut shell);
            terminal.set_progress(shell.tty().progress())?;
            for event in events.wait(None)? {
                shell.handle_input(event);
            }
        }
    })?;

    let mut outer = outer(10, 3);
    for (keys, expected) in
        [("42", Progress::new(ProgressState::Error, 42)), ("", Progress::default())]
    {
        for code in keys.chars().map(Key::Char).chain([Key::Enter]) {
            pane.handle_input(code);
        }
        let start = std::time::Instant::now();
        loop {
            outer.set_progress(pane.tty().progress())?;
            draw(&mut outer, &mut pane);
            if outer.backend().emulator().progress() == expected {
                break;
            }
            assert!(start.elapsed() < PATIENCE, "{:#}", outer.backend());
            events.wait(Some(PATIENCE))?;
        }
        outer.backend().assert_lines(["42"]);
    }
    Ok(())
}
