//! OSC 22: the shape of the mouse pointer, as xterm sets it and as kitty stacks it.

use crate::limits::{MAX_POINTER_NAME_BYTES, MAX_POINTER_STACK};
use crate::terminal::Terminal;

/// Whether `name` could be one of CSS's or X's. Only such a name is passed on to a host.
pub(crate) fn is_pointer_name(name: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
    (1..=MAX_POINTER_NAME_BYTES).contains(&name.len()) && name.bytes().all(is_plain)
}

impl Terminal {
    /// `>` pushes each name of a list, and `<` pops. A name alone or after `=` replaces the top, and
    /// no name clears the stack. Queries get no answer, since only the host knows its shapes.
    pub(super) fn set_pointer(&mut self, text: &[u8]) {
        let stack = &mut self.reports.pointer_shapes;
        let text = str::from_utf8(text).unwrap_or("?");
        if let Some(names) = text.strip_prefix('>') {
            let names = names.splitn(MAX_POINTER_STACK + 1, ',').filter(|it| is_pointer_name(it));
            stack.extend(names.map(String::from));
            stack.drain(..stack.len().saturating_sub(MAX_POINTER_STACK));
            return;
        }
        match text.strip_prefix('=').unwrap_or(text) {
            "" => stack.clear(),
            pop if pop.starts_with('<') => _ = stack.pop(),
            name if is_pointer_name(name) => {
                stack.pop();
                stack.push(name.into());
            }
            _ => {}
        }
    }
}
