//! Everything that a `Tty`'s lock protects.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Emulator, Style};

use crate::ExitStatus;
use crate::activity::{Timeline, Watcher};
use crate::directory::DirectoryReport;
use crate::drag::Drag;
use crate::handles::{Handles, Wake};
use crate::inlet::{Inlet, Window};
use crate::jobs::Jobs;
use crate::recovery::Recovery;
use crate::remote::{Remote, Tap};
use crate::run::Awaited;
use crate::tasks::Tasks;
use crate::threads::contain_call;
use crate::traffic::{Journal, Note, OutputCallback};

/// The number of exits so far, of all `Tty`s.
static EXITS: AtomicU64 = AtomicU64::new(0);

pub(crate) struct State {
    /// Also the queue of input and replies, which stay in it until they are written.
    pub(crate) emulator: Emulator,
    /// The terminal of a running Unix child.
    pub(crate) inlet: Option<Box<dyn Inlet>>,
    /// A guest and a log have none.
    pub(crate) recovery: Option<Recovery>,
    pub(crate) directory: DirectoryReport,
    /// That of the command that the `Tty` was made with. The child may never have got there.
    pub(crate) first_directory: Option<PathBuf>,
    /// The way to the process that has the child, if this is a replica.
    pub(crate) remote: Option<Arc<dyn Remote>>,
    pub(crate) tap: Option<Tap>,
    pub(crate) output_callbacks: Vec<OutputCallback>,
    pub(crate) journal: Journal,
    /// The child or stream has ended. `exit` is set once the traffic callbacks know.
    pub(crate) finished: bool,
    pub(crate) exit: Option<ExitStatus>,
    /// Tells this `exit` from every other, also of another run or another `Tty`.
    pub(crate) exit_id: Option<u64>,
    /// The first error that the app has not taken yet.
    pub(crate) error: Option<io::Error>,
    /// Why input was refused or dropped, where no call could return that. The exit clears it.
    pub(crate) refusal: Option<io::Error>,
    /// Whether anybody is there to take input.
    pub(crate) writable: bool,
    /// The `Tty` has been dropped.
    pub(crate) dropped: bool,
    /// Counts restarts, so that a thread of an earlier child knows that it is done.
    pub(crate) run: u64,
    pub(crate) last_output: Option<Instant>,
    /// Output has arrived since `Tty::mark_seen`.
    pub(crate) unseen_output: bool,
    pub(crate) timeline: Timeline,
    pub(crate) watcher: Watcher,
    /// The command that `Tty::run` has typed, until its result has been given.
    pub(crate) awaited: Option<Awaited>,
    /// When the timer thread, if there is one, next looks.
    pub(crate) timer: Option<Instant>,
    /// The async tasks that wait on this `Tty`.
    pub(crate) tasks: Tasks,
    pub(crate) handles: Handles,
    /// Tells an in-process guest of input, a new size or the end.
    pub(crate) guest_wake: Option<Wake>,
    /// Called when the `Tty` is dropped, or its stream or guest is killed.
    pub(crate) closers: Vec<Wake>,
    /// Each shuts down a stream's socket, and holds it open until it is dropped.
    pub(crate) sockets: Vec<Wake>,
    /// The size that the child was last told.
    told: Option<Window>,
    pub(crate) drag: Drag,
}

impl State {
    pub(crate) fn new(emulator: Emulator) -> Self {
        Self {
            emulator,
            inlet: None,
            recovery: None,
            directory: DirectoryReport::default(),
            first_directory: None,
            remote: None,
            tap: None,
            output_callbacks: Vec::new(),
            journal: Journal::default(),
            finished: false,
            exit: None,
            exit_id: None,
            error: None,
            refusal: None,
            writable: true,
            dropped: false,
            run: 0,
            last_output: None,
            unseen_output: false,
            timeline: Timeline::default(),
            watcher: Watcher::default(),
            awaited: None,
            timer: None,
            tasks: Tasks::default(),
            handles: Handles::default(),
            guest_wake: None,
            closers: Vec::new(),
            sockets: Vec::new(),
            told: None,
            drag: Drag::default(),
        }
    }

    /// Whether output is still wanted.
    pub(crate) fn is_open(&self) -> bool {
        !self.dropped && !self.finished
    }

    pub(crate) fn note_output(&mut self, time: Instant) {
        self.last_output = Some(time);
        self.unseen_output = true;
        self.timeline.note_output(&self.emulator, time);
    }

    pub(crate) fn follow_jobs(&mut self, jobs: impl Jobs + 'static) {
        self.recovery = Some(Recovery::new(jobs, &self.emulator));
    }

    /// Runs a step of the recovery, and notes what that feeds as output. Returns whether it did.
    pub(crate) fn recover(
        &mut self,
        step: impl FnOnce(&mut Recovery, &mut Emulator) -> String,
    ) -> bool {
        let Some(recovery) = &mut self.recovery else { return false };
        let fed = step(recovery, &mut self.emulator);
        let has_fed = !fed.is_empty();
        if has_fed {
            self.show_to_tap(fed.as_bytes());
            self.journal.note(|| Note::Output(fed.into_bytes()));
        }
        has_fed
    }

