//! The keeper's last answer to each question, for when the app cannot wait for a new one.
//!
//! An old process id or directory is better than none. But an old answer on who reads the terminal
//! could have a command taken for one that asks a question. So any input or output outdates that.

use std::collections::BTreeMap;

use crate::activity::{InputState, Reader};
use crate::remote::{Facts, Question};

/// What stands in for an answer on the input that has not come. With it, nothing is typed and nothing
/// is cancelled. No answer at all would mean that there is no process to ask.
const BUSY: InputState = InputState {
    is_raw: true,
    echoes: false,
    has_unread: true,
    child_is_foreground: true,
    reader: Reader::Nobody,
};

#[derive(Default)]
pub(super) struct Answers {
    /// The questions that are on their way, by their ids, and whether input has followed each.
    open: BTreeMap<u64, (Question, bool)>,
    last: BTreeMap<Question, Answer>,
}

#[derive(Clone, PartialEq)]
struct Answer {
    facts: Facts,
    is_outdated: bool,
}

impl Answers {
    /// Whether it has never been answered.
    pub(super) fn is_new(&self, question: Question) -> bool {
        !self.last.contains_key(&question)
    }

    pub(super) fn is_open(&self, question: Question) -> bool {
        self.open.values().any(|&(open, _)| open == question)
    }

    pub(super) fn open(&mut self, id: u64, question: Question) {
        self.open.insert(id, (question, false));
    }

    /// Returns whether the answer differs from the last one.
    pub(super) fn take(&mut self, id: u64, facts: Facts) -> bool {
        let Some((question, is_outdated)) = self.open.remove(&id) else { return false };
        let answer = Answer { facts, is_outdated };
        self.last.insert(question, answer.clone()) != Some(answer)
    }

    /// An answer that `is_fresh` has just been waited for, and is as good as a look at a local child.
    pub(super) fn get(&self, question: Question, is_fresh: bool) -> Facts {
        let answer = self.last.get(&question).filter(|answer| is_fresh || !answer.is_outdated);
        answer
            .map_or(Facts { input: Some(BUSY), ..Facts::default() }, |answer| answer.facts.clone())
    }

    /// Notes something in the keeper's stream. Answers that come later have taken it into account.
    pub(super) fn note_traffic(&mut self) {
        for (question, answer) in &mut self.last {
            answer.is_outdated = matches!(question, Question::Input { .. });
        }
    }

    pub(super) fn note_own_input(&mut self) {
        self.note_traffic();
        for (question, is_outdated) in self.open.values_mut() {
            *is_outdated = matches!(question, Question::Input { .. });
        }
    }

    pub(super) fn clear(&mut self) {
        self.last.clear();
    }
}
