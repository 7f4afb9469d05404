//! Mouse reports, in the SGR, urxvt and X10 forms.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::params::Params;

/// The older forms add this to a number, to keep it clear of the controls.
const OFFSET: u16 = 32;
const MOTION: u16 = 32;
const MODIFIERS: [(u16, KeyModifiers); 3] =
    [(4, KeyModifiers::SHIFT), (8, KeyModifiers::ALT), (16, KeyModifiers::CONTROL)];

/// The three bytes after `CSI M`.
pub(super) fn x10(report: &[u8]) -> Option<Event> {
    let number = |index: usize| u16::from(*report.get(index)?).checked_sub(OFFSET);
    event(number(0)?, number(1)?, number(2)?, false)
}

/// `text` is all that follows CSI.
pub(super) fn report(text: &str) -> Option<Event> {
    let numbers = text.strip_suffix(['M', 'm'])?;
    let (numbers, offset) = numbers.strip_prefix('<').map_or((numbers, OFFSET), |sgr| (sgr, 0));
    let params = Params::new(numbers)?;
    let code = params.get::<u16>(0)?.checked_sub(offset)?;
    event(code, params.get(1)?, params.get(2)?, text.ends_with('m'))
}

/// `x` and `y` count from 1. Buttons past the wheel have no event.
fn event(code: u16, x: u16, y: u16, released: bool) -> Option<Event> {
    let buttons = [MouseButton::Left, MouseButton::Middle, MouseButton::Right];
    let button = usize::from(code & !(MOTION | 4 | 8 | 16));
    let kind = match (button, code & MOTION != 0) {
        (0..=2, _) if released => MouseEventKind::Up(buttons[button]),
        (0..=2, false) => MouseEventKind::Down(buttons[button]),
        (0..=2, true) => MouseEventKind::Drag(buttons[button]),
        // The older forms do not say which button came up.
        (3, false) => MouseEventKind::Up(MouseButton::Left),
        (3 | 64..=67, true) => MouseEventKind::Moved,
        _ if released => return None,
        (64, _) => MouseEventKind::ScrollUp,
        (65, _) => MouseEventKind::ScrollDown,
        (66, _) => MouseEventKind::ScrollLeft,
        (67, _) => MouseEventKind::ScrollRight,
        _ => return None,
    };
    let modifiers = MODIFIERS.iter().filter(|(bit, _)| code & bit != 0).map(|it| it.1).collect();
    let (column, row) = (x.saturating_sub(1), y.saturating_sub(1));
    Some(Event::Mouse(MouseEvent { kind, column, row, modifiers }))
}
