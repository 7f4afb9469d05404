//! No control character of a child's reaches the host, by any route.
#![cfg(feature = "backend")]

use std::io::{self, Write};

use nestty::{Device, Emulator, Host, HostBackend, TerminalView};
use ratatui::Terminal;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::Size;

const SIZE: Size = Size::new(20, 3);

struct Recorder(Vec<u8>);

impl Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Recorder {
    fn size(&self) -> io::Result<Size> {
        Ok(SIZE)
    }
}

/// What the host gets from an app that shows this child, on ratatui's backend and then on ours,
/// and passes on all that it can.
fn passed_on(output: &[u8]) -> String {
    let mut child = Emulator::new(SIZE.width, SIZE.height);
    child.feed(output);
    let mut terminal = Terminal::new(HostBackend::new(Recorder(Vec::new())).unwrap()).unwrap();
    let view = TerminalView::new(child.screen()).pass_through(true);
    let mut on_crossterm = Vec::new();
    let frame = terminal.draw(|frame| frame.render_widget(&view, frame.area())).unwrap();
    let blank = Buffer::empty(frame.area);
    CrosstermBackend::new(&mut on_crossterm).draw(blank.diff_iter(frame.buffer)).unwrap();
    while let Some(event) = child.poll_event() {
        // A bell is passed on as what it is.
        if event != nestty::Event::Bell {
            terminal.forward(&event).unwrap();
        }
    }
    on_crossterm.extend(&terminal.backend().device().0);
    String::from_utf8(on_crossterm).expect("only UTF-8 is sent")
}

/// Whether all controls are those of the sequences that the backend itself writes.
fn is_clean(sent: &str) -> bool {
    let mut pieces = sent.split('\x1b');
    let own = |piece: &str| match piece.split_at_checked(1) {
        Some(("[", rest)) => {
            let end = rest.trim_start_matches(|c| matches!(c, '0'..=';' | '?'));
            end.starts_with(['H', 'G', 'X', 'm', 'h', 'l'])
        }
        Some(("]", rest)) => {
            ["2;", "8;", "9;", "52;", "777;"].iter().any(|it| rest.starts_with(it))
        }
        other => matches!(other, Some(("\\", _))),
    };
    pieces.next() == Some("") && pieces.all(|piece| own(piece) && !piece.contains(char::is_control))
}

#[test]
fn not_in_a_cell_a_title_a_link_or_a_notification() {
    let raw = (0..0x20).chain(0x7f..0xa0).map(|byte: u8| vec![byte]);
    let encoded = ('\u{80}'..'\u{a0}').map(|control| control.to_string().into_bytes());
    let places = [
        ("", ""),
        ("e\u{301}", "\u{301}"),
        ("\x1b]2;", "\x07"),
        ("\x1b]8;;https://example.com/", "\x1b\\link"),
        ("\x1b]8;id=", ";https://example.com/\x1b\\link"),
        ("\x1b]9;", "\x07"),
        ("\x1b]777;notify;", ";body\x07"),
        ("\x1b]777;notify;title;", "\x07"),
    ];
    for (before, after) in places {
        let harmless = passed_on(format!("{before}xyz{after}").as_bytes());
        assert!(harmless.contains("xyz") || before.ends_with("id="), "{harmless:?}");
        for control in raw.clone().chain(encoded.clone()) {
            let output = [before.as_bytes(), b"x", &control, b"[6n", after.as_bytes()].concat();
            let sent = passed_on(&output);
            assert!(is_clean(&sent), "{} gave {sent:?}", output.escape_ascii());
        }
    }
}

#[test]
fn not_in_a_clipboard_write() {
    let sent = passed_on(b"\x1b]52;c;G1s2bgc=\x07");
    assert!(sent.ends_with("\x1b]52;c;G1s2bgc=\x1b\\") && is_clean(&sent), "{sent:?}");
}
