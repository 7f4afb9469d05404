//! Feeding up to a budget of work.

use nestty_emulator::{Config, Emulator};

use crate::{fed, style_at};

const SIZE: (u16, u16) = (400, 120);
const SCREEN: usize = SIZE.0 as usize * SIZE.1 as usize;
const SIDES: &str = "^[[?69h^[[2;399s^[[120;2H";

#[test]
fn a_flood_of_costly_sequences_is_taken_a_few_at_a_time() {
    for (setup, unit) in [
        ("", "x^[[65535b"),
        ("", "^[[69$x"),
        ("", "^[[;;;;7$t"),
        ("", "^[#8"),
        ("", "^[[2J"),
        ("", "^[[999S"),
        ("", "^[c"),
        ("", "^[[ @"),
        ("", "^[[?1049h"),
        ("", "^[[8;100;300t^[[8;120;400t"),
        (SIDES, "\n"),
        // On the alternate screen it takes a tab between two scrolls to make each copy its cells.
        ("^[[?1049h^[[?69h^[[2;399s^[[120;2H", "\n\t"),
        (SIDES, "^[E"),
        ("^[[?69h^[[2;3s^[[120;2H", "xx"),
        // A control acts even within a sequence.
        ("^[[?69h^[[2;399s^[[120;2H^[[", "\n"),
    ] {
        let mut vt = fed(SIZE.0, SIZE.1, setup);
        let unit = unit.replace("^[", "\x1b");
        let taken = vt.feed_some(unit.repeat(1000).as_bytes(), 2 * SCREEN);
        assert!((1..=4 * unit.len()).contains(&taken), "{taken} bytes of {unit:?}");
    }
}

/// With pages of the real size, of which the oldest are compressed and dropped.
#[test]
fn a_long_log_is_the_same_in_one_piece_and_in_many() {
    const WORDS: [&str; 8] = [
        "word ",
        "слово ",
        "漢字かな",
        "नमस्ते ",
        "👩\u{200d}💻",
        "\t",
        "^[[1;31m",
        "^[[44m^[[K^[[m",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let line = |_| (0..rng.u8(..12)).map(|_| WORDS[rng.usize(..8)]).collect::<String>() + "\r\n";
    let log = (0..12_000).map(line).collect::<String>().replace("^[", "\x1b");
    let mut config = Config::default();
    config.scrollback = 11_000;
    let [mut whole, mut cut] = [(); 2].map(|()| Emulator::with_config(30, 10, config.clone()));
    whole.feed(log.as_bytes());
    log.as_bytes().chunks(50).for_each(|piece| cut.feed(piece));
    assert_eq!(whole.screen().history_len(), 11_000);
    assert!(whole.snapshot() == cut.snapshot());
}

#[test]
fn ordinary_output_is_taken_in_large_pieces() {
    let log =
        "\x1b[32mok\x1b[m a line of ordinary length, as a build tool prints it\r\n".repeat(999);
    let taken = Emulator::new(80, 24).feed_some(log.as_bytes(), 20_000);
    assert!((10_000..=20_000).contains(&taken), "{taken}");
}

#[test]
fn any_budget_gives_the_same_screen() {
    let text = "^[[?69h^[[2;5s漢字 e\u{301}^[[9b\r\n^[]2;title\x07^[[1;31mand more text^[[2S";
    let whole = fed(8, 3, text);
    for budget in [0, 1, 7, 50] {
        let (mut vt, bytes) = (fed(8, 3, ""), text.replace("^[", "\x1b"));
        let mut rest = bytes.as_bytes();
        while !rest.is_empty() {
            rest = &rest[vt.feed_some(rest, budget)..];
        }
        assert_eq!((vt.screen().lines(), vt.title()), (whole.screen().lines(), "title"));
    }
}

/// They are worked out once for the whole rectangle, and not cell by cell.
#[test]
fn several_attributes_in_one_sequence_act_as_they_do_one_by_one() {
    let cells = "a^[[1;31mb^[[4:3;7mc^[[0;4;5;8;44md^[[m";
    for (last, codes) in [('t', "4;4;1;0;8"), ('t', "1;7;7"), ('r', "0;4;27;5"), ('r', "1;22;8")] {
        let together = fed(4, 1, &format!("{cells}^[[;;;;{codes}${last}"));
        let each: String = codes.split(';').map(|code| format!("^[[;;;;{code}${last}")).collect();
        let apart = fed(4, 1, &format!("{cells}{each}"));
        for col in 0..4 {
            assert_eq!(style_at(&together, col, 0), style_at(&apart, col, 0), "{codes}${last}");
        }
    }
    assert_eq!(style_at(&fed(4, 1, &format!("{cells}^[[;;;;1;7$t")), 2, 0), "0;4:3;31");
}
