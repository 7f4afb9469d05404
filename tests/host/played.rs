//! What each terminal is sent, and what its children are promised.

use nestty::ColorDepth::{Ansi16, Ansi256, TrueColor};
use nestty::{Graphics, Host, Rgb};
use ratatui::style::Stylize;

use crate::app::expect;
use crate::player::Part;
use crate::session::sh;

const MARGINS: (&str, &str) = ("\x1b[?69$p", "\x1b[?69;2$y");
const KITTY_KEYS: (&str, &str) = ("\x1b[?u", "\x1b[?0u");
const KITTY_IMAGES: (&str, &str) = ("\x1b_Gi=31", "\x1b_Gi=31;OK\x1b\\");

const fn part(
    variables: &'static str,
    [version, da1, da2]: [&'static str; 3],
    more: &'static [(&'static str, &'static str)],
) -> Part {
    Part { variables, version, da1, da2, more }
}

const APPLE: Part = part(
    "TERM=xterm-256color TERM_PROGRAM=Apple_Terminal TERM_PROGRAM_VERSION=455",
    ["", "1;2", "1;95;0"],
    &[],
);
const LINUX: Part = part("TERM=linux", ["", "6", ""], &[]);
const WEZTERM: Part = part(
    "TERM=xterm-256color COLORTERM=truecolor TERM_PROGRAM=WezTerm",
    ["WezTerm 20240203-110809-5046fc22", "65;4;6;18;22", "1;277;0"],
    &[MARGINS, KITTY_IMAGES],
);
const ITERM2: Part = part(
    "TERM=xterm-256color COLORTERM=truecolor TERM_PROGRAM=iTerm.app",
    ["iTerm2 3.5.11", "64;1;2;4;6;17;18;21;22", "64;2500;0"],
    &[MARGINS, KITTY_KEYS],
);
const ALACRITTY: Part = part(
    "TERM=xterm-256color COLORTERM=truecolor ALACRITTY_WINDOW_ID=1",
    ["", "6", "0;2500;1"],
    &[KITTY_KEYS],
);
const WINDOWS: Part =
    part("TERM=xterm-256color WT_SESSION=1", ["", "61;4;6;7;14;21;22;23;24;28", "0;10;1"], &[]);
const KITTY: Part =
    part("TERM=xterm-kitty", ["kitty(0.41.1)", "62;", "1;4000;41"], &[KITTY_KEYS, KITTY_IMAGES]);
const GHOSTTY: Part =
    part("TERM=xterm-ghostty", ["ghostty 1.2.0", "62;22", "1;10;0"], &[MARGINS, KITTY_IMAGES]);
const TERMUX: Part = part(
    "TERM=xterm-256color TERMUX_VERSION=0.118",
    ["", "64;1;2;6;9;15;18;21;22", "41;320;0"],
    &[MARGINS],
);
const XTERM: Part = part("TERM=xterm", ["XTerm(379)", "64;1;2;6", "41;379;0"], &[MARGINS]);
const SCREEN: Part = part("TERM=screen COLORTERM=truecolor STY=1", ["", "1;2", "83;40900;0"], &[]);
const KONSOLE: Part = part("TERM=xterm-256color", ["Konsole 22.12.3", "62;1;4", "1;115;0"], &[]);
const UNKNOWN: Part = part("TERM=xterm-256color", ["Unheard-of 1", "62", "0;1;0"], &[MARGINS]);

const CARD: &str = "\x1b[1;34mbold\x1b[0;38;5;4mindexed\x1b[38;2;250;130;0mdirect\
    \x1b[0;4:3;58;5;1mcurly\x1b[m\x1b]8;;https://example.org\x1b\\link\x1b]8;;\x1b\\";

#[test]
fn each_host_is_known_and_keeps_what_it_has_over_ssh() {
    use Graphics::{HalfBlocks, Iterm2, Kitty, Sixel};
    // Its colours, underlines, side margins, clipboard and images.
    let hosts = [
        (APPLE, "apple", (Ansi256, false, false, false, HalfBlocks)),
        (LINUX, "linux", (Ansi16, false, false, false, HalfBlocks)),
        (WEZTERM, "wezterm", (TrueColor, true, false, true, Iterm2)),
        (ITERM2, "iterm2", (TrueColor, true, true, false, Iterm2)),
        (ALACRITTY, "alacritty", (TrueColor, true, false, true, HalfBlocks)),
        (WINDOWS, "windows-terminal", (TrueColor, true, false, true, Sixel)),
        (KITTY, "kitty", (TrueColor, true, false, true, Kitty)),
        (GHOSTTY, "ghostty", (TrueColor, true, true, true, Kitty)),
        (TERMUX, "termux", (TrueColor, false, false, true, HalfBlocks)),
        (XTERM, "xterm", (TrueColor, false, true, false, HalfBlocks)),
        (SCREEN, "screen", (Ansi256, false, false, false, HalfBlocks)),
    ];
    for (part, name, expected) in hosts {
        for part in [part, part.over_ssh()] {
            let mut played = part.play();
            let it = played.info.abilities;
            assert_eq!(played.info.name, Some(name));
            let found = (it.colors, it.underline_styles, it.side_margins, it.clipboard, it.images);
            assert_eq!(found, expected, "{name}");

            let sent = played.show(CARD);
            let direct = match it.colors {
                TrueColor => "[38;2;250;130;0mdirect",
                Ansi256 => "[38;5;208mdirect",
                _ => "[33mdirect",
            };
            assert!(sent.contains("[1;34mbold") && sent.contains(direct), "{sent:?}");
            assert_eq!(sent.contains("38;5;4mindexed"), it.colors != Ansi16, "{sent:?}");
            assert_eq!(["4:3", "58;"].map(|it| sent.contains(it)), [expected.1; 2], "{name}");
            assert_eq!(sent.contains("example.org"), !["linux", "screen"].contains(&name));
        }
    }
}

#[test]
fn an_unknown_host_gets_only_what_is_safe_or_what_it_names() {
    let mut played = UNKNOWN.play();
    assert_eq!((played.info.name, played.info.abilities), (None, nestty::Abilities::default()));
    let sent = played.show(CARD);
    assert!(!["38;2", "4:3", "58;", "\x1b_"].iter().any(|it| sent.contains(it)), "{sent:?}");

    let colors = |variables| Part { variables, ..UNKNOWN }.play().info.abilities.colors;
    assert_eq!(["TERM=vt220", "TERM=xterm COLORTERM=24bit"].map(colors), [Ansi16, TrueColor]);
    let more = &[("\x1bP+q536d756c78", "\x1bP1+r536D756C78=78\x1b\\")];
    assert!(Part { more, ..UNKNOWN }.play().info.abilities.underline_styles);
}

#[test]
fn answers_count_before_the_variables_of_a_terminal_further_out() {
    let variables = "TERM=xterm VTE_VERSION=7006 WT_SESSION=1 TERM_PROGRAM=WezTerm";
    assert_eq!(Part { variables, ..XTERM }.play().info.name, Some("xterm"));
    assert_eq!(Part { variables, ..UNKNOWN }.play().info.name, None);
}

#[test]
fn a_version_decides_what_a_host_has() {
    let old_kitty = Part { version: "kitty(0.26.5)", ..KITTY };
    assert_eq!(old_kitty.play().info.abilities.images, Graphics::HalfBlocks);
    let variables = "TERM=xterm-256color TERM_PROGRAM=Apple_Terminal TERM_PROGRAM_VERSION=466";
    assert_eq!(Part { variables, ..APPLE }.play().info.abilities.colors, TrueColor);
    let progress = |variables| part(variables, ["", "62", ""], &[]).play().info.abilities.progress;
    assert_eq!(["KONSOLE_VERSION=251203", "KONSOLE_VERSION=260400"].map(progress), [false, true]);
    assert_eq!(["TERM_FEATURES=T2Pa", "TERM_FEATURES=T2PSc"].map(progress), [false, true]);
}

#[test]
fn no_host_is_asked_what_it_would_print() {
    let putty = part("TERM=xterm", ["", "6", "0;136;0"], &[]);
    for part in [APPLE, APPLE.over_ssh(), LINUX, putty] {
        let sent = part.play().show("");
        assert!(!["$p", "\x1b_", "\x1bP"].iter().any(|it| sent.contains(it)), "{sent:?}");
    }
}

#[test]
fn the_user_overrules_the_table() {
    let with = |variables| Part { variables, ..XTERM }.play().info;
    let it = with("NESTTY_HOST=colors=16,underline-styles,no-side-margins,nonsense").abilities;
    assert_eq!((it.colors, it.underline_styles, it.side_margins), (Ansi16, true, false));
    let info = with("NESTTY_HOST=alacritty,images=sixel NESTTY_IMAGES=kitty");
    assert_eq!((info.name, info.abilities.images), (Some("alacritty"), Graphics::Sixel));
    assert_eq!(with("NESTTY_IMAGES=kitty").abilities.images, Graphics::Kitty);
}

#[test]
fn the_child_is_promised_no_more_than_the_host_has() {
    for (part, is_rich) in [(SCREEN, false), (KITTY, true)] {
        let played = part.play();
        // RGB, Smulx, Setulc and Ms.
        for name in ["524742", "536d756c78", "536574756c63", "4d73"] {
            assert_eq!(played.answer(&format!("\x1bP+q{name}\x1b\\")).contains("1+r"), is_rich);
        }
        let attributes = played.answer("\x1b[c");
        assert_eq!([";4;", ";52"].map(|it| attributes.contains(it)), [is_rich; 2]);
        let child = played.session.tty(played.session.area()).spawn(sh("echo \"<$COLORTERM>\""));
        expect(&child.unwrap(), if is_rich { "<truecolor>" } else { "<>" });
    }
}

#[test]
fn cells_are_sent_again_when_a_late_answer_shows_what_the_host_has() {
    let mut played = Part { version: "", da2: "", ..UNKNOWN }.play();
    let draw = |frame: &mut ratatui::Frame| {
        frame.render_widget("direct".fg(ratatui::style::Color::Rgb(250, 130, 0)), frame.area());
    };
    played.session.draw(draw).unwrap();
    played.sent_with("38;5;208mdirect");
    played.remote.receive(b"\x1bP>|kitty(0.41.1)\x1b\\");
    played.session.draw(draw).unwrap();
    played.sent_with("38;2;250;130;0mdirect");
}

#[test]
fn rounding_to_sixteen_colours_leaves_text_visible() {
    let sent = LINUX.play().show("\x1b[38;2;60;60;60;48;2;20;20;20mdim");
    assert!(sent.contains("[90;40mdim"), "{sent:?}");
}

#[test]
fn a_notification_has_the_form_that_the_host_takes() {
    let forms = [
        (ITERM2, "make", "done", "]9;make: done\x1b"),
        (ITERM2, "", "4;1 done", "]9;4,1 done\x1b"),
        (KONSOLE, "", "done", "]777;notify;;done\x1b"),
        (KITTY, "", "done", "]9;done\x1b"),
    ];
    for (part, title, body, sequence) in forms {
        let mut played = part.play();
        played.session.terminal_mut().notify(title, body).unwrap();
        played.sent_with(sequence);
    }
}

#[test]
fn no_sequence_is_longer_than_the_host_takes() {
    let (mut played, long) = (SCREEN.play(), "é".repeat(1000));
    let host = played.session.terminal_mut();
    host.set_title(&long).and(host.notify(&long, &long)).and(host.set_clipboard(&long)).unwrap();
    let sent = played.show("");
    assert!(sent.contains("]2;éé") && sent.contains("notify;éé") && !sent.contains("]52;"));
    assert!(sent.split('\x1b').all(|sequence| sequence.len() < 768));
}

#[test]
fn a_light_background_alone_gets_dark_text() {
    let more = &[("\x1b]11;?", "\x1b]11;rgb:ffff/ffff/ffff\x07")];
    let theme = Part { more, ..SCREEN }.play().info.theme;
    assert_eq!(theme.background, Rgb::new(255, 255, 255));
    assert!(theme.foreground.g < 64);
}
