//! Plays a terminal that cannot run here, from its variables and its answers.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use nestty::{Emulator, HostInfo, Remote, Session, SessionOptions};

use crate::app::PATIENCE;

/// A terminal. An empty answer is one that it does not give.
#[derive(Clone, Copy, Default)]
pub(crate) struct Part {
    /// Such as `TERM=xterm COLORTERM=truecolor`.
    pub(crate) variables: &'static str,
    pub(crate) version: &'static str,
    pub(crate) da1: &'static str,
    pub(crate) da2: &'static str,
    /// Further questions, each with its answer.
    pub(crate) more: &'static [(&'static str, &'static str)],
}

pub(crate) struct Played {
    pub(crate) session: Session,
    pub(crate) remote: Remote,
    pub(crate) info: HostInfo,
    received: Arc<Mutex<String>>,
}

struct Wire {
    answers: Vec<(&'static str, String)>,
    remote: Arc<OnceLock<Remote>>,
    received: Arc<Mutex<String>>,
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        *self.received.lock().unwrap() += &text;
        for (at, _) in text.match_indices('\x1b') {
            let asked =
                self.answers.iter().filter(|(question, _)| text[at..].starts_with(question));
            asked.for_each(|(_, answer)| self.remote.get().unwrap().receive(answer.as_bytes()));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Part {
    /// The same terminal over SSH, which passes on no variable but `TERM`.
    pub(crate) fn over_ssh(self) -> Self {
        let term = self.variables.split(' ').find(|it| it.starts_with("TERM="));
        Self { variables: term.unwrap_or_default(), ..self }
    }

    pub(crate) fn play(self) -> Played {
        let usual = [
            ("\x1b[>q", "\x1bP>|", self.version, "\x1b\\"),
            ("\x1b[c", "\x1b[?", self.da1, "c"),
            ("\x1b[>c", "\x1b[>", self.da2, "c"),
        ];
        let answers = (usual.into_iter().filter(|it| !it.2.is_empty()))
            .map(|(question, start, text, end)| (question, [start, text, end].concat()))
            .chain(self.more.iter().map(|&(question, answer)| (question, answer.into())))
            .collect();
        let (slot, received) = <(Arc<OnceLock<_>>, Arc<Mutex<_>>)>::default();
        let wire = Wire { answers, remote: slot.clone(), received: received.clone() };
        let remote = slot.get_or_init(|| Remote::new(wire, 40, 6)).clone();
        for (name, value) in self.variables.split(' ').filter_map(|it| it.split_once('=')) {
            remote.set_env(name, value);
        }
        // With no `Events` yet, this thread does the writing, and so has all the answers.
        let terminal = remote.terminal().unwrap();
        let info = terminal.backend().device().info();
        let session = Session::with_terminal(terminal, remote.events(), SessionOptions::default());
        Played { session, remote, info, received }
    }
}

impl Played {
    /// All that the terminal has been sent, once that holds `text`.
    #[track_caller]
    pub(crate) fn sent_with(&self, text: &str) -> String {
        let start = Instant::now();
        loop {
            let received = self.received.lock().unwrap().clone();
            if received.contains(text) {
                return received;
            }
            assert!(start.elapsed() < PATIENCE, "no {text:?} in {received:?}");
            thread::sleep(Duration::from_millis(2));
        }
    }

    /// Draws a pane whose child has printed `output`. Gives all that the terminal has been sent.
    pub(crate) fn show(&mut self, output: &str) -> String {
        let (tty, guest) = self.session.tty(self.session.area()).in_process();
        guest.with_mut(|vt| vt.feed(format!("{output}\x1b[m\x1b[6HEND").as_bytes()));
        let mut pane = self.session.pane(tty);
        self.session.draw(|frame| pane.draw(frame, frame.area())).unwrap();
        self.sent_with("END")
    }

    /// What a child is answered to `question`.
    pub(crate) fn answer(&self, question: &str) -> String {
        let mut vt = Emulator::with_config(10, 2, self.session.config());
        vt.feed(question.as_bytes());
        String::from_utf8(vt.take_output()).unwrap()
    }
}
