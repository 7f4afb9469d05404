//! The old text, ready for a new program.

use crate::Emulator;

impl Emulator {
    /// A copy that has only the text of the main screen and the scrollback, with the cursor at the
    /// start of a fresh row below it. Give it to a new shell.
    ///
    /// Styles, links, the shell's marks and the [`directory`](Self::directory) stay. Nothing of the
    /// old program does: no mode, alternate screen, redefined colour, title, progress, event or
    /// half a sequence. Take its [`snapshot`](Self::snapshot) to save no more than this.
    ///
    /// ```
    /// use nestty_emulator::{Config, Emulator};
    ///
    /// let mut vt = Emulator::new(20, 3);
    /// vt.feed(b"$ vim\x1b[?1049h\x1b[?1000hunsaved");
    /// let bytes = vt.history_only().snapshot();
    ///
    /// let mut vt = Emulator::restore(&bytes, Config::default())?;
    /// vt.feed(b"$ ");
    /// assert_eq!(vt.screen().lines(), ["$ vim", "$", ""]);
    /// # Ok::<(), nestty_emulator::RestoreError>(())
    /// ```
    ///
    /// The records of commands stay too. Of their output, only what the screen and the scrollback
    /// have is kept.
    #[must_use]
    pub fn history_only(&self) -> Self {
        let mut old = self.clone();
        old.reset_modes();
        let (cols, rows) = old.screen().size();
        // Starting from a new emulator leaves out whatever is not named here.
        let mut new = Self::with_config(cols, rows, old.config().clone());
        new.terminal.directory = old.terminal.directory;
        new.terminal.reports.host = old.terminal.reports.host;
        new.terminal.cell_size = old.terminal.cell_size;
        new.terminal.screen.take_text(old.terminal.screen);
        new
    }
}
