//! The terminal, and the link to it.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use nestty::Emulator;
use pty_process::blocking::{self as pty, Pty};

use crate::Result;

const PATIENCE: Duration = Duration::from_secs(120);
/// The most that a slow link delivers at once, as one packet.
const PACKET: usize = 1400;
/// What a slow link takes before a write blocks, as SSH and TCP do.
const BUFFERED: f64 = 512e3;

#[derive(Clone, Copy)]
pub struct Link {
    /// Bytes a second to the terminal, if there is a limit.
    pub rate: Option<f64>,
    pub round_trip: Duration,
    /// Whether the terminal answers questions.
    pub answers: bool,
    /// Whether it then says that it has side margins.
    pub side_margins: bool,
}

impl Link {
    pub const LOCAL: Self =
        Self { rate: None, round_trip: Duration::ZERO, answers: true, side_margins: true };
}

/// Bytes, and when they arrive.
type Packet = (Instant, Vec<u8>);

pub struct Host {
    pub vt: Emulator,
    /// The bytes that have arrived.
    pub received: usize,
    link: Link,
    child: Child,
    output: mpsc::Receiver<Packet>,
    input: mpsc::Sender<Packet>,
}

fn sleep_until(time: Instant) {
    thread::sleep(time.saturating_duration_since(Instant::now()));
}

/// Takes the app's output for as long as the link has room for it.
fn carry(mut pty: &Pty, link: Link, output: &mpsc::Sender<Packet>) {
    let mut bytes = vec![0; if link.rate.is_some() { PACKET } else { 4096 }];
    let time_for = |bytes: f64| Duration::from_secs_f64(link.rate.map_or(0.0, |it| bytes / it));
    let mut sent = Instant::now();
    while let Ok(count @ 1..) = pty.read(&mut bytes) {
        sent = sent.max(Instant::now()) + time_for(count as f64);
        if output.send((sent + link.round_trip / 2, bytes[..count].to_vec())).is_err() {
            return;
        }
        sleep_until(sent - time_for(BUFFERED));
    }
}

impl Host {
    pub fn start(command: pty::Command, (cols, rows): (u16, u16), link: Link) -> Result<Self> {
        let (pty, pts) = pty::open()?;
        pty.resize(pty_process::Size::new(rows, cols))?;
        let child = command.spawn(pts)?;
        let (reading, (carried, output)) = (Arc::new(pty), mpsc::channel());
        let (writing, (input, typed)) = (reading.clone(), mpsc::channel::<Packet>());
        thread::spawn(move || carry(&reading, link, &carried));
        thread::spawn(move || {
            typed.iter().try_for_each(|(time, bytes)| {
                sleep_until(time);
                (&*writing).write_all(&bytes)
            })
        });
        Ok(Self { vt: Emulator::new(cols, rows), received: 0, link, child, output, input })
    }

    pub fn send(&self, bytes: impl Into<Vec<u8>>) {
        // An app that has ended shows in the next wait.
        let _ = self.input.send((Instant::now() + self.link.round_trip / 2, bytes.into()));
    }

    /// Takes in the next packet. Returns false if none is on its way by `deadline`.
    pub fn receive(&mut self, deadline: Instant) -> bool {
        let left = deadline.checked_duration_since(Instant::now());
        let Some((time, bytes)) = left.and_then(|left| self.output.recv_timeout(left).ok()) else {
            return false;
        };
        sleep_until(time);
        self.received += bytes.len();
        self.vt.feed(&bytes);
        let mut answers = String::from_utf8_lossy(&self.vt.take_output()).into_owned();
        if !self.link.side_margins {
            answers = answers.replace("\x1b[?69;2$y", "\x1b[?69;0$y");
        }
        if self.link.answers && !answers.is_empty() {
            self.send(answers);
        }
        true
    }

    pub fn receive_for(&mut self, time: Duration) {
        let deadline = Instant::now() + time;
        while self.receive(deadline) {}
    }

    /// Returns how long it takes until the screen is `done`.
    pub fn wait_until(&mut self, done: impl Fn(&Emulator) -> bool) -> Result<Duration> {
        let start = Instant::now();
        while !done(&self.vt) {
            if !self.receive(start + PATIENCE) {
                let screen = self.vt.screen().lines().join("\n");
                return Err(format!("the host never got further than this:\n{screen}").into());
            }
        }
        Ok(start.elapsed())
    }

    /// Only the cursor's row and the one above it are searched, which costs the host little time.
    pub fn wait_for_text(&mut self, text: &str) -> Result<Duration> {
        self.wait_until(|vt| {
            let row = vt.screen().cursor().row;
            let mut lines = (row.saturating_sub(1)..=row).filter_map(|it| vt.screen().row(it));
            lines.any(|line| line.text().contains(text))
        })
    }

    /// Drops the output until the app has closed the terminal, for a second at most.
    pub fn await_hang_up(&self) {
        let end = Instant::now() + Duration::from_secs(1);
        while self.output.recv_timeout(end.saturating_duration_since(Instant::now())).is_ok() {}
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
