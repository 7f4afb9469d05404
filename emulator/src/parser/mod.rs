//! From bytes to calls on the terminal.
//!
//! vte parses the sequences, but this module finds where each one ends. That is how it knows when
//! the fast path may run, and how it avoids vte's faults: vte loses bytes after a character that
//! is cut in two, takes quadratic time over invalid UTF-8, and holds an OSC without limit. So vte
//! sees neither half a character nor a string.

mod bypass;
mod csi;
mod fast;
mod known_sgr;
mod slow;
mod stored;
mod string;
mod unfinished;
mod whole_csi;

use smallvec::SmallVec;

use bypass::Bypass;
pub(crate) use csi::Csi;
use known_sgr::KnownSgr;
use slow::Vte;
use string::{ControlString, Kind};

use crate::modes::Modes;
use crate::terminal::Terminal;
use crate::unicode::Valid;

const BEL: u8 = 0x07;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;
const ESC: u8 = 0x1b;
const DEL: u8 = 0x7f;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    /// Within a character, whose first bytes are in [`Parser::partial`].
    Character,
    /// After an ESC, which vte has not seen yet.
    Escape,
    /// vte is within a sequence, which a byte from this one up ends.
    Sequence {
        first_final: u8,
    },
    String,
    /// After VT52's `ESC Y`, with the row if it has come.
    Vt52Address(Option<u8>),
}

#[derive(Clone, Default)]
pub(crate) struct Parser {
    state: State,
    vte: Vte,
    string: ControlString,
    partial: SmallVec<[u8; 4]>,
    known_sgr: KnownSgr,
    /// Set by tests only.
    pub(crate) slow_only: bool,
}

impl Parser {
    /// Parses until the bytes end or the screen's budget is spent, or an image waits to be decoded.
    /// Returns how many it took.
    pub(crate) fn feed(&mut self, terminal: &mut Terminal, bytes: &[u8]) -> usize {
        let (mut input, mut bypass) = (bytes, Bypass::new(&terminal.screen, bytes));
        let mut valid = Valid::new();
        loop {
            if self.state == State::Ground && !self.slow_only && !terminal.screen.awaits_redraw() {
                input = fast::run(terminal, input, &mut bypass, &mut valid, &mut self.known_sgr);
            }
            let taken = bytes.len() - input.len();
            if input.is_empty() || taken > 0 && terminal.screen.is_budget_spent() {
                return taken;
            }
            // A step may use no input, but then it changes the state, so this loop always advances.
            let byte = input[0];
            let used = match self.state {
                State::Ground => self.ground(terminal, input),
                State::Character => self.character(terminal, byte),
                State::Escape => self.escape(terminal, byte),
                State::Sequence { first_final } => self.sequence(terminal, input, first_final),
                State::String => {
                    let used = self.string(terminal, input);
                    if terminal.is_decoding() {
                        return taken + used;
                    }
                    used
                }
                State::Vt52Address(row) => self.vt52_address(terminal, byte, row),
            };
            input = &input[used..];
        }
    }

    pub(crate) fn is_between_sequences(&self) -> bool {
        self.state == State::Ground
    }

    /// Ends whatever is half done.
    pub(crate) fn finish(&mut self, terminal: &mut Terminal) {
        terminal.finish_decoding();
        if self.state == State::Character {
            terminal.screen.print(char::REPLACEMENT_CHARACTER);
        }
        *self = Self { slow_only: self.slow_only, ..Self::default() };
    }

    /// Takes one character, or one run of bytes that is none.
    fn ground(&mut self, terminal: &mut Terminal, input: &[u8]) -> usize {
        if input[0] == ESC {
            self.state = State::Escape;
            return 1;
        }
        let len = (input[0].leading_ones() as usize).clamp(1, 4).min(input.len());
        match std::str::from_utf8(&input[..len]).map_err(|error| error.error_len()) {
            Ok("\u{9b}") => self.start_sequence(terminal, b'['),
            Ok(character) => self.vte.advance(terminal, character.as_bytes()),
            Err(Some(invalid)) => {
                terminal.screen.print(char::REPLACEMENT_CHARACTER);
                return invalid;
            }
            Err(None) => {
                self.partial = SmallVec::from_slice(input);
                self.state = State::Character;
            }
        }
        len
    }

    fn character(&mut self, terminal: &mut Terminal, byte: u8) -> usize {
        let mut bytes = std::mem::take(&mut self.partial);
        bytes.push(byte);
        self.state = State::Ground;
        self.ground(terminal, &bytes) + 1 - bytes.len()
    }

    fn escape(&mut self, terminal: &mut Terminal, byte: u8) -> usize {
        match byte {
            ESC | DEL => {}
            CAN | SUB | 0x80.. => {
                self.state = State::Ground;
                return 0;
            }
            0..b' ' => terminal.control(byte),
            _ if terminal.screen.modes.contains(Modes::VT52) => {
                terminal.vt52(byte);
                self.state = if byte == b'Y' { State::Vt52Address(None) } else { State::Ground };
            }
            b']' => self.start_string(Kind::Osc),
            b'P' => self.start_string(Kind::Dcs),
            b'_' if terminal.config.shows_images() => self.start_string(Kind::Apc),
            b'X' | b'^' | b'_' => self.start_string(Kind::Ignored),
            _ => self.start_sequence(terminal, byte),
        }
        1
    }

    fn start_sequence(&mut self, terminal: &mut Terminal, byte: u8) {
        self.state = match byte {
            b'[' => State::Sequence { first_final: b'@' },
            b' '..=b'/' => State::Sequence { first_final: b'0' },
            _ => State::Ground,
        };
        if self.state == State::Ground {
            self.vte.advance(terminal, &[ESC, byte]);
        } else {
            self.vte.start(byte);
        }
    }

    /// ESC, CAN, SUB and any byte beyond ASCII cancel a sequence, and then count on their own.
    fn sequence(&mut self, terminal: &mut Terminal, input: &[u8], first_final: u8) -> usize {
        let ends =
            |&byte: &u8| byte >= first_final && byte != DEL || matches!(byte, ESC | CAN | SUB);
        // A control within a sequence acts at once and may be costly, so each ends a step.
        let stop = input.iter().position(|byte| ends(byte) || *byte < b' ');
        let input = stop.map_or(input, |stop| &input[..=stop]);
        let Some(end) = input.iter().position(ends) else {
            self.vte.extend(terminal, input);
            return input.len();
        };
        let complete = (first_final..DEL).contains(&input[end]);
        let used = end + usize::from(complete);
        self.vte.advance(terminal, &input[..used]);
        if !complete {
            self.vte.advance(terminal, &[CAN]);
        }
        self.state = State::Ground;
        used
    }

    fn start_string(&mut self, kind: Kind) {
        self.string.start(kind);
        self.state = State::String;
    }

    fn string(&mut self, terminal: &mut Terminal, input: &[u8]) -> usize {
        let (used, ended) = self.string.advance(terminal, input);
        if ended {
            self.state = State::Ground;
        }
        // Parsing stops at an image, and must have taken a byte by then: the ESC that ended it.
        if used == 0 && terminal.is_decoding() {
            self.state = State::Escape;
            return 1;
        }
        used
    }

    fn vt52_address(&mut self, terminal: &mut Terminal, byte: u8, row: Option<u8>) -> usize {
        self.state = State::Ground;
        let Some(number) = byte.checked_sub(b' ') else { return 0 };
        match row {
            None => self.state = State::Vt52Address(Some(number)),
            Some(row) => terminal.screen.place_cursor(number.into(), row.into()),
        }
        1
    }
}
