//! Between an emulator and ratatui, both ways.

use std::hint::black_box;
use std::io::Write;

use nestty::{EmulatorBackend, Scroll, TerminalView};
use ratatui::backend::{Backend, CrosstermBackend, TestBackend};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::widgets::Widget;
use tui_term::widget::{Cursor, PseudoTerminal};

use super::history::long_log;
use crate::Result;
use crate::contenders::{Terminal, new_nestty};
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{Dice, SIZE};

/// The frames that are timed together. It is even, so that two frames in turn end the same.
const FRAMES: usize = 100;

type Draw<'a> = Box<dyn FnMut(&mut Buffer) + 'a>;

fn area(options: &Options) -> Rect {
    let (cols, rows) = if options.scale == 1 { (200, 50) } else { (625, 160) };
    Rect::new(0, 0, cols, rows)
}

/// A full frame in runs of 3 to 20 cells with one style. Each letter is one of `letters`.
fn styled_runs(area: Rect, seed: u32, letters: std::ops::RangeInclusive<char>) -> Buffer {
    let (mut dice, mut buffer) = (Dice::new(seed), Buffer::empty(area));
    let letters: Vec<char> = letters.collect();
    let (mut style, mut left) = (Style::new(), 0);
    for cell in &mut buffer.content {
        if left == 0 {
            let [r, g, b] = [(); 3].map(|()| dice.between(16, 255) as u8);
            style = Style::new()
                .fg(dice.pick(&[Color::Reset, Color::Indexed(r), Color::Rgb(r, g, b)]))
                .bg(dice.pick(&[Color::Reset, Color::Reset, Color::Indexed(b)]))
                .add_modifier(dice.pick(&[Modifier::empty(), Modifier::BOLD, Modifier::ITALIC]));
            left = dice.between(3, 20);
        }
        left -= 1;
        cell.set_char(dice.pick(&letters)).set_style(style);
    }
    buffer
}

fn cells(buffer: &Buffer) -> Vec<(u16, u16, &Cell)> {
    buffer.area.positions().map(|at| (at.x, at.y, &buffer[at])).collect()
}

/// Appends the bytes with which ratatui draws `cells` on a real terminal.
fn encode(cells: &[(u16, u16, &Cell)], bytes: &mut Vec<u8>) {
    ratatui::crossterm::style::force_color_output(true);
    CrosstermBackend::new(bytes).draw(cells.iter().copied()).expect("a Vec takes all bytes");
}

fn time_widgets(label: String, area: Rect, field: Vec<(&'static str, Draw)>, rounds: usize) -> Row {
    let mut field: Vec<_> = field.into_iter().map(|it| (it, Buffer::empty(area))).collect();
    let seconds = best_of(rounds, &mut field, |((_, draw), buffer)| {
        cpu_seconds(|| (0..FRAMES).for_each(|_| draw(black_box(buffer)))) / FRAMES as f64
    });
    let row = Row::new(label, Unit::Microseconds, field.iter().map(|it| it.0.0).zip(seconds));
    row.screens(field.iter().map(|(_, buffer)| buffer))
}

pub fn view(options: &Options) -> Result<Table> {
    let area = area(options);
    let mut bytes = Vec::new();
    encode(&cells(&styled_runs(area, 1, 'a'..='z')), &mut bytes);
    let mut ours = new_nestty((area.width, area.height), 0);
    let mut theirs = tui_term::vt100::Parser::new(area.height, area.width, 0);
    ours.feed(&bytes);
    theirs.process(&bytes);

    let view: Draw = Box::new(|buffer| TerminalView::new(ours.screen()).render(area, buffer));
    let tui_term: Draw = Box::new(|buffer| {
        let widget = PseudoTerminal::new(theirs.screen());
        widget.cursor(Cursor::default().visibility(false)).render(area, buffer);
    });
    let field = options.field([("nestty", view), ("tui-term", tui_term)]);
    let label = format!("{}x{} in styled runs", area.width, area.height);
    let row = time_widgets(label, area, field, options.rounds);
    Ok(Table::new("`TerminalView`", vec![row.target(Target::Lead(10.0))]))
}

pub fn deep(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let (mut vt, area) = (new_nestty(SIZE, rows), Rect::new(0, 0, SIZE.0, SIZE.1));
    vt.feed_all(&log);
    let mut table = Table::new(format!("Scrolling to and drawing 120x40 of {rows} rows"), vec![]);
    for (label, depth) in [("the newest", 0), ("the middle", rows / 2), ("the oldest", rows)] {
        let draw: Draw = Box::new(|buffer| {
            vt.scroll_view(Scroll::Bottom);
            vt.scroll_view(Scroll::Up(depth));
            assert_eq!(vt.screen().scroll_offset(), depth);
            TerminalView::new(vt.screen()).render(area, buffer);
        });
        table.rows.push(time_widgets(label.into(), area, vec![("nestty", draw)], options.rounds));
    }
    Ok(table)
}

enum Sink {
    Nestty(Box<EmulatorBackend>),
    Crossterm(Vec<u8>, Box<vt100::Parser>),
    Test(TestBackend),
}

impl Sink {
    fn draw(&mut self, cells: &[(u16, u16, &Cell)]) -> Result<()> {
        match self {
            Self::Nestty(backend) => {
                backend.draw(cells.iter().copied())?;
                Backend::flush(&mut **backend)?;
            }
            Self::Crossterm(bytes, parser) => {
                bytes.clear();
                encode(cells, bytes);
                parser.write_all(bytes)?;
            }
            Self::Test(backend) => backend.draw(cells.iter().copied())?,
        }
        Ok(())
    }
}

pub fn backend(options: &Options) -> Result<Table> {
    let area @ Rect { width, height, .. } = area(options);
    let frames = [styled_runs(area, 1, 'a'..='z'), styled_runs(area, 2, 'A'..='Z')];
    let changes = frames.each_ref().map(cells);
    let parser = vt100::Parser::new(height.try_into()?, width.try_into()?, 0);
    let mut field = options.field([
        Sink::Nestty(Box::new(EmulatorBackend::new(width, height))),
        Sink::Crossterm(Vec::new(), Box::new(parser)),
        Sink::Test(TestBackend::new(width, height)),
    ]);
    let seconds = best_of(options.rounds, &mut field, |sink| {
        let mut frames = changes.iter().cycle().take(FRAMES);
        cpu_seconds(|| frames.try_for_each(|it| sink.draw(it)).expect("no I/O")) / FRAMES as f64
    });

    let label = format!("every cell of {width}x{height} changed");
    let ours = ("nestty", seconds[0]);
    let rows = match &field[..] {
        [Sink::Nestty(backend), Sink::Crossterm(_, parser), Sink::Test(test)] => {
            let mut shown = Buffer::empty(area);
            TerminalView::new(backend.emulator().screen()).render(area, &mut shown);
            let against = |peer| Row::new(&label, Unit::Microseconds, [ours, peer]);
            vec![
                against(("`CrosstermBackend` into vt100", seconds[1]))
                    .screens([Terminal::snapshot(backend.emulator()), parser.snapshot()])
                    .target(Target::Lead(3.5)),
                against(("`TestBackend`", seconds[2]))
                    .screens([&shown, test.buffer()])
                    .target(Target::Lead(0.5)),
            ]
        }
        _ => vec![Row::new(label, Unit::Microseconds, [ours])],
    };
    Ok(Table::new("`EmulatorBackend`", rows))
}
