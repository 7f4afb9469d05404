use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::time::Duration;

use nestty::asciicast::{Header, Player, Writer};
use nestty::{Config, Emulator, Format, Permissions};

use crate::{V3, file};

const HOUR: Duration = Duration::from_secs(3600);

fn start(file: String) -> (Player<Cursor<String>>, Emulator) {
    let player = Player::new(Cursor::new(file)).unwrap();
    let vt = player.emulator(Config::default());
    (player, vt)
}

#[test]
fn advance_plays_what_is_due_and_tells_how_long_to_wait() {
    let (mut player, mut vt) = start(file(V3, &[r#"[0, "o", "a"]"#, r#"[3600, "o", "b"]"#]));
    assert!((HOUR / 2..=HOUR).contains(&player.advance(&mut vt).unwrap().unwrap()));
    player.set_speed(4.0);
    assert!((HOUR / 8..=HOUR / 4).contains(&player.advance(&mut vt).unwrap().unwrap()));
    assert_eq!(vt.screen().lines()[0], "a");

    player.set_paused(true);
    let position = player.position();
    assert_eq!(player.advance(&mut vt).unwrap(), None);
    assert_eq!((player.position(), player.is_finished()), (position, false));

    player.seek(&mut vt, 2 * HOUR).unwrap();
    assert_eq!(vt.screen().lines()[0], "ab");
    assert_eq!((player.position(), player.is_finished()), (HOUR, true));
}

#[test]
fn pauses_are_capped_by_the_header_or_by_the_app() {
    let header = r#"{"version": 2, "width": 9, "height": 1, "idle_time_limit": 2}"#;
    let file = file(header, &[r#"[1, "o", "a"]"#, r#"[60, "m", "here"]"#, r#"[99, "o", "b"]"#]);
    let seconds = Duration::from_secs;
    let outline = start(file.clone()).0.outline().unwrap();
    assert_eq!(
        (outline.duration, outline.markers),
        (seconds(5), vec![(seconds(3), "here".into())])
    );

    let (player, mut vt) = start(file.clone());
    let mut player = player.with_idle_limit(Some(Duration::from_millis(1)));
    while let Some(wait) = player.advance(&mut vt).unwrap() {
        std::thread::sleep(wait);
    }
    assert_eq!((&*vt.screen().lines()[0], player.position().as_millis()), ("ab", 3));
    assert_eq!(start(file).0.with_idle_limit(None).outline().unwrap().duration, seconds(99));
}

#[test]
fn nothing_is_answered_or_raised() {
    let queries =
        r#"[0, "o", "\u001b[6n\u001b[?2048h\u0007\u001b]52;c;aGk=\u0007\u001b]2;t\u0007"]"#;
    let lines = [queries, r#"[0, "r", "9x9"]"#, r#"[0, "i", "rm"]"#, r#"[3600, "x", "2"]"#];
    let (mut player, _) = start(file(V3, &lines));
    let mut config = Config::default();
    config.permissions = Permissions::all();
    let mut vt = player.emulator(config);
    player.advance(&mut vt).unwrap();
    assert_eq!((vt.title(), vt.has_output(), vt.has_events()), ("t", false, false));

    // As a pane does when its area changes.
    vt.resize(5, 5);
    player.play_to_end(&mut vt).unwrap();
    assert_eq!((vt.screen().size(), vt.has_output(), player.exit_code()), ((9, 9), false, Some(2)));
}

#[test]
fn all_before_a_fault_is_played() {
    let (mut player, mut vt) = start(file(V3, &[r#"[0, "o", "a"]"#, "?", r#"[0, "o", "b"]"#]));
    assert!(player.outline().unwrap_err().to_string().starts_with("line 3:"));
    assert!(player.play_to_end(&mut vt).unwrap_err().to_string().starts_with("line 3:"));
    assert_eq!((&*vt.screen().lines()[0], player.is_finished()), ("a", true));
}

/// Counts the bytes that are read.
struct Counted<'a>(Cursor<&'a [u8]>, &'a Cell<usize>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.set(self.1.get() + count))
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_seek_gives_the_screen_of_that_time_and_reads_little() {
    let mut writer = Writer::new(Vec::new(), &Header::default()).unwrap();
    let mut direct = Emulator::new(80, 24);
    let picture = |vt: &Emulator| {
        (vt.export(Format::Ansi).to_string(), vt.screen().line_range(), vt.screen().size())
    };
    let mut pictures = Vec::new();
    for second in 0..100_u16 {
        let time = Duration::from_secs(second.into());
        // Each event ends within a sequence.
        let text = format!("{}m{}\x1b[3", second % 8, format!("{second:>60}\r\n").repeat(900));
        writer.output(time, text.as_bytes()).unwrap();
        direct.feed(text.as_bytes());
        if second % 30 == 20 {
            writer.resize(time, 50 + second, 10).unwrap();
            direct.resize(50 + second, 10);
        }
        pictures.push(picture(&direct));
    }
    let (file, read) = (writer.finish().unwrap(), Cell::new(0));
    let mut player = Player::new(Counted(Cursor::new(&file), &read)).unwrap();
    let mut vt = player.emulator(Config::default());
    player.seek(&mut vt, HOUR).unwrap();
    for second in [98, 0, 73, 74, 19, 20, 99, 51] {
        read.set(0);
        player.seek(&mut vt, Duration::from_secs(second as u64)).unwrap();
        assert_eq!(picture(&vt), pictures[second], "at {second} s");
        assert!(read.get() < file.len() / 4, "{} bytes read for {second} s", read.get());
    }
}

#[test]
fn costly_output_is_played_over_many_calls_and_a_seek_can_cut_it_short() {
    // Each of these fills a million cells, so playing them all would take many minutes.
    let flood = format!(r#"[1, "o", "{}"]"#, r"\u001b#8".repeat(1_000_000));
    let header = r#"{"version": 3, "term": {"cols": 1000, "rows": 1000}}"#;
    let (mut player, mut vt) = start(file(header, &[r#"[0, "o", "a"]"#, &flood]));
    player.set_paused(true);
    player.start_seek(&mut vt, HOUR).unwrap();
    while !vt.screen().row(0).unwrap().text().starts_with("EEE") {
        assert_eq!(player.advance(&mut vt).unwrap(), Some(Duration::ZERO));
    }
    assert!(!player.is_finished());

    player.start_seek(&mut vt, Duration::from_millis(999)).unwrap();
    while player.advance(&mut vt).unwrap().is_some() {}
    assert_eq!(vt.screen().lines()[..2], ["a", ""]);
    assert_eq!((player.position().as_millis(), player.is_paused()), (999, true));
}

#[test]
#[cfg(feature = "images")]
fn an_image_at_the_end_of_an_event_shows_with_it() {
    let lines = [r#"[0, "o", "\u001bPq~\u001b\\"]"#, r#"[9, "o", "later"]"#];
    let (mut player, mut vt) = start(file(V3, &lines));
    player.seek(&mut vt, Duration::ZERO).unwrap();
    assert_eq!(vt.screen().images().len(), 1);
}

#[test]
fn version_1_can_be_sought_in() {
    let mut player = Player::new(std::io::Cursor::new(crate::V1)).unwrap();
    let mut vt = player.emulator(Config::default());
    assert_eq!(player.outline().unwrap().duration, Duration::from_millis(1750));
    for (millis, text) in [(2000, "éb"), (1600, "é"), (0, ""), (1750, "éb")] {
        player.seek(&mut vt, Duration::from_millis(millis)).unwrap();
        assert_eq!(vt.screen().lines()[0], text);
    }
}

#[test]
fn an_animation_caps_pauses_joins_close_events_and_lets_a_held_frame_time_out() {
    let events = [
        r#"[100, "o", "torn"]"#,
        r#"[0.001, "o", "\rwhole"]"#,
        r#"[0.999, "o", "\u001b[?2026h\r\nheld"]"#,
        r#"[100, "x", "0"]"#,
    ];
    let file = file(V3, &events);
    let limit = Some(Duration::from_secs(2));
    let mut player = Player::new(file.as_bytes()).unwrap().with_idle_limit(limit);
    let mut vt = player.emulator(Config::default());
    let svg = player.animate(&mut vt).unwrap().to_string();
    let group = |text| svg.lines().find(|line| line.contains(text)).unwrap_or_default();
    assert_eq!(group("torn"), "");
    // That is at 2 and at 4 seconds.
    assert!(group("whole").contains(r#"keyTimes="0;0.2857" dur="7000ms""#), "{svg}");
    assert!(group("held").contains(r#"keyTimes="0;0.5714""#), "{svg}");
}
