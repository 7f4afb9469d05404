//! What a child asks of the app, and the bounded queue in which it waits.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::mem::{Discriminant, discriminant};

use crate::Progress;
use crate::limits::{MAX_EVENT_BYTES, MAX_EVENTS};

/// Something that the child did, from [`Emulator::poll_event`](crate::Emulator::poll_event).
///
/// The title, the directory and the progress can also be read at any time. Titles, directories
/// and notifications hold no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// BEL.
    Bell,
    /// The title changed (OSC 0 and 2).
    Title(String),
    /// The working directory changed (OSC 7 and 9;9).
    Directory(String),
    /// Progress was reported (OSC 9;4), set by the app, or cleared.
    Progress(Progress),
    /// A desktop notification (OSC 9, 99 and 777).
    Notification {
        /// The heading; empty for OSC 9.
        title: String,
        /// The message.
        body: String,
    },
    /// The child wants to put text on the clipboard (OSC 52).
    Clipboard {
        /// Whether it means X11's primary selection instead.
        primary: bool,
        /// The text, which may hold control characters.
        text: String,
    },
    /// The child resized the screen.
    Resized {
        /// The new width.
        cols: u16,
        /// The new height.
        rows: u16,
    },
    /// The shell marked the start of a command (OSC 133;C).
    CommandStarted,
    /// The shell marked the end of a command (OSC 133;D).
    CommandFinished {
        /// The command's exit code, if the shell gave one.
        exit_code: Option<i32>,
    },
    /// The child set a variable, or removed it if the value is empty (OSC 1337).
    UserVariable {
        /// Its name.
        name: String,
        /// Its value.
        value: String,
    },
    /// An OSC that the emulator does not know: all between `ESC ]` and the terminator.
    UnknownOsc(Vec<u8>),
    /// A sequence was too long, and was dropped whole.
    LimitExceeded(Limit),
}

impl Event {
    fn text_len(&self) -> usize {
        match self {
            Self::Title(text) | Self::Directory(text) | Self::Clipboard { text, .. } => text.len(),
            Self::Notification { title, body } => title.len() + body.len(),
            Self::UserVariable { name, value } => name.len() + value.len(),
            Self::UnknownOsc(bytes) => bytes.len(),
            _ => 0,
        }
    }
}

/// The limit that a sequence went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// 4 KiB, or 254 characters in the Windows console's dialect.
    Title,
    /// 4 KiB.
    Link,
    /// 4 KiB.
    Notification,
    /// 4 KiB.
    Directory,
    /// 4 KiB for a name and its value, or 32 variables.
    UserVariable,
    /// 8 MiB, for any OSC or DCS.
    String,
    /// One image was refused: it took over 96 MiB to send, or has over 2²⁶ pixels (sixel and GIF:
    /// 2²⁴) or a side of over 16,384.
    Image,
    /// All images together passed 256 MiB or their part of an [`ImageBudget`](crate::ImageBudget),
    /// 4,096 images or 4,096 placements. The oldest have gone, or those on the screen have fewer pixels.
    ImageStore,
}

/// The events that nobody has taken, in the order in which they came.
///
/// When it is full, the kind of event that takes the most room loses its oldest. So a stream of
/// one kind, such as progress, cannot push out a bell or a clipboard write.
#[derive(Clone, Debug, Default)]
pub struct Events {
    /// One for each kind that has come.
    lanes: Vec<Lane>,
    len: usize,
    bytes: usize,
    /// How many events have come.
    count: u64,
}

#[derive(Clone, Debug)]
struct Lane {
    kind: Discriminant<Event>,
    /// Each with its number in the order of all events.
    queue: VecDeque<(u64, Event)>,
    bytes: usize,
}

impl Events {
    /// Adds an event, and drops older ones if it is full.
    pub fn push(&mut self, event: Event) {
        let (kind, bytes) = (discriminant(&event), event.text_len());
        let own = self.lanes.iter().position(|lane| lane.kind == kind).unwrap_or_else(|| {
            self.lanes.push(Lane { kind, queue: VecDeque::new(), bytes: 0 });
            self.lanes.len() - 1
        });
        if self.len == MAX_EVENTS {
            self.drop_one();
        }
        let lane = &mut self.lanes[own];
        lane.queue.push_back((self.count, event));
        lane.bytes += bytes;
        (self.len, self.bytes, self.count) = (self.len + 1, self.bytes + bytes, self.count + 1);

        // The new event stays, however long it is.
        let newest = self.count - 1;
        while self.bytes > MAX_EVENT_BYTES {
            let bytes =
                |lane: &Lane| (lane.bytes > 0 && lane.oldest()? != newest).then_some(lane.bytes);
            if self.pop_greatest(bytes).is_none() {
                break;
            }
        }
    }

    /// Makes room for one event. Of a flood of notifications, the first stays.
    fn drop_one(&mut self) {
        let Some(lane) = self.lanes.iter_mut().max_by_key(|lane| lane.queue.len()) else { return };
        if lane.queue.len() > 1 && matches!(lane.queue[0].1, Event::Notification { .. }) {
            lane.queue.swap(0, 1);
        }
        self.pop_greatest(|lane| Some(lane.queue.len()));
    }

    /// Takes the oldest event.
    pub fn pop(&mut self) -> Option<Event> {
        self.pop_greatest(|lane| lane.oldest().map(Reverse))
    }

    /// Removes all the events that are of the same kind as `sample`.
    pub(crate) fn remove_kind(&mut self, sample: &Event) {
        for lane in self.lanes.extract_if(.., |lane| lane.kind == discriminant(sample)) {
            (self.len, self.bytes) = (self.len - lane.queue.len(), self.bytes - lane.bytes);
        }
    }

    /// Takes the oldest event of the lane with the greatest key. A lane with no key is passed over.
    #[inline]
    fn pop_greatest<K: Ord + Copy>(&mut self, key: impl Fn(&Lane) -> Option<K>) -> Option<Event> {
        let keyed = self.lanes.iter_mut().filter_map(|lane| Some((key(lane)?, lane)));
        let (_, lane) = keyed.max_by_key(|&(key, _)| key)?;
        let (_, event) = lane.queue.pop_front()?;
        lane.bytes -= event.text_len();
        (self.len, self.bytes) = (self.len - 1, self.bytes - event.text_len());
        Some(event)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl Lane {
    /// The number of its oldest event.
    fn oldest(&self) -> Option<u64> {
        self.queue.front().map(|&(number, _)| number)
    }
}
