//! A host behind deep buffers, as over SSH.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nestty::{Emulator, Remote, Session, SessionOptions};
use ratatui::prelude::*;

use crate::app::PATIENCE;

/// A link with buffers of any depth, which delivers only when it is told to.
pub(crate) struct Link {
    pub(crate) host: Emulator,
    pub(crate) remote: Remote,
    /// This many of the next answers to a probe are lost.
    losses: usize,
    probes: usize,
    written: Receiver<Vec<u8>>,
    on_its_way: VecDeque<u8>,
}

struct Deep(Sender<Vec<u8>>);

impl Write for Deep {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.into()).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Link {
    /// Returns once the session knows the host, and has the answer to its first probe.
    pub(crate) fn open(host: Emulator, images: &str) -> (Session, Self) {
        let ((writer, written), (cols, rows)) = (mpsc::channel(), host.screen().size());
        let remote = Remote::new(Deep(writer), cols, rows);
        remote.set_env("NESTTY_IMAGES", images);
        let (terminal, events) = (remote.terminal().unwrap(), remote.events());
        let mut link =
            Self { host, remote, losses: 0, probes: 0, written, on_its_way: VecDeque::new() };
        while link.deliver(usize::MAX, Duration::ZERO) > 0 {}
        let session = Session::with_terminal(terminal, events, SessionOptions::default());
        while link.probes == 0 {
            assert!(link.deliver(usize::MAX, PATIENCE) > 0, "no probe");
        }
        (session, link)
    }

    /// Gives the host up to `most` bytes, and the app its answers. Returns how many there were.
    pub(crate) fn deliver(&mut self, most: usize, patience: Duration) -> usize {
        if self.on_its_way.is_empty() {
            self.on_its_way.extend(self.written.recv_timeout(patience).unwrap_or_default());
        }
        let bytes: Vec<u8> = self.on_its_way.drain(..most.min(self.on_its_way.len())).collect();
        self.host.feed(&bytes);
        let answers = String::from_utf8(self.host.take_output()).unwrap();
        let probes = answers.matches("\x1b[0n").count();
        self.remote.receive(answers.replacen("\x1b[0n", "", self.losses).as_bytes());
        (self.probes, self.losses) = (self.probes + probes, self.losses.saturating_sub(probes));
        bytes.len()
    }

    /// Returns how many bytes it took, to within `step`.
    #[track_caller]
    pub(crate) fn deliver_until(&mut self, step: usize, done: impl Fn(&Emulator) -> bool) -> usize {
        let mut total = 0;
        while !done(&self.host) {
            let count = self.deliver(step, PATIENCE);
            assert!(count > 0, "nothing more comes after {total} bytes");
            total += count;
        }
        total
    }
}

/// Of a frame that fills the screen.
const FRAME: usize = 100 * 50;

fn fill(session: &mut Session, letter: char) {
    let text = Text::from(vec![Line::from(letter.to_string().repeat(100)); 50]);
    session.draw(|frame| frame.render_widget(text, frame.area())).unwrap();
}

fn is_full_of(letter: char) -> impl Fn(&Emulator) -> bool {
    move |host| host.screen().lines()[49] == letter.to_string().repeat(100)
}

#[test]
fn only_a_frame_or_two_are_on_their_way_to_a_slow_host() {
    let (mut session, mut link) = Link::open(Emulator::new(100, 50), "blocks");
    ('a'..='z').for_each(|letter| fill(&mut session, letter));
    assert!(link.deliver_until(FRAME, is_full_of('z')) < 4 * FRAME);
    let input = session.wait_with([], [], Some(Duration::ZERO)).unwrap();
    assert_eq!(input.iter().find_map(nestty::Input::pressed), None);
    link.remote.close();
}

#[test]
fn the_output_is_paced_as_before_once_an_answer_has_been_lost() {
    let (mut session, mut link) = Link::open(Emulator::new(100, 50), "blocks");
    link.losses = 1;
    for letter in ['A', 'B', 'C'] {
        fill(&mut session, letter);
        link.deliver_until(usize::MAX, is_full_of(letter));
    }
    ('a'..='z').for_each(|letter| fill(&mut session, letter));
    assert!(link.deliver_until(FRAME, is_full_of('z')) < 8 * FRAME);
    link.remote.close();
}
