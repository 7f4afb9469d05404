//! Reading the terminal: events, and the answers that share their stream.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crossterm::event::{self, KeyCode};
use nestty::{Config, Events, HostBackend, Input, Key, Rgb, Tty};
use ratatui::widgets::Widget;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::app::*;

#[test]
fn clear_and_insert_before_work_while_another_thread_reads_events() {
    let app =
        app(|| {
            let viewport = Viewport::Inline(1);
            let mut terminal = nestty::init_with_options(TerminalOptions { viewport });
            let reader = thread::spawn(key);
            // crossterm's own query works until the reader has the lock. Then it fails, or hangs.
            let (answered, answers) = mpsc::channel();
            thread::spawn(move || {
                while crossterm::cursor::position().is_ok() && answered.send(()).is_ok() {}
            });
            while answers.recv_timeout(Duration::from_secs(3)).is_ok() {}
            for line in ["one", "two"] {
                terminal.insert_before(1, |buf| line.render(buf.area, buf))?;
                terminal.clear()?;
            }
            say(&mut terminal, "status")?;
            reader.join().unwrap().map(drop)
        });
    expect(&start(under_shell(&app)), "$ app\none\ntwo\nstatus\n");
}

#[test]
fn an_inline_app_starts_at_the_cursor_without_raw_mode_too() {
    let app = app(|| {
        let options = TerminalOptions { viewport: Viewport::Inline(1) };
        let mut terminal = Terminal::with_options(HostBackend::stdout()?, options)?;
        terminal.insert_before(1, |buf| "one".render(buf.area, buf))?;
        say(&mut terminal, "status")?;
        println!();
        Ok(())
    });
    let tty = start(under_shell(&app));
    expect_restored(&tty, 0);
    expect(&tty, "$ app\none\nstatus\n");
}

#[test]
fn events_and_wakes_arrive_and_crossterm_has_the_input_back_afterwards() {
    let app = app(|| {
        nestty::run(|terminal| {
            let events = Events::new();
            say(terminal, "ready")?;
            // A resize during the reader's start is reported ahead of its signal, and crossterm
            // loses a reply that comes together with a signal.
            while !events.wait(None)?.contains(&Key::Enter.into()) {}
            say(terminal, "reading")?;
            while !events.wait(None)?.contains(&Input::Resize(60, 10)) {}
            let (wake, (report, news)) = (events.waker(), mpsc::channel());
            thread::spawn(move || report.send(()).map(|()| wake()));
            // The wake may come together with an event.
            while events.wait(None).map(|_| news.try_recv().is_err())? {}
            drop(events);

            // This fails for as long as the reader holds crossterm's lock.
            crossterm::cursor::position()?;
            say(terminal, "dropped")?;
            assert_eq!(key()?, KeyCode::Char('x'));
            Ok(())
        })
    });
    let tty = start(under_shell(&app));
    expect(&tty, "ready");
    tty.send_key('\r').unwrap();
    expect(&tty, "reading");
    tty.resize(60, 10);
    expect(&tty, "dropped");
    tty.send_key('x').unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn a_resize_before_the_first_wait_is_reported() {
    let app = app(|| {
        nestty::run(|terminal| {
            let events = Events::new();
            say(terminal, "ready")?;
            while terminal.size()?.width != 60 {
                thread::sleep(Duration::from_millis(5));
            }
            assert_eq!(events.wait(None)?, [Input::Resize(60, 10)]);
            Ok(())
        })
    });
    let tty = start(under_shell(&app));
    expect(&tty, "ready");
    tty.resize(60, 10);
    expect_restored(&tty, 0);
}

#[test]
fn a_burst_of_keys_arrives_whole() {
    let app = app(|| {
        nestty::run(|terminal| {
            let (events, mut count) = (Events::new(), 0);
            loop {
                say(terminal, &format!("{count} keys"))?;
                count += events.wait(None)?.iter().filter_map(Input::pressed).count();
            }
        })
    });
    let tty = start(under_shell(&app));
    expect(&tty, "0 keys");
    tty.write([b'x'; 20000]).unwrap();
    expect(&tty, "20000 keys");
}

#[test]
fn a_program_that_is_started_for_a_key_gets_all_of_the_input() {
    let app = app(|| {
        let events = Events::new();
        nestty::run(|terminal| say(terminal, "ready").and_then(|()| events.wait(None)))?;
        let script = "echo editing; read one; read two; echo \"got $one $two\"";
        std::process::Command::new("sh").args(["-c", script]).status().map(drop)
    });
    let tty = start(under_shell(&app));
    expect(&tty, "ready");
    tty.send_key('e').unwrap();
    expect(&tty, "editing");
    tty.write(b"a\rb\r").unwrap();
    expect(&tty, "got a b");
}

#[test]
fn the_hosts_colours_are_asked_for_once_and_keys_typed_ahead_are_kept() {
    let app = app(|| {
        nestty::run(|terminal| {
            say(terminal, "ready")?;
            // Returns with the key still in the queue.
            event::poll(PATIENCE)?;
            for _ in 0..2 {
                let (theme, key) = (nestty::host_theme(), key()?);
                say(terminal, &format!("{key} {:?} dark={}", theme.background, theme.is_dark()))?;
                event::poll(PATIENCE)?;
            }
            Ok(())
        })
    });
    let mut config = Config::default();
    config.theme.background = Rgb::new(250, 240, 230);
    let tty = Tty::builder().config(config).spawn(under_shell(&app)).unwrap();
    expect(&tty, "ready");
    for key in ['x', 'y'] {
        tty.send_key(key).unwrap();
        expect(&tty, &format!("{key} Rgb {{ r: 250, g: 240, b: 230 }} dark=false"));
        tty.with_mut(|vt| vt.set_theme(Default::default()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_app_is_never_scheduled() {
    use std::fs;

    let app = app(|| {
        nestty::run(|terminal| {
            let events = Events::new();
            let cat = nestty::Command::new("cat");
            let mut pane = nestty::Pane::new(Tty::builder().on_wake(events.waker()).spawn(cat)?);
            pane.tty().write(b"ready")?;
            loop {
                terminal.draw(|frame| pane.draw(frame, frame.area()))?;
                events.wait(None)?;
            }
        })
    });
    let tty = start(nestty::Command::new(&app[0]).args(&app[1..]));
    expect(&tty, "ready");
    let switches = || -> Vec<String> {
        let threads = fs::read_dir(format!("/proc/{}/task", tty.process_id().unwrap())).unwrap();
        let status =
            threads.filter_map(|it| fs::read_to_string(it.ok()?.path().join("status")).ok());
        let status: String = status.collect();
        let lines = status.lines().filter(|it| it.contains("ctxt") || it.starts_with("State"));
        lines.map(String::from).collect()
    };
    let quiet = (0..20).any(|_| {
        let before = switches();
        thread::sleep(Duration::from_millis(1500));
        before == switches() && before.iter().any(|line| line.contains("sleeping"))
    });
    assert!(quiet, "{:?}", switches());
}
