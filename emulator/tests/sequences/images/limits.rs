use nestty_emulator::Limit;

use super::*;

const MIB: usize = 1 << 20;

#[test]
fn a_size_past_the_limit_is_refused_before_anything_is_allocated() {
    let mut gif = include_bytes!("files/halves.gif").to_vec();
    gif[6..10].fill(0x20);
    let mut jpeg = include_bytes!("files/halves.jpg").to_vec();
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].fill(0x20);
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 9000, 9000).write_header().unwrap());
    let files = [gif, jpeg, png].map(|it| format!("\x1b]1337;File=inline=1:{}\x07", base64(&it)));
    let others = [
        "\x1bPq\"1;1;5000;5000~\x1b\\".into(),
        "\x1bPq!4294967295~\x1b\\".into(),
        format!("\x1bPq!9000~{}~\x1b\\", "-".repeat(2000)),
        apc("a=T,s=5000,v=5000", &RED),
        apc("a=T,s=4294967295,v=4294967295,o=z", &RED),
    ];
    for image in files.into_iter().chain(others) {
        let mut vt = fed("");
        let used = allocation_counter::measure(|| vt.feed(format!("{image}ok").as_bytes()));
        assert!(used.bytes_max < MIB as u64, "{image:?}");
        assert_eq!(events(&mut vt), [Event::LimitExceeded(Limit::Image)], "{image:?}");
        assert_eq!((areas(&vt), vt.screen().lines()[0].as_str()), (vec![], "ok"));
    }
}

#[test]
fn sixel_cannot_paint_for_ever() {
    let mut vt = fed(format!("\x1bPq{}\x1b\\", "!16000~$".repeat(100_000)));
    assert_eq!(events(&mut vt), [Event::LimitExceeded(Limit::Image)]);
}

#[test]
fn a_4k_screenshot_fits_in_one_string() {
    let vt = fed(format!("\x1b_Ga=T,s=3840,v=2160,C=1;{}\x1b\\", "/".repeat(3840 * 2160 * 16 / 3)));
    assert_eq!(pixel(&only_image(&vt), 3839, 2159), [255; 4]);
}

#[test]
fn too_many_bytes_are_refused_whole_or_in_chunks() {
    let mebibyte = "A".repeat(MIB);
    let chunk = format!("\x1b_Gm=1;{mebibyte}\x1b\\");
    let part = format!("\x1b]1337;FilePart={mebibyte}\x07");
    let cases = [
        ("\x1b_Gi=1,f=100;", &mebibyte, "\x1b\\"),
        ("\x1b_Gi=1,f=100,m=1;\x1b\\", &chunk, "\x1b_Gm=0\x1b\\"),
        ("\x1b]1337;File=inline=1:", &mebibyte, "\x07"),
        ("\x1b]1337;MultipartFile=inline=1\x07", &part, "\x1b]1337;FileEnd\x07"),
        ("\x1bPq", &mebibyte, "\x1b\\"),
    ];
    for (start, middle, end) in cases {
        let mut vt = fed(start);
        (0..100).for_each(|_| vt.feed(middle.as_bytes()));
        vt.feed(format!("{end}ok").as_bytes());
        assert_eq!(events(&mut vt), [Event::LimitExceeded(Limit::Image)], "{start:?}");
        assert_eq!(replies(&mut vt).contains("i=1;EFBIG"), start.contains("_G"));
        assert_eq!(vt.screen().lines()[0], "ok");
    }
}

#[test]
fn a_full_store_drops_what_is_not_placed_and_then_the_oldest() {
    let large = "\x1bPq\"1;1;4096;4096\x1b\\\r\n";
    let mut vt = fed(apc("i=1,s=1,v=1,q=2", &RED) + &kitty("i=2,q=2") + "\r\n" + &large.repeat(3));
    assert_eq!((events(&mut vt), vt.screen().images_on(0..u64::MAX).len()), (vec![], 4));
    vt.feed((large.to_owned() + &apc("a=p,i=1", b"")).as_bytes());
    assert_eq!(events(&mut vt), [Event::LimitExceeded(Limit::ImageStore)]);
    assert!(replies(&mut vt).contains("ENOENT"));
    let starts = vt.screen().images_on(0..u64::MAX).into_iter().map(|it| it.start().line);
    assert_eq!(starts.collect::<Vec<_>>(), [257, 513, 769]);
}

#[test]
fn ids_and_placements_are_bounded() {
    let mut vt = fed(kitty("i=1,q=1") + &(apc("a=p,i=1,q=1", b"") + "\r\n").repeat(5000));
    assert!((3584..=4096).contains(&vt.screen().images_on(0..u64::MAX).len()));
    assert_eq!(replies(&mut vt), "");
    (2..=5000).for_each(|id| vt.feed(apc(&format!("i={id},s=1,v=1,q=1"), &RED).as_bytes()));
    vt.feed((apc("a=p,i=2", b"") + &apc("a=p,i=5000", b"") + &apc("a=p,i=1", b"")).as_bytes());
    assert_eq!(
        replies(&mut vt).replace("\x1b_G", "").split("\x1b\\").collect::<Vec<_>>(),
        ["i=2;ENOENT:no such image", "i=5000;OK", "i=1;OK", ""]
    );
}

#[test]
fn a_video_keeps_one_frame() {
    let mut vt = fed("");
    let frame = "\x1b[H\x1bPq\"1;1;80;64\x1b\\";
    let used = allocation_counter::measure(|| vt.feed(frame.repeat(5000).as_bytes()));
    assert!(used.bytes_max < MIB as u64 && events(&mut vt).is_empty());
}
