use ratatui::style::Color;

use super::{Snapshot, Terminal};

pub fn new((cols, rows): (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    let terminal = avt::Terminal::with_scrollback(cols.into(), rows.into(), Some(scrollback));
    Box::new(terminal.expect("a valid size"))
}

impl Terminal for avt::Terminal {
    fn feed(&mut self, text: &str) {
        self.feed(text);
    }

    fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.resize(cols.into(), rows.into());
    }

    fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(self.screen().all_rows().count() - self.size().1);
        for row in self.screen().visible_rows() {
            snapshot.add_row(row.cells().iter().filter(|cell| cell.width() > 0).map(|cell| {
                (cell.char().into(), [cell.pen().foreground(), cell.pen().background()].map(color))
            }));
        }
        snapshot
    }
}

fn color(color: Option<avt::Color>) -> Color {
    match color {
        None => Color::Reset,
        Some(avt::Color::Indexed(index)) => Color::Indexed(index),
        Some(avt::Color::RGB(rgb)) => Color::Rgb(rgb.r, rgb.g, rgb.b),
    }
}
