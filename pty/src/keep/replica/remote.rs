//! What the app does to a replica, as requests to the keeper.

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::internal::ReplicaExt;
use nestty_emulator::{Config, Emulator, KeyInput};
use parking_lot::Mutex;

use super::answers::Answers;
use super::link::{Link, PATIENCE};
use crate::keep::protocol::{Host, Request, Role, fit_cells};
use crate::remote::{Action, Edit, Facts, Question, Remote};

/// Shorter input, such as a key, does not wait to hear whether the keeper has refused it.
const SHORTEST_AWAITED_INPUT: usize = 256;
/// A restart first waits for the old child to die.
const RESTART_PATIENCE: Duration = Duration::from_secs(15);

pub(super) struct Replica {
    pub(super) link: Arc<Link>,
    pub(super) watch_only: bool,
    shares_clipboard: bool,
    /// It is locked after the `Tty` and before the link.
    known: Mutex<Known>,
}

struct Known {
    /// What the keeper has been told.
    host: Host,
    wanted_size: Option<(u16, u16)>,
    /// The keeper's, as far as the stream has been read.
    size: (u16, u16),
    cell_size: (u16, u16),
    role: Role,
    has_edits_under_way: bool,
    answers: Answers,
}

impl Replica {
    pub(super) fn new(link: Arc<Link>, host: Host, own: &Config, watch_only: bool) -> Self {
        let known = Known {
            host,
            wanted_size: None,
            size: (0, 0),
            cell_size: (0, 0),
            role: Role::default(),
            has_edits_under_way: false,
            answers: Answers::default(),
        };
        let shares_clipboard = own.permissions.read_clipboard;
        Self { link, watch_only, shares_clipboard, known: Mutex::new(known) }
    }

    /// Notes that the emulator's size and cell size are the keeper's doing, and not the app's.
    pub(super) fn follow(&self, vt: &Emulator) {
        let mut known = self.known.lock();
        (known.size, known.cell_size) = (vt.screen().size(), vt.cell_size());
    }

    pub(super) fn after_output(&self, vt: &mut Emulator, output: &[u8]) {
        if output.is_empty() {
            return;
        }
        self.follow(vt);
        self.outdate_input_state();
        if !self.known.lock().role.controls {
            vt.drop_clipboard_events();
        }
    }

    pub(super) fn set_role(&self, role: Role) {
        self.known.lock().role = role;
    }

    /// Returns whether the answer differs from the last one.
    pub(super) fn take_answer(&self, id: u64, facts: Facts) -> bool {
        self.known.lock().answers.take(id, facts)
    }

    pub(super) fn forget_answers(&self) {
        self.known.lock().answers.clear();
    }

    pub(super) fn outdate_input_state(&self) {
        self.known.lock().answers.note_traffic();
    }

    fn check_may_change(&self) -> io::Result<()> {
        if self.watch_only {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "this client only watches"));
        }
        Ok(())
    }

    /// Brings `host` in line with the emulator. Returns whether that has changed it.
    fn update_host(&self, known: &mut Known, vt: &mut Emulator) -> bool {
        let mut cell_size = known.host.cell_size;
        // The cell size decides how many rows an image takes, so it changes only with the stream.
        if vt.cell_size() != known.cell_size {
            cell_size = Some(vt.cell_size());
            vt.set_cell_size(known.cell_size.0, known.cell_size.1);
        }
        let may_read = self.shares_clipboard && vt.config().permissions.read_clipboard;
        let clipboard = may_read.then(|| vt.clipboard());
        let (colors, focus, old) = (Host::colors(vt.config().theme), vt.focus(), &known.host);
        let is_new = (colors, cell_size, focus, clipboard)
            != (old.colors, old.cell_size, old.focus, old.clipboard.as_deref());
        if is_new {
            known.host = Host { colors, cell_size, focus, clipboard: clipboard.map(Into::into) };
        }
        is_new
    }
}

