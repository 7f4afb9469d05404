use std::io::Write;

use super::*;

fn reply_to(input: &str) -> String {
    replies(&mut fed(input)).replace("\x1b_G", "").replace("\x1b\\", " ").trim_end().into()
}

fn ids(vt: &Emulator) -> Vec<u32> {
    vt.screen().images().iter().map(|image| image.id().unwrap_or(0)).collect()
}

#[test]
fn each_format_is_read_with_and_without_zlib() {
    let formats: [(&str, &[u8]); 3] = [
        ("f=24,s=2,v=1", &[255, 0, 0, 0, 0, 255]),
        ("s=2,v=1", &[255, 0, 0, 255, 0, 0, 255, 255]),
        ("f=100", HALVES_PNG),
    ];
    for (keys, bytes) in formats {
        assert_halves(&only_image(&fed(apc(&format!("a=T,{keys}"), bytes))));
        let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        zlib.write_all(bytes).unwrap();
        assert_halves(&only_image(&fed(apc(&format!("a=T,o=z,{keys}"), &zlib.finish().unwrap()))));
    }
}

#[test]
fn chunks_are_joined_and_the_cursor_at_the_last_counts() {
    let (first, second) = HALVES_PNG.split_at(31);
    let mut vt = fed(apc("a=T,f=100,i=7,m=1", first) + "\x1b[2;2H" + &apc("m=0", second));
    assert_eq!((areas(&vt), replies(&mut vt)), (vec![[1, 1, 4, 1]], "\x1b_Gi=7;OK\x1b\\".into()));
    assert_halves(&only_image(&fed(include_bytes!("files/chafa.kitty"))));
    let repeated = apc("a=T,f=100,i=7,m=1", first) + &apc("a=T,f=100,i=7", second);
    assert_halves(&only_image(&fed(repeated)));
}

#[test]
fn an_upload_that_was_cut_short_does_not_spoil_the_next() {
    assert_eq!(ids(&fed(apc("a=T,f=100,i=7,m=1", b"abc") + &kitty("i=8"))), [8]);
}

#[test]
fn replies_name_the_fault_and_obey_q() {
    assert_eq!(reply_to(&kitty("i=1,p=2")), "i=1,p=2;OK");
    assert_eq!(reply_to(&(kitty("i=1,q=1") + &kitty("I=5"))), "i=2,I=5;OK");
    assert_eq!(reply_to(&(kitty("c=1") + &apc("a=p,i=1,q=2", b""))), "");
    let code = |keys, payload| reply_to(&apc(keys, payload)).split(':').next().unwrap().to_owned();
    assert_eq!(code("a=p,i=1,q=1", b""), "i=1;ENOENT");
    assert_eq!(code("i=1,s=2,v=2", &RED), "i=1;ENODATA");
    assert_eq!(code("i=1,I=2,s=1,v=1", &RED), "i=1,I=2;EINVAL");
    assert_eq!(code("i=1,f=100", b"no picture"), "i=1;EINVAL");
    assert_eq!(code("i=1,s=x", &RED), "i=1;EINVAL");
    assert_eq!(code("i=1,a=f", &RED), "i=1;EINVAL");
    for keys in ["i=1,f=100,t=f", "i=1,f=100,t=t", "i=1,f=100,t=s"] {
        assert_eq!(code(keys, b"picture.png"), "i=1;EBADF");
    }
}

#[test]
fn a_query_stores_nothing() {
    let reply = reply_to(&(apc("a=q,i=1,s=1,v=1", &RED) + &apc("a=p,i=1", b"")));
    assert!(reply.starts_with("i=1;OK i=1;ENOENT"), "{reply}");
}

#[test]
fn a_placement_crops_scales_and_shifts() {
    let stored = apc("i=1,f=100", HALVES_PNG);
    let place = |keys| fed(stored.clone() + &apc(&format!("a=p,i=1,{keys}"), b""));
    assert_eq!(areas(&fed(&stored)), NOTHING);
    assert_eq!(areas(&place("c=8")), [[0, 0, 8, 2]]);
    assert_eq!(areas(&place("r=2")), [[0, 0, 8, 2]]);
    let blue = place("x=16,w=8,h=4,c=3,r=2").screen().images()[0].render();
    assert_eq!(blue.rgba(), BLUE.repeat(24 * 32));
    let shifted = place("X=3,Y=2").screen().images()[0].render();
    assert_eq!((shifted.width(), shifted.height()), (40, 32));
    assert_eq!([(2, 2), (3, 1), (3, 2)].map(|(x, y)| pixel(&shifted, x, y)), [CLEAR, CLEAR, RED]);
}

#[test]
fn the_cursor_ends_to_the_right_and_wraps_at_the_edge() {
    assert_eq!(cursor(&fed(kitty("c=3,r=2"))), (3, 1));
    assert_eq!(cursor(&fed(kitty("c=10,r=2"))), (0, 2));
    assert_eq!(cursor(&fed(kitty("c=3,r=9,C=1"))), (0, 0));
}

