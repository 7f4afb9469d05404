//! Images with more pixels than are kept, photos that lie on their side, and refusals.

use std::io::Write;

use super::*;

fn inline_file(file: &[u8]) -> String {
    format!("\x1b]1337;File=inline=1:{}\x07", base64(file))
}

/// A PNG of 50 megapixels, red on the left and blue on the right, in one bit for each.
fn large_png() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 8160, 6120);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(vec![255, 0, 0, 0, 0, 255]);
    encoder.set_compression(png::Compression::Fast);
    let row = [[0; 510], [255; 510]].concat();
    encoder.write_header().unwrap().write_image_data(&row.repeat(6120)).unwrap();
    file
}

#[test]
fn a_file_of_50_megapixels_shows_and_is_never_whole_in_memory() {
    let (mut vt, file) = (fed(""), inline_file(&large_png()));
    let used = allocation_counter::measure(|| vt.feed(file.as_bytes()));
    assert!(used.bytes_max < 20 << 20, "{}", used.bytes_max);
    assert_eq!((areas(&vt), only_image(&vt).width()), (vec![[0, 0, 10, 4]], 2040));
    assert_halves(&vt.screen().images()[0].render());
}

#[test]
fn compressed_pixels_of_more_than_are_kept_have_the_cells_that_were_asked_for() {
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::none());
    let row = [[255, 0, 0].repeat(2049), [0, 0, 255].repeat(2048)].concat();
    (0..4097).for_each(|_| zlib.write_all(&row).unwrap());
    let vt = fed(apc("a=T,f=24,o=z,s=4097,v=4097,c=6", &zlib.finish().unwrap()));
    let image = only_image(&vt);
    assert_eq!((areas(&vt), image.width()), (vec![[0, 0, 6, 3]], 2049));
    assert_eq!([pixel(&image, 0, 0), pixel(&image, 2048, 2048)], [RED, BLUE]);
    assert_eq!(pixel(&image, 1024, 0), [128, 0, 128, 255]);
}

#[test]
fn a_photo_is_turned_as_its_exif_says() {
    let jpeg = include_bytes!("files/halves.jpg");
    let big_endian =
        |turn| [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[turn, 0, 0][..]].concat();
    let little_endian =
        |turn| [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[turn, 0, 0, 0][..]].concat();
    // The width, and whether the top left corner is red.
    for (exif, expected) in [
        (big_endian(1), (32, true)),
        (big_endian(3), (32, false)),
        (big_endian(6), (16, true)),
        (little_endian(8), (16, false)),
        (b"MM\0*\xff\xff\xff\xff".to_vec(), (32, true)),
    ] {
        let marker = [0xff, 0xe1, 0, exif.len() as u8 + 8];
        let image = only_image(&fed(inline_file(
            &[&jpeg[..2], &marker, b"Exif\0\0", &exif, &jpeg[2..]].concat(),
        )));
        assert_eq!((image.width(), pixel(&image, 1, 1)[0] > 128), expected, "{exif:?}");
    }
}

#[test]
fn an_image_that_is_not_shown_leaves_the_reason() {
    let reason = |input: &str| fed(input).screen().refused_image().map(|it| it.to_string());
    let unreadable = "image not shown: damaged or unknown format";
    assert_eq!(reason(&inline_file(b"\0\0\0\x18ftypheic")).unwrap(), unreadable);
    assert_eq!(reason(&apc("a=T,q=2,f=100", b"no PNG")).unwrap(), unreadable);
    assert_eq!(reason(&apc("a=T,s=9000,v=9000", &RED)).unwrap(), "image not shown: too large");
    for probe in
        [apc("a=q,i=1,f=100", b"no PNG"), apc("a=T,t=f,f=100", b"/a"), "\x1bPq\x1b\\".into()]
    {
        assert_eq!(reason(&probe), None, "{probe:?}");
    }
}
