//! Properties of the backends, over seeded random frames.
#![cfg(feature = "backend")]

#[cfg(feature = "images")]
mod images;
mod inline;
mod random;
mod scripts;
mod scrolling;

use std::io::{self, Write};

use nestty::{Config, Device, Emulator, EmulatorBackend, HostBackend, TerminalView};
use random::{CLUSTERS, Frames, ODD, PLAIN, as_sent};
use ratatui::Terminal;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::{Position, Rect, Size};
use ratatui::widgets::Widget;

const SEEDS: u64 = 200;
const FRAMES: usize = 12;
const FRAMING: usize = "\x1b[?2026h\x1b[?2026l".len();

/// A terminal at the end of a line, which counts the bytes that it gets.
struct Remote(Emulator, usize);

impl Write for Remote {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.feed(bytes);
        self.1 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Remote {
    fn size(&self) -> io::Result<Size> {
        Ok(self.0.screen().size().into())
    }

    fn cursor_position(&mut self) -> Option<Position> {
        let cursor = self.0.screen().cursor();
        Some(Position::new(cursor.col, cursor.row))
    }
}

fn on_remote(area: Rect, grapheme_clusters: bool) -> Terminal<HostBackend<Remote>> {
    let mut config = Config::default();
    config.grapheme_clusters = grapheme_clusters;
    let remote = Remote(Emulator::with_config(area.width, area.height, config), 0);
    Terminal::new(HostBackend::new(remote).unwrap()).unwrap()
}

fn draw(terminal: &mut Terminal<impl Backend>, buffer: &Buffer) {
    terminal.draw(|frame| frame.buffer_mut().clone_from(buffer)).unwrap();
}

fn view(vt: &Emulator, area: Rect) -> Buffer {
    let mut buffer = Buffer::empty(area);
    TerminalView::new(vt.screen()).render(area, &mut buffer);
    buffer
}

#[test]
fn frames_come_back_from_the_view_unchanged() {
    for seed in 0..SEEDS {
        let frames = Frames::new(seed, &[PLAIN, CLUSTERS, ODD]);
        let area = frames.area;
        let mut terminal = Terminal::new(EmulatorBackend::new(area.width, area.height)).unwrap();
        for frame in frames.take(FRAMES) {
            draw(&mut terminal, &frame);
            assert_eq!(view(terminal.backend().emulator(), area), frame, "seed {seed}");
        }
    }
}

#[test]
fn frames_come_back_unchanged_from_the_host_and_from_its_mirror() {
    for seed in 0..SEEDS {
        let frames = Frames::new(seed, &[PLAIN, CLUSTERS]);
        let area = frames.area;
        let mut terminal = on_remote(area, true);
        for frame in frames.take(FRAMES) {
            draw(&mut terminal, &frame);
            assert_eq!(view(terminal.backend().emulator(), area), frame, "seed {seed}");
            assert_eq!(view(&terminal.backend().device().0, area), as_sent(&frame), "seed {seed}");
        }
    }
}

#[test]
fn text_keeps_its_columns_however_the_host_measures_clusters() {
    for seed in 0..SEEDS {
        let frames = Frames::new(seed, &[PLAIN, CLUSTERS, ODD]);
        let area = frames.area;
        let mut terminal = on_remote(area, seed % 3 == 0);
        for frame in frames.take(FRAMES) {
            draw(&mut terminal, &frame);
            let host = &terminal.backend().device().0;
            let shown = view(host, area);
            let (frame, mut at) = (as_sent(&frame), 0);
            while let Some(cell) = frame.content.get(at) {
                if PLAIN.contains(&cell.symbol()) {
                    assert_eq!(shown.content[at], *cell, "seed {seed}\n{shown:?}\n{frame:?}");
                }
                at += usize::from(cell.cell_width());
            }
            assert_eq!(host.screen().history_len(), 0, "seed {seed}");
        }
    }
}

/// For each frame, the bytes that we send, framing aside, and those that `CrosstermBackend` sends.
fn bytes_sent(seed: u64, symbols: &[&[&'static str]]) -> Vec<(usize, usize)> {
    crossterm::style::force_color_output(true);
    let frames = Frames::new(seed, symbols);
    let mut ours = on_remote(frames.area, true);
    let mut previous = Buffer::empty(frames.area);
    let send = |frame: Buffer| {
        let mut theirs = Vec::new();
        let mut crossterm = CrosstermBackend::new(&mut theirs);
        crossterm.draw(previous.diff_iter(&frame)).unwrap();
        crossterm.hide_cursor().unwrap();

        draw(&mut ours, &frame);
        previous = frame;
        let sent = std::mem::take(&mut ours.backend_mut().device_mut().1);
        (sent.saturating_sub(FRAMING), theirs.len())
    };
    frames.take(FRAMES).map(send).collect()
}

#[test]
fn no_frame_of_plain_text_takes_more_bytes_than_with_crossterms_backend() {
    for seed in 0..SEEDS {
        for (ours, theirs) in bytes_sent(seed, &[PLAIN]) {
            assert!(ours <= theirs, "seed {seed}: {ours} > {theirs}");
        }
    }
}

#[test]
fn a_series_of_frames_full_of_emoji_takes_fewer_bytes_than_with_crossterms_backend() {
    let (mut all_ours, mut all_theirs) = (0, 0);
    for seed in 0..SEEDS {
        let add = |sum: (usize, usize), frame: (usize, usize)| (sum.0 + frame.0, sum.1 + frame.1);
        let (ours, theirs) = bytes_sent(seed, &[PLAIN, CLUSTERS]).into_iter().fold((0, 0), add);
        assert!(ours < theirs, "seed {seed}: {ours} >= {theirs}");
        (all_ours, all_theirs) = (all_ours + ours, all_theirs + theirs);
    }
    println!("{all_ours} bytes, against {all_theirs}");
}
