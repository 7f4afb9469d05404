//! A session on a byte stream, with a child on a pseudoconsole in its pane.

use std::{io, thread};

use nestty::{Command, Remote, Session, SessionOptions, Tty};

use crate::sees;

#[test]
fn a_remote_client_types_into_a_shell_and_sees_its_answer() {
    let ((frames, to_client), (mut keys, to_server)) = (io::pipe().unwrap(), io::pipe().unwrap());
    let client = Tty::builder().size(80, 24).connect(frames, to_server, |_, _| Ok(())).unwrap();
    let remote = Remote::new(to_client, 80, 24);
    let receiver = remote.clone();
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = io::Read::read(&mut keys, &mut buffer) {
            receiver.receive(&buffer[..count]);
        }
    });
    let server = thread::spawn(move || -> io::Result<_> {
        let options = SessionOptions::default();
        let mut session = Session::with_terminal(remote.terminal()?, remote.events(), options);
        let mut pane =
            session.spawn(Command::new("cmd").env("WORD", "back"), session.area(), None)?;
        loop {
            session.draw(|frame| pane.draw(frame, frame.area()))?;
            if let Some(status) = session.step(&mut pane)? {
                return Ok(status);
            }
        }
    });

    sees(&client, ">");
    client.send_keys("echo came-%WORD%<Enter>").unwrap();
    sees(&client, "came-back");
    client.send_keys("exit 7<Enter>").unwrap();
    assert_eq!(server.join().unwrap().unwrap().code(), 7);
}
