//! Random output that reaches every kind of operation often.

use fastrand::Rng;

const TEXT: &[&str] = &[
    "a",
    "xyz",
    " ",
    "   ",
    "a longer run of plain text, 0123456789",
    "é",
    "привет",
    "─│",
    "漢",
    "漢字かな",
    "──┬─漢字→か\u{3099}⣿⣿ ⣿",
    "一行比一个窗口的六十四个字节更长的中文文字，没有空格。",
    "e\u{301}",
    "\u{301}",
    "❤",
    "\u{fe0f}",
    "\u{fe0e}",
    "\u{200d}",
    "\u{200b}",
    "👩",
    "👩\u{200d}💻",
    "🏽",
    "🇩",
    "🇩🇪",
    "क्षि",
    "\u{600}",
    "বাংলা ស្ត น้ำ",
    "\u{94d}",
    "a☝🏽⌚\u{fe0e}❤\u{fe0f}ﾊﾟ",
    "é, then a run of ASCII that is longer than a block, and more text that ends in ж and 😀",
    "строка, которая длиннее одного окна в шестьдесят четыре байта",
    "\u{1100}\u{1161}",
];
/// Those that leave the same cells whatever comes before or after them.
const WHOLE_CELLS: &[&str] =
    &["a", "xyz", " ", "some more text", "é", "漢", "漢字かな", "e\u{301}", "👩\u{200d}💻", "🇩🇪"];
const CONTROLS: &[&str] = &["\r\n", "\r\n", "\n", "\r", "\t", "\x08", "\x0e", "\x0f", "\x7f", "\0"];
const ESCAPES: &[&str] =
    &["6", "7", "8", "9", "D", "E", "H", "M", "N", "V", "W", "(0", "(B", ")0", "#8", "<", "l", "m"];
const RENDITIONS: &[&str] = &[
    "",
    "0",
    "1",
    "7",
    "31",
    "42",
    "4:3",
    "38;5;200",
    "48;2;1;2;3",
    "58;5;1",
    "38:2::9:8:7",
    "38;2;255;0;;48;5;17",
    "38;5;256",
    "48;2;1;2",
    "38;5;1:2",
    "38;5;3;",
    "38;5;2;1",
    "1;32",
];
const FINALS: &[&str] = &[
    "@", "A", "B", "C", "D", "E", "F", "G", "H", "H", "I", "J", "K", "K", "L", "M", "P", "S", "T",
    "X", "Z", "a", "b", "d", "e", "g", "h", "l", "n", "r", "r", "s", "s", "u", " @", " A", " q",
    "\"q", "'}", "'~", "$r", "$t", "$v", "$z", "${", "*x", "*y", "#{", "#}",
];
const MODES: &[u16] = &[5, 6, 7, 7, 25, 41, 45, 47, 69, 69, 69, 1047, 1048, 1049, 2026, 2027];
const LABELS: &[&str] = &[
    "8;;http://a",
    "8;id=1;http://b",
    "8;;",
    "133;A",
    "133;B",
    "133;C",
    "133;D;1",
    "133;A;aid=nestty-1",
    "133;C;aid=nestty-1",
    "133;D;2;aid=nestty-1",
    "133;P;k=s",
];
const COMMANDS: &[&str] = &[
    "2;títle",
    "9;4;1;50",
    "9;4;3",
    "4;1;#123",
    "11;?",
    "52;c;aGk=",
    "x",
    "99;i=1:d=0;a",
    "99;i=1;b",
    "1337;SetUserVar=a=Yg",
];
const RARITIES: &[&[u8]] = &[
    b"\x1bc",
    b"\x1b[!p",
    b"\x1b[?2l",
    b"\x1bY%%",
    b"\x1b[?40;3h",
    b"\x1b[8;3;7t",
    b"\x1b[?J",
    b"\x1b[?1K",
    b"\x1b[65;2;2;4;4$x",
    b"\x1bP$qm\x1b\\",
    b"\x1b_x\xc2\x9c",
    b"\xc2\x9b2C",
    b"\x1b[1;2\r3H",
    b"\x1b[0002;00003H",
    b"\x1b[38;2;100;101;102;48;2;200;201;202;58;2;150;151;152;1;3;4;5;7;9;53m",
    b"\x1b[;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;4:3m",
    b"\x1b[?u\x1b[?0u\x1b[?;u",
    b"\x1b]2;a\x7fb\xe2\x9c\x93\x07",
    // A run of three bytes each that goes on with a code that is too long, a surrogate, and a part.
    b"\xe6\xbc\xa2\xe0\x82\xb0\xe2\x94\x80\xed\xa0\x80\xe6\xbc\xa2\xe6\xbcx",
    b"\xc3\xa9\x80\x80\x80\x80\xe0\x80\xaf\xed\xa0\x80",
    b"\x1b[1;2;3;4;5;6;7;8;9;1;2;3;4;5;6;7;8;9;1;2;3;4;5;6;7;8;9;1;2;3;4;5;6;7m",
];
const FRAGMENTS: &[u8] = b"\x1b\x1b[];?:\x18\x07\x80\x9c\xc2\xe6\xf0\xff09";

fn pick<T: Copy>(rng: &mut Rng, from: &[T]) -> T {
    from[rng.usize(..from.len())]
}

fn parameters(rng: &mut Rng) -> String {
    let count = pick(rng, &[0, 1, 1, 2, 2, 4, 5, 8]);
    let parameter = |_| match rng.u8(..20) {
        0 => String::new(),
        1 => pick(rng, &[255, 65_535, 99_999_999]).to_string(),
        2..10 => rng.u8(..5).to_string(),
        _ => rng.u8(..14).to_string(),
    };
    (0..count).map(parameter).collect::<Vec<_>>().join(";")
}

