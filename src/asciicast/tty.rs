//! Recording a `Tty`.

use std::ops::ControlFlow;
use std::time::Instant;

use super::Recorder;
use crate::{Emulator, Traffic, Tty, TtyBuilder};

impl Recorder {
    /// Has the builder's `Tty` recorded from its first byte: output, sizes and the exit.
    ///
    /// ```
    /// use nestty::Tty;
    /// use nestty::asciicast::{Header, Recorder};
    ///
    /// let recorder = Recorder::new(std::io::sink(), Header::default());
    /// let tty = recorder.tty(Tty::builder().size(40, 10)).read_only(&b"hello\n"[..])?;
    /// tty.wait();
    /// recorder.finish()?;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn tty(&self, builder: TtyBuilder) -> TtyBuilder {
        let recorder = self.clone();
        builder.watch(move |vt| recorder.follow(vt))
    }

    /// Records a `Tty` that is running, until [`finish`](Self::finish). The recording starts with
    /// the screen as it is now.
    pub fn attach(&self, tty: &Tty) {
        tty.watch(|vt| self.follow(vt));
    }

    /// Records the state of `vt`, and returns the callback that records what comes next.
    fn follow(
        &self,
        vt: &Emulator,
    ) -> impl FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send + use<> {
        let (cols, rows) = vt.screen().size();
        self.resize(cols, rows);
        let replay = |vt: &Emulator| vt.replay().scrollback(false).reports(false).to_bytes();
        let start = replay(vt);
        if start != replay(&Emulator::with_config(cols, rows, vt.config().clone())) {
            self.output(&start);
        }
        let (recorder, newline_mode) = (self.clone(), vt.config().newline_mode);
        move |at, traffic| {
            let mut state = recorder.lock();
            match traffic {
                // A player's line feed does not return the carriage.
                Traffic::Output(bytes) if newline_mode => {
                    let lines: Vec<_> = bytes.split(|&byte| byte == b'\n').collect();
                    state.write(at, |writer, time| writer.output(time, &lines.join(&b"\r\n"[..])));
                }
                Traffic::Output(bytes) | Traffic::Edit(bytes) => {
                    state.write(at, |writer, time| writer.output(time, bytes))
                }
                Traffic::Input(bytes) if recorder.records_input => {
                    state.write(at, |writer, time| writer.input(time, bytes));
                }
                Traffic::Resize { cols, rows } => state.resize(at, cols, rows),
                Traffic::Exit(status) => {
                    state.write(at, |writer, time| writer.exit(time, status.code()));
                }
                _ => {}
            }
            if state.has_ended() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
}
