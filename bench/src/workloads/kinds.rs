//! Further kinds of output, each of which leans on one part of an emulator.

use super::{Dice, Generator, Output, SIZE, goto, styled};

const COLS: usize = SIZE.0 as usize;
const ROWS: usize = SIZE.1 as usize;

pub const KINDS: [(&str, Generator); 20] = [
    ("short-lines", short_lines),
    ("one-line", one_line),
    ("tabs", tabs),
    ("overstrike", overstrike),
    ("links", links),
    ("shell-marks", shell_marks),
    ("curly", curly),
    ("line-drawing", line_drawing),
    ("half-blocks", half_blocks),
    ("braille", braille),
    ("editing", editing),
    ("clearing", clearing),
    ("full-frames", full_frames),
    ("clipboard", clipboard),
    ("chinese", |dice, out| prose(dice, out, CHINESE, "")),
    ("russian", |dice, out| prose(dice, out, RUSSIAN, " ")),
    ("hindi", |dice, out| prose(dice, out, HINDI, " ")),
    ("thai", |dice, out| prose(dice, out, THAI, "")),
    ("decomposed", |dice, out| prose(dice, out, DECOMPOSED, " ")),
    ("emoji", |dice, out| prose(dice, out, EMOJI, " ")),
];

const CHINESE: &str = "文件 错误 服务器 请求 时间 用户 连接 完成 设置 的 了 是 在 数据库 ， 。";
const RUSSIAN: &str = "и в не на что файл ошибка сервер запрос время данные строка соединение";
const HINDI: &str = "और में है के लिए फ़ाइल त्रुटि सर्वर अनुरोध समय उपयोगकर्ता पूरा नहीं किया गया";
const THAI: &str = "ไฟล์ ข้อผิดพลาด คำขอ เวลา ผู้ใช้ การเชื่อมต่อ เสร็จสิ้น และ ของ ไม่ ใน";
const DECOMPOSED: &str =
    "le de la cafe\u{301} de\u{301}ja\u{300} fene\u{302}tre fichier dossier avec";
const EMOJI: &str =
    "ok test passed build done ✅ 🚀 📦 ⚠\u{FE0F} ✔\u{FE0F} 👍\u{1F3FD} 👩\u{200D}💻 🇯🇵";

/// Lines of words from `list`.
fn prose(dice: &mut Dice, out: &mut Output, list: &'static str, space: &str) {
    let list: Vec<_> = list.split(' ').collect();
    while out.has_room() {
        let words: Vec<_> = (0..dice.between(3, 14)).map(|_| dice.pick(&list)).collect();
        out.put(words.join(space) + "\r\n");
    }
}

/// `seq`.
fn short_lines(_: &mut Dice, out: &mut Output) {
    let mut number = 0;
    while out.has_room() {
        number += 1;
        out.put(format!("{number}\r\n"));
    }
}

/// A minified file, with no line end.
fn one_line(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        out.put(format!("{{\"{}\":{}}},", dice.word(), dice.between(0, 99_999)));
    }
}

/// Source code that is indented with tabs, and a table whose columns they part.
fn tabs(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let indent = "\t".repeat(dice.between(0, 4));
        out.put(format!("{indent}{}\t{}\t{}\r\n", dice.word(), dice.word(), dice.words(0, 30)));
    }
}

/// A manual page as nroff writes it, with a backspace in each bold letter.
fn overstrike(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let bold: String = dice.word().chars().flat_map(|c| [c, '\x08', c]).collect();
        out.put(format!("       {} {bold} {}\r\n", dice.words(5, 30), dice.words(5, 30)));
    }
}

/// A listing of a large tree, in which no link comes twice.
fn links(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let (folder, size) = ([dice.word(), dice.word()].join("/"), dice.between(1, 99_999));
        let name = format!("{}-{}.rs", dice.word(), dice.between(1, 99_999));
        let link = format!("\x1b]8;;file://host/home/user/{folder}/{name}\x07{name}\x1b]8;;\x07");
        out.put(format!("-rw-r--r-- 1 user user {size:5} Jan  1 12:00 {link}\r\n"));
    }
}