fn piece(rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..100) {
        0..36 => pick(rng, TEXT).into(),
        36..48 => pick(rng, CONTROLS).into(),
        48..54 => format!("\x1b{}", pick(rng, ESCAPES)).into(),
        54..62 => format!("\x1b[{}m", pick(rng, RENDITIONS)).into(),
        62..84 => format!("\x1b[{}{}", parameters(rng), pick(rng, FINALS)).into(),
        84..91 => format!("\x1b[?{}{}", pick(rng, MODES), pick(rng, &["h", "l"])).into(),
        91..94 => format!("\x1b]{}\x1b\\", pick(rng, LABELS)).into(),
        94..96 => format!("\x1b]{}\x07", pick(rng, COMMANDS)).into(),
        96..98 => pick(rng, RARITIES).into(),
        _ => (0..rng.u8(1..4)).map(|_| pick(rng, FRAGMENTS)).collect(),
    }
}

/// Anything at all, valid or not.
pub(super) fn output(rng: &mut Rng, pieces: usize) -> Vec<u8> {
    (0..pieces).flat_map(|_| piece(rng)).collect()
}

/// Many lines that only print and scroll, as the bypass takes them, and seldom anything else.
pub(super) fn lines(rng: &mut Rng, pieces: usize) -> Vec<u8> {
    const OTHERS: &[&str] = &["\t", "\t", " ", "\x1b[K", "\x1b[0K", "\x1b[1K", "\n", "\r", "°"];
    let rarity = pick(rng, &[20, 200, 2000]);
    let one = |_| match rng.u8(..20) {
        _ if rng.u16(..rarity) == 0 => piece(rng),
        0..5 => pick(rng, TEXT).into(),
        5..9 => pick(rng, WHOLE_CELLS).into(),
        9..15 => "\r\n".into(),
        15..18 => format!("\x1b[{}m", pick(rng, RENDITIONS)).into(),
        _ => pick(rng, OTHERS).into(),
    };
    (0..pieces).flat_map(one).collect()
}

/// A program that scrolls and writes in windows that are side by side.
pub(super) fn windows(rng: &mut Rng, (cols, rows): (u16, u16), pieces: usize) -> Vec<u8> {
    const SCROLLS: &[&str] = &["\n", "\n", "\x1bM", "\x1b[S", "\x1b[2T", "\x1b[L", "\x1b[3M"];
    const OTHERS: &[&str] = &["\x1b[K", "\x1b[3X", "\x1b[99X", "\r", "\x08", "\x1b[s", "\x1b[r"];
    let screen = pick(rng, &["", "\x1b[?1049h", "\x1b[?1049h"]);
    let sides = [(); 2].map(|()| format!("\x1b[{};{}s", rng.u16(..=cols / 2), rng.u16(..=cols)));
    let one = |_| match rng.u8(..40) {
        0 => piece(rng),
        1 => pick(rng, &["\x1b[?69h", "\x1b[?69h", "\x1b[?2026h", "\x1b[?2026l"]).into(),
        2 => format!("\x1b[{};{}r", rng.u16(..=rows), rng.u16(..=rows)).into(),
        3..7 => sides[usize::from(rng.u8(..4) == 0)].clone().into(),
        7..13 => format!("\x1b[{};{}H", rng.u16(..=rows + 2), rng.u16(..=cols)).into(),
        13..22 => pick(rng, SCROLLS).into(),
        22..28 => pick(rng, OTHERS).into(),
        28..31 => format!("\x1b[{}m", pick(rng, RENDITIONS)).into(),
        31 => pick(rng, TEXT).into(),
        _ => pick(rng, WHOLE_CELLS).into(),
    };
    screen.bytes().chain(*b"\x1b[?69h").chain((0..pieces).flat_map(one)).collect()
}

/// What a shell prints: lines of styled text, with links and marks.
pub(super) fn log(rng: &mut Rng, pieces: usize) -> Vec<u8> {
    let piece = |_| match rng.u8(..20) {
        0..12 => pick(rng, WHOLE_CELLS).into(),
        12..15 => "\r\n".into(),
        15..18 => format!("\x1b[{}m", pick(rng, RENDITIONS)),
        _ => format!("\x1b]{}\x07", pick(rng, LABELS)),
    };
    (0..pieces).map(piece).collect::<String>().into()
}

/// Text and motions between images that are placed, replaced and deleted.
pub(super) fn images(rng: &mut Rng, pieces: usize) -> Vec<u8> {
    let one = |_| {
        let (id, cols, rows, stays) = (rng.u8(..3), rng.u8(1..12), rng.u8(1..6), rng.u8(..2));
        let keys = format!("i={id},p={},c={cols},r={rows},C={stays},q=2", rng.u8(..2));
        match rng.u8(..20) {
            0..4 => format!("\x1b_Ga=T,s=1,v=1,{keys};/wAA/w==\x1b\\").into(),
            4 => format!("\x1b_Ga=p,{keys}\x1b\\").into(),
            5 => format!("\x1b_Ga=d,d={},i={id}\x1b\\", pick(rng, &["a", "i", "I", "c"])).into(),
            6 => format!("\x1bPq!{}~-~-~-~\x1b\\", 8 * cols).into(),
            7..10 => format!("\x1b[{rows};{cols}H").into(),
            10..14 => log(rng, 1),
            _ => piece(rng),
        }
    };
    (0..pieces).flat_map(one).collect()
}
