//! What each handle on a `Tty` has for itself: its events, its wake, and a say in the size.

use std::sync::Arc;

use nestty_emulator::internal::Events;
use nestty_emulator::{Emulator, Event, Viewer};

pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;
pub(crate) type OnLead = Box<dyn FnOnce(&mut Emulator) + Send>;

/// The handles of one terminal. Each is named by its viewer.
#[derive(Default)]
pub(crate) struct Handles {
    handles: Vec<Handle>,
    listeners: Vec<Listener>,
    last_listener: u64,
    /// The handle that sets the size.
    leader: Option<Viewer>,
    last_typed_into: Option<Viewer>,
}

struct Handle {
    viewer: Viewer,
    /// The events that have left the emulator, and that this handle has not taken.
    events: Events,
    /// The size that it last asked for with `fit`.
    size: Option<(u16, u16)>,
    /// What to change in the emulator when typing next gives it the lead.
    on_lead: Option<OnLead>,
}

/// The wake of one `Tty` value. A handle has one, and one more for each of its aliases.
struct Listener {
    id: u64,
    viewer: Viewer,
    wake: Option<Wake>,
    /// Something has changed since the app last looked.
    unseen: bool,
    /// Something has changed since `Tty::changed` last finished.
    news_for_task: bool,
}

impl Handles {
    /// Adds a handle, which gets the events from now on.
    pub(crate) fn add(&mut self, viewer: Viewer, emulator: &mut Emulator) {
        self.distribute_events(emulator);
        self.handles.push(Handle { viewer, events: Events::default(), size: None, on_lead: None });
    }

    /// Returns whether it was the leader.
    pub(crate) fn remove(&mut self, viewer: Viewer) -> bool {
        self.handles.retain(|handle| handle.viewer != viewer);
        self.leader.take_if(|leader| *leader == viewer).is_some()
    }

    pub(crate) fn take_events(&mut self, viewer: Viewer, emulator: &mut Emulator) -> Vec<Event> {
        self.distribute_events(emulator);
        let Some(handle) = self.handle(viewer) else { return Vec::new() };
        std::iter::from_fn(|| handle.events.pop()).collect()
    }

    /// Events stay in the emulator until some handle asks, so that parsing never copies them.
    fn distribute_events(&mut self, emulator: &mut Emulator) {
        while let Some(event) = emulator.poll_event() {
            if let Some((last, others)) = self.handles.split_last_mut() {
                others.iter_mut().for_each(|handle| handle.events.push(event.clone()));
                last.events.push(event);
            }
        }
    }

    pub(crate) fn leader(&self) -> Option<Viewer> {
        self.leader
    }

    /// Notes the size that a handle wants. Returns whether that handle leads.
    pub(crate) fn fit(&mut self, viewer: Viewer, size: (u16, u16)) -> bool {
        let Some(handle) = self.handle(viewer) else { return false };
        let is_first_fit = handle.size.replace(size).is_none();
        if self.leader.is_none() || is_first_fit && self.last_typed_into == Some(viewer) {
            self.leader = Some(viewer);
        }
        self.leader == Some(viewer)
    }

    /// Notes that a handle was typed into. If that gives it the lead, returns the size it wants.
    pub(crate) fn note_typing(&mut self, viewer: Viewer) -> Option<(u16, u16)> {
        self.last_typed_into = Some(viewer);
        let size = self.handle(viewer)?.size?;
        (self.leader.replace(viewer) != Some(viewer)).then_some(size)
    }

    pub(crate) fn replace_on_lead(
        &mut self,
        viewer: Viewer,
        new: Option<OnLead>,
    ) -> Option<OnLead> {
        std::mem::replace(&mut self.handle(viewer)?.on_lead, new)
    }

    fn handle(&mut self, viewer: Viewer) -> Option<&mut Handle> {
        self.handles.iter_mut().find(|handle| handle.viewer == viewer)
    }

    /// Returns the new listener's id. `has_news` says that there is something to see already.
    pub(crate) fn add_listener(&mut self, viewer: Viewer, has_news: bool) -> u64 {
        self.last_listener += 1;
        let (id, unseen, news_for_task) = (self.last_listener, has_news, has_news);
        self.listeners.push(Listener { id, viewer, wake: None, unseen, news_for_task });
        id
    }

    /// Returns its callback, which must be dropped outside the lock.
    pub(crate) fn remove_listener(&mut self, id: u64) -> Option<Wake> {
        self.listeners.extract_if(.., |listener| listener.id == id).next()?.wake
    }

    /// Returns the old callback, which must be dropped outside the lock, and whether the new one
    /// has a change to report.
    pub(crate) fn replace_wake(&mut self, id: u64, wake: Wake) -> (Option<Wake>, bool) {
        self.listener(id).map_or((None, false), |it| (it.wake.replace(wake), it.unseen))
    }

    /// Notes a change for every handle but `author`. Returns the callbacks of those for which it is
    /// the first since they looked.
    pub(crate) fn mark_changed(&mut self, author: Option<Viewer>) -> Vec<Wake> {
        let others = self.listeners.iter_mut().filter(|listener| Some(listener.viewer) != author);
        others.filter_map(Listener::mark_changed).collect()
    }

    pub(crate) fn take_news_for_task(&mut self, id: u64) -> bool {
        self.listener(id).is_some_and(|listener| std::mem::take(&mut listener.news_for_task))
    }

    /// Lets the next change call one listener's callback.
    pub(crate) fn rearm(&mut self, id: u64) {
        self.listener(id).into_iter().for_each(Listener::rearm);
    }

    pub(crate) fn rearm_all(&mut self) {
        self.listeners.iter_mut().for_each(Listener::rearm);
    }

    fn listener(&mut self, id: u64) -> Option<&mut Listener> {
        self.listeners.iter_mut().find(|listener| listener.id == id)
    }
}

impl Listener {
    fn mark_changed(&mut self) -> Option<Wake> {
        self.news_for_task = true;
        let was_woken = std::mem::replace(&mut self.unseen, true);
        if was_woken { None } else { self.wake.clone() }
    }

    /// While there is no callback the change stays noted, so that one which is set later is called
    /// at once.
    fn rearm(&mut self) {
        if self.wake.is_some() {
            self.unseen = false;
        }
    }
}
