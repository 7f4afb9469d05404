//! What passes between the panes and the host, apart from frames and input.

use std::{io, mem};

use nestty_backend::internal::{notify_for, repaint};
use nestty_backend::{Capture, Device, Host, HostDevice};
use nestty_emulator::{CursorShape, Event, Progress};
use nestty_pty::Tty;
use nestty_widgets::Outcome;

use super::Session;
use super::panes::{Seen, topmost};

impl<D: Device> Session<D> {
    fn host(&self) -> Option<&HostDevice> {
        self.terminal.backend().device().as_host()
    }

    /// Brings the panes and the host in line with each other's state.
    pub(super) fn exchange(&mut self, panes: &[Seen]) -> io::Result<()> {
        self.act_on_outcomes()?;
        panes.iter().for_each(|pane| self.handle.keep_image_budget(&pane.member.tty));
        if let Some(info) = self.host().map(HostDevice::info) {
            let old = mem::replace(&mut self.handle.lock().info, info.clone());
            panes.iter().for_each(|pane| self.handle.describe_host(&pane.member, &old, &info));
        }
        if self.handle.options().progress {
            let all = panes.iter().map(|pane| pane.member.tty.progress());
            self.terminal.set_progress(Progress::combine(all))?;
        }
        self.follow_focus(focused(panes))
    }

    pub(super) fn act_on_outcomes(&mut self) -> io::Result<()> {
        let outcomes = mem::take(&mut self.handle.lock().outcomes);
        for outcome in outcomes {
            match outcome {
                Outcome::Copy(text) => self.terminal.set_clipboard(&text)?,
                Outcome::Repaint => {
                    self.host().inspect(|host| repaint(host));
                    self.handle.wake();
                }
                _ => self.terminal.ring_bell()?,
            }
        }
        Ok(())
    }

    /// Takes the children's events, and passes on those that the host may have.
    pub(super) fn forward_events(&mut self, panes: &[Seen]) -> io::Result<()> {
        let focus = focused(panes).map(|pane| pane.member.id);
        let (alerts, clipboard) = (self.handle.options().alerts, self.handle.options().clipboard);
        for Seen { member, .. } in panes {
            let may_copy = clipboard && focus == Some(member.id) && !is_log(&member.tty);
            for event in member.tty.take_events() {
                match &event {
                    Event::Bell if alerts => self.terminal.ring_bell()?,
                    Event::Notification { title, body } if alerts => {
                        notify_for(&mut self.terminal, member.id, title, body)?;
                    }
                    Event::Clipboard { .. } if may_copy => self.terminal.forward(&event)?,
                    _ => {}
                }
                self.child_events.push((member.id, event));
            }
        }
        self.handle.lock().child_events.clone_from(&self.child_events);
        Ok(())
    }

    fn follow_focus(&mut self, pane: Option<&Seen>) -> io::Result<()> {
        let (mut shape, mut blinking, mut color) = (CursorShape::Default, false, None);
        let (mut title, mut input) = (String::new(), self.handle.options().capture);
        let mut pointer = None;
        if let Some(pane) = pane {
            pane.member.tty.with(|vt| {
                let cursor = vt.screen().cursor();
                (shape, blinking, title) = (cursor.shape, cursor.blinking, vt.title().to_owned());
                color = vt.screen().redefined_cursor_color();
                pointer = vt.pointer_shape().map(String::from);
                if vt.wants_key_releases() && input.contains(Capture::KEYBOARD) {
                    input |= Capture::KEY_RELEASES;
                }
            });
        }
        self.host().map_or(Ok(()), |host| host.capture(input))?;
        if self.handle.options().title {
            self.terminal.set_title(&title)?;
        }
        self.terminal.set_cursor_color(color)?;
        self.terminal.set_pointer_shape(pointer.as_deref())?;
        self.terminal.set_cursor_shape(shape, blinking)
    }
}

/// Whether it only shows text, as one from `TtyBuilder::read_only` does.
fn is_log(tty: &Tty) -> bool {
    !tty.is_writable() && tty.with(|vt| vt.config().newline_mode)
}

fn focused(panes: &[Seen]) -> Option<&Seen> {
    topmost(panes, |pane| pane.focused)
}
