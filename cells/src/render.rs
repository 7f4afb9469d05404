//! Copies an emulator's lines into ratatui's cells.

use std::ops::Range;

use nestty_emulator::internal::{ColorMap, PLACEHOLDER, ScreenExt};
use nestty_emulator::{self as vt, Line, Point, Rgb, Screen, Theme};
use ratatui_core::buffer::{Buffer, Cell, CellDiffOption};
use ratatui_core::layout::Rect;
use ratatui_core::style::{Color, Modifier, Style};

use crate::fit::fit_widths;
use crate::images::ImageLayer;
use crate::style::modifier_of;
use crate::{IntoRatatui, width};

/// Copies the lines of one screen into ratatui's cells. Make one for each frame.
#[derive(Debug)]
pub struct Renderer {
    colors: ColorMap<Color>,
    /// What becomes of an RGB colour, unless it stays as it is.
    round: Option<fn(Rgb) -> Color>,
    /// Toggled in every cell, for a screen in reverse video.
    video: Modifier,
    pin_widths: bool,
    /// With images on, a child's placeholders would name the host's images, and so are blanked.
    hides_placeholders: bool,
}

impl Renderer {
    /// Colours pass through, but for those that the child has redefined or that `theme` has.
    pub fn new(screen: &Screen, theme: Option<&Theme>) -> Self {
        let convert =
            |color, value: Option<Rgb>| value.map_or(color, vt::Color::Rgb).into_ratatui();
        Self::with_colors(screen, ColorMap::new(screen, theme, convert), None)
    }

    /// For a host with few colours: RGB ones go through `round`, and the others through `colors`.
    pub fn rounding(screen: &Screen, colors: ColorMap<Color>, round: fn(Rgb) -> Color) -> Self {
        Self::with_colors(screen, colors, Some(round))
    }

    fn with_colors(
        screen: &Screen,
        colors: ColorMap<Color>,
        round: Option<fn(Rgb) -> Color>,
    ) -> Self {
        let video = if screen.is_reverse_video() { Modifier::REVERSED } else { Modifier::empty() };
        let hides_placeholders = screen.image_theme().is_some();
        Self { colors, round, video, pin_widths: false, hides_placeholders }
    }

    /// Keeps every cell in its column on a host that measures a cluster differently than ratatui.
    pub fn pin_widths(&mut self, pinned: bool) {
        self.pin_widths = pinned;
    }

    /// The cursor's colour, or `Reset` if that is the host's choice.
    pub fn cursor_color(&self) -> Color {
        self.colors.cursor()
    }

    /// The images of the lines from `origin` to before `end`, to draw in `area` after their text.
    pub fn images(
        &self,
        screen: &Screen,
        (origin, end): (Point, u64),
        area: Rect,
        theme: Option<&Theme>,
    ) -> Option<ImageLayer> {
        ImageLayer::new(screen, (origin, end), area, theme, self.round.unwrap_or(Rgb::into_ratatui))
    }

    /// Fills `cells` with the line from `first_col` on, and with blanks where there is none.
    /// `at_buffer_edge` says that the buffer has no cell to the right of them.
    pub fn draw_line(
        &self,
        line: Option<&Line<'_>>,
        first_col: u16,
        cells: &mut [Cell],
        at_buffer_edge: bool,
    ) {
        let cols = line.map_or(0, |line| line.cells().len().saturating_sub(first_col.into()));
        if cols < cells.len() {
            let look = self.look(vt::Style::default());
            for cell in &mut cells[cols..] {
                look.apply(cell);
                cell.set_symbol(" ");
            }
        }
        if let Some(line) = line
            && !copy(line, first_col, cells, self)
        {
            fit_widths(line, first_col, cells, at_buffer_edge, self.pin_widths);
            if self.hides_placeholders {
                for cell in cells.iter_mut().filter(|cell| cell.symbol().contains(PLACEHOLDER)) {
                    cell.set_symbol(" ").diff_option = CellDiffOption::None;
                }
            }
        }
    }

    #[inline(always)]
    fn look(&self, style: vt::Style) -> Look {
        let [fg, bg] = self.fg_and_bg(style);
        Look { fg, bg, modifier: modifier_of(style) ^ self.video }
    }

    /// From a call the two come back as one word. Inlined, they would be stored a byte at a time.
    #[inline(never)]
    fn fg_and_bg(&self, style: vt::Style) -> [Color; 2] {
        if self.round.is_some() {
            return self.rounded_fg_and_bg(style);
        }
        self.colors.fg_and_bg(style, Rgb::into_ratatui)
    }

    #[inline(never)]
    fn rounded_fg_and_bg(&self, style: vt::Style) -> [Color; 2] {
        let bg = match style.bg() {
            vt::Color::Default => self.colors.background(),
            other => self.color(other),
        };
        [self.color(style.fg()), bg]
    }

    fn color(&self, color: vt::Color) -> Color {
        self.colors.get(color, self.round.unwrap_or(Rgb::into_ratatui))
    }
}

