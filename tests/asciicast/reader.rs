use std::io::{self, Read};
use std::time::Duration;

use nestty::Rgb;
use nestty::asciicast::{EventKind, Reader};

use crate::{V1, V2, V3, events, file, output};

#[test]
fn times_count_from_the_start_in_v2_and_from_the_last_event_in_v3() {
    let lines = [r#"[1.5, "o", "a"]"#, r#"[2, "other", {"b": 1}]"#, r#"[0.25, "r", "9x4"]"#];
    let resize = EventKind::Resize { cols: 9, rows: 4 };
    assert_eq!(events(file(V2, &lines)).unwrap(), [(1500, output("a")), (2000, resize.clone())]);
    assert_eq!(events(file(V3, &lines)).unwrap(), [(1500, output("a")), (3750, resize)]);
}

#[test]
fn every_kind_of_event_is_read() {
    let lines = [
        "# a comment",
        r#"[0, "o", "\u001b[1m\ud83d\ude00"]"#,
        r#"[0, "i", "\r"]"#,
        r#"[0, "m", "one\u001b\u009btwo"]"#,
        r#"[0, "r", "0x99999999999999999999999"]"#,
        r#"[1e300, "x", "130"]"#,
    ];
    let kinds: Vec<_> = events(file(V3, &lines)).unwrap().into_iter().map(|it| it.1).collect();
    let expected = [
        output("\x1b[1m😀"),
        EventKind::Input("\r".into()),
        EventKind::Marker("one  two".into()),
        EventKind::Resize { cols: 80, rows: 4096 },
        EventKind::Exit(130),
    ];
    assert_eq!(kinds, expected);
}

#[test]
fn a_header_of_v2_gives_its_terminal_and_theme() {
    let palette = "#000001:#000002:#000003:#000004:#000005:#000006:#000007:#0000ff";
    let line = format!(
        r##"{{"version": 2, "width": 0, "height": 70000, "timestamp": 17.5, "title": null,
        "idle_time_limit": 2.5, "env": {{"SHELL": null, "TERM": "xterm"}}, "new": [1],
        "theme": {{"fg": "#AABBCC", "bg": "#010203", "palette": "{palette}"}}}}"##
    );
    let header = Reader::new(line.replace('\n', "").as_bytes()).unwrap().header().clone();
    assert_eq!((header.size, header.timestamp), ((80, 4096), Some(17)));
    assert_eq!((header.term.as_deref(), header.env.len()), (Some("xterm"), 1));
    assert_eq!(header.idle_time_limit, Some(Duration::from_millis(2500)));
    let theme = header.theme.unwrap();
    assert_eq!([theme.foreground, theme.ansi[15]], [Rgb::new(170, 187, 204), Rgb::new(0, 0, 255)]);
}

