//! Choosing between the directory that a child reports and the one that the system knows.
//!
//! A report can be stale, since the next shell may send none. But it keeps the names of symbolic
//! links, and PowerShell changes its directory without telling the system.

use std::path::{Path, PathBuf};

use nestty_emulator::Emulator;

use crate::jobs::{Group, Jobs};

#[derive(Clone, Default)]
pub(crate) struct DirectoryReport {
    path: Option<String>,
    /// The system's answer when the report came.
    actual: Option<PathBuf>,
    /// The job that sent the report, unless the system's answer had changed since the one before.
    /// Such a job keeps the system informed, and may have moved on before we asked.
    stationary: Option<Group>,
}

impl DirectoryReport {
    /// `path` is a report from before the start, which the child has not made.
    #[cfg(unix)]
    pub(crate) fn at_start(command: &crate::Command, path: Option<&str>) -> Self {
        let actual = command.directory.as_deref().unwrap_or(Path::new(".")).canonicalize().ok();
        Self { path: path.map(Into::into), actual, stationary: None }
    }

    /// Notes who has made the report `path`, if it is new.
    pub(crate) fn follow(&mut self, path: Option<&str>, jobs: &dyn Jobs) {
        if path != self.path.as_deref() {
            let group = jobs.foreground();
            let actual = group.and_then(|group| jobs.directory(group));
            let stationary = group.filter(|_| actual == self.actual);
            *self = Self { path: path.map(Into::into), actual, stationary };
        }
    }

    /// `actual` is the foreground process and its directory, if the system can tell.
    pub(crate) fn choose(
        &self,
        reported: Option<PathBuf>,
        actual: Option<(Group, PathBuf)>,
    ) -> Option<PathBuf> {
        let Some((group, actual)) = actual else { return reported };
        let has_stayed = self.stationary == Some(group) && self.actual.as_ref() == Some(&actual);
        let holds = |path: &Path| {
            path.canonicalize().is_ok_and(|real| real == actual || has_stayed && real.is_dir())
        };
        Some(reported.filter(|path| path.is_absolute() && holds(path)).unwrap_or(actual))
    }
}

/// The reported directory, unless it is on another machine.
pub(crate) fn local_report(vt: &Emulator) -> Option<PathBuf> {
    let is_local = vt.directory_host().is_none_or(|host| is_same_host(host, &host_name()));
    vt.directory().filter(|_| is_local).map(PathBuf::from)
}

/// One of the two may lack the domain.
fn is_same_host(reported: &str, own: &str) -> bool {
    let is_short_for = |short: &str, full: &str| {
        full.split_once('.').is_some_and(|(name, _)| name.eq_ignore_ascii_case(short))
    };
    ["localhost", own].iter().any(|name| name.eq_ignore_ascii_case(reported))
        || is_short_for(reported, own)
        || is_short_for(own, reported)
}

#[cfg(unix)]
fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into()
}

#[cfg(not(unix))]
fn host_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

#[test]
fn a_host_may_be_named_with_or_without_its_domain() {
    for (reported, own) in [("localhost", "a"), ("A", "a"), ("a", "a.local"), ("a.lan", "a")] {
        assert!(is_same_host(reported, own), "{reported} {own}");
    }
    for (reported, own) in [("b", "a"), ("a.work", "a.home"), ("ab", "a")] {
        assert!(!is_same_host(reported, own), "{reported} {own}");
    }
}
