//! One turn of an app's loop: the panes' wishes go to the host, and the host's events to the panes.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use std::{io, mem};

use nestty_backend::{Capture, Device, Host, HostEvent};
use nestty_emulator::{CursorShape, Event, Progress, ProgressState};
use nestty_pty::ExitStatus;
use nestty_widgets::{Outcome, Pane, ProgressBar};

use super::Session;
use super::background::Waiter;

/// How long output that changes nothing on show may wait for a frame. The app may still show
/// something of it, such as a mark on a tab.
const UNSEEN_DELAY: Duration = Duration::from_millis(250);

/// A wait that is under way.
struct Wait<'a> {
    /// Those on show, and then the hidden ones.
    panes: Vec<&'a Pane>,
    shown: usize,
    start: Instant,
    timeout: Option<Duration>,
}

impl Wait<'_> {
    fn time_left(&self) -> Option<Duration> {
        self.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()))
    }
}

impl<D: Device> Session<D> {
    /// Passes on to the host what the panes ask for, and waits until there is reason to draw.
    /// Returns the host's events, if there were any.
    ///
    /// Input returns at once, and a flood of output 120 times a second at most. An idle app uses
    /// no CPU.
    ///
    /// # Errors
    ///
    /// [`BrokenPipe`](io::ErrorKind::BrokenPipe) if the host has gone, or another error of its.
    pub fn wait<'a>(
        &mut self,
        panes: impl IntoIterator<Item = &'a Pane>,
    ) -> io::Result<Vec<HostEvent>> {
        self.wait_with(panes, [], None)
    }

    /// [`wait`](Self::wait) with a time-out, and with panes that are not drawn, such as those of
    /// other tabs. Their output ends the wait four times a second at most; their events and their
    /// exit end it at once.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub fn wait_with<'a>(
        &mut self,
        shown: impl IntoIterator<Item = &'a Pane>,
        hidden: impl IntoIterator<Item = &'a Pane>,
        timeout: Option<Duration>,
    ) -> io::Result<Vec<HostEvent>> {
        let mut wait = self.begin_wait(shown, hidden, timeout)?;
        self.forward_events(&wait.panes)?;
        // A cancelled `wait_async` may have left events behind.
        if let Some(result) = self.background.take().and_then(Waiter::finish) {
            return result;
        }
        loop {
            let events = self.events.wait_exact(wait.time_left())?;
            if self.is_over(&mut wait, &events)? {
                return Ok(events);
            }
        }
    }

    /// [`wait`](Self::wait) for any async runtime. A thread does the waiting. It is safe to cancel,
    /// as `select!` does: no event of the host's or of a child's is lost.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub async fn wait_async<'a>(
        &mut self,
        panes: impl IntoIterator<Item = &'a Pane>,
    ) -> io::Result<Vec<HostEvent>> {
        self.wait_with_async(panes, [], None).await
    }

    /// [`wait_with`](Self::wait_with) as a future, which can be cancelled as that of
    /// [`wait_async`](Self::wait_async) can.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub async fn wait_with_async<'a>(
        &mut self,
        shown: impl IntoIterator<Item = &'a Pane>,
        hidden: impl IntoIterator<Item = &'a Pane>,
        timeout: Option<Duration>,
    ) -> io::Result<Vec<HostEvent>> {
        // The children's events are taken only after an `await`. If there are any, the wait is
        // then over, so a future that is dropped never holds one.
        let mut wait = self.begin_wait(shown, hidden, timeout)?;
        loop {
            let waiter = match &mut self.background {
                Some(waiter) => waiter,
                none => none.insert(Waiter::start(self.events.clone())?),
            };
            let events = waiter.wait(wait.time_left()).await?;
            if self.is_over(&mut wait, &events)? {
                return Ok(events);
            }
        }
    }

    /// The events that the last wait took from the panes' `Tty`s, such as the end of a command.
    /// Each comes with the place of its pane among those that the wait was given: first the shown
    /// ones, then the hidden.
    pub fn child_events(&self) -> &[(usize, Event)] {
        &self.child_events
    }

    /// Gives a pane one of the host's events, with the exact key, and [acts](Self::act) on the
    /// outcome. Every event may go to every pane on show: each takes only what is meant for it.
    ///
    /// # Errors
    ///
    /// If the host cannot be written to. A refused paste is no error, but an outcome.
    pub fn send(&mut self, pane: &mut Pane, event: &HostEvent) -> io::Result<Outcome> {
        self.act(match event.key {
            Some(key) => pane.handle_input(key),
            None => pane.handle_event(&event.event).unwrap_or_else(Outcome::from),
        })
    }

    /// Puts copied text on the host's clipboard, and rings the bell for refused input. Returns the
    /// outcome, for the app to show. A link is left to the app.
    ///
    /// # Errors
    ///
    /// If the host cannot be written to.
    pub fn act(&mut self, outcome: Outcome) -> io::Result<Outcome> {
        match &outcome {
            Outcome::Copy(text) => self.terminal.set_clipboard(text)?,
            Outcome::Refused(_) => self.terminal.ring_bell()?,
            _ => {}
        }
        Ok(outcome)
    }

    /// The whole turn of an app with one pane and no keys of its own: [`wait`](Self::wait), and
    /// [`send`](Self::send) every event. Call it after each draw. It gives the child's exit status
    /// once the last of its output has been drawn.
    ///
    /// # Errors
    ///
    /// As for `wait`, and the error that ended the `Tty` if one did.
    pub fn step(&mut self, pane: &mut Pane) -> io::Result<Option<ExitStatus>> {
        if let Some(status) = pane.tty().exit_status() {
            self.begin_wait([&*pane], [], None)?;
            self.forward_events(&[pane])?;
            self.exit_seen = !self.exit_seen;
            if self.exit_seen {
                return Ok(None);
            }
            return pane.tty().take_error().map_or(Ok(Some(status)), Err);
        }
        self.exit_seen = false;
        for event in self.wait([&*pane])? {
            self.send(pane, &event)?;
        }
        Ok(None)
    }

    /// Shortens `timeout` to when the panes want a frame if nothing happens.
    fn begin_wait<'a>(
        &mut self,
        shown: impl IntoIterator<Item = &'a Pane>,
        hidden: impl IntoIterator<Item = &'a Pane>,
        timeout: Option<Duration>,
    ) -> io::Result<Wait<'a>> {
        let mut panes: Vec<_> = shown.into_iter().collect();
        let shown = panes.len();
        panes.extend(hidden);
        self.child_events.clear();
        self.exchange(&panes, shown)?;
        let spins = |pane: &&Pane| pane.tty().progress().state == ProgressState::Indeterminate;
        let animation = panes.iter().any(spins).then_some(ProgressBar::FRAME_INTERVAL);
        let wishes = panes[..shown].iter().filter_map(|pane| pane.timeout());
        let timeout = wishes.chain(animation).chain(timeout).min();
        Ok(Wait { panes, shown, start: Instant::now(), timeout })
    }

    /// Says after a wake whether there is reason to draw now. If not, the wait goes on for
    /// [`UNSEEN_DELAY`] at most.
    fn is_over(&mut self, wait: &mut Wait<'_>, events: &[HostEvent]) -> io::Result<bool> {
        let Wait { ref panes, shown, .. } = *wait;
        self.forward_events(panes)?;
        self.exchange(panes, shown)?;
        let exits =
            panes.iter().filter_map(|pane| nestty_pty::internal::exit_id(pane.tty())).collect();
        let over = mem::replace(&mut self.exits, exits) != self.exits
            || !events.is_empty()
            || self.woken.swap(false, Ordering::SeqCst)
            || !self.child_events.is_empty()
            || wait.time_left() == Some(Duration::ZERO)
            || panes[..shown].iter().any(|pane| pane.needs_draw());
        wait.timeout = wait.timeout.into_iter().chain([UNSEEN_DELAY]).min();
        Ok(over)
    }

    /// Brings the panes and the host in line with each other's state.
    fn exchange(&mut self, panes: &[&Pane], shown: usize) -> io::Result<()> {
        self.tell_panes(panes);
        if self.options.progress {
            let all = panes.iter().map(|pane| pane.tty().progress());
            self.terminal.set_progress(Progress::combine(all))?;
        }
        self.follow_focus(panes[..shown].iter().copied().find(|pane| pane.is_focused()))
    }

    fn tell_panes(&mut self, panes: &[&Pane]) {
        let info = (self.link.info)(self.terminal.backend().device());
        let theme_changed = self.options.theme && info.theme != self.info.theme;
        for tty in panes.iter().map(|pane| pane.tty()) {
            // A pane that has another theme than the host's old one got it from the app.
            if theme_changed && tty.with(|vt| vt.config().theme == self.info.theme) {
                tty.with_mut(|vt| vt.set_theme(info.theme));
            }
            if let Some((width, height)) = info.cell_size
                && tty.with(|vt| vt.cell_size()) != (width, height)
            {
                tty.with_mut(|vt| vt.set_cell_size(width, height));
            }
        }
        self.info = info;
    }

    fn forward_events(&mut self, panes: &[&Pane]) -> io::Result<()> {
        for (index, pane) in panes.iter().enumerate() {
            for event in pane.tty().take_events() {
                let wanted = match event {
                    Event::Bell | Event::Notification { .. } => self.options.alerts,
                    Event::Clipboard { .. } => self.options.clipboard,
                    _ => false,
                };
                if wanted {
                    self.terminal.forward(&event)?;
                }
                self.child_events.push((index, event));
            }
        }
        Ok(())
    }

    fn follow_focus(&mut self, pane: Option<&Pane>) -> io::Result<()> {
        let (mut shape, mut blinking) = (CursorShape::Default, false);
        let (mut title, mut input) = (String::new(), self.options.capture);
        if let Some(pane) = pane {
            pane.tty().with(|vt| {
                let cursor = vt.screen().cursor();
                (shape, blinking, title) = (cursor.shape, cursor.blinking, vt.title().to_owned());
                if vt.wants_key_releases() && input.contains(Capture::KEYBOARD) {
                    input |= Capture::KEY_RELEASES;
                }
            });
        }
        (self.link.capture)(self.terminal.backend_mut().device_mut(), input)?;
        if self.options.title {
            self.terminal.set_title(&title)?;
        }
        self.terminal.set_cursor_shape(shape, blinking)
    }
}
