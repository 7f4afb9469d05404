//! Text and then Enter, so that the Enter is not taken for a part of the text.
//!
//! Many programs take all that one read gives for a paste, or all that follows within some
//! milliseconds. So the Enter waits until the text has been read and drawn.

use std::io;
use std::time::{Duration, Instant};

use nestty_emulator::Key;

use crate::Tty;
use crate::wait::Next;

/// How long a program that reads single keys may leave the text unread.
const READ_TIMEOUT: Duration = Duration::from_secs(10);
/// How often it is checked whether it has read the text.
const READ_CHECK: Duration = Duration::from_millis(5);
/// The time from the read to the Enter. It is longer than any program is known to wait for more of
/// a paste.
const GAP: Duration = Duration::from_millis(150);
/// A program that is still drawing has this much longer, since it may not have got to the text yet.
const LONGEST_DRAWING: Duration = Duration::from_millis(350);
/// It has finished drawing when it has been quiet for this long.
const DRAWN: Duration = Duration::from_millis(50);

enum Phase {
    Start,
    Sent(Instant),
    Read(Instant),
}

impl Tty {
    /// Sends `text` as a paste and then presses Enter, so that a line editor, a chat agent or a
    /// question takes it as typed and submitted.
    ///
    /// For a program that reads single keys, it blocks until that has read the text and for about
    /// 150 ms more, or for 10 seconds if it does not read. At a marked prompt and for a program
    /// that reads lines it returns at once.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn submit(&self, text: &str) -> io::Result<()> {
        let mut phase = Phase::Start;
        self.step_until_done(|| self.submit_step(text, &mut phase))
    }

    /// [`submit`](Self::submit) as a future. If it is dropped, the text may stay without its Enter.
    pub async fn submit_async(&self, text: &str) -> io::Result<()> {
        let mut phase = Phase::Start;
        self.step_until_done_async(|| self.submit_step(text, &mut phase)).await
    }

    fn submit_step(&self, text: &str, phase: &mut Phase) -> Next<io::Result<()>> {
        let enter = || Next::Done(self.send_key(Key::Enter).map(drop));
        let moment = self.look().moment();
        let (input, now) = (self.input_state(false), Instant::now());
        let again = |time| Next::Again(moment.stamp, time);
        match *phase {
            _ if text.is_empty() || moment.exit.is_some() => enter(),
            Phase::Start => {
                if let Err(error) = self.paste(text) {
                    return Next::Done(Err(error));
                }
                let is_at_prompt = moment.shell.shell.is_some() && !moment.awaits_shell();
                if is_at_prompt || input.is_some_and(|input| !input.is_raw) {
                    return enter();
                }
                *phase = Phase::Sent(now);
                again(now)
            }
            Phase::Sent(time) => {
                let is_unread = moment.has_queued_input || input.is_some_and(|it| it.has_unread);
                if is_unread && now < time + READ_TIMEOUT {
                    return again(now + READ_CHECK);
                }
                *phase = Phase::Read(now);
                again(now + GAP)
            }
            Phase::Read(time) if now < time + GAP => again(time + GAP),
            Phase::Read(time) if moment.quiet < DRAWN && now < time + GAP + LONGEST_DRAWING => {
                again(now + DRAWN - moment.quiet)
            }
            Phase::Read(_) => enter(),
        }
    }
}
