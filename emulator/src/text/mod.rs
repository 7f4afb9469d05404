//! The screen and scrollback read as text: selection, search, links and shell prompts.

mod link;
mod passage;
mod prompt;
mod search;
mod selection;
mod span;

pub use link::LinkSpan;
pub use prompt::CommandOutput;
pub use search::{Direction, Search, SearchError};
pub use selection::{Selection, SelectionKind};
pub use span::Span;
