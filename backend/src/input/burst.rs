//! Tells a paste from typing on Windows, whose console reports both as keys.
//!
//! A paste's keys arrive all at once. Keys that pile up while the app is busy do too, so only text
//! that would do harm as keys is taken for a paste: text with a line break or a tab, which would
//! run a command or complete a word.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

/// One line and its Enter is a paste from this many characters on. Less may be quick typing.
const MIN_PASTED_LINE: usize = 8;

/// Replaces each run of keys that looks pasted with one `Event::Paste`. `events` came together.
pub(crate) fn join_pastes(events: &[Event]) -> Vec<Event> {
    let mut joined = Vec::new();
    for run in events.chunk_by(|a, b| character(a).is_some() && character(b).is_some()) {
        match text(run) {
            text if looks_pasted(&text) => joined.push(Event::Paste(text)),
            _ => joined.extend_from_slice(run),
        }
    }
    joined
}

/// Whether `events` end in more text than one key gives, so that more may be on its way.
pub(crate) fn may_be_pasting(events: &[Event]) -> bool {
    let Some(last) = events.last_chunk::<3>() else { return false };
    // A key that is held down gives presses only.
    last.iter().all(|it| character(it).is_some()) && last.iter().any(Event::is_key_release)
}

fn looks_pasted(text: &str) -> bool {
    const BREAKS: [char; 2] = ['\r', '\n'];
    // Enter or Tab that is held down gives nothing else.
    let has_words = !text.trim().is_empty();
    let has_two_lines = text.trim().contains(BREAKS);
    let is_long = text.chars().count() >= MIN_PASTED_LINE;
    has_two_lines || (has_words && is_long && (text.contains(BREAKS) || text.contains('\t')))
}

fn text(run: &[Event]) -> String {
    let (mut text, mut follows_press) = (String::new(), false);
    for event in run {
        let Some(character) = character(event) else { continue };
        let is_press = !event.is_key_release();
        // The console types what the keyboard lacks as an Alt code, which is only a release.
        if is_press || (!follows_press && !character.is_ascii()) {
            text.push(character);
        }
        follows_press = is_press;
    }
    text
}

/// The character of a key's press or release, if a paste can give that key.
fn character(event: &Event) -> Option<char> {
    const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);
    let KeyEvent { code, modifiers, .. } = event.as_key_event()?;
    match (code, modifiers - KeyModifiers::SHIFT) {
        (KeyCode::Char(character), KeyModifiers::NONE) => Some(character),
        (KeyCode::Char(character), ALT_GR) if !character.is_ascii_alphanumeric() => Some(character),
        (KeyCode::Tab, KeyModifiers::NONE) => Some('\t'),
        (KeyCode::Enter, KeyModifiers::NONE) => Some('\r'),
        (KeyCode::Enter | KeyCode::Char('j'), KeyModifiers::CONTROL) => Some('\n'),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyEventKind::{Press, Release};

    use super::*;

    /// The events that the console makes of `text`.
    fn keys(text: &str) -> Vec<Event> {
        let events = text.chars().flat_map(|character| {
            let (code, modifiers) = match character {
                '\r' => (KeyCode::Enter, KeyModifiers::NONE),
                '\n' => (KeyCode::Enter, KeyModifiers::CONTROL),
                '\t' => (KeyCode::Tab, KeyModifiers::NONE),
                '\x03' => (KeyCode::Char('c'), KeyModifiers::CONTROL),
                '€' => (KeyCode::Char('€'), KeyModifiers::CONTROL | KeyModifiers::ALT),
                _ => (KeyCode::Char(character), KeyModifiers::NONE),
            };
            let kinds = if character == 'ß' { &[Release][..] } else { &[Press, Release] };
            kinds.iter().map(move |&kind| KeyEvent::new_with_kind(code, modifiers, kind))
        });
        events.map(Event::Key).collect()
    }

    #[test]
    fn lines_that_come_together_are_one_paste() {
        for text in ["a\rb", "ls\r\npwd\r\n", "rm -r out\r", "if x:\tpass", "é€ß\rßß"] {
            assert_eq!(join_pastes(&keys(text)), [Event::Paste(text.into())], "{text:?}");
        }
    }

    #[test]
    fn quick_typing_and_a_held_key_stay_keys() {
        for text in ["a", "ls\r", "\rq", "cd s\t", "\r\r\r\r\r\r\r\r\r\r", "jjjjjjjjjjjjjjjj"] {
            assert_eq!(join_pastes(&keys(text)), keys(text), "{text:?}");
        }
    }

    #[test]
    fn a_chord_is_no_part_of_a_paste() {
        let expected = [keys("\x03"), vec![Event::Paste("a\rb".into())], keys("\x03x")].concat();
        assert_eq!(join_pastes(&keys("\x03a\rb\x03x")), expected);
    }

    #[test]
    fn one_key_is_not_held_back() {
        assert!(!may_be_pasting(&keys("a")));
        assert!(!may_be_pasting(&vec![keys("a")[0].clone(); 9]));
        assert!(may_be_pasting(&keys("ab")));
    }
}
