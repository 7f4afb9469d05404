//! Animated SVG.

use std::collections::BTreeSet;
use std::time::Duration;

use nestty_emulator::{Animation, Emulator};

/// The SVG with a frame after each output, 100 ms apart.
fn animated(size: (u16, u16), outputs: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let (mut vt, mut animation) = (Emulator::new(size.0, size.1), Animation::new());
    for (frame, output) in (0..).zip(outputs) {
        vt.feed(output.as_ref());
        animation.add_frame(&vt, Duration::from_millis(100 * frame)).unwrap();
    }
    animation.to_string()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// The value that the first animation in `markup` gives at `millis`.
fn value_at(markup: &str, millis: f64) -> Option<&str> {
    let duration: f64 = between(markup, "dur=\"", "ms")?.parse().unwrap();
    let times = between(markup, "keyTimes=\"", "\"")?.split(';');
    let steps = times.zip(between(markup, "values=\"", "\"")?.split(';'));
    let begun = steps.filter(|(share, _)| share.parse::<f64>().unwrap() * duration <= millis);
    begun.last().map(|(_, value)| value)
}

/// Plays the SVG as a browser would, and gives the row, the column and the text of each phrase.
fn phrases_at(svg: &str, millis: f64) -> BTreeSet<(i64, i64, String)> {
    let (head, groups) = svg.split_once("</defs>\n").unwrap();
    let shift = groups.split_once("<animateTransform").and_then(|(_, it)| value_at(it, millis));
    let shift: i64 = shift.map_or(0, |pair| pair[2..].parse().unwrap());
    let mut phrases = BTreeSet::new();
    for group in groups.lines().skip(1).filter(|group| value_at(group, millis) != Some("none")) {
        let used = group.split("<use ").skip(1).map(|it| {
            let id = format!("<g id=\"{}\">", between(it, "#", "\"").unwrap());
            (between(it, "x=\"", "\""), between(it, "y=\"", "\""), between(head, &id, "</g>"))
        });
        let in_place = group
            .split("<g transform=\"translate")
            .skip(1)
            .map(|it| (between(it, "(", " "), between(it, " ", ")"), between(it, ">", "</g>")));
        for (x, y, markup) in used.chain(in_place) {
            let [x, y] = [x, y].map(|it| it.unwrap().parse::<i64>().unwrap());
            let Some((_, markup)) = markup.unwrap().split_once("<text x=\"") else { continue };
            let indent: i64 = markup.split([' ', '"']).next().unwrap().parse().unwrap();
            let text = between(markup, ">", "</text>").unwrap();
            phrases.insert(((y + shift) / 19, (x + indent) / 9, text.into()));
        }
    }
    phrases
}

#[test]
fn each_frame_shows_at_its_time_whatever_moves() {
    let moves = [
        "\r\n",
        "\r\n",
        "\x1b[H\x1bM",
        "\x1b[2S",
        "\x1b[L",
        "\x1b[3;5H",
        "\x1b[2J",
        "\x1b[?1049h",
        "\x1b[?1049l",
        "  ",
    ];
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let step =
            |_| format!("\x1b[?25l{}w{}", moves[random.usize(..moves.len())], random.u8(..9));
        let outputs: Vec<_> = (0..40).map(step).collect();
        let (svg, mut vt) = (animated((20, 5), &outputs), Emulator::new(20, 5));
        for (frame, output) in outputs.iter().enumerate() {
            vt.feed(output.as_bytes());
            let mut rows = vec![" ".repeat(20); 5];
            for (row, col, text) in phrases_at(&svg, 100.0 * frame as f64 + 50.0) {
                rows[row as usize].replace_range(col as usize..col as usize + text.len(), &text);
            }
            let rows: Vec<_> = rows.iter().map(|row| row.trim_end()).collect();
            assert_eq!(rows, vt.screen().lines(), "seed {seed}, frame {frame}");
        }
    }
}

#[test]
fn frames_that_are_drawn_again_cost_nothing() {
    let frame = "\x1b[H\x1b[2J\x1b[44mthe same\x1b[m";
    assert_eq!(animated((80, 24), [frame; 500]), animated((80, 24), [frame]));
}

#[test]
fn a_change_costs_the_same_on_a_full_screen_as_on_a_blank_one() {
    let cost = |start: String| {
        let counter = (0..200).map(|count| format!("\x1b[H{count}"));
        let still = animated((80, 24), [&start]).len();
        animated((80, 24), [start].into_iter().chain(counter)).len() - still
    };
    let full = (0..24).map(|row| format!("\r\n      {}", format!("row{row} ").repeat(10)));
    assert!(cost(full.collect()) < cost(String::new()) + 200);
}

#[test]
fn rows_that_move_are_written_once_whether_they_scroll_or_are_drawn_again() {
    let page =
        |top: u32| (top..top + 24).map(|line| format!("\r\nline {line}.")).collect::<String>();
    let scrolled = animated((80, 24), (0..300).map(|line| format!("\r\nline {line}.")));
    let drawn =
        animated((80, 24), (0..300).map(|top| format!("\x1b[?1049h\x1b[H\x1b[2J{}", page(top))));
    for svg in [scrolled, drawn] {
        assert_eq!(svg.matches("line 150.").count(), 1);
        assert!(svg.len() < 300 * 400, "{}", svg.len());
    }
}

#[test]
fn the_cursor_does_not_cut_a_phrase() {
    let svg = animated((20, 1), ["some words", "\x08", "\x08", "\x08"]);
    assert_eq!(svg.matches(">some words<").count(), 1);
    assert!(phrases_at(&svg, 250.0).contains(&(0, 8, "d".into())));
}

#[test]
fn the_childs_text_is_escaped() {
    let svg = animated((30, 1), ["\x1b]2;<script>\x07", "<script>&"]);
    assert!(!svg.contains("<script") && svg.contains("&lt;script&gt;&amp;"));
}

#[test]
fn the_picture_holds_the_largest_screen_and_follows_the_background() {
    let (mut vt, mut animation) = (Emulator::new(10, 4), Animation::new());
    vt.feed(b"\x1b]11;#010203\x07");
    animation.add_frame(&vt, Duration::ZERO).unwrap();
    vt.resize(20, 2);
    vt.feed(b"\x1b]11;#040506\x07");
    animation.add_frame(&vt, Duration::from_secs(1)).unwrap();
    let svg = animation.to_string();
    assert!(svg.contains(r#"viewBox="0 0 204 100""#), "{svg}");
    assert_eq!([500.0, 1500.0].map(|at| value_at(&svg, at)), [Some("#010203"), Some("#040506")]);
}

#[test]
#[cfg(feature = "images")]
fn an_image_is_embedded_once_while_it_scrolls_away() {
    let (mut vt, mut animation) = (Emulator::new(20, 8), Animation::new());
    vt.feed(format!("\x1bPq#1;2;100;0;0{}\x1b\\", "!20~-".repeat(10)).as_bytes());
    for frame in 0..20 {
        animation.add_frame(&vt, Duration::from_secs(frame)).unwrap();
        vt.feed(b"\r\n");
    }
    assert_eq!(animation.to_string().matches("<image").count(), 1);
}
