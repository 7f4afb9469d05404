//! The flags of the kitty keyboard protocol.

use smallvec::SmallVec;

use super::Terminal;
use crate::limits::MAX_KEYBOARD_STACK;

const KNOWN_FLAGS: u16 = 0b1_1111;

#[derive(Clone, Debug, Default)]
pub(crate) struct KeyboardFlags {
    pub(super) current: u8,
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
