//! The scrollback against a model of it: a plain list of cells. Pages are tiny in these tests, so
//! rows and lines often lie across several, and most pages are compressed.

use fastrand::Rng;

use super::{History, PackedRow};
use crate::storage::{Glyph, Row, Wrap};
use crate::style::{Extra, Pen, Rendition};

const SYMBOLS: [(&str, usize); 7] =
    [("a", 1), ("b", 1), ("é", 1), ("漢", 2), ("😀", 2), ("e\u{301}", 1), ("👩\u{200d}💻", 2)];

#[derive(Clone, Debug, PartialEq)]
struct Cell {
    symbol: String,
    width: usize,
    pen: Pen,
}

/// The cells of a row, and whether it wraps.
type ModelRow = (Vec<Cell>, bool);

fn random_line(rng: &mut Rng) -> Vec<Cell> {
    let (kinds, longest) = ([2, 3, 7][rng.usize(..3)], [5, 30, 200][rng.usize(..3)]);
    let (len, mut pen) = (rng.usize(..longest), Pen::default());
    let cell = |_| {
        if rng.u8(..8) == 0 {
            pen = Pen { rendition: Rendition(rng.u64(..3)), extra: Extra(rng.u64(..5) / 4) };
        }
        let (symbol, width) = SYMBOLS[rng.usize(..kinds)];
        Cell { symbol: symbol.into(), width, pen }
    };
    (0..len).map(cell).collect()
}

fn wrap(line: Vec<Cell>, cols: usize) -> Vec<ModelRow> {
    let (mut rows, mut row, mut used) = (Vec::new(), Vec::new(), 0);
    for cell in line {
        if used > 0 && used + cell.width > cols {
            rows.push((std::mem::take(&mut row), true));
            used = 0;
        }
        used += cell.width;
        row.push(cell);
    }
    rows.push((row, false));
    rows
}

fn rewrap(rows: &[ModelRow], cols: usize) -> Vec<ModelRow> {
    let lines = rows.split_inclusive(|row| !row.1);
    lines.flat_map(|line| wrap(line.iter().flat_map(|row| row.0.clone()).collect(), cols)).collect()
}

fn to_row((cells, wraps): &ModelRow, cols: usize) -> Row {
    let mut row = Row::default();
    for cell in cells {
        row.put_str(row.len(), &cell.symbol, cell.width.min(cols), cell.pen);
    }
    if *wraps {
        row.wrap = if row.len() < cols { Wrap::Early } else { Wrap::Yes };
    }
    row
}

fn described(row: &Row) -> (Vec<(String, Pen)>, Wrap) {
    let cell = |(col, &glyph): (usize, &Glyph)| {
        let mut symbol = String::new();
        row.append_glyph(glyph, &mut symbol);
        (symbol, row.pen(col))
    };
    (row.glyphs().iter().enumerate().map(cell).collect(), row.wrap)
}

fn text_of(rows: &[ModelRow]) -> String {
    rows.iter().flat_map(|row| &row.0).map(|cell| cell.symbol.as_str()).collect()
}

fn assert_holds(history: &History, model: &[ModelRow], cols: usize) {
    assert_eq!(history.len(), model.len());
    let line_of = |index: usize| history.first_line() + index as u64;
    for (index, expected) in model.iter().enumerate() {
        let line = line_of(index);
        let row = history.row(line, cols).expect("a row");
        assert_eq!(described(&row), described(&to_row(expected, cols)), "row {index}");
        let mut text = String::new();
        assert_eq!(history.append_text(line, &mut text), Some(expected.1));
        assert_eq!(text, text_of(&model[index..=index]));
        assert_eq!(history.wraps(line), Some(expected.1));
        assert_eq!(history.locate(history.bookmark(line, 1).expect("a row")), (line, 1));

        let start = model[..index].iter().rposition(|row| !row.1).map_or(0, |before| before + 1);
        let end = model[index..].iter().position(|row| !row.1).map(|count| index + count);
        assert_eq!(history.line_start(line), line_of(start));
        assert_eq!(history.line_end(line), end.map(line_of));

        let joined = text_of(&model[index..=end.unwrap_or(model.len() - 1).min(index + 1)]);
        let contains = |text: &[u8]| String::from_utf8_lossy(text).contains(&joined);
        let (lines, may_match) = history.scan(line, 2 * cols + 2, contains);
        assert!(lines.contains(&line) && may_match, "{joined:?} is not found");
    }
}

fn copy(history: &History, max_rows: usize, cols: usize) -> History {
    let mut copy = History::starting_at(history.first_line(), max_rows, cols);
    history.for_each_row(history.first_line(), |row| assert!(copy.push_packed(row), "{row:?}"));
    copy
}

#[test]
fn any_mix_of_calls_agrees_with_the_model() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (max_rows, mut cols) = ([5, 40, 100_000][rng.usize(..3)], rng.usize(1..30));
        let (mut history, mut model) = (History::new(max_rows, cols), Vec::new());
        for _ in 0..25 {
            match rng.u8(..10) {
                0..6 => {
                    for row in wrap(random_line(rng), cols) {
                        history.push(&mut to_row(&row, cols), cols);
                        model.push(row);
                        model.drain(..model.len().saturating_sub(max_rows).min(2));
                    }
                }
                6..8 => {
                    cols = rng.usize(1..30);
                    history.rewrap(cols);
                    model = rewrap(&model, cols);
                }
                8 => {
                    let count = rng.usize(..=model.len().min(20));
                    let rows = history.split_off(history.end_line() - count as u64, cols);
                    assert_eq!(rows.len(), count);
                    model.truncate(model.len() - count);
                    assert_holds(&history, &model, cols);
                    history.end_wrap();
                    if let Some(last) = model.last_mut() {
                        last.1 = false;
                    }
                }
                _ => history = copy(&history, max_rows, cols),
            }
            assert_holds(&history, &model, cols);
        }
    }
}

#[test]
fn a_packed_row_that_no_screen_could_leave_is_refused() {
    let good =
        PackedRow { text: "a漢".into(), cells: 3, spacers: vec![2], ..PackedRow::default() };
    let changes: [fn(&mut PackedRow); 10] = [
        |row| row.cells = 4,
        |row| row.wrapped = true,
        |row| row.spacers = vec![0],
        |row| row.text = "\n漢".into(),
        |row| (row.text, row.spacers) = ("a\x1bb".into(), Vec::new()),
        |row| (row.text, row.cells) = ("a漢aaa".into(), 6),
        |row| row.clusters = vec![super::Run::new(0..1, 2)],
        |row| row.clusters = vec![super::Run::new(0..1, 0)],
        |row| row.clusters = vec![super::Run::new(2..3, 3)],
        |row| row.renditions = vec![super::Run::new(2..4, 1)],
    ];
    let mut history = History::new(10, 5);
    for change in changes {
        let mut row = good.clone();
        change(&mut row);
        assert!(!history.push_packed(&row), "{row:?}");
    }
    assert!(history.push_packed(&good));
    assert_eq!(history.len(), 1);
}
