//! Rounding a view's colours.

use nestty_cells::{IntoRatatui, Renderer};
use nestty_emulator::Color::{Ansi, Indexed};
use nestty_emulator::internal::ColorMap;
use nestty_emulator::{self as vt, ColorDepth, Rgb, Screen, Theme};
use ratatui_core::style::Color;

/// A renderer that rounds the colours of `screen` to `depth`.
pub(super) fn renderer(depth: ColorDepth, screen: &Screen, theme: Option<&Theme>) -> Renderer {
    let round: fn(Rgb) -> Color = match depth {
        ColorDepth::Ansi256 => |rgb| ColorDepth::Ansi256.round(vt::Color::Rgb(rgb)).into_ratatui(),
        ColorDepth::Ansi16 => |rgb| ColorDepth::Ansi16.round(vt::Color::Rgb(rgb)).into_ratatui(),
        _ => return Renderer::new(screen, theme),
    };
    let colors = ColorMap::new(screen, theme, |color, value| match (color, value) {
        // A named colour is nearest to itself, whatever the theme.
        (Ansi(index) | Indexed(index @ ..16), _)
            if depth == ColorDepth::Ansi16 && screen.redefined_color(index).is_none() =>
        {
            Ansi(index).into_ratatui()
        }
        (_, Some(rgb)) => round(rgb),
        (color, None) => depth.round(color).into_ratatui(),
    });
    Renderer::rounding(screen, colors, round)
}
