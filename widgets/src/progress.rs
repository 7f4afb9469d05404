//! Progress as a bar and as a ring.

use std::time::Duration;

use nestty_emulator::{Progress, ProgressState};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Rect;
use ratatui_core::style::{Color, Style};
use ratatui_core::text::{Line, Span};
use ratatui_core::widgets::Widget;
use ratatui_widgets::block::Block;

use crate::view::draw_block;

const RING: [&str; 5] = ["○", "◔", "◑", "◕", "●"];
const SPINNER: [&str; 8] = ["⠉", "⠘", "⠰", "⢠", "⣀", "⡄", "⠆", "⠃"];
const TRACK: &str = "─";
/// The columns of ` 100%`.
const LABEL_WIDTH: u16 = 5;
/// The frames that the indeterminate segment takes from one end of the bar to the other.
const SWEEP_FRAMES: u128 = 16;

/// A widget that shows a [`Progress`] as a bar, or as a one-cell [ring](Self::ring).
///
/// The states differ in shape as well as in colour:
///
/// | State | Ring | Bar | Colour |
/// |---|---|---|---|
/// | hidden | blank | blank | |
/// | normal | `○◔◑◕●` | `━━━━──────  40%` | green |
/// | error | `✗` | `××××──────  40%` | red |
/// | paused | `‖` | `╍╍╍╍──────  40%` | yellow |
/// | indeterminate | spins | `────═══────────`, moving | cyan |
///
/// ```
/// use nestty_emulator::{Progress, ProgressState};
/// use nestty_widgets::ProgressBar;
///
/// let bar = ProgressBar::new(Progress::new(ProgressState::Normal, 50));
/// assert_eq!(bar.line(15).to_string(), "━━━━━─────  50%");
/// assert_eq!(bar.ring().content, "◑");
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ProgressBar<'a> {
    progress: Progress,
    elapsed: Duration,
    percentage: bool,
    style: Style,
    block: Option<Block<'a>>,
}

impl<'a> ProgressBar<'a> {
    /// How often the indeterminate state changes its picture. Redraw at this pace while it shows.
    pub const FRAME_INTERVAL: Duration = Duration::from_millis(100);

    /// A bar that ends in its percentage.
    pub fn new(progress: Progress) -> Self {
        Self {
            progress,
            elapsed: Duration::ZERO,
            percentage: true,
            style: Style::new(),
            block: None,
        }
    }

    /// Sets the progress, so that one bar can be the pattern for several.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// The time since any fixed moment, which animates the indeterminate state.
    pub fn elapsed(mut self, elapsed: Duration) -> Self {
        self.elapsed = elapsed;
        self
    }

    /// Whether the bar ends in its percentage. The indeterminate state never has one.
    pub fn percentage(mut self, shown: bool) -> Self {
        self.percentage = shown;
        self
    }

    /// A style laid over the state's colour.
    pub fn style(mut self, style: impl Into<Style>) -> Self {
        self.style = style.into();
        self
    }

    /// Surrounds the bar with a block when it is drawn as a widget.
    pub fn block(mut self, block: Block<'a>) -> Self {
        self.block = Some(block);
        self
    }

    /// The progress in one cell, for a title or a tab. It is empty only at 0 and full only at 100.
    pub fn ring(&self) -> Span<'static> {
        let symbol = match self.progress.state {
            ProgressState::Hidden => " ",
            ProgressState::Normal => match self.value() {
                0 => RING[0],
                100 => RING[4],
                value => RING[((value + 12) / 25).clamp(1, 3)],
            },
            ProgressState::Error => "✗",
            ProgressState::Paused => "‖",
            ProgressState::Indeterminate => {
                SPINNER[(self.frame() % SPINNER.len() as u128) as usize]
            }
        };
        Span::styled(symbol, self.colored())
    }

    /// The bar as a line of `width` columns, for a title, a list or a table. It has no spans while
    /// the progress is hidden.
    pub fn line(&self, width: u16) -> Line<'static> {
        let state = self.progress.state;
        let fill = match state {
            ProgressState::Hidden => return Line::default(),
            ProgressState::Normal => "━",
            ProgressState::Error => "×",
            ProgressState::Paused => "╍",
            ProgressState::Indeterminate => "═",
        };
        let sweeps = state == ProgressState::Indeterminate;
        let labelled = self.percentage && !sweeps && width > LABEL_WIDTH;
        let length = usize::from(if labelled { width - LABEL_WIDTH } else { width });
        let (before, filled) = if sweeps {
            self.segment(length)
        } else {
            // One cell at least, where the state would not show otherwise.
            let begun = self.value() > 0 || state != ProgressState::Normal;
            let filled = (length * self.value() / 100).max(begun.into());
            (0, filled.min(length))
        };
        let track = |count| Span::styled(TRACK.repeat(count), self.style.dim());
        let mut line = Line::from(vec![
            track(before),
            Span::styled(fill.repeat(filled), self.colored()),
            track(length - before - filled),
        ]);
        if labelled {
            line.push_span(Span::styled(format!("{:4}%", self.value()), self.colored()));
        }
        line
    }

    /// The start and length of the segment that moves to and fro.
    fn segment(&self, length: usize) -> (usize, usize) {
        let size = length.div_ceil(5);
        let phase = self.frame() % (2 * SWEEP_FRAMES);
        let step = phase.min(2 * SWEEP_FRAMES - phase) as usize;
        ((length - size) * step / SWEEP_FRAMES as usize, size)
    }

    fn frame(&self) -> u128 {
        self.elapsed.as_millis() / Self::FRAME_INTERVAL.as_millis()
    }

    fn value(&self) -> usize {
        self.progress.value.min(100).into()
    }

    fn colored(&self) -> Style {
        let color = match self.progress.state {
            ProgressState::Hidden => return self.style,
            ProgressState::Normal => Color::Green,
            ProgressState::Error => Color::Red,
            ProgressState::Paused => Color::Yellow,
            ProgressState::Indeterminate => Color::Cyan,
        };
        Style::new().fg(color).patch(self.style)
    }
}

impl Widget for ProgressBar<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        (&self).render(area, buf);
    }
}

/// Draws the bar on the middle row of the area, or the ring if the area is one column wide. Hidden
/// progress draws only the block.
impl Widget for &ProgressBar<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let area = draw_block(self.block.as_ref(), area, buf);
        if area.is_empty() || self.progress.state == ProgressState::Hidden {
            return;
        }
        let line = match area.width {
            1 => self.ring().into(),
            width => self.line(width),
        };
        let y = area.y.saturating_add((area.height - 1) / 2);
        for (x, symbol) in (area.left()..area.right()).zip(line.styled_graphemes(Style::new())) {
            if let Some(cell) = buf.cell_mut((x, y)) {
                cell.set_symbol(symbol.symbol).set_style(symbol.style);
            }
        }
    }
}
