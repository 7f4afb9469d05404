//! The backend that draws into an emulator and on to another terminal.
//!
//! The emulator is the *mirror*. Between frames it holds what the host shows, as far as the app has
//! drawn it. `frame` paints a frame on it and notes in the `shadow` what changes. Then `scroll`
//! looks for rows that have only moved, `row` picks the cells that are still wrong, and `sequences`
//! writes the bytes, in the styles that `lowering` leaves.
//! `foreign` finds what the mirror cannot hold, which is then left alone.
//! `graphics` sends the images of panes in place of their half blocks, and `pieces` sees to those
//! that are too large for a slow link.
//!
//! All of it reads the mirror's live state, since the app may have a synchronized update open.

mod backend;
mod cursor;
mod foreign;
mod frame;
mod graphics;
mod lowering;
mod pieces;
mod row;
mod scroll;
mod sequences;
mod shadow;

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use nestty_emulator::Emulator;
use nestty_emulator::internal::{EmulatorExt, MAX_DIMENSION};
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Rect, Size};

use self::cursor::PaneCursor;
use self::foreign::ImageFinder;
use self::frame::LastFrame;
pub use self::graphics::Graphics;
use self::graphics::Images;
use self::sequences::Encoder;
use self::shadow::Shadow;
use crate::connection::{ENTER_ALTERNATE, REPEAT_AFTER, Request};
use crate::driver::Port;
use crate::forward::Sink;
use crate::{EmulatorBackend, HostDevice};

/// The size assumed for a device that reports no columns or no rows, as some do at first.
const FALLBACK_SIZE: Size = Size::new(80, 24);
/// Bytes written to the backend are passed on once this many wait, even without a flush.
const MAX_BUFFERED: usize = 1 << 20;

/// What a [`HostBackend`] draws on: a writer with a size.
///
/// A [`HostDevice`] is one for the real terminal or a [`Remote`](crate::Remote). Implement it for
/// output that nobody answers, such as a file or a test's emulator. That gets every colour and style
/// as it was drawn, while a `HostDevice` gets those that its terminal has.
pub trait Device: Write {
    /// The size in cells. It is asked for before every frame.
    fn size(&self) -> io::Result<Size>;

    /// The size in cells and in pixels. By default the pixels are 0, for unknown.
    fn window_size(&self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: self.size()?, pixels: Size::ZERO })
    }

    /// Where the cursor is, if the device can tell. It is asked only for an inline viewport: at
    /// the start, and after a resize. Without an answer the backend scrolls the cursor's line to a
    /// row that it knows, which at the start is the top one.
    fn cursor_position(&mut self) -> Option<Position> {
        None
    }

    /// Whether it has left and right margins (mode 69, DECLRMM). With them, a pane that has another
    /// beside it scrolls in a few bytes. By default it has none.
    fn has_side_margins(&self) -> bool {
        false
    }

    /// How it is given the images that a `TerminalView` or a `Pane` shows. It is asked in each frame
    /// that has any. By default they stay half blocks.
    fn graphics(&self) -> Graphics {
        Graphics::HalfBlocks
    }

    /// The pixels of a cell, if they are known. By default they follow from
    /// [`window_size`](Self::window_size).
    fn cell_size(&self) -> Option<Size> {
        cell_of(self.window_size().ok()?)
    }

    /// Whether the screen has lost what was drawn on it since the last call. The backend then
    /// paints all of it again.
    fn take_damage(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    /// Itself, if it is a [`HostDevice`], whose connection keeps account of all but frames.
    #[doc(hidden)]
    fn as_host(&self) -> Option<&HostDevice> {
        None
    }
}

