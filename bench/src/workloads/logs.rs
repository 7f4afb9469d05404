//! Workloads that scroll on the main screen.

use super::{Dice, Output, styled};

const RUSSIAN: &str = "и в не на что файл ошибка сервер запрос время данные строка соединение пользователь загрузка \
    завершено настройки";
const ACCENTED: &str = "le de und café déjà été über größe niño señal ação também fenêtre żółć \
    příliš smörgås tiếng Việt";
const HAN: &str = "的一是不了人我在有他这中大来上国个到说们为子和你地出道也时年得就那要下以生会\
    自着去之过家学对可里后小么心多天而能好都然没日于起还发成事只作当想看文无开手";
const KANA: &str = "あいうえおかきくけこさしすせたちてとなにのはをんアイクスタトフラルン";
const HANGUL: &str = "파일 오류 서버 요청 시간 사용자 연결 완료 설정 안녕하세요";
const EMOJI: &str = "😀 😂 🚀 🎉 🔥 ✅ ❌ 📦 🐛 ✨ 👍 🦀";
const CLUSTERS: &str = "👨\u{200D}👩\u{200D}👧 👩\u{200D}💻 👍\u{1F3FD} 🇯🇵 ❤\u{FE0F}";
const COMBINING: &str = "cafe\u{301} nin\u{303}o u\u{308}ber Vie\u{323}\u{302}t नमस्ते สวัสดี";

/// Log lines of varied length; about one in twelve wraps.
pub fn ascii(dice: &mut Dice, out: &mut Output) {
    let mut millis = 0;
    while out.has_room() {
        millis += dice.between(0, 900);
        if dice.chance(0.04) {
            out.put("\r\n");
            continue;
        }
        let (seconds, minutes) = (millis / 1000, millis / 60_000);
        let (h, m, s, ms) = (minutes / 60 % 24, minutes % 60, seconds % 60, millis % 1000);
        let length = if dice.chance(0.08) { dice.between(100, 280) } else { dice.between(5, 85) };
        let level = dice.pick(&["INFO", "INFO", "INFO", "DEBUG", "DEBUG", "WARN", "ERROR"]);
        let (source, message) = (dice.word(), dice.words_of_length(length));
        out.put(format!("{h:02}:{m:02}:{s:02}.{ms:03} {level:5} [{source}] {message}\r\n"));
    }
}

/// Coloured output like that of a build tool, a compiler, `ls` and `git diff`.
pub fn sgr(dice: &mut Dice, out: &mut Output) {
    while out.has_room() {
        dice.pick(&[build, diagnostic, listing, diff])(dice, out);
    }
}

fn build(dice: &mut Dice, out: &mut Output) {
    for _ in 0..dice.between(2, 8) {
        let name = [dice.word(), dice.word()].join("-");
        let (minor, patch) = (dice.between(1, 30), dice.between(0, 9));
        out.put(format!("{} {name} v0.{minor}.{patch}\r\n", styled("1;32", "   Compiling")));
    }
}

fn diagnostic(dice: &mut Dice, out: &mut Output) {
    let gutter = |text: &str| styled("1;38;5;12", text);
    let (label, colour) = dice.pick(&[("error[E0308]", "1;38;5;9"), ("warning", "1;33")]);
    let line = dice.between(100, 999);
    let marks = " ".repeat(dice.between(4, 30)) + &styled(colour, "^".repeat(dice.between(3, 12)));
    let lines = [
        styled(colour, label) + &styled("1", format!(": {}", dice.words(20, 60))),
        format!("   {} src/{}.rs:{line}:9", gutter("-->"), dice.word()),
        format!("    {}", gutter("|")),
        format!("{}     {}", gutter(&format!("{line} |")), dice.words(20, 80)),
        format!("    {}{marks}", gutter("|")),
    ];
    out.put(lines.join("\r\n") + "\r\n\r\n");
}

fn listing(dice: &mut Dice, out: &mut Output) {
    for _ in 0..dice.between(2, 6) {
        for _ in 0..6 {
            let name = [dice.word(), dice.pick_word("rs gz sh png")].join(".");
            let colour = dice.pick(&["", "", "01;34", "01;32", "01;36", "01;31", "01;35"]);
            out.put(styled(colour, &name) + &" ".repeat(18 - name.len()));
        }
        out.put("\r\n");
    }
}

fn diff(dice: &mut Dice, out: &mut Output) {
    let hunk = format!("@@ -{},7 +{},9 @@", dice.between(1, 900), dice.between(1, 900));
    out.put(styled("36", hunk) + "\r\n");
    for _ in 0..dice.between(3, 9) {
        let (sign, colour) = dice.pick(&[(' ', ""), ('+', "32"), ('-', "31")]);
        out.put(styled(colour, format!("{sign}    {}", dice.words(10, 80))) + "\r\n");
    }
}

/// Lines in one script each, with some emoji and clusters of several code points.
pub fn unicode(dice: &mut Dice, out: &mut Output) {
    let [han, kana] = [HAN, KANA].map(|letters| letters.chars().collect::<Vec<_>>());
    let run = |dice: &mut Dice, letters: &[char]| -> String {
        (0..dice.between(2, 6)).map(|_| dice.pick(letters)).collect()
    };
    let spaced = |word: &str| format!("{word} ");
    while out.has_room() {
        let script = dice.between(0, 5);
        for _ in 0..dice.between(3, 14) {
            out.put(match (dice.between(0, 99), script) {
                (0..3, _) => spaced(dice.pick_word(EMOJI)),
                (3, _) => spaced(dice.pick_word(CLUSTERS)),
                (4..6, _) => spaced(dice.pick_word(COMBINING)),
                (12.., 0) => run(dice, &han) + dice.pick(&["", "", "，", "。"]),
                (12.., 1) => {
                    run(dice, &han).chars().take(2).collect::<String>() + &run(dice, &kana)
                }
                (12.., 2) => spaced(dice.pick_word(HANGUL)),
                (12.., 3) => spaced(dice.pick_word(RUSSIAN)),
                (12.., 4) => spaced(dice.pick_word(ACCENTED)),
                _ => spaced(dice.word()),
            });
        }
        out.put("\r\n");
    }
}

/// Progress bars, rewritten after CR and reported with OSC 9;4.
pub fn progress(dice: &mut Dice, out: &mut Output) {
    let [doing, done] = [styled("1;36", " Downloading"), styled("1;32", "  Downloaded")];
    while out.has_room() {
        let name = [dice.word(), dice.word()].join("-");
        let end = dice.pick(&["\x07", "\x1b\\"]);
        let (full, empty) = dice.pick(&[("=", " "), ("#", "-"), ("█", "░")]);
        for percent in (0..=100).step_by(dice.between(1, 4)) {
            let filled = percent * 40 / 100;
            let bar = full.repeat(filled) + &empty.repeat(40 - filled);
            let rate = dice.between(10, 999) as f64 / 10.0;
            out.put(format!(
                "\x1b]9;4;1;{percent}{end}\r{doing} [{bar}] {percent:3}% {rate:.1} MB/s {name}\x1b[K"
            ));
        }
        out.put(format!("\x1b]9;4;0;0{end}\r\x1b[2K{done} {name}\r\n"));
    }
}
