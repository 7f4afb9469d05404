//! Finds where a character or a sequence ends.

pub(super) const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
/// The most digits between SS3 and its final byte, or in the number of an OSC.
const MAX_DIGITS: usize = 4;
/// How the replies that are a DCS begin: XTVERSION, DA3, DECRQSS and XTGETTCAP.
const DCS_REPLIES: [&[u8]; 6] = [b">|", b"!|", b"0$r", b"1$r", b"0+r", b"1+r"];

/// What some bytes are, given that they were unfinished without their last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    /// The start of a sequence, or else Esc or Alt with a key. Only time can tell.
    Ambiguous,
    /// Unfinished, and nothing that a person types.
    Open,
    /// One character or sequence.
    Whole,
    /// This many bytes stand alone, and the rest must be read afresh.
    Broken(usize),
}

pub(super) fn frame(bytes: &[u8]) -> Frame {
    match bytes {
        [ESC] | [ESC, b'[' | b'O' | b']' | b'P' | b'_'] => Frame::Ambiguous,
        // Alt+Esc and two presses of Esc are the same bytes, and two presses pass both on.
        [ESC, ESC] => Frame::Broken(1),
        [ESC, b'[', rest @ ..] => match control_sequence(rest) {
            Frame::Broken(kept) => Frame::Broken(kept + 2),
            other => other,
        },
        [ESC, b'O', rest @ ..] => match rest {
            [.., 0x40..=0x7e] => Frame::Whole,
            [.., b'0'..=b'9' | b';'] if rest.len() <= MAX_DIGITS => Frame::Ambiguous,
            _ => Frame::Broken(2),
        },
        [ESC, kind @ (b']' | b'P' | b'_'), rest @ ..] => match string_head(*kind, rest) {
            Frame::Whole => string_end(bytes),
            other => other,
        },
        [ESC, rest @ ..] => character(rest),
        _ => character(bytes),
    }
}

fn character(bytes: &[u8]) -> Frame {
    match str::from_utf8(bytes) {
        Ok(_) => Frame::Whole,
        Err(error) if error.error_len().is_none() => Frame::Open,
        Err(_) => Frame::Broken(1),
    }
}

/// `rest` follows CSI, and a break is counted from there.
fn control_sequence(rest: &[u8]) -> Frame {
    match rest {
        // The oldest form of a mouse report has three bytes of any value.
        [b'M', _, _, _] => Frame::Whole,
        [b'M', ..] => Frame::Open,
        // F1 to F5 on the Linux console.
        [b'['] => Frame::Ambiguous,
        [b'[', b'A'..=b'E'] => Frame::Whole,
        [b'[', _] => Frame::Broken(0),
        // rxvt ends a shifted key with `$`, which is otherwise not a final byte.
        [b'0'..=b'9', b'$'] | [b'0'..=b'9', b'0'..=b'9', b'$'] => Frame::Whole,
        [.., 0x40..=0x7e] => Frame::Whole,
        [b'0'..=b'9' | b';' | b'<'..=b'?'] | [_, .., 0x20..=0x3f] => Frame::Open,
        _ => Frame::Broken(rest.len() - 1),
    }
}

/// `Whole` once `rest` begins as a reply does. Until then this may be Alt with `kind`.
fn string_head(kind: u8, rest: &[u8]) -> Frame {
    let (begun, possible) = match kind {
        b']' => {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let numbered = (1..=MAX_DIGITS).contains(&digits);
            (numbered && rest.get(digits) == Some(&b';'), numbered && digits == rest.len())
        }
        b'P' => (
            DCS_REPLIES.iter().any(|head| rest.starts_with(head)),
            DCS_REPLIES.iter().any(|head| head.starts_with(rest)),
        ),
        _ => (
            matches!(rest, [b'G', b';', ..] | [b'G', _, b'=', ..]),
            matches!(rest, [b'G'] | [b'G', b'A'..=b'Z' | b'a'..=b'z']),
        ),
    };
    match (begun, possible) {
        (true, _) => Frame::Whole,
        (false, true) => Frame::Ambiguous,
        (false, false) => Frame::Broken(2),
    }
}

/// A string that has lost its end gives way to the next sequence or control key.
fn string_end(bytes: &[u8]) -> Frame {
    match bytes {
        [.., ESC, b'\\'] => Frame::Whole,
        [.., ESC, _] => Frame::Broken(bytes.len() - 2),
        [.., BEL] => Frame::Whole,
        [.., ESC | 0x20..] => Frame::Open,
        _ => Frame::Broken(bytes.len() - 1),
    }
}