/// What `screen` has in view, with its selection reversed.
pub fn to_buffer(screen: &Screen) -> Buffer {
    let (cols, rows) = screen.size();
    let mut buffer = Buffer::empty(Rect::new(0, 0, cols, rows));
    let (renderer, selection) = (Renderer::new(screen, None), screen.selection());
    for (number, cells) in (screen.view_top()..).zip(buffer.content.chunks_mut(cols.into())) {
        let Some(line) = screen.line(number) else { continue };
        renderer.draw_line(Some(&line), 0, cells, true);
        if let Some(columns) = selection.as_ref().and_then(|it| it.columns(number)) {
            highlight(&line, 0, cells, columns, Style::new().reversed());
        }
    }
    let lines = (Point { line: screen.view_top(), col: 0 }, u64::MAX);
    if let Some(images) = renderer.images(screen, lines, buffer.area, None) {
        images.draw(&mut buffer);
    }
    buffer
}

/// Lays `style` over some `columns` of a line, whose `cells` start at `first_col`.
pub fn highlight(
    line: &Line<'_>,
    first_col: u16,
    cells: &mut [Cell],
    columns: Range<u16>,
    style: Style,
) {
    let start = first_half(line, columns.start).saturating_sub(first_col);
    let end = columns.end.saturating_sub(first_col);
    for cell in cells.iter_mut().take(end.into()).skip(start.into()) {
        lay_over(cell, style);
    }
}

/// The column at which the character that covers `col` starts.
pub fn first_half(line: &Line<'_>, col: u16) -> u16 {
    match line.cell(col) {
        Some(cell) if cell.width() == 0 => col.saturating_sub(1),
        _ => col,
    }
}

/// Adds `style` to a cell's own. Reversing a reversed cell turns it back.
pub fn lay_over(cell: &mut Cell, style: Style) {
    let was_reversed = cell.modifier.contains(Modifier::REVERSED);
    cell.set_style(style);
    // A style's own background would land in the foreground of a reversed cell.
    if was_reversed && (style.add_modifier.contains(Modifier::REVERSED) || style.bg.is_some()) {
        cell.modifier.remove(Modifier::REVERSED);
    }
}

/// A style in the form that a ratatui cell stores, less the colour of its underline.
#[derive(Clone, Copy)]
struct Look {
    fg: Color,
    bg: Color,
    modifier: Modifier,
}

impl Look {
    /// Replaces all that `cell` has but its symbol, which the caller sets next.
    ///
    /// Stores are what a draw costs, so the fields that seldom change are compared instead.
    #[inline(always)]
    fn apply(self, cell: &mut Cell) {
        #[allow(deprecated, reason = "the widget underneath may have set `skip`")]
        if cell.skip || !matches!(cell.diff_option, CellDiffOption::None) {
            reset(cell);
        }
        #[cfg(feature = "underline-color")]
        if !matches!(cell.underline_color, Color::Reset) {
            reset(cell);
        }
        cell.fg = self.fg;
        cell.bg = self.bg;
        cell.modifier = self.modifier;
    }
}

#[cold]
#[inline(never)]
fn reset(cell: &mut Cell) {
    cell.reset();
}

/// Returns whether every cell is [plain](width::is_plain_narrow).
///
/// A draw spends most of its time here. On its own the loop stays in registers, and a symbol
/// that is known to be one byte is stored five times as fast as `set_char` does it.
#[inline(never)]
fn copy(line: &Line<'_>, first_col: u16, cells: &mut [Cell], renderer: &Renderer) -> bool {
    let mut sources = line.cells();
    if let Some(last_clipped) = first_col.checked_sub(1) {
        sources.nth(last_clipped.into());
    }
    if let Some(last_clipped) = sources.len().checked_sub(cells.len() + 1) {
        sources.nth_back(last_clipped);
    }
    let end = usize::from(first_col) + cells.len();
    let mut cells = cells.iter_mut();
    let mut style = vt::Style::default();
    let mut look = renderer.look(style);
    let mut plain = true;
    sources.for_each(
        #[inline(always)]
        |source| {
            let Some(cell) = cells.next() else { return };
            // The underline's colour is no part of a look.
            let next = source.style().with_underline_color(vt::Color::Default);
            if next != style {
                seldom();
                (style, look) = (next, renderer.look(next));
            }
            look.apply(cell);
            #[cfg(feature = "underline-color")]
            if source.style().underline_color() != vt::Color::Default {
                cell.underline_color = renderer.color(source.style().underline_color());
            }
            match source.as_char() {
                Some(it) if it.is_ascii() => _ = cell.set_symbol(it.encode_utf8(&mut [0])),
                Some(it) => plain &= copy_character(it, cell),
                None => {
                    plain = false;
                    copy_cluster(line, (end - cells.len() - 1) as u16, cell);
                }
            }
        },
    );
    plain
}

/// Tells the compiler to lay out the other branch straight.
#[cold]
fn seldom() {}

/// Returns whether it is plain. Each length has an arm, in which the compiler knows it.
#[inline(never)]
fn copy_character(character: char, cell: &mut Cell) -> bool {
    match character {
        '\u{80}'..='\u{7ff}' => cell.set_symbol(character.encode_utf8(&mut [0; 2])),
        '\u{800}'..='\u{ffff}' => cell.set_symbol(character.encode_utf8(&mut [0; 3])),
        _ => cell.set_char(character),
    };
    width::is_plain_narrow(character)
}

/// The second half of a wide cell is a blank.
#[cold]
#[inline(never)]
fn copy_cluster(line: &Line<'_>, col: u16, cell: &mut Cell) {
    match line.cell(col).filter(|source| source.width() > 0) {
        Some(source) => cell.set_symbol(source.symbol()),
        None => cell.set_symbol(" "),
    };
}
