//! The hyperlinks that cells refer to by number.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::hash::BuildHasher;

use crate::limits::MAX_LINK_TABLE_BYTES;
use crate::style::Extra;

/// What the table spends on a link besides its text.
const OVERHEAD_BYTES: usize = 128;

/// A hyperlink (OSC 8). It holds no control characters, but its target is the child's choice:
/// check the scheme before opening it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    uri: Box<str>,
    id: Option<Box<str>>,
}

impl Link {
    pub(crate) fn new(uri: String, id: Option<String>) -> Self {
        Self { uri: uri.into(), id: id.map(Into::into) }
    }

    /// Where it leads.
    pub fn uri(&self) -> &str {
        &self.uri
    }

    /// The name by which the child ties separate pieces of text into one link.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    fn bytes(&self) -> usize {
        OVERHEAD_BYTES + self.uri.len() + self.id().map_or(0, str::len)
    }
}

/// Links are numbered from 1 as they arrive. When the table is full the oldest go, and the cells
/// that have their numbers are links no more. So nothing has to count references.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// Each with its hash.
    links: VecDeque<(Link, u64)>,
    /// For each hash, the number of the newest link that has it.
    numbers: HashMap<u64, u64>,
    /// How many have gone.
    gone: u64,
    bytes: usize,
}

impl Links {
    /// The number of `link`, which is added if it is new.
    pub(crate) fn intern(&mut self, link: Link) -> u64 {
        let newest = self.gone + self.links.len() as u64;
        // Once the table is half full, an old link that comes again gets a new number. Otherwise
        // the cells that are written now would soon lose it.
        let filling = self.bytes > MAX_LINK_TABLE_BYTES / 2;
        let fresh = |number: u64| !filling || newest - number <= self.links.len() as u64 / 2;
        let hash = self.numbers.hasher().hash_one(&link);
        if let Some(&number) = self.numbers.get(&hash)
            && fresh(number)
            && self.get(number) == Some(&link)
        {
            return number;
        }
        if newest == Extra::MAX_LINK {
            return 0;
        }
        self.bytes += link.bytes();
        while self.bytes > MAX_LINK_TABLE_BYTES {
            let Some((oldest, hash)) = self.links.pop_front() else { break };
            self.gone += 1;
            self.bytes -= oldest.bytes();
            if let Entry::Occupied(entry) = self.numbers.entry(hash)
                && *entry.get() == self.gone
            {
                entry.remove();
            }
        }
        self.links.push_back((link, hash));
        self.numbers.insert(hash, newest + 1);
        newest + 1
    }

    #[inline]
    pub(crate) fn get(&self, number: u64) -> Option<&Link> {
        let index = usize::try_from(number.checked_sub(self.gone + 1)?).ok()?;
        self.links.get(index).map(|(link, _)| link)
    }
}
