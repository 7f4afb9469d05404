//! The box-drawing characters.

use super::{Area, CELL_HEIGHT, CELL_WIDTH, Hex, Ink, Shapes};

/// The left, upper, right and lower arms of U+2500 to U+257F: light, heavy, double or none.
const ARMS: &str = "\
    l.l. h.h. .l.l .h.h l.l. h.h. .l.l .h.h l.l. h.h. .l.l .h.h ..ll ..hl ..lh ..hh \
    l..l h..l l..h h..h .ll. .lh. .hl. .hh. ll.. hl.. lh.. hh.. .lll .lhl .hll .llh \
    .hlh .hhl .lhh .hhh ll.l hl.l lh.l ll.h lh.h hh.l hl.h hh.h l.ll h.ll l.hl h.hl \
    l.lh h.lh l.hh h.hh lll. hll. llh. hlh. lhl. hhl. lhh. hhh. llll hlll llhl hlhl \
    lhll lllh lhlh hhll lhhl hllh llhh hhhl hlhh hhlh lhhh hhhh l.l. h.h. .l.l .h.h \
    d.d. .d.d ..dl ..ld ..dd d..l l..d d..d .ld. .dl. .dd. dl.. ld.. dd.. .ldl .dld \
    .ddd dl.l ld.d dd.d d.dl l.ld d.dd dld. ldl. ddd. dldl ldld dddd ..ll l..l ll.. \
    .ll. .... .... .... l... .l.. ..l. ...l h... .h.. ..h. ...h l.h. .l.h h.l. .h.l ";
/// The directions of the arms, in the same order.
const DIRECTIONS: [(f64, f64); 4] = [(-1.0, 0.0), (0.0, -1.0), (1.0, 0.0), (0.0, 1.0)];
/// From the middle of a double line to each of its strokes.
const GAP: f64 = 2.0;
const HALF_WIDTH: f64 = CELL_WIDTH / 2.0;
const HALF_HEIGHT: f64 = CELL_HEIGHT / 2.0;

#[derive(Clone, Copy, PartialEq)]
enum Arm {
    None,
    Light,
    Heavy,
    Double,
}

impl Arm {
    fn of(character: char) -> [Self; 4] {
        let entry = &ARMS.as_bytes()[(character as usize - '─' as usize) * 5..];
        [0, 1, 2, 3].map(|side| match entry[side] {
            b'l' => Self::Light,
            b'h' => Self::Heavy,
            b'd' => Self::Double,
            _ => Self::None,
        })
    }

    /// The width of each stroke.
    fn width(self) -> u8 {
        match self {
            Self::None => 0,
            Self::Light | Self::Double => 1,
            Self::Heavy => 3,
        }
    }

    /// How far each stroke lies to the side.
    fn offsets(self) -> &'static [f64] {
        match self {
            Self::None => &[],
            Self::Light | Self::Heavy => &[0.0],
            Self::Double => &[-GAP, GAP],
        }
    }
}

impl Shapes {
    pub(super) fn box_drawing(&mut self, area: Area, character: char, color: Hex) {
        let arms = Arm::of(character);
        match character {
            '─' | '━' | '═' => self.straight(area, arms, color, (area.width, area.width)),
            '│' | '┃' | '║' => self.straight(area, arms, color, (CELL_HEIGHT, CELL_HEIGHT)),
            '╌'..='╏' => self.dashed(area, arms, color, 2.0),
            '┄'..='┇' => self.dashed(area, arms, color, 3.0),
            '┈'..='┋' => self.dashed(area, arms, color, 4.0),
            '╭'..='╰' => area.cells().for_each(|cell| self.arc(cell, arms, color)),
            '╱'..='╳' => area.cells().for_each(|cell| self.diagonals(cell, character, color)),
            _ => area.cells().for_each(|cell| self.junction(cell, arms, color)),
        }
    }

    fn dashed(&mut self, area: Area, arms: [Arm; 4], color: Hex, dashes: f64) {
        let period = if arms[0] == Arm::None { CELL_HEIGHT } else { CELL_WIDTH } / dashes;
        self.straight(area, arms, color, ((period * 0.6).round(), period));
    }

    /// A line from edge to edge, as dashes of a length and a period.
    fn straight(&mut self, area: Area, arms: [Arm; 4], color: Hex, (length, period): (f64, f64)) {
        let [across, down, ..] = arms;
        let inset = (period - length) / 2.0;
        for offset in across.offsets() {
            for x in area.steps(period) {
                let (x, y) = (x + inset, area.top + HALF_HEIGHT + offset);
                self.add(Ink::Line(across.width()), color, format_args!("M{x} {y}h{length}"));
            }
        }
        for offset in down.offsets() {
            for x in area.steps(CELL_WIDTH).map(|left| left + HALF_WIDTH + offset) {
                for dash in 0..(CELL_HEIGHT / period).round() as u8 {
                    let y = area.top + f64::from(dash) * period + inset;
                    self.add(Ink::Line(down.width()), color, format_args!("M{x} {y}v{length}"));
                }
            }
        }
    }

    fn arc(&mut self, cell: Area, arms: [Arm; 4], color: Hex) {
        let dx = if arms[0] == Arm::None { HALF_WIDTH } else { -HALF_WIDTH };
        let down = if arms[1] == Arm::None { 1.0 } else { -1.0 };
        let (x, y) = (cell.left + HALF_WIDTH, cell.top + HALF_HEIGHT);
        let (dy, edge) = (down * HALF_WIDTH, y + down * HALF_HEIGHT);
        let sweep = u8::from(dx * dy < 0.0);
        let path = format!("M{} {y}a{HALF_WIDTH} {HALF_WIDTH} 0 0 {sweep} {} {dy}", x + dx, -dx);
        self.add(Ink::Line(1), color, format_args!("{path}V{edge}"));
    }

    fn diagonals(&mut self, Area { left, top, .. }: Area, character: char, color: Hex) {
        for (other, x, dx) in [('╱', left, CELL_WIDTH), ('╲', left + CELL_WIDTH, -CELL_WIDTH)] {
            if character != other {
                self.add(Ink::Line(1), color, format_args!("M{x} {top}l{dx} {CELL_HEIGHT}"));
            }
        }
    }

    /// Draws each stroke of each arm from where it meets the others to the edge.
    fn junction(&mut self, cell: Area, arms: [Arm; 4], color: Hex) {
        for (side, (dx, dy)) in DIRECTIONS.into_iter().enumerate() {
            let [arm, clockwise, opposite, counter] =
                [0, 1, 2, 3].map(|turn| arms[(side + turn) % 4]);
            for &offset in arm.offsets() {
                let (near, far) =
                    if offset > 0.0 { (clockwise, counter) } else { (counter, clockwise) };
                let joint = match (near, far) {
                    (Arm::Double, _) if arm == Arm::Double => GAP,
                    (Arm::Double, Arm::Double) if opposite == Arm::None => GAP,
                    (Arm::Double, _) | (_, Arm::Double) => -GAP,
                    _ => 0.0,
                };
                // It goes on to the far side of the stroke that it meets, to square the corner.
                let start = joint - f64::from(near.width().max(far.width())) / 2.0;
                let x = cell.left + HALF_WIDTH + dx * start - dy * offset;
                let y = cell.top + HALF_HEIGHT + dy * start + dx * offset;
                let (command, length) = match side % 2 {
                    0 => ('h', dx * (HALF_WIDTH - start)),
                    _ => ('v', dy * (HALF_HEIGHT - start)),
                };
                self.add(Ink::Line(arm.width()), color, format_args!("M{x} {y}{command}{length}"));
            }
        }
    }
}
