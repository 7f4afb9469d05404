//! Where the scripts are put for a shell to read.
//!
//! Each user has one folder, with a folder in it for each version of a script. So nothing piles up,
//! and nothing has to be removed while a shell may still be starting.

use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use rustix::process::geteuid;

/// Keeps two threads from writing the same temporary file.
static WRITING: Mutex<()> = Mutex::new(());

/// The path of a file called `name` that holds `script`, and that no other user can change.
pub(super) fn write(name: &str, script: &str) -> Option<PathBuf> {
    let runtime = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
    let places = runtime.into_iter().chain([std::env::temp_dir()]);
    places.filter(|place| place.is_absolute()).find_map(|place| write_in(&place, name, script).ok())
}

fn write_in(place: &Path, name: &str, script: &str) -> io::Result<PathBuf> {
    check_place(place)?;
    let own = private_folder(place.join(format!("nestty-shell-{}", geteuid().as_raw())))?;
    let mut hasher = DefaultHasher::new();
    script.hash(&mut hasher);
    let folder = private_folder(own.join(format!("{:016x}", hasher.finish())))?;
    let path = folder.join(name);
    if !fs::read(&path).is_ok_and(|found| found == script.as_bytes()) {
        // Another process's shell must never read half of it.
        let _writing = WRITING.lock();
        let temporary = folder.join(std::process::id().to_string());
        fs::write(&temporary, script)?;
        fs::rename(&temporary, &path)?;
    }
    Ok(path)
}

/// Fails if another user could put a folder of theirs where ours is. After `su`, for one,
/// `XDG_RUNTIME_DIR` may still be the first user's.
fn check_place(place: &Path) -> io::Result<()> {
    let found = place.metadata()?;
    let has_trusted_owner = [0, geteuid().as_raw()].contains(&found.uid());
    let (others_may_write, is_sticky) = (found.mode() & 0o22 != 0, found.mode() & 0o1000 != 0);
    let is_safe = has_trusted_owner && (is_sticky || !others_may_write);
    if is_safe { Ok(()) } else { Err(ErrorKind::PermissionDenied.into()) }
}

/// Makes the folder, or checks that the one that is there is the user's alone.
fn private_folder(path: PathBuf) -> io::Result<PathBuf> {
    match DirBuilder::new().mode(0o700).create(&path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
        _ => {}
    }
    let found = path.symlink_metadata()?;
    let is_private =
        found.is_dir() && found.uid() == geteuid().as_raw() && found.mode() & 0o77 == 0;
    if is_private { Ok(path) } else { Err(ErrorKind::PermissionDenied.into()) }
}

#[test]
fn a_folder_that_others_can_write_to_is_not_used_and_a_changed_script_is_replaced() {
    use std::os::unix::fs::PermissionsExt;

    let place = std::env::temp_dir().join(format!("nestty-{}-scripts", std::process::id()));
    DirBuilder::new().recursive(true).mode(0o700).create(&place).unwrap();
    let path = write_in(&place, "script", "right").unwrap();
    fs::write(&path, "wrong").unwrap();
    assert_eq!(fs::read(write_in(&place, "script", "right").unwrap()).unwrap(), b"right");

    fs::set_permissions(path.ancestors().nth(2).unwrap(), fs::Permissions::from_mode(0o777))
        .unwrap();
    assert_eq!(
        write_in(&place, "script", "right").unwrap_err().kind(),
        ErrorKind::PermissionDenied
    );
    fs::remove_dir_all(place).unwrap();
}

#[test]
fn a_place_in_which_others_could_replace_the_folder_is_not_used() {
    use std::os::unix::fs::PermissionsExt;

    let place = std::env::temp_dir().join(format!("nestty-{}-place", std::process::id()));
    fs::create_dir_all(&place).unwrap();
    for (mode, is_used) in [(0o777, false), (0o1777, true), (0o755, true)] {
        fs::set_permissions(&place, fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(write_in(&place, "script", "text").is_ok(), is_used, "{mode:o}");
    }
    // Only root can give a folder away.
    if std::os::unix::fs::chown(&place, Some(geteuid().as_raw() + 1), None).is_ok() {
        assert!(write_in(&place, "script", "text").is_err());
    }
    fs::remove_dir_all(place).unwrap();
}
