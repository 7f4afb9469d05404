//! The jobs on a pseudo-terminal.

use std::path::PathBuf;
use std::sync::Weak;

use rustix::io::Errno;
use rustix::process::{Pid, getpgid, test_kill_process_group};

use super::terminal::Terminal;
use super::{number, processes};
use crate::command::is_shell;
use crate::jobs::{Group, Jobs, Repair, ShellProcess};

pub(super) struct TerminalJobs {
    pub(super) terminal: Weak<Terminal>,
    pub(super) session: Pid,
}

fn pid(group: Group) -> Option<Pid> {
    Pid::from_raw(group.cast_signed())
}

impl Jobs for TerminalJobs {
    fn foreground(&self) -> Option<Group> {
        nestty_sys::foreground_group(&self.terminal.upgrade()?.master).map(number)
    }

    fn shell(&self, group: Group) -> Option<ShellProcess> {
        let leader = pid(group)?;
        // A login shell is `-zsh`, and some systems have `zsh-5.9`.
        let name = processes::name(leader)
            .filter(|name| is_shell(name.trim_matches(|it: char| !it.is_alphabetic())))?;
        let reaped = processes::reaped_count(leader);
        processes::may_control_jobs(leader).then_some(ShellProcess { name, reaped })
    }

    fn directory(&self, group: Group) -> Option<PathBuf> {
        processes::directory(pid(group)?)
    }

    fn exists(&self, group: Group) -> bool {
        pid(group).is_some_and(|group| test_kill_process_group(group) != Err(Errno::SRCH))
    }

    fn is_stopped(&self, group: Group) -> bool {
        let is_stopped_member =
            |member| getpgid(Some(member)).ok() == pid(group) && processes::is_stopped(member);
        self.exists(group)
            && processes::in_session(self.session)
                .is_ok_and(|all| all.into_iter().any(is_stopped_member))
    }

    fn repair_driver(&self, repair: Repair) {
        if let Some(terminal) = self.terminal.upgrade() {
            // It fails only once the terminal is revoked, which the exit will explain.
            let _ = terminal.repair(repair);
        }
    }

    fn has_output(&self) -> bool {
        self.terminal.upgrade().is_some_and(|terminal| terminal.has_output())
    }
}
