//! The mouse, for scripts and tests.

use std::io;

use nestty_emulator::{MouseAction, MouseButton, MouseInput};

use crate::Tty;

/// A place is a column and a row of the screen, from 0, such as [`find_text`](Self::find_text) gives.
impl Tty {
    /// Queues a mouse event, if the child's tracking mode takes it. Returns whether it did.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn send_mouse(&self, mouse: MouseInput) -> io::Result<bool> {
        let MouseInput { action, col, row, .. } = mouse;
        self.send_as(Some(format_args!("{action:?} at ({col}, {row})")), |vt| vt.send_mouse(mouse))
    }

    /// Presses and releases the left button.
    ///
    /// ```no_run
    /// # use nestty_pty::{Command, Tty};
    /// let tty = Tty::spawn(Command::new("htop"), 80, 24)?;
    /// tty.click(tty.find_text("Quit", std::time::Duration::from_secs(30))?)?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Unsupported`](io::ErrorKind::Unsupported) if the child has not asked for the mouse,
    /// [`InvalidInput`](io::ErrorKind::InvalidInput) for a place outside the screen, and otherwise
    /// as for [`write`](Self::write).
    pub fn click(&self, at: impl Into<(u16, u16)>) -> io::Result<()> {
        let at = at.into();
        let actions =
            [MouseAction::Press, MouseAction::Release].map(|it| (it(MouseButton::Left), at));
        self.send_gesture(&format!("click at {at:?}"), &actions)
    }

    /// Presses the left button, moves in a straight line a cell at a time, and releases it.
    ///
    /// # Errors
    ///
    /// As for [`click`](Self::click).
    pub fn drag(&self, from: impl Into<(u16, u16)>, to: impl Into<(u16, u16)>) -> io::Result<()> {
        let (from, to) = (from.into(), to.into());
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1));
        let moves = (1..=steps).map(|step| {
            let share = f64::from(step) / f64::from(steps);
            let between = |a: u16, b: u16| f64::from(a) + (f64::from(b) - f64::from(a)) * share;
            let (col, row) = (between(from.0, to.0).round(), between(from.1, to.1).round());
            (MouseAction::Drag(MouseButton::Left), (col as u16, row as u16))
        });
        let mut actions = vec![(MouseAction::Press(MouseButton::Left), from)];
        actions.extend(moves.chain([(MouseAction::Release(MouseButton::Left), to)]));
        self.send_gesture(&format!("drag from {from:?} to {to:?}"), &actions)
    }

    /// Turns the wheel by so many steps: down, or up if they are negative. A full-screen program
    /// that has not asked for the mouse gets arrow keys, as in any terminal.
    ///
    /// # Errors
    ///
    /// As for [`click`](Self::click).
    pub fn wheel(&self, at: impl Into<(u16, u16)>, steps: i16) -> io::Result<()> {
        let at = at.into();
        let action = if steps < 0 { MouseAction::WheelUp } else { MouseAction::WheelDown };
        let actions = vec![(action, at); steps.unsigned_abs().into()];
        self.send_gesture(&format!("wheel by {steps} at {at:?}"), &actions)
    }

    /// Queues those of the `actions` that the child's tracking mode takes. None is an error.
    fn send_gesture(&self, name: &str, actions: &[(MouseAction, (u16, u16))]) -> io::Result<()> {
        let (cols, rows) = self.with(|vt| vt.screen().size());
        if actions.iter().any(|(_, (col, row))| *col >= cols || *row >= rows) {
            let reason = format!("the {name} is outside the screen of {cols}x{rows}");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        let is_taken = self.send_as(Some(format_args!("{name}")), |vt| {
            actions.iter().try_fold(actions.is_empty(), |is_taken, &(action, (col, row))| {
                Ok(vt.send_mouse(MouseInput::new(action, col, row))? || is_taken)
            })
        })?;
        if is_taken {
            return Ok(());
        }
        let reason =
            format!("the child has not asked for the mouse in a mode that reports a {name}");
        Err(io::Error::new(io::ErrorKind::Unsupported, reason))
    }
}
