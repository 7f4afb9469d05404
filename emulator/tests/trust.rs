//! What a child cannot do until the app permits it, and what it can never do.

use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Config, Emulator, Event, Format, Permissions};

const SECRET: &str = "touch-pwned";
const SECRET_BASE64: &str = "dG91Y2gtcHduZWQ=";
const SECRET_HEX: &str = "746f7563682d70776e6564";

fn permitted(permissions: Permissions) -> Emulator {
    let mut config = Config::default();
    config.permissions = permissions;
    Emulator::with_config(80, 24, config)
}

fn reply(vt: &mut Emulator, query: &str) -> String {
    vt.feed(query.as_bytes());
    String::from_utf8(vt.take_output()).unwrap()
}

/// Checks that `succeeds` needs one permission, and that all the others do not replace it.
#[track_caller]
fn needs(permission: fn(&mut Permissions) -> &mut bool, succeeds: impl Fn(&mut Emulator) -> bool) {
    assert!(!succeeds(&mut Emulator::new(80, 24)), "by default");
    for (mut permissions, granted) in [(Permissions::all(), false), (Permissions::default(), true)]
    {
        *permission(&mut permissions) = granted;
        assert_eq!(succeeds(&mut permitted(permissions)), granted, "{permissions:?}");
    }
}

#[test]
fn reading_the_clipboard_needs_permission() {
    needs(
        |permissions| &mut permissions.read_clipboard,
        |vt| {
            vt.set_clipboard(SECRET);
            reply(vt, "\x1b]52;c;?\x07").contains(SECRET_BASE64)
        },
    );
}

#[test]
fn reporting_the_title_needs_permission() {
    for query in ["\x1b[20t", "\x1b[21t"] {
        needs(
            |permissions| &mut permissions.report_title,
            |vt| reply(vt, &format!("\x1b]0;{SECRET}\x07{query}")).contains(SECRET),
        );
    }
}

#[test]
fn a_checksum_that_tells_of_the_screen_needs_permission() {
    let checksum = |vt: &mut Emulator, text| reply(vt, &format!("\r{text}\x1b[1;1;1;1;1;1*y"));
    needs(|permissions| &mut permissions.checksum, |vt| checksum(vt, 'a') != checksum(vt, 'b'));
}

#[test]
fn resizing_needs_permission() {
    for request in ["\x1b[8;10;10t", "\x1b[?40h\x1b[?3h", "\x1b[132$|", "\x1b[48t", "\x1b[48*|"] {
        let mut vt = Emulator::new(80, 24);
        vt.feed(request.as_bytes());
        assert_eq!((vt.screen().size(), vt.poll_event()), ((80, 24), None), "{request:?}");
    }
    for request in ["\x1b[8;10;10t", "\x1b[?40h\x1b[?3h"] {
        needs(
            |permissions| &mut permissions.resize,
            |vt| {
                vt.feed(request.as_bytes());
                vt.screen().size() != (80, 24)
            },
        );
    }
}

#[test]
fn a_refused_deccolm_still_clears_homes_and_resets_the_margins() {
    let mut vt = Emulator::new(80, 24);
    vt.feed(b"\x1b[5;10r\x1b[7;7Htext\x1b[?3h");
    assert_eq!(vt.screen().lines()[6], "      text", "without mode 40 it does nothing");
    assert_eq!(
        reply(&mut vt, "\x1b[?40h\x1b[?3h\x1b[6n\x1bP$qr\x1b\\"),
        "\x1b[1;1R\x1bP1$r1;24r\x1b\\"
    );
    assert!(vt.screen().lines().iter().all(String::is_empty));
}

#[test]
fn no_reply_repeats_text_that_the_child_chose() {
    let mut vt = Emulator::new(80, 24);
    let mut queries = format!("{SECRET}\x05\x1bZ");
    for text in [SECRET, SECRET_HEX, SECRET_BASE64] {
        for number in (0..=150).chain([777, 1337]) {
            for fields in ["{};?", "?;{}", "{}", "1;{}", "c;{}", ";{}", "?", "1;?", "c;?"] {
                queries += &format!("\x1b]{number};{}\x07", fields.replace("{}", text));
            }
        }
        for introducer in ["$q", "+q", "+Q", "+p", "1$t", "2$t", "!u", "|", "1v"] {
            queries += &format!("\x1bP{introducer}{text}\x1b\\\x1bP{introducer}544e;{text}\x1b\\");
        }
        queries += &format!("\x1b]0;{text}\x07\x1b_Gi={text},a=q\x1b\\");
        for number in 0..=30 {
            for query in
                ["{}t", ">{}t", "{}n", "?{}n", "{}c", ">{}q", "{}x", "{}$w", "{}$u", "?{}m"]
            {
                queries += &format!("\x1b[{}", query.replace("{}", &number.to_string()));
            }
        }
    }
    let replies = reply(&mut vt, &queries).to_lowercase();
    assert!(replies.contains("rgb:") && replies.contains("1+r544e="), "{replies:?}");
    for text in [SECRET, SECRET_HEX, SECRET_BASE64] {
        assert!(!replies.contains(&text[..6].to_lowercase()), "{text} in {replies:?}");
    }
    assert!(!replies.contains(['\r', '\n']), "a reply could press Enter: {replies:?}");
}

