//! The part of a session that any component of an app can hold.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io, mem};

use nestty_backend::{Events, HostInfo};
use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Config, Emulator, Event, Input};
#[cfg(feature = "keep")]
use nestty_pty::Keeper;
use nestty_pty::internal::on_lead;
use nestty_pty::{Command, Tty, TtyBuilder};
use nestty_widgets::internal::{has_drag, status_of};
use nestty_widgets::{Outcome, Pane};
use ratatui_core::layout::{Position, Rect};
use ratatui_widgets::block::Block;

use super::SessionOptions;
use super::host_facts::HostFacts;
use super::panes::{Member, PaneId, Panes, Seen, Wake, topmost};

/// Starts panes and gives them input, from anywhere in an app. [`Session::handle`] makes one, and it
/// can be cloned and sent to other threads.
///
/// The session waits for every pane that was made or used through it, so the app's loop need not
/// know of them.
///
/// ```
/// use nestty::{Command, Input, Pane, SessionHandle};
/// use ratatui::{Frame, layout::Rect};
///
/// struct Popup {
///     session: SessionHandle,
///     pane: Pane,
/// }
///
/// impl Popup {
///     fn open(session: SessionHandle) -> std::io::Result<Self> {
///         // With no area, the shell starts at the size of the first draw.
///         let pane = session.spawn(Command::shell(), None, None)?;
///         Ok(Self { session, pane })
///     }
///
///     fn draw(&mut self, frame: &mut Frame, area: Rect) {
///         self.pane.draw(frame, area);
///     }
///
///     fn handle(&mut self, input: &Input) {
///         self.session.send(&mut self.pane, input);
///     }
/// }
/// ```
///
/// [`Session::handle`]: crate::Session::handle
#[derive(Clone)]
pub struct SessionHandle(Arc<Shared>);

struct Shared {
    options: SessionOptions,
    /// Ends a wait, which goes on if there is nothing new to draw.
    wake: Wake,
    /// The app wants the wait to be over.
    woken: AtomicBool,
    state: Mutex<State>,
}

/// No code of the app's runs under its lock.
#[derive(Default)]
pub(super) struct State {
    pub(super) panes: Panes,
    /// What the panes were last told of the host.
    pub(super) info: HostInfo,
    /// The outcomes that the session has still to act on.
    pub(super) outcomes: Vec<Outcome>,
    pub(super) child_events: Vec<(PaneId, Event)>,
}

impl SessionHandle {
    pub(super) fn new(options: SessionOptions, info: HostInfo, events: &Events) -> Self {
        let state = Mutex::new(State { info, ..State::default() });
        let (wake, woken) = (Arc::new(events.waker()), AtomicBool::new(false));
        Self(Arc::new(Shared { options, wake, woken, state }))
    }

