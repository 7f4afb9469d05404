//! A [`Tty`] tied to an area of the frame.

mod action;
mod bar;
mod copy;
mod draw;
mod failures;
mod input;
mod layout;
mod options;
mod outcome;
mod scrollbar;
mod search;
mod status;

use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::{
    CommandOutput, LinkSpan, Point, RefusedImage, SelectionKind, View, ViewMut, Viewer,
};
use nestty_pty::Tty;
use ratatui_core::layout::{Position, Rect};
use ratatui_widgets::block::Block;

pub use action::Action;
pub use input::{Bindings, MouseOptions};
use layout::Layout;
pub use options::{PaneOptions, ScrollbarMode};
pub use outcome::{Outcome, Refusal};
pub use status::{Facts, Status, has_drag, next_draw_number, status_of};

/// A terminal in an area of a ratatui frame: a [`Tty`] with input, scrollback, selection, search,
/// copy mode and links.
///
/// Keep the pane for as long as its child runs. [`draw`](Self::draw) it each frame, which fits the
/// child to the area, and pass it the host's input with [`handle_input`](Self::handle_input). It keeps
/// only the [standard keys](Bindings::standard) for itself; see [`PaneOptions`].
///
/// ```
/// use std::time::Duration;
///
/// use nestty_pty::{Command, Tty};
/// use nestty_widgets::Pane;
/// use ratatui::{Terminal, backend::TestBackend, widgets::Block};
///
/// # #[cfg(unix)] {
/// let tty = Tty::spawn(Command::new("echo").arg("hello"), 6, 2)?;
/// let mut pane = Pane::new(tty).block(Block::bordered());
/// pane.tty().wait_for_text("hello", Duration::from_secs(60))?;
///
/// let mut terminal = Terminal::new(TestBackend::new(8, 4))?;
/// terminal.draw(|frame| pane.draw(frame, frame.area()))?;
/// terminal.backend().assert_buffer_lines(["┌──────┐", "│hello │", "│      │", "└──────┘"]);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Pane {
    tty: Tty,
    options: PaneOptions,
    focused: bool,
    layout: Layout,
    /// The size that the child was last fitted to.
    fitted: Option<(u16, u16)>,
    /// Whether the app may have put another terminal in since the last draw.
    replaced: bool,
    /// Whether the pane's own state may look different than at the last draw.
    changed: bool,
    /// The refused image whose label the user has seen.
    dismissed_image: Option<RefusedImage>,
    status: Arc<Status>,
    search: search::State,
    copy: copy::State,
    input: input::State,
}

impl Pane {
    /// A focused pane with the default options.
    ///
    /// Several panes can show one child, each on a [share](Tty::share) of its `Tty`. They scroll and
    /// select apart, and the one that was last typed into sets the size.
    pub fn new(tty: Tty) -> Self {
        Self::with_options(tty, PaneOptions::default())
    }

    /// A focused pane with the given options.
    pub fn with_options(tty: Tty, options: PaneOptions) -> Self {
        let pane = Self::unannounced(tty, options);
        pane.introduce_focus();
        pane
    }

    /// Another pane on the same terminal, which scrolls, selects and searches apart from this one.
    ///
    /// It has this pane's options, but no focus, and it does not [fit](PaneOptions::fit) the child
    /// to its area: it shows the [last rows](PaneOptions::last_rows) with text, as a thumbnail
    /// should. Dropping it leaves the child running; see [`Tty::share`].
    pub fn second_view(&self) -> Self {
        let options = PaneOptions { fit: false, last_rows: true, ..self.options.clone() };
        let mut pane = Self::unannounced(self.tty.share(), options);
        pane.focused = false;
        pane
    }

    /// A pane whose child has not been told of its focus.
    fn unannounced(tty: Tty, options: PaneOptions) -> Self {
        Self {
            status: Arc::new(Status::new(&tty)),
            tty,
            options,
            focused: true,
            layout: Layout::default(),
            fitted: None,
            replaced: false,
            changed: true,
            dismissed_image: None,
            search: search::State::default(),
            copy: copy::State::default(),
            input: input::State::default(),
        }
    }

