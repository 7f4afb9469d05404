//! Panes that outlive the app.
//!
//! A *keeper* is a process that holds one pane's real `Tty` (`keeper`). An app finds or starts it
//! (`local`), and gets a replica: a `Tty` that begins as a snapshot of the keeper's, and then parses
//! the same bytes (`replica`). What the two say to each other is in `protocol`.
#![cfg_attr(not(unix), allow(dead_code, unused_imports, reason = "it has only the client"))]

mod channel;
#[cfg(unix)]
mod keeper;
mod kept_pane;
#[cfg_attr(not(unix), path = "unsupported.rs")]
mod local;
pub(crate) mod protocol;
mod replica;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use self::channel::Channel;
pub use self::kept_pane::KeptPane;
use self::replica::Distance;
use crate::{Command, Tty, TtyBuilder};

const MAX_NAME_BYTES: usize = 64;
const MAX_NOTE_BYTES: usize = 64 * 1024;
const DEFAULT_LINGER: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// Names a *keeper*: a process that holds one pane, so that the pane outlives the app.
///
/// The keeper is the app's own binary, so `main` must begin with [`serve`](Self::serve).
/// [`TtyBuilder::keep`] then gives a [`Tty`] like any other, except that dropping it leaves the child
/// running. Up to 64 clients can attach to it, now or later.
///
/// ```no_run
/// use nestty_pty::{Command, Keeper, Tty};
///
/// Keeper::serve();
/// let build = Tty::builder().keep("build", Command::new("make"))?;
/// drop(build);
///
/// for pane in Keeper::list()? {
///     println!("{}: {}", pane.name, pane.command);
/// }
/// Keeper::new("build").stop()?;
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// A value of this type is only a name with options, and a `&str` stands for one that has the
/// defaults. On Windows whatever needs a keeper on this machine fails with
/// [`Unsupported`](io::ErrorKind::Unsupported).
///
/// # How a kept `Tty` differs
///
/// - Attaching is not output. `on_output` sees none of it, and [`Tty::has_unseen_output`] is true
///   only if the child printed while no client was there.
/// - Only the keeper answers the child's queries, also while clients are attached.
/// - Resizes, `print_line`, `clear` and `reset` go to the keeper and come back among the output, so
///   all clients make them in one order. Text that you change through [`Tty::with_mut`] stays in
///   your client, and only until the next snapshot.
/// - Those calls wait for the keeper's answer, and so do questions such as [`Tty::process_id`]. If
///   none comes in two seconds, they stop waiting until it does, and a question gets the last
///   answer.
/// - Over a [stream](TtyBuilder::attach_stream) those calls do not wait, and a question waits only
///   the first time. After that it gives the last answer, and the app is woken if the new one
///   differs.
/// - Input is taken whole or refused. A call with fewer than 256 bytes does not wait to hear which,
///   so its refusal comes out of [`Tty::take_error`]. So does the failure of a signal.
///
/// # Several clients
///
/// The last client to type leads, and the child gets the size that it gave to [`Tty::fit`]. A
/// client that attaches while nobody leads sets the size too. One that attaches beside the leader
/// and only looks does not, and neither does a script that types and has no size. When the leader
/// leaves, the size stays, and one of the other clients gives the colours and gets the clipboard
/// writes.
///
/// When a client is 8 MiB behind, or a second and 1 MiB, the keeper drops what waits for it. It
/// sends a fresh snapshot once the client reads again. The client's scroll position and selection
/// stay. Its `on_output` misses the bytes in between, and a recording gets the new screen in their
/// place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Keeper {
    name: String,
    folder: Option<PathBuf>,
    program: Option<PathBuf>,
    linger: Duration,
    idle_limit: Option<Duration>,
}

impl Keeper {
    /// A program that calls [`serve`](Self::serve) and is run with this flag and a pane's name
    /// [relays](Self::relay) that pane on its standard input and output.
    pub const RELAY_FLAG: &str = "--nestty-relay";

    /// Lets this program serve as a keeper. Call it first in `main`.
    ///
    /// If nestty has started this process, the call never returns. Otherwise it returns at once.
    pub fn serve() {
        local::serve();
    }

    /// The keeper of the pane `name`, which need not exist.
    ///
    /// A name has up to 64 bytes of letters, digits and `-_.:@+`, and does not begin with `-` or `.`.
    /// Any use of another name fails with [`InvalidInput`](io::ErrorKind::InvalidInput).
    pub fn new(name: impl Into<String>) -> Self {
        let (name, linger) = (name.into(), DEFAULT_LINGER);
        Self { name, folder: None, program: None, linger, idle_limit: None }
    }

