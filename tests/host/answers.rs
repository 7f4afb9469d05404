//! No answer of a distant host is left for the next program that reads the terminal.

use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use nestty::{Command, Emulator, Input, Session, Tty};
use ratatui::text::Text;
use signal_hook::consts::{SIGTERM, SIGTSTP};
use signal_hook::low_level::raise;

use crate::app::*;

const ROUND_TRIP: Duration = Duration::from_millis(150);
/// Counts the input that comes until there has been none for a second.
const COUNT_INPUT: &str = r#"before=$(stty -g); stty -icanon -echo min 0 time 10
    count=$(cat | wc -c); stty "$before"; echo "read" $count "bytes.""#;

/// Draws one full frame after another. A key says how it gives up the terminal.
fn flooding_app() -> io::Result<()> {
    let mut session = Session::new()?;
    for (number, letter) in ('a'..='z').cycle().enumerate() {
        let mut text = Text::from(vec![letter.to_string().repeat(80).into(); 23]);
        text.push_line(if number < 50 { "starting" } else { "flooding" });
        session.draw(|frame| frame.render_widget(text, frame.area()))?;
        for input in session.wait_with([], [], Some(Duration::from_millis(8)))? {
            let is = |key| input == Input::from(key);
            match () {
                () if is('q') => return Ok(()),
                () if is('x') => process::exit(0),
                () if is('p') => panic!("on purpose"),
                () if is('t') => raise(SIGTERM)?,
                () if is('s') => raise(SIGTSTP)?,
                () if is('z') => session.suspend()?,
                () if is('l') => {
                    let script = format!("{COUNT_INPUT}; read line");
                    session
                        .lend(|| process::Command::new("sh").args(["-c", &script]).status())??;
                }
                // A pane would get it.
                () => assert_eq!(input.pressed(), None),
            }
        }
    }
    Ok(())
}

/// What happens to the answers that are due next.
#[derive(Default)]
struct Trouble {
    stall: Duration,
    loses_probes: bool,
}

/// Runs `app` under a shell, on a host whose answers come a round trip late.
fn start_far_away(app: &[String]) -> (Arc<Tty>, Arc<Mutex<Trouble>>) {
    let (mut answering, (answers, due)) = (Emulator::new(80, 24), mpsc::channel());
    let on_output = move |bytes: &[u8]| {
        answering.feed(bytes);
        let _ = answers.send((Instant::now() + ROUND_TRIP, answering.take_output()));
    };
    let script = format!(r#"set -m; "$@"; {COUNT_INPUT}; read line"#);
    let builder = Tty::builder().size(80, 24).answer_queries(false).on_output(on_output);
    let tty =
        Arc::new(builder.spawn(Command::new("sh").args(["-c", &script, "sh"]).args(app)).unwrap());
    let trouble = Arc::<Mutex<Trouble>>::default();
    let (host, coming) = (Arc::downgrade(&tty), trouble.clone());
    thread::spawn(move || {
        for (time, bytes) in due.iter().filter(|(_, bytes)| !bytes.is_empty()) {
            thread::sleep(time.saturating_duration_since(Instant::now()));
            thread::sleep(std::mem::take(&mut coming.lock().unwrap().stall));
            let mut answers = String::from_utf8(bytes).unwrap();
            if coming.lock().unwrap().loses_probes {
                answers = answers.replace("\x1b[0n", "");
            }
            let Some(host) = host.upgrade() else { return };
            let _ = host.write(answers);
        }
    });
    expect(&tty, "flooding");
    (tty, trouble)
}

#[track_caller]
fn expect_nothing_left(tty: &Tty, key: char) {
    expect(tty, " bytes.");
    let text = tty.screen_text();
    assert!(text.contains("read 0 bytes.") && !text.contains("^["), "after {key}:\n{text}");
    assert_eq!(text.contains("panicked"), key == 'p', "{text}");
    assert!(!tty.with(|vt| vt.screen().is_alternate()));
}

#[test]
fn no_answer_is_left_after_an_exit_a_panic_a_signal_a_suspend_or_for_a_borrower() {
    let app = app(|| flooding_app().map(|()| println!("ended")));
    let hosts = ['q', 'x', 'p', 't', 's', 'z', 'l'].map(|key| {
        let (tty, _) = start_far_away(&app);
        tty.send_key(key).unwrap();
        (tty, key)
    });
    hosts.iter().for_each(|(tty, key)| expect_nothing_left(tty, *key));
}

#[test]
fn a_fatal_signal_waits_for_a_host_that_stalls_for_three_seconds() {
    let (tty, trouble) = start_far_away(&app(|| flooding_app().map(|()| println!("ended"))));
    trouble.lock().unwrap().stall = Duration::from_millis(2800);
    tty.send_key('t').unwrap();
    expect_nothing_left(&tty, 't');
}

#[test]
fn the_host_is_restored_although_its_answers_are_lost() {
    let app = app(|| flooding_app().map(|()| println!("ended")));
    for key in ['q', 't'] {
        let (tty, trouble) = start_far_away(&app);
        trouble.lock().unwrap().loses_probes = true;
        tty.send_key(key).unwrap();
        expect_nothing_left(&tty, key);
    }
}
