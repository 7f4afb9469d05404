//! Pasted text, and the brackets that it must not be able to end.

const START: &str = "\x1b[200~";
const END: &str = "\x1b[201~";
/// CSI as one character.
const CSI: char = '\u{9b}';

/// An empty paste has its brackets too: programs take it as the cue to look for an image on the
/// clipboard.
pub(super) fn encode(text: &str, bracketed: bool) -> String {
    let text = text.replace("\r\n", "\r").replace('\n', "\r");
    if !bracketed {
        return text;
    }
    let mut paste = String::with_capacity(START.len() + text.len() + END.len());
    paste.push_str(START);
    paste.extend(text.chars().map(|character| match character {
        // Readers take many spellings for the end marker, so no sequence at all gets through.
        '\x1b' | CSI => '␛',
        // The tty turns these into signals and throws away what it holds, the start marker too.
        '\x03' => '␃',
        '\x1a' => '␚',
        '\x1c' => '␜',
        other => other,
    }));
    paste.push_str(END);
    paste
}
