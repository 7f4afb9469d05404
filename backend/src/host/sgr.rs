//! The shortest SGR sequence from one style to another.

use std::io::Write;

use nestty_emulator::{Attributes, Color, Style, Underline};

/// Each attribute, with the codes that set and reset it. Some share the second.
const CODES: [(Attributes, u8, u8); 9] = [
    (Attributes::BOLD, 1, 22),
    (Attributes::DIM, 2, 22),
    (Attributes::ITALIC, 3, 23),
    (Attributes::BLINK, 5, 25),
    (Attributes::RAPID_BLINK, 6, 25),
    (Attributes::REVERSE, 7, 27),
    (Attributes::HIDDEN, 8, 28),
    (Attributes::STRIKE, 9, 29),
    (Attributes::OVERLINE, 53, 55),
];

pub(super) fn write_change(out: &mut Vec<u8>, from: Style, to: Style) {
    if from == to {
        return;
    }
    if to == Style::default() {
        return out.extend(b"\x1b[m");
    }
    let start = out.len();
    write_steps(out, "", from, to);
    if !to.attributes().contains(from.attributes()) {
        let middle = out.len();
        write_steps(out, "0;", Style::default(), to);
        if out.len() - middle < middle - start {
            out.drain(start..middle);
        } else {
            out.truncate(middle);
        }
    }
}

fn write_steps(out: &mut Vec<u8>, first: &str, from: Style, to: Style) {
    let start = out.len();
    let _ = write!(out, "\x1b[{first}");
    let mut current = from.attributes();
    for (attribute, _, reset) in CODES {
        if current.contains(attribute) && !to.attributes().contains(attribute) {
            let _ = write!(out, "{reset};");
            for (shared, ..) in CODES.iter().filter(|code| code.2 == reset) {
                current.remove(*shared);
            }
        }
    }
    for (attribute, set, _) in CODES {
        if to.attributes().contains(attribute) && !current.contains(attribute) {
            let _ = write!(out, "{set};");
        }
    }
    if from.underline() != to.underline() {
        out.extend_from_slice(match to.underline() {
            Underline::None => b"24;",
            Underline::Double => b"4:2;",
            Underline::Curly => b"4:3;",
            Underline::Dotted => b"4:4;",
            Underline::Dashed => b"4:5;",
            _ => b"4;",
        });
    }
    write_color(out, 30, from.fg(), to.fg());
    write_color(out, 40, from.bg(), to.bg());
    close(out, start);

    // On its own: a terminal without SGR 58 misreads it, and some take only 16 parameters.
    let start = out.len();
    out.extend(b"\x1b[");
    write_color(out, 50, from.underline_color(), to.underline_color());
    close(out, start);
}

/// Ends the sequence that begins at `start`, or removes it if it has no parameter.
fn close(out: &mut Vec<u8>, start: usize) {
    match out.last_mut() {
        Some(last @ b';') => *last = b'm',
        _ => out.truncate(start),
    }
}

/// `base` is 30 for the foreground, 40 for the background and 50 for the underline.
fn write_color(out: &mut Vec<u8>, base: u8, from: Color, to: Color) {
    let _ = match to {
        _ if from == to => return,
        Color::Default => write!(out, "{};", base + 9),
        Color::Ansi(index @ 0..8) if base < 50 => write!(out, "{};", base + index),
        Color::Ansi(index @ 8..16) if base < 50 => write!(out, "{};", base + 52 + index),
        Color::Ansi(index) | Color::Indexed(index) => write!(out, "{};5;{index};", base + 8),
        Color::Rgb(rgb) => write!(out, "{};2;{};{};{};", base + 8, rgb.r, rgb.g, rgb.b),
    };
}
