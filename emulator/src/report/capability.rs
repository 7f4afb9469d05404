//! XTGETTCAP: the terminfo capabilities that programs ask the terminal itself about.

use super::{FIELD_WORK, list};
use crate::hex::{Hex, from_hex};
use crate::modes::Modes;
use crate::output::reply;
use crate::terminal::Terminal;
use crate::{ColorDepth, HostSupport};

/// Longer than any name that is known, in hexadecimal.
const MAX_NAME_DIGITS: usize = 32;

/// A flag has an empty value.
fn capability(name: &str, host: HostSupport) -> Option<&'static str> {
    Some(match name {
        "RGB" | "Tc" | "setrgbf" | "setrgbb" if host.colors != ColorDepth::TrueColor => {
            return None;
        }
        "Smulx" | "Su" if !host.underline_styles => return None,
        "Setulc" if !host.underline_color => return None,
        "Ms" if !host.clipboard => return None,
        "Co" | "colors" if host.colors == ColorDepth::Ansi16 => "16",
        "TN" | "name" => "xterm-256color",
        "Co" | "colors" => "256",
        "RGB" => "8",
        "Tc" | "Su" | "bce" | "am" | "xenl" | "AX" | "XT" | "fullkbd" => "",
        "Ms" => "\x1b]52;%p1%s;%p2%s\x07",
        "Cs" => "\x1b]12;%p1%s\x07",
        "Cr" => "\x1b]112\x07",
        "Ss" => "\x1b[%p1%d q",
        "Se" => "\x1b[0 q",
        "Smulx" => "\x1b[4:%p1%dm",
        "Smol" => "\x1b[53m",
        "Setulc" => "\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm",
        "setrgbf" => "\x1b[38;2;%p1%d;%p2%d;%p3%dm",
        "setrgbb" => "\x1b[48;2;%p1%d;%p2%d;%p3%dm",
        "Sync" => "\x1b[?2026%?%p1%{1}%-%tl%eh%;",
        "BE" => "\x1b[?2004h",
        "BD" => "\x1b[?2004l",
        "PS" => "\x1b[200~",
        "PE" => "\x1b[201~",
        "E3" => "\x1b[3J",
        "indn" => "\x1b[%p1%dS",
        "rin" => "\x1b[%p1%dT",
        "sitm" => "\x1b[3m",
        "ritm" => "\x1b[23m",
        "smxx" => "\x1b[9m",
        "rmxx" => "\x1b[29m",
        "kb" | "kbs" => "\x7f",
        "kB" | "kcbt" => "\x1b[Z",
        "kI" | "kich1" => "\x1b[2~",
        "kD" | "kdch1" => "\x1b[3~",
        "kP" | "kpp" => "\x1b[5~",
        "kN" | "knp" => "\x1b[6~",
        "k1" | "kf1" => "\x1bOP",
        "k2" | "kf2" => "\x1bOQ",
        "k3" | "kf3" => "\x1bOR",
        "k4" | "kf4" => "\x1bOS",
        "k5" | "kf5" => "\x1b[15~",
        "k6" | "kf6" => "\x1b[17~",
        "k7" | "kf7" => "\x1b[18~",
        "k8" | "kf8" => "\x1b[19~",
        "k9" | "kf9" => "\x1b[20~",
        "k;" | "kf10" => "\x1b[21~",
        "F1" | "kf11" => "\x1b[23~",
        "F2" | "kf12" => "\x1b[24~",
        _ => return None,
    })
}

/// What a key that DECCKM affects sends now.
fn cursor_key(name: &str, modes: Modes) -> Option<String> {
    let letter = match name {
        "ku" | "kcuu1" => 'A',
        "kd" | "kcud1" => 'B',
        "kr" | "kcuf1" => 'C',
        "kl" | "kcub1" => 'D',
        "@7" | "kend" => 'F',
        "kh" | "khome" => 'H',
        _ => return None,
    };
    Some(format!("\x1b{}{letter}", if modes.contains(Modes::CURSOR_KEYS) { 'O' } else { '[' }))
}

impl Terminal {
    /// Each name gets a reply of its own. An unknown one is not repeated in it.
    pub(crate) fn report_capabilities(&mut self, names: &[u8]) {
        for digits in list(names) {
            if self.output.drops_replies() {
                return;
            }
            self.screen.spend(FIELD_WORK);
            let name = (digits.len() <= MAX_NAME_DIGITS).then(|| from_hex(digits)).flatten();
            let name = name.and_then(|name| String::from_utf8(name).ok()).unwrap_or_default();
            let key = cursor_key(&name, self.screen.modes);
            let hex = Hex(name.as_bytes());
            match key.as_deref().or(capability(&name, self.config.host.unwrap_or_default())) {
                None => reply!(self, "\x1bP0+r\x1b\\"),
                Some("") => reply!(self, "\x1bP1+r{hex}\x1b\\"),
                Some(value) => reply!(self, "\x1bP1+r{hex}={}\x1b\\", Hex(value.as_bytes())),
            }
        }
    }
}
