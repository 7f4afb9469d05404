//! Waiting until there is reason to draw.

use std::time::{Duration, Instant};
use std::{io, mem};

use nestty_backend::Device;
use nestty_emulator::{Event, Input, ProgressState};
use nestty_pty::ExitStatus;
use nestty_pty::internal::exit_id;
use nestty_widgets::{Pane, ProgressBar};

use super::background::Waiter;
use super::{PaneId, Session};

/// How long output that changes nothing on show may wait for a frame. The app may still show
/// something of it, such as a mark on a tab.
const UNSEEN_DELAY: Duration = Duration::from_millis(250);

/// A wait that is under way.
struct Wait {
    start: Instant,
    timeout: Option<Duration>,
}

impl Wait {
    fn time_left(&self) -> Option<Duration> {
        self.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()))
    }
}

impl<D: Device> Session<D> {
    /// Passes on to the host what the panes ask for, and waits until there is reason to draw.
    /// Returns the host's input, if there was any.
    ///
    /// It waits for every pane that the session has made or been given. Those in `panes` join it, so
    /// `wait([])` serves an app that makes all its panes through the session.
    ///
    /// It returns at once when there is input. While a child prints without pause, it returns at
    /// most 120 times a second. An idle app uses no CPU.
    ///
    /// # Errors
    ///
    /// [`BrokenPipe`](io::ErrorKind::BrokenPipe) if the host has gone, or another error of its.
    pub fn wait<'a>(
        &mut self,
        panes: impl IntoIterator<Item = &'a Pane>,
    ) -> io::Result<Vec<Input>> {
        self.wait_with(panes, [], None)
    }

    /// [`wait`](Self::wait) with a time-out, and with panes to join that are not on show, such as
    /// those of other tabs.
    ///
    /// A pane is on show if the last frame drew it or it is in `shown`. The output of any other ends
    /// the wait four times a second at most; its events and its exit end it at once.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub fn wait_with<'a>(
        &mut self,
        shown: impl IntoIterator<Item = &'a Pane>,
        hidden: impl IntoIterator<Item = &'a Pane>,
        timeout: Option<Duration>,
    ) -> io::Result<Vec<Input>> {
        let mut wait = self.begin_wait(shown, hidden, timeout)?;
        self.forward_events(&self.handle.look())?;
        // A cancelled `wait_async` may have left events behind.
        if let Some(result) = self.background.take().and_then(Waiter::finish) {
            return result;
        }
        loop {
            let events = self.events.wait(wait.time_left())?;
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
    ) -> io::Result<Vec<Input>> {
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
    ) -> io::Result<Vec<Input>> {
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
    /// Each comes with the [id](Self::id) of its pane.
    pub fn child_events(&self) -> &[(PaneId, Event)] {
        &self.child_events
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
            self.forward_events(&self.handle.look())?;
            if !mem::take(&mut self.last_frame_drawn) {
                self.last_frame_drawn = true;
                return Ok(None);
            }
            return pane.tty().take_error().map_or(Ok(Some(status)), Err);
        }
        self.last_frame_drawn = false;
        for input in self.wait([&*pane])? {
            self.send(pane, &input)?;
        }
        Ok(None)
    }

    /// Shortens `timeout` to when the panes want a frame if nothing happens.
    fn begin_wait<'a>(
        &mut self,
        shown: impl IntoIterator<Item = &'a Pane>,
        hidden: impl IntoIterator<Item = &'a Pane>,
        timeout: Option<Duration>,
    ) -> io::Result<Wait> {
        let shown = shown.into_iter().map(|pane| self.id(pane)).collect();
        hidden.into_iter().for_each(|pane| _ = self.id(pane));
        self.handle.lock().panes.named_as_shown = shown;
        self.child_events.clear();

        let panes = self.handle.look();
        self.exchange(&panes)?;
        let start = Instant::now();
        let mut states = panes.iter().map(|pane| pane.member.tty.progress().state);
        let spins = states.any(|state| state == ProgressState::Indeterminate);
        let animation = spins.then_some(ProgressBar::FRAME_INTERVAL);
        let due = panes.iter().filter(|pane| pane.is_shown).filter_map(|pane| pane.facts.due);
        let wishes = due.map(|due| due.saturating_duration_since(start));
        Ok(Wait { start, timeout: wishes.chain(animation).chain(timeout).min() })
    }

    /// Says after a wake whether there is reason to draw now. If not, the wait goes on for
    /// [`UNSEEN_DELAY`] at most.
    fn is_over(&mut self, wait: &mut Wait, input: &[Input]) -> io::Result<bool> {
        let panes = self.handle.look();
        self.exchange(&panes)?;
        self.forward_events(&panes)?;
        let exits = panes.iter().filter_map(|pane| exit_id(&pane.member.tty)).collect();
        let over = mem::replace(&mut self.exits, exits) != self.exits
            || !input.is_empty()
            || self.handle.take_woken()
            || !self.child_events.is_empty()
            || wait.time_left() == Some(Duration::ZERO)
            || panes.iter().any(|pane| pane.is_shown && pane.status.needs_draw(&pane.member.tty));
        wait.timeout = wait.timeout.into_iter().chain([UNSEEN_DELAY]).min();
        Ok(over)
    }
}
