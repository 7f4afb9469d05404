//! The state of one host, with no I/O and no clock.
//!
//! A driver gives a [`Connection`] the host's bytes with `receive`, and writes what `take_output`
//! gives. The app takes input from it, and tells it what the host should show.
//!
//! It keeps two sets of [`Modes`]: those that the app wants, and those that the host has been sent.
//! The difference is worked out only when output is taken. So a title that changes many times while
//! the host is busy is sent once, and undoing everything is one more difference.

mod abilities;
mod alerts;
mod answers;
mod info;
mod modes;
mod output;
mod pacing;
mod request;

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use nestty_emulator::{Input, Progress};
use ratatui_core::backend::WindowSize;

pub use self::abilities::{Abilities, NotificationForm};
use self::alerts::Alerts;
pub(crate) use self::answers::Answers;
pub(crate) use self::info::Environment;
pub use self::info::HostInfo;
pub use self::modes::Capture;
use self::modes::Modes;
pub(crate) use self::modes::{ENTER_ALTERNATE, Screen};
#[cfg(unix)]
pub(crate) use self::modes::{LEAVE_ALTERNATE, SHOW_CURSOR};
pub(crate) use self::output::Pieces;
#[cfg(unix)]
pub(crate) use self::pacing::SILENT_AFTER;
use self::pacing::{Pacing, Question};
pub(crate) use self::request::{REPEAT_AFTER, Request};
use crate::input::{Parser, Reply, Token};

/// The most input that waits for the app.
const MAX_QUEUED_INPUT: usize = 65_536;
/// After this long the progress is repeated although the app has made no call. That is later than
/// [`REPEAT_AFTER`], so that it does not cut into a frame of a backend that writes in pieces.
/// Ghostty drops progress after 15 s.
const KEEP_ALIVE_AFTER: Duration = Duration::from_secs(8);

#[derive(Debug)]
pub(crate) struct Connection {
    pub(crate) parser: Parser,
    pub(crate) answers: Answers,
    /// How many `Events` take the input. While there is none, the app may be reading through
    /// crossterm, which does not understand all that a host can be asked to send.
    pub(crate) readers: usize,
    /// crossterm may read the host too. It would take the answer to a probe, and then block.
    pub(crate) shares_input: bool,
    /// The screen no longer shows the last frame.
    pub(crate) damaged: bool,
    input: VecDeque<Input>,
    /// When the parser stops waiting for the rest of a sequence.
    expiry: Option<Instant>,
    wanted: Modes,
    sent: Modes,
    /// The modes are undone and nothing is sent, since another program has the host.
    suspended: bool,
    progress_sent: Option<Instant>,
    alerts: Alerts,
    pacing: Pacing,
    /// The app is about to stop reading, so no further answer must be asked for.
    is_leaving: bool,
    /// The output ends with bytes of the app's own, perhaps inside a sequence.
    may_be_unfinished: bool,
    /// The same for the output that the driver has taken.
    took_unfinished: bool,
    /// The newest write to the clipboard and to the primary selection.
    clipboards: [Option<String>; 2],
    output: Vec<u8>,
    /// A frame that follows `output`, and that a newer one may still replace.
    frame: Vec<u8>,
    pieces: Option<Arc<dyn Pieces>>,
}

/// From the host to the app.
impl Connection {
    pub(crate) fn new(environment: Environment) -> Self {
        Self {
            parser: Parser::default(),
            answers: Answers::new(environment),
            readers: 0,
            shares_input: false,
            damaged: false,
            input: VecDeque::new(),
            expiry: None,
            wanted: Modes::default(),
            sent: Modes::default(),
            suspended: false,
            progress_sent: None,
            alerts: Alerts::default(),
            pacing: Pacing::default(),
            is_leaving: false,
            may_be_unfinished: false,
            took_unfinished: false,
            clipboards: [None, None],
            output: Vec::new(),
            frame: Vec::new(),
            pieces: None,
        }
    }

    /// Takes bytes that the host has sent. They may be cut anywhere.
    pub(crate) fn receive(&mut self, bytes: &[u8], now: Instant) {
        self.parser.escapes_alt = self.answers.abilities().escapes_alt;
        let tokens = self.parser.feed(bytes);
        self.take_tokens(tokens, now);
        let kitty = self.sent.capture.kitty_flags().is_some() && self.answers.info().kitty_keyboard;
        self.expiry = self.parser.patience(kitty).map(|patience| now + patience);
    }

