//! The protocols that came after xterm's.

use std::time::{Duration, Instant};

use nestty_emulator::{Config, Emulator, Event, Progress, ProgressState, Theme};

use crate::{cursor, events, fed, feed, link_at, output, reply};

#[test]
fn a_link_covers_its_text_whatever_the_rendition_does() {
    let vt = fed(5, 1, "a^[]8;id=1;http://x/?a;b^[\\b^[[mc^[]8;;^[\\d");
    let link = Some("http://x/?a;b".to_owned());
    assert_eq!([0, 1, 2, 3].map(|col| link_at(&vt, col, 0)), [None, link.clone(), link, None]);
}

#[test]
fn the_clipboard_is_written_and_read() {
    let written = |primary| [Event::Clipboard { primary, text: "hi".into() }];
    for data in ["aGk=", "aGk", "aGk='"] {
        assert_eq!(events(&format!("^[]52;c;{data}\x07")), written(false));
    }
    assert_eq!(events("^[]52;p;aGk=\x07"), written(true));
    assert_eq!(events("^[]52;c;not base64\x07^[]52;c;!\x07"), []);
    assert_eq!(reply("^[]52;c;aGk=\x07^[]52;c;?\x07"), "^[]52;c;aGk=\x07");
}

#[test]
fn the_directory_comes_as_a_url_or_a_path() {
    for (sequence, path) in [
        ("7;file://host/a%20b/%C3%A9", "/a b/é"),
        ("7;file:///C:/Users", "C:/Users"),
        ("9;9;\"C:\\a;b\"", "C:\\a;b"),
    ] {
        let sequence = format!("^[]{sequence}\x07");
        assert_eq!(fed(2, 1, &sequence).directory(), Some(path));
        assert_eq!(events(&sequence), [Event::Directory(path.into())]);
    }
}

#[test]
fn the_end_of_a_command_has_its_exit_code() {
    let finished = [Some(2), None].map(|exit_code| Event::CommandFinished { exit_code });
    assert_eq!(events("^[]133;A\x07^[]133;D;2\x07^[]133;D\x07"), finished);
}

#[test]
fn notifications_come_in_two_forms_and_progress_is_neither() {
    let note = |title: &str| Event::Notification { title: title.into(), body: "a;b".into() };
    assert_eq!(events("^[]9;a;b\x07^[]777;notify;t;a;b\x07^[]9;4;7\x07"), [note(""), note("t")]);
}

#[test]
fn an_unknown_osc_reaches_the_app() {
    assert_eq!(events("^[]1337;a=b^[\\"), [Event::UnknownOsc(b"1337;a=b".into())]);
}

#[test]
fn each_accepted_progress_raises_an_event_with_the_resolved_value() {
    use ProgressState::{Error, Hidden, Normal};
    let resolved = [(Normal, 37), (Normal, 37), (Error, 37), (Hidden, 0)];
    assert_eq!(
        events("^[]9;4;1;37\x07^[]9;4;1;37\x07^[]9;4;1;x\x07^[]9;4;2\x07^[]9;4;0\x07"),
        resolved.map(|(state, value)| Event::Progress(Progress::new(state, value)))
    );
}

#[test]
fn the_app_can_set_the_progress_and_let_it_time_out() {
    let (mut config, start, limit) = (Config::default(), Instant::now(), Duration::from_secs(5));
    config.progress_timeout = Some(limit);
    let mut vt = Emulator::with_config(2, 1, config);
    let progress = Progress::new(ProgressState::Paused, 20);
    vt.set_progress(progress);
    assert_eq!((vt.progress(), vt.poll_event()), (progress, Some(Event::Progress(progress))));
    assert_eq!(vt.tick(start).next, Some(start + limit));
    assert!(vt.tick(start + limit).changed);
    assert_eq!(vt.progress().state, ProgressState::Hidden);
}

#[test]
fn the_last_whole_frame_stays_on_show_until_the_update_ends() {
    let mut vt = fed(5, 1, "old^[[?2026h\r\nn^[[6n");
    assert_eq!((vt.screen().lines(), cursor(&vt)), (vec!["old".into()], (3, 0)));
    assert_eq!((vt.screen().history_len(), &*output(&mut vt)), (0, "^[[1;2R"));
    feed(&mut vt, "ew^[[?2026l^[[?2026h^[[2J");
    assert_eq!(vt.screen().lines(), ["new"]);
}

#[test]
fn an_update_that_never_ends_times_out() {
    let (mut vt, start) = (fed(5, 1, "old^[[?2026h\rnew"), Instant::now());
    let due = vt.tick(start).next.unwrap();
    feed(&mut vt, "^[[?2026h");
    assert!(!vt.tick(due - Duration::from_millis(1)).changed);
    assert!(vt.tick(due).changed);
    assert_eq!(vt.screen().lines(), ["new"]);
}

#[test]
fn a_change_of_scheme_is_reported_to_a_child_that_asks() {
    let mut vt = fed(2, 1, "");
    vt.set_theme(Theme::xterm());
    feed(&mut vt, "^[[?996n^[[?2031h");
    vt.set_theme(Theme::default());
    assert_eq!(output(&mut vt), "^[[?997;2n^[[?997;1n");
}

#[test]
fn the_size_is_reported_in_band_at_once_and_on_each_change() {
    let mut vt = fed(20, 6, "^[[?2048h");
    vt.resize(20, 6);
    vt.set_cell_size(10, 20);
    vt.resize(30, 5);
    assert_eq!(output(&mut vt), "^[[48;6;20;96;160t^[[48;6;20;120;200t^[[48;5;30;100;300t");
}

#[test]
fn a_stream_of_one_kind_of_event_pushes_out_no_other() {
    let others = "\x07^[]9;done\x07^[]52;c;aGk=\x07";
    let expected = events(others);
    let long = format!("^[]999;{}\x07", "x".repeat(100_000));
    for (unit, count) in
        [("^[]9;4;1;50\x07", 3000), ("^[]2;a\x07^[]2;b\x07", 3000), (long.as_str(), 100)]
    {
        let taken = events(&format!("{others}{}", unit.repeat(count)));
        assert_eq!(taken[..3], expected);
        assert!((80..=1024).contains(&taken.len()) && taken.len() < count);
    }
}

#[test]
fn only_clearing_the_progress_may_have_a_semicolon_too_many() {
    let after =
        |fields: &str| fed(20, 6, &format!("^[]9;4;1;40\x07^[]9;4;{fields}\x07")).progress();
    assert_eq!(["0;;", "0;0;"].map(|fields| after(fields).value), [0; 2]);
    assert_eq!(["1;50;", "2;50;", "4;50;", "0;0;1"].map(|fields| after(fields).value), [40; 4]);
}

#[test]
fn a_flood_of_notifications_loses_neither_its_first_nor_its_last() {
    let mut vt = nestty_emulator::Emulator::new(10, 1);
    (0..5000).for_each(|number| vt.feed(format!("\x1b]9;n{number}\x07").as_bytes()));
    let events: Vec<_> = std::iter::from_fn(|| vt.poll_event()).collect();
    let named = |body: &str| Event::Notification { title: String::new(), body: body.into() };
    assert_eq!((events.first(), events.last()), (Some(&named("n0")), Some(&named("n4999"))));
}
