use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use nestty_emulator::{Emulator, Input, Key, KeyAction, KeyInput, Modifiers, Rgb};

use super::{Parser, Reply, Token};

/// The tokens of these pieces, with the wait running out only after the last.
fn tokens<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<Token> {
    let mut parser = Parser::default();
    let mut tokens: Vec<_> = pieces.into_iter().flat_map(|piece| parser.feed(piece)).collect();
    tokens.extend(parser.expire());
    tokens
}

fn events(bytes: impl AsRef<[u8]>) -> Vec<Event> {
    let event = |token| match token {
        Token::Input(input) => input.to_crossterm(),
        Token::Reply(_) => None,
    };
    tokens([bytes.as_ref()]).into_iter().filter_map(event).collect()
}

fn key(modifiers: KeyModifiers, code: KeyCode) -> Event {
    Event::Key(KeyEvent::new(code, modifiers))
}

fn plain(character: char) -> Event {
    key(KeyModifiers::NONE, KeyCode::Char(character))
}

/// What a child in the modes of `setup` gets when the host sends `bytes`.
fn passed_on(setup: &str, bytes: impl AsRef<[u8]>) -> String {
    let mut child = Emulator::new(10, 2);
    child.feed(setup.as_bytes());
    for token in tokens([bytes.as_ref()]) {
        let Token::Input(Input::Key(key)) = token else { panic!("{token:?} is no key") };
        child.send_key(key).unwrap();
    }
    String::from_utf8(child.take_output()).unwrap()
}

#[test]
fn a_chord_in_another_layout_is_named_by_the_base_layout() {
    assert_eq!(events("\x1b[1089::99;5u"), [key(KeyModifiers::CONTROL, KeyCode::Char('c'))]);
    assert_eq!(events("\x1b[1072:1040:102;6u"), [key(KeyModifiers::CONTROL, KeyCode::Char('F'))]);
    assert_eq!(events("\x1b[1089::99;3u"), [key(KeyModifiers::ALT, KeyCode::Char('с'))]);
    assert_eq!(passed_on("", "\x1b[1089::99;5u"), "\x03");
    assert_eq!(passed_on("\x1b[>5u", "\x1b[1089::99;5u"), "\x1b[1089::99;5u");
    // Dvorak's keys are ASCII, and keep their names.
    assert_eq!(events("\x1b[106::99;5u"), [key(KeyModifiers::CONTROL, KeyCode::Char('j'))]);
}

#[test]
fn a_chord_in_another_script_works_also_if_the_host_names_no_base_key() {
    for bytes in ["\x1b[1089;5u", "\x1b[968;5u", "\x1b[27;5;1089~", "\x1b[1489;5u"] {
        assert_eq!(passed_on("", bytes), "\x03", "{bytes:?}");
        assert_eq!(events(bytes), [key(KeyModifiers::CONTROL, KeyCode::Char('c'))]);
    }
}

#[test]
fn the_keypad_types_what_is_printed_on_it_whatever_the_childs_modes() {
    for setup in ["", "\x1b[?1h\x1b=", "\x1b=\x1b[>4;2m"] {
        assert_eq!(passed_on(setup, "\x1b[57400u\x1b[57409u\x1b[57413u\x1b[57414u"), "1.+\r");
        assert_eq!(passed_on(setup, "\x1bOq\x1bOn\x1bOk\x1bOM"), "1.+\r");
    }
}

#[test]
fn a_shifted_character_under_modify_other_keys_is_that_character() {
    assert_eq!(tokens([&b"\x1b[27;2;63~\x1b[27;2;65~"[..]]), tokens([&b"?A"[..]]));
    assert_eq!(passed_on("\x1b[>1u", "\x1b[27;2;13~"), "\x1b[13;2u");
}

#[test]
fn rxvt_sends_alt_with_a_sequence_as_one_more_esc() {
    let on_rxvt = |bytes: &[u8]| {
        let mut parser = Parser::default();
        parser.escapes_alt = true;
        [parser.feed(bytes), parser.expire()].concat()
    };
    assert_eq!(on_rxvt(b"\x1b\x1b[A\x1b\x1b[3~"), tokens([&b"\x1b[1;3A\x1b[3;3~"[..]]));
    for bytes in [&b"\x1b\x1b"[..], b"\x1b\x1b\x1b", b"\x1b\x1bx", b"\x1b\x1b[<0;1;1M"] {
        assert_eq!(on_rxvt(bytes), tokens([bytes]));
    }
}

#[test]
fn a_control_with_the_eighth_bit_is_ctrl_with_alt() {
    assert_eq!(events("\u{98}\u{86}"), events("\x1b\x18\x1b\x06"));
}

