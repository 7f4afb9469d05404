//! Inline viewports, against a list of the lines that were inserted.

use fastrand::Rng;
use nestty::{Emulator, EmulatorBackend, HostBackend};
use ratatui::backend::Backend;
use ratatui::text::Text;
use ratatui::widgets::Widget;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::{Remote, SEEDS};

fn words(rng: &mut Rng, count: u16) -> Vec<String> {
    let mut word = |_| format!("{}{}|", rng.u8(..), ["", "漢", "❤️", "👍🏽"][rng.usize(..4)]);
    (0..count).map(&mut word).collect()
}

/// Runs a random inline app after some output of a shell. The scrollback and the screen of each
/// emulator that `seen` gives must be that output, all inserted lines and the last frame.
fn check<B: Backend>(seed: u64, backend: fn(Emulator) -> B, seen: fn(&B) -> Vec<&Emulator>) {
    let mut rng = Rng::with_seed(seed);
    let (rows, earlier) = (rng.u16(1..8), rng.u16(..10));
    let height = rng.u16(1..=rows);
    let mut vt = Emulator::new(12, rows);
    let shell = words(&mut rng, earlier);
    shell.iter().for_each(|line| vt.feed(format!("{line}\r\n").as_bytes()));
    let options = TerminalOptions { viewport: Viewport::Inline(height) };
    let mut terminal = Terminal::with_options(backend(vt), options).unwrap();

    let mut inserted = Vec::new();
    for _ in 0..6 {
        let count = rng.u16(..10);
        let (log, status) = (words(&mut rng, count), words(&mut rng, height));
        let text = Text::from(log.join("\n"));
        terminal.insert_before(count, |buf| text.render(buf.area, buf)).unwrap();
        inserted.extend(log);
        let text = Text::from(status.join("\n"));
        terminal.draw(|frame| frame.render_widget(text, frame.area())).unwrap();

        for (index, vt) in seen(terminal.backend()).into_iter().enumerate() {
            let lines = [vt.screen().history_lines(), vt.screen().lines()].concat().join("\n");
            // A mirror, which comes second, has blank rows for what was there before the app.
            let (before, lines) = match index {
                0 => (&shell[..], lines.trim_end()),
                _ => (&[][..], lines.trim()),
            };
            assert_eq!(lines, [before, &inserted, &status].concat().join("\n"), "seed {seed}");
        }
    }
}

#[test]
fn no_inserted_line_is_lost_or_doubled_in_the_emulator() {
    for seed in 0..SEEDS {
        check(seed, EmulatorBackend::from, |backend| vec![backend.emulator()]);
    }
}

#[test]
fn no_inserted_line_is_lost_or_doubled_on_the_host_or_in_its_mirror() {
    for seed in 0..SEEDS {
        check(
            seed,
            |vt| HostBackend::new(Remote(vt, 0)).unwrap(),
            |backend| vec![&backend.device().0, backend.emulator()],
        );
    }
}

fn numbers(rng: &mut Rng, count: u16) -> Vec<String> {
    (0..count).map(|_| rng.u16(..).to_string()).collect()
}

/// An app inserts lines and draws while `resize` changes the width. No line may be lost or doubled.
fn check_resizes<B: Backend>(
    seed: u64,
    backend: impl Fn(Emulator) -> B,
    resize: fn(&mut B, u16, u16),
    seen: fn(&B) -> &Emulator,
) {
    let mut rng = Rng::with_seed(seed);
    let (rows, earlier) = (rng.u16(1..8), rng.u16(..10));
    let height = rng.u16(1..=rows);
    let mut vt = Emulator::new(20, rows);
    let mut expected = numbers(&mut rng, earlier);
    expected.iter().for_each(|line| vt.feed(format!("{line}\r\n").as_bytes()));
    let options = TerminalOptions { viewport: Viewport::Inline(height) };
    let mut terminal = Terminal::with_options(backend(vt), options).unwrap();

    for _ in 0..6 {
        let count = rng.u16(..4);
        let (log, status) = (numbers(&mut rng, count), numbers(&mut rng, height));
        if count > 0 {
            let text = Text::from(log.join("\n"));
            terminal.insert_before(count, |buf| text.render(buf.area, buf)).unwrap();
        }
        expected.extend(log);
        for is_resized in [false, true] {
            if is_resized {
                resize(terminal.backend_mut(), rng.u16(8..30), rows);
            }
            let text = Text::from(status.join("\n"));
            let draw = |frame: &mut ratatui::Frame| {
                frame.render_widget(text, frame.area());
                frame.set_cursor_position((seed as u16 % 2, frame.area().bottom() - 1));
            };
            terminal.draw(draw).unwrap();
            let screen = seen(terminal.backend()).screen();
            let lines = [screen.history_lines(), screen.lines()].concat().join("\n");
            assert_eq!(lines.trim_end(), [&expected[..], &status].concat().join("\n"), "{seed}");
        }
    }
}

#[test]
fn no_inserted_line_is_lost_or_doubled_when_the_emulator_changes_its_width() {
    for seed in 0..SEEDS / 4 {
        // With scrolling regions, ratatui's crossterm backend asks for regions of one row. xterm
        // refuses those and so do we, which garbles the viewport even without a resize.
        let wire = seed % 4 < 2 && !cfg!(feature = "scrolling-regions");
        let backend = |vt| EmulatorBackend::from(vt).wire(wire);
        check_resizes(seed, backend, EmulatorBackend::resize, EmulatorBackend::emulator);
    }
}

#[test]
fn no_inserted_line_is_lost_or_doubled_when_the_host_changes_its_width() {
    for seed in 0..SEEDS / 4 {
        check_resizes(
            seed,
            |vt| HostBackend::new(Remote(vt, 0)).unwrap(),
            |backend, cols, rows| backend.device_mut().0.resize(cols, rows),
            |backend| &backend.device().0,
        );
    }
}