/// Short commands at a shell that reports its title, its directory and its prompts.
fn shell_marks(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let (folder, command) = (dice.word(), dice.words(5, 30));
        let prompt = styled("1;34", format!("~/{folder}"));
        out.put(format!(
            "\x1b]7;file://host/home/user/{folder}\x07\x1b]2;~/{folder}\x07\x1b]133;A\x07{prompt}$ \
             \x1b]133;B\x07\x1b[?2004h{command}\r\n\x1b[?2004l\x1b]2;{command}\x07\x1b]133;C\x07\
             {}\r\n\x1b]133;D;0\x07",
            dice.words(20, 100)
        ));
    }
}

/// An editor that writes its colours with colons, and marks errors with curly underlines.
fn curly(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let mut row = goto(dice.between(1, ROWS), 1);
        for _ in 0..dice.between(2, 8) {
            let sgr =
                dice.pick_word("38:2::97:175:239 38:2::198:120:221 38:5:242 4:3;58:2::255:0:0");
            row += &format!("\x1b[{sgr}m{}\x1b(B\x1b[m ", dice.word());
        }
        out.put(row + "\x1b[K");
    }
}

/// Boxes as curses draws them with the DEC character set.
fn line_drawing(dice: &mut Dice, out: &mut Output) {
    let lines = |text: &str| format!("\x1b(0{text}\x1b(B");
    while out.has_room() {
        let (top, left, width) = (dice.between(1, 30), dice.between(1, 50), dice.between(20, 60));
        let edge = "q".repeat(width);
        let mut text = goto(top, left) + &lines(&format!("l{edge}k"));
        for row in top + 1..top + 6 {
            text.extend([goto(row, left), lines("x"), dice.words_of_length(width), lines("x")]);
        }
        out.put(text + &goto(top + 6, left) + &lines(&format!("m{edge}j")));
    }
}

/// A picture in half blocks, with two of the 256 colours in each cell.
fn half_blocks(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let mut cell = |_| {
            format!("\x1b[38;5;{}m\x1b[48;5;{}m▀", dice.between(16, 255), dice.between(16, 255))
        };
        out.put((0..80).map(&mut cell).collect::<String>() + "\x1b[0m\r\n");
    }
}

/// The graphs of a system monitor.
fn braille(dice: &mut Dice, out: &mut Output) {
    let dots: Vec<char> = "  ⢀⣀⣠⣤⣴⣶⣾⣿⣿⣿".chars().collect();
    while out.has_room() {
        let (row, red) = (dice.between(1, ROWS), dice.between(0, 255));
        let graph: String = (0..COLS - 20).map(|_| dice.pick(&dots)).collect();
        out.put(goto(row, 2) + &styled(&format!("38;2;{red};200;80"), graph));
    }
}

/// Typing and deleting in the middle of a command line.
fn editing(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let mut line = format!("$ {}{}", dice.words(40, 70), "\x08".repeat(dice.between(10, 35)));
        line.extend(dice.word().chars().map(|c| format!("\x1b[1@{c}")));
        line += &"\x08\x1b[1P".repeat(dice.between(1, 5));
        out.put(line + "\x1b[4h" + dice.word() + "\x1b[4l\r\n");
    }
}

/// `watch` and its like, which clear the screen and write a few lines.
fn clearing(dice: &mut Dice, out: &mut Output) {
    out.put("\x1b[?1049h");
    while out.has_room() {
        let lines: Vec<_> = (0..dice.between(3, 12)).map(|_| dice.words(10, 80)).collect();
        out.put(format!("\x1b[H\x1b[2J{}", lines.join("\r\n")));
    }
}

/// A chat that erases its last rows and writes them again, each time as a synchronized frame.
fn full_frames(dice: &mut Dice, out: &mut Output) {
    const HEIGHT: usize = 20;
    out.put("\r\n".repeat(HEIGHT));
    while out.has_room() {
        let mut frame = format!("\x1b[?2026h{}\x1b[2K\x1b[G", "\x1b[2K\x1b[1A".repeat(HEIGHT));
        for _ in 0..HEIGHT + dice.between(0, 1) {
            frame += &format!("{} {}\r\n", styled("2", "│"), dice.words(10, 100));
        }
        out.put(frame + "\x1b[?2026l");
    }
}

/// Copies of a few kilobytes through OSC 52.
fn clipboard(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        let base64 = "Y29waWVkIHRleHQg".repeat(dice.between(10, 500));
        out.put(format!("\x1b]52;c;{base64}\x07{}\r\n", dice.words(10, 40)));
    }
}
