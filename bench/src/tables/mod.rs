//! What is measured.

mod cat;
mod costly;
mod draw;
mod feed;
mod growth;
mod history;
mod images;
pub mod keep;
mod latency;
mod link;
mod lock;
pub mod memory;
mod pty;
mod shells;
mod snapshot;
mod starts;
mod wire;

use crate::Result;
use crate::options::Options;
use crate::report::Table;

type Measure = fn(&Options) -> Result<Table>;

pub const ALL: &[(&str, Measure)] = &[
    ("feed", feed::generated),
    ("large", feed::in_large_pieces),
    ("real", feed::real),
    ("kinds", feed::kinds),
    ("files", feed::files),
    ("costly", costly::table),
    ("recordings", feed::recorded),
    ("memory", memory::table),
    ("compression", history::feed),
    ("scrolling", history::scrolling),
    ("reflow", history::reflow),
    ("search", history::search),
    ("snapshot", snapshot::table),
    ("view", draw::view),
    ("deep", draw::deep),
    ("backend", draw::backend),
    ("wire", wire::table),
    ("link", link::table),
    ("cat", cat::table),
    ("pty", pty::one),
    ("panes", pty::many),
    ("starts", starts::table),
    ("shells", shells::table),
    ("latency", latency::table),
    ("keep", keep::table),
    ("lock", lock::table),
    ("sixel", images::decoding),
    ("pictures", images::frames),
    ("decoding", images::lock),
    ("growth", growth::table),
];

/// The rows of scrollback, where a table is not about them.
const SCROLLBACK: usize = 10_000;

/// The rows of scrollback, where it is.
const LONG_SCROLLBACK: usize = 100_000;
