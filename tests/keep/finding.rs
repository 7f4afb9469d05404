//! The folder, the names in it, and who gets in.

use std::fs::{self, Permissions};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, lchown, symlink};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use nestty::{Command, Keeper, StateFile, Tty};

use crate::{Home, sees, until};

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o777
}

#[test]
fn a_name_is_never_a_path() {
    let (home, long) = (Home::new(), "x".repeat(65));
    for name in
        ["", ".", "..", "../out", "a/b", "/tmp/a", "-a", ".a", "a b", "a\0", "\x1b[m", &long]
    {
        let error = Tty::builder().keep(home.keeper(name), Command::new("true")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput, "{name:?}");
        assert!(!error.to_string().contains(char::is_control));
        assert_eq!(home.keeper(name).stop().unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(fs::read_dir(&home.root).unwrap().count(), 0);

    let names = ["a.nestty", "me@host:1+2", "日本語"];
    let start = |name| Tty::builder().keep(home.keeper(name), Command::new("cat")).unwrap();
    let _panes = names.map(start);
    assert_eq!(home.names(), names);
}

#[test]
fn the_folder_is_private_and_holds_nothing_of_the_screen() {
    let home = Home::new();
    let tty = home.start("echo secret; read a");
    sees(&tty, "secret");
    assert_eq!((mode(&home.folder), mode(&home.folder.join("one.nestty"))), (0o700, 0o600));
    let mut files = home.files();
    files.retain(|file| file != "one.nestty-agent");
    assert_eq!(files, ["one.nestty", "one.nestty-lock"]);
    let lock = fs::read_to_string(home.folder.join("one.nestty-lock")).unwrap();
    assert_eq!(lock.parse().ok(), home.describe().keeper_id);
}

#[test]
fn the_files_of_other_programs_in_the_folder_are_left_alone() {
    let home = Home::new();
    assert_eq!(home.names(), [""; 0]);
    let files = ["Cargo.lock", "one.agent", "one.lock", "one.sock"];
    files.iter().for_each(|file| fs::write(home.folder.join(file), "mine").unwrap());
    let _state = StateFile::open(home.folder.join("state")).unwrap();
    let _tty = home.start("read a");
    assert_eq!(home.names(), ["one"]);
    home.one().stop().unwrap();
    for file in files {
        assert_eq!(fs::read_to_string(home.folder.join(file)).unwrap(), "mine");
    }
}

#[test]
fn a_folder_that_others_can_use_is_refused_unless_it_is_new() {
    let home = Home::new();
    let with_mode = |mode| {
        fs::set_permissions(&home.folder, Permissions::from_mode(mode)).unwrap();
        Keeper::list_in(&home.folder).map_err(|error| error.kind())
    };
    fs::create_dir(&home.folder).unwrap();
    assert_eq!(with_mode(0o777), Err(ErrorKind::PermissionDenied));
    assert_eq!((with_mode(0o755), mode(&home.folder)), (Ok(Vec::new()), 0o700));
    fs::write(home.folder.join("notes"), "").unwrap();
    assert_eq!((with_mode(0o755), mode(&home.folder)), (Err(ErrorKind::PermissionDenied), 0o755));
}

#[test]
fn a_folder_or_a_link_of_another_user_is_refused() {
    let home = Home::new();
    let link = home.root.join("link");
    assert_eq!(home.names(), [""; 0]);
    symlink(&home.folder, &link).unwrap();
    Keeper::list_in(&link).unwrap();
    let is_refused =
        |path: &Path| Keeper::list_in(path).unwrap_err().to_string().contains("another user");
    // Only root can give a file away. Anybody else can use a folder of root's.
    if lchown(&link, Some(12345), None).is_err() {
        return assert!(is_refused(Path::new("/usr")));
    }
    assert!(is_refused(&link) && is_refused(&link.join("")));
    chown(&home.folder, Some(12345), None).unwrap();
    assert!(is_refused(&home.folder));
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_may_be_deeper_than_a_sockets_path_allows() {
    let mut home = Home::new();
    home.folder.push("deep".repeat(40));
    drop(home.start("echo found; read a"));
    sees(&home.attach(), "found");
}

#[test]
fn a_dead_keepers_socket_gives_way_to_a_new_one() {
    let home = Home::new();
    assert_eq!(home.names(), [""; 0]);
    drop(UnixListener::bind(home.folder.join("one.nestty")).unwrap());
    fs::write(home.folder.join("one.nestty-lock"), "1").unwrap();
    sees(&Tty::builder().keep(home.one(), home.sh("echo new")).unwrap(), "new");
}

#[test]
fn a_live_keeper_outlasts_the_deleting_of_its_socket_or_its_lock() {
    let home = Home::new();
    let child = home.start("read a").process_id();
    for file in ["one.nestty", "one.nestty-lock"] {
        fs::remove_file(home.folder.join(file)).unwrap();
        let new = Tty::builder().keep_new(home.one(), Command::new("cat"));
        assert_eq!(new.unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(home.attach().process_id(), child);
    }
    let keeper = home.describe().keeper_id.unwrap();
    fs::remove_dir_all(&home.folder).unwrap();
    until(|| {
        crate::send_signal("URG", keeper);
        home.folder.join("one.nestty").exists()
    });
    assert_eq!(home.attach().process_id(), child);
}

#[test]
fn a_client_that_sends_nonsense_or_nothing_loses_only_its_own_connection() {
    let home = Home::new();
    let tty = home.start("exec cat");
    let connect = || UnixStream::connect(home.folder.join("one.nestty")).unwrap();
    let greeted = |rest: &[u8]| [b"\x89nestty keeper\n\x01\0", rest].concat();
    let too_long = greeted(b"\x09\xff\xff\xff\xff");
    for nonsense in [vec![b'x'; 70_000], too_long, greeted(b"\x06\x01\0\0\0\xff")] {
        let mut socket = connect();
        // The keeper may close it in the middle, and does by the end.
        let _ = socket.write_all(&nonsense);
        let _ = socket.read_to_end(&mut Vec::new());
    }
    let _silent: Vec<_> = (0..130).map(|_| connect()).collect();
    tty.write("alive").unwrap();
    sees(&home.attach(), "alive");
}