    /// Sets the keys that the pane takes from the child, such as [`Bindings::pager`], or
    /// [`Bindings::new`] for none.
    #[must_use]
    pub fn keys(mut self, keys: Bindings) -> Self {
        self.options.keys = keys;
        self
    }

    /// Surrounds the pane with a block. For one that changes, set [`PaneOptions::block`] before
    /// each draw.
    #[must_use]
    pub fn block(mut self, block: Block<'static>) -> Self {
        self.options.block = Some(block);
        self
    }

    /// The terminal: its emulator, title, progress and child.
    pub fn tty(&self) -> &Tty {
        &self.tty
    }

    /// The terminal, to restart it or to put another in its place.
    pub fn tty_mut(&mut self) -> &mut Tty {
        (self.fitted, self.replaced, self.changed) = (None, true, true);
        &mut self.tty
    }

    /// The viewer that the pane scrolls, selects and searches as.
    pub fn viewer(&self) -> Viewer {
        self.tty.viewer()
    }

    fn with_view<R>(&self, read: impl FnOnce(View<'_>) -> R) -> R {
        self.tty.with(|vt| read(vt.screen().view(self.viewer())))
    }

    fn with_view_mut<R>(&self, change: impl FnOnce(&mut ViewMut<'_>) -> R) -> R {
        self.tty.with_mut(|vt| change(&mut vt.view_mut(self.viewer())))
    }

    /// The options in force.
    pub fn options(&self) -> &PaneOptions {
        &self.options
    }

    /// The options, which may change at any time.
    pub fn options_mut(&mut self) -> &mut PaneOptions {
        self.changed = true;
        &mut self.options
    }

    /// Whether the pane takes keys and shows its cursor.
    pub fn is_focused(&self) -> bool {
        self.focused
    }

    /// Gives or takes the focus, and tells a child that asked to know. A pane without the focus
    /// ignores keys and pastes and shows no cursor. It still takes the mouse within its area.
    ///
    /// A child that turns focus reports on is told at once whether it has the focus.
    pub fn set_focused(&mut self, focused: bool) {
        if self.focused == focused {
            return;
        }
        (self.focused, self.changed) = (focused, true);
        self.focus_moved();
        self.publish();
    }

    /// The area of the last draw, with the block.
    pub fn area(&self) -> Rect {
        self.layout.whole
    }

    /// Where the last draw left the cursor, if it shows. [`draw`](Self::draw) places it; this is
    /// for a pane that is rendered as a widget.
    pub fn cursor_position(&self) -> Option<Position> {
        self.layout.cursor
    }

    /// How soon the pane wants another draw, even if nothing happens. It is `None` except while a
    /// selection is dragged past an edge or a long search goes on. Use it as the time-out of your
    /// wait for events.
    pub fn timeout(&self) -> Option<Duration> {
        if self.search.unfinished { Some(Duration::ZERO) } else { self.edge_scroll_timeout() }
    }

    /// The cell of the screen or scrollback at a position of the frame.
    pub fn point_at(&self, position: Position) -> Option<Point> {
        self.with_view(|view| self.layout.point_at(view, position))
    }

    /// The OSC 8 link or plain URL at a position of the frame.
    pub fn link_at(&self, position: Position) -> Option<LinkSpan> {
        self.with_view(|view| self.layout.link_at(view, position))
    }

    /// Selects the characters, words, lines or block from one point to another. Points come from
    /// [`point_at`](Self::point_at), a search, or the screen's line numbers.
    pub fn select(&mut self, kind: SelectionKind, from: Point, to: Point) {
        self.with_view_mut(|view| {
            view.start_selection(kind, from);
            view.extend_selection(to);
        });
    }

    /// The output and exit code of the last command, in a shell that marks them with OSC 133.
    pub fn last_command(&self) -> Option<CommandOutput> {
        self.tty.with(|vt| vt.screen().last_command())
    }

    /// The selected text, with wrapped lines joined. With nothing selected, that of the current match.
    pub fn selected_text(&self) -> Option<String> {
        self.with_view(search::selection_or_match)
    }
}
