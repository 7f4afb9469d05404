//! Between the library's types and the protocol's records and codes.

use std::io::{self, ErrorKind};
use std::time::Duration;

use nestty_emulator::internal::{MAX_DIMENSION, MAX_FILE_CELLS};
use nestty_emulator::{Emulator, Event, Style};

use super::{Alert, Answer, Change, Failure, Reading, Status};
use crate::activity::{InputState, Reader};
use crate::os_text::{os_bytes, os_string};
use crate::remote::{Action, Edit, Facts, Question};
use crate::{ExitStatus, ProcessInfo, Signal};

/// Characters of a text that the other side gives for a person to read.
const MAX_LABEL_CHARS: usize = 4096;

// The code of each of these is its place in the list.
const ACTIONS: [Action; 14] = [
    Action::Stop,
    Action::Kill,
    Action::HangUp,
    Action::Restart,
    Action::ResetModes,
    Action::Signal(Signal::Hangup),
    Action::Signal(Signal::Interrupt),
    Action::Signal(Signal::Quit),
    Action::Signal(Signal::Terminate),
    Action::Signal(Signal::Kill),
    Action::Signal(Signal::Stop),
    Action::Signal(Signal::Continue),
    Action::Signal(Signal::User1),
    Action::Signal(Signal::User2),
];
const QUESTIONS: [Question; 6] = [
    Question::ProcessId,
    Question::Foreground,
    Question::Directory,
    Question::Password,
    Question::Input { finds_pollers: false },
    Question::Input { finds_pollers: true },
];
const READERS: [Reader; 5] =
    [Reader::Unknown, Reader::Nobody, Reader::Blocked, Reader::BlockedBesideWork, Reader::Polling];
const ERRORS: [ErrorKind; 10] = [
    ErrorKind::Other,
    ErrorKind::NotFound,
    ErrorKind::PermissionDenied,
    ErrorKind::AlreadyExists,
    ErrorKind::InvalidInput,
    ErrorKind::WouldBlock,
    ErrorKind::BrokenPipe,
    ErrorKind::TimedOut,
    ErrorKind::Unsupported,
    ErrorKind::NotADirectory,
];

fn code_in<T: PartialEq>(list: &[T], value: &T) -> Option<u8> {
    list.iter().position(|listed| listed == value).map(|place| place as u8)
}

impl Action {
    pub(crate) fn code(self) -> u8 {
        code_in(&ACTIONS, &self).unwrap_or(u8::MAX)
    }

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        ACTIONS.get(usize::from(code)).copied()
    }
}

impl Question {
    pub(crate) fn code(self) -> u8 {
        code_in(&QUESTIONS, &self).unwrap_or(u8::MAX)
    }

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        QUESTIONS.get(usize::from(code)).copied()
    }
}

/// A text of the other side's, made safe to show.
pub(crate) fn printable(text: &str) -> String {
    text.chars().filter(|character| !character.is_control()).take(MAX_LABEL_CHARS).collect()
}

/// The nearest size that a snapshot can have.
pub(crate) fn fit_cells((cols, rows): (u16, u16)) -> (u16, u16) {
    let cols = cols.clamp(1, MAX_DIMENSION);
    let most_rows = (MAX_FILE_CELLS / usize::from(cols)).min(MAX_DIMENSION.into());
    (cols, rows.clamp(1, most_rows as u16))
}

pub(crate) fn millis(time: Duration) -> u64 {
    time.as_millis().try_into().unwrap_or(u64::MAX)
}

impl From<&Edit> for Change {
    fn from(edit: &Edit) -> Self {
        let plain = |kind| Self { kind, ..Self::default() };
        match edit {
            Edit::Resize(size) => Self { size: Some(*size), ..plain(0) },
            Edit::Fit(size) => Self { size: Some(*size), ..plain(1) },
            Edit::PrintLine(text, style) => {
                Self { text: Some(text.clone()), style: Some(style.sgr()), ..plain(2) }
            }
            Edit::Clear => plain(3),
            Edit::Reset => plain(4),
            Edit::AwaitCommand(line) => Self { text: line.clone(), ..plain(5) },
            Edit::ForgetCommand => plain(6),
        }
    }
}

impl Change {
    /// `None` for a kind that is not known, or that lacks a field.
    pub(crate) fn into_edit(self) -> Option<Edit> {
        Some(match self.kind {
            0 => Edit::Resize(fit_cells(self.size?)),
            1 => Edit::Fit(fit_cells(self.size?)),
            2 => Edit::PrintLine(self.text?, parse_style(&self.style?)?),
            3 => Edit::Clear,
            4 => Edit::Reset,
            5 => Edit::AwaitCommand(self.text),
            6 => Edit::ForgetCommand,
            _ => return None,
        })
    }
}

fn parse_style(parameters: &str) -> Option<Style> {
    if !parameters.bytes().all(|byte| matches!(byte, b'0'..=b';')) {
        return None;
    }
    let mut vt = Emulator::new(1, 1);
    vt.feed(format!("\x1b[{parameters}mx").as_bytes());
    Some(vt.screen().row(0)?.cell(0)?.style())
}

impl From<Alert> for Event {
    fn from(alert: Alert) -> Self {
        alert.notification.map_or(Self::Bell, |(title, body)| Self::Notification {
            title: printable(&title),
            body: printable(&body),
        })
    }
}

impl From<ExitStatus> for Status {
    fn from(status: ExitStatus) -> Self {
        let signal = status.signal().and_then(|signal| signal.try_into().ok());
        Self { code: status.is_known().then_some(status.code()), signal }
    }
}

impl From<Status> for ExitStatus {
    fn from(status: Status) -> Self {
        match status.signal {
            Some(signal) => Self::from_signal(signal.into()),
            None => status.code.map_or(Self::UNKNOWN, Self::from_code),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self { kind: code_in(&ERRORS, &error.kind()).unwrap_or(0), message: error.to_string() }
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        let kind = ERRORS.get(usize::from(failure.kind)).unwrap_or(&ErrorKind::Other);
        Self::new(*kind, printable(&failure.message))
    }
}

impl From<Facts> for Answer {
    fn from(facts: Facts) -> Self {
        Self {
            process_id: facts.process_id,
            foreground: facts.foreground.map(|process| (process.id, process.name)),
            directory: facts.directory.map(os_bytes),
            reads_password: facts.reads_password.then_some(true),
            input: facts.input.map(Into::into),
        }
    }
}

impl From<Answer> for Facts {
    fn from(answer: Answer) -> Self {
        let process = |(id, name): (u32, String)| ProcessInfo { id, name: printable(&name) };
        Self {
            process_id: answer.process_id,
            foreground: answer.foreground.map(process),
            directory: answer.directory.map(|directory| os_string(directory).into()),
            reads_password: answer.reads_password == Some(true),
            input: answer.input.map(Into::into),
        }
    }
}

impl From<InputState> for Reading {
    fn from(input: InputState) -> Self {
        let InputState { is_raw, echoes, has_unread, child_is_foreground, reader } = input;
        let reader = code_in(&READERS, &reader).unwrap_or(0);
        Self { is_raw, echoes, has_unread, child_is_foreground, reader }
    }
}

impl From<Reading> for InputState {
    fn from(reading: Reading) -> Self {
        let Reading { is_raw, echoes, has_unread, child_is_foreground, reader } = reading;
        let reader = *READERS.get(usize::from(reader)).unwrap_or(&Reader::Unknown);
        Self { is_raw, echoes, has_unread, child_is_foreground, reader }
    }
}
