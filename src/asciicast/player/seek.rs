//! What a player can do with an input that seeks: jump, and read ahead for a time bar.

use std::io::{self, Read, Seek};
use std::time::Duration;

use super::{Player, discard_answers};
use crate::Emulator;
use crate::asciicast::EventKind;

/// Markers in an [`Outline`]. Later ones are left out.
const MAX_MARKERS: usize = 10_000;
/// Characters of a marker's label in an [`Outline`]. The rest is left out.
const MAX_LABEL_CHARS: usize = 256;

/// What a time bar needs to know of a whole recording, from [`Player::outline`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// The position of the last event.
    pub duration: Duration,
    /// The positions and labels of the first 10,000 markers.
    pub markers: Vec<(Duration, String)>,
}

impl<R: Read + Seek> Player<R> {
    /// Brings the emulator to how it was at `position`, or at the end if that comes first.
    ///
    /// The player keeps snapshots as it goes, so a seek within what it has played before replays
    /// about a megabyte of output, or half a second of work. The emulator may be replaced by one
    /// with the same settings. This blocks until it is there; [`start_seek`](Self::start_seek) does not.
    ///
    /// # Errors
    ///
    /// If the input cannot seek, or as for [`advance`](Self::advance).
    pub fn seek(&mut self, vt: &mut Emulator, position: Duration) -> io::Result<()> {
        self.start_seek(vt, position)?;
        self.seeking = false;
        self.play(vt, position, None, true).map(drop)
    }

    /// Starts a [`seek`](Self::seek), which the next calls of [`advance`](Self::advance) finish,
    /// also while it is paused. The app can draw and take input between them.
    ///
    /// # Errors
    ///
    /// If the input cannot seek.
    pub fn start_seek(&mut self, vt: &mut Emulator, position: Duration) -> io::Result<()> {
        let checkpoint = self.checkpoints.before(position);
        let from = checkpoint.map_or(self.start, |checkpoint| checkpoint.progress);
        if position < self.played.position || from.is_after(&self.played) {
            let (config, (width, height)) = (vt.config().clone(), vt.cell_size());
            let mut earlier = match checkpoint {
                Some(checkpoint) => Emulator::restore(&checkpoint.snapshot, config)?,
                None => Emulator::with_config(from.size.0, from.size.1, config),
            };
            earlier.set_cell_size(width, height);
            vt.image_budget().into_iter().for_each(|budget| earlier.set_image_budget(budget));
            discard_answers(&mut earlier);
            self.reader.go_to(from.place)?;
            (*vt, self.played, self.next, self.finished) = (earlier, from, None, false);
        }
        self.clock.stop_at(position);
        self.seeking = true;
        Ok(())
    }

    /// Reads the whole file, without playing it, for its duration and its markers.
    ///
    /// # Errors
    ///
    /// If the input cannot seek, or at a fault in the file.
    pub fn outline(&mut self) -> io::Result<Outline> {
        let here = self.reader.place();
        self.reader.go_to(self.start.place)?;
        let outline = self.read_outline();
        self.reader.go_to(here)?;
        outline
    }

    fn read_outline(&mut self) -> io::Result<Outline> {
        let (mut outline, mut time) = (Outline::default(), Duration::ZERO);
        while let Some(event) = self.reader.next().transpose()? {
            outline.duration = outline.duration.saturating_add(self.capped(event.time - time));
            time = event.time;
            if let EventKind::Marker(label) = event.kind
                && outline.markers.len() < MAX_MARKERS
            {
                let label = label.chars().take(MAX_LABEL_CHARS).collect();
                outline.markers.push((outline.duration, label));
            }
        }
        Ok(outline)
    }
}
