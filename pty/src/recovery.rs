//! Undoing the modes that a job has left on when its shell shows the next prompt.
//!
//! The output alone does not say who set a mode, so [`Recovery`] also asks the system.
//!
//! - A shell *prompts* when it has the terminal and marks a prompt or turns bracketed paste on. The
//!   modes that are on while it prompts are its own.
//! - At its next prompt, if a job has run meanwhile, all other modes are undone. A shell on another
//!   machine is known only by its marks, which must say that a signal ended the command.
//! - A job that has only stopped keeps its screen, and gets its modes back with the terminal.
//! - A key that comes before any sign of a prompt undoes what a job was seen to leave.
//!
//! Each method returns the sequences that it has fed to the emulator.

use std::mem::replace;
use std::time::{Duration, Instant};

use nestty_emulator::Emulator;
use nestty_emulator::internal::{ProgramModes, PromptSigns, prompt_signs};

use crate::jobs::{Group, Jobs, Repair, ShellProcess};

/// No event says that a stopped job has the terminal again. It may print nothing, but the shell
/// does. So for this long after output we look at intervals.
const RESUME_WINDOW: Duration = Duration::from_secs(1);
const RESUME_INTERVAL: Duration = Duration::from_millis(10);

/// About the most that is kept of a shell's output on the alternate screen.
const LONGEST_TRAIL: usize = 64 * 1024;

pub(crate) struct Recovery {
    pub(crate) jobs: Box<dyn Jobs>,
    /// Those that have prompted, and still exist.
    shells: Vec<Shell>,
    /// Whether the last of them is prompting.
    is_prompting: bool,
    /// The modes before the first command, if that was typed ahead and we missed its prompt.
    before_first_command: Option<ProgramModes>,
    /// The last job that was seen to change the modes since a prompt.
    job: Option<Job>,
    stopped: Vec<Job>,
    /// The output on the alternate screen since a job last had the terminal.
    trail: Vec<u8>,
    /// As they were when they were last dealt with.
    signs: PromptSigns,
    modes: ProgramModes,
}

struct Shell {
    group: Option<Group>,
    /// `None` if it is on another machine.
    process: Option<ShellProcess>,
    modes: ProgramModes,
}

struct Job {
    group: Group,
    modes: ProgramModes,
}

impl Recovery {
    pub(crate) fn new(jobs: impl Jobs + 'static, vt: &Emulator) -> Self {
        Self {
            jobs: Box::new(jobs),
            shells: Vec::new(),
            is_prompting: false,
            before_first_command: None,
            job: None,
            stopped: Vec::new(),
            trail: Vec::new(),
            signs: prompt_signs(vt),
            modes: ProgramModes::default(),
        }
    }

    /// Follows `output`, which has just been parsed. `is_all` says that no more has been read.
    pub(crate) fn after_output(
        &mut self,
        vt: &mut Emulator,
        output: &[u8],
        is_all: bool,
    ) -> String {
        if !vt.live().is_alternate() || self.trail.len() > LONGEST_TRAIL {
            self.trail = Vec::new();
        }
        if vt.live().is_alternate() {
            self.trail.extend(output);
        }
        let (Some(modes), signs) = (ProgramModes::of(vt), prompt_signs(vt)) else {
            return String::new();
        };
        let is_new = modes != self.modes;
        if !is_new && signs == self.signs && !modes.is_alternate() {
            return self.resume_job(vt);
        }
        let group = self.jobs.foreground();
        let has_ended = replace(&mut self.signs.ends, signs.ends) != signs.ends;
        self.is_prompting &= !has_ended && self.shells.last().is_some_and(|it| it.group == group);
        if has_ended && self.shells.is_empty() {
            self.before_first_command.get_or_insert_with(|| self.modes.clone());
        }

        let is_jobs = self.job.as_ref().is_some_and(|job| Some(job.group) == group);
        let process = group.filter(|_| !is_jobs).and_then(|group| self.jobs.shell(group));
        let is_local = process.is_some();
        let has_started = signs.starts != self.signs.starts && signs.is_open;
        let mut fed = String::new();
        if has_started && (is_local || signs.marks != self.signs.marks) {
            // The sign may be that of a job that has ended, and whose clean-up is still to be read.
            if !is_all || self.jobs.has_output() {
                return fed;
            }
            fed = self.prompt(vt, Shell { group, process, modes }, signs);
        } else {
            if !is_local {
                self.trail.clear();
            }
            match (self.shells.last_mut(), group) {
                (Some(shell), _) if self.is_prompting => shell.modes.include(&modes),
                (_, Some(group)) if is_new && !is_local => self.job = Some(Job { group, modes }),
                _ => {}
            }
        }
        if has_ended || has_started {
            self.repair_driver();
        }
        fed += &self.resume_job(vt);
        (self.signs, self.modes) = (signs, ProgramModes::of(vt).unwrap_or_default());
        fed
    }

