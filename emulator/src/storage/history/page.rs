//! Sealed pages, and opening a page to read it.
//!
//! Readers share the history, so the few pages that were read last are kept behind a lock. It is
//! held only to find or add an entry. An entry depends on the width and on the page's text, so
//! whatever changes either replaces the [`Cache`].

use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::compress::Compressed;
use super::{Content, History, Outline, Tail};

/// Enough for two views that each lie across two pages.
const CACHED_PAGES: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Page {
    pub(super) outline: Outline,
    stored: Stored,
}

#[derive(Clone, Debug)]
enum Stored {
    Plain(Content),
    Compressed(Compressed),
}

impl Page {
    /// A copy of the tail, with no room to spare.
    pub(super) fn new(outline: &Outline, content: &Content) -> Self {
        let (line_ends, spacers) = (outline.line_ends.clone(), outline.used_spacers().into());
        let content = Content::from_parts(content.text().into(), content.runs().map(Vec::from));
        let outline = Outline { line_ends, spacers, widths: Vec::new(), ..*outline };
        Self { outline, stored: Stored::Plain(content) }
    }

    pub(super) fn compress(&mut self) {
        if let Stored::Plain(content) = &self.stored {
            self.stored = Stored::Compressed(Compressed::new(content));
            self.outline.count_widths();
        }
    }

    /// Makes it the tail again. Its rows are still to be worked out.
    pub(super) fn into_tail(self) -> Tail {
        let content = match self.stored {
            Stored::Plain(content) => content,
            Stored::Compressed(compressed) => compressed.content(),
        };
        Tail { outline: self.outline, content, ..Tail::default() }
    }

    /// What it takes in memory.
    pub(super) fn bytes(&self) -> usize {
        let stored = match &self.stored {
            Stored::Plain(content) => {
                content.len + content.runs().into_iter().map(size_of_val).sum::<usize>()
            }
            Stored::Compressed(compressed) => compressed.bytes(),
        };
        size_of::<Self>() + self.outline.bytes() + stored
    }
}

/// What has been worked out about a sealed page.
#[derive(Debug)]
pub(super) struct Opened {
    /// Its position.
    start: u64,
    rows: Vec<u16>,
    expanded: OnceLock<Content>,
}

/// The page that was read last comes first. A clone starts empty.
#[derive(Debug, Default)]
pub(super) struct Cache(Mutex<Vec<Arc<Opened>>>);

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Cache {
    fn open(&self, outline: &Outline, cols: usize) -> Arc<Opened> {
        let mut pages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = pages.iter().position(|opened| opened.start == outline.start) {
            pages[..=index].rotate_right(1);
        } else {
            let (start, rows) = (outline.start, outline.rows(cols));
            pages.truncate(CACHED_PAGES - 1);
            pages.insert(0, Arc::new(Opened { start, rows, expanded: OnceLock::new() }));
        }
        Arc::clone(&pages[0])
    }
}

/// A page, or the tail, that is being read.
pub(super) enum OpenPage<'a> {
    Sealed(&'a Page, Arc<Opened>),
    Tail(&'a Tail),
}

impl<'a> OpenPage<'a> {
    #[inline]
    pub(super) fn outline(&self) -> &'a Outline {
        match self {
            Self::Sealed(page, _) => &page.outline,
            Self::Tail(tail) => &tail.outline,
        }
    }

    /// The cells at which its rows start.
    #[inline]
    pub(super) fn rows(&self) -> &[u16] {
        match self {
            Self::Sealed(_, opened) => &opened.rows,
            Self::Tail(tail) => &tail.rows,
        }
    }

    /// The first call expands a compressed page.
    #[inline]
    pub(super) fn content(&self) -> &Content {
        match self {
            Self::Sealed(page, opened) => match &page.stored {
                Stored::Plain(content) => content,
                Stored::Compressed(stored) => opened.expanded.get_or_init(|| stored.content()),
            },
            Self::Tail(tail) => &tail.content,
        }
    }
}

impl History {
    /// Opens a page, or after the last, the tail.
    pub(super) fn open(&self, index: usize) -> OpenPage<'_> {
        match self.pages.get(index) {
            Some(page) => OpenPage::Sealed(page, self.cache.open(&page.outline, self.cols)),
            None => OpenPage::Tail(&self.tail),
        }
    }

    /// The text of a page or of the tail. It leaves the cache alone, so that a search does not
    /// push out the pages that are on show.
    pub(super) fn text_of(&self, index: usize) -> Cow<'_, [u8]> {
        match self.pages.get(index).map(|page| &page.stored) {
            Some(Stored::Plain(content)) => content.text().into(),
            Some(Stored::Compressed(compressed)) => compressed.text().into(),
            None => self.tail.content.text().into(),
        }
    }
}
