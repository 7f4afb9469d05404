//! Writing what has changed.
//!
//! A save appends the pieces that the file lacks and a new index, waits for the disk, and only then
//! points the header at that index. When half of the file is out of date, a new one is written and
//! renamed over it. So whenever the process dies, the file holds one whole save.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::mem;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use nestty_emulator::{Damage, Emulator, Viewer};

use super::format::{self, HEADER_BYTES, Index, PaneEntry};
use super::lock::{beside, private};
use crate::Tty;
use crate::os_text::os_bytes;

/// A smaller file is not worth writing anew.
const SMALLEST_COMPACTED: u64 = 256 * 1024;

/// What the app wants in the file.
#[derive(Clone, Default)]
pub(super) struct Contents {
    pub(super) note: String,
    /// Aliases of the app's handles.
    pub(super) panes: BTreeMap<u64, Arc<Tty>>,
}

pub(super) struct Writer {
    path: PathBuf,
    _lock: File,
    note: String,
    panes: BTreeMap<u64, Pane>,
    /// The index that the file's header points at.
    index: Vec<u8>,
    /// The file's length. `None` before the first save and after a failure: the pieces' offsets
    /// mean nothing then.
    length: Option<u64>,
}

/// A pane as it was at the last look.
struct Pane {
    tty: Arc<Tty>,
    directory: Option<PathBuf>,
    pieces: Vec<Piece>,
    /// The time of the last output, and the lines that exist.
    stamp: Option<(Option<Instant>, Range<u64>)>,
    damage: Damage,
}

struct Piece {
    bytes: Vec<u8>,
    /// `None` if it is not in the file.
    offset: Option<u64>,
}

impl Writer {
    pub(super) fn new(path: PathBuf, lock: File) -> Self {
        let (note, panes, index) = Default::default();
        Self { path, _lock: lock, note, panes, index, length: None }
    }

    pub(super) fn save(&mut self, contents: &Contents) -> io::Result<()> {
        self.look(contents);
        // The file may have been removed or replaced.
        let actual = fs::metadata(&self.path).ok().map(|metadata| metadata.len());
        let Some(length) = self.length.filter(|&length| Some(length) == actual) else {
            return self.rewrite();
        };
        if self.index().is_some_and(|index| index == self.index) {
            Ok(())
        } else if length > SMALLEST_COMPACTED.max(2 * self.needed_bytes()) {
            self.rewrite()
        } else {
            self.length = None;
            self.length = Some(self.append(&private().open(&self.path)?, length)?);
            Ok(())
        }
    }

    /// Also drops what is out of date, so that text which the user has cleared is not left behind.
    pub(super) fn save_last(&mut self, contents: &Contents) -> io::Result<()> {
        self.save(contents)?;
        if self.length == Some(self.needed_bytes()) { Ok(()) } else { self.rewrite() }
    }

    fn look(&mut self, contents: &Contents) {
        self.note.clone_from(&contents.note);
        let mut old = mem::take(&mut self.panes);
        for (&number, tty) in &contents.panes {
            let known = old.remove(&number).filter(|pane| Arc::ptr_eq(&pane.tty, tty));
            let mut pane = known.unwrap_or_else(|| Pane::new(tty));
            pane.look();
            self.panes.insert(number, pane);
        }
    }

    fn rewrite(&mut self) -> io::Result<()> {
        self.length = None;
        self.pieces_mut().for_each(|piece| piece.offset = None);
        let new = beside(&self.path, ".nestty-new");
        // One that a crash has left may have other permissions.
        let _ = fs::remove_file(&new);
        let length = self
            .append(&private().create_new(true).open(&new)?, HEADER_BYTES)
            .and_then(|length| fs::rename(&new, &self.path).map(|()| length));
        self.length = Some(length.inspect_err(|_| _ = fs::remove_file(&new))?);
        // This makes the new name last. Not every system can do it for a folder.
        let _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    /// Writes the missing pieces and the index from `end` on, and then the header. Gives the new end.
    fn append(&mut self, mut file: &File, mut end: u64) -> io::Result<u64> {
        file.seek(SeekFrom::Start(end))?;
        let mut out = BufWriter::new(file);
        for piece in self.pieces_mut().filter(|piece| piece.offset.is_none()) {
            out.write_all(&piece.bytes)?;
            piece.offset = Some(end);
            end += piece.bytes.len() as u64;
        }
        self.index = self.index().expect("every piece has just been written");
        out.write_all(&self.index)?;
        out.flush()?;
        file.sync_data()?;
        file.rewind()?;
        file.write_all(&format::header(end, &self.index))?;
        file.sync_data()?;
        Ok(end + self.index.len() as u64)
    }

    /// `None` while a piece is not in the file.
    fn index(&self) -> Option<Vec<u8>> {
        let entry = |(&number, pane): (&u64, &Pane)| {
            let directory = pane.directory.as_ref().map(os_bytes);
            let extents = pane.pieces.iter().map(|it| Some((it.offset?, it.bytes.len() as u64)));
            let pieces = extents.collect::<Option<_>>()?;
            Some(PaneEntry { number, directory, pieces })
        };
        let panes = self.panes.iter().map(entry).collect::<Option<_>>()?;
        Some(Index { note: self.note.clone(), panes }.to_bytes())
    }

    fn needed_bytes(&self) -> u64 {
        let pieces = self.panes.values().flat_map(|pane| &pane.pieces);
        HEADER_BYTES + (pieces.map(|it| it.bytes.len()).sum::<usize>() + self.index.len()) as u64
    }

    fn pieces_mut(&mut self) -> impl Iterator<Item = &mut Piece> {
        self.panes.values_mut().flat_map(|pane| &mut pane.pieces)
    }
}

impl Pane {
    fn new(tty: &Arc<Tty>) -> Self {
        let (tty, directory) = (Arc::clone(tty), tty.look().first_directory.clone());
        Self { tty, directory, pieces: Vec::new(), stamp: None, damage: Damage::default() }
    }

    fn look(&mut self) {
        let tty = &self.tty;
        // After the exit there is only the child's last report, which may be stale.
        let directory = tty.directory().filter(|_| tty.exit_status().is_none());
        self.directory = directory.or(self.directory.take());

        let last_output = tty.last_output();
        let history = tty.with(|vt| {
            let stamp = Some((last_output, vt.screen().line_range()));
            let looks_new = self.damage.update(vt.screen().view(Viewer::DEFAULT));
            let is_new = mem::replace(&mut self.stamp, stamp.clone()) != stamp || looks_new;
            is_new.then(|| vt.history_only())
        });
        let Some(snapshot) = history.as_ref().map(Emulator::snapshot) else { return };
        let mut old = mem::take(&mut self.pieces);
        let piece = |bytes: &[u8]| match old.iter().position(|piece| piece.bytes == bytes) {
            Some(index) => old.remove(index),
            None => Piece { bytes: bytes.to_vec(), offset: None },
        };
        self.pieces = format::pieces(&snapshot).into_iter().map(piece).collect();
    }
}
