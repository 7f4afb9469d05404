//! Which of the system's fonts draws a character.

use std::io;
use std::sync::{Arc, LazyLock};

use resvg::usvg::FontResolver;
use resvg::usvg::fontdb::{Database, FaceInfo, Family, ID, Query};

const NO_FONT: &str = "no font was found to draw the PNG with: install a monospaced one, such as \
                       DejaVu Sans Mono (fonts-dejavu-core on Debian)";

pub(super) fn system() -> io::Result<Arc<Database>> {
    static FONTS: LazyLock<Option<Arc<Database>>> = LazyLock::new(load);
    FONTS.clone().ok_or_else(|| io::Error::other(NO_FONT))
}

/// The SVG names some usual fonts and then `monospace`, which this makes one that is installed.
fn load() -> Option<Arc<Database>> {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let preferred = fonts.query(&Query { families: &[Family::Monospace], ..Query::default() });
    let for_text = fonts.faces().filter(|face| !is_for_emoji(face));
    let best = for_text.min_by_key(|face| (Some(face.id) != preferred, !face.monospaced))?;
    let family = best.families.first()?.0.clone();
    fonts.set_monospace_family(&family);
    // It is resvg's last resort.
    fonts.set_serif_family(family);
    Some(Arc::new(fonts))
}

/// For a character that its font lacks, resvg takes the first font that has it. This has it try
/// those of the same weight and slant first, and leave colour to the cells that ask for it.
pub(super) fn resolver() -> FontResolver<'static> {
    let first_that_has = FontResolver::default_fallback_selector();
    let select = move |character, tried: &[ID], fonts: &mut Arc<Database>| {
        let wanted = fonts.face(*tried.first()?).map(|face| (face.weight, face.style))?;
        let unlike =
            fonts.faces().filter(|face| (face.weight, face.style) != wanted || is_for_emoji(face));
        let left_out: Vec<_> = tried.iter().copied().chain(unlike.map(|face| face.id)).collect();
        first_that_has(character, &left_out, fonts)
            .or_else(|| first_that_has(character, tried, fonts))
    };
    FontResolver { select_fallback: Box::new(select), ..FontResolver::default() }
}

fn is_for_emoji(face: &FaceInfo) -> bool {
    face.post_script_name.contains("Emoji")
}
