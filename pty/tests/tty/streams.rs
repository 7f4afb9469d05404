use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nestty_emulator::Key;
use nestty_pty::{Signal, Tty};

use crate::common::{PATIENCE, eventually, text};

/// A `Tty`, the far end of its stream, and the sizes that it has passed on.
fn connected(read_timeout: Option<Duration>) -> (Tty, UnixStream, Receiver<(u16, u16)>) {
    let (near, far) = UnixStream::pair().unwrap();
    near.set_read_timeout(read_timeout).unwrap();
    far.set_read_timeout(Some(PATIENCE)).unwrap();
    let (sender, sizes) = mpsc::channel();
    let on_resize = move |cols, rows| sender.send((cols, rows)).map_err(io::Error::other);
    let tty = Tty::builder().size(20, 5).connect(near.try_clone().unwrap(), near, on_resize);
    (tty.unwrap(), far, sizes)
}

fn receive(far: &mut UnixStream, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    far.read_exact(&mut bytes).unwrap();
    bytes
}

/// A reader and writer that does as it is told.
struct Faulty(fn() -> io::Result<usize>);

impl Read for Faulty {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0()
    }
}

impl Write for Faulty {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        self.0()
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn next_error(tty: &Tty) -> String {
    let mut error = None;
    eventually("an error was reported", || {
        error = tty.take_error();
        error.is_some()
    });
    error.unwrap().to_string()
}

#[test]
fn a_stream_carries_output_replies_keys_and_sizes() {
    let (tty, mut far, sizes) = connected(None);
    assert_eq!(sizes.recv_timeout(PATIENCE), Ok((20, 5)));
    far.write_all(b"login: \x1b[6n").unwrap();
    assert_eq!(receive(&mut far, 6), b"\x1b[1;8R");
    tty.send_key(Key::Enter).unwrap();
    assert_eq!(receive(&mut far, 1), b"\r");
    tty.resize(30, 6);
    assert_eq!(sizes.recv_timeout(PATIENCE), Ok((30, 6)));
    far.write_all(b"\nbye").unwrap();
    far.shutdown(Shutdown::Write).unwrap();
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["login:", "       bye"]);
}

#[test]
fn a_blocked_writer_holds_up_neither_the_app_nor_the_output() {
    let (tty, mut far, _sizes) = connected(None);
    let input: Vec<u8> = (0..10_000_000_u32).map(|index| (index % 251) as u8).collect();
    tty.write(&input).unwrap();
    far.write_all(b"still here").unwrap();
    tty.wait_for_text("still here", PATIENCE).unwrap();
    assert!(receive(&mut far, input.len()) == input);
}

#[test]
fn a_buffered_writer_is_flushed() {
    let (near, mut far) = UnixStream::pair().unwrap();
    far.set_read_timeout(Some(PATIENCE)).unwrap();
    let writer = io::BufWriter::new(near.try_clone().unwrap());
    let tty = Tty::builder().connect(near, writer, |_, _| Ok(())).unwrap();
    tty.send_key('a').unwrap();
    assert_eq!(receive(&mut far, 1), b"a");
}

#[test]
fn reads_that_time_out_are_tried_again_until_the_tty_is_dropped() {
    let (tty, mut far, _sizes) = connected(Some(Duration::from_millis(1)));
    assert_eq!(tty.wait_timeout(Duration::from_millis(50)), None);
    far.write_all(b"late").unwrap();
    tty.wait_for_text("late", PATIENCE).unwrap();
    drop(tty);
    assert_eq!(far.read(&mut [0]).unwrap(), 0, "both halves are closed, and nothing is typed");
}

