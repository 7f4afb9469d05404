//! Joining a byte stream to a keeper on this machine.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;

use super::{PATIENCE, find, not_found, open_folder, origin};
use crate::keep::Keeper;
use crate::keep::protocol::{GREETING_BYTES, Message, Update, greeting};
use crate::shared::READ_SIZE;
use crate::threads::spawn_thread;

/// It passes bytes on as they are, so the client and the keeper may each be of any version.
pub(in crate::keep) fn relay(
    keeper: &Keeper,
    mut reader: impl Read + Send + 'static,
    mut writer: impl Write,
) -> io::Result<()> {
    let found = open_folder(keeper).and_then(|folder| {
        let socket = find(&folder, &keeper.name, PATIENCE)?.ok_or_else(|| not_found(keeper))?;
        Ok((socket, origin(&folder).into_frame()?))
    });
    let (mut socket, origin) = match found {
        Ok(found) => found,
        // The client reports it, as it would on this machine.
        Err(error) => {
            let failure = Update::Reply { id: 0, failure: Some(error.into()), answer: None };
            writer.write_all(&[greeting(), failure.into_frame()?].concat())?;
            return writer.flush();
        }
    };

    let mut to_keeper = socket.try_clone()?;
    spawn_thread("nestty-relay", move || {
        let mut greeting = [0; GREETING_BYTES];
        // A failure means that one side has gone, which the other sees as the end of its stream.
        let _ = reader
            .read_exact(&mut greeting)
            .and_then(|()| to_keeper.write_all(&[&greeting[..], &origin].concat()))
            .and_then(|()| copy(&mut reader, &mut to_keeper));
        let _ = to_keeper.shutdown(Shutdown::Write);
    })?;
    let copied = copy(&mut socket, &mut writer);
    let _ = socket.shutdown(Shutdown::Both);
    copied
}

/// Unlike `io::copy`, it holds nothing back in a buffer of the writer's.
fn copy(reader: &mut impl Read, writer: &mut impl Write) -> io::Result<()> {
    let mut buffer = vec![0; READ_SIZE];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::ConnectionReset => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            count => writer.write_all(&buffer[..count?]).and_then(|()| writer.flush())?,
        }
    }
}
