//! A file that brings an app's panes back at its next start.
//!
//! The app's thread only notes which panes there are. A thread of the file's own saves them a moment
//! later. The last save is made by whichever thread ends the file: the app's, or one for a signal.

mod format;
mod lock;
mod writer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{fmt, fs, io, thread};

use nestty_emulator::{Config, Emulator};
use parking_lot::Mutex;

use self::writer::{Contents, Writer};
use crate::Tty;
use crate::command::explain;
use crate::internal::{alias, is_same_handle};
use crate::threads::{contain, spawn_thread};

/// The time from an update to the save.
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// After a slow save the pause is this many times as long as that took.
const PAUSE_FACTOR: u32 = 4;

/// Keeps the history and directory of an app's panes, and a text of the app's own, in one file.
///
/// Call [`update`](Self::update) at each turn of the app's loop. Half a second later a thread writes
/// what has changed, and nothing if nothing has. A crash leaves the last complete save. There is a
/// last save when the file is closed or dropped, when the process exits, and before a signal that
/// nestty has taken for the app ends it.
///
/// ```no_run
/// use nestty_emulator::Config;
/// use nestty_pty::{Command, StateFile, Tty};
///
/// let mut file = StateFile::open("panes.state")?;
/// let mut builder = Tty::builder();
/// if let Some(pane) = file.load(&Config::default())?.panes.remove(&1) {
///     builder = builder.emulator(pane.history);
/// }
/// let tty = builder.spawn(Command::shell())?;
///
/// file.update("any text, such as a layout", [(1, &tty)]);
/// file.close()?;
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// After a slow save the thread waits four times as long as that took, up to five seconds. The exit
/// and a signal wait ten seconds at most for the last save, and only on Unix. Between saves it
/// holds a compressed snapshot of each pane in memory.
pub struct StateFile {
    shared: Arc<Shared>,
    updates: mpsc::SyncSender<()>,
}

/// What a [`StateFile`] holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SavedState {
    /// The app's own text.
    pub note: String,
    /// The panes, by the numbers that the app gave them.
    pub panes: BTreeMap<u64, SavedPane>,
}

/// One pane of a [`SavedState`].
#[derive(Debug)]
#[non_exhaustive]
pub struct SavedPane {
    /// Its text and images, for [`TtyBuilder::emulator`](crate::TtyBuilder::emulator).
    pub history: Emulator,
    /// Where its child last was. The directory may have gone since.
    pub directory: Option<PathBuf>,
}

impl SavedPane {
    /// A pane that the app has from elsewhere, such as a file of its own from an earlier release.
    pub fn new(history: Emulator, directory: Option<PathBuf>) -> Self {
        Self { history, directory }
    }
}

struct Shared {
    /// As the app gave it, for messages.
    name: String,
    path: PathBuf,
    /// `None` until the first update.
    contents: Mutex<Option<Contents>>,
    /// It is held for the whole of a save, and is `None` after the last.
    writer: Mutex<Option<Writer>>,
    error: Mutex<Option<io::Error>>,
}

