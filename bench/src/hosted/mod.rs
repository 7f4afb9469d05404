//! An app with one pane, in a terminal at the far end of a simulated link.

mod host;

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::{env, fs};

use nestty::{Command, Session};
use pty_process::blocking as pty;

pub use self::host::{Host, Link};
use crate::Result;
use crate::options::Options;
use crate::workloads::SIZE;

/// Makes this executable nestty's app. The pane's program follows.
pub const APP_FLAG: &str = "--pane";

const SESSION: &str = "bench";

/// The README's program, with no border.
pub fn app(args: &[String]) -> Result<ExitCode> {
    let [program] = args else { return Err("give a program".into()) };
    let mut session = Session::new()?;
    let mut pane = session.spawn(Command::new(program), session.area(), None)?;
    loop {
        session.draw(|frame| pane.draw(frame, frame.area()))?;
        if let Some(status) = session.step(&mut pane)? {
            return Ok(status.into());
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum App {
    Nestty,
    Tmux,
    Zellij,
}

impl App {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nestty => "nestty",
            Self::Tmux => "tmux",
            Self::Zellij => "zellij",
        }
    }

    /// nestty, and those of `peers` that are installed.
    pub fn field(peers: &[Self], options: &Options) -> Vec<Self> {
        let is_there = |peer: &&Self| process::Command::new(peer.name()).arg("-V").output().is_ok();
        options.field([&Self::Nestty].into_iter().chain(peers.iter().filter(is_there)).copied())
    }
}

/// The home of the apps, with their settings and sockets. It is removed on drop.
pub struct Folder(PathBuf);

impl Folder {
    /// Each app has one pane with 10,000 rows of scrollback, and shows nothing else.
    pub fn new() -> Result<Self> {
        let folder = Self(env::temp_dir().join(format!("nestty-hosted-{}", process::id())));
        fs::create_dir(&folder.0)?;
        folder.write("tmux.conf", "set -g status off\nset -g history-limit 10000\n")?;
        let layout = folder.write("layout.kdl", "layout {\npane borderless=true\n}\n")?;
        let zellij = format!(
            "default_shell {:?}\ndefault_layout {layout:?}\nscroll_buffer_size 10000\n\
             show_startup_tips false\nshow_release_notes false\nsession_serialization false\n\
             on_force_close \"quit\"\n",
            folder.0.join("pane"),
        );
        folder.write("zellij.kdl", zellij)?;
        Ok(folder)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf> {
        fs::write(self.0.join(name), contents)?;
        Ok(self.0.join(name))
    }

    /// Starts `app`. Its pane runs `script` in this folder, with this executable as `$BENCH`.
    pub fn start(&self, app: App, script: &str, link: Link, images: &str) -> Result<Running<'_>> {
        let pane = self.write("pane", format!("#!/bin/sh\n{script}\n"))?;
        fs::set_permissions(&pane, fs::Permissions::from_mode(0o700))?;
        let command = match app {
            App::Nestty => pty::Command::new(env::current_exe()?).arg(APP_FLAG).arg(pane),
            App::Tmux => pty::Command::new("tmux")
                .args(["-f", "tmux.conf", "-S", "tmux.socket", "new-session"])
                .arg(pane),
            App::Zellij => {
                pty::Command::new("zellij").args(["--config", "zellij.kdl", "--session", SESSION])
            }
        };
        let command = (command.current_dir(&self.0).env_clear().envs(self.variables()))
            .env("BENCH", env::current_exe()?)
            .env("NESTTY_IMAGES", images);
        Ok(Running { host: Host::start(command, SIZE, link)?, app, folder: self })
    }

    /// With these an app finds no settings or sessions but ours.
    fn variables(&self) -> Vec<(&'static str, std::ffi::OsString)> {
        let folders = ["HOME", "TMPDIR", "ZELLIJ_SOCKET_DIR"].map(|it| (it, self.0.clone().into()));
        let others = [
            ("PATH", env::var_os("PATH").unwrap_or_default()),
            ("TERM", "xterm-256color".into()),
            ("COLORTERM", "truecolor".into()),
            ("LC_ALL", "C.UTF-8".into()),
        ];
        folders.into_iter().chain(others).collect()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Dropping it ends the app and its server.
pub struct Running<'a> {
    pub host: Host,
    app: App,
    folder: &'a Folder,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let args: &[&str] = match self.app {
            App::Nestty => return,
            App::Tmux => &["-S", "tmux.socket", "kill-server"],
            App::Zellij => &["kill-session", SESSION],
        };
        let mut command = process::Command::new(self.app.name());
        command.args(args).current_dir(&self.folder.0).env_clear().envs(self.folder.variables());
        let _ = command.output();
        self.host.await_hang_up();
    }
}