    /// Follows a sign of a prompt from `shell`, which has the present modes.
    fn prompt(&mut self, vt: &mut Emulator, mut shell: Shell, signs: PromptSigns) -> String {
        let name = |shell: &Shell| shell.process.as_ref().map(|process| process.name.clone());
        let is_same = |old: &mut Shell| old.group == shell.group && name(old) == name(&shell);
        let old = self.shells.extract_if(.., is_same).next();
        let old = old.or(self.before_first_command.take().map(|modes| {
            let process = name(&shell).map(|name| ShellProcess { name, reaped: None });
            Shell { group: shell.group, process, modes }
        }));
        self.shells.retain(|it| it.group.is_some_and(|group| self.jobs.exists(group)));
        self.stopped.retain(|job| self.jobs.exists(job.group));
        let (job, mut fed) = (self.job.take(), String::new());
        if let Some(old) = old {
            let has_run_job = match (&old.process, &shell.process) {
                (Some(then), Some(now)) => {
                    job.is_some() || now.reaped.is_none() || now.reaped != then.reaped
                }
                _ => signs.was_killed,
            };
            let now = shell.modes.clone();
            if self.is_prompting {
                shell.modes = old.modes;
                shell.modes.include(&now);
            } else if has_run_job {
                shell.modes = now.without_leftovers(&old.modes, job.as_ref().map(|it| &it.modes));
                if shell.modes != now {
                    self.note_if_stopped(job, &now);
                }
                fed = self.spare_stopped_jobs(shell.modes.clone(), &now).apply(vt, &self.trail);
            } else if !self.stopped.is_empty() {
                shell.modes = now.on_screen_of(&old.modes);
            }
        }
        self.shells.push(shell);
        self.is_prompting = true;
        fed
    }

    /// bash restores the driver's settings after a crash. zsh and fish take those that they find for
    /// the user's, and set them for each command until one has ended with better ones. zsh also sets
    /// them for its prompts.
    fn repair_driver(&self) {
        let Some(process) = self.shells.last().and_then(|shell| shell.process.as_ref()) else {
            return;
        };
        let is_zsh = process.name.contains("zsh");
        if is_zsh && self.is_prompting {
            self.jobs.repair_driver(Repair::ForEditor);
        } else if is_zsh || process.name.contains("fish") {
            self.jobs.repair_driver(Repair::InLineMode);
        }
    }

    /// What it turned off as it stopped, it will turn on again by itself.
    fn note_if_stopped(&mut self, job: Option<Job>, now: &ProgramModes) {
        if let Some(Job { group, modes }) = job.filter(|job| self.jobs.is_stopped(job.group)) {
            self.stopped.push(Job { group, modes: modes.still_on_in(now) });
        }
    }

    fn spare_stopped_jobs(&self, wanted: ProgramModes, now: &ProgramModes) -> ProgramModes {
        if self.stopped.is_empty() { wanted } else { wanted.on_screen_of(now) }
    }

    /// Makes sure that input is encoded for the program that will read it.
    pub(crate) fn before_input(&mut self, vt: &mut Emulator) -> String {
        self.repair_driver();
        let fed = self.resume_job(vt);
        self.undo_without_prompt(vt).unwrap_or(fed)
    }

    fn undo_without_prompt(&mut self, vt: &mut Emulator) -> Option<String> {
        let job = self.job.as_ref()?;
        let group = self.jobs.foreground().filter(|&group| group != job.group)?;
        if self.jobs.shell(group).is_none() || self.jobs.has_output() {
            return None;
        }
        let now = ProgramModes::of(vt)?;
        let shell = self.shells.iter().find(|shell| shell.group == Some(group));
        let wanted = match shell {
            // Its prompt will undo the rest. It may be running a function that wants those modes.
            Some(shell) => now.clone().with_keyboard_of(&now.without_leftovers(&shell.modes, None)),
            None => {
                self.jobs.repair_driver(Repair::Whole);
                let wanted = now.without_leftovers(&ProgramModes::default(), Some(&job.modes));
                self.stopped.retain(|job| self.jobs.exists(job.group));
                let job = self.job.take();
                self.note_if_stopped(job, &now);
                self.spare_stopped_jobs(wanted, &now)
            }
        };
        Some(wanted.apply(vt, &self.trail))
    }

    /// Gives a stopped job its modes back if it has the terminal again.
    pub(crate) fn resume_job(&mut self, vt: &mut Emulator) -> String {
        let Some(now) = self.stopped.first().and_then(|_| ProgramModes::of(vt)) else {
            return String::new();
        };
        let group = self.jobs.foreground();
        let Some(job) = self.stopped.extract_if(.., |job| Some(job.group) == group).last() else {
            return String::new();
        };
        // It may have run already, and set modes again by itself.
        let fed = job.modes.clone().added_to(&now).apply(vt, &self.trail);
        (self.job, self.is_prompting) = (Some(job), false);
        fed
    }

    /// When to call [`resume_job`](Self::resume_job) although nothing has happened.
    pub(crate) fn next_look(&self, last_output: Instant, now: Instant) -> Option<Instant> {
        let may_resume = !self.stopped.is_empty() && !self.is_prompting;
        (may_resume && now < last_output + RESUME_WINDOW).then(|| now + RESUME_INTERVAL)
    }

    /// Resets the emulator's modes, but for those that a prompting shell's line editor needs.
    /// Returns whether a shell is prompting.
    pub(crate) fn reset(&mut self, vt: &mut Emulator) -> bool {
        let editors = ProgramModes::of(vt).unwrap_or_default().of_line_editor();
        vt.reset_modes();
        self.job = None;
        if let Some(shell) = self.shells.last_mut().filter(|_| self.is_prompting) {
            editors.apply(vt, &[]);
            shell.modes = editors;
        }
        self.is_prompting
    }
}
