//! A `Tty` that follows a keeper's.
//!
//! One thread reads the keeper's updates and applies them (`follower`). Another writes the requests
//! that the app has queued (`link`), so that a slow stream never blocks the app.

mod answers;
mod follower;
mod link;
mod remote;

use std::io::{self, ErrorKind};
use std::sync::Arc;

use nestty_emulator::internal::ReplicaExt;
use nestty_emulator::{Config, Emulator};

use self::follower::Follower;
pub(super) use self::link::Distance;
use self::link::Link;
use self::remote::Replica;
use super::channel::Channel;
use super::protocol::{Host, PaneState, Request};
use crate::threads::spawn_thread;
use crate::{Tty, TtyBuilder};

impl TtyBuilder {
    /// The request with which this builder attaches.
    pub(super) fn attach_request(&self) -> Request {
        Request::Attach { watch_only: self.watch_only, host: self.host() }
    }

    pub(super) fn own_config(&self) -> &Config {
        self.emulator.as_ref().map_or(&self.config, Emulator::config)
    }

    fn host(&self) -> Host {
        Host::new(self.own_config().theme, self.cell_size)
    }

    /// Makes the replica of a keeper that has just sent its first snapshot.
    pub(super) fn follow(
        mut self,
        channel: Channel,
        pane: PaneState,
        distance: Distance,
    ) -> io::Result<Tty> {
        let (config, watch_only) = (self.own_config().clone(), self.watch_only);
        let emulator = restore(&pane, config.clone())?;
        let link = Arc::new(Link::new(distance));
        let replica = Arc::new(Replica::new(Arc::clone(&link), self.host(), &config, watch_only));
        replica.follow(&emulator);

        self.cell_size = None;
        let tty = self.emulator(emulator).answer_queries(false).build();
        let mut state = tty.look();
        let for_tap = Arc::clone(&replica);
        state.tap = Some(Box::new(move |vt, output| for_tap.after_output(vt, output)));
        state.remote = Some(replica.clone());
        state.writable = !watch_only;
        drop(state);

        let Channel { updates, writer } = channel;
        spawn_thread("nestty-write", move || link.write_all(writer))?;
        let mut follower = Follower::new(replica, config);
        follower.begin(&tty.shared, &pane);
        let shared = Arc::downgrade(&tty.shared);
        spawn_thread("nestty-read", move || follower.run(&shared, updates))?;
        Ok(tty)
    }
}

/// The emulator of a snapshot. It parses as the keeper's does, and answers nothing.
fn restore(pane: &PaneState, own: Config) -> io::Result<Emulator> {
    let mut config = pane.settings.over(own);
    // The files are the keeper's to read and delete. The checksum brings their images here.
    config.permissions.image_files = false;
    let mut emulator = Emulator::restore(&pane.snapshot, config)
        .map_err(|error| io::Error::new(ErrorKind::InvalidData, error))?;
    emulator.set_answering(false);
    emulator.set_cell_size(pane.cell_size.0, pane.cell_size.1);
    Ok(emulator)
}