#[test]
fn the_same_ids_replace() {
    let moved = kitty("i=1,p=1") + &apc("a=p,i=1,p=1", b"") + &apc("a=p,i=1,p=2", b"");
    assert_eq!(areas(&fed(&moved)), [[1, 0, 1, 1], [2, 0, 1, 1]]);
    assert_eq!(areas(&fed(moved + &apc("i=1,s=1,v=1", &BLUE))), NOTHING);
}

#[test]
fn images_are_listed_from_the_back() {
    let stack = ["i=1,z=5", "i=4", "i=2,z=-1", "i=3"].map(|keys| kitty(&format!("C=1,{keys}")));
    assert_eq!(ids(&fed(stack.concat())), [2, 3, 4, 1]);
}

#[test]
fn each_kind_of_deletion_takes_its_own() {
    let three = [kitty("i=1,c=2,r=2"), kitty("i=2,p=7,z=3"), "\x1b[4;5H".into(), kitty("I=9,C=1")];
    let left = |keys| {
        let mut ids = ids(&fed(three.concat() + &apc(&format!("a=d,{keys}"), b"")));
        ids.sort();
        ids
    };
    let cases: [(&str, &[u32]); 13] = [
        ("", &[]),
        ("d=i,i=2", &[1, 3]),
        ("d=i,i=2,p=8", &[1, 2, 3]),
        ("d=n,I=9", &[1, 2]),
        ("d=r,x=2,y=3", &[1]),
        ("d=c", &[1, 2]),
        ("d=p,x=2,y=2", &[2, 3]),
        ("d=q,x=3,y=2,z=0", &[1, 2, 3]),
        ("d=q,x=3,y=2,z=3", &[1, 3]),
        ("d=x,x=5", &[1, 2]),
        ("d=y,y=2", &[3]),
        ("d=z,z=3", &[1, 3]),
        ("d=i", &[1, 2, 3]),
    ];
    for (keys, expected) in cases {
        assert_eq!(left(keys), expected, "{keys}");
    }
}

#[test]
fn a_capital_frees_the_image_too() {
    let shows_again = |keys| {
        !ids(&fed(kitty("i=1") + &apc(keys, b"") + "\x1b[2J" + &apc("a=p,i=1", b""))).is_empty()
    };
    assert!(shows_again("a=d,d=i,i=1") && shows_again("a=d,d=a") && shows_again("a=d,d=I,i=1,p=5"));
    assert!(!shows_again("a=d,d=I,i=1") && !shows_again("a=d,d=A"));
}

#[test]
fn placeholders_show_their_cells_of_the_image() {
    let stored = apc("a=T,U=1,i=16777258,f=100,c=4,r=1", HALVES_PNG);
    assert_eq!(areas(&fed(&stored)), NOTHING);
    // Row 0, column 2, and 1 for the top byte. The next cell continues, and the third is too many.
    let cells = "\x1b[38;5;42m \u{10eeee}\u{305}\u{30e}\u{30d}\u{10eeee}\u{10eeee}";
    let mut vt = fed(stored + cells);
    assert_eq!(areas(&vt), [[1, 0, 2, 1]]);
    assert_eq!(vt.screen().images()[0].render().rgba(), BLUE.repeat(16 * 16));

    vt.feed(apc("a=d", b"").as_bytes());
    vt.feed(b"\n\n\n\n");
    assert_eq!(vt.screen().images_on(vt.screen().line_range()).len(), 1);
    vt.feed(b"\x1b[?2026h\x1b_Ga=d,d=i,i=16777258\x1b\\");
    assert_eq!(vt.screen().images_on(vt.screen().line_range()).len(), 1);
    vt.feed(b"\x1b[?2026l");
    assert_eq!(vt.screen().images_on(vt.screen().line_range()).len(), 0);
}

#[test]
fn an_upload_that_fails_or_is_given_up_leaves_no_image_with_its_id() {
    let unfinished = apc("i=4,s=9,v=9,m=1", &RED);
    for upload in [
        apc("i=4,s=9,v=9", &RED),
        apc("i=4,f=100", b"no PNG"),
        apc("i=4,t=f", b"/file"),
        unfinished.clone() + &apc("i=5,s=1,v=1", &RED),
        unfinished + &apc("a=d,d=i,i=9", b""),
    ] {
        let mut vt = fed(kitty("i=4") + &upload + &apc("a=p,i=4", b""));
        assert_eq!(areas(&vt), NOTHING, "{upload:?}");
        assert!(replies(&mut vt).ends_with("i=4;ENOENT:no such image\x1b\\"), "{upload:?}");
    }
    assert_eq!(areas(&fed(kitty("i=4") + &apc("a=q,i=4,s=9,v=9", &RED))).len(), 1);
}
