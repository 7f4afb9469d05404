//! The public face of the emulator.

mod anchors;
mod images;
mod own_words;
pub(crate) mod program_modes;
pub(crate) mod replica;
mod shell;

use std::fmt;
use std::time::Instant;

use crate::parser::Parser;
use crate::terminal::Terminal;
use crate::{Config, Event, LiveScreen, Progress, Screen, Theme, Tick};

/// A terminal with no window: feed it what a program writes, and read its screen.
///
/// After each [`feed`](Self::feed), send what [`take_output`](Self::take_output) gives to the
/// program, which may be waiting for an answer. Nothing else is required: events may be ignored,
/// and only time-outs need [`tick`](Self::tick).
///
/// A clone goes on exactly as the original, also from the middle of a sequence or a character. It
/// has its own copy of the output and the events that nobody has taken yet.
///
/// ```
/// use nestty_emulator::Emulator;
///
/// let mut vt = Emulator::new(20, 2);
/// vt.feed(b"\x1b]2;build\x07\x1b[1;32mok\x1b[m\r\n\x1b[6n");
///
/// assert_eq!(vt.screen().lines(), ["ok", ""]);
/// assert_eq!(vt.title(), "build");
/// assert_eq!(vt.take_output(), b"\x1b[2;1R");
/// ```
#[derive(Clone)]
pub struct Emulator {
    pub(crate) parser: Parser,
    pub(crate) terminal: Terminal,
}

impl Emulator {
    /// An emulator with the default [`Config`]. Each dimension is clamped to 1 to 4,096.
    pub fn new(cols: u16, rows: u16) -> Self {
        Self::with_config(cols, rows, Config::default())
    }

    /// An emulator with these settings. Each dimension is clamped to 1 to 4,096.
    pub fn with_config(cols: u16, rows: u16, config: Config) -> Self {
        Self { parser: Parser::default(), terminal: Terminal::new(cols, rows, config) }
    }

    /// Takes in a program's output. The result is the same however the bytes are cut.
    ///
    /// Unknown and malformed sequences are skipped, and invalid UTF-8 shows as U+FFFD.
    pub fn feed(&mut self, bytes: &[u8]) {
        let mut rest = bytes;
        while !rest.is_empty() {
            rest = &rest[self.feed_some(rest, usize::MAX)..];
        }
        self.terminal.finish_decoding();
    }

    /// Like [`feed`](Self::feed), but stops once it has done about `budget` units of work. Returns
    /// how many bytes it took: at least one, if there are any. Pass the rest to the next call.
    ///
    /// A unit is the work of parsing one byte or of printing one cell, a few nanoseconds. A few
    /// bytes can ask for a screen's worth of it, so use this where a UI or a lock must not wait. It
    /// stops only between two operations, so it may go past the budget by one of them, or by the lines
    /// that replace a screenful. It also stops before it decodes an image, which the next call does first, even if it has no bytes.
    ///
    /// ```
    /// # use nestty_emulator::Emulator;
    /// let mut vt = Emulator::new(400, 120);
    /// let flood = "\x1b#8".repeat(100); // each fills the screen
    /// let mut rest = flood.as_bytes();
    /// while !rest.is_empty() {
    ///     let taken = vt.feed_some(rest, 100_000);
    ///     assert!(taken < 20);
    ///     rest = &rest[taken..];
    ///     // Others can have a turn here.
    /// }
    /// ```
    #[must_use = "the bytes that it did not take must be fed later"]
    pub fn feed_some(&mut self, bytes: &[u8], budget: usize) -> usize {
        self.terminal.finish_decoding();
        let budget = budget.max(1);
        self.terminal.screen.set_budget(budget);
        let bytes = &bytes[..bytes.len().min(budget)];
        self.terminal.screen.commands.transcript.begin_feed(bytes.len());
        let taken = self.parser.feed(&mut self.terminal, bytes);
        self.terminal.screen.commands.transcript.end_feed(&bytes[..taken]);
        taken
    }

    /// Tells it that the output has ended.
    ///
    /// Half a character shows as U+FFFD, half a sequence is dropped, a frame that was held back
    /// shows, and the progress is cleared. It can be fed again afterwards.
    pub fn finish(&mut self) {
        self.parser.finish(&mut self.terminal);
        self.terminal.screen.end_redraw();
        self.terminal.screen.release_frame();
        self.terminal.clear_progress();
        self.terminal.end_commands(0, None);
        self.terminal.screen.commands.leave_prompt();
    }

    /// Undoes the modes that a program left set, ready for the next program. The text of the main
    /// screen and the scrollback stay.
    pub fn reset_modes(&mut self) {
        self.parser.finish(&mut self.terminal);
        self.terminal.reset_modes();
    }