    /// Sets the folder for its socket, which is made if it is missing and must be the user's alone.
    /// The default is `$NESTTY_KEEP_DIR`, or else `/tmp/nestty-UID`, and all apps share it.
    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.folder = Some(folder.as_ref().into());
        self
    }

    /// Has another program than this one serve as a new keeper. A test needs that, since it has no
    /// `main` of its own. The program must call [`serve`](Self::serve).
    pub fn program(mut self, program: impl AsRef<Path>) -> Self {
        self.program = Some(program.as_ref().into());
        self
    }

    /// Sets how long a new keeper waits, after its child has ended, for a client to see that. The
    /// default is seven days.
    pub fn linger(mut self, linger: Duration) -> Self {
        self.linger = linger;
        self
    }

    /// Has a new keeper [stop](Self::stop) once it has had no client for this long, even if its child
    /// still runs. By default it never does.
    pub fn idle_limit(mut self, limit: Duration) -> Self {
        self.idle_limit = Some(limit);
        self
    }

    /// The panes in the default [folder](Self::folder), in the order of their names. The files of
    /// keepers that have died are removed.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made, or is not the user's alone.
    pub fn list() -> io::Result<Vec<KeptPane>> {
        local::list(None)
    }

    /// Like [`list`](Self::list), for another folder.
    ///
    /// # Errors
    ///
    /// As for `list`.
    pub fn list_in(folder: impl AsRef<Path>) -> io::Result<Vec<KeptPane>> {
        local::list(Some(folder.as_ref()))
    }

    /// This pane's entry in the list.
    ///
    /// # Errors
    ///
    /// [`NotFound`](io::ErrorKind::NotFound) if there is no such pane, and
    /// [`TimedOut`](io::ErrorKind::TimedOut) if its keeper does not answer.
    pub fn describe(&self) -> io::Result<KeptPane> {
        local::describe(self)
    }

    /// Leaves up to 64 KiB of the app's own text with the pane, such as its place in a layout. It
    /// comes back as [`KeptPane::note`].
    ///
    /// # Errors
    ///
    /// If the note is too long, and otherwise as for [`describe`](Self::describe).
    pub fn set_note(&self, note: &str) -> io::Result<()> {
        local::set_note(self, note)
    }

    /// Ends the child, as dropping a `Tty` that is not kept does, and then the keeper. Attached
    /// clients get the exit. When this returns, both have gone and the name is free.
    ///
    /// # Errors
    ///
    /// As for [`describe`](Self::describe).
    pub fn stop(&self) -> io::Result<()> {
        local::stop(self)
    }

    /// Joins a byte stream to this keeper, until either ends. The other end of the stream goes to
    /// [`TtyBuilder::attach_stream`], which is also told if there is no such pane.
    ///
    /// Whoever has that end can type into the pane. `reader` is read on a thread of its own.
    ///
    /// # Errors
    ///
    /// If `writer` fails.
    pub fn relay(&self, reader: impl Read + Send + 'static, writer: impl Write) -> io::Result<()> {
        local::relay(self, reader, writer)
    }
}

impl From<&str> for Keeper {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<&String> for Keeper {
    fn from(name: &String) -> Self {
        Self::new(name)
    }
}

impl From<String> for Keeper {
    fn from(name: String) -> Self {
        Self::new(name)
    }
}

impl From<&Self> for Keeper {
    fn from(keeper: &Self) -> Self {
        keeper.clone()
    }
}

/// The ways to get a pane that outlives the app. See [`Keeper`].
///
/// The builder's size, settings and emulator are for a new pane. One that exists has its own, and
/// takes only the theme and the cell size. Its size changes with [`Tty::fit`].
impl TtyBuilder {
    /// Attaches to a kept pane, or if there is none of that name, starts `command` in a new one.
    /// Apps that do this at the same moment get one child.
    ///
    /// # Errors
    ///
    /// [`Unsupported`](io::ErrorKind::Unsupported) if `main` has not called [`Keeper::serve`]. Other
    /// errors are those of [`spawn`](Self::spawn) and [`attach`](Self::attach).
    pub fn keep(self, keeper: impl Into<Keeper>, command: Command) -> io::Result<Tty> {
        local::attach(self.with_real_host(), &keeper.into(), Some(&command))
            .inspect(|tty| tty.note_directory(&command))
    }

    /// Starts `command` in a new kept pane, and attaches to it.
    ///
    /// # Errors
    ///
    /// [`AlreadyExists`](io::ErrorKind::AlreadyExists) if the name is taken, and otherwise as for
    /// [`keep`](Self::keep).
    pub fn keep_new(self, keeper: impl Into<Keeper>, command: Command) -> io::Result<Tty> {
        local::start(self.with_real_host(), &keeper.into(), &command)
            .inspect(|tty| tty.note_directory(&command))
    }

    /// Attaches to a kept pane.
    ///
    /// # Errors
    ///
    /// [`NotFound`](io::ErrorKind::NotFound) if there is no such pane,
    /// [`PermissionDenied`](io::ErrorKind::PermissionDenied) if its folder is not the user's alone, and
    /// [`TimedOut`](io::ErrorKind::TimedOut) if its keeper is silent for 20 seconds.
    pub fn attach(self, keeper: impl Into<Keeper>) -> io::Result<Tty> {
        local::attach(self.with_real_host(), &keeper.into(), None)
    }

    /// Attaches to a kept pane at the other end of a byte stream, such as the output and input of
    /// `ssh host app --nestty-relay NAME`. It blocks until the first snapshot has come. Text that
    /// comes before the keeper's greeting is skipped.
    ///
    /// # Errors
    ///
    /// If the stream ends or fails first, or the other side has no such pane.
    pub fn attach_stream(
        self,
        reader: impl Read + Send + 'static,
        writer: impl Write + Send + 'static,
    ) -> io::Result<Tty> {
        let mut channel = Channel::new(reader, writer);
        let pane = channel.attach([self.attach_request()])?;
        self.follow(channel, pane, Distance::Far)
    }

    /// Makes a client of a kept pane one that only watches. It sends no input, signal, size or
    /// colours, and the child's exit and alerts still wait for the next client.
    pub fn watch_only(mut self, watch_only: bool) -> Self {
        self.watch_only = watch_only;
        self
    }
}

/// A name becomes part of a file's name, so it must never be a path.
fn check_name(name: &str) -> io::Result<()> {
    let is_allowed = |character: char| character.is_alphanumeric() || "-_.:@+".contains(character);
    if (1..=MAX_NAME_BYTES).contains(&name.len())
        && name.chars().all(is_allowed)
        && !name.starts_with(['-', '.'])
    {
        return Ok(());
    }
    let rule = "up to 64 bytes of letters, digits and -_.:@+, with no - or . first";
    let reason = format!("{name:?} is not a name for a pane: use {rule}");
    Err(io::Error::new(io::ErrorKind::InvalidInput, reason))
}
