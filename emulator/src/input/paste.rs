//! Pasted text, and the brackets that it must not be able to end.

/// An empty paste has its brackets too: programs take it as the cue to look for an image on the
/// clipboard.
pub(super) fn encode(text: &str, bracketed: bool) -> String {
    let text = text.replace("\r\n", "\r").replace('\n', "\r").replace(is_disallowed, " ");
    if bracketed { format!("\x1b[200~{text}\x1b[201~") } else { text }
}

/// The controls that xterm and Ghostty do not paste, with or without brackets.
fn is_disallowed(character: char) -> bool {
    match character {
        // NUL, ENQ and BS.
        '\0' | '\x05' | '\x08' => true,
        // ESC and CSI. Readers take many spellings for the end marker, so no sequence gets through.
        '\x1b' | '\u{9b}' => true,
        // The terminal driver acts on these, also between the brackets: Ctrl with C, D, O, Q, R, S,
        // U, V, W, Z or the backslash, and DEL.
        '\x03' | '\x04' | '\x0f' | '\x11'..='\x13' | '\x15'..='\x17' | '\x1a' | '\x1c' | '\x7f' => {
            true
        }
        _ => false,
    }
}