#[test]
fn the_back_and_forward_buttons_reach_a_child() {
    let (mut child, reports) = (Emulator::new(10, 2), b"\x1b[<128;1;1M\x1b[<129;2;2m");
    child.feed(b"\x1b[?1000;1006h");
    for token in tokens([&reports[..]]) {
        let Token::Input(Input::Mouse(mouse)) = token else { panic!("{token:?}") };
        child.send_mouse(mouse).unwrap();
    }
    assert_eq!(child.take_output(), reports);
}

#[test]
fn every_byte_reaches_a_child_as_it_came_with_and_without_alt() {
    for character in ('\0'..='\x7f').chain(['é', '漢', '😀']) {
        for text in [character.to_string(), format!("\x1b{character}")] {
            assert_eq!(passed_on("", &text), text);
        }
    }
}

#[test]
fn whatever_the_emulator_sends_reaches_a_child_in_the_same_modes_as_it_came() {
    use Key::*;
    let named = [Enter, Tab, Backspace, Escape, Up, Down, Left, Right, Home, End, PageUp, PageDown];
    let others = [Insert, Delete, Begin, Menu];
    let keys = named.into_iter().chain(others).chain((1..=35).map(F));
    let keys: Vec<_> = keys.chain("az0159*+-./= ".chars().map(Char)).collect();
    for setup in ["", "\x1b[?1h\x1b=", "\x1b[>1u", "\x1b[>7u", "\x1b[>15u"] {
        for (&key, bits) in keys.iter().flat_map(|key| (0..8).map(move |bits| (key, bits))) {
            for (keypad, action) in [
                (false, KeyAction::Press),
                (true, KeyAction::Press),
                (false, KeyAction::Repeat),
                (true, KeyAction::Release),
            ] {
                let mut input = KeyInput::new(key, Modifiers::from_bits_truncate(bits));
                input.keypad = keypad && !matches!(key, Char('a' | 'z' | ' '));
                input
                    .modifiers
                    .set(Modifiers::NUM_LOCK, input.keypad && matches!(key, Char(_) | Enter));
                input.action = action;
                let mut host = Emulator::new(10, 2);
                host.feed(setup.as_bytes());
                host.send_key(input).unwrap();
                let sent = String::from_utf8(host.take_output()).unwrap();
                assert_eq!(passed_on(setup, &sent), sent, "{input:?} after {setup:?}");
            }
        }
    }
}

#[test]
fn keys_have_crossterms_names() {
    use KeyCode::*;
    let (none, shift, control) = (KeyModifiers::NONE, KeyModifiers::SHIFT, KeyModifiers::CONTROL);
    for (bytes, modifiers, code) in [
        ("É", shift, Char('É')),
        ("\x1c", control, Char('\\')),
        ("\0", control, Char(' ')),
        ("\n", control, Char('j')),
        ("\x1b[Z", shift, BackTab),
        ("\x1b[9;2u", shift, BackTab),
        ("\x1b[49:33;6u", control, Char('!')),
        ("\x1b[1;2R", shift, F(3)),
        ("\x1b[27;3u", KeyModifiers::ALT, Esc),
        ("\x1b[27;5;13~", control, Enter),
        ("\x1b[[C", none, F(3)),
        ("\x1b[3$", shift, Delete),
        ("\x1bOc", control, Right),
        ("\x1bO2P", shift, F(1)),
    ] {
        assert_eq!(events(bytes), [key(modifiers, code)], "{bytes:?}");
    }
}

#[test]
fn each_press_of_esc_counts() {
    let esc = || key(KeyModifiers::NONE, KeyCode::Esc);
    assert_eq!(events("\x1b\x1b"), [esc(), esc()]);
    assert_eq!(events("\x1b\x1b[I"), [esc(), Event::FocusGained]);
}

#[test]
fn alt_with_a_key_that_starts_a_sequence_loses_nothing() {
    for text in ["\x1b[x", "\x1b[ ", "\x1bOh", "\x1b]x", "\x1b]12x", "\x1bPx", "\x1b_Go on"] {
        assert_eq!(passed_on("", text), text);
    }
}

#[test]
fn a_report_for_the_top_row_is_f3_unless_one_is_owed() {
    let mut parser = Parser::default();
    parser.cursor_reports = 1;
    let tokens = parser.feed(b"\x1b[1;2R\x1b[1;2R\x1b[7;2R");
    assert_eq!(tokens[0], Token::Reply(Reply::Cursor { col: 1, row: 0 }));
    assert!(matches!(tokens[1], Token::Input(_)));
    assert_eq!(tokens[2], Token::Reply(Reply::Cursor { col: 1, row: 6 }));
}

#[test]
fn the_three_forms_of_a_mouse_report_agree() {
    for bytes in [&b"\x1b[<50;200;3M"[..], b"\x1b[82;200;3M", b"\x1b[MR\xe8#"] {
        let mouse = events(bytes)[0].as_mouse_event().unwrap();
        assert_eq!(mouse.kind, MouseEventKind::Drag(MouseButton::Right));
        assert_eq!((mouse.column, mouse.row, mouse.modifiers), (199, 2, KeyModifiers::CONTROL));
    }
    assert_eq!(events("\x1b[<0;0;0m\x1b[<128;1;1M\x1b[<0;-1;5M").len(), 1);
}

