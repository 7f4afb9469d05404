use super::*;
use nestty_emulator::internal::EmulatorExt;

/// Every image on the screen and in the scrollback: its place, id and z, and what it shows.
fn shown(vt: &Emulator) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    let images = vt.screen().images_on(0..u64::MAX).into_iter();
    images.map(|it| (it.start(), it.size(), it.id(), it.z_index(), it.render())).collect()
}

/// Leaves something in each part of the state, and then uses it.
fn stream() -> String {
    let (first, second) = HALVES_PNG.split_at(30);
    let part = |bytes| format!("\x1b]1337;FilePart={}\x07", base64(bytes));
    [
        "\x1b[?1070l\x1b[?8452h\x1bPq#1;2;0;100;0~\x1b\\\r\n".into(),
        sixel(4, 5) + "\rx\r\n",
        kitty("I=4,p=2,z=-3,c=3,r=1"),
        apc("a=T,f=100,i=7,x=8,w=16,X=2,c=4,m=1", first) + &apc("m=0", second),
        kitty("U=1,i=9") + "\r\n\x1b[38;5;9m\u{10eeee}",
        "\x1b]1337;MultipartFile=inline=1;width=40%\x07".to_owned() + &part(first) + &part(second),
        "\x1b]1337;FileEnd\x07\x1b[?2026h\x1b_Ga=d,d=r,x=1,y=99\x1b\\\x1b[?1049h".into(),
        kitty("i=7") + "\x1b[?2026l\x1b[?1049l",
        apc("a=p,I=4", b"") + "\x1bPq#1~\x1b\\",
    ]
    .concat()
}

#[test]
fn a_restored_emulator_goes_on_as_the_original_from_any_byte() {
    let stream = stream();
    let mut vt = fed("");
    for (cut, &byte) in stream.as_bytes().iter().enumerate() {
        let mut pair = [vt.clone(), Emulator::restore(&vt.snapshot(), Config::default()).unwrap()];
        assert_eq!(shown(&pair[0]), shown(&pair[1]), "at {cut}");
        pair[0].take_output();
        pair.iter_mut().for_each(|vt| vt.feed(&stream.as_bytes()[cut..]));
        let [original, restored] = pair.each_mut().map(|vt| (shown(vt), cursor(vt), replies(vt)));
        assert_eq!(original, restored, "from {cut}");
        vt.feed(&[byte]);
    }
    assert!(shown(&vt).len() >= 5);
}

#[test]
fn an_image_that_waits_to_be_decoded_is_in_the_snapshot() {
    let mut vt = fed("");
    assert!(vt.feed_some(sixel(2, 1).as_bytes(), usize::MAX) > 0 && vt.image_decoding().is_some());
    assert_eq!(
        areas(&Emulator::restore(&vt.snapshot(), Config::default()).unwrap()),
        [[0, 0, 2, 1]]
    );
}

#[test]
fn the_config_decides_whether_images_come_back() {
    let vt = fed(stream());
    let mut off = Config::default();
    off.images = false;
    let restored = Emulator::restore(&vt.snapshot(), off).unwrap();
    assert!(shown(&restored).is_empty());
    assert_eq!(restored.screen().lines(), vt.screen().lines());
    let without = Emulator::new(10, 4).snapshot();
    assert!(shown(&Emulator::restore(&without, Config::default()).unwrap()).is_empty());
}

#[test]
fn the_history_alone_keeps_its_images() {
    let vt = fed(sixel(4, 6) + "\r\n");
    assert_eq!(shown(&vt.history_only()), shown(&vt));
}

#[test]
fn rows_whose_blanks_under_a_kitty_image_are_erased_reflow_as_in_the_original() {
    let vt = fed(kitty("i=1,c=9,r=1,C=1") + &kitty("i=2,c=8,r=1,C=1") + "\x1b[K\r\ntext");
    let mut pair = [Emulator::restore(&vt.snapshot(), Config::default()).unwrap(), vt];
    assert!(pair[0].snapshot() == pair[1].snapshot());
    pair.iter_mut().for_each(|vt| vt.resize(4, 4));
    assert_eq!(pair[0].screen().lines(), pair[1].screen().lines());
}
