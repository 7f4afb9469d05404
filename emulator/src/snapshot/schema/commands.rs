//! The sections and records for what shells have reported.

use std::collections::BTreeMap;

use crate::snapshot::cbor::Bytes;

use crate::snapshot::container::Tag;
use crate::snapshot::record::records;

/// One [`Shell`], unless no shell has sent a mark.
pub(crate) const SHELL: Tag = *b"shel";
/// Arrays of [`Command`]s: the finished ones in the order of their ends, then the running ones.
pub(crate) const COMMANDS: Tag = *b"cmds";
/// The newest of the bytes that commands have printed, in any number of sections.
pub(crate) const TRANSCRIPT: Tag = *b"cout";
/// One [`Reports`], unless it would be empty.
pub(crate) const REPORTS: Tag = *b"rprt";

records! {
    Shell {
        /// The number of the newest command.
        0 command_count: u64,
        /// How many bytes commands have printed in all.
        1 transcript_end: u64,
        2 prompt: Option<Prompt>,
        /// How many prompts have been marked with a shell's name.
        3 prompt_count: u64,
        /// Whether the shell asks for the rest of a command.
        4 wants_more: bool,
        5 next_line: Option<String>,
        /// 0 if that is from the screen, 1 if the shell reported it, 2 if the app typed it.
        6 next_line_source: u8,
        /// Whether the app awaits a command's output, so that more of it is kept.
        7 is_awaited: bool,
    }

    Prompt {
        /// The `aid` of its mark.
        0 shell: Option<String>,
        1 has_input: bool,
        /// As in `click_events`.
        2 clicks: u8,
    }

    Command {
        0 number: u64,
        1 line: Option<String>,
        2 directory: Option<String>,
        3 exit_code: Option<i32>,
        /// In nanoseconds since 1970.
        4 started: Option<u64>,
        5 finished: Option<u64>,
        /// The `aid` of its marks.
        6 shell: Option<String>,
        /// Whether the app typed the line.
        7 is_typed: bool,
        /// Its id in OSC 3008.
        8 context: Option<String>,
        /// Positions among all the bytes that commands have printed. A running command has no end.
        9 output_start: u64,
        10 output_end: Option<u64>,
        11 cols: u16,
        12 rows: u16,
        13 newline_mode: bool,
        14 grapheme_clusters: bool,
    }

    Reports {
        0 user_variables: BTreeMap<String, String>,
        /// As in OSC 1337's `RemoteHost`, without the user.
        1 host: Option<String>,
        2 notification_count: u64,
        /// Those of OSC 99 whose last part has not come, oldest first.
        3 unfinished_notifications: Vec<Notification>,
        /// The stack of OSC 22, oldest first, unless it is empty.
        4 pointer_shapes: Option<Vec<String>>,
    }

    Notification {
        0 id: Bytes,
        1 title: Bytes,
        2 body: Bytes,
    }
}
