//! The frame of a snapshot, written from docs/formats.md alone, to craft files whose checksums
//! and compression are right. The fuzz target uses it too.

pub(crate) type Section = ([u8; 4], Vec<u8>);

const HEADER: usize = 22;

/// The tags and the decompressed contents of a sound file.
pub(crate) fn open(file: &[u8]) -> Vec<Section> {
    let (mut rest, mut sections) = (&file[HEADER..file.len() - 4], Vec::new());
    while let Some((head, after)) = rest.split_first_chunk::<12>() {
        let [tag, stored, len] = [0, 1, 2].map(|index| head.as_chunks::<4>().0[index]);
        let block;
        (block, rest) = after.split_at(u32::from_le_bytes(stored) as usize);
        let content = lz4_flex::block::decompress(block, u32::from_le_bytes(len) as usize);
        sections.push((tag, content.unwrap()));
    }
    sections
}

pub(crate) fn seal(sections: &[Section]) -> Vec<u8> {
    let mut body = Vec::new();
    for (tag, content) in sections {
        let block = lz4_flex::block::compress(content);
        let lengths = [block.len(), content.len()].map(|len| (len as u32).to_le_bytes());
        body.extend([&tag[..], lengths.as_flattened(), &block].concat());
    }
    seal_body(&body)
}

/// A file with any bytes between its header and its checksum.
pub(crate) fn seal_body(body: &[u8]) -> Vec<u8> {
    let sum = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    let len = (HEADER + body.len() + 4) as u64;
    let header = [&b"\x89nestty\n\x01\x00"[..], &len.to_le_bytes()].concat();
    [&header[..], &sum(&header), body, &sum(body)].concat()
}
