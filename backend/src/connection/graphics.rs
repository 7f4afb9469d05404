//! Which kind of images the host gets.

use super::{Environment, HostInfo};
use crate::Graphics;

/// The first kitty with Unicode placeholders.
const KITTY_WITH_PLACEHOLDERS: (u32, u32) = (0, 28);

/// The user's choice, or else the best that the host has told of.
pub(super) fn choose(environment: &Environment, info: &HostInfo) -> Graphics {
    match environment.get("NESTTY_IMAGES") {
        Some("kitty") => Graphics::Kitty,
        Some("iterm2") => Graphics::Iterm2,
        Some("sixel") => Graphics::Sixel,
        Some("blocks") => Graphics::HalfBlocks,
        _ => detect(info),
    }
}

/// No query tells of kitty's placeholders or of iTerm2's files, so those go by the host's name.
fn detect(info: &HostInfo) -> Graphics {
    let version = info.version.as_deref().unwrap_or_default().to_ascii_lowercase();
    let mut words = version.split(['(', ' ', '.', ')']);
    let name = words.next().unwrap_or_default();
    let mut number = || words.next().and_then(|it| it.parse().ok()).unwrap_or(0);
    match name {
        "kitty" if info.kitty_graphics && (number(), number()) >= KITTY_WITH_PLACEHOLDERS => {
            Graphics::Kitty
        }
        "ghostty" | "nestty" if info.kitty_graphics => Graphics::Kitty,
        "iterm2" | "wezterm" | "mintty" => Graphics::Iterm2,
        // tmux claims sixel whether or not the terminal around it has it.
        "tmux" => Graphics::HalfBlocks,
        _ if info.attributes.iter().skip(1).any(|&attribute| attribute == 4) => Graphics::Sixel,
        _ => Graphics::HalfBlocks,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_gets_the_best_that_it_has() {
        let hosts = [
            ("kitty(0.41.1)", true, &[62][..], Graphics::Kitty),
            ("kitty(0.26.5)", true, &[62], Graphics::HalfBlocks),
            ("ghostty 1.2.0", true, &[62, 22], Graphics::Kitty),
            ("nestty(0.1.0)", true, &[65, 1, 4], Graphics::Kitty),
            ("nestty(0.1.0)", false, &[65, 1], Graphics::HalfBlocks),
            ("WezTerm 20240203", true, &[65, 4], Graphics::Iterm2),
            ("iTerm2 3.5.0", false, &[64, 4], Graphics::Iterm2),
            ("XTerm(379)", false, &[63, 1, 2, 4], Graphics::Sixel),
            ("tmux 3.5", false, &[1, 2, 4], Graphics::HalfBlocks),
            ("", false, &[4, 6], Graphics::HalfBlocks),
        ];
        for (version, kitty_graphics, attributes, expected) in hosts {
            let (version, attributes) = (Some(version.into()), attributes.into());
            let info = HostInfo { version, kitty_graphics, attributes, ..HostInfo::default() };
            assert_eq!(detect(&info), expected, "{info:?}");
        }
    }
}
