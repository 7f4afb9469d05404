//! The marks of prompts and commands: OSC 133, VS Code's OSC 633 and systemd's OSC 3008.

use std::borrow::Cow;

use super::shell::percent_decoded;
use super::{fields, number, split_field};
use crate::hex::from_hex;
use crate::label::clean_text;
use crate::limits::{MAX_ID_BYTES, MAX_LABEL_BYTES};
use crate::screen::Shell;
use crate::terminal::Terminal;

/// The signals that have the same number on every system, from 1 on.
const SIGNALS: [&str; 15] = [
    "HUP", "INT", "QUIT", "ILL", "TRAP", "ABRT", "", "FPE", "KILL", "", "SEGV", "", "PIPE", "ALRM",
    "TERM",
];

impl Terminal {
    /// OSC 133.
    pub(super) fn mark(&mut self, letter: u8, options: &[u8]) {
        let shell = shell(options);
        match (letter, option(options, "k")) {
            (b'B', _) => self.begin_input(),
            (b'C', _) => self.begin_command(shell, command_line(options)),
            (b'D', _) => self.end_command(&shell, code(split_field(options).0)),
            // A prompt on the right.
            (_, Some(b"r")) => {}
            (_, Some(b"s" | b"c")) => self.continue_prompt(&shell),
            _ => {
                let clicks = option(options, "click_events").and_then(number);
                self.begin_prompt(shell, clicks.filter(|&kind| kind <= 2).unwrap_or(0) as u8);
            }
        }
    }

    /// OSC 633. Returns whether it is known.
    pub(super) fn vscode_mark(&mut self, kind: &[u8], rest: &[u8]) -> bool {
        match (kind, rest.strip_prefix(b"Cwd=")) {
            (&[letter @ b'A'..=b'D'], _) => self.mark(letter, rest),
            (b"E", _) => self.report_line(text(&unescaped(split_field(rest).0))),
            (b"F", _) => self.continue_prompt(&None),
            (b"G", _) => self.begin_input(),
            (b"P", Some(path)) => self.set_directory_path(&unescaped(split_field(path).0)),
            _ => return false,
        }
        true
    }

    /// OSC 3008. Returns whether it is about a shell or a command, and not another context.
    pub(super) fn context(&mut self, options: &[u8]) -> bool {
        let value = |name| option(options, name).map(unescaped);
        let id = |name| value(name).filter(|id| id.len() <= MAX_ID_BYTES).map(|id| clean_text(&id));
        if let Some(id) = id("end") {
            let innermost = self.screen.commands.innermost();
            let is_command = innermost.is_some_and(|command| command.context == Some(id));
            if is_command {
                self.end_command(&None, context_code(options));
            }
            return is_command;
        }
        let (Some(id), Some(kind @ (b"shell" | b"command"))) =
            (id("start"), option(options, "type"))
        else {
            return false;
        };
        if let Some(path) = value("cwd") {
            if let Some(host) = value("hostname").filter(|host| host.len() <= MAX_LABEL_BYTES) {
                self.reports.host = Some(clean_text(&host));
            }
            self.set_directory_path(&path);
        }
        if kind == b"shell" {
            self.begin_prompt(None, 0);
        } else {
            self.begin_command(None, value("cmdline").map(|line| text(&line)));
            if let Some(command) = self.screen.commands.innermost_mut() {
                command.context = Some(id);
            }
        }
        true
    }
}

/// The value of the field `name=value`.
fn option<'a>(options: &'a [u8], name: &str) -> Option<&'a [u8]> {
    fields(options).find_map(|field| field.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
}

/// Other scripts put an `aid` on some of their marks only, so theirs cannot pair a start with an end.
fn shell(options: &[u8]) -> Shell {
    let name = option(options, "aid").filter(|name| name.starts_with(b"nestty-"))?;
    (name.len() <= MAX_ID_BYTES).then(|| clean_text(name).into())
}

fn code(digits: &[u8]) -> Option<i32> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}

/// The exit code as a shell would give it.
fn context_code(options: &[u8]) -> Option<i32> {
    let signal = option(options, "signal").and_then(|name| {
        let name = name.strip_prefix(b"SIG").filter(|name| !name.is_empty())?;
        Some(129 + SIGNALS.iter().position(|known| known.as_bytes() == name)? as i32)
    });
    let success = (option(options, "exit") == Some(b"success")).then_some(0);
    option(options, "status").and_then(code).or(signal).or(success)
}

fn command_line(options: &[u8]) -> Option<String> {
    if let Some(encoded) = option(options, "cmdline_url") {
        return Some(text(&percent_decoded(encoded)));
    }
    // It is quoted for a shell, so it may hold semicolons, and runs to the end.
    let quoted = &options[memchr::memmem::find(options, b"cmdline=")? + "cmdline=".len()..];
    Some(text(&unquoted(quoted)))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// Undoes `\\` and `\x3b`.
fn unescaped(mut rest: &[u8]) -> Cow<'_, [u8]> {
    if !rest.contains(&b'\\') {
        return rest.into();
    }
    let mut plain = Vec::new();
    while !rest.is_empty() {
        let hex = rest.strip_prefix(b"\\x").and_then(|digits| from_hex(digits.get(..2)?));
        plain.push(hex.as_ref().map_or(rest[0], |bytes| bytes[0]));
        let len = if hex.is_some() { 4 } else { 1 + usize::from(rest.starts_with(b"\\\\")) };
        rest = &rest[len..];
    }
    plain.into()
}

/// Undoes the quoting of `printf %q`: backslashes, `'…'` and `$'…'`.
fn unquoted(mut rest: &[u8]) -> Vec<u8> {
    #[derive(Clone, Copy)]
    enum Inside {
        Nothing,
        Quotes,
        DollarQuotes,
    }
    let (mut plain, mut inside) = (Vec::new(), Inside::Nothing);
    loop {
        let byte;
        (byte, inside, rest) = match (inside, rest) {
            (_, []) => return plain,
            (Inside::Nothing, [b'$', b'\'', rest @ ..]) => (None, Inside::DollarQuotes, rest),
            (Inside::Nothing, [b'\'', rest @ ..]) => (None, Inside::Quotes, rest),
            (_, [b'\'', rest @ ..]) => (None, Inside::Nothing, rest),
            (Inside::DollarQuotes, [b'\\', b'n', rest @ ..]) => (Some(b'\n'), inside, rest),
            (Inside::DollarQuotes, [b'\\', b't', rest @ ..]) => (Some(b'\t'), inside, rest),
            (Inside::Nothing | Inside::DollarQuotes, [b'\\', byte, rest @ ..])
            | (_, [byte, rest @ ..]) => (Some(*byte), inside, rest),
        };
        plain.extend(byte);
    }
}
