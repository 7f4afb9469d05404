//! The answers to queries.

use crate::{fed, feed, output, reply};

#[test]
fn the_device_tells_what_it_is() {
    assert_eq!(reply("^[[c"), "^[[?65;1;4;6;17;21;22;28;52c");
    assert_eq!(reply("^[[>c^[[=c"), "^[[>64;379;0c^[P!|00000000^[\\");
    assert_eq!(reply("^[[>q"), format!("^[P>|nestty({})^[\\", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_position_is_relative_in_origin_mode() {
    assert_eq!(reply("^[[2;5r^[[3;4H^[[6n^[[?6h^[[6n^[[?6n^[[5n"), "^[[3;4R^[[1;1R^[[?1;1;1R^[[0n");
}

#[test]
fn every_mode_reports_what_it_was_set_to() {
    let modes = "1 5 6 7 9 12 25 45 47 66 69 1000 1002 1003 1004 1005 1006 1007 1015 1047 1049 \
                 2004 2026 2027 2031";
    for mode in modes.split(' ') {
        let asked = format!("^[[?{mode}h^[[?{mode}$p^[[?{mode}l^[[?{mode}$p");
        assert_eq!(reply(&asked), format!("^[[?{mode};1$y^[[?{mode};2$y"));
    }
    assert_eq!(reply("^[[4h^[[4$p^[[?1016$p^[[?1017$p"), "^[[4;1$y^[[?1016;2$y^[[?1017;0$y");
}

#[test]
fn a_setting_is_reported_as_the_sequence_that_makes_it() {
    for (sequence, name) in [
        ("0;1;4:3;38:2::1:2:3;48:5:17m", "m"),
        ("2;5r", "r"),
        ("3;9s", "s"),
        ("5 q", " q"),
        ("1\"q", "\"q"),
        ("64;1\"p", "\"p"),
    ] {
        let asked = format!("^[[?69h^[[{sequence}^[P$q{name}^[\\");
        assert_eq!(reply(&asked), format!("^[P1$r{sequence}^[\\"));
    }
    assert_eq!(reply("^[P$qnone^[\\"), "^[P0$r^[\\");
}

#[test]
fn a_checksum_is_the_negated_sum() {
    assert_eq!(reply("A^[[7;1;1;1;1;2*y"), "^[P7!~FF9F^[\\");
}

#[test]
fn capabilities_are_named_in_hexadecimal() {
    assert_eq!(reply("^[P+q436f;7a7a^[\\"), "^[P1+r436F=323536^[\\^[P0+r^[\\");
}

#[test]
fn sizes_come_in_cells_and_in_pixels() {
    let mut vt = fed(20, 6, "");
    vt.set_cell_size(9, 18);
    feed(&mut vt, "^[[18t^[[14t^[[16t");
    assert_eq!(output(&mut vt), "^[[8;6;20t^[[4;108;180t^[[6;18;9t");
}

#[test]
fn titles_are_pushed_popped_and_reported() {
    let asked = "^[]0;one\x07^[[22t^[]2;two\x07^[[21t^[[20t^[[23t^[[21t";
    assert_eq!(reply(asked), "^[]ltwo^[\\^[]Lone^[\\^[]lone^[\\");
}

#[test]
fn keyboard_flags_are_a_stack_on_each_screen() {
    let asked = "^[[>1u^[[>3u^[[=8;2u^[[?u^[[?1049h^[[?u^[[?1049l^[[<u^[[?u";
    assert_eq!(reply(asked), "^[[?11u^[[?0u^[[?1u");
}

/// A child whose tty echoes sends each reply back.
#[test]
fn no_reply_is_a_query() {
    let mut queries = vec!["^[Z".to_owned(), "^[[?2l^[Z".into(), "^[P+q436f;7a7a^[\\".into()];
    let numbers = || (0..100).chain([996, 2026]).map(|n| n.to_string()).chain([String::new()]);
    for marker in ["", "?", ">", "=", "<"] {
        let finals = ('@'..='~').map(String::from).chain(["$p", "$w", "*y"].map(String::from));
        queries.extend(
            finals.flat_map(|last| numbers().map(move |n| format!("^[[{marker}{n}{last}"))),
        );
    }
    queries.extend(numbers().flat_map(|n| [format!("^[]{n};?\x07"), format!("^[]{n};1;?\x07")]));
    queries.extend(["m", "r", " q", "x"].map(|name| format!("^[P$q{name}^[\\")));
    queries.push("^[[?2048h".into());

    let mut answered = 0;
    for query in queries {
        let mut vt = fed(20, 6, &query);
        let reply = output(&mut vt);
        answered += usize::from(!reply.is_empty());
        feed(&mut vt, &reply);
        assert_eq!(output(&mut vt), "", "{query} is answered with {reply}");
    }
    assert!(answered > 300, "only {answered} were answered");
}

#[test]
fn a_keyboard_that_may_not_be_locked_is_reported_as_never_locked() {
    let mut vt = nestty_emulator::Emulator::new(20, 6);
    feed(&mut vt, "^[[2h^[[2$p");
    assert_eq!(output(&mut vt), "^[[2;4$y");
    assert_eq!(reply("^[[2h^[[2$p"), "^[[2;1$y");
}
