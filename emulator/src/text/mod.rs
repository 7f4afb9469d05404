//! The screen and scrollback read as text: selection, search, motions, links and shell prompts.

mod link;
mod motion;
mod passage;
mod pattern;
mod prompt;
mod search;
mod selection;
mod span;

pub use link::LinkSpan;
pub use motion::Motion;
pub use pattern::{Search, SearchError};
pub use prompt::CommandOutput;
pub use search::Direction;
pub(crate) use search::{Blocks, Seek};
pub use selection::{Selection, SelectionKind};
pub use span::Span;
