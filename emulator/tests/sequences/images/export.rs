use nestty_emulator::Format;

use super::*;

/// The images that an export embeds, each with the text of its element before and after the data.
fn embedded(vt: &Emulator, format: Format) -> Vec<(Image, String)> {
    let export = vt.export(format).scrollback(true).to_string();
    let element = |line: &str| {
        let (before, rest) = line.split_once("data:image/png;base64,")?;
        let (data, after) = rest.split_once('"')?;
        Some((only_image(&fed(format!("\x1b_Ga=T,f=100;{data}\x1b\\"))), [before, after].concat()))
    };
    export.split('<').filter_map(element).collect()
}

#[test]
fn a_whole_image_is_embedded_as_it_came_and_in_its_place() {
    let vt = fed(format!("\n\n  {}\n\n\n", apc("a=T,f=100", HALVES_PNG)));
    let original = only_image(&fed(apc("a=T,f=100", HALVES_PNG)));
    let places = [
        (Format::Svg, r#"x="18" y="38" width="36" height="19""#),
        (Format::Html, "left:calc(1em + 2ch);top:3.300em;width:4ch;height:1.150em"),
    ];
    for (format, place) in places {
        let [(image, element)] = &embedded(&vt, format)[..] else { panic!("not one image") };
        assert_eq!(*image, original);
        assert!(element.contains(place), "{element}");
    }
}

#[test]
fn a_cut_image_is_embedded_in_pieces() {
    let pieces = embedded(&fed(sixel(4, 1) + " x"), Format::Svg);
    assert_eq!(pieces.iter().map(|(image, _)| image.rgba()).collect::<Vec<_>>(), [RED.repeat(256)]);
}

#[test]
fn svg_has_text_over_a_negative_z_only_and_no_placeholders() {
    let svg = |input: String| fed(input).export(Format::Svg).to_string();
    let is_under_text = |z| {
        let svg = svg(kitty(z) + "\rword");
        svg.find("<image").unwrap() < svg.find("word").unwrap()
    };
    assert!(is_under_text("z=-1") && !is_under_text("z=0"));
    let placeholder = svg(kitty("U=1,i=7") + "\x1b[38;5;7m\u{10eeee}");
    assert!(placeholder.contains("<image") && !placeholder.contains('\u{10eeee}'));
}