#[test]
fn a_file_as_people_save_it_reads_like_a_clean_one() {
    for header in [V2, V3] {
        let clean = file(header, &[r#"[1, "o", "é"]"#, r#"[2, "o", "b"]"#]);
        for saved in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\n\n \t\r\n"),
            format!("\u{feff}{clean}"),
            format!("\u{feff}\r\n\n{clean}"),
            clean.trim_end().into(),
        ] {
            assert_eq!(events(&saved).unwrap(), events(&clean).unwrap(), "{saved:?}");
        }
    }
}

#[test]
fn a_last_line_that_is_cut_anywhere_is_left_out() {
    let whole = file(V3, &[r#"[1, "o", "a"]"#]);
    let last = r#"[1.25e-1, "o", "漢\u001b\ud83d\ude00\\\"😀"]"#.as_bytes();
    for cut in 0..last.len() {
        let events = events([whole.as_bytes(), &last[..cut]].concat());
        assert_eq!(events.unwrap(), [(1000, output("a"))], "cut at {cut}");
    }
}

#[test]
fn any_other_fault_names_its_line() {
    let error = |file: &[u8]| events(file).unwrap_err().to_string();
    for (line, reason) in [
        (r#"[1, "o", "cut"#, "the JSON ends too soon"),
        ("[1, \"é\", \x1b]", "invalid JSON at column 10"),
        (r#"[1, "o"]"#, "not an event, which is `[seconds, code, data]`"),
        (V3, "not an event, which is `[seconds, code, data]`"),
        (r#"["1", "o", ""]"#, "the time is not a number"),
        (r#"[-1, "o", ""]"#, "the time is negative"),
        (r#"[1, "o", 5]"#, "the output is not a string"),
        (r#"[1, "r", "80 by 24"]"#, "the size is not `COLSxROWS`"),
        (r#"[1, "x", "bad"]"#, "the exit status is not a whole number"),
        (&"[".repeat(100_000), "invalid JSON at column 129"),
    ] {
        let file = file(V3, &["", "# so this is line 3", line, r#"[1, "o", ""]"#]);
        assert_eq!(error(file.as_bytes()), format!("line 4: {reason}"));
    }
    assert_eq!(error(format!("{V2}\nrubbish").as_bytes()), "line 2: invalid JSON at column 1");
    let latin1 = [V2.as_bytes(), b"\n[1, \"o\", \"\xe9\"]"].concat();
    assert_eq!(error(&latin1), "line 2: the text is not UTF-8");

    for (header, reason) in [
        (&b"\n\n"[..], "the file is empty"),
        (b"\xff\xfe{\0", "the text is UTF-16; save it as UTF-8"),
        (b"{\"version\": 3, \"te", "not an asciicast header: the JSON ends too soon"),
        (b"{\"version\": 4}", "this is asciicast version 4; 1, 2 and 3 are read"),
        (b"\x1f\x8b\x08\n", "the file is compressed with gzip; decompress it first"),
        (b"\x28\xb5\x2f\xfd", "the file is compressed with zstd; decompress it first"),
        (b"{\n\"version\": 2}\n[]", "the header is not on one line, and the file is not version 1"),
        (b"{\"version\": 2, \"width\": 5}", "the header lacks `height`"),
        (b"[0, \"o\", \"\"]", "not an asciicast header, which is a JSON object"),
    ] {
        assert_eq!(error(header), format!("line 1: {reason}"));
    }
}

#[test]
fn an_endless_line_is_refused() {
    let start = file(V3, &[]);
    let mut reader = Reader::new(start.as_bytes().chain(io::repeat(b'x'))).unwrap();
    assert_eq!(reader.next().unwrap().unwrap_err().to_string(), "line 2: longer than 16 MiB");
    assert!(reader.next().is_none());
}

#[test]
fn a_screen_of_too_many_cells_is_an_error() {
    let reason = "the screen is too large: a recording may have 1048576 cells";
    let header = r#"{"version": 3, "term": {"cols": 4096, "rows": 4096}}"#;
    assert_eq!(events(file(header, &[])).unwrap_err().to_string(), format!("line 1: {reason}"));
    let resizes = file(V3, &[r#"[0, "r", "1024x1024"]"#, r#"[0, "r", "1025x1024"]"#]);
    assert_eq!(events(resizes).unwrap_err().to_string(), format!("line 3: {reason}"));
}

#[test]
fn version_1_is_read_on_one_line_or_on_many() {
    for saved in [V1.into(), V1.replace('\n', ""), format!("\u{feff}\n{V1}").replace('\n', "\r\n")]
    {
        assert_eq!(events(&saved).unwrap(), [(1500, output("é")), (1750, output("\x1b[1mb"))]);
        let header = Reader::new(saved.as_bytes()).unwrap().header().clone();
        assert_eq!((header.size, header.term.as_deref()), ((20, 3), Some("xterm")));
    }
}

#[test]
fn a_fault_in_version_1_names_its_line() {
    for (good, bad, error) in [
        ("0.25,", "-1,", "line 6: the delay is negative"),
        ("0.25,", "", "line 6: not a frame, which is `[seconds, data]`"),
        ("0.25,", "?", "line 6: not asciicast version 1: invalid JSON at column 4"),
        ("]}", "", "line 6: not asciicast version 1: the JSON ends too soon"),
        ("stdout", "out", "line 1: the recording lacks the array `stdout`"),
    ] {
        assert_eq!(events(V1.replace(good, bad)).unwrap_err().to_string(), error);
    }
}