impl StateFile {
    /// Takes the file for this process alone, through a lock on `PATH.lock`. The file need not exist,
    /// and is not written before the first [`update`](Self::update). On Unix only its owner can read it.
    ///
    /// # Errors
    ///
    /// [`ResourceBusy`](io::ErrorKind::ResourceBusy) if it is open already, here or in another process.
    /// Another error if the path is no regular file, or its folder cannot be written.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let name = path.as_ref().display().to_string();
        let (path, lock) = lock::take(path.as_ref()).map_err(|error| explain(&name, &error))?;
        let writer = Mutex::new(Some(Writer::new(path.clone(), lock)));
        let (contents, error) = Default::default();
        let shared = Arc::new(Shared { name, path, contents, writer, error });
        let (updates, updated) = mpsc::sync_channel(1);
        let saver = Arc::clone(&shared);
        spawn_thread("nestty-state", move || saver.save_after_each(&updated))?;
        #[cfg(unix)]
        ending::watch(&shared);
        Ok(Self { shared, updates })
    }

    /// Reads the last save, with `config` for its emulators. A missing or empty file has no panes.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](io::ErrorKind::InvalidInput) if it is some other kind of file, and
    /// [`InvalidData`](io::ErrorKind::InvalidData) if it is damaged or from a newer release. Do not go
    /// on to `update` then, unless the file may be replaced.
    pub fn load(&self, config: &Config) -> io::Result<SavedState> {
        let _no_save_meanwhile = self.shared.writer.lock();
        let state = match fs::read(&self.shared.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(SavedState::default()),
            bytes => bytes.and_then(|bytes| format::read(&bytes, config)),
        };
        state.map_err(|error| explain(&self.shared.name, &error))
    }

    /// Says what the file should hold: `note`, and these panes under numbers of the app's choice. It
    /// waits for no save, and costs next to nothing.
    ///
    /// A pane that is left out is removed from the file. So go on giving one whose child has ended,
    /// unless the user has ended it: a shutdown may reach the children before the app.
    pub fn update<'a>(&mut self, note: &str, panes: impl IntoIterator<Item = (u64, &'a Tty)>) {
        let old = self.shared.contents.lock().clone().unwrap_or_default().panes;
        let with_alias = |(number, tty)| {
            let known = old.get(&number).filter(|known| is_same_handle(known, tty)).cloned();
            (number, known.unwrap_or_else(|| Arc::new(alias(tty))))
        };
        let panes = panes.into_iter().map(with_alias).collect();
        *self.shared.contents.lock() = Some(Contents { note: note.into(), panes });
        // If the channel is full, a save is due already.
        let _ = self.updates.try_send(());
    }

    /// Takes the error of the last save, if that has failed. The next update tries again.
    pub fn take_error(&self) -> Option<io::Error> {
        self.shared.error.lock().take()
    }

    /// Makes the last save, waits for it, and gives up the lock. Call it before the panes are dropped.
    ///
    /// # Errors
    ///
    /// If that save fails. The one before it is still whole.
    pub fn close(self) -> io::Result<()> {
        self.shared.finish()
    }
}

impl Shared {
    fn save_after_each(&self, updates: &mpsc::Receiver<()>) {
        let mut pause = SHORTEST_PAUSE;
        while updates.recv().is_ok() {
            thread::sleep(pause);
            // This save covers the updates of the pause too.
            let _ = updates.try_recv();
            let start = Instant::now();
            let saved = self.writer.lock().as_mut().map(|it| self.write(it, Writer::save));
            *self.error.lock() = saved.and_then(Result::err);
            pause = (start.elapsed() * PAUSE_FACTOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }

    fn finish(&self) -> io::Result<()> {
        // A second caller waits here until the first is done.
        let mut writer = self.writer.lock();
        writer.take().map_or(Ok(()), |mut writer| self.write(&mut writer, Writer::save_last))
    }

    fn write(
        &self,
        writer: &mut Writer,
        save: fn(&mut Writer, &Contents) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(contents) = self.contents.lock().clone() else { return Ok(()) };
        contain("the save", || save(writer, &contents))
            .map_err(|error| explain(&format!("cannot save {}", self.name), &error))
    }
}

impl Drop for StateFile {
    fn drop(&mut self) {
        // An app that wants to hear of a failure calls `close`.
        let _ = self.shared.finish();
    }
}

impl fmt::Debug for StateFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateFile").field("path", &self.shared.path).finish_non_exhaustive()
    }
}

/// The last save of a process that ends with its files still open.
#[cfg(unix)]
mod ending {
    use std::sync::{Arc, Once, Weak, mpsc};
    use std::time::Duration;

    use parking_lot::Mutex;

    use super::Shared;
    use crate::threads::spawn_thread;

    /// A disk that hangs, or a thread that holds a `Tty`'s lock, delays the end by this at most.
    const PATIENCE: Duration = Duration::from_secs(10);

    static OPEN: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

    pub(super) fn watch(file: &Arc<Shared>) {
        static REGISTER: Once = Once::new();
        REGISTER.call_once(|| {
            nestty_sys::at_exit(finish_all);
            nestty_sys::at_fatal_signal(finish_all);
        });
        let mut open = OPEN.lock();
        open.retain(|file| file.strong_count() > 0);
        open.push(Arc::downgrade(file));
    }

    fn finish_all() {
        let open: Vec<_> = OPEN.lock().iter().filter_map(Weak::upgrade).collect();
        let (working, finished) = mpsc::channel::<()>();
        // Nobody is left to hear of an error.
        let _ = spawn_thread("nestty-state", move || {
            open.iter().for_each(|file| _ = file.finish());
            drop(working);
        });
        let _ = finished.recv_timeout(PATIENCE);
    }
}
