//! The one type that owns the host and wires panes to it.

mod background;
mod exchange;
mod handle;
mod host_facts;
mod options;
mod panes;
mod stdio;
mod turn;

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use nestty_backend::{Device, Events, HostBackend, HostDevice};
use nestty_emulator::{Config, Event, Input, Progress};
use nestty_pty::{Command, Tty, TtyBuilder};
use nestty_widgets::internal::next_draw_number;
use nestty_widgets::{Outcome, Pane, ProgressBar};
use ratatui_core::layout::Rect;
use ratatui_core::terminal::{Frame, Terminal};
use ratatui_widgets::block::Block;

pub use self::handle::SessionHandle;
pub use self::options::SessionOptions;
pub use self::panes::PaneId;

/// An app's hold on its terminal, the *host*, with all the wiring between that and its panes.
///
/// [`new`](Self::new) sets the host up, and dropping the session restores it, as a panic or a
/// signal does. Each turn of the app's loop [draws](Self::draw), [waits](Self::wait), and
/// [sends](Self::send) to its panes the input that it does not take for itself:
///
/// ```no_run
/// use nestty::{Command, Session};
/// use ratatui::crossterm::event::KeyCode;
///
/// let mut session = Session::new()?;
/// let mut pane = session.spawn(Command::shell(), session.area(), None)?;
/// while pane.tty().exit_status().is_none() {
///     session.draw(|frame| pane.draw(frame, frame.area()))?;
///     for input in session.wait([])? {
///         match input.pressed().map(|key| key.code) {
///             Some(KeyCode::F(10)) => return Ok(()),
///             _ => _ = session.send(&mut pane, &input)?,
///         }
///     }
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// | To the host | From |
/// |---|---|
/// | title, the cursor's looks, the wish for key releases, clipboard writes | the topmost pane that has the focus |
/// | progress | all panes, [combined](Progress::combine) |
/// | bell, notifications | any pane |
///
/// The panes get the host's colours and cell size, also when those change.
#[derive(Debug)]
pub struct Session<D: Device = HostDevice> {
    terminal: Terminal<HostBackend<D>>,
    /// The thread behind `wait_async`, once there has been a call.
    background: Option<background::Waiter>,
    events: Arc<Events>,
    handle: SessionHandle,
    area: Rect,
    start: Instant,
    child_events: Vec<(PaneId, Event)>,
    /// The exits of the panes that had ended at the last wait.
    exits: BTreeSet<u64>,
    /// `step` has seen the exit, and has let the app draw once more.
    last_frame_drawn: bool,
    /// For the real terminal. Last, so that it drops after the terminal and the events.
    restore: Option<stdio::Restore>,
}

impl<D: Device> Session<D> {
    /// A session on a terminal and events that the app has set up, such as those of a
    /// [`Remote`](crate::Remote), which serves an SSH client. The options' `viewport` and `signals`
    /// are not used.
    ///
    /// It asks the host for its colours, and waits 300 ms at most for the answer.
    ///
    /// ```
    /// use nestty::{Remote, Session, SessionOptions};
    ///
    /// fn serve(client: &Remote) -> std::io::Result<Session> {
    ///     Ok(Session::with_terminal(client.terminal()?, client.events(), SessionOptions::default()))
    /// }
    /// ```
    pub fn with_terminal(
        mut terminal: Terminal<HostBackend<D>>,
        events: Events,
        mut options: SessionOptions,
    ) -> Self {
        let host = terminal.backend().device().as_host();
        // An error comes again in the first wait.
        let _ = host.map(|host| host.capture(options.capture));
        options.theme &= host.is_some();
        if host.is_none() {
            // Such a device is sent everything.
            options.config.host.get_or_insert_default();
        }
        let info = host.map(HostDevice::info).unwrap_or_default();
        Self {
            area: terminal.get_frame().area(),
            terminal,
            background: None,
            handle: SessionHandle::new(options, info, &events),
            events: Arc::new(events),
            start: Instant::now(),
            child_events: Vec::new(),
            exits: BTreeSet::new(),
            last_frame_drawn: false,
            restore: None,
        }
    }

