//! The flags of the kitty keyboard protocol.

use std::fmt::{self, Write};

use smallvec::SmallVec;

use super::Terminal;
use crate::limits::MAX_KEYBOARD_STACK;

const KNOWN_FLAGS: u16 = 0b1_1111;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct KeyboardFlags {
    pub(crate) current: u8,
    pub(super) pushed: SmallVec<[u8; MAX_KEYBOARD_STACK]>,
}

impl KeyboardFlags {
    pub(crate) fn push(&mut self, flags: u16) {
        if self.pushed.len() == MAX_KEYBOARD_STACK {
            self.pushed.remove(0);
        }
        self.pushed.push(self.current);
        self.current = (flags & KNOWN_FLAGS) as u8;
    }

    /// Popping more than was pushed clears the flags.
    pub(crate) fn pop(&mut self, count: usize) {
        for _ in 0..count.min(MAX_KEYBOARD_STACK + 1) {
            self.current = self.pushed.pop().unwrap_or(0);
        }
    }

    /// The stack with no entries but `flags` and 0. If none is left, it has `flags`.
    pub(crate) fn with_only(&self, flags: u8) -> Self {
        let all = self.pushed.iter().copied().chain([self.current]);
        let mut kept: Vec<u8> = all.filter(|&entry| entry == 0 || entry == flags).collect();
        Self { current: kept.pop().unwrap_or(flags), pushed: kept.into() }
    }

    /// The sequences that make this stack from an empty one.
    pub(super) fn write(&self, out: &mut String) -> fmt::Result {
        let mut all = self.pushed.iter().chain([&self.current]);
        if let Some(first @ 1..) = all.next() {
            write!(out, "\x1b[={first}u")?;
        }
        all.try_for_each(|flags| write!(out, "\x1b[>{flags}u"))
    }

    /// The sequences that make this stack from any other.
    pub(crate) fn write_in_place(&self, out: &mut String) -> fmt::Result {
        write!(out, "\x1b[<{}u", MAX_KEYBOARD_STACK + 1)?;
        self.write(out)
    }

    pub(crate) fn change(&mut self, flags: u16, how: usize) {
        let flags = (flags & KNOWN_FLAGS) as u8;
        match how {
            1 => self.current = flags,
            2 => self.current |= flags,
            3 => self.current &= !flags,
            _ => {}
        }
    }
}

impl Terminal {
    pub(crate) fn kitty_flags(&self) -> u8 {
        self.keyboard_flags[usize::from(self.screen.alternate)].current
    }

    /// Those of the screen in use.
    pub(crate) fn keyboard_flags(&mut self) -> &mut KeyboardFlags {
        &mut self.keyboard_flags[usize::from(self.screen.alternate)]
    }
}