#[test]
fn a_stream_can_be_killed_but_not_signalled_or_restarted() {
    let (mut tty, _far, _sizes) = connected(None);
    assert_eq!(tty.process_id(), None);
    assert_eq!(tty.signal(Signal::Terminate).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(tty.restart().unwrap_err().kind(), ErrorKind::Unsupported);
    tty.kill().unwrap();
    assert_eq!(tty.wait().code(), 1);
}

#[test]
fn a_reader_that_fails_or_panics_ends_the_tty_with_the_reason() {
    for (fault, reason) in [
        (Faulty(|| Err(io::Error::other("line lost"))), "line lost"),
        (Faulty(|| panic!("oops")), "the reading thread panicked: oops"),
    ] {
        let reader = b"before".chain(fault);
        let tty = Tty::builder().connect(reader, io::sink(), |_, _| Ok(())).unwrap();
        assert_eq!(tty.wait().code(), 1);
        assert_eq!(tty.take_error().unwrap().to_string(), reason);
        assert_eq!(text(&tty), ["before"]);
    }
}

#[test]
fn a_writer_that_fails_or_panics_is_reported_and_the_output_goes_on() {
    for (fault, reason) in [
        (Faulty(|| Err(io::Error::other("line lost"))), "line lost"),
        (Faulty(|| panic!("oops")), "the writing thread panicked: oops"),
    ] {
        let (near, mut far) = UnixStream::pair().unwrap();
        let tty = Tty::builder().connect(near, fault, |_, _| Ok(())).unwrap();
        tty.send_key('a').unwrap();
        assert_eq!(next_error(&tty), reason);
        assert_eq!(tty.send_key('b').unwrap_err().kind(), ErrorKind::BrokenPipe);
        far.write_all(b"after").unwrap();
        tty.wait_for_text("after", PATIENCE).unwrap();
    }
}

#[test]
fn a_resize_that_fails_is_reported_and_input_goes_on() {
    let (near, mut far) = UnixStream::pair().unwrap();
    let refuse = |_, _| Err(io::Error::other("fixed size"));
    let tty = Tty::builder().connect(near.try_clone().unwrap(), near, refuse).unwrap();
    assert_eq!(next_error(&tty), "fixed size");
    tty.send_key('a').unwrap();
    assert_eq!(receive(&mut far, 1), b"a");
}

#[test]
fn a_drop_ends_a_blocked_read_and_write_on_a_socket() {
    let (tty, mut far, sizes) = connected(None);
    tty.write(vec![b'x'; 10_000_000]).unwrap();
    receive(&mut far, 1);
    drop(tty);
    // The writing thread owns the sender of sizes.
    eventually("the thread ended", || sizes.try_recv() == Err(mpsc::TryRecvError::Disconnected));
    far.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn the_app_hears_once_when_it_should_close_another_kind_of_stream() {
    let ((reader, _writer), (sender, closed)) = (io::pipe().unwrap(), mpsc::channel());
    let builder = Tty::builder().on_disconnect(move || _ = sender.send(()));
    let tty = builder.connect(reader, io::sink(), |_, _| Ok(())).unwrap();
    tty.kill().unwrap();
    drop(tty);
    assert_eq!(closed.iter().count(), 1);
}

#[test]
fn the_far_end_sees_a_socket_close_when_the_stream_ends_although_the_tty_is_kept() {
    let (tty, mut far, _sizes) = connected(None);
    far.shutdown(std::net::Shutdown::Write).unwrap();
    assert!(tty.wait().success());
    assert_eq!(far.read(&mut [0]).unwrap(), 0);
}

#[test]
fn dropping_the_first_handle_ends_the_waits_of_a_second() {
    let (tty, _guest) = Tty::builder().in_process();
    let second = tty.share();
    drop(tty);
    assert_eq!(second.exit_status().map(|status| status.code()), Some(1));
}

#[test]
fn a_shell_hears_of_a_drags_last_size_and_its_output_is_parsed_at_the_size_that_it_knows() {
    let (tty, mut far, sizes) = connected(None);
    far.write_all(b"\x1b[?2004h$ ").unwrap();
    tty.wait_for_text("$", PATIENCE).unwrap();
    assert_eq!(sizes.recv_timeout(PATIENCE), Ok((20, 5)));
    // A drag, until the shell has printed at the right edge and that shows. A machine that stalls
    // may let more sizes through.
    let mut widths = (30..40).cycle();
    widths.by_ref().take(3).for_each(|cols| tty.resize(cols, 5));
    far.write_all(b"\x1b[99CR").unwrap();
    eventually("the output shows", || {
        let cols = widths.next().unwrap();
        tty.resize(cols, 5);
        assert_eq!(tty.with(|vt| vt.screen().size()), (cols, 5));
        text(&tty).concat().contains('R')
    });
    tty.resize(50, 5);
    let told: Vec<_> = (0..)
        .map(|_| sizes.recv_timeout(PATIENCE).unwrap().0)
        .take_while(|&cols| cols != 50)
        .collect();
    let edge = tty.with(|vt| vt.screen().lines()[0].len()) as u16;
    assert!(edge == 20 || told.contains(&edge), "{edge} is not among {told:?}");
}

#[test]
fn input_ends_a_drag_and_follows_its_last_size() {
    let (tty, mut far, sizes) = connected(None);
    far.write_all(b"\x1b[?2004h$ ").unwrap();
    tty.wait_for_text("$", PATIENCE).unwrap();
    (30..=40).for_each(|cols| tty.resize(cols, 5));
    tty.write("x").unwrap();
    assert_eq!(receive(&mut far, 1), b"x");
    assert_eq!(sizes.try_iter().last(), Some((40, 5)));
}