    /// Changes the size. Each dimension is clamped to 1 to 4,096.
    ///
    /// The main screen and the scrollback are wrapped anew, and the cursor, the selection and the
    /// view stay with their text. The alternate screen is cut or padded: its program redraws it.
    ///
    /// Going back to the old size gives back the old screen, even if the size between had no room
    /// for all of it. Only the colour of a column that a wide character skipped is lost.
    ///
    /// | Change | Result |
    /// |---|---|
    /// | Narrower | Rows that no longer fit go to the scrollback, even [past its limit](Config::scrollback). |
    /// | Lower | Rows below the cursor are hidden first, and come back unless the screen has scrolled or been erased since. Then rows go from the top to the scrollback. |
    /// | Taller or wider, cursor on the last row | Rows come back from the scrollback, except under [`Config::conpty`]. |
    /// | Taller or wider, cursor above it | Blank rows are added at the bottom, so a program that draws by row finds its rows where it left them. |
    ///
    /// # At a prompt
    ///
    /// A line editor counts as at work after an OSC 133 mark `A`, `N`, `P` or `B` with no `C` or
    /// `D` since, or while bracketed paste is on. Its prompt is rewrapped like any text, so nothing
    /// is lost if it does not redraw. Each line that a redraw reaches gets its old rows back, cut
    /// to the new width. When the redraw ends, each row that it has not erased or printed through
    /// gets its cut end back. So only the program's own sequences remove text. bash redraws only
    /// the last line of its prompt, and the lines before that stay whole.
    ///
    /// These faults remain:
    ///
    /// - A shell that gives neither sign, such as bash before 5.1 without marks, leaves a copy of a
    ///   prompt that wraps.
    /// - A copy is also left if narrowing pushes the prompt more than four screens up.
    /// - bash erases output that shares a row with its prompt.
    /// - fish drops a character from each row if the command fills its last row exactly.
    pub fn resize(&mut self, cols: u16, rows: u16) {
        self.terminal.resize(cols, rows);
    }

    /// The cells, the cursor and the scrollback.
    pub fn screen(&self) -> &Screen {
        &self.terminal.screen
    }

    /// The cells and the cursor as they are now, even in the middle of a synchronized update.
    pub fn live(&self) -> LiveScreen<'_> {
        LiveScreen(self.screen())
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.terminal.config
    }

    /// Takes the bytes that are waiting for the program: replies and encoded input, in order.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.terminal.output.take()
    }

    /// Whether [`take_output`](Self::take_output) would give anything.
    pub fn has_output(&self) -> bool {
        !self.terminal.output.is_empty()
    }

    /// Takes the oldest event. If more than 1,024 are waiting, the most frequent kind loses its
    /// oldest.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.terminal.events.pop()
    }

    /// Whether [`poll_event`](Self::poll_event) would give anything.
    pub fn has_events(&self) -> bool {
        !self.terminal.events.is_empty()
    }

    /// The title that the program set, or an empty string. It holds no control characters.
    pub fn title(&self) -> &str {
        &self.terminal.titles.window
    }

    /// The working directory that the program reported (OSC 7 or 9;9).
    ///
    /// It is the program's word, and may be a path on another machine.
    pub fn directory(&self) -> Option<&str> {
        self.terminal.directory.as_deref()
    }

    /// The machine that the program said its [directory](Self::directory) is on, if it named one.
    pub fn directory_host(&self) -> Option<&str> {
        self.terminal.reports.host.as_deref()
    }

    /// The progress that the program reported (OSC 9;4).
    pub fn progress(&self) -> Progress {
        self.terminal.progress
    }

    /// Sets the progress, and raises [`Event::Progress`].
    pub fn set_progress(&mut self, progress: Progress) {
        self.terminal.set_progress(Progress::new(progress.state, progress.value));
    }

    /// Changes the colours that queries are answered from, and tells a program that has asked to
    /// know (mode 2031).
    pub fn set_theme(&mut self, theme: Theme) {
        self.terminal.set_theme(theme);
    }

    /// The shape that the child wants for the mouse pointer (OSC 22), such as `pointer` or `wait`.
    pub fn pointer_shape(&self) -> Option<&str> {
        self.terminal.reports.pointer_shapes.last().map(String::as_str)
    }

    /// Changes what the child is promised from now on; see [`Config::host`].
    pub fn set_host_support(&mut self, support: crate::HostSupport) {
        self.terminal.config.host = Some(support);
    }

    /// The width and height of a cell in pixels, as programs are told: 8 by 16 until the app sets
    /// others. Neither is ever 0.
    pub fn cell_size(&self) -> (u16, u16) {
        self.terminal.cell_pixels()
    }

    /// Sets the size of a cell in pixels, for programs that ask.
    pub fn set_cell_size(&mut self, width: u16, height: u16) {
        self.terminal.set_cell_size(width, height);
    }

    /// Sets the text that a program gets if it is permitted to read the clipboard.
    pub fn set_clipboard(&mut self, text: &str) {
        text.clone_into(&mut self.terminal.clipboard);
    }

    /// Lets the time-outs of synchronized output and of progress run.
    ///
    /// Call it after feeding, and again at [`Tick::next`]. Each time-out counts from the first
    /// call after its start.
    pub fn tick(&mut self, now: Instant) -> Tick {
        self.terminal.tick(now)
    }

    /// Panics if the screen is in a state that no input should lead to.
    #[cfg(any(test, fuzzing))]
    pub fn check_invariants(&self) {
        self.terminal.screen.check_invariants();
    }

    /// Sends all text and every CSI through vte, to compare the fast path with.
    #[cfg(any(test, fuzzing))]
    pub fn disable_fast_path(&mut self) {
        self.parser.slow_only = true;
    }
}

impl fmt::Debug for Emulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Emulator")
            .field("title", &self.title())
            .field("progress", &self.progress())
            .field("screen", self.screen())
            .finish_non_exhaustive()
    }
}
