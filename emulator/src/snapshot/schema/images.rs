//! The sections and records of a snapshot that hold images. The rules of `snapshot::schema` apply.

use crate::snapshot::records;

/// One [`Store`], if there has been an image.
pub(crate) const STORE: [u8; 4] = *b"imgs";
/// The pixels of the store's images, as RGBA. Each image starts a section, and may take several.
pub(crate) const PIXELS: [u8; 4] = *b"pixl";
/// An array of [`Placement`]s each, oldest first.
pub(crate) const PLACEMENTS: [u8; 4] = *b"plac";
/// An array of [`Strip`]s each.
pub(crate) const STRIPS: [u8; 4] = *b"strp";
/// One [`Input`], if images are on.
pub(crate) const INPUT: [u8; 4] = *b"imin";
/// The base64 of the two uploads of the [`Input`], in any number of sections.
pub(crate) const KITTY_CHUNKS: [u8; 4] = *b"upkt";
pub(crate) const ITERM2_CHUNKS: [u8; 4] = *b"upit";

/// Where a [`Strip`] is. The line of one in the scrollback is a number, and that of another a row.
pub(crate) const IN_SCROLLBACK: u8 = 0;
/// The rows that a resize has hidden come after those of the screen.
pub(crate) const ON_MAIN: u8 = 1;
pub(crate) const ON_ALTERNATE: u8 = 2;
pub(crate) const IN_HELD_FRAME: u8 = 3;

records! {
    /// Images and placements are referred to by their index.
    Store {
        /// The last number that an image or a placement has been given.
        0 serial: u64,
        /// The width and height of each image.
        1 images: Vec<[u32; 2]>,
        /// kitty's ids on the main screen, and on the alternate one.
        2 names: [Vec<Name>; 2],
        /// The placements for placeholders: of the main screen, the alternate one, a held frame.
        3 virtuals: [Vec<u32>; 3],
        /// The size in which each image was sent, if any has fewer pixels now.
        4 sent_sizes: Option<Vec<[u32; 2]>>,
    }

    Name {
        0 id: u32,
        1 number: u32,
        2 serial: u64,
        3 image: u32,
    }

    Placement {
        0 image: u32,
        1 serial: u64,
        /// The part of the image, and where it goes from the first cell: x, y, width and height.
        2 source: [u32; 4],
        3 target: [u32; 4],
        /// The width and height of a cell, in the pixels of `target`.
        4 cell: [u16; 2],
        /// Absent for sixel and iTerm2.
        5 kitty: Option<Kitty>,
        /// Columns and rows.
        6 size: [u16; 2],
    }

    Kitty {
        0 image_id: u32,
        1 placement_id: u32,
        2 z: i32,
    }

    /// Neighbouring cells of one row of a placement.
    Strip {
        0 place: u8,
        1 line: u64,
        2 col: u16,
        3 len: u16,
        4 placement: u32,
        /// The column and the row of its first cell within the placement.
        5 first: [u16; 2],
    }

    /// Sixel's settings, and images whose last chunk has not come.
    Input {
        /// Modes 80 and 8452.
        0 sixel_at_home: bool,
        1 sixel_cursor_right: bool,
        /// With mode 1070 reset: red in the low byte, then green and blue.
        2 sixel_palette: Option<Vec<u32>>,
        3 kitty_upload: Option<Upload>,
        4 iterm2_upload: Option<Upload>,
    }

    Upload {
        /// As its protocol writes them.
        0 keys: String,
        1 too_large: bool,
    }
}
