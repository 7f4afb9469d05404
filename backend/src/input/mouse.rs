//! Mouse reports, in the SGR, urxvt and X10 forms.

use nestty_emulator::{Modifiers, MouseAction, MouseButton, MouseInput};

use super::params::Params;

/// The older forms add this to a number, to keep it clear of the controls.
const OFFSET: u16 = 32;
const MOTION: u16 = 32;
const MODIFIERS: [(u16, Modifiers); 3] =
    [(4, Modifiers::SHIFT), (8, Modifiers::ALT), (16, Modifiers::CONTROL)];

/// The three bytes after `CSI M`.
pub(super) fn x10(report: &[u8]) -> Option<MouseInput> {
    let number = |index: usize| u16::from(*report.get(index)?).checked_sub(OFFSET);
    event(number(0)?, number(1)?, number(2)?, false)
}

/// `text` is all that follows CSI.
pub(super) fn report(text: &str) -> Option<MouseInput> {
    let numbers = text.strip_suffix(['M', 'm'])?;
    let (numbers, offset) = numbers.strip_prefix('<').map_or((numbers, OFFSET), |sgr| (sgr, 0));
    let params = Params::new(numbers)?;
    let code = params.get::<u16>(0)?.checked_sub(offset)?;
    event(code, params.get(1)?, params.get(2)?, text.ends_with('m'))
}

/// `x` and `y` count from 1. Buttons past the ninth have no event.
fn event(code: u16, x: u16, y: u16, released: bool) -> Option<MouseInput> {
    let (number, moved) = (code & !(MOTION | 4 | 8 | 16), code & MOTION != 0);
    let button = match number {
        0 => Some(MouseButton::Left),
        1 => Some(MouseButton::Middle),
        2 => Some(MouseButton::Right),
        128 => Some(MouseButton::Back),
        129 => Some(MouseButton::Forward),
        _ => None,
    };
    let action = match (button, number) {
        (Some(button), _) if released => MouseAction::Release(button),
        (Some(button), _) if moved => MouseAction::Drag(button),
        (Some(button), _) => MouseAction::Press(button),
        (_, 3 | 64..=67) if moved => MouseAction::Move,
        // The older forms do not say which button came up.
        (_, 3) => MouseAction::Release(MouseButton::Left),
        _ if released => return None,
        (_, 64) => MouseAction::WheelUp,
        (_, 65) => MouseAction::WheelDown,
        (_, 66) => MouseAction::WheelLeft,
        (_, 67) => MouseAction::WheelRight,
        _ => return None,
    };
    let mut input = MouseInput::new(action, x.saturating_sub(1), y.saturating_sub(1));
    input.modifiers = MODIFIERS.iter().filter(|(bit, _)| code & bit != 0).map(|it| it.1).collect();
    Some(input)
}
