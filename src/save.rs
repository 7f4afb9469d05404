//! An export as bytes or as a file. It is here and not in the emulator, since a PNG needs fonts.

use std::path::Path;
use std::{fs, io};

use crate::Export;

/// Writes an [`Export`] in any format, also one that is not text.
///
/// ```no_run
/// # #[cfg(feature = "png")] {
/// use nestty::{Emulator, Format, SaveExport};
///
/// let mut vt = Emulator::new(20, 2);
/// vt.feed("\x1b[32m✔\x1b[m 完成 🎉".as_bytes());
/// vt.export(Format::Png).save("screen.png")?;
/// # }
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait SaveExport {
    /// The contents of the file.
    ///
    /// A PNG is drawn with the system's fonts, which are looked up once. A character that none of
    /// them has shows as a box.
    ///
    /// # Errors
    ///
    /// Only for a PNG: if the system has no font, or the picture would have over 2<sup>28</sup>
    /// pixels.
    fn to_bytes(&self) -> io::Result<Vec<u8>>;

    /// Writes it to a file, in place of any that is there.
    ///
    /// # Errors
    ///
    /// As for [`to_bytes`](Self::to_bytes), or if the file cannot be written.
    fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        fs::write(path, self.to_bytes()?)
    }
}

impl SaveExport for Export<'_> {
    fn to_bytes(&self) -> io::Result<Vec<u8>> {
        #[cfg(feature = "png")]
        if let Some((svg, size)) = nestty_emulator::internal::png_source(*self) {
            return crate::png::draw(svg, size);
        }
        Ok(self.to_string().into_bytes())
    }
}
