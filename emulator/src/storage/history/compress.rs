//! The content of a page that is far back, compressed with LZ4.

use super::{Content, Run};

/// The text is apart from the runs, because a search needs only the text.
#[derive(Clone, Debug)]
pub(super) struct Compressed {
    text: Block,
    runs: [Block; 4],
}

impl Compressed {
    pub(super) fn new(content: &Content) -> Self {
        let runs = content.runs().map(|runs| Block::new(&runs_to_bytes(runs)));
        Self { text: Block::new(content.text()), runs }
    }

    pub(super) fn text(&self) -> Vec<u8> {
        self.text.expand()
    }

    pub(super) fn content(&self) -> Content {
        let runs = self.runs.each_ref().map(|block| runs_from_bytes(&block.expand()));
        Content::from_parts(self.text(), runs)
    }

    pub(super) fn bytes(&self) -> usize {
        self.runs.iter().chain([&self.text]).map(|block| block.bytes.len()).sum()
    }
}

#[derive(Clone, Debug, Default)]
struct Block {
    bytes: Box<[u8]>,
    expanded_len: usize,
}

impl Block {
    fn new(bytes: &[u8]) -> Self {
        if bytes.is_empty() {
            return Self::default();
        }
        // A copy, because shrinking the buffer would leave a hole in the heap after each block.
        Self { bytes: lz4_flex::block::compress(bytes)[..].into(), expanded_len: bytes.len() }
    }

    fn expand(&self) -> Vec<u8> {
        if self.bytes.is_empty() {
            return Vec::new();
        }
        lz4_flex::block::decompress(&self.bytes, self.expanded_len).expect("a block of our own")
    }
}

/// Each run as its value, its length and the gap before it. Unlike its ends, those repeat.
fn runs_to_bytes(runs: &[Run]) -> Vec<u8> {
    let mut bytes = vec![0; size_of_val(runs)];
    let mut end = 0;
    for (run, out) in runs.iter().zip(bytes.as_chunks_mut::<{ size_of::<Run>() }>().0) {
        out[..8].copy_from_slice(&{ run.value }.to_le_bytes());
        out[8..10].copy_from_slice(&(run.end - run.start).to_be_bytes());
        out[10..].copy_from_slice(&(run.start - end).to_be_bytes());
        end = run.end;
    }
    bytes
}

fn runs_from_bytes(bytes: &[u8]) -> Vec<Run> {
    let mut end = 0;
    let run = |&[value @ .., a, b, c, d]: &[u8; size_of::<Run>()]| {
        let start = end + u16::from_be_bytes([c, d]);
        end = start + u16::from_be_bytes([a, b]);
        Run { start, end, value: u64::from_le_bytes(value) }
    };
    bytes.as_chunks().0.iter().map(run).collect()
}