    /// A handle with which any part of the app can start panes and give them input.
    pub fn handle(&self) -> SessionHandle {
        self.handle.clone()
    }

    /// The area of the last frame, or before the first the area that it will have.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Starts `command` in a pane; see [`SessionHandle::spawn`].
    ///
    /// # Errors
    ///
    /// If the program cannot be run or the directory does not exist. The error names which.
    pub fn spawn(
        &self,
        command: Command,
        area: impl Into<Option<Rect>>,
        block: impl Into<Option<Block<'static>>>,
    ) -> io::Result<Pane> {
        self.handle.spawn(command, area, block)
    }

    /// Attaches to a pane that outlives the app, or starts it; see [`SessionHandle::keep`].
    ///
    /// # Errors
    ///
    /// As for [`TtyBuilder::keep`].
    #[cfg(feature = "keep")]
    pub fn keep(
        &self,
        keeper: impl Into<nestty_pty::Keeper>,
        command: Command,
        area: Rect,
        block: impl Into<Option<Block<'static>>>,
    ) -> io::Result<Pane> {
        self.handle.keep(keeper, command, area, block)
    }

    /// Begins a `Tty` for a pane; see [`SessionHandle::tty`].
    pub fn tty(&self, inside: Rect) -> TtyBuilder {
        self.handle.tty(inside)
    }

    /// The children's settings; see [`SessionHandle::config`].
    pub fn config(&self) -> Config {
        self.handle.config()
    }

    /// A pane of this session; see [`SessionHandle::pane`].
    pub fn pane(&self, tty: Tty) -> Pane {
        self.handle.pane(tty)
    }

    /// The pane's number; see [`SessionHandle::id`].
    pub fn id(&self, pane: &Pane) -> PaneId {
        self.handle.id(pane)
    }

    /// Gives a pane some input; see [`SessionHandle::send`].
    ///
    /// # Errors
    ///
    /// If the host cannot be written to. A refused paste is no error, but an outcome.
    pub fn send(&mut self, pane: &mut Pane, input: &Input) -> io::Result<Outcome> {
        let outcome = self.handle.send(pane, input);
        self.act_on_outcomes().map(|()| outcome)
    }

    /// Acts on the outcome of [`Pane::perform`]; see [`SessionHandle::act`].
    ///
    /// # Errors
    ///
    /// If the host cannot be written to.
    pub fn act(&mut self, outcome: Outcome) -> io::Result<Outcome> {
        let outcome = self.handle.act(outcome);
        self.act_on_outcomes().map(|()| outcome)
    }

    /// Draws a frame.
    ///
    /// # Errors
    ///
    /// [`BrokenPipe`](io::ErrorKind::BrokenPipe) if the host has gone, or another error of its.
    pub fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.handle.lock().panes.frame_start = next_draw_number();
        self.terminal.draw(|frame| {
            self.area = frame.area();
            render(frame);
        })?;
        Ok(())
    }

    /// A bar for `progress` that moves if it is indeterminate. While a pane's progress is,
    /// [`wait`](Self::wait) returns in time for each step.
    pub fn progress_bar(&self, progress: Progress) -> ProgressBar<'static> {
        ProgressBar::new(progress).elapsed(self.start.elapsed())
    }

    /// A function that ends the current or the next wait, from any thread.
    pub fn waker(&self) -> impl Fn() + Clone + Send + Sync + 'static + use<D> {
        let handle = self.handle();
        move || handle.wake()
    }

    /// The terminal, to read what has been drawn.
    pub fn terminal(&self) -> &Terminal<HostBackend<D>> {
        &self.terminal
    }

    /// The terminal, for `insert_before` and the methods of [`Host`](crate::Host).
    pub fn terminal_mut(&mut self) -> &mut Terminal<HostBackend<D>> {
        &mut self.terminal
    }
}
