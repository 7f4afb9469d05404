//! What has been read from the host: events for the app, and answers for whoever asked.
//!
//! No thread is set aside for reading. Whichever waits, for events or for an answer, sleeps on the
//! terminal and on a doorbell of its own, with no lock held. It then reads under the inbox's lock,
//! and rings the others, since what it has read may be theirs. So while nobody waits, the input
//! stays in the terminal for any other program. The lock on the host's state is never taken under
//! this one.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};
use crossterm::terminal::is_raw_mode_enabled;

use super::answers::Answers;
use super::terminal::{Doorbell, input, wait_readable};
use crate::input::{HostEvent, Parser, Token};
use crate::stdout::info::known;
use crate::stdout::state::state;
use crate::stdout::stream;

/// With this many events waiting for the app, the host's input stays unread.
const MAX_QUEUED: usize = 65_536;
/// The most bytes that are read before the app gets a turn.
const MAX_READ: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct Inbox {
    pub(super) events: VecDeque<HostEvent>,
    pub(super) parser: Parser,
    pub(super) answers: Answers,
    /// crossterm's own queue may hold events.
    pub(super) crossterm_has_read: bool,
    /// When the parser stops waiting for the rest of a sequence.
    expiry: Option<Instant>,
    pauses: usize,
    sleepers: Vec<Weak<Doorbell>>,
}

pub(super) fn inbox() -> MutexGuard<'static, Inbox> {
    static INBOX: LazyLock<Mutex<Inbox>> = LazyLock::new(Mutex::default);
    INBOX.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A doorbell that rings whenever another thread has read the host.
pub(super) fn doorbell() -> io::Result<Arc<Doorbell>> {
    let doorbell = Arc::new(Doorbell::new()?);
    let sleepers = &mut inbox().sleepers;
    sleepers.retain(|sleeper| sleeper.strong_count() > 0);
    sleepers.push(Arc::downgrade(&doorbell));
    Ok(doorbell)
}

/// Reads what the host has sent, without waiting. `own` is the caller's doorbell.
pub(super) fn read(own: &Arc<Doorbell>) -> io::Result<MutexGuard<'static, Inbox>> {
    let kitty = state().capture.kitty_flags().is_some();
    let mut inbox = inbox();
    if inbox.is_reading() && inbox.read(kitty)? {
        inbox.ring(Some(own));
    }
    Ok(inbox)
}

/// Sleeps until there may be something to [`read`], the doorbell rings or the time is over.
pub(super) fn sleep(doorbell: &Doorbell, deadline: Option<Instant>) -> io::Result<()> {
    let inbox = inbox();
    let (mut fds, mut deadline) = (vec![doorbell.chime.as_fd()], deadline);
    if inbox.is_reading() {
        fds.push(input()?.as_fd());
        deadline = deadline.into_iter().chain(inbox.expiry).min();
    }
    drop(inbox);
    wait_readable(&fds, deadline.map(|end| end.saturating_duration_since(Instant::now())))?;
    doorbell.silence();
    Ok(())
}

impl Inbox {
    pub(super) fn is_reading(&self) -> bool {
        self.pauses == 0 && self.events.len() < MAX_QUEUED
    }

    /// Returns whether anything has come of it.
    fn read(&mut self, kitty: bool) -> io::Result<bool> {
        let mut input = input()?;
        let (mut buffer, mut total) = ([0; 4096], 0);
        let mut tokens = Vec::new();
        while total < MAX_READ && wait_readable(&[input.as_fd()], Some(Duration::ZERO))? {
            use io::ErrorKind::{Interrupted, WouldBlock};
            let count = match input.read(&mut buffer) {
                Ok(count @ 1..) => count,
                Err(error) if matches!(error.kind(), Interrupted | WouldBlock) => break,
                // The last input comes first. The next call meets the end again.
                _ if total > 0 => break,
                Err(error) if !stream::is_hang_up(&error) => return Err(error),
                _ => return Err(stream::gone()),
            };
            total += count;
            self.parser.cooked = !is_raw_mode_enabled()?;
            tokens.extend(self.parser.feed(&buffer[..count]));
            if tokens.len() >= MAX_QUEUED {
                break;
            }
        }
        let now = Instant::now();
        if total > 0 {
            let kitty = kitty && known().kitty_keyboard;
            self.expiry = self.parser.patience(kitty).map(|patience| now + patience);
        } else if self.expiry.take_if(|expiry| *expiry <= now).is_some() {
            tokens = self.parser.expire();
        }
        // Only with the terminal empty and no sequence begun, so that crossterm reads nothing.
        if self.crossterm_has_read && self.expiry.is_none() && total < MAX_READ {
            self.take_from_crossterm();
        }
        let any = total > 0 || !tokens.is_empty();
        for token in tokens {
            match token {
                Token::Event(event) => self.events.push_back(event),
                Token::Reply(reply) => self.answers.take(reply),
            }
        }
        Ok(any)
    }

    /// Takes the keys that crossterm read while it waited for a report of the cursor.
    pub(super) fn take_from_crossterm(&mut self) {
        self.crossterm_has_read = false;
        let is_empty = || input().is_ok_and(|it| rustix::io::ioctl_fionread(it) == Ok(0));
        loop {
            if !is_empty() {
                self.crossterm_has_read = true;
                return;
            }
            match event::poll(Duration::ZERO).unwrap_or(false).then(event::read) {
                Some(Ok(Event::Resize(..))) => {}
                Some(Ok(event)) => self.events.push_back(event.into()),
                _ => return,
            }
        }
    }

    fn ring(&self, except: Option<&Arc<Doorbell>>) {
        for sleeper in self.sleepers.iter().filter_map(Weak::upgrade) {
            if !except.is_some_and(|own| Arc::ptr_eq(own, &sleeper)) {
                sleeper.ring();
            }
        }
    }
}

/// While one of these lives, the host's input is left to another reader.
#[derive(Debug)]
pub(crate) struct Pause(());

impl Pause {
    pub(crate) fn new() -> Self {
        inbox().pauses += 1;
        Self(())
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        let mut inbox = inbox();
        inbox.pauses -= 1;
        inbox.ring(None);
    }
}