    /// When to call [`expire`](Self::expire), if a sequence is unfinished.
    pub(crate) fn expiry(&self) -> Option<Instant> {
        self.expiry
    }

    /// Stops waiting for the rest of a sequence, if its time is over. A lone ESC becomes a key here.
    pub(crate) fn expire(&mut self, now: Instant) {
        if self.expiry.take_if(|expiry| *expiry <= now).is_some() {
            let tokens = self.parser.expire();
            self.take_tokens(tokens, now);
        }
    }

    fn take_tokens(&mut self, tokens: Vec<Token>, now: Instant) {
        for token in tokens {
            match token {
                Token::Input(input) => self.input.push_back(input),
                // That is the colour which we have set.
                Token::Reply(Reply::CursorColor(_)) if self.sent.cursor_color.is_some() => {}
                Token::Reply(Reply::Status) => self.pacing.note_answer(Question::Status, now),
                Token::Reply(reply @ Reply::SecondaryAttributes(_)) => {
                    self.pacing.note_answer(Question::Identity, now);
                    self.answers.take(reply);
                }
                Token::Reply(reply) => self.answers.take(reply),
            }
        }
        self.ask_due_questions(now);
    }

    /// Takes input that did not come as bytes.
    pub(crate) fn push_input(&mut self, input: Input) {
        self.input.push_back(input);
    }

    /// Takes note of the host's new size. A change of font comes as one too.
    pub(crate) fn resize(&mut self, size: WindowSize, now: Instant) {
        // A resize that is undone before the next frame cuts the screen, unseen by ratatui.
        self.damaged |= self.wanted.screen == Screen::Alternate;
        self.input.push_back(Input::Resize(size.columns_rows.width, size.columns_rows.height));
        self.answers.resize(size);
        self.ask_due_questions(now);
    }

    /// Whether more input fits. A driver that can leave input unread does so while it does not.
    pub(crate) fn has_room(&self) -> bool {
        self.input.len() < MAX_QUEUED_INPUT
    }

    /// Drops the oldest input that is past the limit, for a driver that cannot leave it unread.
    pub(crate) fn drop_excess_input(&mut self) {
        self.input.drain(..self.input.len().saturating_sub(MAX_QUEUED_INPUT));
    }

    #[cfg(windows)]
    pub(crate) fn has_input(&self) -> bool {
        !self.input.is_empty()
    }

    pub(crate) fn take_input(&mut self) -> Vec<Input> {
        mem::take(&mut self.input).into()
    }
}

/// From the app to the host.
impl Connection {
    pub(crate) fn set_screen(&mut self, screen: Screen) {
        self.wanted.screen = screen;
        self.queue_changes();
    }

    pub(crate) fn set_capture(&mut self, capture: Capture) {
        self.wanted.capture = capture;
    }

    pub(crate) fn request(&mut self, request: Request, now: Instant) {
        let host = *self.answers.abilities();
        let Some(request) = request.fit_to(&host) else { return };
        match request {
            Request::Progress(progress) => {
                if mem::replace(&mut self.wanted.progress, progress) != progress {
                    self.progress_sent = Some(now);
                }
                self.repeat_progress(REPEAT_AFTER, now);
            }
            // The host keeps its own title until there is something to show.
            Request::Title(title) if title.is_empty() && self.wanted.title.is_none() => {}
            Request::Title(title) => self.wanted.title = Some(title),
            Request::CursorShape(code) => self.wanted.cursor_shape = code,
            Request::CursorColor(color) => self.wanted.cursor_color = color,
            Request::Pointer(name) => self.wanted.pointer = name,
            _ if self.suspended => {}
            Request::Clipboard { primary, .. } => {
                self.clipboards[usize::from(primary)] = Some(request.sequence());
            }
            Request::Bell => self.alerts.ring(now, &mut self.output),
            Request::Notification { source, title, body } => {
                let sequence = request::notification(&title, &body, host.notifications);
                self.alerts.notify(source, sequence, now, &mut self.output);
            }
        }
    }