impl Remote for Replica {
    fn edit(&self, edit: &Edit) -> io::Result<()> {
        let mut known = self.known.lock();
        if let Edit::Fit(size) = *edit {
            let size = fit_cells(size);
            let is_known = known.wanted_size.replace(size) == Some(size);
            if self.watch_only || is_known && (known.size == size || !known.role.leads) {
                return Ok(());
            }
        }
        self.check_may_change()?;
        known.has_edits_under_way = true;
        self.link.send(Request::Edit { change: edit.into() })
    }

    fn leads(&self) -> bool {
        self.known.lock().role.leads
    }

    fn send_input(
        &self,
        emulator: &mut Emulator,
        keys: &[KeyInput],
        typed: bool,
    ) -> io::Result<Option<u64>> {
        let bytes = emulator.take_output();
        if !bytes.is_empty() {
            self.known.lock().answers.note_own_input();
        }
        let input = |id, bytes: Vec<u8>| Request::Input {
            id,
            bytes: bytes.into(),
            typed,
            keys: notation(keys),
        };
        match bytes.len() {
            0 => Ok(None),
            1..SHORTEST_AWAITED_INPUT => self.link.send(input(0, bytes)).map(|()| None),
            _ => self.link.call(|id| input(id, bytes)).map(Some),
        }
    }

    fn pass_on(&self, emulator: &mut Emulator) -> io::Result<()> {
        let mut known = self.known.lock();
        if self.update_host(&mut known, emulator) && !self.watch_only {
            self.link.send(Request::SetHost { host: known.host.clone() })?;
        }
        // The app has resized the emulator itself, ahead of output that is on its way.
        let size = emulator.screen().size();
        if std::mem::replace(&mut known.size, size) != size {
            self.link.send(Request::Edit { change: (&Edit::Resize(size)).into() })?;
            self.link.send(Request::Resync {})?;
        }
        drop(known);
        if let Some(id) = self.send_input(emulator, &[], false)? {
            self.link.forget(id);
        }
        Ok(())
    }

    fn await_edits(&self) {
        // Any reply comes after the updates that earlier requests have caused.
        let question = Question::ProcessId.code();
        if std::mem::take(&mut self.known.lock().has_edits_under_way)
            && self.link.is_near()
            && let Ok(id) = self.link.call(|id| Request::Ask { id, question })
        {
            self.link.wait(id, PATIENCE);
        }
    }

    fn await_input(&self, number: u64) -> io::Result<()> {
        self.link.wait(number, PATIENCE).unwrap_or(Ok(()))
    }

    fn act(&self, action: Action) -> io::Result<()> {
        self.check_may_change()?;
        let request = |id| Request::Control { id, action: action.code() };
        let silence = || Err(io::Error::new(ErrorKind::TimedOut, "the keeper does not answer"));
        match action {
            Action::Restart => {
                self.link.wait(self.link.call(request)?, RESTART_PATIENCE).unwrap_or_else(silence)
            }
            Action::ResetModes if self.link.is_near() => self.await_input(self.link.call(request)?),
            _ => self.link.send(request(0)),
        }
    }

    /// A keeper that is far away is waited for only the first time. After that the app gets the last
    /// answer, and is woken if the new one differs.
    fn ask(&self, question: Question) -> Facts {
        let mut known = self.known.lock();
        let waits =
            !self.link.is_overdue() && (self.link.is_near() || known.answers.is_new(question));
        if (waits || !known.answers.is_open(question))
            && let Ok(id) = self.link.call(|id| Request::Ask { id, question: question.code() })
        {
            known.answers.open(id, question);
            drop(known);
            let is_answered = waits && self.link.wait(id, PATIENCE).is_some();
            self.link.forget(id);
            return self.known.lock().answers.get(question, is_answered);
        }
        known.answers.get(question, false)
    }

    fn detach(&self) {
        if self.link.send(Request::Detach {}).is_ok() {
            self.link.flush();
        }
        self.link.close();
    }
}

/// `None` if there are no keys, or the notation would lose something, such as a release.
fn notation(keys: &[KeyInput]) -> Option<String> {
    let text: String = keys.iter().map(KeyInput::to_string).collect();
    (!keys.is_empty() && KeyInput::parse_all(&text).ok()? == keys).then_some(text)
}