#[test]
fn no_control_character_reaches_the_app() {
    for control in ('\0'..' ').chain('\x7f'..='\u{9f}') {
        let mut vt = Emulator::new(80, 24);
        let percent: String =
            control.to_string().bytes().map(|byte| format!("%{byte:02x}")).collect();
        let hex = percent.replace('%', "");
        for string in ["0;{}", "9;{}", "777;notify;{};{}", "9;9;{}", "7;file:///{}", "8;id={};x:{}"]
        {
            for text in [format!("a{control}b"), format!("a{percent}b")] {
                vt.feed(
                    format!("\x1b]{}\x07cell{control}cell", string.replace("{}", &text)).as_bytes(),
                );
            }
        }
        vt.feed(
            format!("\x1b[>0t\x1b]2;61{hex}62\x07\x1b[{};1;1;1;9$x", u32::from(control)).as_bytes(),
        );
        vt.feed(&[b'a', control as u8, b'b']);
        vt.paint().set_link(Some(&format!("x:{control}")));
        vt.paint().put(0, 1, &format!("a{control}"), false, Default::default());

        let mut seen = vec![vt.title().to_owned(), vt.directory().unwrap().to_owned()];
        while let Some(event) = vt.poll_event() {
            match event {
                Event::Title(text) | Event::Directory(text) => seen.push(text),
                Event::Notification { title, body } => seen.extend([title, body]),
                _ => {}
            }
        }
        for line in vt.screen().line_range().map(|number| vt.screen().line(number).unwrap()) {
            for cell in line.cells() {
                seen.push(cell.symbol().into());
                seen.extend(
                    cell.link().map(|link| format!("{}{}", link.uri(), link.id().unwrap_or(""))),
                );
            }
        }
        assert_eq!(seen.iter().find(|text| text.contains(char::is_control)), None, "{control:?}");
    }
}

#[test]
fn a_paste_cannot_end_its_own_brackets() {
    let ends = [
        "\x1b[201~",
        "\u{9b}201~",
        "\x1b[0201~",
        "\x1b[201;1~",
        "\x1b[20\x001~",
        "\x1b[20x\x7f1~",
        "\x1b\x1b[201~[201~",
        "\x1b[20\x1b[201~1~",
    ];
    for end in ends {
        let mut vt = Emulator::new(80, 24);
        vt.feed(b"\x1b[?2004h");
        vt.send_paste(&format!("safe{end}{SECRET}\n")).unwrap();
        let sent = reply(&mut vt, "");
        let inside = sent.strip_prefix("\x1b[200~safe").unwrap().strip_suffix("\x1b[201~").unwrap();
        assert!(!inside.contains(['\x1b', '\u{9b}']), "{inside:?}");
        assert!(inside.ends_with(&format!("{SECRET}\r")), "{inside:?}");
    }
}

#[test]
fn exported_markup_escapes_text_titles_and_links() {
    let hostile = r#""'><script>&amp;"#;
    let mut vt = Emulator::new(80, 24);
    vt.feed(
        format!("\x1b]2;{hostile}\x07\x1b]8;;https://a.example/{hostile}\x07{hostile}").as_bytes(),
    );
    for format in [Format::Html, Format::Svg] {
        let markup = vt.export(format).to_string();
        assert_eq!(markup.matches("&quot;&#39;&gt;&lt;script&gt;&amp;amp;").count(), 3, "{markup}");
        assert!(!markup.contains("<script"), "{markup}");
    }
}

#[test]
fn exported_markup_links_only_to_safe_schemes() {
    let safe = ["https://a.example/", "HTTP://a.example/", "mailto:me@a.example"];
    let others = [
        "javascript:alert(1)",
        "JavaScript://https://a.example/%0aalert(1)",
        " javascript:alert(1)",
        "java\tscript:alert(1)",
        "data:text/html,x",
        "vbscript:x",
        "file:///etc/passwd",
        "//a.example/",
        "relative",
    ];
    for uri in safe.into_iter().chain(others) {
        let mut vt = Emulator::new(80, 24);
        vt.feed(format!("\x1b]8;;{uri}\x07label").as_bytes());
        for format in [Format::Html, Format::Svg] {
            let markup = vt.export(format).to_string();
            assert_eq!(markup.contains("href"), safe.contains(&uri), "{uri:?} in {format}");
            assert!(markup.contains("label<"), "{markup}");
        }
    }
}
