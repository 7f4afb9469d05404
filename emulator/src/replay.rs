//! A replay: escape sequences that bring another terminal to the state of this one.
//!
//! The order matters, since many sequences have side effects. The conformance level resets, so it
//! comes first. Text is drawn with the default modes. Margins and origin mode send the cursor home,
//! so they come before it. Whatever changes how text prints comes last.

use std::fmt::{self, Write};

use crate::modes::Modes;
use crate::terminal::{NEVER_SENT, REPORTS, TOP_LEVEL, replay_modes};
use crate::{Emulator, Format};

/// These change where the cursor goes or how text prints, so they are sent with the cursor.
const SENT_LATER: Modes = Modes::ORIGIN.union(Modes::INSERT);

/// Escape sequences that bring another terminal to an emulator's screen, cursor and modes, from
/// [`Emulator::replay`]. Send them to a viewer who joins late, and then the live output.
///
/// The other terminal must have the same size. It is reset first. The replay is made from the
/// state and not from old output, so it has every mode, however early it was set, and no query.
///
/// ```
/// use nestty_emulator::Emulator;
///
/// let mut vt = Emulator::new(20, 2);
/// vt.feed(b"$ top\x1b[?1049h\x1b[?2004h\x1b[H\x1b[6nload 0.");
///
/// let mut viewer = Emulator::new(20, 2);
/// viewer.feed(&vt.replay().to_bytes());
/// assert!(!viewer.has_output());
/// viewer.feed(b"5");
/// assert_eq!(viewer.screen().lines()[0], "load 0.5");
/// viewer.feed(b"\x1b[?1049l");
/// assert_eq!(viewer.screen().lines()[0], "$ top");
/// ```
///
/// It leaves out what would disturb the viewer, and what no sequence can set:
///
/// - the 132-column mode and the keyboard lock
/// - marks, the directory, images and the protection of cells
/// - the alternate screen, while it is not in use
/// - tab stops beyond the width
/// - a wrap that is pending short of the right margin, while side margins are set
///
/// A wide cluster that was squeezed into the last column with autowrap off arrives as its narrow
/// start.
#[derive(Clone, Copy, Debug)]
#[must_use = "a replay does nothing until it is turned into bytes"]
pub struct Replay<'a> {
    emulator: &'a Emulator,
    scrollback: bool,
    reports: bool,
    unfinished: bool,
}

impl Emulator {
    /// Escape sequences that bring another terminal to this state.
    pub fn replay(&self) -> Replay<'_> {
        Replay { emulator: self, scrollback: true, reports: true, unfinished: true }
    }
}

impl Replay<'_> {
    /// Whether the scrollback is included. Default: yes.
    pub fn scrollback(self, scrollback: bool) -> Self {
        Self { scrollback, ..self }
    }

    /// Whether to set the modes under which a terminal reports its focus, colour scheme and size
    /// (1004, 2031 and 2048), which it may do at once. Default: yes. Turn it off for a viewer who
    /// only watches.
    pub fn reports(self, reports: bool) -> Self {
        Self { reports, ..self }
    }

    /// Whether it ends within a sequence, a character or a synchronized update if the output so far
    /// does. Default: yes. Turn it off unless the rest of that output follows.
    pub fn unfinished(self, unfinished: bool) -> Self {
        Self { unfinished, ..self }
    }

    /// The escape sequences.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut text = String::new();
        self.write(&mut text).expect("a string takes any text");
        let mut bytes = text.into_bytes();
        if self.unfinished {
            let (mut unfinished, skipped) = self.emulator.parser.unfinished();
            if skipped > 0 {
                // What is left of the string must not be taken for a command.
                unfinished.insert(2, b'~');
            }
            bytes.extend(unfinished);
        }
        bytes
    }

    fn write(&self, out: &mut String) -> fmt::Result {
        let terminal = &self.emulator.terminal;
        let screen = &terminal.screen;
        let unsent = NEVER_SENT | if self.reports { Modes::empty() } else { REPORTS };
        // Not every terminal leaves the alternate screen at RIS.
        out.push_str("\x1b[?1049l\x1bc");
        terminal.replay_saved_modes(out)?;
        if terminal.level != TOP_LEVEL {
            // A lower level refuses this mode, but keeps it.
            if screen.modes.contains(Modes::KEEP_ON_COLUMNS) {
                out.push_str("\x1b[?95h");
            }
            write!(out, "\x1b[6{};1\"p", terminal.level)?;
        }
        terminal.replay_titles(out)?;
        terminal.replay_pointer(out)?;
        screen.replay_colors(out)?;
        // An export is written for a terminal that joins clusters.
        out.push_str("\x1b[?2027h");
        if self.unfinished && screen.is_synchronizing() {
            self.write_held_frame(out)?;
        }
        self.write_screens(out)?;
        if terminal.modify_other_keys != 0 {
            write!(out, "\x1b[>4;{}m", terminal.modify_other_keys)?;
        }
        screen.replay_settings(out)?;
        replay_modes(screen.modes, unsent | SENT_LATER, out)?;
        screen.replay_cursor(out)
    }

    /// Shows the last whole frame, and leaves the other terminal holding it over a blank screen.
    fn write_held_frame(&self, out: &mut String) -> fmt::Result {
        let screen = self.emulator.screen();
        let (enter, leave) =
            if screen.is_alternate() { ("\x1b[?47h", "\x1b[?47l") } else { ("", "") };
        let reverse = if screen.is_reverse_video() { "\x1b[?5h" } else { "" };
        write!(out, "{enter}{reverse}{}\x1b[?2026h", self.emulator.export(Format::Ansi))?;
        write!(out, "\x1b[2J{leave}\x1b[H\x1b[0 q\x1b[?25h\x1b[?12l\x1b[?5l")
    }

    /// Draws the main screen, and over it the alternate one if that is in use.
    fn write_screens(&self, out: &mut String) -> fmt::Result {
        let terminal = &self.emulator.terminal;
        let mut copy = self.emulator.clone();
        copy.terminal.screen.release_frame();
        for alternate in [false, true].into_iter().take(1 + usize::from(terminal.screen.alternate))
        {
            copy.terminal.screen.switch_to(alternate);
            write!(out, "{}", copy.export(Format::Ansi).scrollback(self.scrollback))?;
            terminal.replay_keyboard(alternate, out)?;
            copy.screen().replay_saved_cursor(!alternate && terminal.screen.alternate, out)?;
        }
        Ok(())
    }
}