/// A ratatui backend that draws each frame into an [`Emulator`] and on to the real terminal, or
/// to another [`Device`]. [`run`](crate::run) and [`init`](crate::init) set it up.
///
/// Compared with `CrosstermBackend`, it has a screen that can be read and exported, sends frames
/// in synchronized output, sends nothing for an unchanged frame, scrolls rows that have moved,
/// keeps a row in place when the terminal disagrees about an emoji's width, and knows where the
/// cursor is without asking.
///
/// Bytes written to it reach both the emulator and the device. Bytes written to standard output
/// directly do not reach the emulator.
///
/// ```no_run
/// let mut terminal = nestty_backend::init();
/// terminal.draw(|frame| frame.render_widget("hello", frame.area()))?;
/// let lines = terminal.backend().emulator().screen().lines();
/// nestty_backend::restore();
/// assert_eq!(lines[0], "hello");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct HostBackend<D: Device = HostDevice> {
    device: D,
    mirror: EmulatorBackend,
    shadow: Shadow,
    encoder: Encoder,
    image_finder: ImageFinder,
    images: Images,
    cursor: PaneCursor,
    /// The size that ratatui was last told. The mirror follows this and not the device, so that it
    /// is never cut by a resize that ratatui does not see.
    size: Mutex<Size>,
    /// The mirror's cursor is where the device's is.
    anchored: bool,
    /// Between `draw` and `flush`, when output is held back.
    in_frame: bool,
    synchronizing: bool,
    /// The app has written bytes of its own since the last frame, perhaps half a sequence.
    may_be_unfinished: bool,
    /// What the last frame changed, while nothing else has been sent since.
    last_frame: Option<LastFrame>,
    progress_sent: Instant,
}

impl HostBackend {
    /// Has the mirror follow a host that its connection puts on the alternate screen.
    pub(crate) fn note_alternate_screen(&mut self) {
        self.feed_mirror(ENTER_ALTERNATE.as_bytes());
    }
}

impl<D: Device> HostBackend<D> {
    /// A backend on any device. The device gets all that is asked of the [`Host`](crate::Host),
    /// progress included.
    pub fn new(device: D) -> io::Result<Self> {
        let size = usable(device.size()?);
        let mut shadow = Shadow::default();
        shadow.resize(size.width, size.height);
        Ok(Self {
            device,
            mirror: EmulatorBackend::new(size.width, size.height),
            shadow,
            encoder: Encoder::new(),
            image_finder: ImageFinder::default(),
            images: Images::default(),
            cursor: PaneCursor::default(),
            size: Mutex::new(size),
            anchored: false,
            in_frame: false,
            synchronizing: false,
            may_be_unfinished: false,
            last_frame: None,
            progress_sent: Instant::now(),
        })
    }

    /// The emulator that holds all that the app has drawn, to read or export.
    pub fn emulator(&self) -> &Emulator {
        self.mirror.emulator()
    }

    /// The device.
    pub fn device(&self) -> &D {
        &self.device
    }

    /// The device, to change it. What is written to it directly bypasses the emulator.
    pub fn device_mut(&mut self) -> &mut D {
        &mut self.device
    }

    /// Gives the mirror the size that ratatui was last told.
    fn follow_size(&mut self) {
        let size = *self.size.get_mut().unwrap_or_else(PoisonError::into_inner);
        let screen = self.mirror.emulator.live();
        if size == screen.size().into() {
            return;
        }
        let before = screen.cursor();
        self.last_frame = None;
        self.mirror.resize(size.width, size.height);
        self.shadow.resize(size.width, size.height);
        self.images.note_cleared();
        // Terminals differ on whether a taller screen takes rows back from the scrollback.
        let row = self.mirror.emulator.live().cursor().row;
        self.align_mirror(Position::new(before.col, before.row.min(row)));
        self.encoder.forget_position();
        self.anchored = false;
    }

    /// Scrolls the mirror so that the cursor's line is on the row of `cursor`, and moves there.
    fn align_mirror(&mut self, cursor: Position) {
        let screen = self.mirror.emulator.live();
        let (row, rows) = (screen.cursor().row, screen.size().1);
        let alternate = screen.is_alternate();
        self.shadow.forget_rows();
        let mut painter = self.mirror.emulator.paint();
        if !alternate && row > cursor.y {
            painter.scroll_up(0..rows, row - cursor.y);
        } else if !alternate && row < cursor.y {
            painter.scroll_down(0..rows, cursor.y - row);
        }
        painter.move_to(cursor.x, cursor.y);
    }

