use std::io::{self, Write};
use std::time::Duration;

use nestty::asciicast::{EventKind, Header, Reader, Recorder, Writer};
use nestty::{Emulator, EmulatorBackend, Format, Theme};
use ratatui::prelude::*;
use ratatui::{TerminalOptions, Viewport};

use crate::{Tape, events, output, played};

fn kinds(tape: &Tape) -> Vec<EventKind> {
    events(tape.bytes()).unwrap().into_iter().map(|(_, kind)| kind).collect()
}

#[test]
fn a_header_is_read_as_it_was_written() {
    let mut header = Header::default();
    (header.size, header.timestamp) = ((100, 30), Some(1_700_000_000));
    (header.term, header.theme) = (Some("xterm-256color".into()), Some(Theme::xterm()));
    (header.title, header.command) = (Some("a \"title\"".into()), Some("make é".into()));
    header.idle_time_limit = Some(Duration::from_millis(1500));
    header.env.insert("SHELL".into(), "/bin/sh".into());
    header.tags.push("demo".into());
    let file = Writer::new(Vec::new(), &header).unwrap().finish().unwrap();
    assert_eq!(Reader::new(&file[..]).unwrap().header(), &header);
}

#[test]
fn short_intervals_do_not_drift() {
    let mut writer = Writer::new(Vec::new(), &Header::default()).unwrap();
    for step in 1..=1000 {
        writer.output(Duration::from_micros(400) * step, b".").unwrap();
    }
    assert_eq!(events(writer.finish().unwrap()).unwrap().last().unwrap().0, 400);
}

#[test]
fn bytes_that_are_cut_anywhere_play_as_they_showed() {
    let bytes = ["a漢😀é\x1b[1m".as_bytes(), b"\xff\xe6\xbcx\xf0\x9f\x98\xf0\x9f"].concat();
    let mut direct = Emulator::new(80, 24);
    direct.feed(&bytes);
    direct.finish();
    for size in 1..=bytes.len() {
        let mut writer = Writer::new(Vec::new(), &Header::default()).unwrap();
        bytes.chunks(size).for_each(|piece| writer.output(Duration::ZERO, piece).unwrap());
        assert_eq!(played(writer.finish().unwrap()).screen().lines(), direct.screen().lines());
    }
}

#[test]
fn the_first_size_is_the_headers_and_input_is_recorded_only_if_asked() {
    for with_input in [false, true] {
        let tape = Tape::default();
        let recorder = Recorder::new(tape.clone(), Header::default()).with_input(with_input);
        recorder.resize(30, 5);
        recorder.output(b"Password: ");
        recorder.input(b"secret");
        recorder.resize(30, 5);
        recorder.resize(40, 6);
        recorder.marker("done");
        recorder.exit(3);
        recorder.finish().unwrap();
        recorder.output(b"too late");

        assert_eq!(Reader::new(&tape.bytes()[..]).unwrap().header().size, (30, 5));
        let mut expected = vec![
            output("Password: "),
            EventKind::Resize { cols: 40, rows: 6 },
            EventKind::Marker("done".into()),
            EventKind::Exit(3),
        ];
        if with_input {
            expected.insert(1, EventKind::Input("secret".into()));
        }
        assert_eq!(kinds(&tape), expected);
    }
}

#[test]
fn a_failed_write_comes_out_of_finish() {
    let recorder = Recorder::new(io::Cursor::new([0; 100]), Header::default());
    recorder.output(&[b'x'; 100]);
    recorder.exit(0);
    assert_eq!(recorder.finish().unwrap_err().kind(), io::ErrorKind::WriteZero);
}

#[test]
#[cfg(feature = "backend")]
fn a_recorded_backend_plays_to_the_same_screen() {
    for viewport in [Viewport::Fullscreen, Viewport::Inline(2)] {
        let tape = Tape::default();
        let recorder = Recorder::new(tape.clone(), Header::default());
        let mut backend = recorder.backend(EmulatorBackend::new(20, 4));
        backend.write_all(b"$ app\r\n").unwrap();
        let mut terminal = Terminal::with_options(backend, TerminalOptions { viewport }).unwrap();
        for step in 0..6 {
            if step == 3 {
                terminal.backend_mut().inner_mut().resize(30, 4);
            }
            let text = format!("step {step} 漢❤️x").green();
            terminal.draw(|frame| frame.render_widget(&text, frame.area())).unwrap();
            terminal.insert_before(1, |buffer| text.render(buffer.area, buffer)).unwrap();
        }
        terminal.draw(|frame| frame.render_widget("done", frame.area())).unwrap();
        recorder.finish().unwrap();

        let picture = |vt: &Emulator| vt.export(Format::Html).scrollback(true).to_string();
        assert_eq!(picture(&played(tape.bytes())), picture(terminal.backend().inner().emulator()));
    }
}
