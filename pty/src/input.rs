//! Input for the child. All of it waits in the emulator's queue until the child's side takes it.

use std::{fmt, io};

use nestty_emulator::internal::{EmulatorExt, send_key_in_line_mode};
use nestty_emulator::{Emulator, InputFull, KeyInput};

use crate::Tty;
use crate::recovery::Recovery;
use crate::remote::Edit;

/// The byte that Ctrl+C sends.
pub(crate) const CTRL_C: u8 = 0x03;

type SendKey = fn(&mut Emulator, KeyInput) -> Result<bool, InputFull>;

impl Tty {
    /// Queues a key, encoded as the child's modes ask. Returns whether they have a form for it.
    ///
    /// Ctrl+C and Ctrl+Z do not wait behind input that a Unix child is not reading: where they raise
    /// a signal, they discard that input, as the terminal driver does with its own. In line mode
    /// they and Ctrl+D have their plain form, whatever keyboard protocol has been left on.
    ///
    /// Ctrl+\\ is treated as Ctrl+C is. In line mode, releases and lone modifiers are not sent.
    ///
    /// On Windows the console asks for win32-input-mode (9001). Each call is then one press or one
    /// release, with the key codes of a US keyboard. While a program asks for the kitty protocol,
    /// it gets that instead.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn send_key(&self, key: impl Into<KeyInput>) -> io::Result<bool> {
        let key = key.into();
        self.send_with_keys(Some(format_args!("keys: {key}")), &[key], |vt, send_key| {
            send_key(vt, key)
        })
    }

    /// Queues the keys in `keys`, such as `"<C-w>v:wq<Enter>"`: all of them or none.
    /// [`KeyInput::parse_all`] gives the notation.
    ///
    /// They are encoded for the child's present modes, and arrive together, so wait for the screen
    /// to answer an `<Esc>` or a `<C-c>` before you send more. Many programs read `<Esc>` and the
    /// next key as Alt with that key, and vim discards the keys that arrive with a `<C-c>`.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](io::ErrorKind::InvalidInput) for an unknown name, and otherwise as for
    /// [`write`](Self::write).
    pub fn send_keys(&self, keys: &str) -> io::Result<()> {
        let parsed = KeyInput::parse_all(keys)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        self.send_with_keys(Some(format_args!("keys: {keys}")), &parsed, |vt, send_key| {
            parsed.iter().try_for_each(|&key| send_key(vt, key).map(drop))
        })
    }

    /// Queues a paste, in brackets if the child asked for them.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn paste(&self, text: &str) -> io::Result<()> {
        self.send(|vt| vt.send_paste(text))
    }

    /// Queues bytes for the child, as they are.
    ///
    /// # Errors
    ///
    /// Input is taken whole or not at all. The kind of error says why not:
    ///
    /// - [`BrokenPipe`](io::ErrorKind::BrokenPipe): the child has exited or the `Tty` is read-only.
    /// - [`WouldBlock`](io::ErrorKind::WouldBlock): the queue is [full](InputFull).
    /// - [`InvalidInput`](io::ErrorKind::InvalidInput): the child reads a line at a time, and the
    ///   system would cut a line of this length (over 4,095 bytes on Linux, 1,023 on macOS). All
    ///   input since the line began counts.
    ///
    /// # Long lines
    ///
    /// A line is judged by the child's mode at the time when it is queued. Keys, pastes and a paste's
    /// brackets all count towards its length, and erasing makes room.
    ///
    /// A child in raw mode takes a line of any length, but it may switch to line mode before it has
    /// read it. A shell does that when an earlier line of a paste starts a command. The long line, and
    /// the input after it, then wait until the child is in raw mode again.
    ///
    /// If the child waits for a line first, as `cat` does, they are dropped. The screen and
    /// [`take_error`](Self::take_error) say so, and the child may have read the line's start. Only
    /// Linux shows that a child is waiting, but Ctrl+D drops them on any Unix.
    pub fn write(&self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        let bytes = bytes.as_ref();
        self.send(|vt| vt.send_bytes(bytes))
    }

    /// Whether input is taken: false once the child has exited, and for a read-only `Tty`.
    pub fn is_writable(&self) -> bool {
        self.look().writable
    }

    /// Lets `queue` add input, and keeps either all of it or none.
    fn send<R>(&self, queue: impl FnOnce(&mut Emulator) -> Result<R, InputFull>) -> io::Result<R> {
        self.send_as(None, queue)
    }

    /// The same, with a `name` for the input's marker in the recording of a failure.
    pub(crate) fn send_as<R>(
        &self,
        name: Option<fmt::Arguments<'_>>,
        queue: impl FnOnce(&mut Emulator) -> Result<R, InputFull>,
    ) -> io::Result<R> {
        self.send_with_keys(name, &[], |vt, _| queue(vt))
    }

    /// The same, and tells `queue` how to send a key in the driver's present mode. `keys` are
    /// those that it sends, if it sends nothing else.
    fn send_with_keys<R>(
        &self,
        name: Option<fmt::Arguments<'_>>,
        keys: &[KeyInput],
        queue: impl FnOnce(&mut Emulator, SendKey) -> Result<R, InputFull>,
    ) -> io::Result<R> {
        let (queued, verdict) = self.change(|state| {
            if !state.writable {
                let reason = "the terminal takes no input: it has ended or is read-only";
                return Err(io::Error::new(io::ErrorKind::BrokenPipe, reason));
            }
            state.recover(Recovery::before_input);
            let is_line_mode = state.inlet.as_ref().is_some_and(|inlet| inlet.is_line_mode());
            let send_key: SendKey =
                if is_line_mode { send_key_in_line_mode } else { Emulator::send_key };
            let start = state.emulator.output_len();
            let queued = queue(&mut state.emulator, send_key).map_err(|full| {
                state.emulator.truncate_output(start);
                io::Error::new(io::ErrorKind::WouldBlock, full)
            })?;
            state.journal.name_input(name);
            let admitted = state.admit_input(start);
            state.journal.name_input(None);
            admitted?;
            if state.emulator.output_len() > start
                && let Some(size) = state.handles.note_typing(self.viewer())
            {
                state.edit(&Edit::Fit(size));
                // Who leads a remote terminal is for the other side to say.
                if let Some(change) = state.handles.replace_on_lead(self.viewer(), None)
                    && state.remote.is_none()
                {
                    change(&mut state.emulator);
                }
            }
            let Some(remote) = state.remote.clone() else { return Ok((queued, None)) };
            let typed = state.handles.leader().is_none_or(|leader| leader == self.viewer());
            let number = remote.send_input(&mut state.emulator, keys, typed)?;
            Ok((queued, number.map(|number| (remote, number))))
        })?;
        verdict.map_or(Ok(()), |(remote, number)| remote.await_input(number))?;
        Ok(queued)
    }
}
