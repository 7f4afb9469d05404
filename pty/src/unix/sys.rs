//! The calls to the C library that no safe crate offers. This is nestty's only `unsafe` code.
//!
//! A child needs a new session, a controlling terminal, a directory and clean signals. std gives
//! the first two only through `fork`, whose time grows with the app's memory, and nix's
//! `posix_spawn` cannot change the directory.
#![allow(unsafe_code)]

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::Pid;

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
pub(super) use self::linux::Spawner;

/// No system has a signal with a higher number. Those that do not exist are refused, harmlessly.
const LAST_SIGNAL: libc::c_int = 128;

/// The session of a process. rustix's `getsid` must not be used on any process: its `Pid` cannot
/// hold session 0, which kernel threads are in.
pub(super) fn session_of(pid: Pid) -> Option<Pid> {
    // SAFETY: the call takes and returns plain numbers.
    let session = unsafe { libc::getsid(pid.as_raw_nonzero().get()) };
    Pid::from_raw(session.max(0))
}

/// The foreground process group of a terminal, if it has one. macOS says 0 for none, as it does
/// after the leader's exit, and rustix's `tcgetpgrp` puts that in a `Pid` unchecked.
pub(super) fn foreground_group(master: impl AsFd) -> Option<Pid> {
    // SAFETY: the descriptor is open for the whole call, which returns a plain number.
    let group = unsafe { libc::tcgetpgrp(master.as_fd().as_raw_fd()) };
    Pid::from_raw(group.max(0))
}

/// Makes the forked child of `command` lead a new session, with its standard input as the
/// controlling terminal, and with no signal ignored or blocked.
pub(super) fn lead_session_after_fork(command: &mut Command) {
    let prepare = || {
        let none = signal_set(0);
        // SAFETY: `none` is a valid set, the old mask is not asked for, and the rest are numbers.
        let failed = unsafe {
            for signal in 1..=LAST_SIGNAL {
                libc::signal(signal, libc::SIG_DFL);
            }
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut()) < 0
                || libc::setsid() < 0
                || libc::ioctl(libc::STDIN_FILENO, libc::TIOCSCTTY as _, 0) < 0
        };
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // SAFETY: between fork and exec only async-signal-safe calls may be made. `prepare` makes four
    // plain system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(prepare) };
}

/// The set of no signal for the byte 0, and of all for 0xFF. `sigfillset` leaves out the two that
/// glibc keeps for itself, and `posix_spawn` would then start the child with those ignored.
fn signal_set(byte: u8) -> libc::sigset_t {
    let mut set = MaybeUninit::<libc::sigset_t>::uninit();
    // SAFETY: this fills exactly one set. A set is only bits, so any bytes are valid.
    unsafe {
        set.as_mut_ptr().write_bytes(byte, 1);
        set.assume_init()
    }
}

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
mod linux {
    use std::ffi::{CStr, CString, c_char, c_int, c_short};
    use std::mem::MaybeUninit;
    use std::{io, ptr};

    use libc::{posix_spawn_file_actions_t, posix_spawnattr_t};
    use rustix::process::Pid;

    use super::signal_set;

    type AddChdir = unsafe extern "C" fn(*mut posix_spawn_file_actions_t, *const c_char) -> c_int;

    /// Starts children with `posix_spawn`, which borrows the app's memory instead of copying it.
    pub(in crate::unix) struct Spawner(AddChdir);

    impl Spawner {
        #[cfg(target_env = "musl")]
        pub(in crate::unix) fn new() -> Option<Self> {
            Some(Self(libc::posix_spawn_file_actions_addchdir_np))
        }

        /// `None` before glibc 2.29. The function is looked up, so that apps still link there.
        #[cfg(target_env = "gnu")]
        pub(in crate::unix) fn new() -> Option<Self> {
            let name = c"posix_spawn_file_actions_addchdir_np";
            // SAFETY: the name is a C string. The result is null, which is `None`, or the address
            // of glibc's function, whose signature is `AddChdir`.
            let add_chdir = unsafe {
                let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
                std::mem::transmute::<*mut libc::c_void, Option<AddChdir>>(address)
            };
            add_chdir.map(Self)
        }

        /// Runs the file `program` as the leader of a new session on the device `terminal`, with no
        /// signal ignored or blocked.
        pub(in crate::unix) fn spawn(
            &self,
            program: &CStr,
            arguments: &[CString],
            environment: &[CString],
            directory: Option<&CStr>,
            terminal: &CStr,
        ) -> io::Result<Pid> {
            let (arguments, environment) = (pointers(arguments), pointers(environment));
            let flags = libc::POSIX_SPAWN_SETSID as c_short
                | (libc::POSIX_SPAWN_SETSIGDEF | libc::POSIX_SPAWN_SETSIGMASK) as c_short;
            let mut attributes = MaybeUninit::<posix_spawnattr_t>::uninit();
            let mut actions = MaybeUninit::<posix_spawn_file_actions_t>::uninit();
            let (attributes, actions) = (attributes.as_mut_ptr(), actions.as_mut_ptr());
            let mut pid = 0;
            // SAFETY: each of the two objects is initialized before any other use, stays where it
            // is, and is destroyed once by a guard that is dropped before its storage. Every string
            // ends with NUL, both lists end with a null pointer, and all outlive the calls.
            unsafe {
                check(libc::posix_spawnattr_init(attributes))?;
                let _attributes = OnDrop(|| _ = libc::posix_spawnattr_destroy(attributes));
                check(libc::posix_spawnattr_setflags(attributes, flags))?;
                check(libc::posix_spawnattr_setsigdefault(attributes, &signal_set(0xFF)))?;
                check(libc::posix_spawnattr_setsigmask(attributes, &signal_set(0)))?;

                check(libc::posix_spawn_file_actions_init(actions))?;
                let _actions = OnDrop(|| _ = libc::posix_spawn_file_actions_destroy(actions));
                // The session is made before the actions run, and on Linux the first terminal that
                // a session's leader opens becomes its controlling terminal.
                let (path, mode) = (terminal.as_ptr(), libc::O_RDWR);
                check(libc::posix_spawn_file_actions_addopen(actions, 0, path, mode, 0))?;
                check(libc::posix_spawn_file_actions_adddup2(actions, 0, 1))?;
                check(libc::posix_spawn_file_actions_adddup2(actions, 0, 2))?;
                if let Some(directory) = directory {
                    check(self.0(actions, directory.as_ptr()))?;
                }

                let (argv, envp) = (arguments.as_ptr(), environment.as_ptr());
                let program = program.as_ptr();
                check(libc::posix_spawn(&mut pid, program, actions, attributes, argv, envp))?;
            }
            Pid::from_raw(pid).ok_or_else(|| io::Error::other("the system gave no process id"))
        }
    }

    /// A list as C takes it. `posix_spawn` does not write to the strings, in spite of the type.
    fn pointers(strings: &[CString]) -> Vec<*mut c_char> {
        strings.iter().map(|string| string.as_ptr().cast_mut()).chain([ptr::null_mut()]).collect()
    }

    fn check(error: c_int) -> io::Result<()> {
        if error == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(error)) }
    }

    struct OnDrop<F: FnMut()>(F);

    impl<F: FnMut()> Drop for OnDrop<F> {
        fn drop(&mut self) {
            self.0();
        }
    }
}
