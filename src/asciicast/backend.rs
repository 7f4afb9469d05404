//! Recording any ratatui backend.

use std::io::{self, Write};
#[cfg(feature = "scrolling-regions")]
use std::ops::Range;

use ratatui_core::backend::{Backend, ClearType, WindowSize};
use ratatui_core::buffer::Cell;
use ratatui_core::layout::{Position, Size};

use super::Recorder;
use crate::{Device, HostBackend};

/// A ratatui backend that draws on another one, and records what it draws. It comes from
/// [`Recorder::backend`].
///
/// ```
/// use nestty::asciicast::{Header, Recorder};
/// use ratatui::{Terminal, backend::TestBackend};
///
/// let recorder = Recorder::new(std::io::sink(), Header::default());
/// let mut terminal = Terminal::new(recorder.backend(TestBackend::new(20, 2)))?;
/// terminal.draw(|frame| frame.render_widget("hello", frame.area()))?;
/// recorder.finish()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RecordedBackend<B> {
    inner: B,
    /// Does all that `inner` does, as escape sequences. Its device never fails.
    copy: HostBackend<Tape>,
}

#[derive(Debug)]
struct Tape {
    recorder: Recorder,
    size: Size,
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.recorder.output(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Tape {
    fn size(&self) -> io::Result<Size> {
        Ok(self.size)
    }
}

impl Recorder {
    /// Wraps a backend, so that its frames and sizes are recorded.
    pub fn backend<B: Backend>(&self, inner: B) -> RecordedBackend<B> {
        let tape = Tape { recorder: self.clone(), size: Size::ZERO };
        RecordedBackend { inner, copy: HostBackend::new(tape).expect("a tape has a size") }
    }
}

impl<B: Backend> RecordedBackend<B> {
    /// The backend that is recorded.
    pub fn inner(&self) -> &B {
        &self.inner
    }

    /// The backend that is recorded. What is done to it directly is not.
    pub fn inner_mut(&mut self) -> &mut B {
        &mut self.inner
    }

    /// Gives the copy the size of the backend, and then does `operation` to it.
    fn record(&mut self, operation: impl FnOnce(&mut HostBackend<Tape>) -> io::Result<()>) {
        if let Ok(size) = self.inner.size() {
            self.copy.device_mut().size = size;
        }
        if let Ok(size) = self.copy.size() {
            self.copy.device().recorder.resize(size.width, size.height);
        }
        let _ = operation(&mut self.copy);
    }
}

impl<B: Backend> Backend for RecordedBackend<B> {
    type Error = B::Error;

    fn draw<'a, I>(&mut self, content: I) -> Result<(), B::Error>
    where
        I: Iterator<Item = (u16, u16, &'a Cell)>,
    {
        let content: Vec<_> = content.collect();
        self.record(|copy| copy.draw(content.iter().copied()));
        self.inner.draw(content.into_iter())
    }

    fn append_lines(&mut self, count: u16) -> Result<(), B::Error> {
        self.record(|copy| copy.append_lines(count));
        self.inner.append_lines(count)
    }

    fn hide_cursor(&mut self) -> Result<(), B::Error> {
        self.record(Backend::hide_cursor);
        self.inner.hide_cursor()
    }

    fn show_cursor(&mut self) -> Result<(), B::Error> {
        self.record(Backend::show_cursor);
        self.inner.show_cursor()
    }

    /// An inline viewport starts where the cursor is, so the recording's cursor goes there too.
    fn get_cursor_position(&mut self) -> Result<Position, B::Error> {
        let position = self.inner.get_cursor_position()?;
        self.record(|copy| copy.set_cursor_position(position));
        Ok(position)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> Result<(), B::Error> {
        let position = position.into();
        self.record(|copy| copy.set_cursor_position(position));
        self.inner.set_cursor_position(position)
    }

    fn clear(&mut self) -> Result<(), B::Error> {
        self.record(Backend::clear);
        self.inner.clear()
    }

    fn clear_region(&mut self, region: ClearType) -> Result<(), B::Error> {
        self.record(|copy| copy.clear_region(region));
        self.inner.clear_region(region)
    }

    fn size(&self) -> Result<Size, B::Error> {
        self.inner.size()
    }

    fn window_size(&mut self) -> Result<WindowSize, B::Error> {
        self.inner.window_size()
    }

    fn flush(&mut self) -> Result<(), B::Error> {
        self.record(Backend::flush);
        self.inner.flush()
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_up(&mut self, region: Range<u16>, count: u16) -> Result<(), B::Error> {
        self.record(|copy| copy.scroll_region_up(region.clone(), count));
        self.inner.scroll_region_up(region, count)
    }

    #[cfg(feature = "scrolling-regions")]
    fn scroll_region_down(&mut self, region: Range<u16>, count: u16) -> Result<(), B::Error> {
        self.record(|copy| copy.scroll_region_down(region.clone(), count));
        self.inner.scroll_region_down(region, count)
    }
}

/// Bytes reach both the backend and the recording.
impl<B: Backend + Write> Write for RecordedBackend<B> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.record(|copy| copy.write_all(&bytes[..written]));
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.record(Write::flush);
        Write::flush(&mut self.inner)
    }
}
