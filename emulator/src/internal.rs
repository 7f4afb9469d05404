//! What nestty's other crates need of the emulator, and apps do not.
//!
//! The crates are released together, so all of this may change in any release.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::sync::Arc;

pub use crate::color_map::ColorMap;
pub use crate::emulator::program_modes::{ProgramModes, prompt_signs};
pub use crate::emulator::replica::ReplicaExt;
pub use crate::event::Events;
#[cfg(feature = "png")]
pub use crate::export::png_source;
pub use crate::image::{PLACEHOLDER, Pixel, Placement, over, push_placeholder};
#[cfg(feature = "crossterm")]
pub use crate::input::crossterm_key;
pub use crate::input::send_key_in_line_mode;
pub use crate::limits::{MAX_DIMENSION, MAX_FILE_CELLS, MAX_IMAGE_LAYERS};
use crate::modes::Modes;
pub use crate::paint::Painter;
pub use crate::pattern::pattern_for_screen;
pub use crate::real_host::RealHost;
pub use crate::screen::Erase;
pub use crate::screen::PromptSigns;
pub use crate::sgr::Sgr;
pub use crate::shell_state::{ShellExt, ShellState};
pub use crate::snapshot::cbor;
pub use crate::terminal::{Decoding, ImageFile};
pub use crate::text::Printed;
pub use crate::unicode::{Composed, code_point_width};
use crate::{Emulator, Image, LiveScreen, PlacedImage, Screen, Theme};

/// What a `Tty` or a backend does with its emulator.
pub trait EmulatorExt {
    /// Draws on the screen directly, with no escape sequences.
    fn paint(&mut self) -> Painter<'_>;

    /// Makes ready for a restarted program: default modes, a fresh row, and no directory.
    fn begin_program(&mut self);

    /// Turns [`Config::conpty`](crate::Config::conpty) on.
    fn use_conpty(&mut self);

    /// Turns [`Config::newline_mode`](crate::Config::newline_mode) on.
    fn set_newline_mode(&mut self);

    /// The image at which feeding has stopped. Run it with no lock held, then feed again, even if
    /// no bytes are left.
    fn image_decoding(&self) -> Option<Decoding>;

    /// Whether [`Emulator::trim_images`] may have something to do.
    fn exceeds_image_budget(&self) -> bool;

    /// How many bytes are queued for the child. A `Tty` leaves them in the queue until the child has
    /// taken them, so that the limits count all that is waiting.
    fn output_len(&self) -> usize;

    /// The queued bytes from `start` on, in two parts. The first is empty only if both are.
    fn peek_output(&self, start: usize) -> [&[u8]; 2];

    /// Removes the oldest `count` bytes from the queue.
    fn consume_output(&mut self, count: usize);

    /// Takes back what was queued after the first `len` bytes.
    fn truncate_output(&mut self, len: usize);
}

impl EmulatorExt for Emulator {
    fn paint(&mut self) -> Painter<'_> {
        Painter::new(&mut self.terminal.screen)
    }

    fn begin_program(&mut self) {
        self.reset_modes();
        self.terminal.screen.on_both_screens(Screen::move_below_text);
        (self.terminal.directory, self.terminal.reports) = Default::default();
    }

    fn use_conpty(&mut self) {
        self.terminal.config.conpty = true;
        self.terminal.screen.quirks.conpty = true;
    }

    fn set_newline_mode(&mut self) {
        self.terminal.config.newline_mode = true;
    }

    fn image_decoding(&self) -> Option<Decoding> {
        self.terminal.image_input.pending_decoding()
    }

    fn exceeds_image_budget(&self) -> bool {
        let images = &self.terminal.screen.images;
        images.is_used() && images.usage.bytes > images.account.allowance()
    }

    fn output_len(&self) -> usize {
        self.terminal.output.len()
    }

    fn peek_output(&self, start: usize) -> [&[u8]; 2] {
        self.terminal.output.peek(start)
    }

    fn consume_output(&mut self, count: usize) {
        self.terminal.output.consume(count);
    }

    fn truncate_output(&mut self, len: usize) {
        self.terminal.output.truncate(len);
    }
}

/// What a widget or a backend reads from a screen.
pub trait ScreenExt {
    /// How many rows a clearing of the screen would now scroll into the scrollback.
    fn rows_saved_by_clear(&self) -> u16;

    /// Whether a shell's line editor may be at work, which answers a resize by relative motions.
    fn has_line_editor(&self) -> bool;

    /// The colours behind transparent pixels. `None` if images are off.
    fn image_theme(&self) -> Option<&Theme>;

    /// [`Screen::images_on`], less those at the back once the rest would cover the lines
    /// [`MAX_IMAGE_LAYERS`] times. That bounds the time to draw them.
    fn images_to_draw(&self, lines: Range<u64>) -> Vec<PlacedImage>;
}

impl ScreenExt for Screen {
    fn rows_saved_by_clear(&self) -> u16 {
        self.rows_above_viewport()
    }

    fn has_line_editor(&self) -> bool {
        // A pseudoconsole repaints by position, and so does a program that asks for size reports.
        let is_other = self.quirks.conpty || self.modes.contains(Modes::SIZE_REPORTS);
        (self.is_editing() || self.awaits_redraw()) && !is_other
    }

    fn image_theme(&self) -> Option<&Theme> {
        self.images.theme.as_ref()
    }

    fn images_to_draw(&self, lines: Range<u64>) -> Vec<PlacedImage> {
        let mut room = MAX_IMAGE_LAYERS * self.cols * lines.clone().count();
        let mut images = self.images_on(lines);
        let last_left_out = images.iter().rposition(|image| {
            let (cols, rows) = image.size();
            let cells = usize::from(cols) * usize::from(rows);
            room.checked_sub(cells).map(|rest| room = rest).is_none()
        });
        images.drain(..last_left_out.map_or(0, |index| index + 1));
        images
    }
}

/// Whether erasing and scrolling act on whole rows and leave default blanks: no margins are set or
/// enabled, and the pen has the default background.
pub fn erases_plainly(live: LiveScreen<'_>) -> bool {
    live.0.erases_plainly()
}

/// An image of these pixels. `bytes` must be four for each.
pub fn image_from_rgba(width: u32, height: u32, bytes: Vec<u8>) -> Image {
    Image::from_rgba(width, height, bytes)
}

/// The placement that `image` is a part of, and its cell that shows at the top left.
pub fn placement_of(image: &PlacedImage) -> (&Arc<Placement>, (u16, u16)) {
    (&image.strip.placement, image.strip.first)
}

/// Output that would now do what [`Emulator::print_line`] does, if there is any as simple as that.
pub fn line_as_output(vt: &Emulator, text: &str, style: crate::Style) -> Option<String> {
    let is_between_sequences = vt.parser.unfinished().0.is_empty();
    vt.screen().line_as_output(text, style).filter(|_| is_between_sequences)
}

/// `link` with an id that makes its cells one link on the host. The child's own id stays here.
pub fn link_for_host(link: &crate::Link) -> crate::Link {
    let id = BuildHasherDefault::<DefaultHasher>::default().hash_one(link);
    crate::Link::new(link.uri().into(), Some(format!("{id:x}")))
}
