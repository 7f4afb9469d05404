//! Colours by X11's names, and in its device-independent spaces.

use crate::reply;

/// Entry 1 of the palette after it is set to `#010203` and then to `spec`.
fn color(spec: &str) -> String {
    let reply = reply(&format!("^[]4;1;#010203\x07^[]4;1;{spec}\x07^[]4;1;?\x07"));
    let parts = reply.split_once("rgb:").unwrap().1.split('/');
    parts.map(|part| &part[..2]).collect()
}

/// The answers are those of Xlib's `XParseColor`, on a display with no colour properties.
#[test]
fn each_space_gives_what_xlib_gives() {
    for (spec, expected) in [
        ("rgbi:0.541/0.939/0.381", "c7f7a8"),
        ("rgbi:0/0/1", "0000ff"),
        ("CIEuvY:0.173/0.498/0.369", "9baf7b"),
        ("cielab:1.341/-0.958/0.622", "787374"),
        ("TekHVC:267.186/74.889/4.646", "beb6c0"),
        ("TekHVC:0/0/0", "000000"),
    ] {
        assert_eq!(color(spec), expected, "{spec}");
    }
}

#[test]
fn a_colour_that_cannot_be_shown_loses_chroma_as_in_xlib() {
    for (spec, expected) in [
        ("CIEXYZ:0.688/0.370/1.138", "ff68e1"),
        ("CIExyY:0.374/0.173/0.472", "ff95cf"),
        ("CIELuv:89.872/0.810/0.634", "ffd9cf"),
        ("CIELuv:33.908/0.797/-0.617", "9c137b"),
        ("TekHVC:310.971/94.127/95.147", "ffe5f7"),
    ] {
        assert_eq!(color(spec), expected, "{spec}");
    }
}

#[test]
fn a_malformed_colour_changes_nothing() {
    let specs =
        "rgbi:1/1 rgbi:1/1/1/1 rgbi:2/0/0 CIEXYZ:nan/1/1 CIELab:101/0/0 TekHVC:0/9/-1 HSL:0/0/0";
    for spec in specs.split(' ') {
        assert_eq!(color(spec), "010203", "{spec}");
    }
}

#[test]
fn extreme_numbers_still_give_a_colour() {
    for spec in ["CIEXYZ:1e308/1/-1e308", "CIEuvY:0/0/1", "CIELab:50/1e300/1e300", "CIExyY:0/0/0"] {
        assert_ne!(color(spec), "010203", "{spec}");
    }
}

#[test]
fn only_the_first_1024_fields_and_64_kib_of_a_list_count() {
    let count = |query: String| reply(&query).matches("^[\\").count();
    assert_eq!(count(format!("^[]4{}^[\\", ";1;?".repeat(512))), 512);
    assert_eq!(count(format!("^[]4{}^[\\", ";1;?".repeat(100_000))), 512);
    assert_eq!(count(format!("^[P+q{}^[\\", "544e;".repeat(100_000))), 1024);
    // The limit falls after `#123`, which would be another colour.
    let filler = "x".repeat(64 * 1024 - "2;;1;#123".len());
    assert_eq!(color(&format!("#040506\x07^[]4;2;{filler};1;#123456")), "040506");
}

#[test]
fn a_name_gives_x11s_colour_whatever_its_case_and_spaces() {
    for (name, expected) in [
        ("lightblue2", "b2dfee"),
        ("DarkOrange", "ff8c00"),
        ("dark SLATE grey", "2f4f4f"),
        ("gray50", "7f7f7f"),
        ("green", "00ff00"),
        ("WebGreen", "008000"),
        ("x11 maroon", "b03060"),
        ("teal", "008080"),
        ("rebecca purple", "663399"),
        ("no such colour", "010203"),
    ] {
        assert_eq!(color(name), expected, "{name}");
    }
}
