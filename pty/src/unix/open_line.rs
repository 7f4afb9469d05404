//! A model of the line that the terminal driver is collecting.
//!
//! In canonical mode the driver hands input to the child a line at a time, and silently drops what
//! does not fit in its buffer. It cannot be asked how full that is. So every byte that is sent goes
//! through this model first, and input that would be cut can be refused.

use std::io;

use rustix::termios::{InputModes, LocalModes, SpecialCodeIndex as Code, Termios};

pub(super) const IS_LINUX: bool = cfg!(any(target_os = "linux", target_os = "android"));

/// The driver's buffer, less the byte that ends the line.
pub(super) const LONGEST_LINE: usize = if IS_LINUX { 4095 } else { 1023 };

/// The value of a special key that has been turned off.
const DISABLED: u8 = if IS_LINUX { 0 } else { 0xFF };

/// What the driver does with a byte.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Keep,
    Ignore,
    /// Hands the line over or discards it.
    EndLine,
    EraseCharacter,
    EraseWord,
    /// Ctrl+V: the next byte is kept, whatever it is.
    Quote,
}

type Effects = [Effect; 256];

#[derive(Clone, Default)]
pub(super) struct OpenLine {
    bytes: Vec<u8>,
    /// The last byte was Ctrl+V.
    pub(super) quoting: bool,
}

/// How far some input can go into a line. Each field is a length of that input.
#[derive(Default)]
pub(super) struct Fit {
    /// The most that the driver would not cut.
    pub(super) bytes: usize,
    /// The most of that which ends with the end of a line.
    pub(super) lines: usize,
}

impl OpenLine {
    /// Adds as much of `input` as keeps every line within `limit`. In raw mode it tells what would
    /// happen if the child went to canonical mode before the driver had the input.
    pub(super) fn extend(&mut self, input: &[u8], modes: &Termios, limit: usize) -> Fit {
        let (effects, mut fit) = (effects(modes), Fit::default());
        for &byte in input {
            let Some(effect) = self.take(byte, &effects, modes, limit) else { break };
            fit.bytes += 1;
            if effect == Effect::EndLine {
                fit.lines = fit.bytes;
            }
        }
        fit
    }

    /// Returns what `byte` did, or `None` if it would make the line longer than `limit`.
    fn take(
        &mut self,
        byte: u8,
        effects: &Effects,
        modes: &Termios,
        limit: usize,
    ) -> Option<Effect> {
        let quoted = std::mem::take(&mut self.quoting);
        let effect = if quoted { Effect::Keep } else { effects[usize::from(byte)] };
        match effect {
            Effect::Keep if self.bytes.len() >= limit => return None,
            Effect::Keep => self.bytes.push(byte),
            Effect::Ignore => {}
            Effect::EndLine => self.bytes.clear(),
            Effect::EraseCharacter => self.erase_character(modes),
            Effect::EraseWord => self.erase_word(),
            Effect::Quote => self.quoting = true,
        }
        Some(effect)
    }

    fn erase_character(&mut self, modes: &Termios) {
        if erases_utf8(modes) {
            self.erase_while(|byte| byte & 0xC0 == 0x80);
        }
        self.bytes.pop();
    }

    /// Drivers differ on what a word is. This erases no more than any of them.
    fn erase_word(&mut self) {
        self.erase_while(|byte| byte == b' ' || byte == b'\t');
        self.erase_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    }

    fn erase_while(&mut self, erases: impl Fn(u8) -> bool) {
        while self.bytes.pop_if(|byte| erases(*byte)).is_some() {}
    }
}

pub(super) fn is_canonical(modes: &Termios) -> bool {
    modes.local_modes.contains(LocalModes::ICANON)
}

/// Whether the driver takes `byte` for Ctrl+D.
pub(super) fn ends_file(byte: u8, modes: &Termios) -> bool {
    is_canonical(modes) && byte != DISABLED && byte == modes.special_codes[Code::VEOF]
}

/// Whether the driver raises a signal for `byte`, and discards the input before it.
pub(super) fn raises_signal(byte: u8, modes: &Termios) -> bool {
    let keys = [Code::VINTR, Code::VQUIT, Code::VSUSP].map(|code| modes.special_codes[code]);
    modes.local_modes.contains(LocalModes::ISIG)
        && !modes.local_modes.contains(LocalModes::NOFLSH)
        && byte != DISABLED
        && keys.contains(&byte)
}

pub(super) fn too_long(outcome: &str) -> io::Error {
    let limit = format!("the child's terminal takes lines of at most {LONGEST_LINE} bytes");
    io::Error::new(io::ErrorKind::InvalidInput, format!("{outcome}: {limit}"))
}

/// The effect of each byte. Where two keys have the same byte, the later entry wins, as in Linux.
fn effects(modes: &Termios) -> Effects {
    let (local, input) = (modes.local_modes, modes.input_modes);
    let extended = local.contains(LocalModes::IEXTEN);
    let signals = local.contains(LocalModes::ISIG);
    let on_signal =
        if local.contains(LocalModes::NOFLSH) { Effect::Ignore } else { Effect::EndLine };
    let flow_control = input.contains(InputModes::IXON);

    let mut effects = [Effect::Keep; 256];
    effects[usize::from(b'\n')] = Effect::EndLine;
    if !is_canonical(modes) {
        effects[usize::from(b'\r')] = Effect::EndLine;
        return effects;
    }
    for (code, is_on, effect) in [
        (Code::VEOF, true, Effect::EndLine),
        (Code::VEOL, true, Effect::EndLine),
        (Code::VEOL2, extended, Effect::EndLine),
        (Code::VLNEXT, extended, Effect::Quote),
        (Code::VKILL, true, Effect::EndLine),
        (Code::VWERASE, extended, Effect::EraseWord),
        (Code::VERASE, true, Effect::EraseCharacter),
        (Code::VINTR, signals, on_signal),
        (Code::VQUIT, signals, on_signal),
        (Code::VSUSP, signals, on_signal),
        (Code::VSTART, flow_control, Effect::Ignore),
        (Code::VSTOP, flow_control, Effect::Ignore),
    ] {
        let byte = modes.special_codes[code];
        if is_on && byte != DISABLED {
            effects[usize::from(byte)] = effect;
        }
    }

    let (cr, lf) = (usize::from(b'\r'), usize::from(b'\n'));
    let (cr_effect, lf_effect) = (effects[cr], effects[lf]);
    if input.contains(InputModes::IGNCR) {
        effects[cr] = Effect::Ignore;
    } else if input.contains(InputModes::ICRNL) {
        effects[cr] = lf_effect;
    }
    if input.contains(InputModes::INLCR) {
        effects[lf] = cr_effect;
    }
    effects
}

#[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
fn erases_utf8(modes: &Termios) -> bool {
    modes.input_modes.contains(InputModes::IUTF8)
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "macos")))]
fn erases_utf8(_: &Termios) -> bool {
    false
}
