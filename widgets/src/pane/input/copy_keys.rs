//! The keys of copy mode, and those that lead into it.

use nestty_emulator::{Key, KeyInput, Modifiers};

use crate::{Action, Bindings};

impl Bindings {
    /// Plain keys, for a pane that the user reads and does not type into, such as a task's log.
    ///
    /// | Keys | [`Action`] |
    /// |---|---|
    /// | Up, Down | `LineUp`, `LineDown` |
    /// | Page Up, Page Down | `PageUp`, `PageDown` |
    /// | Home, End | `Top`, `Bottom` |
    /// | `/`, `?` | `SearchForward`, `SearchBackward` |
    /// | `v` or `[` | `EnterCopyMode` |
    pub fn pager() -> Self {
        Self::new()
            .bind_key(Key::Up, Action::LineUp)
            .bind_key(Key::Down, Action::LineDown)
            .bind_key(Key::PageUp, Action::PageUp)
            .bind_key(Key::PageDown, Action::PageDown)
            .bind_key(Key::Home, Action::Top)
            .bind_key(Key::End, Action::Bottom)
            .bind_key('/', Action::SearchForward)
            .bind_key('?', Action::SearchBackward)
            .bind_key('v', Action::EnterCopyMode)
            .bind_key('[', Action::EnterCopyMode)
    }

    /// The keys of copy mode: tmux's vi keys. Digits before a key are a count.
    ///
    /// | Keys | [`Action`] |
    /// |---|---|
    /// | `h`, `j`, `k`, `l`, or the arrows | `MoveLeft`, `MoveDown`, `MoveUp`, `MoveRight` |
    /// | Backspace or Ctrl+H | `MoveLeft` |
    /// | `w`, `b`, `e` | `MoveNextWord`, `MovePreviousWord`, `MoveWordEnd` |
    /// | `W`, `B`, `E` | `MoveNextBigWord`, `MovePreviousBigWord`, `MoveBigWordEnd` |
    /// | `0` or Home, `^`, `$` or End | `MoveLineStart`, `MoveLineText`, `MoveLineEnd` |
    /// | `f`, `F` and a character | `JumpForward`, `JumpBackward` |
    /// | `t`, `T` and a character | `JumpTillForward`, `JumpTillBackward` |
    /// | `;`, `,` | `RepeatJump`, `ReverseJump` |
    /// | `{`, `}` | `MovePreviousParagraph`, `MoveNextParagraph` |
    /// | `[`, `]` | `MovePreviousPrompt`, `MoveNextPrompt` |
    /// | Ctrl+U, Ctrl+D | `MoveHalfPageUp`, `MoveHalfPageDown` |
    /// | Ctrl+B or Page Up, Ctrl+F or Page Down | `MovePageUp`, `MovePageDown` |
    /// | Ctrl+Y or `K`, Ctrl+E or `J` | `LineUp`, `LineDown` |
    /// | `H`, `M`, `L` | `MoveViewTop`, `MoveViewMiddle`, `MoveViewBottom` |
    /// | `g`, `G` | `MoveTop`, `MoveBottom` |
    /// | Space, `V`, Ctrl+V | `BeginSelection`, `SelectLines`, `ToggleBlock` |
    /// | `v` | `SelectOrToggleBlock` |
    /// | `o` | `OtherEnd` |
    /// | `/`, `?` | `SearchForward`, `SearchBackward` |
    /// | `n`, `N` | `RepeatSearch`, `ReverseSearch` |
    /// | Enter, Ctrl+J or `y` | `CopyAndLeave` |
    /// | `D` | `CopyToLineEnd` |
    /// | Esc | `Cancel` |
    /// | `q` or Ctrl+C | `LeaveCopyMode` |
    pub fn copy_mode() -> Self {
        use Action::*;
        let control = |letter| KeyInput::new(Key::Char(letter), Modifiers::CONTROL);
        #[rustfmt::skip]
        let moves: [(KeyInput, Action); 36] = [
            ('h'.into(), MoveLeft), ('j'.into(), MoveDown),
            ('k'.into(), MoveUp), ('l'.into(), MoveRight),
            (Key::Left.into(), MoveLeft), (Key::Down.into(), MoveDown),
            (Key::Up.into(), MoveUp), (Key::Right.into(), MoveRight),
            (Key::Backspace.into(), MoveLeft), (control('h'), MoveLeft),
            ('w'.into(), MoveNextWord), ('b'.into(), MovePreviousWord), ('e'.into(), MoveWordEnd),
            ('W'.into(), MoveNextBigWord), ('B'.into(), MovePreviousBigWord),
            ('E'.into(), MoveBigWordEnd),
            ('0'.into(), MoveLineStart), ('^'.into(), MoveLineText), ('$'.into(), MoveLineEnd),
            (Key::Home.into(), MoveLineStart), (Key::End.into(), MoveLineEnd),
            ('{'.into(), MovePreviousParagraph), ('}'.into(), MoveNextParagraph),
            ('['.into(), MovePreviousPrompt), (']'.into(), MoveNextPrompt),
            (control('u'), MoveHalfPageUp), (control('d'), MoveHalfPageDown),
            (control('b'), MovePageUp), (control('f'), MovePageDown),
            (Key::PageUp.into(), MovePageUp), (Key::PageDown.into(), MovePageDown),
            ('H'.into(), MoveViewTop), ('M'.into(), MoveViewMiddle), ('L'.into(), MoveViewBottom),
            ('g'.into(), MoveTop), ('G'.into(), MoveBottom),
        ];
        let bind = |keys: Self, (key, action)| keys.bind_key(key, action);
        (moves.into_iter().fold(Self::new(), bind))
            .bind_key('f', JumpForward)
            .bind_key('F', JumpBackward)
            .bind_key('t', JumpTillForward)
            .bind_key('T', JumpTillBackward)
            .bind_key(';', RepeatJump)
            .bind_key(',', ReverseJump)
            .bind_key(control('y'), LineUp)
            .bind_key(control('e'), LineDown)
            .bind_key('K', LineUp)
            .bind_key('J', LineDown)
            .bind_key(' ', BeginSelection)
            .bind_key('V', SelectLines)
            .bind_key(control('v'), ToggleBlock)
            .bind_key('v', SelectOrToggleBlock)
            .bind_key('o', OtherEnd)
            .bind_key('/', SearchForward)
            .bind_key('?', SearchBackward)
            .bind_key('n', RepeatSearch)
            .bind_key('N', ReverseSearch)
            .bind_key(Key::Enter, CopyAndLeave)
            .bind_key(control('j'), CopyAndLeave)
            .bind_key('y', CopyAndLeave)
            .bind_key('D', CopyToLineEnd)
            .bind_key(Key::Escape, Cancel)
            .bind_key('q', LeaveCopyMode)
            .bind_key(control('c'), LeaveCopyMode)
    }

    /// The keys of the search bar in copy mode: those of [`search_bar`](Self::search_bar), but
    /// Enter closes the bar and keeps the search.
    pub fn copy_search_bar() -> Self {
        Self::search_bar().bind_key(Key::Enter, Action::AcceptSearch)
    }
}
