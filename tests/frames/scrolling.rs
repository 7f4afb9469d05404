//! Frames in which rectangles move, and links that pass through.

use std::io::{self, Write};

use fastrand::Rng;
use nestty::{Config, Device, Emulator, HostBackend, TerminalView};
use ratatui::Terminal;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Paragraph, Widget};

use crate::random::{CLUSTERS, ODD, PLAIN};
use crate::{draw, view};

struct Host {
    vt: Emulator,
    side_margins: bool,
    received: Vec<u8>,
}

impl Write for Host {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.vt.feed(bytes);
        self.received.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Host {
    fn size(&self) -> io::Result<Size> {
        Ok(self.vt.screen().size().into())
    }

    fn has_side_margins(&self) -> bool {
        self.side_margins
    }
}

fn on_host(area: Rect, side_margins: bool, clusters: bool) -> Terminal<HostBackend<Host>> {
    let mut config = Config::default();
    config.grapheme_clusters = clusters;
    let vt = Emulator::with_config(area.width, area.height, config);
    Terminal::new(HostBackend::new(Host { vt, side_margins, received: Vec::new() }).unwrap())
        .unwrap()
}

/// A line that depends only on `seed`. One in six is empty.
fn line(seed: u64, symbols: &[&'static str]) -> Line<'static> {
    let mut rng = Rng::with_seed(seed);
    let words = (0..rng.usize(..6)).map(|_| {
        let text: String =
            (0..rng.usize(1..9)).map(|_| symbols[rng.usize(..symbols.len())]).collect();
        let color = [Color::Reset, Color::Reset, Color::Red][rng.usize(..3)];
        Span::styled(text, if rng.bool() { Style::new().fg(color) } else { Style::new().bg(color) })
    });
    words.collect()
}

/// Up to four panes that scroll by their own distances, sometimes under a pop-up.
fn frames(seed: u64, area: Rect, symbols: Vec<&'static str>) -> impl Iterator<Item = Buffer> {
    let mut rng = Rng::with_seed(seed);
    let x = if rng.bool() { area.width } else { rng.u16(..area.width) };
    let y = if rng.bool() { area.height } else { rng.u16(..area.height) };
    let (right, below) = (area.width - x, area.height - y);
    let panes = [(0, 0, x, y), (x, 0, right, y), (0, y, x, below), (x, y, right, below)];
    let (mut tops, bordered) = ([1000, 2000, 3000, 4000_u64], rng.bool());
    (0..10).map(move |_| {
        let mut buffer = Buffer::empty(area);
        for (&(x, y, width, height), top) in panes.iter().zip(&mut tops) {
            *top = top.wrapping_add_signed([0, 1, 1, -1, 3, -2][rng.usize(..6)]);
            let lines: Vec<_> = (*top..*top + 16).map(|seed| line(seed, &symbols)).collect();
            let block = if bordered { Block::bordered() } else { Block::new() };
            Paragraph::new(lines).block(block).render(Rect::new(x, y, width, height), &mut buffer);
        }
        if rng.u8(..5) == 0 {
            let row = Rect::new(0, rng.u16(..area.height), area.width, 1);
            Clear.render(row, &mut buffer);
        }
        buffer
    })
}

/// Calls `check` with each frame and the host. Returns the number of DLs and of side margins sent.
fn for_each_frame(
    symbols: &[&[&'static str]],
    clusters: bool,
    check: impl Fn(u64, &Buffer, &Emulator),
) -> (usize, usize) {
    let (mut scrolls, mut margins) = (0, 0);
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let area = Rect::new(0, 0, rng.u16(2..70), rng.u16(2..16));
        let mut terminal = on_host(area, seed % 2 == 0, clusters);
        match seed % 3 {
            0 => terminal.backend_mut().write_all(b"\x1b[?1049h").unwrap(),
            1 => terminal.backend_mut().clear().unwrap(),
            _ => {}
        }
        for frame in frames(seed, area, symbols.concat()) {
            draw(&mut terminal, &frame);
            let host = &terminal.backend().device().vt;
            check(seed, &frame, host);
            assert_eq!(host.screen().history_len(), 0, "seed {seed}");
        }
        let received = String::from_utf8_lossy(&terminal.backend().device().received);
        scrolls += received.matches('M').count();
        margins += received.matches("?69h").count();
    }
    (scrolls, margins)
}

#[test]
fn the_host_shows_each_frame_of_panes_that_scroll() {
    // Halves of clusters are left out: a paragraph joins them into others of any width.
    let (scrolls, margins) =
        for_each_frame(&[PLAIN, &CLUSTERS[..11]], true, |seed, frame, host| {
            assert_eq!(view(host, frame.area), *frame, "seed {seed}");
        });
    assert!(scrolls > 200 && margins > 30, "{scrolls} scrolls, {margins} with side margins");
}

#[test]
fn scrolled_text_keeps_its_columns_however_the_host_measures_clusters() {
    for clusters in [false, true] {
        for_each_frame(&[PLAIN, &CLUSTERS[..11], ODD], clusters, |seed, frame, host| {
            let (shown, mut at) = (view(host, frame.area), 0);
            while let Some(cell) = frame.content.get(at) {
                if PLAIN.contains(&cell.symbol()) {
                    assert_eq!(shown.content[at], *cell, "seed {seed}\n{shown:?}\n{frame:?}");
                }
                at += usize::from(cell.cell_width());
            }
        });
    }
}

#[test]
fn a_long_link_is_not_repeated_for_each_cell() {
    let (area, uri) =
        (Rect::new(0, 0, 120, 40), format!("https://example.com/{}", "a".repeat(4000)));
    for text in ["abcd", "\x1b[31ma\x1b[1;4:3mb\x1b[m漢"] {
        let mut child = Emulator::new(area.width, area.height);
        child.feed(format!("\x1b]8;;{uri}\x1b\\{}", text.repeat(120 * 40 / 4)).as_bytes());
        let mut frame = Buffer::empty(area);
        TerminalView::new(child.screen()).pass_through(true).render(area, &mut frame);

        let mut ours = on_host(area, false, true);
        draw(&mut ours, &frame);
        let (mut bytes, mut theirs) = (Vec::new(), Emulator::new(area.width, area.height));
        CrosstermBackend::new(&mut bytes).draw(Buffer::empty(area).diff_iter(&frame)).unwrap();
        theirs.feed(&bytes);
        let ours = ours.backend().device();
        assert!(ours.received.len() < 40_000, "{}", ours.received.len());
        assert!(bytes.len() < 400_000, "{}", bytes.len());

        for host in [&ours.vt, &theirs] {
            assert_eq!(host.screen().lines(), child.screen().lines());
            for row in 0..area.height {
                let (shown, source) =
                    (host.screen().row(row).unwrap(), child.screen().row(row).unwrap());
                for (shown, source) in shown.cells().zip(source.cells()) {
                    assert_eq!(shown.link().map(|link| link.uri()), Some(&*uri));
                    assert_eq!(shown.style().underline(), source.style().underline());
                    assert_eq!(shown.style().attributes(), source.style().attributes());
                }
            }
        }
    }
}
