//! SGR: the colours and attributes of the text that follows.

use crate::parser::Csi;
use crate::style::Pen;
use crate::terminal::Terminal;
use crate::{Attributes, Color, Rgb, Underline};

impl Terminal {
    /// SGR. Unknown codes are skipped. A reset leaves the link and the protection as they are.
    #[inline(never)]
    pub(super) fn select_rendition(&mut self, csi: &Csi) {
        self.screen.end_repeat();
        if self.is_console() {
            return self.select_console_rendition(csi);
        }
        apply(&mut self.screen.pen, csi);
    }

    /// SGR 0 alone, in either dialect.
    #[inline]
    pub(crate) fn reset_rendition(&mut self) {
        self.screen.end_repeat();
        self.screen.pen.reset_style();
        self.screen.pen_state.brightened = false;
    }

    /// SGR in the console's dialect, where bold also turns the first eight colours into the bright
    /// ones. That is undone before the codes apply, and done again afterwards.
    #[cold]
    fn select_console_rendition(&mut self, csi: &Csi) {
        let screen = &mut self.screen;
        if let (true, Color::Ansi(index @ 8..)) =
            (screen.pen_state.brightened, screen.pen.rendition.fg())
        {
            screen.pen.rendition.set_fg(Color::Ansi(index - 8));
        }
        apply(&mut screen.pen, csi);
        let bold = screen.pen.rendition.attributes().contains(Attributes::BOLD);
        screen.pen_state.brightened = false;
        if let (true, Color::Ansi(index @ ..8)) = (bold, screen.pen.rendition.fg()) {
            screen.pen.rendition.set_fg(Color::Ansi(index + 8));
            screen.pen_state.brightened = true;
        }
    }
}

/// What an SGR does to a pen, in the dialect of xterm.
#[inline(always)]
pub(crate) fn apply(pen: &mut Pen, csi: &Csi) {
    if csi.has_subparams() {
        return apply_with_subparams(pen, csi);
    }
    let mut params = csi.params();
    while let [code, rest @ ..] = params {
        params = apply_one(pen, *code, rest);
    }
}

#[inline(never)]
fn apply_with_subparams(pen: &mut Pen, csi: &Csi) {
    let mut params = csi.params();
    while let [code, rest @ ..] = params {
        let count = csi.subparams(csi.params().len() - params.len());
        let (subparams, after) = rest.split_at(count.min(rest.len()));
        params = after;
        match (*code, subparams) {
            (code, []) => params = apply_one(pen, code, after),
            (4, &[kind, ..]) => {
                if let Some(underline) = Underline::from_number(kind) {
                    pen.rendition.set_underline(underline);
                }
            }
            // The standard form has a colour space before the three parts.
            (38 | 48 | 58, &[2, _, r, g, b, ..]) => _ = apply_one(pen, *code, &[2, r, g, b]),
            (38 | 48 | 58, _) => _ = apply_one(pen, *code, subparams),
            _ => {}
        }
    }
}

/// Applies one code. An extended colour takes its value from `rest`, the parameters after the code.
/// Returns those that are left.
#[inline(always)]
fn apply_one<'a>(pen: &mut Pen, code: u16, rest: &'a [u16]) -> &'a [u16] {
    let rendition = &mut pen.rendition;
    match code {
        0 => pen.reset_style(),
        1 => rendition.insert(Attributes::BOLD),
        2 => rendition.insert(Attributes::DIM),
        3 => rendition.insert(Attributes::ITALIC),
        4 => rendition.set_underline(Underline::Single),
        5 => rendition.insert(Attributes::BLINK),
        6 => rendition.insert(Attributes::RAPID_BLINK),
        7 => rendition.insert(Attributes::REVERSE),
        8 => rendition.insert(Attributes::HIDDEN),
        9 => rendition.insert(Attributes::STRIKE),
        21 => rendition.set_underline(Underline::Double),
        22 => rendition.remove(Attributes::BOLD | Attributes::DIM),
        23 => rendition.remove(Attributes::ITALIC),
        24 => rendition.set_underline(Underline::None),
        25 => rendition.remove(Attributes::BLINK | Attributes::RAPID_BLINK),
        27 => rendition.remove(Attributes::REVERSE),
        28 => rendition.remove(Attributes::HIDDEN),
        29 => rendition.remove(Attributes::STRIKE),
        30..=37 => rendition.set_fg(Color::Ansi(code as u8 - 30)),
        38 => return extended_color(rest, |color| rendition.set_fg(color)),
        39 => rendition.set_fg(Color::Default),
        40..=47 => rendition.set_bg(Color::Ansi(code as u8 - 40)),
        48 => return extended_color(rest, |color| rendition.set_bg(color)),
        49 => rendition.set_bg(Color::Default),
        53 => rendition.insert(Attributes::OVERLINE),
        55 => rendition.remove(Attributes::OVERLINE),
        58 => return extended_color(rest, |color| pen.extra.set_underline_color(color)),
        59 => pen.extra.set_underline_color(Color::Default),
        90..=97 => rendition.set_fg(Color::Ansi(code as u8 - 82)),
        100..=107 => rendition.set_bg(Color::Ansi(code as u8 - 92)),
        _ => {}
    }
    rest
}

/// A colour that is out of range or cut short changes nothing. Returns the parameters after it.
#[inline(always)]
fn extended_color(params: &[u16], set: impl FnOnce(Color)) -> &[u16] {
    match *params {
        [2, r, g, b, ref rest @ ..] => {
            if r | g | b <= 255 {
                set(Color::Rgb(Rgb::new(r as u8, g as u8, b as u8)));
            }
            rest
        }
        [5, index, ref rest @ ..] => {
            if index <= 255 {
                set(Color::Indexed(index as u8));
            }
            rest
        }
        [] | [2 | 5, ..] => &[],
        [_, ref rest @ ..] => rest,
    }
}
