//! Exchanges that were recorded between a client and a keeper of the protocol's first version.
//!
//! Keepers of that version may still be running, so never record them anew.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::{UnixListener, UnixStream};
use std::{fs, thread};

use nestty::{Color, Event, Keeper, Tty};

use crate::{Home, PATIENCE, all_lines, exit_code, sees, until};

const GREETING_BYTES: usize = 17;
const RESYNC: u8 = 8;
const CHECK: u8 = 9;

fn recorded(name: &str) -> Vec<u8> {
    fs::read(format!("{}/tests/keep/v1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The frames after the greeting, each of which begins with its kind.
fn frames(bytes: &[u8]) -> Vec<&[u8]> {
    let (mut rest, mut frames) = (&bytes[GREETING_BYTES..], Vec::new());
    while let [_, a, b, c, d, ..] = *rest {
        frames.push(rest.split_off(..5 + u32::from_le_bytes([a, b, c, d]) as usize).unwrap());
    }
    frames
}

/// Sends `bytes` and no more, and returns all that comes back.
fn exchange(mut socket: UnixStream, bytes: &[u8]) -> Vec<u8> {
    let mut answer = Vec::new();
    // The other side may close the connection at any point.
    let _ = socket.write_all(bytes).and_then(|()| socket.shutdown(Shutdown::Write));
    let _ = socket.read_to_end(&mut answer);
    answer
}

/// Attaches to a keeper that sends `updates`. Gives the `Tty` and the kinds of its requests.
fn follow(updates: &[u8]) -> (Tty, Vec<u8>) {
    let (mut requests, writer) = io::pipe().unwrap();
    let (reader, mut keeper) = io::pipe().unwrap();
    let tty = thread::scope(|scope| {
        scope.spawn(|| keeper.write_all(updates).unwrap());
        Tty::builder().attach_stream(reader, writer).unwrap()
    });
    tty.wait_timeout(PATIENCE).unwrap();
    drop(keeper);
    let mut sent = Vec::new();
    requests.read_to_end(&mut sent).unwrap();
    (tty, frames(&sent).iter().map(|frame| frame[0]).collect())
}

#[test]
fn a_client_follows_the_first_keeper_and_agrees_with_its_checksums() {
    let updates = recorded("attach.updates");
    assert!(frames(&updates).iter().any(|frame| frame[0] == CHECK));
    let (tty, requests) = follow(&updates);
    assert!(!requests.contains(&RESYNC));

    let last = ["red 漢", "", "ready", "own words", "got text 8 40", "bye"];
    let lines = (1..=20).map(|number| number.to_string()).chain(last.map(String::from));
    assert_eq!(all_lines(&tty), lines.collect::<Vec<_>>());
    assert_eq!((exit_code(&tty), tty.size(), tty.title()), (7, (40, 8), "kept".into()));
    tty.with(|vt| {
        let color = |row| vt.screen().row(row).unwrap().cell(0).unwrap().style().fg();
        assert_eq!(
            (color(2), color(5), vt.cell_size()),
            (Color::Ansi(1), Color::Ansi(2), (11, 22))
        );
        assert_eq!(vt.screen().images().len(), usize::from(cfg!(feature = "images")));
    });
    let built = Event::Notification { title: String::new(), body: "built".into() };
    let copied = Event::Clipboard { primary: false, text: "hi".into() };
    assert_eq!(tty.take_events()[..3], [built, copied, Event::Bell]);
}

#[test]
fn a_client_skips_what_it_does_not_know_and_asks_for_a_snapshot_if_it_has_drifted() {
    let updates = recorded("attach.updates");
    // A later version, with a kind of its own before each frame, and output that parses otherwise.
    let mut later = [&updates[..GREETING_BYTES - 2], &[9, 0]].concat();
    for frame in frames(&updates) {
        later.extend([&[200, 3, 0, 0, 0, 1, 2, 3], frame].concat());
    }
    let word = later.windows(8).position(|bytes| bytes == b"got text").unwrap();
    later[word] = b'n';
    let (tty, requests) = follow(&later);
    assert!(tty.screen_text().contains("not text"));
    assert_eq!(requests.iter().filter(|&&kind| kind == RESYNC).count(), 1);
}

/// Runs `call` against a keeper that answers as was recorded, and checks that it is asked the same.
fn with_first_keeper<T: Send>(name: &str, call: impl FnOnce(Keeper) -> T + Send) -> T {
    let home = Home::new();
    assert_eq!(home.names(), [""; 0]);
    let listener = UnixListener::bind(home.folder.join("one.nestty")).unwrap();
    thread::scope(|scope| {
        let client = scope.spawn(|| call(home.one()));
        let asked = exchange(listener.accept().unwrap().0, &recorded(&format!("{name}.updates")));
        assert_eq!(frames(&asked), frames(&recorded(&format!("{name}.requests"))));
        client.join().unwrap()
    })
}

#[test]
fn the_first_keeper_can_be_listed_and_stopped() {
    let pane = with_first_keeper("list", |keeper| keeper.describe()).unwrap();
    assert_eq!((&*pane.title, &*pane.note, pane.size), ("kept", "left", (30, 6)));
    assert_eq!((pane.clients, pane.exit_status, pane.alerted), (0, None, true));
    with_first_keeper("note", |keeper| keeper.set_note("left")).unwrap();
    with_first_keeper("stop", |keeper| keeper.stop()).unwrap();
}

#[test]
fn a_keeper_serves_the_first_client() {
    let home = Home::new();
    let tty = home.start("stty -echo; echo ready; read a; echo got $a $(stty size); read a");
    sees(&tty, "ready");
    let send = |name| {
        exchange(UnixStream::connect(home.folder.join("one.nestty")).unwrap(), &recorded(name))
    };
    send("attach.requests");
    sees(&tty, "own words\ngot text 8 40");
    send("note.requests");
    assert_eq!(home.describe().note, "left");
    send("stop.requests");
    until(|| home.files().is_empty());
}

/// The recording with a few of the bytes after its greeting changed.
fn damaged(name: &str, random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = recorded(name);
    for _ in 0..random.usize(1..4) {
        // Most of the updates' bytes are the snapshot's, which has a checksum of its own.
        let len = bytes.len();
        let start = if random.bool() {
            GREETING_BYTES
        } else {
            len.saturating_sub(600).max(GREETING_BYTES)
        };
        bytes[random.usize(start..len)] =
            if random.bool() { random.u8(..) } else { random.u8(..16) };
    }
    bytes
}

#[test]
fn damaged_updates_end_a_client_with_an_error_at_worst() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let updates = io::Cursor::new(damaged("attach.updates", &mut random));
        if let Ok(tty) = Tty::builder().attach_stream(updates, io::sink()) {
            tty.wait_timeout(PATIENCE).unwrap();
            let error = tty.take_error().map(|error| error.to_string()).unwrap_or_default();
            assert!(!error.contains("panicked"), "{error}");
        }
    }
}

#[test]
fn damaged_requests_never_crash_a_keeper() {
    let (home, mut random) = (Home::new(), fastrand::Rng::with_seed(2));
    let keep = || Tty::builder().keep(home.one(), home.sh("exec cat")).unwrap();
    let mut witness = keep();
    for _ in 0..300 {
        let requests = damaged("attach.requests", &mut random);
        // An earlier one may have become a request to stop.
        if let Ok(socket) = UnixStream::connect(home.folder.join("one.nestty")) {
            exchange(socket, &requests);
        }
        if let Some(status) = witness.exit_status() {
            assert!(status.is_known(), "{:?}", witness.take_error());
            drop(witness);
            witness = keep();
        }
    }
}
