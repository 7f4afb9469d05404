//! Between the library's types and the protocol's records and codes.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::time::Duration;

use nestty_emulator::internal::{MAX_DIMENSION, MAX_FILE_CELLS};
use nestty_emulator::{Config, Dialect, Emulator, Event, Permissions, Rgb, Style, Theme};

use super::{Alert, Answer, Bytes, Change, Failure, Host, List, Program, Settings, Status};
use crate::remote::{Action, Edit, Facts, Question};
use crate::{Command, ExitStatus, ProcessInfo, Signal};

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
const QUESTIONS: [Question; 4] =
    [Question::ProcessId, Question::Foreground, Question::Directory, Question::Password];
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

pub(crate) fn os_bytes(text: impl AsRef<OsStr>) -> Bytes {
    text.as_ref().as_encoded_bytes().to_vec().into()
}

pub(crate) fn os_string(bytes: Bytes) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.into());
    #[cfg(not(unix))]
    String::from_utf8_lossy(&bytes).into_owned().into()
}

impl From<&Command> for Program {
    fn from(command: &Command) -> Self {
        let variable =
            |(name, value): &(_, Option<_>)| (os_bytes(name), value.as_ref().map(os_bytes));
        Self {
            path: os_bytes(command.program()),
            arguments: List(command.args.iter().map(os_bytes).collect()),
            variables: List(command.env.iter().map(variable).collect()),
            inherit_variables: command.inherit_env,
            directory: command.directory.as_ref().map(os_bytes),
            invite_progress: command.invite_progress,
            keep_outer_identity: command.keep_outer_identity,
            keep_jobs: command.keep_jobs,
            grace_period_ms: millis(command.grace_period),
            shell_integration: command.shell_integration,
        }
    }
}

/// It names every field, so that a new one does not compile until a keeper is told of it.
impl From<Program> for Command {
    fn from(program: Program) -> Self {
        let variable = |(name, value): (_, Option<_>)| (os_string(name), value.map(os_string));
        Self {
            program: os_string(program.path),
            args: program.arguments.0.into_iter().map(os_string).collect(),
            env: program.variables.0.into_iter().map(variable).collect(),
            inherit_env: program.inherit_variables,
            directory: program.directory.map(|directory| os_string(directory).into()),
            invite_progress: program.invite_progress,
            keep_outer_identity: program.keep_outer_identity,
            keep_jobs: program.keep_jobs,
            shell_integration: program.shell_integration,
            grace_period: Duration::from_millis(program.grace_period_ms),
        }
    }
}

/// The permissions, from the lowest bit up.
fn permission_bits(permissions: &mut Permissions) -> impl Iterator<Item = (u32, &mut bool)> {
    let switches = [
        &mut permissions.read_clipboard,
        &mut permissions.report_title,
        &mut permissions.checksum,
        &mut permissions.resize,
        &mut permissions.image_files,
        &mut permissions.lock_keyboard,
    ];
    (0..).map(|place| 1 << place).zip(switches)
}

impl From<&Config> for Settings {
    fn from(config: &Config) -> Self {
        let mut permissions = config.permissions;
        let granted = permission_bits(&mut permissions).filter(|(_, granted)| **granted);
        Self {
            scrollback: config.scrollback as u64,
            console_dialect: config.dialect == Dialect::WindowsConsole,
            permissions: granted.map(|(bit, _)| bit).sum(),
            grapheme_clusters: config.grapheme_clusters,
            newline_mode: config.newline_mode,
            sync_timeout_ms: millis(config.sync_timeout),
            progress_timeout_ms: config.progress_timeout.map(millis),
            images: config.images,
            conpty: config.conpty,
        }
    }
}

impl Settings {
    /// `config` with these settings in place of its own.
    pub(crate) fn over(&self, mut config: Config) -> Config {
        config.scrollback = self.scrollback.try_into().unwrap_or(usize::MAX);
        config.dialect =
            if self.console_dialect { Dialect::WindowsConsole } else { Dialect::Xterm };
        for (bit, granted) in permission_bits(&mut config.permissions) {
            *granted = self.permissions & bit != 0;
        }
        config.grapheme_clusters = self.grapheme_clusters;
        config.newline_mode = self.newline_mode;
        config.sync_timeout = Duration::from_millis(self.sync_timeout_ms);
        config.progress_timeout = self.progress_timeout_ms.map(Duration::from_millis);
        config.images = self.images;
        config.conpty = self.conpty;
        config
    }
}

fn colors_of(theme: &mut Theme) -> impl Iterator<Item = &mut Rgb> {
    let defaults = [&mut theme.foreground, &mut theme.background, &mut theme.cursor];
    defaults.into_iter().chain(&mut theme.ansi)
}

impl Host {
    pub(crate) fn new(theme: Theme, cell_size: Option<(u16, u16)>) -> Self {
        Self { colors: Self::colors(theme), cell_size, focus: None, clipboard: None }
    }

    pub(crate) fn colors(mut theme: Theme) -> [u32; 19] {
        let mut colors = [0; 19];
        for (number, Rgb { r, g, b }) in colors.iter_mut().zip(colors_of(&mut theme)) {
            *number = u32::from_be_bytes([0, *r, *g, *b]);
        }
        colors
    }

    pub(crate) fn theme(&self) -> Theme {
        let mut theme = Theme::default();
        for (color, [_, r, g, b]) in colors_of(&mut theme).zip(self.colors.map(u32::to_be_bytes)) {
            *color = Rgb::new(r, g, b);
        }
        theme
    }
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
            input: None,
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
        }
    }
}
