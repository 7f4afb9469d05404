//! What the system knows about the jobs on a child's terminal.

use std::path::PathBuf;

/// The id of a job's process group.
pub(crate) type Group = u32;

/// Each method is called under the `Tty`'s lock. The defaults are for a child about which the
/// system knows nothing: a stream, or a Windows console.
pub(crate) trait Jobs: Send {
    /// The job that has the terminal.
    fn foreground(&self) -> Option<Group> {
        None
    }

    /// The group's leader, if that is an interactive shell.
    fn shell(&self, _: Group) -> Option<ShellProcess> {
        None
    }

    /// The working directory of the group's leader.
    fn directory(&self, _: Group) -> Option<PathBuf> {
        None
    }

    fn exists(&self, _: Group) -> bool {
        true
    }

    fn is_stopped(&self, _: Group) -> bool {
        false
    }

    /// Mends the driver's settings if signals are off, as a full-screen program leaves them.
    fn repair_driver(&self, _: Repair) {}

    /// Whether output is waiting to be read.
    fn has_output(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repair {
    /// Turns signals and the translation of line ends back on.
    ForEditor,
    /// The same, but only in line mode, where no full-screen program can be at work.
    InLineMode,
    /// Also turns line mode and echo on.
    Whole,
}

pub(crate) struct ShellProcess {
    pub(crate) name: String,
    /// A number that changes whenever one of its children has ended, where the system has one.
    pub(crate) reaped: Option<u64>,
}

pub(crate) struct UnknownJobs;

impl Jobs for UnknownJobs {}
