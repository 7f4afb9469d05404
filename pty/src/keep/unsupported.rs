//! What stands in for `local` on a system that has no keepers.

use std::io::{self, Read, Write};
use std::path::Path;

use super::{Keeper, KeptPane};
use crate::{Command, Tty, TtyBuilder};

fn unsupported<T>() -> io::Result<T> {
    let reason = "panes can be kept only on Unix; on this system a pane ends with its app";
    Err(io::Error::new(io::ErrorKind::Unsupported, reason))
}

pub(super) fn serve() {}

pub(super) fn attach(_: TtyBuilder, _: &Keeper, _: Option<&Command>) -> io::Result<Tty> {
    unsupported()
}

pub(super) fn start(_: TtyBuilder, _: &Keeper, _: &Command) -> io::Result<Tty> {
    unsupported()
}

pub(super) fn list(_: Option<&Path>) -> io::Result<Vec<KeptPane>> {
    unsupported()
}

pub(super) fn describe(_: &Keeper) -> io::Result<KeptPane> {
    unsupported()
}

pub(super) fn set_note(_: &Keeper, _: &str) -> io::Result<()> {
    unsupported()
}

pub(super) fn stop(_: &Keeper) -> io::Result<()> {
    unsupported()
}

pub(super) fn relay(_: &Keeper, _: impl Read, _: impl Write) -> io::Result<()> {
    unsupported()
}
