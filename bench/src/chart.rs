//! A table of rates as a bar chart in SVG.

use std::fmt;

use crate::report::{Table, with_unit};

const WIDTH: f64 = LEFT + LONGEST_BAR + LONGEST_LABEL;
const LEFT: f64 = 90.0;
const TOP: f64 = 70.0;
const LONGEST_BAR: f64 = 520.0;
/// Room for a label such as `1357 MB/s, 13.3x the best peer` in a wide font.
const LONGEST_LABEL: f64 = 190.0;
const BAR: f64 = 11.0;
const GAP: f64 = 14.0;
/// nestty's, then the peers'. They can be told apart with any kind of colour vision.
const COLORS: [&str; 6] = ["#d55e00", "#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#999999"];

/// A group of bars for each row, with one for each contender. All bars have the same scale.
pub struct Chart<'a>(pub &'a Table);

impl fmt::Display for Chart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Table { title, rows, .. } = self.0;
        let contenders = rows.first().map_or(&[][..], |row| &row.figures);
        let greatest =
            rows.iter().flat_map(|row| &row.figures).fold(0.0, |most, it| it.value.max(most));
        let group = contenders.len() as f64 * BAR;
        let height = TOP + rows.len() as f64 * (group + GAP);
        let title = title.replace('`', "");

        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" font-family="sans-serif" font-size="13" fill="#222">"##
        )?;
        writeln!(f, r##"<title>{title}</title><rect width="100%" height="100%" fill="#fff"/>"##)?;
        writeln!(f, r#"<text x="{LEFT}" y="24" font-size="16">{title} (longer is faster)</text>"#)?;
        for (index, (figure, color)) in contenders.iter().zip(COLORS).enumerate() {
            let x = LEFT + 100.0 * index as f64;
            write!(f, r#"<rect x="{x}" y="40" width="{BAR}" height="{BAR}" fill="{color}"/>"#)?;
            writeln!(f, r#"<text x="{}" y="50">{}</text>"#, x + BAR + 5.0, figure.contender)?;
        }
        for (index, row) in rows.iter().enumerate() {
            let top = TOP + index as f64 * (group + GAP);
            let (x, y) = (LEFT - 10.0, top + group / 2.0 + 4.0);
            writeln!(f, r#"<text x="{x}" y="{y}" text-anchor="end">{}</text>"#, row.label)?;
            for (index, (figure, color)) in row.figures.iter().zip(COLORS).enumerate() {
                let (y, length) = (top + index as f64 * BAR, LONGEST_BAR * figure.value / greatest);
                let mut label = with_unit(figure.value, row.unit);
                if let (0, Some(lead)) = (index, row.lead()) {
                    label += &format!(", {lead:.1}x the best peer");
                }
                let (thickness, x, baseline) = (BAR - 1.0, LEFT + length + 4.0, y + BAR - 2.0);
                write!(
                    f,
                    r#"<rect x="{LEFT}" y="{y}" width="{length:.1}" height="{thickness}" fill="{color}"/>"#
                )?;
                writeln!(f, r#"<text x="{x:.1}" y="{baseline}" font-size="10">{label}</text>"#)?;
            }
        }
        writeln!(f, "</svg>")
    }
}