    /// Gives the mirror what the app writes, and notes where that puts images.
    fn feed_mirror(&mut self, mut bytes: &[u8]) {
        loop {
            let start = self.image_finder.find(bytes);
            let (before, body) = bytes.split_at(start.unwrap_or(bytes.len()));
            let was_alternate = self.mirror.emulator.live().is_alternate();
            self.mirror.emulator.feed(before);
            let mirror = self.mirror.emulator.live();
            let cursor = mirror.cursor();
            if mirror.is_alternate() != was_alternate {
                self.shadow.forget_foreign(Rect::new(0, 0, u16::MAX, u16::MAX));
                self.images.note_cleared();
                self.shadow.owned = if was_alternate { 0..0 } else { 0..self.shadow.cols };
            }
            if start.is_none() {
                return;
            }
            self.mark_image(Position::new(cursor.col, cursor.row), body);
            bytes = body;
        }
    }

    /// Sends what is waiting, unless a frame is still being drawn.
    fn settle(&mut self) -> io::Result<()> {
        if self.in_frame {
            return Ok(());
        }
        let bytes = &self.encoder.out;
        let mut written = Ok(());
        match self.device.as_host() {
            _ if bytes.is_empty() => {}
            Some(host) if self.last_frame.is_some() => host.send_frame(bytes),
            Some(host) if !self.may_be_unfinished => host.send_whole(bytes),
            _ => written = self.device.write_all(bytes).and_then(|()| self.device.flush()),
        }
        self.encoder.out.clear();
        self.offer_pieces();
        written
    }

    /// The device gives the real replies and raises the real events.
    fn discard_mirror_output(&mut self) {
        self.mirror.emulator.take_output();
        while self.mirror.emulator.poll_event().is_some() {}
    }
}

pub(crate) fn cell_of(window: WindowSize) -> Option<Size> {
    let width = window.pixels.width.checked_div(window.columns_rows.width)?;
    let height = window.pixels.height.checked_div(window.columns_rows.height)?;
    (width > 0 && height > 0).then_some(Size::new(width, height))
}

fn usable(size: Size) -> Size {
    if size.width == 0 || size.height == 0 {
        return FALLBACK_SIZE;
    }
    Size::new(size.width.min(MAX_DIMENSION), size.height.min(MAX_DIMENSION))
}

impl<D: Device> Write for HostBackend<D> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.follow_size();
        self.finish_images();
        (self.last_frame, self.may_be_unfinished) = (None, true);
        self.shadow.forget_rows();
        self.feed_mirror(bytes);
        self.discard_mirror_output();
        self.encoder.out.extend(bytes);
        self.encoder.forget_cursor();
        if self.encoder.out.len() >= MAX_BUFFERED {
            self.end_frame()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_frame()
    }
}

impl<D: Device> Sink for HostBackend<D> {
    fn port(&self) -> Option<&Arc<Port>> {
        self.device.as_host().map(|host| &host.port)
    }

    fn deliver(&mut self, request: Request) -> io::Result<()> {
        let changed = request.apply(&mut self.mirror.emulator);
        self.discard_mirror_output();
        if let Some(port) = self.port() {
            return port.request(request);
        }
        let repeat = request.shows_progress() && self.progress_sent.elapsed() >= REPEAT_AFTER;
        if changed || repeat {
            if request.shows_progress() {
                self.progress_sent = Instant::now();
            }
            self.encoder.out.extend(request.sequence().as_bytes());
        }
        self.settle()
    }
}

impl<D: Device> Drop for HostBackend<D> {
    fn drop(&mut self) {
        // A frame that was cut short is not sent: the terminal may be restored by now.
        self.images.note_cleared();
        let _ = self.settle();
    }
}
