//! Starting a child on a terminal.
//!
//! A child needs a new session, a controlling terminal, a directory and clean signals. std gives
//! the first two only through `fork`, whose time grows with the app's memory, and nix's
//! `posix_spawn` cannot change the directory.

use std::io;
use std::mem::MaybeUninit;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::descriptors;

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
pub use self::linux::Spawner;

/// No system has a signal with a higher number. Those that do not exist are refused, harmlessly.
pub(crate) const LAST_SIGNAL: libc::c_int = 128;

/// Makes the forked child of `command` lead a new session, with its standard input as the
/// controlling terminal, with no signal ignored or blocked, and with no other descriptor of the app's.
pub fn lead_session_after_fork(command: &mut Command) {
    let inherited = descriptors::inheritable();
    let prepare = move || {
        let none = signal_set(0);
        // SAFETY: `none` is a valid set, the old mask is not asked for, and the rest are numbers.
        let failed = unsafe {
            for signal in 1..=LAST_SIGNAL {
                libc::signal(signal, libc::SIG_DFL);
            }
            // They are not closed, since std's pipe for errors may have taken one of the numbers.
            for &fd in &inherited {
                libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut()) < 0
                || libc::setsid() < 0
                || libc::ioctl(libc::STDIN_FILENO, libc::TIOCSCTTY as _, 0) < 0
        };
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // SAFETY: between fork and exec only async-signal-safe calls may be made. `prepare` makes only
    // plain system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(prepare) };
}

/// The set of no signal for the byte 0, and of all for 0xFF. `sigfillset` leaves out the two that
/// glibc keeps for itself, and `posix_spawn` would then start the child with those ignored.
pub(crate) fn signal_set(byte: u8) -> libc::sigset_t {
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
    use crate::descriptors::{self, FIRST_PRIVATE};

    type AddChdir = unsafe extern "C" fn(*mut posix_spawn_file_actions_t, *const c_char) -> c_int;
    type AddCloseFrom = unsafe extern "C" fn(*mut posix_spawn_file_actions_t, c_int) -> c_int;

    /// Starts children with `posix_spawn`, which borrows the app's memory instead of copying it.
    #[derive(Debug)]
    pub struct Spawner {
        add_chdir: AddChdir,
        /// glibc has it from 2.34 on.
        add_close_from: Option<AddCloseFrom>,
    }

    impl Spawner {
        /// Never `None` with musl.
        #[cfg(target_env = "musl")]
        pub fn new() -> Option<Self> {
            let add_chdir = libc::posix_spawn_file_actions_addchdir_np;
            Some(Self { add_chdir, add_close_from: None })
        }

        /// `None` before glibc 2.29. The functions are looked up, so that apps still link there.
        #[cfg(target_env = "gnu")]
        pub fn new() -> Option<Self> {
            use std::ffi::c_void;
            use std::mem::transmute;
            // SAFETY: the names are C strings. Each result is null, which is `None`, or the address
            // of glibc's function, which has the signature that it is given here.
            unsafe {
                let find = |name: &CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
                let chdir = find(c"posix_spawn_file_actions_addchdir_np");
                let close_from = find(c"posix_spawn_file_actions_addclosefrom_np");
                Some(Self {
                    add_chdir: transmute::<*mut c_void, Option<AddChdir>>(chdir)?,
                    add_close_from: transmute::<*mut c_void, Option<AddCloseFrom>>(close_from),
                })
            }
        }

        /// Runs the file `program` as the leader of a new session on the device `terminal`, with no
        /// signal ignored or blocked, and with no descriptor of the app's.
        pub fn spawn(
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
                    check((self.add_chdir)(actions, directory.as_ptr()))?;
                }
                if let Some(add_close_from) = self.add_close_from {
                    check(add_close_from(actions, FIRST_PRIVATE))?;
                } else {
                    for fd in descriptors::inheritable() {
                        check(libc::posix_spawn_file_actions_addclose(actions, fd))?;
                    }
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
