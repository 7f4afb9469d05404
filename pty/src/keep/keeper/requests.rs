//! Carrying out what a client asks for.

use std::io::{self, ErrorKind};
use std::time::UNIX_EPOCH;

use nestty_emulator::KeyInput;

use super::outbox::{Outbox, Place};
use super::{Client, MAX_CLIENTS, Server};
use crate::child::RESTART_TIMEOUT;
use crate::keep::MAX_NOTE_BYTES;
use crate::keep::protocol::{Host, Request, Role, Summary, Update};
use crate::os_text::os_string;
use crate::remote::{Action, Edit, Facts, Question};

/// Longer notation is not read, since a key takes far more memory than its name.
const MAX_KEYS_BYTES: usize = 64 * 1024;

impl Server {
    pub(super) fn handle(&mut self, from: u64, request: Request) {
        match request {
            Request::Describe {} => {
                let description = Update::Description { pane: self.summary() };
                self.hub.lock().answer(from, description);
            }
            Request::Stop { id } => {
                self.begin_to_end();
                self.reply(from, id, Ok(()));
            }
            Request::SetNote { id, note } if note.len() > MAX_NOTE_BYTES => {
                self.reply(
                    from,
                    id,
                    Err(io::Error::new(ErrorKind::InvalidInput, "the note is too long")),
                );
            }
            Request::SetNote { id, note } => {
                self.note = note;
                self.reply(from, id, Ok(()));
            }
            Request::Origin { agent, session } => {
                if let Some(connection) = self.connection(from) {
                    connection.agent = agent.map(|agent| os_string(agent).into());
                    connection.session = session;
                }
            }
            Request::Attach { watch_only, host } => {
                let attached = self.attach(from, watch_only, host);
                self.reply(from, 0, attached);
            }
            Request::Detach {} => self.close(from),
            Request::Resync {} if self.client(from).is_some() => {
                self.with_outbox(from, Outbox::fall_behind);
            }
            Request::Ask { id, question } => {
                let answer = Question::from_code(question).map(|it| self.facts(it).into());
                self.hub.lock().answer(from, Update::Reply { id, failure: None, answer });
            }
            request if self.client(from).is_some_and(|client| !client.watch_only) => {
                self.handle_change(from, request);
            }
            Request::Input { id, .. } | Request::Control { id, .. } => {
                let reason = "the client is not attached, or only watches";
                self.reply(from, id, Err(io::Error::new(ErrorKind::PermissionDenied, reason)));
            }
            _ => {}
        }
    }

    /// The requests of a client that is attached, and does more than watch.
    fn handle_change(&mut self, from: u64, request: Request) {
        match request {
            Request::Input { id, bytes, typed, keys } => {
                if typed {
                    self.note_typing(from);
                }
                for other in self.connections.iter().filter(|other| other.id != from) {
                    self.hub.lock().send_to(other.id, Update::OtherInput {});
                }
                let is_usable = |keys: &String| {
                    keys.len() <= MAX_KEYS_BYTES && KeyInput::parse_all(keys).is_ok()
                };
                let written = match keys.filter(is_usable) {
                    Some(keys) => self.tty.send_keys(&keys),
                    None => self.tty.write(&*bytes),
                };
                self.reply(from, id, written);
            }
            Request::Edit { change } => match change.into_edit() {
                Some(Edit::Fit(size)) => self.fit(from, size),
                Some(edit) => {
                    if matches!(edit, Edit::AwaitCommand(_)) {
                        self.awaiting_client = Some(from);
                    }
                    self.edit(&edit);
                }
                None => {}
            },
            Request::SetHost { host } => self.set_host(from, host),
            Request::Control { id, action } => {
                let done = self.act(Action::from_code(action));
                self.reply(from, id, done);
            }
            Request::Heard { alerts } => {
                self.hub.lock().unheard_alerts.retain(|alert| alert.number > alerts);
            }
            Request::Seen { run } => self.exit_seen |= run == self.run,
            _ => {}
        }
    }

