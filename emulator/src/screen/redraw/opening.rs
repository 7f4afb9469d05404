//! Telling the start of a shell's redraw from its editing of a line, by the controls before it.

use super::Step;

/// How a shell starts a redraw. None does the same while it edits a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::screen) enum Manner {
    /// As bash: CR, an erase and CR, then up, an erase and CR for each further row.
    RowByRow,
    /// As fish: CR twice, then up. If the width is no news to it, the title and one CR.
    AtOnce,
    /// As zsh: CR once or twice, up, the end of underlining, and an erase of all that is below.
    EraseBelow,
}

/// What the last steps have been.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::screen) enum Stage {
    #[default]
    None,
    Return,
    ReturnAndErase,
    /// CR, an erase and CR, and any more of bash's start.
    ErasingRows,
    /// CR twice, and any steps up.
    ReturnedTwice,
    /// CR, any steps up, and the end of underlining.
    ReturnAndReset,
    Title,
    /// The title, CR, and any steps up.
    TitleAndReturn,
    /// Down, and an erase of all that is below, as before and after a list of completions.
    ErasedUnder,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::screen) struct Opening {
    pub(in crate::screen) stage: Stage,
    /// Whether the cursor has gone down, and has neither printed nor gone up since. No redraw
    /// starts there: a shell that had gone down itself would come back up first.
    pub(in crate::screen) went_down: bool,
}

impl Opening {
    /// Gives the manner if `step` is the first of a redraw proper, with the cursor at its start.
    pub(super) fn advance(&mut self, step: Step) -> Option<Manner> {
        use Stage::{
            ErasedUnder, ErasingRows, Return, ReturnAndErase, ReturnAndReset, ReturnedTwice, Title,
            TitleAndReturn,
        };
        let went_down = self.went_down;
        self.went_down = match step {
            Step::Down(_) => true,
            Step::Up(_) | Step::Print => false,
            _ => went_down,
        };
        let manner;
        (self.stage, manner) = match (self.stage, step) {
            (Return | ReturnedTwice | TitleAndReturn, Step::ToColumn(0)) => (ReturnedTwice, None),
            (ReturnAndErase | ErasingRows, Step::ToColumn(0)) => (ErasingRows, None),
            (Title, Step::ToColumn(0)) => (TitleAndReturn, None),
            (_, Step::ToColumn(0)) => (Return, None),
            (Return | ReturnedTwice | TitleAndReturn | ErasingRows, Step::Up(_)) => {
                (self.stage, None)
            }

            (Stage::None | ReturnAndErase | ErasedUnder, Step::Title) => (Title, None),
            (Return, Step::EndUnderline) => (ReturnAndReset, None),
            (_, Step::Title | Step::EndUnderline) => (self.stage, None),

            (Return, Step::Erase) => (ReturnAndErase, None),
            (ErasingRows, Step::Erase) => (ErasingRows, None),
            (_, Step::EraseBelow) if went_down => (ErasedUnder, None),

            (ErasingRows, Step::Print) => (Stage::None, Some(Manner::RowByRow)),
            (ReturnedTwice | TitleAndReturn, Step::Print) => (Stage::None, Some(Manner::AtOnce)),
            // It is bash's start if the first CR was the end of its last redraw.
            (ReturnedTwice | TitleAndReturn, Step::Erase) => (ReturnAndErase, Some(Manner::AtOnce)),
            (ReturnedTwice | TitleAndReturn | ReturnAndReset | ErasingRows, Step::EraseBelow) => {
                (Stage::None, Some(Manner::EraseBelow))
            }
            _ => (Stage::None, None),
        };
        if went_down { None } else { manner }
    }
}
