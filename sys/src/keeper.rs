//! What a process that outlives its app needs.

use std::io;
use std::os::fd::{AsFd, AsRawFd};

use crate::descriptors;
use crate::spawn::{LAST_SIGNAL, signal_set};

/// The effective user id of the process at the other end of a Unix socket.
#[cfg(any(target_os = "linux", target_os = "android"))]
pub fn peer_user(socket: impl AsFd) -> io::Result<u32> {
    let mut peer = libc::ucred { pid: 0, uid: u32::MAX, gid: u32::MAX };
    let mut len = size_of::<libc::ucred>() as libc::socklen_t;
    let (fd, place) = (socket.as_fd().as_raw_fd(), (&raw mut peer).cast());
    // SAFETY: the descriptor is open for the whole call, which writes at most `len` bytes to `peer`.
    let result =
        unsafe { libc::getsockopt(fd, libc::SOL_SOCKET, libc::SO_PEERCRED, place, &mut len) };
    if result == 0 { Ok(peer.uid) } else { Err(io::Error::last_os_error()) }
}

/// The effective user id of the process at the other end of a Unix socket.
#[cfg(not(any(target_os = "linux", target_os = "android")))]
pub fn peer_user(socket: impl AsFd) -> io::Result<u32> {
    let (mut user, mut group) = (u32::MAX, u32::MAX);
    // SAFETY: the descriptor is open for the whole call, which writes the two numbers.
    let result = unsafe { libc::getpeereid(socket.as_fd().as_raw_fd(), &mut user, &mut group) };
    if result == 0 { Ok(user) } else { Err(io::Error::last_os_error()) }
}

/// Keeps what this process has inherited from the programs that it starts: ignored signals, this
/// thread's blocked ones, and descriptors other than the standard streams.
pub fn drop_inheritance() {
    let is_inherited =
        |&signal: &i32| signal != libc::SIGPIPE && crate::signal_handler(signal) == libc::SIG_IGN;
    // SAFETY: the set is valid, the old mask is not asked for, and the rest are numbers. No handler
    // is replaced and no descriptor is closed, so nothing that other code owns goes away.
    unsafe {
        for signal in (1..=LAST_SIGNAL).filter(is_inherited) {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &signal_set(0), std::ptr::null_mut());
        for fd in descriptors::inheritable() {
            libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC);
        }
    }
}

/// Makes `SIGURG`, which is otherwise ignored, end a `poll` with `EINTR`.
pub fn interrupt_on_urgent_signal() {
    extern "C" fn do_nothing(_: libc::c_int) {}
    let handler: extern "C" fn(libc::c_int) = do_nothing;
    // SAFETY: the handler lives as long as the program, and does nothing.
    unsafe { libc::signal(libc::SIGURG, handler as libc::sighandler_t) };
}

/// Moves this process from the bootstrap namespace of its login session to that of its user. After
/// a logout, a process in the former loses the keychain, DNS and the user database.
///
/// Two of the functions are private to the system. They are looked up, so that apps link without
/// them, and if a step fails nothing changes.
#[cfg(target_os = "macos")]
pub fn outlive_login_session() {
    use std::ffi::{CStr, c_char, c_int, c_void};
    use std::mem::transmute;

    type Port = libc::mach_port_t;
    type GetRoot = unsafe extern "C" fn(Port, *mut Port) -> c_int;
    type LookUpUser = unsafe extern "C" fn(Port, *const c_char, libc::uid_t, *mut Port) -> c_int;
    const TASK_BOOTSTRAP_PORT: c_int = 4;
    unsafe extern "C" {
        static mut bootstrap_port: Port;
        static mach_task_self_: Port;
        fn task_set_special_port(task: Port, which: c_int, port: Port) -> c_int;
    }

    // SAFETY: each address is null, which is `None`, or that of libSystem's function, which has the
    // signature that it is given here. The calls write only to the two local ports. The global port
    // is one aligned word, which the system expects a process to set in this way.
    unsafe {
        let find = |name: &CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        let get_root = transmute::<*mut c_void, Option<GetRoot>>(find(c"bootstrap_get_root"));
        let look_up = find(c"bootstrap_look_up_per_user");
        let look_up = transmute::<*mut c_void, Option<LookUpUser>>(look_up);
        let (mut root, mut users) = (0, 0);
        if let Some((get_root, look_up)) = get_root.zip(look_up)
            && get_root(bootstrap_port, &mut root) == 0
            && look_up(root, std::ptr::null(), libc::getuid(), &mut users) == 0
            && task_set_special_port(mach_task_self_, TASK_BOOTSTRAP_PORT, users) == 0
        {
            bootstrap_port = users;
        }
    }
}

#[test]
fn the_peer_of_a_socket_pair_is_this_user() {
    let (socket, _peer) = std::os::unix::net::UnixStream::pair().unwrap();
    assert_eq!(peer_user(&socket).unwrap(), rustix::process::geteuid().as_raw());
}
