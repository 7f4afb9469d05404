//! Mouse reports: which events a tracking mode takes, and the five ways to write one.

use super::Modifiers;
use crate::modes::Modes;

/// Added to each number of the older encodings, to keep it clear of the controls.
const OFFSET: u16 = 32;
/// The last column or row, counted from 1, that fits in a byte.
const MAX_BYTE_POSITION: u16 = 0xff - OFFSET;
/// The last that fits in the two bytes of UTF-8 that mode 1005 allows.
const MAX_UTF8_POSITION: u16 = 0x7ff - OFFSET;
/// The button number of a release, and of motion with no button down.
const NO_BUTTON: u16 = 3;
const MOTION: u16 = 32;
const WHEEL: u16 = 64;
/// Where the numbers of X11's buttons 8 to 11 start.
const EXTRA: u16 = 128;

/// A mouse button.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MouseButton {
    /// The left button.
    Left,
    /// The middle button.
    Middle,
    /// The right button.
    Right,
    /// The side button that goes back in a browser: X11's button 8.
    Back,
    /// The side button that goes forward: X11's button 9.
    Forward,
}

impl MouseButton {
    fn number(self) -> u16 {
        match self {
            Self::Left => 0,
            Self::Middle => 1,
            Self::Right => 2,
            Self::Back => EXTRA,
            Self::Forward => EXTRA + 1,
        }
    }
}

/// What the mouse did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MouseAction {
    /// A button went down.
    Press(MouseButton),
    /// A button came up.
    Release(MouseButton),
    /// It moved with a button down.
    Drag(MouseButton),
    /// It moved with no button down.
    Move,
    /// One step of the wheel, towards earlier lines.
    WheelUp,
    /// One step of the wheel, towards later lines.
    WheelDown,
    /// One step to the left.
    WheelLeft,
    /// One step to the right.
    WheelRight,
}

/// A mouse event for [`Emulator::send_mouse`](crate::Emulator::send_mouse).
///
/// ```
/// use nestty_emulator::{Emulator, MouseAction, MouseButton, MouseInput};
///
/// let mut vt = Emulator::new(80, 24);
/// vt.feed(b"\x1b[?1000;1006h"); // clicks, in the SGR encoding
/// vt.send_mouse(MouseInput::new(MouseAction::Press(MouseButton::Left), 4, 2))?;
/// assert_eq!(vt.take_output(), b"\x1b[<0;5;3M");
/// # Ok::<(), nestty_emulator::InputFull>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MouseInput {
    /// What the mouse did.
    pub action: MouseAction,
    /// The screen's column, from 0.
    pub col: u16,
    /// The screen's row, from 0.
    pub row: u16,
    /// The modifiers held. Reports have room for Shift, Alt and Control.
    pub modifiers: Modifiers,
}

impl MouseInput {
    /// An event with no modifiers.
    pub const fn new(action: MouseAction, col: u16, row: u16) -> Self {
        Self { action, col, row, modifiers: Modifiers::empty() }
    }
}

/// `cell` is the size of a cell in pixels.
pub(super) fn encode(
    mouse: MouseInput,
    modes: Modes,
    (cols, rows): (u16, u16),
    cell: (u16, u16),
) -> Option<Vec<u8>> {
    if !modes.intersects(modes_taking(mouse.action)) {
        return None;
    }
    let x = mouse.col.saturating_add(1).min(cols);
    let y = mouse.row.saturating_add(1).min(rows);
    let release = matches!(mouse.action, MouseAction::Release(_));
    let modifiers =
        if modes.contains(Modes::MOUSE_X10) { 0 } else { modifier_bits(mouse.modifiers) };
    let button = button_number(mouse.action);
    if modes.intersects(Modes::MOUSE_SGR | Modes::MOUSE_PIXELS) {
        let cell = if modes.contains(Modes::MOUSE_PIXELS) { cell } else { (1, 1) };
        let (x, y) = (middle_pixel(x, cell.0), middle_pixel(y, cell.1));
        let last = if release { 'm' } else { 'M' };
        return Some(format!("\x1b[<{};{x};{y}{last}", button + modifiers).into_bytes());
    }
    let code = modifiers + if release { NO_BUTTON } else { button };
    if modes.contains(Modes::MOUSE_URXVT) {
        return Some(format!("\x1b[{};{x};{y}M", code + OFFSET).into_bytes());
    }
    let utf8 = modes.contains(Modes::MOUSE_UTF8);
    let limit = if utf8 { MAX_UTF8_POSITION } else { MAX_BYTE_POSITION };
    // A click on the wrong cell is worse than none, but a drag must still end.
    if x.max(y) > limit && !release {
        return None;
    }
    let mut report = b"\x1b[M".to_vec();
    for number in [code, x.min(limit), y.min(limit)].map(|number| number + OFFSET) {
        if utf8 {
            report.extend(char::from_u32(number.into())?.encode_utf8(&mut [0; 4]).bytes());
        } else {
            report.push(u8::try_from(number).ok()?);
        }
    }
    Some(report)
}

/// The pixel in the middle of the cell at `position`. Both are counted from 1.
fn middle_pixel(position: u16, pixels_per_cell: u16) -> u32 {
    u32::from(position - 1) * u32::from(pixels_per_cell) + u32::from(pixels_per_cell / 2) + 1
}

fn modes_taking(action: MouseAction) -> Modes {
    match action {
        MouseAction::Move => Modes::MOUSE_MOTION,
        MouseAction::Drag(_) => Modes::MOUSE_DRAG | Modes::MOUSE_MOTION,
        MouseAction::Release(_) => Modes::TRACKING.difference(Modes::MOUSE_X10),
        _ => Modes::TRACKING,
    }
}

fn button_number(action: MouseAction) -> u16 {
    match action {
        MouseAction::Press(button) | MouseAction::Release(button) => button.number(),
        MouseAction::Drag(button) => MOTION + button.number(),
        MouseAction::Move => MOTION + NO_BUTTON,
        MouseAction::WheelUp => WHEEL,
        MouseAction::WheelDown => WHEEL + 1,
        MouseAction::WheelLeft => WHEEL + 2,
        MouseAction::WheelRight => WHEEL + 3,
    }
}

fn modifier_bits(modifiers: Modifiers) -> u16 {
    let bit = |any: Modifiers, bit: u16| if modifiers.intersects(any) { bit } else { 0 };
    bit(Modifiers::SHIFT, 4)
        + bit(Modifiers::ALT | Modifiers::META, 8)
        + bit(Modifiers::CONTROL, 16)
}
