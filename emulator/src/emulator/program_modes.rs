//! The modes that a program can leave behind, for a `Tty` that undoes them after a crash.
//!
//! They are changed by feeding escape sequences, so that whoever follows the terminal's output,
//! such as a recording, can be given the same.

use std::fmt::{self, Write};

use crate::modes::Modes;
use crate::screen::PromptSigns;
use crate::terminal::KeyboardFlags;
use crate::{Config, Emulator, Format};

/// What a shell's line editor may turn on for each prompt.
const EDITOR: Modes = Modes::CURSOR_KEYS
    .union(Modes::KEYPAD)
    .union(Modes::BRACKETED_PASTE)
    .union(Modes::FOCUS)
    .union(Modes::SCHEME_REPORTS);

/// The kitty flags that fish 4 turns on for each prompt.
const FISH_FLAGS: u8 = 5;

/// These change the screen's size or belong to the Windows console itself.
const NEVER_UNDONE: Modes = Modes::COLUMNS_132.union(Modes::WIN32_INPUT);

/// The keyboard's, the mouse's, the cursor's and the screen's settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProgramModes {
    /// The flags that are not as after a reset.
    changed: Modes,
    /// Of the main screen, then of the alternate one.
    kitty: [KeyboardFlags; 2],
    modify_other_keys: u8,
    cursor_style: u8,
    alternate: bool,
    has_margins: bool,
    has_charsets: bool,
}

impl ProgramModes {
    /// The present modes. `None` in the middle of a sequence, where they could not be changed.
    pub fn of(vt: &Emulator) -> Option<Self> {
        let (terminal, screen) = (&vt.terminal, &vt.terminal.screen);
        vt.parser.is_between_sequences().then(|| Self {
            changed: (screen.modes ^ Modes::initial(terminal.config.grapheme_clusters))
                - NEVER_UNDONE,
            kitty: terminal.keyboard_flags.clone(),
            modify_other_keys: terminal.modify_other_keys,
            cursor_style: screen.cursor_style(),
            alternate: screen.alternate,
            has_margins: screen.has_margins(),
            has_charsets: screen.charsets.active,
        })
    }

    /// Whether the alternate screen is in use.
    pub fn is_alternate(&self) -> bool {
        self.alternate
    }

    /// Adds what `other` has on.
    pub fn include(&mut self, other: &Self) {
        self.changed |= other.changed;
        self.modify_other_keys = self.modify_other_keys.max(other.modify_other_keys);
        self.cursor_style = self.cursor_style.max(other.cursor_style);
        if other.kitty_in_use().current != 0 {
            self.kitty[0] = other.kitty_in_use().clone();
        }
    }

    /// These modes, less those that the shell did not have at its last prompt.
    ///
    /// The shell may have begun to use a line editor's mode since then. So one of those goes only if
    /// `job` was seen to have it.
    pub fn without_leftovers(&self, shell: &Self, job: Option<&Self>) -> Self {
        let jobs = job.map_or(Modes::empty(), |job| job.changed);
        let in_use = self.kitty_in_use().current;
        let is_fishs =
            in_use == FISH_FLAGS && job.is_none_or(|job| job.kitty_in_use().current != in_use);
        let shells = if is_fishs { in_use } else { shell.kitty[0].current };
        let mut main = self.kitty[0].with_only(shells);
        if in_use == shells {
            // The shell may have set them on the alternate screen.
            main.current = shells;
        }
        let is_jobs_cursor = job.is_some_and(|job| job.cursor_style == self.cursor_style);
        let mut changed = self.changed & (shell.changed | (EDITOR - jobs));
        changed.set(Modes::CURSOR_BLINK, self.changed.contains(Modes::CURSOR_BLINK));
        Self {
            changed,
            kitty: [main, KeyboardFlags::default()],
            modify_other_keys: self.modify_other_keys.min(shell.modify_other_keys),
            cursor_style: if is_jobs_cursor { shell.cursor_style } else { self.cursor_style },
            alternate: self.alternate && shell.alternate,
            has_margins: self.has_margins && shell.has_margins,
            has_charsets: self.has_charsets && shell.has_charsets,
        }
    }

    /// These modes, less those that are off in `later`.
    pub fn still_on_in(mut self, later: &Self) -> Self {
        self.changed &= later.changed;
        self.modify_other_keys = self.modify_other_keys.min(later.modify_other_keys);
        if later.kitty_in_use().current == 0 {
            self.kitty = Default::default();
        }
        self
    }

    /// These modes, with the screen, the margins and the character sets of `other`.
    pub fn on_screen_of(mut self, other: &Self) -> Self {
        let layout = Modes::ORIGIN | Modes::SIDE_MARGINS;
        self.changed = (self.changed - layout) | (other.changed & layout);
        if self.alternate != other.alternate {
            self.kitty[usize::from(other.alternate)] = self.kitty_in_use().clone();
        }
        let Self { alternate, has_margins, has_charsets, .. } = *other;
        Self { alternate, has_margins, has_charsets, ..self }
    }

    /// These modes on top of `now`, of which they turn nothing off.
    pub fn added_to(self, now: &Self) -> Self {
        let mut all = self.on_screen_of(now);
        all.changed |= now.changed;
        all.modify_other_keys = all.modify_other_keys.max(now.modify_other_keys);
        if now.cursor_style != 0 {
            all.cursor_style = now.cursor_style;
        }
        if now.kitty_in_use().current != 0 {
            all.kitty = now.kitty.clone();
        }
        all
    }

