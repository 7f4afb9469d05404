//! Compares an emulator with what a case expects.

use nestty::{Emulator, TerminalView};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use ratatui::widgets::Widget;
use serde_json::{Value, json};

use crate::number;

const NAMED_COLORS: &str = "Black Red Green Yellow Blue Magenta Cyan Gray DarkGray LightRed \
                            LightGreen LightYellow LightBlue LightMagenta LightCyan White";
const MODIFIERS: [(Modifier, &str); 6] = [
    (Modifier::BOLD, "bold"),
    (Modifier::DIM, "dim"),
    (Modifier::ITALIC, "italic"),
    (Modifier::UNDERLINED, "underline"),
    (Modifier::REVERSED, "reverse"),
    (Modifier::CROSSED_OUT, "strike"),
];

pub(crate) fn differences(vt: &mut Emulator, expect: &Value) -> Vec<String> {
    let replies = String::from_utf8(vt.take_output()).expect("replies in UTF-8");
    let (screen, mut differences) = (vt.screen(), Vec::new());
    for (key, expected) in expect.as_object().expect("expectations") {
        let actual = match key.as_str() {
            "lines" => json!(screen.lines()),
            "scrollback" => json!(screen.history_lines()),
            "cursor" => json!([screen.cursor().col, screen.cursor().row]),
            "cursor_visible" => json!(screen.cursor().visible),
            "size" => json!(screen.size()),
            "title" => json!(vt.title()),
            "progress" => json!([vt.progress().state as u8, vt.progress().value]),
            "replies_regex" if matches_whole(expected, &replies) => continue,
            "replies" | "replies_regex" => json!(replies),
            "styles" => {
                differences.extend(first_wrong_style(vt, expected));
                continue;
            }
            _ => panic!("no expectation is called {key}"),
        };
        if actual != *expected {
            differences.push(format!("{key}: expected {expected}\n  {key}: actually {actual}"));
        }
    }
    differences
}

fn matches_whole(pattern: &Value, text: &str) -> bool {
    let pattern = format!("^(?:{})$", pattern.as_str().expect("a pattern"));
    regex::Regex::new(&pattern).expect("a valid pattern").is_match(text)
}

fn first_wrong_style(vt: &Emulator, runs: &Value) -> Option<String> {
    let (cols, rows) = vt.screen().size();
    let mut buffer = Buffer::empty(Rect::new(0, 0, cols, rows));
    TerminalView::new(vt.screen()).render(buffer.area, &mut buffer);
    runs.as_array().expect("runs").iter().find_map(|run| {
        let (row, start) = (number(&run[0]), number(&run[1]));
        (start..start + number(&run[2])).find_map(|col| {
            let actual = describe(&buffer[(col, row)]);
            (run[3] != actual).then(|| format!("style: expected {run}; column {col} is {actual:?}"))
        })
    })
}

fn describe(cell: &Cell) -> String {
    let blank = cell.symbol() == " ";
    let fg = describe_color("fg", cell.fg).filter(|_| !blank);
    let modifiers = MODIFIERS.iter().filter(|(it, _)| !blank && cell.modifier.contains(*it));
    let colors = fg.into_iter().chain(describe_color("bg", cell.bg));
    colors.chain(modifiers.map(|(_, name)| (*name).into())).collect::<Vec<_>>().join(" ")
}

fn describe_color(plane: &str, color: Color) -> Option<String> {
    let index = match color {
        Color::Reset => return None,
        Color::Rgb(r, g, b) => return Some(format!("{plane}=#{r:02x}{g:02x}{b:02x}")),
        Color::Indexed(index) => index.into(),
        named => NAMED_COLORS.split(' ').position(|name| name == named.to_string())?,
    };
    Some(format!("{plane}={index}"))
}
