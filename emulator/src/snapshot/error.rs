//! Why a snapshot cannot be restored.

use std::fmt;

use crate::limits::MAX_FILE_CELLS;

pub(crate) type Result<T> = std::result::Result<T, RestoreError>;

/// Why [`Emulator::restore`](crate::Emulator::restore) failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RestoreError {
    /// The bytes do not start as a snapshot does.
    NotASnapshot,
    /// A later release wrote it, in a format that this one cannot read.
    #[non_exhaustive]
    Newer {
        /// The version of the snapshot's format.
        version: u16,
        /// The newest version that this release reads.
        supported: u16,
    },
    /// Its end is missing, as after a crash or on a full disk.
    Cut,
    /// Its screen has over 1,048,576 cells, which is more than any display shows. A small file
    /// could otherwise take hundreds of megabytes.
    #[non_exhaustive]
    TooLarge {
        /// The columns of its screen.
        cols: u16,
        /// The rows of its screen.
        rows: u16,
    },
    /// Bytes of it have changed, or it holds a state that no terminal can be in.
    #[non_exhaustive]
    Damaged {
        /// What is wrong, for people. The wording may change.
        reason: &'static str,
    },
}

impl fmt::Display for RestoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotASnapshot => f.write_str("not a nestty snapshot"),
            Self::Newer { version, supported } => write!(
                f,
                "the snapshot is from a newer nestty: its format has version {version}, and this \
                 release reads up to version {supported}"
            ),
            Self::Cut => f.write_str("the snapshot is cut short: its end is missing"),
            Self::TooLarge { cols, rows } => write!(
                f,
                "the snapshot's screen of {cols}x{rows} is too large: a file may have {MAX_FILE_CELLS} cells"
            ),
            Self::Damaged { reason } => write!(f, "the snapshot is damaged: {reason}"),
        }
    }
}

impl std::error::Error for RestoreError {}

/// Lets `?` pass it on where a snapshot is read from a file.
impl From<RestoreError> for std::io::Error {
    fn from(error: RestoreError) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

pub(crate) const fn damaged(reason: &'static str) -> RestoreError {
    RestoreError::Damaged { reason }
}

/// Fails with `reason` unless the condition holds.
#[inline]
pub(crate) fn require(condition: bool, reason: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(damaged(reason)) }
}

/// For what is not the CBOR that was expected.
pub(super) const MALFORMED: RestoreError = damaged("a record is malformed");