    /// Queues bytes that must all reach the screen, in order.
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.queue_changes();
        if !self.suspended {
            self.output.extend(bytes);
            (self.may_be_unfinished, self.pieces) = (true, None);
        }
    }

    /// [`send`](Self::send) for bytes that end between two sequences, where a probe can follow.
    pub(crate) fn send_whole(&mut self, bytes: &[u8]) {
        self.send(bytes);
        self.may_be_unfinished = false;
    }

    /// Queues a frame, which can be [withdrawn](Self::withdraw_frame) until something follows it.
    pub(crate) fn send_frame(&mut self, bytes: &[u8]) {
        self.output.append(&mut self.frame);
        if !self.suspended {
            self.frame.extend(bytes);
            (self.may_be_unfinished, self.pieces) = (false, None);
        }
    }

    /// Puts the last frame into the output for good.
    pub(crate) fn keep_frame(&mut self) {
        self.output.append(&mut self.frame);
    }

    /// Takes the last frame back, if the driver has not taken it yet. Returns whether it did.
    pub(crate) fn withdraw_frame(&mut self) -> bool {
        !mem::take(&mut self.frame).is_empty()
    }

    /// Sends the questions that [`Answers`] has, unless another program would get the answers.
    pub(crate) fn ask_due_questions(&mut self, now: Instant) {
        if !self.suspended
            && let Some(questions) = self.answers.begin_round(now)
        {
            self.output.extend(questions.as_bytes());
        }
    }

    /// Undoes every mode, and sends nothing more until [`resume`](Self::resume). With `step_aside`,
    /// what others print next goes below an inline viewport, and not across it.
    pub(crate) fn suspend(&mut self, step_aside: bool) {
        if !mem::replace(&mut self.suspended, true) {
            self.queue_changes();
            if step_aside && self.wanted.screen == Screen::Inline {
                self.output.extend(b"\x1b[9999H\n");
            }
        }
    }

    /// Sets the modes again, on a screen of so many `rows`. The next frame repaints it.
    pub(crate) fn resume(&mut self, rows: u16) {
        (self.suspended, self.is_leaving) = (false, false);
        self.pacing.forget_probes();
        self.damaged |= self.wanted.screen != Screen::Untouched;
        if matches!(self.wanted.screen, Screen::Main | Screen::Inline) {
            // What others have printed goes into the scrollback, out of the repaint's way.
            self.output.extend(std::iter::repeat_n(b'\n', rows.saturating_sub(1).into()));
        }
        self.queue_changes();
    }

    /// For a host on which something else has printed, or changed the reports.
    pub(crate) fn forget_what_was_sent(&mut self) {
        self.damaged = true;
        // The title and the keyboard's flags are on stacks, and must not be pushed twice.
        let keyboard = self.sent.capture & (Capture::KEYBOARD | Capture::KEY_RELEASES);
        let (screen, title) = (self.sent.screen, self.sent.title.take().map(|_| String::new()));
        self.sent = Modes { screen, title, capture: keyboard, ..Modes::default() };
    }

    /// Undoes every mode for good.
    pub(crate) fn reset(&mut self) {
        (self.wanted, self.suspended, self.damaged) = (Modes::default(), false, false);
        (self.alerts, self.is_leaving, self.pieces) = (Alerts::default(), false, None);
        self.pacing.forget_probes();
        self.queue_changes();
    }

    /// When [`tick`](Self::tick) next has something to send.
    pub(crate) fn next_tick(&self) -> Option<Instant> {
        let shows_progress = self.wanted.progress != Progress::default();
        let repeat = self.progress_sent.filter(|_| shows_progress);
        repeat.map(|sent| sent + KEEP_ALIVE_AFTER).into_iter().chain(self.alerts.next_due()).min()
    }

    /// Sends what has waited for its time.
    pub(crate) fn tick(&mut self, now: Instant) {
        self.repeat_progress(KEEP_ALIVE_AFTER, now);
        self.pacing.tick(now);
        let due = self.alerts.take_due(now);
        if !self.suspended {
            self.output.extend(due.as_bytes());
        }
    }

    fn repeat_progress(&mut self, after: Duration, now: Instant) {
        let shows_progress = self.wanted.progress != Progress::default();
        if shows_progress && self.progress_sent.is_some_and(|sent| sent + after <= now) {
            (self.sent.progress, self.progress_sent) = (Progress::default(), Some(now));
        }
    }
}
