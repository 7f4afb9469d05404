//! Sixel and iTerm2. The host cannot clip, so each rectangle of cells is sent as an image.

use std::collections::HashMap;
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty_emulator::internal::{image_from_rgba, over};
use nestty_emulator::{Color, Rgb, Style, Theme};
use ratatui_core::layout::{Position, Rect};

use super::picture::Picture;
use super::{Graphics, Tile, Tiles, sixel};
use crate::encoder::sequences::Encoder;

pub(super) fn show(
    mut tiles: Tiles,
    pictures: &HashMap<u64, Picture>,
    graphics: Graphics,
    is_layer: bool,
    encoder: &mut Encoder,
) {
    while let Some((area, first)) = take_rectangle(&mut tiles) {
        // xterm would leave a hole where the cursor was. ratatui shows it again after each frame.
        encoder.show_cursor(false);
        let picture = &pictures[&first.picture];
        let own = Rect { x: first.col.into(), y: first.row.into(), ..area };
        let (mut pixels, width) = picture.render(own);
        let style = Style::default().with_bg(first.background);
        // What the host had there would show through. An opaque image covers it without a flicker.
        if pixels.iter().any(|pixel| pixel[3] != 255) {
            let blanks = " ".repeat(area.width.into());
            area.rows().for_each(|row| encoder.put_verbatim(row.as_position(), &blanks, style));
        }
        encoder.put_verbatim(area.as_position(), "", style);
        if graphics == Graphics::Sixel {
            // Sixel paints a pixel wholly or not at all. Konsole fills those that are left out with the
            // first colour, so a layer gets them all.
            let Rgb { r, g, b } = match first.background {
                Color::Rgb(rgb) => rgb,
                Color::Ansi(index) | Color::Indexed(index) => Theme::default().color(index),
                _ => picture.background,
            };
            for pixel in pixels.iter_mut().filter(|it| it[3] != 255 && (it[3] != 0 || is_layer)) {
                *pixel = over(*pixel, [r, g, b, 255]);
            }
            sixel::encode(&pixels, width, &mut encoder.out);
        } else {
            let height = pixels.len() / width;
            let file =
                image_from_rgba(width as u32, height as u32, pixels.into_flattened()).to_png();
            let _ = write!(
                encoder.out,
                "\x1b]1337;File=inline=1;size={};width={};height={};preserveAspectRatio=0;\
                 doNotMoveCursor=1:{}\x07",
                file.len(),
                area.width,
                area.height,
                STANDARD.encode(&file),
            );
        }
    }
}

/// Takes the first tile, and those that go on from it to the right and then downwards.
pub(super) fn take_rectangle(tiles: &mut Tiles) -> Option<(Rect, Tile)> {
    let (&(y, x), &first) = tiles.first_key_value()?;
    let continues = |across: u16, down: u16| {
        tiles.get(&(y + down, x + across)).is_some_and(|tile| {
            (tile.picture, tile.background) == (first.picture, first.background)
                && u16::from(tile.col) == u16::from(first.col) + across
                && u16::from(tile.row) == u16::from(first.row) + down
        })
    };
    let width = (0..).take_while(|&across| continues(across, 0)).count() as u16;
    let height = (0..).take_while(|&down| (0..width).all(|it| continues(it, down))).count() as u16;
    let area = Rect::new(x, y, width, height);
    for Position { x, y } in area.positions() {
        tiles.remove(&(y, x));
    }
    Some((area, first))
}
