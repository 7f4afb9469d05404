//! Where a URL in plain text starts and ends.

use std::ops::Range;

use super::characters::{Script, is_separator};
use super::passage::Passage;

/// How the URLs that are recognised in plain text begin.
const SCHEMES: [&str; 9] = [
    "https://", "http://", "file://", "ftp://", "ftps://", "sftp://", "ssh://", "git://", "mailto:",
];
/// No URL has these unescaped, so they are what text puts around one.
const DELIMITERS: [char; 5] = ['"', '`', '<', '>', '|'];
/// At the end of a URL these belong to the sentence around it.
const TRAILING: [char; 10] = ['.', ',', ':', ';', '!', '?', '\'', '*', '(', '['];

impl Passage<'_> {
    /// The bytes of the URL that includes `offset`.
    pub(super) fn url(&self, offset: usize) -> Option<Range<usize>> {
        let word = self.run(offset, |it| !is_separator(it) && !DELIMITERS.contains(&it));
        let text = &self.text()[..word.end];
        let mut start = word.start;
        while start <= offset {
            match url_length(text, start) {
                Some(length) if offset < start + length => return Some(start..start + length),
                length => start += length.unwrap_or(1),
            }
        }
        None
    }
}

/// The length of the URL that begins at byte `start` of `text`, if one does.
fn url_length(text: &str, start: usize) -> Option<usize> {
    let (before, rest) = text.split_at_checked(start)?;
    if before.ends_with(|character: char| character.is_ascii_alphanumeric()) {
        return None;
    }
    let scheme = SCHEMES.iter().find(|scheme| {
        rest.get(..scheme.len()).is_some_and(|head| head.eq_ignore_ascii_case(scheme))
    })?;
    let rest = &rest[scheme.len()..];
    let authority = &rest[..rest.find(['/', '?', '#', '\\']).unwrap_or(rest.len())];
    let rest = &rest[..start_of_prose(authority).unwrap_or(rest.len())];
    let quoted = before.ends_with('\'');
    let mut depth = 0_usize;
    let end = rest.find(|character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => return true,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        quoted && character == '\''
    });
    let body = rest[..end.unwrap_or(rest.len())].trim_end_matches(TRAILING);
    (!body.is_empty()).then_some(scheme.len() + body.len())
}

/// Where the text that stands for a user, a host and a port stops being one. To take more would
/// lead to another domain.
fn start_of_prose(authority: &str) -> Option<usize> {
    let host_start = authority.find('@').map_or(0, |at| at + 1);
    let is_ipv6 = authority[host_start..].starts_with('[');
    let is_foreign = |&(at, character): &(usize, char)| match character {
        '-' | '.' | '_' | '~' | '%' | ':' => false,
        '@' | '+' | '=' | '!' | '$' | '&' | '*' | '\'' => at >= host_start,
        '[' | ']' => !is_ipv6,
        _ => character.is_ascii_punctuation(),
    };
    let sign = authority.char_indices().find(is_foreign).map(|(at, _)| at);
    change_of_script(&authority[..sign.unwrap_or(authority.len())]).or(sign)
}

/// Chinese, Japanese and Korean go on after a name with no space: `example.comを開く`. So the last
/// label ends where its script changes, and so does a Latin label that could be the last. Other
/// labels may mix scripts, as those of `例え.jp` and `www.abc日本.jp` do.
fn change_of_script(authority: &str) -> Option<usize> {
    let mut start = 0;
    for label in authority.split(['.', '@']) {
        let (before, end) = (&authority[..start], start + label.len());
        let script = label.chars().next().map(Script::of);
        let is_last = authority[end..].trim_matches('.').is_empty();
        let is_first = matches!(before, "" | "www.") && !label.contains(':');
        let differs = |letter: char| !letter.is_ascii() && Some(Script::of(letter)) != script;
        if (is_last || script == Some(Script::LATIN) && !is_first)
            && let Some(at) = label.find(differs)
        {
            return Some(start + at);
        }
        start = end + 1;
    }
    None
}
