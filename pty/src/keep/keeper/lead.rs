//! Which of several clients has its way.
//!
//! The *leader* sets the size. A client that wants a size takes the lead by typing, or by attaching
//! while nobody leads. The *controller* is the client whose colours, cell size, clipboard and SSH
//! agent the child uses. It is the leader if there is one. A client that leaves changes neither the
//! size nor the colours.

use nestty_emulator::internal::ReplicaExt;

use super::Server;
use crate::keep::protocol::{Host, Role, Update};
use crate::remote::Edit;

impl Server {
    /// Follows the attaching of a client that does more than watch.
    pub(super) fn welcome(&mut self, id: u64) {
        self.hub.lock().is_attended = true;
        if self.controller.is_none() {
            self.give_control(id);
        }
    }

    pub(super) fn fit(&mut self, id: u64, size: (u16, u16)) {
        let leader = self.leader;
        let Some(client) = self.client(id) else { return };
        let is_first = client.size.replace(size).is_none();
        if leader == Some(id) || is_first && (leader.is_none() || client.has_typed) {
            self.give_lead(id, size);
        }
    }

    /// A script that sends keys wants no size, and so takes none over.
    pub(super) fn note_typing(&mut self, id: u64) {
        for connection in &mut self.connections {
            if let Some(client) = &mut connection.client {
                client.has_typed = connection.id == id;
            }
        }
        if self.leader != Some(id)
            && let Some(size) = self.client(id).and_then(|client| client.size)
        {
            self.give_lead(id, size);
        }
    }

    pub(super) fn set_host(&mut self, id: u64, host: Host) {
        let Some(client) = self.client(id) else { return };
        client.host = host;
        if self.controller == Some(id) {
            self.give_control(id);
        }
    }

    /// Follows the leaving of a client that did more than watch.
    pub(super) fn resign(&mut self, id: u64) {
        let mut others = self.connections.iter().rev();
        let newest = others.find(|it| it.client.as_ref().is_some_and(|client| !client.watch_only));
        let newest = newest.map(|connection| connection.id);
        self.hub.lock().is_attended = newest.is_some();
        self.leader.take_if(|leader| *leader == id);
        if self.controller == Some(id) {
            self.controller = newest;
            self.link_agent();
        }
        self.send_roles();
    }

    /// Tells each client whose role has changed.
    pub(super) fn send_roles(&mut self) {
        for connection in &mut self.connections {
            let (id, Some(client)) = (connection.id, &mut connection.client) else { continue };
            let may_take_lead =
                self.leader.is_none() && client.size.is_none() && !client.watch_only;
            let role = Role {
                leads: self.leader == Some(id) || may_take_lead,
                controls: self.controller == Some(id),
            };
            if std::mem::replace(&mut client.role, role) != role {
                self.hub.lock().send_to(id, Update::NewRole { role });
            }
        }
    }

    fn give_lead(&mut self, id: u64, size: (u16, u16)) {
        self.leader = Some(id);
        self.give_control(id);
        // The roles go first, so that they have arrived before whatever the child prints next.
        self.send_roles();
        self.edit(&Edit::Resize(size));
    }

    fn give_control(&mut self, id: u64) {
        self.controller = Some(id);
        self.link_agent();
        let Some(host) = self.client(id).map(|client| client.host.clone()) else { return };
        self.tty.change(|state| {
            let vt = &mut state.emulator;
            vt.set_theme(host.theme());
            vt.set_clipboard(host.clipboard.as_deref().unwrap_or_default());
            // The client has sent the child a report of any change itself, as input.
            vt.remember_focus(host.focus);
            if let Some((width, height)) = host.cell_size.filter(|&size| size != vt.cell_size()) {
                vt.set_cell_size(width, height);
                self.hub.lock().send_change(Update::CellSize { size: vt.cell_size() });
            }
        });
    }

    fn link_agent(&mut self) {
        let controller = self.connections.iter().find(|it| Some(it.id) == self.controller);
        if let Some((claim, agent)) =
            self.claim.as_mut().zip(controller.and_then(|it| it.agent.as_ref()))
        {
            claim.set_agent(agent);
        }
    }
}
