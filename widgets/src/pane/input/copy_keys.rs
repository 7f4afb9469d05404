//! The keys of copy mode, and those that lead into it.

use nestty_emulator::Direction::{Backward, Forward};
use nestty_emulator::{Key, KeyInput, Modifiers, Motion};

use crate::{Action, Bindings};

impl Bindings {
    /// Plain keys, for a pane that the user reads and does not type into, such as a task's log.
    ///
    /// | Keys | Action |
    /// |---|---|
    /// | Up, Down, Page Up, Page Down, Home, End | scroll |
    /// | `/`, `?` | search down, up, in copy mode |
    /// | `v`, `[` | copy mode |
    pub fn pager() -> Self {
        Self::new()
            .bind_key(Key::Up, Action::LineUp)
            .bind_key(Key::Down, Action::LineDown)
            .bind_key(Key::PageUp, Action::PageUp)
            .bind_key(Key::PageDown, Action::PageDown)
            .bind_key(Key::Home, Action::Top)
            .bind_key(Key::End, Action::Bottom)
            .bind_key('/', Action::Search(Forward))
            .bind_key('?', Action::Search(Backward))
            .bind_key('v', Action::EnterCopyMode)
            .bind_key('[', Action::EnterCopyMode)
    }

    /// The keys of copy mode: tmux's vi keys. Digits before a key are a count.
    ///
    /// | Keys | Action |
    /// |---|---|
    /// | `h` `j` `k` `l`, arrows | move a character or row |
    /// | `w` `b` `e`, `W` `B` `E` | by words, big words |
    /// | `0` `^` `$`, Home, End | in the line |
    /// | `f` `F` `t` `T` and a character, `;` `,` | jump in the line, and again |
    /// | `{` `}`, `[` `]` | by paragraphs, prompts |
    /// | Ctrl+U, Ctrl+D; Ctrl+B, Ctrl+F, Page Up, Page Down | by half a page; a page |
    /// | Ctrl+Y, Ctrl+E, `K`, `J` | scroll a line |
    /// | `H` `M` `L`, `g` `G` | in the view; to the ends |
    /// | Space, `V`, Ctrl+V | select characters, lines, a block |
    /// | `v` | select characters; with a selection, switch to or from a block |
    /// | `o` | go to the selection's other end |
    /// | `/` `?`, `n` `N` | search down, up; again, the other way |
    /// | Enter, Ctrl+J, `y`; `D` | copy and leave; the same to the line's end |
    /// | Esc | drop the selection, or leave if there is none |
    /// | `q`, Ctrl+C | leave |
    pub fn copy_mode() -> Self {
        use Motion::*;
        let control = |letter| KeyInput::new(Key::Char(letter), Modifiers::CONTROL);
        #[rustfmt::skip]
        let moves: [(KeyInput, Motion); 36] = [
            ('h'.into(), Left), ('j'.into(), Down), ('k'.into(), Up), ('l'.into(), Right),
            (Key::Left.into(), Left), (Key::Down.into(), Down),
            (Key::Up.into(), Up), (Key::Right.into(), Right),
            (Key::Backspace.into(), Left), (control('h'), Left),
            ('w'.into(), NextWord), ('b'.into(), PreviousWord), ('e'.into(), WordEnd),
            ('W'.into(), NextBigWord), ('B'.into(), PreviousBigWord), ('E'.into(), BigWordEnd),
            ('0'.into(), LineStart), ('^'.into(), LineText), ('$'.into(), LineEnd),
            (Key::Home.into(), LineStart), (Key::End.into(), LineEnd),
            ('{'.into(), PreviousParagraph), ('}'.into(), NextParagraph),
            ('['.into(), PreviousPrompt), (']'.into(), NextPrompt),
            (control('u'), HalfPageUp), (control('d'), HalfPageDown),
            (control('b'), PageUp), (control('f'), PageDown),
            (Key::PageUp.into(), PageUp), (Key::PageDown.into(), PageDown),
            ('H'.into(), ViewTop), ('M'.into(), ViewMiddle), ('L'.into(), ViewBottom),
            ('g'.into(), Top), ('G'.into(), Bottom),
        ];
        let bind = |keys: Self, (key, motion)| keys.bind_key(key, Action::Move(motion));
        (moves.into_iter().fold(Self::new(), bind))
            .bind_key('f', Action::JumpTo(Forward))
            .bind_key('F', Action::JumpTo(Backward))
            .bind_key('t', Action::JumpTill(Forward))
            .bind_key('T', Action::JumpTill(Backward))
            .bind_key(';', Action::RepeatJump)
            .bind_key(',', Action::ReverseJump)
            .bind_key(control('y'), Action::LineUp)
            .bind_key(control('e'), Action::LineDown)
            .bind_key('K', Action::LineUp)
            .bind_key('J', Action::LineDown)
            .bind_key(' ', Action::BeginSelection)
            .bind_key('V', Action::SelectLines)
            .bind_key(control('v'), Action::ToggleBlock)
            .bind_key('v', Action::SelectOrToggleBlock)
            .bind_key('o', Action::OtherEnd)
            .bind_key('/', Action::Search(Forward))
            .bind_key('?', Action::Search(Backward))
            .bind_key('n', Action::RepeatSearch)
            .bind_key('N', Action::ReverseSearch)
            .bind_key(Key::Enter, Action::CopyAndLeave)
            .bind_key(control('j'), Action::CopyAndLeave)
            .bind_key('y', Action::CopyAndLeave)
            .bind_key('D', Action::CopyToLineEnd)
            .bind_key(Key::Escape, Action::Cancel)
            .bind_key('q', Action::LeaveCopyMode)
            .bind_key(control('c'), Action::LeaveCopyMode)
    }

    /// The keys of the search bar in copy mode: those of [`search_bar`](Self::search_bar), but
    /// Enter closes the bar and keeps the search.
    pub fn copy_search_bar() -> Self {
        Self::search_bar().bind_key(Key::Enter, Action::AcceptSearch)
    }
}