#[test]
fn a_paste_keeps_all_but_its_end() {
    let text = "a\x1b[A\r\x1b[201\x1b";
    assert_eq!(
        events(format!("\x1b[200~{text}\x1b[201~x")),
        [Event::Paste(text.into()), plain('x')]
    );
    assert_eq!(events("\x1b[200~no end"), [Event::Paste("no end".into())]);
}

const REPLIES: [&str; 10] = [
    "\x1b]11;rgb:ffff/8080/0000\x1b\\",
    "\x1b]10;rgb:ff/80/00\x07",
    "\x1b[?62;4;22c",
    "\x1bP>|kitty(0.40)\x1b\\",
    "\x1b[?69;2$y",
    "\x1b[?997;2n",
    "\x1b[6;20;10t",
    "\x1b[?0u",
    "\x1b_Gi=31;OK\x1b\\",
    "\x1b[12;40R",
];

#[test]
fn replies_are_understood() {
    let expected = [
        Reply::Background(Rgb::new(255, 128, 0)),
        Reply::Foreground(Rgb::new(255, 128, 0)),
        Reply::Attributes(vec![62, 4, 22]),
        Reply::Version("kitty(0.40)".into()),
        Reply::Mode { mode: 69, usable: true },
        Reply::Scheme { dark: false },
        Reply::CellSize { width: 10, height: 20 },
        Reply::KittyKeyboard,
        Reply::KittyGraphics,
        Reply::Cursor { col: 39, row: 11 },
    ];
    assert_eq!(tokens(REPLIES.map(str::as_bytes)), expected.map(Token::Reply));
}

#[test]
fn a_reply_that_is_unknown_too_long_or_cut_short_types_nothing() {
    let long = format!("\x1b]52;c;{}\x1b\\", "A".repeat(100_000));
    let others = ["\x1b[>41;379;0c", "\x1b[0n", "\x1b[4;1$y", "\x1bP1$r0m\x1b\\", "\x1b[8;24;80t"];
    for reply in others.into_iter().chain(["\x1b_Gi=2;ENOENT:no\x1b\\", &long]) {
        assert_eq!(events(format!("{reply}x")), [plain('x')], "{reply:.20?}");
    }
    assert_eq!(events("\x1b]11;rgb:\x1b[I"), [Event::FocusGained]);
    assert_eq!(events("\x1b[?6\x03"), [key(KeyModifiers::CONTROL, KeyCode::Char('c'))]);
}

#[test]
fn the_rest_of_a_report_is_not_typed_after_the_wait_has_run_out() {
    for report in ["\x1b[<0;5;3M", REPLIES[0], REPLIES[2]].map(str::as_bytes) {
        for cut in [1, 2] {
            let mut parser = Parser::default();
            parser.feed(&report[..cut]);
            parser.expire();
            assert_eq!(parser.feed(&report[cut..]), tokens([report]));
        }
    }
}

#[test]
fn only_an_esc_that_may_well_be_the_key_is_given_little_time() {
    let patience = |bytes: &str, kitty| {
        let mut parser = Parser::default();
        parser.feed(bytes.as_bytes());
        parser.patience(kitty)
    };
    assert_eq!(patience("x", false), None);
    let lone = patience("x\x1b", false);
    assert!(lone.is_some_and(|it| it.as_millis() <= 50));
    for (bytes, kitty) in [("\x1b", true), ("\x1b[<35;1;1M\x1b", false), ("\x1b[", false)] {
        assert!(patience(bytes, kitty) > lone, "{bytes:?}");
    }
}

#[test]
fn cuts_do_not_matter() {
    let keys =
        ["\x1b", "\x1b[1089::99;5u", "\x1bOq", "\x1b[1;2R", "\x1b[15;5~", "漢", "\x1bé", "x"];
    let others =
        ["\x1b[<0;5;3M", "\x1b[M !!", "\x1b[200~", "\x1b[201~", "\x1b[I", "\x1b]", "\x1bP"];
    let parts = [&keys[..], &others, &REPLIES].concat();
    let mut dice = fastrand::Rng::with_seed(12);
    for _ in 0..5000 {
        let mut bytes = Vec::new();
        for _ in 0..dice.usize(1..8) {
            let part = dice.choice(&parts).unwrap().as_bytes();
            match dice.u8(..8) {
                0 => bytes.push(dice.u8(..)),
                1 => bytes.extend(&part[..dice.usize(..part.len())]),
                _ => bytes.extend(part),
            }
        }
        let whole = tokens([&bytes[..]]);
        assert_eq!(tokens(bytes.chunks(1)), whole, "{bytes:?}");
        assert_eq!(tokens(bytes.chunk_by(|_, _| dice.u8(..4) > 0)), whole, "{bytes:?}");
    }
}
