//! The one type that owns the host and wires panes to it.

mod background;
mod host;
mod options;
mod turn;

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use nestty_backend::{Capture, Device, Events, HostBackend, HostInfo, StdoutDevice};
use nestty_emulator::{Config, Event, Progress};
use nestty_pty::{Command, Tty, TtyBuilder};
use nestty_widgets::{Pane, ProgressBar};
use ratatui_core::layout::Rect;
use ratatui_core::terminal::{Frame, Terminal};
use ratatui_widgets::block::Block;

pub use self::options::SessionOptions;

/// An app's hold on its terminal, the *host*, with all the wiring between that and its panes.
///
/// [`new`](Self::new) sets the host up, and dropping the session restores it, as a panic or a
/// signal does. Each turn of the app's loop [draws](Self::draw), [waits](Self::wait), and
/// [sends](Self::send) to its panes the events that it does not take for itself:
///
/// ```no_run
/// use nestty::{Command, Session};
/// use ratatui::crossterm::event::KeyCode;
///
/// let mut session = Session::new()?;
/// let mut pane = session.spawn(Command::shell(), session.area(), None)?;
/// while pane.tty().exit_status().is_none() {
///     session.draw(|frame| pane.draw(frame, frame.area()))?;
///     for event in session.wait([&pane])? {
///         match event.pressed().map(|key| key.code) {
///             Some(KeyCode::F(10)) => return Ok(()),
///             _ => _ = session.send(&mut pane, &event)?,
///         }
///     }
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// | To the host | From |
/// |---|---|
/// | title, cursor shape, the wish for key releases | the first pane that has the focus |
/// | progress | all panes, [combined](Progress::combine) |
/// | bell, notifications, clipboard | any pane |
///
/// The panes get the host's colours and cell size, also when those change.
#[derive(Debug)]
pub struct Session<D: Device = StdoutDevice> {
    terminal: Terminal<HostBackend<D>>,
    /// The thread behind `wait_async`, once there has been a call.
    background: Option<background::Waiter>,
    events: Arc<Events>,
    options: SessionOptions,
    link: Link<D>,
    /// What the panes were last told of the host.
    info: HostInfo,
    area: Rect,
    start: Instant,
    child_events: Vec<(usize, Event)>,
    /// The app's own waker has been called.
    woken: Arc<AtomicBool>,
    /// The exits of the panes that had ended at the last wait.
    exits: BTreeSet<u64>,
    /// `step` has seen the exit, and has let the app draw once more.
    exit_seen: bool,
    /// Last, so that it drops after the terminal and the events.
    restore: Option<host::Restore>,
}

/// What differs between the real terminal, a pane and any other device.
#[derive(Debug)]
pub(crate) struct Link<D> {
    pub(crate) info: fn(&D) -> HostInfo,
    pub(crate) capture: fn(&mut D, Capture) -> io::Result<()>,
}

impl<D: Device> Session<D> {
    /// A session on a terminal and events that the app has set up, such as an SSH client's or a
    /// test's. The options' `viewport`, `capture` and `signals` are not used.
    pub fn with_terminal(
        terminal: Terminal<HostBackend<D>>,
        events: Events,
        options: SessionOptions,
    ) -> Self {
        let link = Link { info: |_| HostInfo::default(), capture: |_, _| Ok(()) };
        Self::linked(terminal, events, SessionOptions { theme: false, ..options }, link)
    }

    pub(crate) fn linked(
        mut terminal: Terminal<HostBackend<D>>,
        events: Events,
        options: SessionOptions,
        link: Link<D>,
    ) -> Self {
        Self {
            info: (link.info)(terminal.backend().device()),
            area: terminal.get_frame().area(),
            terminal,
            background: None,
            events: Arc::new(events),
            options,
            link,
            start: Instant::now(),
            child_events: Vec::new(),
            woken: Arc::default(),
            exits: BTreeSet::new(),
            exit_seen: false,
            restore: None,
        }
    }

    /// The area of the last frame, or before the first the area that it will have.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Starts `command` in a pane, at the size that it has inside `block` when drawn in `area`.
    /// Some shells lose their prompt to a resize during start-up.
    ///
    /// # Errors
    ///
    /// If the program cannot be run or the directory does not exist. The error names which.
    pub fn spawn(
        &self,
        command: Command,
        area: Rect,
        block: impl Into<Option<Block<'static>>>,
    ) -> io::Result<Pane> {
        let block = block.into();
        let inside = block.as_ref().map_or(area, |block| block.inner(area));
        let mut pane = self.pane(self.tty(inside).spawn(command)?);
        pane.options_mut().block = block;
        Ok(pane)
    }

    /// Begins a `Tty` of the size of `inside` that has the host's colours and wakes this session.
    /// With [`pane`](Self::pane), it is [`spawn`](Self::spawn) for a stream, a log or a callback.
    pub fn tty(&self, inside: Rect) -> TtyBuilder {
        let mut builder = Tty::builder().config(self.config()).on_wake(self.events.waker());
        if let Some((width, height)) = self.info.cell_size {
            builder = builder.cell_size(width, height);
        }
        // A host may have no size at first.
        if inside.is_empty() { builder } else { builder.size(inside.width, inside.height) }
    }

    /// The settings that [`tty`](Self::tty) gives an emulator, with the host's colours. Use them
    /// for one that the app fills or restores itself.
    pub fn config(&self) -> Config {
        let mut config = self.options.config.clone();
        if self.options.theme {
            config.theme = self.info.theme;
        }
        config
    }

    /// A pane with the session's [options for panes](SessionOptions::pane).
    pub fn pane(&self, tty: Tty) -> Pane {
        Pane::with_options(tty, self.options.pane.clone())
    }

    /// Draws a frame.
    ///
    /// # Errors
    ///
    /// [`BrokenPipe`](io::ErrorKind::BrokenPipe) if the host has gone, or another error of its.
    pub fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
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
        let (woken, wake) = (self.woken.clone(), self.events.waker());
        move || {
            woken.store(true, Ordering::SeqCst);
            wake();
        }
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