    fn reply(&self, to: u64, id: u64, result: io::Result<()>) {
        self.hub.lock().reply(to, id, result);
    }

    fn attach(&mut self, id: u64, watch_only: bool, host: Host) -> io::Result<()> {
        let (child, clients) = (self.tty.process_id(), self.client_count());
        let Some(connection) = self.connection(id).filter(|it| it.client.is_none()) else {
            return Ok(());
        };
        if clients == MAX_CLIENTS {
            return Err(io::Error::other(format!("the pane has {MAX_CLIENTS} clients already")));
        }
        // Each key would go round for ever.
        if !watch_only && child.is_some() && connection.session == child {
            return Err(io::Error::new(
                ErrorKind::InvalidInput,
                "this program runs inside that pane",
            ));
        }
        let role = Role::default();
        connection.client = Some(Client { watch_only, host, size: None, has_typed: false, role });
        self.with_outbox(id, Outbox::fall_behind);
        if !watch_only {
            self.welcome(id);
        }
        self.send_roles();
        Ok(())
    }

    fn act(&mut self, action: Option<Action>) -> io::Result<()> {
        match action {
            Some(Action::Signal(signal)) => self.tty.signal(signal),
            Some(Action::Stop) => self.tty.stop(),
            Some(Action::Kill) => self.tty.kill(),
            Some(Action::HangUp) => {
                self.tty.hang_up();
                Ok(())
            }
            Some(Action::ResetModes) => {
                // What it does depends on the shell, which the replicas cannot see.
                self.tty.reset_modes();
                let mut hub = self.hub.lock();
                let following = hub.outboxes.values_mut().filter(|it| it.place == Place::Following);
                following.for_each(Outbox::fall_behind);
                Ok(())
            }
            Some(Action::Restart) => self.restart(),
            None => Err(io::Error::new(ErrorKind::Unsupported, "the keeper is too old for that")),
        }
    }

    /// No output comes between the old run's exit and the new run, so the clients are told first.
    fn restart(&mut self) -> io::Result<()> {
        if self.is_ending {
            return Err(io::Error::other("the keeper is ending"));
        }
        self.tty.kill()?;
        if self.tty.wait_timeout(RESTART_TIMEOUT).is_none() {
            return Err(io::Error::new(ErrorKind::TimedOut, "the last run has not ended"));
        }
        self.send_exit();
        (self.run, self.exit_sent, self.exit_seen) = (self.run + 1, false, false);
        self.hub.lock().send_change(Update::Restart { run: self.run });
        let restarted = self.tty.restart();
        if restarted.is_err() {
            self.send_exit();
        }
        restarted
    }

    fn facts(&self, question: Question) -> Facts {
        let mut facts = Facts::default();
        match question {
            Question::ProcessId => facts.process_id = self.tty.process_id(),
            Question::Foreground => facts.foreground = self.tty.foreground_process(),
            Question::Directory => facts.directory = self.tty.directory(),
            Question::Input { finds_pollers } => {
                let is_queued = self.tty.look().emulator.has_output();
                facts.input = self.tty.input_state(finds_pollers);
                facts.input.iter_mut().for_each(|input| input.has_unread |= is_queued);
            }
            Question::Password => facts.reads_password = self.tty.is_reading_password(),
        }
        facts
    }

    fn summary(&self) -> Summary {
        let alerted = !self.hub.lock().unheard_alerts.is_empty();
        Summary {
            keeper_id: std::process::id(),
            process_id: self.tty.process_id(),
            command: self.terms.command.clone(),
            started: self.terms.started.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs(),
            size: self.tty.size(),
            title: self.tty.title(),
            clients: self.client_count() as u32,
            exit: self.tty.exit_status().map(Into::into),
            alerted,
            note: self.note.clone(),
        }
    }

    fn client_count(&self) -> usize {
        self.connections.iter().filter(|connection| connection.client.is_some()).count()
    }
}
