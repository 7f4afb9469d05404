//! Sessions on byte streams.

use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use nestty::{Emulator, Event, Key, KeyInput, Modifiers, Rgb, Tty};
use ratatui::prelude::*;

use crate::app::*;
use crate::client::Client;
use crate::session::sh;

fn expect_event(tty: &Tty, event: &Event) {
    let start = Instant::now();
    while !tty.take_events().contains(event) {
        assert!(start.elapsed() < PATIENCE, "no {event:?}");
        thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn two_sessions_share_one_child_and_each_has_its_output_its_bell_and_its_own_colours() {
    let script = r#"stty raw -echo; printf ready; while key=$(dd bs=1 count=1 2>/dev/null); do
        printf '\033]11;?\007'; color=$(dd bs=1 count=24 2>/dev/null | cut -c10-13)
        printf '\r\n%s %s %s\007' $key "$(stty size)" $color; done"#;
    let child = Tty::spawn(sh(script), 80, 24).unwrap();
    let dark = Client::with_background(40, 10, Rgb::new(0x11, 0, 0));
    let light = Client::with_background(60, 15, Rgb::new(0xee, 0xee, 0xee));
    for client in [&dark, &light] {
        client.serve(|_| Ok(child.share()));
        expect(&client.screen, "ready");
    }
    for (typist, key, line) in [(&light, 'l', "l 15 60 eeee"), (&dark, 'd', "d 10 40 1111")] {
        typist.screen.send_key(key).unwrap();
        for client in [&dark, &light] {
            expect(&client.screen, line);
            expect_event(&client.screen, &Event::Bell);
        }
        // Bells that come closer together are one.
        thread::sleep(Duration::from_millis(250));
    }
}

#[test]
fn a_client_is_set_up_read_exactly_and_restored() {
    let client = Client::new(40, 10);
    let script = r"stty raw -echo; printf '\033[>1u\033]2;far\007\033]12;red\007ready'; dd bs=1 count=7 2>/dev/null | cat -v; head -c 1";
    client.serve(|session| session.tty(session.area()).spawn(sh(script)));
    let screen = &client.screen;
    let color = |vt: &Emulator| vt.screen().redefined_cursor_color();
    screen.wait_until(|vt| vt.title() == "far" && color(vt).is_some(), PATIENCE).unwrap();
    expect(screen, "ready");
    assert_eq!(modes_set(screen, &[1003, 1004, 1049, 2004]), [1003, 1004, 1049, 2004]);
    screen.send_key(KeyInput::new(Key::Enter, Modifiers::SHIFT)).unwrap();
    expect(screen, "ready^[[13;2u");
    screen.send_key('q').unwrap();
    screen.wait_until(|vt| !vt.screen().is_alternate(), PATIENCE).unwrap();
    assert_eq!(modes_set(screen, &[1003, 1004, 2004, 2031]), []);
    assert_eq!((screen.title(), screen.with(color)), (String::new(), None));
}

#[test]
fn the_app_ends_when_its_client_goes() {
    let client = Client::new(40, 10);
    let mut session = client.session();
    drop(client);
    let error = std::iter::repeat_with(|| session.wait([])).find_map(Result::err).unwrap();
    assert_eq!(error.kind(), ErrorKind::BrokenPipe);
    assert!(session.draw(|_| ()).is_err());
}

#[test]
fn a_stalled_client_does_not_hold_up_an_app_that_drops_its_events_first() {
    let client = Client::new(40, 10);
    let (mut terminal, events) = (client.remote.terminal().unwrap(), client.remote.events());
    let _stall = client.stall();
    say(&mut terminal, "unseen").unwrap();
    let (done, ended) = std::sync::mpsc::channel();
    thread::spawn(move || {
        drop((events, terminal));
        done.send(())
    });
    ended.recv_timeout(PATIENCE).unwrap();
}

#[test]
fn ctrl_c_reaches_a_flooding_child_while_the_host_takes_nothing() {
    let client = Client::new(80, 24);
    let script = "trap 'echo; echo interrupted; exec cat' INT; echo ready; read go; while :; do seq 1000; done";
    let child = Tty::spawn(sh(script), 80, 24).unwrap();
    client.serve(|_| Ok(child.share()));
    expect(&client.screen, "ready");
    let stall = client.stall();
    client.screen.write("\r").unwrap();
    child.wait_until(|vt| vt.screen().line_range().end > 50_000, PATIENCE).unwrap();
    client.screen.write("\x03").unwrap();
    expect(&child, "interrupted");
    drop(stall);
    let last = child.screen_text();
    client.screen.wait_for_text(last.trim_end(), PATIENCE).unwrap();
}

#[test]
fn frames_that_a_stalled_host_has_not_begun_to_take_are_replaced() {
    let client = Client::new(30, 12);
    let received = Arc::new(AtomicUsize::new(0));
    let count = received.clone();
    client.screen.watch(|_| {
        move |_, traffic| {
            if let nestty::Traffic::Output(bytes) = traffic {
                count.fetch_add(bytes.len(), Ordering::Relaxed);
            }
            std::ops::ControlFlow::Continue(())
        }
    });
    let mut session = client.session();
    let mut dice = fastrand::Rng::with_seed(22);
    let mut lines: Vec<Line> = vec![Line::default(); 12];
    for _ in 0..30 {
        let (stall, before) = (client.stall(), received.load(Ordering::Relaxed));
        for _ in 0..dice.usize(1..40) {
            let word = ["", "scroll me", "漢字", "👩‍💻 x", "e\u{301}"][dice.usize(..5)];
            let line = word.repeat(dice.usize(..4)).fg(Color::Indexed(dice.u8(16..)));
            match dice.u8(..3) {
                0 => lines.rotate_left(1),
                1 => lines[dice.usize(..12)] = line.into(),
                _ => {}
            }
            let cursor = dice.bool().then(|| (dice.u16(..30), dice.u16(..12)));
            let draw = |frame: &mut Frame| {
                frame.render_widget(Text::from(lines.clone()), frame.area());
                cursor.into_iter().for_each(|at| frame.set_cursor_position(at));
            };
            session.draw(draw).unwrap();
        }
        drop(stall);
        let picture = |vt: &Emulator| {
            let cursor = Some(vt.screen().cursor()).filter(|it| it.visible);
            (vt.export(nestty::Format::Ansi).to_string(), cursor.map(|it| (it.col, it.row)))
        };
        let wanted = picture(session.terminal().backend().emulator());
        client.screen.wait_until(|vt| picture(vt) == wanted, PATIENCE).unwrap();
        assert!(received.load(Ordering::Relaxed) - before < 3 * 30 * 12 * 4);
    }
}

#[test]
fn a_frame_that_waits_is_not_lost_to_a_call_that_sends_nothing() {
    let client = Client::new(30, 4);
    let mut session = client.session();
    let stall = client.stall();
    // The first of these holds up the writing thread.
    for text in ["one", "two", "the last"] {
        say(session.terminal_mut(), text).unwrap();
    }
    session.terminal_mut().hide_cursor().unwrap();
    for _ in 0..2 {
        say(session.terminal_mut(), "the last").unwrap();
    }
    drop(stall);
    expect(&client.screen, "the last");
}

#[test]
fn an_image_in_a_frame_that_is_replaced_still_arrives_and_still_goes() {
    let client = Client::new(20, 6);
    let mut session = client.session();
    let (tty, guest) = session.tty(session.area()).in_process();
    let mut pane = session.pane(tty);
    let image = "\x1b_Ga=T,f=24,s=1,v=1,c=4,r=2;/wAA\x1b\\";
    for (steps, images) in [(["a", image, "b"], 1), (["c", "\x1b[2J", "d"], 0)] {
        let stall = client.stall();
        for step in steps {
            guest.with_mut(|vt| vt.feed(step.as_bytes()));
            session.draw(|frame| pane.draw(frame, frame.area())).unwrap();
        }
        drop(stall);
        expect(&client.screen, steps[2]);
        let shown = |vt: &Emulator| vt.screen().images().len().min(1) == images;
        client.screen.wait_until(shown, PATIENCE).unwrap();
    }
}