    /// Call it after output has been parsed. `is_all` says that no more has been read.
    pub(crate) fn follow_output(&mut self, output: &[u8], is_all: bool) {
        self.recover(|recovery, vt| recovery.after_output(vt, output, is_all));
        if let Some(recovery) = &self.recovery {
            self.directory.follow(self.emulator.directory(), &*recovery.jobs);
        }
    }

    /// When to see whether a stopped job has been resumed.
    pub(crate) fn next_look_at_jobs(&self, now: Instant) -> Option<Instant> {
        self.recovery.as_ref()?.next_look(self.last_output?, now)
    }

    /// Keeps `error` for `Tty::take_error`, unless an earlier one is still waiting.
    pub(crate) fn keep_error(&mut self, error: io::Error) {
        self.error.get_or_insert(error);
    }

    pub(crate) fn window(&self) -> Window {
        let (cols, rows) = self.size_for_child();
        let (cell_width, cell_height) = self.emulator.cell_size();
        Window {
            cols,
            rows,
            pixel_width: cols.saturating_mul(cell_width),
            pixel_height: rows.saturating_mul(cell_height),
        }
    }

    /// The size, unless the child has been told it already.
    pub(crate) fn take_resize(&mut self) -> Option<Window> {
        let window = self.window();
        (self.told.replace(window) != Some(window)).then_some(window)
    }

    /// Accepts the input that the app has queued from `start` on, or takes it all back.
    pub(crate) fn admit_input(&mut self, start: usize) -> io::Result<()> {
        if !self.writable || self.emulator.output_len() <= start {
            return Ok(());
        }
        if let Some(inlet) = &mut self.inlet
            && let Err(error) = inlet.admit_input(&self.emulator, start)
        {
            self.emulator.truncate_output(start);
            return Err(error);
        }
        self.timeline.note_input(&self.emulator, start);
        self.end_drag();
        self.journal.note(|| Note::Input(self.emulator.peek_output(start).concat()));
        Ok(())
    }

    /// Drops the replies from `start` on if the child's terminal has no room for them.
    pub(crate) fn admit_replies(&mut self, start: usize) {
        if self.emulator.output_len() > start
            && let Some(inlet) = &mut self.inlet
            && !inlet.admit_replies(&self.emulator, start)
        {
            self.emulator.truncate_output(start);
        }
    }

    /// Gives the inlet a new size, and then queued input. With nobody to read it, input is dropped.
    /// Returns whether there is an error to wake the app for.
    pub(crate) fn pass_on(&mut self) -> bool {
        if self.remote.is_some() {
            return self.pass_on_to_remote();
        }
        if !self.writable {
            self.emulator.take_output();
        } else if self.has_outgoing()
            && let Some(mut inlet) = self.inlet.take()
        {
            let resized = self.take_resize().map_or(Ok(()), |window| inlet.resize(window));
            let sent = inlet.send(&mut self.emulator);
            self.inlet = Some(inlet);
            match sent.and(resized) {
                Ok(()) => return false,
                Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
                    // The person who pasted it may never see the error.
                    self.emulator.print_line(&error.to_string(), Style::default());
                    self.refusal = Some(error);
                }
                Err(error) => self.keep_error(error),
            }
            self.handles.rearm_all();
            return true;
        }
        false
    }

    /// Whether input or a new size waits to be passed on.
    pub(crate) fn has_outgoing(&self) -> bool {
        self.writable && (self.emulator.has_output() || self.told != Some(self.window()))
    }

    /// The guest's callback, if it has input to read or a size that it has not been told of.
    pub(crate) fn alert_guest(&mut self) -> Option<Wake> {
        if self.guest_wake.is_none() || !self.has_outgoing() {
            return None;
        }
        self.take_resize();
        self.guest_wake.clone()
    }

    /// Shows the app the exit. That wakes it even if it has not looked since the last wake.
    pub(crate) fn publish_exit(&mut self, status: ExitStatus) {
        self.exit = Some(status);
        self.refusal = None;
        self.exit_id = Some(EXITS.fetch_add(1, Ordering::Relaxed));
        self.handles.rearm_all();
        if let Err(error) = contain_call("the emulator", || self.emulator.finish()) {
            self.keep_error(error);
        }
    }

    /// Gives a new child a terminal in its default modes, below what the last one left.
    pub(crate) fn begin_run(&mut self) {
        self.emulator.begin_program();
        self.journal.note(|| Note::replay_of(&self.emulator));
        self.emulator.take_output();
        self.finished = false;
        self.exit = None;
        self.exit_id = None;
        self.writable = true;
        self.told = None;
        self.end_drag();
        (self.awaited, self.timeline) = Default::default();
        self.run += 1;
    }
}
