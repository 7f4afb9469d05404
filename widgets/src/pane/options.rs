//! What an app can change about a pane.

use nestty_emulator::Theme;
use ratatui_core::style::Style;
use ratatui_core::text::Span;
use ratatui_widgets::block::Block;

use super::{Bindings, MouseOptions};
use crate::ColorDepth;

/// The look and behaviour of a [`Pane`](super::Pane).
///
/// ```
/// use nestty_widgets::{PaneOptions, ScrollbarMode};
///
/// let mut options = PaneOptions::default();
/// options.scrollbar = ScrollbarMode::Always;
/// options.pass_through = true;
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PaneOptions {
    /// A block around the pane. Default: none.
    pub block: Option<Block<'static>>,
    /// Resizes the child whenever the area changes its size. Otherwise the screen is clipped or
    /// padded. Default: on.
    pub fit: bool,
    /// Draws the cursor into its cell and leaves the real one alone. A bar is drawn as a block.
    /// Default: off.
    pub drawn_cursor: bool,
    /// Colours to draw in place of the host's. The child's colour queries are answered from them
    /// from the next draw on. Default: none.
    pub theme: Option<Theme>,
    /// Rounds colours to 256, or to the nearest of 16 that keeps the hue. nestty's backend does
    /// that by itself for a host that needs it. Default: true colour.
    pub color_depth: ColorDepth,
    /// See [`TerminalView::pin_widths`](crate::TerminalView::pin_widths). Default: on.
    ///
    /// An emoji sequence that some host would spread over the pane's edge shows only its first
    /// character. A narrow emoji that some host would draw wide shows as U+FFFD, unless a blank
    /// follows it. nestty's own backends get the whole of both.
    pub pin_widths: bool,
    /// See [`TerminalView::pass_through`](crate::TerminalView::pass_through). Default: off.
    ///
    /// A link of over 256 bytes is carried by one cell for several: one for each 64 bytes of it. A
    /// pop-up whose left edge falls among those cells is hidden up to their end.
    pub pass_through: bool,
    /// See [`TerminalView::last_rows`](crate::TerminalView::last_rows). Default: off.
    pub last_rows: bool,
    /// See [`TerminalView::first_column`](crate::TerminalView::first_column). Default: 0.
    pub first_column: u16,
    /// See [`TerminalView::transparent`](crate::TerminalView::transparent). Default: off.
    pub transparent: bool,
    /// Default: while scrolled back.
    pub scrollbar: ScrollbarMode,
    /// Default: reversed.
    pub selection_style: Style,
    /// The matches of a search. Default: black on yellow.
    pub match_style: Style,
    /// The match that a search stands on. Default: bold black on light red.
    pub current_match_style: Style,
    /// The label in the corner during copy mode; `None` hides it. Default: black on yellow.
    pub copy_label_style: Option<Style>,
    /// Shown beside the prompt of each command that has failed: on the block's left side, or if there
    /// is none, at the right end of the row. Default: none.
    pub failure_mark: Option<Span<'static>>,
    /// Typing and pasting return the view to the bottom and clear the selection. Default: on.
    pub follow_input: bool,
    /// The keys that the pane takes from the child. Default: [`Bindings::standard`].
    pub keys: Bindings,
    /// The keys of the search bar, while it is open. Default: [`Bindings::search_bar`].
    pub search_keys: Bindings,
    /// The keys of copy mode. Default: [`Bindings::copy_mode`].
    pub copy_keys: Bindings,
    /// The keys of the search bar in copy mode. Default: [`Bindings::copy_search_bar`].
    pub copy_search_keys: Bindings,
    /// What the mouse does.
    pub mouse: MouseOptions,
}

impl Default for PaneOptions {
    fn default() -> Self {
        Self {
            block: None,
            fit: true,
            drawn_cursor: false,
            theme: None,
            color_depth: ColorDepth::default(),
            pin_widths: true,
            pass_through: false,
            last_rows: false,
            first_column: 0,
            transparent: false,
            scrollbar: ScrollbarMode::default(),
            selection_style: Style::new().reversed(),
            match_style: Style::new().black().on_yellow(),
            current_match_style: Style::new().black().on_light_red().bold(),
            copy_label_style: Some(Style::new().black().on_yellow()),
            failure_mark: None,
            follow_input: true,
            keys: Bindings::standard(),
            search_keys: Bindings::search_bar(),
            copy_keys: Bindings::copy_mode(),
            copy_search_keys: Bindings::copy_search_bar(),
            mouse: MouseOptions::default(),
        }
    }
}

/// When a pane shows a scrollbar at its right edge. The mouse can drag it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScrollbarMode {
    /// No scrollbar.
    Never,
    /// Only while the view is scrolled back: on the block's right side if it has one, and otherwise
    /// over the last column. The child's size stays the same.
    #[default]
    WhenScrolled,
    /// In a column of its own.
    Always,
}
