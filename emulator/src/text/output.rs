//! A command's output, from the bytes that it printed.

use memchr::{memchr, memmem};

use crate::limits::MAX_AWAITED_OUTPUT_BYTES;
use crate::screen::Command;
use crate::storage::tabs;
use crate::{CommandOutput, Config, Emulator, Screen};

/// The work that one call of `feed_some` may do.
const WORK_SLICE: usize = 1 << 16;
/// The work that any output may take, and how much more for each of its bytes. Only bytes that fill
/// a screen again and again come near that.
const BASE_WORK: usize = 1 << 27;
const WORK_PER_BYTE: usize = 256;

/// What it takes to work out a command's output. That can be slow, and needs no emulator.
#[derive(Debug)]
pub struct Printed {
    /// Without the text, unless there are no bytes.
    result: CommandOutput,
    bytes: Vec<u8>,
    size: (u16, u16),
    config: Config,
}

impl Screen {
    /// The bytes that are left of a command. If its start is not among them, the text that the
    /// screen has is used instead, unless `prefers_bytes`.
    pub(crate) fn printed(&self, command: &Command, prefers_bytes: bool) -> Printed {
        let (transcript, setting) = (&self.commands.transcript, command.setting);
        let kept = transcript.kept();
        let is_whole = command.output.start >= kept.start.min(command.output.end);
        let (span, is_on_screen) = self.output_span(command.mark_number());
        let mut result = CommandOutput {
            number: command.record.number,
            output: String::new(),
            exit_code: command.record.exit_code,
            span,
            truncated: !is_whole,
        };
        // A pseudoconsole sends the rows of its own screen, and not what the command printed.
        let uses_screen = self.quirks.conpty || !is_whole && !prefers_bytes && span.is_some();
        let mut bytes = Vec::new();
        if uses_screen {
            result.output = span.map(|span| self.text(span)).unwrap_or_default();
            result.truncated = !is_on_screen;
        } else {
            bytes = transcript.copy(command.output.clone());
        }
        let config = Config {
            scrollback: bytes.len().max(Config::default().scrollback),
            dialect: self.commands.dialect,
            grapheme_clusters: setting.grapheme_clusters,
            newline_mode: setting.newline_mode,
            images: false,
            ..Config::default()
        };
        Printed { result, bytes, size: setting.size, config }
    }
}

impl Printed {
    /// Prints the bytes on an empty screen, and reads that.
    pub fn into_output(self) -> CommandOutput {
        let Self { mut result, bytes, size: (cols, rows), config } = self;
        if bytes.is_empty() {
            return result;
        }
        let mut rest = if result.truncated { after_cut(&bytes) } else { &bytes };
        let mut vt = Emulator::with_config(cols, rows, config);
        vt.terminal.screen.commands.transcript.set_limit(0);
        for _ in 0..BASE_WORK / WORK_SLICE + bytes.len() / (WORK_SLICE / WORK_PER_BYTE) {
            if rest.is_empty() {
                break;
            }
            rest = &rest[vt.feed_some(rest, WORK_SLICE)..];
        }
        vt.finish();
        let is_cut;
        (result.output, is_cut) = whole_text(vt.screen());
        result.truncated |= is_cut || !rest.is_empty();
        result
    }
}

/// Skips what is left of the line that was cut, or of the alternate screen if the cut was there.
fn after_cut(bytes: &[u8]) -> &[u8] {
    const SWITCH: &[u8] = b"\x1b[?1049";
    let switch =
        memmem::find(bytes, SWITCH).filter(|at| bytes.get(at + SWITCH.len()) == Some(&b'l'));
    let line_end = || memchr(b'\n', &bytes[..bytes.len() / 2]).map(|at| at + 1);
    &bytes[switch.or_else(line_end).unwrap_or(0)..]
}

/// The text up to the cursor or the last row that has any, and whether its start was cut.
fn whole_text(screen: &Screen) -> (String, bool) {
    let (top, cursor) = (screen.top_line(), screen.cursor());
    let has_text = |&row: &u16| screen.row(row).is_some_and(|line| !line.text().is_empty());
    let rows = (0..screen.size().1).rfind(has_text).map_or(0, |row| row + 1).max(cursor.row);
    let lines = screen.line_range().start..top + u64::from(rows);

    let (mut text, mut is_cut) = (String::new(), false);
    let mut cut = |text: &mut String| {
        let excess = text.len().saturating_sub(MAX_AWAITED_OUTPUT_BYTES);
        text.drain(..(excess..).find(|&at| text.is_char_boundary(at)).unwrap_or(0));
        is_cut |= excess > 0;
    };
    for line in lines {
        if !screen.append_raw(line, &mut text) {
            // Blanks may run on over a wrap.
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        if text.len() > 2 * MAX_AWAITED_OUTPUT_BYTES {
            cut(&mut text);
        }
    }
    text.truncate(text.strip_suffix('\n').unwrap_or(text.trim_end_matches(' ')).len());
    cut(&mut text);
    (tabs::as_printed(text), is_cut)
}
