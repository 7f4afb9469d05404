//! Every message and record, with its numbers.

pub(crate) use nestty_emulator::internal::cbor::Bytes;
use nestty_emulator::internal::cbor::{ARRAY, Decode, Decoder, Encode};
use nestty_emulator::records;

use super::{MAX_LIST_ITEMS, MAX_REQUEST_BYTES, MAX_UPDATE_BYTES, Message};

/// Declares the messages of one direction. The body of each is a record, declared in `$bodies`.
macro_rules! messages {
    ($(#[$doc:meta])* $name:ident in $bodies:ident up to $limit:ident {$(
        $(#[$variant_doc:meta])* $kind:literal $variant:ident {
            $($(#[$field_doc:meta])* $number:literal $field:ident: $type:ty),* $(,)?
        }
    )*}) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum $name {
            $($(#[$variant_doc])* $variant { $($(#[$field_doc])* $field: $type),* },)*
        }

        mod $bodies {
            use super::*;
            records! { $($variant { $($number $field: $type,)* })* }
        }

        impl Message for $name {
            const LIMIT: usize = $limit;

            fn is_known(kind: u8) -> bool {
                [$($kind),*].contains(&kind)
            }

            fn decode(kind: u8, body: &[u8]) -> Option<Self> {
                match kind {
                    $($kind => {
                        let $bodies::$variant { $($field),* } = Decoder::new(body).decode()?;
                        Some(Self::$variant { $($field),* })
                    })*
                    _ => None,
                }
            }

            fn encode(self, out: &mut Vec<u8>) -> u8 {
                match self {
                    $(Self::$variant { $($field),* } => {
                        $bodies::$variant { $($field),* }.encode(out);
                        $kind
                    })*
                }
            }
        }
    };
}

messages! {
    /// From a client to its keeper. One with an `id` gets a [`Update::Reply`].
    Request in requests up to MAX_REQUEST_BYTES {
        /// Asks for a [`Update::Description`].
        1 Describe {}
        /// Hangs up on the child and ends the keeper, which closes the connection last.
        2 Stop { 0 id: u64 }
        3 SetNote { 0 id: u64, 1 note: String }
        /// What a new keeper hears first, from the app that has started it.
        4 Start {
            0 program: Program,
            1 settings: Settings,
            2 snapshot: Bytes,
            3 linger_ms: u64,
            4 idle_limit_ms: Option<u64>,
        }
        /// The SSH agent and the Unix session of the process at this end of the socket.
        5 Origin { 0 agent: Option<Bytes>, 1 session: Option<u32> }
        /// Asks for a snapshot and all that follows it.
        6 Attach { 0 watch_only: bool, 1 host: Host }
        7 Detach {}
        /// Asks for a fresh snapshot.
        8 Resync {}
        /// With the id 0 there is a reply only if the input is refused.
        9 Input {
            0 id: u64,
            1 bytes: Bytes,
            2 typed: bool,
            /// The keys that the bytes stand for. The keeper encodes them anew if it can.
            3 keys: Option<String>,
        }
        10 Edit { 0 change: Change }
        11 SetHost { 0 host: Host }
        12 Control { 0 id: u64, 1 action: u8 }
        13 Ask { 0 id: u64, 1 question: u8 }
        /// The app has had this many alerts.
        14 Heard { 0 alerts: u64 }
        /// The app has had the exit of this run.
        15 Seen { 0 run: u64 }
    }
}

messages! {
    /// From a keeper to a client.
    Update in updates up to MAX_UPDATE_BYTES {
        1 Description { 0 pane: Summary }
        /// The id 0 is for a failure that nobody is waiting to hear of.
        2 Reply { 0 id: u64, 1 failure: Option<Failure>, 2 answer: Option<Answer> }
        /// All the state. The messages below apply to it, in order.
        3 Snapshot { 0 pane: PaneState }
        4 Output { 0 bytes: Bytes }
        5 Edit { 0 change: Change }
        6 CellSize { 0 size: (u16, u16) }
        7 NewRole { 0 role: Role }
        /// The output so far has had this many alerts.
        8 Alerts { 0 count: u64 }
        9 Check { 0 checksum: u64 }
        10 Exit { 0 status: Status }
        11 Restart { 0 run: u64 }
        /// Another client has sent input.
        12 OtherInput {}
    }
}

records! {
    /// A `Command`.
    Program {
        0 path: Bytes,
        1 arguments: List<Bytes>,
        2 variables: List<(Bytes, Option<Bytes>)>,
        3 inherit_variables: bool,
        4 directory: Option<Bytes>,
        5 invite_progress: bool,
        6 keep_outer_identity: bool,
        7 keep_jobs: bool,
        8 grace_period_ms: u64,
        9 shell_integration: bool,
    }

    /// The parts of a `Config` that decide how output is parsed.
    Settings {
        0 scrollback: u64,
        1 console_dialect: bool,
        2 permissions: u32,
        3 grapheme_clusters: bool,
        4 newline_mode: bool,
        5 sync_timeout_ms: u64,
        6 progress_timeout_ms: Option<u64>,
        7 images: bool,
        8 conpty: bool,
        /// The host's colours (16, 256 or 0 for all), and from bit 0 up whether it has underline
        /// styles, underline colours, images and a clipboard.
        9 host: Option<(u16, u8)>,
    }

    /// What a client knows of its terminal, and the child may ask for.
    Host {
        /// Text, background, cursor and the sixteen named colours, each as `0xRRGGBB`.
        0 colors: [u32; 19],
        1 cell_size: Option<(u16, u16)>,
        2 focus: Option<bool>,
        3 clipboard: Option<String>,
    }

    /// An `Edit`.
    #[derive(Default)]
    Change {
        0 kind: u8,
        1 size: Option<(u16, u16)>,
        2 text: Option<String>,
        /// The parameters of an SGR sequence.
        3 style: Option<String>,
    }

    PaneState {
        0 snapshot: Bytes,
        1 settings: Settings,
        2 cell_size: (u16, u16),
        /// It is left out at a moment when the two sides may differ.
        3 checksum: Option<u64>,
        4 role: Role,
        /// Counts restarts.
        5 run: u64,
        6 exit: Option<Status>,
        /// The time since the last output.
        7 quiet_ms: Option<u64>,
        /// Whether there has been output that this client, or any, was not sent.
        8 missed_output: bool,
        9 alert_count: u64,
        10 unheard_alerts: List<Alert>,
        /// The time since a notification, unless there has been input after it.
        11 notified_ms: Option<u64>,
    }

    #[derive(Copy, Default)]
    Role {
        /// Whether a size that this client wants would take effect.
        0 leads: bool,
        /// Whether the child's clipboard writes are for this client.
        1 controls: bool,
    }

    /// A bell, or with a title and a body a notification.
    Alert {
        /// Counts from 1.
        0 number: u64,
        1 notification: Option<(String, String)>,
    }

    /// An `ExitStatus`. With neither field it is not known.
    #[derive(Copy)]
    Status {
        0 code: Option<i32>,
        1 signal: Option<u8>,
    }

    /// An `io::Error`.
    Failure {
        0 kind: u8,
        1 message: String,
    }

    /// `Facts`.
    Answer {
        0 process_id: Option<u32>,
        1 foreground: Option<(u32, String)>,
        2 directory: Option<Bytes>,
        3 reads_password: Option<bool>,
        4 input: Option<Reading>,
    }

    /// An `InputState`.
    Reading {
        0 is_raw: bool,
        1 echoes: bool,
        2 has_unread: bool,
        3 child_is_foreground: bool,
        4 reader: u8,
    }

    /// A line of a list of panes.
    Summary {
        0 keeper_id: u32,
        1 process_id: Option<u32>,
        2 command: String,
        /// Seconds since 1970.
        3 started: u64,
        4 size: (u16, u16),
        5 title: String,
        6 clients: u32,
        7 exit: Option<Status>,
        8 alerted: bool,
        9 note: String,
    }
}

/// An array of a bounded length. An item can take far more memory than it takes bytes to send.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T: Encode> Encode for List<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.encode(out);
    }
}

impl<T: Decode> Decode for List<T> {
    fn decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.clone().head_of(ARRAY).filter(|&len| len <= MAX_LIST_ITEMS)?;
        decoder.decode().map(Self)
    }
}
