//! Images in: the three protocols, their life on the screen, and the limits.
//!
//! `files/halves.*` are 32 by 16 pixels, red on the left and blue on the right. The other files
//! there are what chafa 1.12 and img2sixel sent for that picture.

mod budget;
mod export;
mod iterm2;
mod kitty;
mod limits;
mod photos;
mod placement;
mod sixel;
mod snapshots;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Config, Emulator, Event, Image};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const CLEAR: [u8; 4] = [0; 4];
const HALVES_PNG: &[u8] = include_bytes!("files/halves.png");

/// A screen of 10 by 4 cells, each of 8 by 16 pixels, that has been fed `input`.
fn fed(input: impl AsRef<[u8]>) -> Emulator {
    let mut vt = Emulator::new(10, 4);
    vt.feed(input.as_ref());
    vt
}

fn base64(bytes: &[u8]) -> String {
    STANDARD.encode(bytes)
}

/// A red sixel image that fills these cells.
fn sixel(cols: usize, rows: usize) -> String {
    let (width, height) = (8 * cols, 16 * rows);
    let last_band = char::from(b'?' + (1 << (height % 6)) - 1);
    format!(
        "\x1bPq#1;2;100;0;0{}!{width}{last_band}\x1b\\",
        format!("!{width}~-").repeat(height / 6)
    )
}

fn apc(keys: &str, payload: &[u8]) -> String {
    format!("\x1b_G{keys};{}\x1b\\", base64(payload))
}

/// Shows one red pixel through kitty's protocol, with more keys.
fn kitty(keys: &str) -> String {
    apc(&format!("a=T,s=1,v=1,{keys}"), &RED)
}

fn pixel(image: &Image, x: u32, y: u32) -> [u8; 4] {
    image.rgba().as_chunks().0[(y * image.width() + x) as usize]
}

/// The only image in view.
fn only_image(vt: &Emulator) -> Image {
    let images = vt.screen().images();
    assert_eq!(images.len(), 1, "{images:?}");
    images[0].image().clone()
}

/// The column, the row in view, the columns and the rows of each image in view.
fn areas(vt: &Emulator) -> Vec<[u16; 4]> {
    let top = vt.screen().view_top();
    let area = |it: &nestty_emulator::PlacedImage| {
        [it.start().col, (it.start().line - top) as u16, it.size().0, it.size().1]
    };
    let mut areas: Vec<_> = vt.screen().images().iter().map(area).collect();
    areas.sort_by_key(|&[col, row, ..]| (row, col));
    areas
}

const NOTHING: [[u16; 4]; 0] = [];

fn cursor(vt: &Emulator) -> (u16, u16) {
    (vt.screen().cursor().col, vt.screen().cursor().row)
}

fn replies(vt: &mut Emulator) -> String {
    String::from_utf8(vt.take_output()).unwrap()
}

fn events(vt: &mut Emulator) -> Vec<Event> {
    std::iter::from_fn(|| vt.poll_event()).collect()
}

/// Asserts that the left of the picture is red and the right blue, as far as a lossy format allows.
#[track_caller]
fn assert_halves(image: &Image) {
    for (x, color) in [(image.width() / 8, RED), (image.width() * 7 / 8, BLUE)] {
        let found = pixel(image, x, image.height() / 4);
        assert!(found.iter().zip(color).all(|(a, b)| a.abs_diff(b) <= 12), "{found:?} at {x}");
    }
}

#[test]
fn with_images_off_nothing_is_advertised_and_the_bytes_are_swallowed() {
    let mut config = Config::default();
    config.images = false;
    let mut vt = Emulator::with_config(10, 4, config);
    vt.feed(
        [sixel(2, 2), kitty("i=1"), "\x1b[?1;1;0S\x1b[?80$p\x1b[cok".into()].concat().as_bytes(),
    );
    assert_eq!(replies(&mut vt), "\x1b[?80;0$y\x1b[?65;1;6;17;21;22;28;52c");
    assert_eq!((areas(&vt), vt.cell_size()), (vec![], (8, 16)));
    assert_eq!(vt.screen().lines(), ["ok", "", "", ""]);
}

#[test]
fn programs_can_detect_support_and_the_size_of_a_cell() {
    let mut vt = fed("\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\x1b[c\x1b[16t\x1b[14t");
    let expected = "\x1b_Gi=31;OK\x1b\\\x1b[?65;1;4;6;17;21;22;28;52c\x1b[6;16;8t\x1b[4;64;80t";
    assert_eq!((replies(&mut vt).as_str(), vt.cell_size()), (expected, (8, 16)));
    vt.feed(b"\x1b[?1;1;0S\x1b[?2;1;0S\x1b[?2;4;0S\x1b[?3;1;0S\x1b[?1;5;0S");
    let expected = "\x1b[?1;0;1024S\x1b[?2;0;80;64S\x1b[?2;0;4096;4096S\x1b[?3;1S\x1b[?1;2S";
    assert_eq!(replies(&mut vt), expected);
}

#[test]
fn no_reply_is_answered_when_it_is_echoed() {
    let queries = "\x1b[?1;1;0S\x1b[?2;1;0S\x1b[?3;1;0S\x1b[?1;5;0S\x1b_Ga=p,i=9\x1b\\";
    let mut vt = fed([queries, &kitty("i=1,p=2"), &kitty("I=3"), &kitty("i=1,I=1")].concat());
    let echo = vt.take_output();
    vt.feed(&echo);
    assert_eq!(replies(&mut vt), "");
}

#[test]
fn the_result_is_the_same_however_the_bytes_are_cut_and_a_clone_goes_on_alike() {
    let file = format!("\x1b]1337;File=inline=1:{}\x07", base64(HALVES_PNG));
    // An ESC that starts another sequence ends a string too.
    let unterminated = sixel(2, 2).replace("\x1b\\", "\x1b[H");
    let stream = [unterminated, "a\r\n\n".into(), kitty("i=1"), file, "b\x1b[6n".into()].concat();
    let mut whole = fed(&stream);
    let expected = (areas(&whole), whole.screen().lines(), whole.take_output());
    assert_eq!(expected.0.len(), 4);
    for cut in 0..stream.len() {
        let mut first = fed("");
        let taken = first.feed_some(&stream.as_bytes()[..cut], usize::MAX);
        let mut vt = first.clone();
        stream.as_bytes()[taken..].chunks(1 + cut % 7).for_each(|bytes| vt.feed(bytes));
        assert_eq!((areas(&vt), vt.screen().lines(), vt.take_output()), expected, "{cut}");
    }
}

#[test]
fn feeding_some_stops_before_an_image_is_decoded() {
    let (mut vt, stream) = (fed(""), sixel(1, 1) + "text");
    let taken = vt.feed_some(stream.as_bytes(), usize::MAX);
    assert!(vt.image_decoding().is_some() && areas(&vt).is_empty());
    vt.feed(&stream.as_bytes()[taken..]);
    assert!(vt.image_decoding().is_none());
    assert_eq!(vt.screen().lines()[0], "text");
}
