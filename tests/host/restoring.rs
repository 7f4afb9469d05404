//! However an app ends, and whichever thread panics, the terminal is left in order.

use std::{io, process, thread};

use crossterm::event::KeyCode;
use nestty::{Capture, Command, CursorShape, Events, Host, Nested, Progress, ProgressState, Tty};
use ratatui::{TerminalOptions, Viewport};

use crate::app::*;

/// Changes all that can be changed, and shows it.
pub(crate) fn take_over<B>(terminal: &mut ratatui::Terminal<B>) -> io::Result<()>
where
    B: ratatui::backend::Backend<Error = io::Error> + Host,
{
    nestty::capture(Capture::default())?;
    terminal.set_title("app")?;
    terminal.set_progress(Progress::new(ProgressState::Normal, 37))?;
    terminal.set_cursor_shape(CursorShape::Bar, false)?;
    say(terminal, "in charge")
}

#[track_caller]
pub(crate) fn expect_taken_over(tty: &Tty) {
    expect(tty, "in charge");
    expect_progress(tty, ProgressState::Normal, 37);
    // ratatui's own backend sends a frame in pieces, of which this is the last.
    tty.wait_until(|vt| !vt.screen().cursor().visible, PATIENCE).unwrap();
    assert_eq!(modes_set(tty, &[25, 1003, 1004, 1006, 2004]), [1003, 1004, 1006, 2004]);
    assert_eq!(ask(tty, "\x1b[?u"), "\x1b[?5u");
    assert_eq!(tty.title(), "app");
    assert_eq!(tty.with(|vt| vt.screen().cursor().shape), CursorShape::Bar);
}

/// Starts the app, checks that it has the terminal, and presses a key.
#[track_caller]
fn start_and_press(app: &[String]) -> Tty {
    let tty = start(under_shell(app));
    expect_taken_over(&tty);
    tty.send_key('x').unwrap();
    tty
}

fn lines(tty: &Tty) -> Vec<String> {
    tty.with(|vt| [vt.screen().history_lines(), vt.screen().lines()].concat())
}

#[test]
fn after_run() {
    let app = app(|| nestty::run(|terminal| take_over(terminal).and_then(|()| key()).map(drop)));
    let tty = start_and_press(&app);
    expect_restored(&tty, 0);
    assert_eq!(lines(&tty)[..3], ["$ app", "settings kept", "exit 0."]);
}

#[test]
fn after_an_exit_without_restore() {
    let app = app(|| {
        let mut terminal = nestty::init();
        take_over(&mut terminal)?;
        key()?;
        process::exit(3)
    });
    expect_restored(&start_and_press(&app), 3);
}

#[test]
fn after_a_panic_in_the_middle_of_a_frame() {
    let app = app(|| {
        let mut terminal = nestty::init();
        take_over(&mut terminal)?;
        key()?;
        terminal.draw(|_| panic!("first\nsecond")).map(drop)
    });
    let tty = start_and_press(&app);
    expect_restored(&tty, 101);
    expect(&tty, "\nfirst\nsecond\n");
}

#[test]
fn after_a_panic_in_an_inline_app_whose_output_stays() {
    let app = app(|| {
        let viewport = Viewport::Inline(2);
        let mut terminal = nestty::init_with_options(TerminalOptions { viewport });
        take_over(&mut terminal)?;
        key()?;
        panic!("first\nsecond")
    });
    let tty = start_and_press(&app);
    expect_restored(&tty, 101);
    expect(&tty, "\nfirst\nsecond\n");
    assert_eq!(lines(&tty)[..2], ["$ app", "in charge"]);
}

#[test]
fn after_a_panic_on_ratatuis_own_backend() {
    let app = app(|| {
        ratatui::run(|terminal| {
            take_over(terminal)?;
            key()?;
            panic!("boom")
        })
    });
    expect_restored(&start_and_press(&app), 101);
}