    /// Starts `command` in a pane, at the size that it has inside `block` when drawn in `area`. With
    /// no area, it starts at the pane's first draw. Either way it never sees a wrong size, to which
    /// some shells lose their prompt.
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
        let block = block.into();
        let tty = match area.into() {
            Some(area) => self.tty(block.as_ref().map_or(area, |it| it.inner(area))).spawn(command),
            None => self.tty(Rect::ZERO).spawn_when_sized(command),
        };
        let mut pane = self.pane(tty?);
        pane.options_mut().block = block;
        Ok(pane)
    }

    /// Like [`spawn`](Self::spawn), for a pane that outlives the app: attaches to the kept pane of
    /// this name, or starts `command` in a new one. See [`Keeper`].
    ///
    /// # Errors
    ///
    /// As for [`TtyBuilder::keep`].
    #[cfg(feature = "keep")]
    pub fn keep(
        &self,
        keeper: impl Into<Keeper>,
        command: Command,
        area: Rect,
        block: impl Into<Option<Block<'static>>>,
    ) -> io::Result<Pane> {
        let block = block.into();
        let inside = block.as_ref().map_or(area, |it| it.inner(area));
        let mut pane = self.pane(self.tty(inside).keep(keeper, command)?);
        pane.options_mut().block = block;
        Ok(pane)
    }

    /// Begins a `Tty` of the size of `inside` that has the host's colours and wakes the session.
    /// With [`pane`](Self::pane), it is [`spawn`](Self::spawn) for a stream, a log or a callback.
    pub fn tty(&self, inside: Rect) -> TtyBuilder {
        let wake = self.0.wake.clone();
        let mut builder = Tty::builder().config(self.config()).on_wake(move || wake());
        if let Some((width, height)) = self.lock().info.cell_size {
            builder = builder.cell_size(width, height);
        }
        // A host may have no size at first.
        if inside.is_empty() { builder } else { builder.size(inside.width, inside.height) }
    }

    /// The settings that [`tty`](Self::tty) gives an emulator, with the host's colours. Use them
    /// for one that the app fills or restores itself.
    pub fn config(&self) -> Config {
        let mut config = self.0.options.config.clone();
        let info = &self.lock().info;
        if self.0.options.theme {
            config.theme = info.theme;
        }
        config.host.get_or_insert(info.abilities.support());
        config
    }

    /// A pane of this session, with its [options for panes](SessionOptions::pane). To show a
    /// terminal that another pane or session shows too, pass a [share](Tty::share) of it.
    pub fn pane(&self, tty: Tty) -> Pane {
        let pane = Pane::with_options(tty, self.0.options.pane.clone());
        self.join(&pane);
        self.keep_image_budget(pane.tty());
        pane
    }

    /// The pane's number, as [`Session::child_events`](crate::Session::child_events) gives it. A pane
    /// that was made elsewhere joins the session.
    pub fn id(&self, pane: &Pane) -> PaneId {
        self.join(pane).id
    }

    /// The events that the session's last wait took from this pane's child.
    pub fn events_of(&self, pane: &Pane) -> Vec<Event> {
        let id = self.id(pane);
        let state = self.lock();
        state.child_events.iter().filter(|it| it.0 == id).map(|it| it.1.clone()).collect()
    }

    /// Gives a pane some input, and [acts](Self::act) on the outcome.
    ///
    /// All input may go to every pane. A pane takes keys while it has the focus. It takes the mouse
    /// where no other pane was drawn over it in the last frame, and during a drag that began there.
    pub fn send(&self, pane: &mut Pane, input: &Input) -> Outcome {
        let member = self.join(pane);
        if let Input::Mouse(mouse) = input
            && !has_drag(pane)
            && pane.area().contains(Position::new(mouse.col, mouse.row))
        {
            let panes = self.look();
            let top = topmost(&panes, |it| it.area.contains(Position::new(mouse.col, mouse.row)));
            if top.is_none_or(|top| top.member.id != member.id) {
                return Outcome::Ignored;
            }
        }
        // The input may make this pane the one that sets its child's size. The child may answer
        // the input with a question, so it has to find this host in place.
        let info = self.lock().info.clone();
        if !member.tty.leads() {
            let host = self.host(&info);
            on_lead(&member.tty, move |vt| host.apply(vt));
        }
        let outcome = pane.handle_input(input);
        self.describe_host(&member, &info, &info);
        self.act(outcome)
    }

    /// Has the session put copied text on the host's clipboard, ring the bell for refused input, or
    /// repaint the host. Returns the outcome, for the app to show. A link is left to the app.
    pub fn act(&self, outcome: Outcome) -> Outcome {
        if matches!(outcome, Outcome::Copy(_) | Outcome::Refused(_) | Outcome::Repaint) {
            let outcomes = &mut self.lock().outcomes;
            // Only the newest of each kind counts.
            outcomes.retain(|other| mem::discriminant(other) != mem::discriminant(&outcome));
            outcomes.push(outcome.clone());
            (self.0.wake)();
        }
        outcome
    }

    /// Ends the session's current or next wait, so that the app draws.
    pub fn wake(&self) {
        self.0.woken.store(true, Ordering::SeqCst);
        (self.0.wake)();
    }

    pub(super) fn take_woken(&self) -> bool {
        self.0.woken.swap(false, Ordering::SeqCst)
    }

    pub(super) fn options(&self) -> &SessionOptions {
        &self.0.options
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn look(&self) -> Vec<Seen> {
        self.lock().panes.look(&self.0.wake)
    }

    fn join(&self, pane: &Pane) -> Arc<Member> {
        let status = status_of(pane);
        self.lock().panes.join(status, &self.0.wake)
    }

    /// Has a terminal share the session's memory for images, and give way if others need it.
    pub(super) fn keep_image_budget(&self, tty: &Tty) {
        match tty.with(|vt| (vt.image_budget().is_some(), vt.exceeds_image_budget())) {
            (false, _) => tty.with_mut(|vt| vt.set_image_budget(&self.0.options.image_budget)),
            (true, true) => tty.with_mut(Emulator::trim_images),
            (true, false) => {}
        }
    }

    /// Tells a pane's child the host's colours and cell size, which were `old` until now. Of several
    /// views of one child, only the one that sets its size does.
    pub(super) fn describe_host(&self, member: &Member, old: &HostInfo, new: &HostInfo) {
        let (tty, leads) = (&member.tty, member.tty.leads());
        let has_taken_lead = member.note_lead(leads);
        if !leads {
            return;
        }
        let mut host = self.host(new);
        // A pane that has had another theme than the host's all along got it from the app.
        if !has_taken_lead && tty.with(|vt| vt.config().theme) != old.theme {
            host.theme = None;
        }
        if !tty.with(|vt| host.is_known_to(vt)) {
            tty.with_mut(|vt| host.apply(vt));
        }
    }

    fn host(&self, info: &HostInfo) -> HostFacts {
        let options = &self.0.options;
        HostFacts {
            theme: options.theme.then_some(info.theme),
            support: options.config.host.unwrap_or(info.abilities.support()),
            cell_size: info.cell_size,
        }
    }
}

impl fmt::Debug for SessionHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SessionHandle").field("options", &self.0.options).finish_non_exhaustive()
    }
}
