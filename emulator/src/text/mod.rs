//! The screen and scrollback read as text: selection, search, motions, links and shell prompts.

mod characters;
mod link;
mod motion;
mod output;
mod passage;
mod prompt;
mod search;
mod selection;
mod span;
mod url;

pub use link::LinkSpan;
pub use motion::Motion;
pub use output::Printed;
pub use prompt::CommandOutput;
pub(crate) use search::Blocks;
pub use selection::Selection;

use crate::{Direction, Span};
