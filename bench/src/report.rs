//! Results, and their layout as Markdown tables.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    MegabytesPerSecond,
    Megabytes,
    Kilobytes,
    Milliseconds,
    Microseconds,
    /// A time, over that of writing every cell of the screen.
    Repaints,
    /// A time, over another that the row names.
    Ratio,
}

impl Unit {
    /// The symbol, and the size in bytes, seconds or bytes a second.
    fn definition(self) -> (&'static str, f64) {
        match self {
            Self::MegabytesPerSecond => ("MB/s", 1e6),
            Self::Megabytes => ("MB", 1e6),
            Self::Kilobytes => ("kB", 1e3),
            Self::Milliseconds => ("ms", 1e-3),
            Self::Microseconds => ("µs", 1e-6),
            Self::Repaints => ("repaints", 1.0),
            Self::Ratio => ("ratio", 1.0),
        }
    }

    /// How many times better `ours` is than `theirs`.
    pub fn lead(self, ours: f64, theirs: f64) -> f64 {
        if self == Self::MegabytesPerSecond { ours / theirs } else { theirs / ours }
    }
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Of the lead over the best peer.
    Lead(f64),
    /// Of nestty's own figure, in the row's unit.
    AtMost(f64),
}

#[derive(Clone, Copy)]
pub struct Figure {
    pub contender: &'static str,
    /// In bytes, seconds or bytes a second.
    pub value: f64,
    /// Whether it ended with the same screen as nestty; `None` if it has none.
    pub same: Option<bool>,
}

pub struct Row {
    pub label: String,
    pub unit: Unit,
    /// nestty's comes first.
    pub figures: Vec<Figure>,
    pub target: Option<Target>,
    /// Screens were compared, and nothing bears out nestty's.
    pub unconfirmed: bool,
}

impl Row {
    pub fn new(
        label: impl Into<String>,
        unit: Unit,
        values: impl IntoIterator<Item = (&'static str, f64)>,
    ) -> Self {
        let figure = |(contender, value)| Figure { contender, value, same: None };
        let figures = values.into_iter().map(figure).collect();
        Self { label: label.into(), unit, figures, target: None, unconfirmed: false }
    }

    pub fn target(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Compares what the contenders ended with, in the order of the figures.
    pub fn screens<T: PartialEq>(mut self, screens: impl IntoIterator<Item = T>) -> Self {
        let screens: Vec<T> = screens.into_iter().collect();
        for (figure, screen) in self.figures.iter_mut().zip(&screens).skip(1) {
            figure.same = Some(*screen == screens[0]);
        }
        self.unconfirmed = screens.len() > 1 && !screens[1..].contains(&screens[0]);
        self
    }

    /// How many times better nestty is than the best peer, whatever screen that ended with.
    pub fn lead(&self) -> Option<f64> {
        let (ours, peers) = self.figures.split_first()?;
        let leads = peers.iter().map(|peer| self.unit.lead(ours.value, peer.value));
        // Two zeros have no ratio.
        leads.filter(|lead| !lead.is_nan()).reduce(f64::min)
    }

    fn cells(&self, contenders: &[&str]) -> Vec<String> {
        let (symbol, size) = self.unit.definition();
        let mut cells = vec![format!("{}, {symbol}", self.label)];
        cells.extend(contenders.iter().map(|&name| {
            let figure = self.figures.iter().find(|figure| figure.contender == name);
            figure.map_or_else(String::new, |figure| {
                number(figure.value / size) + if figure.same == Some(false) { "†" } else { "" }
            })
        }));
        cells.push(self.lead().map_or_else(String::new, |lead| format!("{lead:.2}x")));
        cells.push(match (self.target, self.lead()) {
            (Some(Target::Lead(least)), Some(lead)) => lead_verdict(lead, least),
            (Some(Target::AtMost(most)), _) => {
                verdict(&format!("≤ {most}"), self.figures[0].value / size <= most)
            }
            _ => String::new(),
        });
        cells
    }
}

pub struct Table {
    pub title: String,
    pub rows: Vec<Row>,
    /// The target of a last row with the geometric mean of the leads.
    pub mean: Option<f64>,
    /// Cells that are printed in place of the rows, the first of them as the header.
    pub cells: Option<Vec<Vec<String>>>,
}

impl Table {
    pub fn new(title: impl Into<String>, rows: Vec<Row>) -> Self {
        Self { title: title.into(), rows, mean: None, cells: None }
    }

    /// The rows in which screens were compared and nothing bears out nestty's.
    pub fn unconfirmed(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().filter(|row| row.unconfirmed).map(|row| row.label.as_str())
    }

    fn side_by_side(&self) -> Vec<Vec<String>> {
        let mut contenders = Vec::new();
        for figure in self.rows.iter().flat_map(|row| &row.figures) {
            if !contenders.contains(&figure.contender) {
                contenders.push(figure.contender);
            }
        }
        let header = [&[""], &contenders[..], &["lead", "target"]].concat();
        let mut lines = vec![header.into_iter().map(String::from).collect()];
        lines.extend(self.rows.iter().map(|row| row.cells(&contenders)));
        let leads: Vec<f64> = self.rows.iter().filter_map(Row::lead).collect();
        if leads.len() > 1
            && let Some(least) = self.mean
        {
            let mean = (leads.iter().map(|lead| lead.ln()).sum::<f64>() / leads.len() as f64).exp();
            let mut line = vec![String::new(); contenders.len() + 1];
            line[0] = "geometric mean".into();
            line.extend([format!("{mean:.2}x"), lead_verdict(mean, least)]);
            lines.push(line);
        }
        let is_empty = |line: &Vec<String>| line.last().is_some_and(String::is_empty);
        while lines.len() > 1 && lines[1..].iter().all(is_empty) {
            lines.iter_mut().for_each(|line| drop(line.pop()));
        }
        lines
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.cells.clone().unwrap_or_else(|| self.side_by_side());
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
        let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).collect();
        writeln!(f, "### {}\n", self.title)?;
        for (index, line) in lines.iter().enumerate() {
            write!(f, "| {:1$} |", line[0], widths[0])?;
            for (cell, &width) in line.iter().zip(&widths).skip(1) {
                write!(f, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(f, "\n|-{:-<1$}-|", "", widths[0])?;
                widths[1..].iter().try_for_each(|&width| write!(f, "-{:-<width$}:|", ""))?;
            }
            writeln!(f)?;
        }
        if lines.iter().flatten().any(|cell| cell.ends_with('†')) {
            writeln!(f, "\n† Ends with another screen than nestty's.")?;
        }
        Ok(())
    }
}

/// With three significant digits, or more if it is that large.
fn number(value: f64) -> String {
    let decimals = [100.0, 10.0].into_iter().filter(|&limit| value < limit).count();
    format!("{value:.decimals$}")
}

pub fn with_unit(value: f64, unit: Unit) -> String {
    let (symbol, size) = unit.definition();
    format!("{} {symbol}", number(value / size))
}

fn verdict(target: &str, met: bool) -> String {
    format!("{target} {}", if met { "met" } else { "MISSED" })
}

fn lead_verdict(lead: f64, least: f64) -> String {
    verdict(&format!("≥ {least}x"), lead >= least)
}