    /// These modes, with the keyboard protocols of `other`.
    pub fn with_keyboard_of(mut self, other: &Self) -> Self {
        self.kitty[usize::from(self.alternate)] = other.kitty_in_use().clone();
        Self { modify_other_keys: other.modify_other_keys, ..self }
    }

    /// Only the flags that a line editor sets.
    pub fn of_line_editor(&self) -> Self {
        Self { changed: self.changed & EDITOR, ..Self::default() }
    }

    fn kitty_in_use(&self) -> &KeyboardFlags {
        &self.kitty[usize::from(self.alternate)]
    }

    /// Gives `vt` these modes, and returns the sequences that did so. It never enters the alternate
    /// screen or VT52 mode, or sets margins or character sets.
    ///
    /// If it leaves the alternate screen, what the output `kept` has printed is shown on the main one.
    pub fn apply(&self, vt: &mut Emulator, kept: &[u8]) -> String {
        let mut out = String::new();
        let Some(mut now) = Self::of(vt).filter(|now| now != self) else { return out };
        // A VT52 would print the sequences below.
        if now.changed.contains(Modes::VT52) {
            if self.changed.contains(Modes::VT52) {
                return out;
            }
            feed(vt, &mut out, |_, out| out.write_str("\x1b<"));
        }
        feed(vt, &mut out, |_, out| out.write_str("\x1b[?2026l"));
        feed(vt, &mut out, |vt, out| self.write_layout(&now, vt, out));
        if now.alternate && !self.alternate {
            feed(vt, &mut out, |vt, out| leave_alternate(vt, kept, out));
            now.alternate = false;
        }
        feed(vt, &mut out, |vt, out| self.write_input_modes(&now, vt, out));
        out
    }

    fn write_layout(&self, now: &Self, vt: &Emulator, out: &mut String) -> fmt::Result {
        let leaves_origin = (now.changed - self.changed).contains(Modes::ORIGIN);
        if now.has_margins && !self.has_margins || leaves_origin {
            let cursor = vt.live().cursor();
            write!(out, "\x1b[?6;69l\x1b[r\x1b[{};{}H", cursor.row + 1, cursor.col + 1)?;
        }
        if now.has_charsets && !self.has_charsets {
            out.push_str("\x1b(B\x1b)B\x0f");
        }
        Ok(())
    }

    fn write_input_modes(&self, now: &Self, vt: &Emulator, out: &mut String) -> fmt::Result {
        let wanted = self.changed ^ Modes::initial(vt.config().grapheme_clusters);
        let differing = (wanted ^ vt.terminal.screen.modes) - NEVER_UNDONE;
        // Turning off any kind of mouse tracking ends it, so all that goes off comes first.
        for (modes, switch) in [(differing - wanted, 'l'), (differing & wanted, 'h')] {
            if modes.is_empty() {
                continue;
            }
            let ansi = Modes::all_ansi().map(|mode| ("", mode));
            let all = ansi.chain(Modes::all_private().map(|mode| ("?", mode)));
            for (marker, (number, _)) in all.filter(|(_, (_, mode))| modes.contains(*mode)) {
                write!(out, "\x1b[{marker}{number}{switch}")?;
            }
        }
        if vt.screen().cursor_style() != self.cursor_style {
            write!(out, "\x1b[{} q", self.cursor_style)?;
        }
        if now.modify_other_keys != self.modify_other_keys {
            write!(out, "\x1b[>4;{}m", self.modify_other_keys)?;
        }
        if now.kitty_in_use() != self.kitty_in_use() {
            self.kitty_in_use().write_in_place(out)?;
        }
        if !now.alternate && now.kitty[1] != self.kitty[1] {
            // The next program on the alternate screen would get them.
            out.push_str("\x1b[?47h");
            self.kitty[1].write_in_place(out)?;
            out.push_str("\x1b[?47l");
        }
        Ok(())
    }
}

/// The signs of a shell's prompts so far.
pub fn prompt_signs(vt: &Emulator) -> PromptSigns {
    vt.terminal.screen.prompt_signs
}

/// Feeds what `write` gives, and adds it to `all`.
fn feed(
    vt: &mut Emulator,
    all: &mut String,
    write: impl FnOnce(&Emulator, &mut String) -> fmt::Result,
) {
    let start = all.len();
    // Writing to a string cannot fail.
    let _ = write(vt, all);
    vt.feed(&all.as_bytes()[start..]);
}

/// Goes back to where the cursor was on the main screen, and prints `kept` there.
fn leave_alternate(vt: &Emulator, kept: &[u8], out: &mut String) -> fmt::Result {
    let (col, row) = vt.screen().main_cursor();
    write!(out, "\x1b[m\x1b]8;;\x1b\\\x1b[?7h\x1b[?1047l\x1b[{};{}H", row + 1, col + 1)?;
    if col > 0 {
        out.push_str("\r\n");
    }
    // It is not fed to `vt` again, where it could paint over the text or repeat a query.
    let (cols, rows) = vt.screen().size();
    let config = Config {
        grapheme_clusters: vt.config().grapheme_clusters,
        images: false,
        ..Config::default()
    };
    let mut blank = Emulator::with_config(cols, rows, config);
    blank.feed(kept);
    blank.finish();
    write!(out, "{}", blank.export(Format::Ansi).scrollback(true))
}
