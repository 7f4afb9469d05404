//! Any frames, drawn one after another through the backend, come back from the view unchanged.
#![no_main]

use arbitrary::Arbitrary;
use nestty::{EmulatorBackend, TerminalView};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::style::{Color, Modifier, Style};
use ratatui_core::terminal::Terminal;
use ratatui_core::widgets::Widget;

/// Parts of clusters, which the fuzzer would be slow to find among all characters.
const PARTS: [char; 16] = [
    'a', ' ', '漢', '❤', '⌚', '👩', '🏽', '🇩', '1', '\u{20e3}', '\u{fe0f}', '\u{fe0e}',
    '\u{200d}', '\u{301}', 'क', '\u{94d}',
];
/// The most code points that a cell holds.
const LONGEST_CLUSTER: usize = 64;

#[derive(Arbitrary, Debug)]
enum Character {
    Part(u8),
    Any(char),
}

#[derive(Arbitrary, Debug)]
struct Span {
    text: Vec<Character>,
    colors: [Option<[u8; 3]>; 3],
    modifiers: u16,
}

impl Span {
    fn text(&self) -> String {
        let to_char = |character: &Character| match *character {
            Character::Part(index) => PARTS[usize::from(index) % PARTS.len()],
            Character::Any(c) => c,
        };
        self.text.iter().take(LONGEST_CLUSTER).map(to_char).collect()
    }

    fn style(&self) -> Style {
        let [fg, bg, underline] = self.colors.map(|color| match color {
            None => Color::Reset,
            Some([0, 0, _]) => Color::LightRed,
            Some([0, index, _]) => Color::Indexed(index),
            Some([r, g, b]) => Color::Rgb(r, g, b),
        });
        let modifier = Modifier::from_bits_truncate(self.modifiers);
        Style::new().fg(fg).bg(bg).underline_color(underline).add_modifier(modifier)
    }
}

/// The rows of a frame, each a list of spans.
type Rows = [Vec<Span>; 2];

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Rows>)| {
    let area = Rect::new(0, 0, u16::from(input.0 % 12) + 1, 2);
    let mut terminal = Terminal::new(EmulatorBackend::new(area.width, area.height)).expect("new");
    for rows in input.1 {
        let mut frame = Buffer::empty(area);
        for (y, spans) in (0..).zip(rows) {
            let mut x = 0;
            for span in spans {
                if x < area.width {
                    x = frame.set_stringn(x, y, span.text(), usize::MAX, span.style()).0;
                }
            }
        }
        terminal.draw(|it| it.buffer_mut().clone_from(&frame)).expect("a frame");

        let (vt, mut shown) = (terminal.backend().emulator(), Buffer::empty(area));
        vt.check_invariants();
        TerminalView::new(vt.screen()).render(area, &mut shown);
        assert_eq!(shown, frame);
    }
});