#[test]
fn an_app_takes_the_terminal_again_after_another_threads_panic() {
    let app = app(|| {
        nestty::run(|terminal| {
            take_over(terminal)?;
            let (events, mut panicked) = (Events::new(), false);
            loop {
                for event in events.wait(None)? {
                    match event.pressed().map(|key| key.code) {
                        Some(KeyCode::Char('q')) => return Ok(()),
                        Some(_) => drop(thread::spawn(|| panic!("first\nsecond"))),
                        // Nothing but the panic wakes the app.
                        None => panicked = true,
                    }
                }
                say(terminal, if panicked { "in charge again" } else { "in charge" })?;
            }
        })
    });
    let tty = start_and_press(&app);
    expect(&tty, "in charge again");
    expect_taken_over(&tty);
    assert!(tty.with(|vt| vt.screen().is_alternate()));
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
    expect(&tty, "\nfirst\nsecond\n");
}

#[test]
fn a_panic_in_a_wake_callback_is_reported_and_the_app_goes_on() {
    let app = app(|| {
        nestty::run(|terminal| {
            take_over(terminal)?;
            key()?;
            let tty = Tty::builder().on_wake(|| panic!("boom")).spawn(Command::new("true"))?;
            let error = loop {
                match tty.take_error() {
                    Some(error) => break error,
                    None => thread::sleep(std::time::Duration::from_millis(5)),
                }
            };
            // The callback may run again, and each panic wakes the app.
            loop {
                say(terminal, &format!("in charge: {error}"))?;
                if crossterm::event::read()?.is_key() {
                    return Ok(());
                }
            }
        })
    });
    let tty = start_and_press(&app);
    expect(&tty, "in charge: the wake callback panicked: boom");
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn the_panic_of_a_nested_app_ends_only_that_app() {
    let app = app(|| {
        nestty::run(|terminal| {
            take_over(terminal)?;
            key()?;
            let (mut pane, inner) = Nested::new(Tty::builder())?;
            inner.spawn(|_, _| panic!("boom"))?;
            assert_eq!(pane.tty().wait().code(), 101);
            terminal.draw(|frame| pane.draw(frame, frame.area()))?;
            key().map(drop)
        })
    });
    let tty = start_and_press(&app);
    expect(&tty, "Panic: boom");
    assert_eq!(modes_set(&tty, &[1003, 1049, 2004]), [1003, 1049, 2004]);
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn an_app_that_ratatuis_hook_has_stripped_of_the_terminal_gets_an_error() {
    let app = app(|| {
        ratatui::run(|terminal| {
            take_over(terminal)?;
            let events = Events::new();
            loop {
                if events.wait(None)?.iter().any(|event| event.pressed().is_some()) {
                    thread::spawn(|| panic!("boom"));
                }
            }
        })
    });
    let tty = start_and_press(&app);
    expect_restored(&tty, 1);
    expect(&tty, "\nboom\n");
    expect(&tty, "another thread panicked");
}

#[test]
fn the_terminal_can_be_taken_twice() {
    let app = app(|| {
        nestty::run(take_over)?;
        nestty::run(|terminal| {
            take_over(terminal)?;
            say(terminal, "in charge again")?;
            key().map(drop)
        })
    });
    let tty = start(under_shell(&app));
    expect(&tty, "in charge again");
    expect_taken_over(&tty);
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn after_a_panic_of_an_app_on_a_thread_of_any_name() {
    let app = app(|| {
        let ui = thread::Builder::new().name("ui".into()).spawn(|| -> io::Result<()> {
            let mut terminal = nestty::init();
            take_over(&mut terminal)?;
            key()?;
            panic!("boom")
        })?;
        assert!(ui.join().is_err());
        process::exit(7)
    });
    let tty = start_and_press(&app);
    expect_restored(&tty, 7);
    expect(&tty, "\nboom\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_that_is_named_main_does_not_take_the_app_with_it() {
    let app = app(|| {
        nestty::run(|terminal| {
            take_over(terminal)?;
            key()?;
            let worker = thread::Builder::new().name("main".into()).spawn(|| panic!("boom"))?;
            assert!(worker.join().is_err());
            say(terminal, "in charge again")?;
            key().map(drop)
        })
    });
    let tty = start_and_press(&app);
    expect(&tty, "in charge again");
    expect_taken_over(&tty);
}
