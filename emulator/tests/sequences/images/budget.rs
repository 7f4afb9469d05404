//! Emulators that share an `ImageBudget`.

use nestty_emulator::ImageBudget;
use nestty_emulator::internal::EmulatorExt;

use super::*;

/// The bytes of a [`picture`].
const PICTURE: usize = 4 * 64 * 32;

/// 64 by 32 pixels, red on the left and blue on the right. They fill 8 by 2 cells.
fn picture(keys: &str) -> String {
    let row = [RED.repeat(32), BLUE.repeat(32)].concat();
    apc(&format!("a=T,q=2,s=64,v=32,{keys}"), &row.repeat(32)) + "\r\n"
}

fn member(budget: &ImageBudget, input: &str) -> Emulator {
    let mut vt = fed("");
    vt.set_image_budget(budget);
    vt.feed(input.as_bytes());
    vt
}

fn all_images(vt: &Emulator) -> usize {
    vt.screen().images_on(0..u64::MAX).len()
}

#[test]
fn one_may_use_all_that_the_others_leave_and_gives_way_when_they_need_it() {
    let budget = ImageBudget::new(8 * PICTURE);
    let mut second = member(&budget, "");
    let mut first = member(&budget, &picture("").repeat(8));
    assert_eq!((all_images(&first), budget.used()), (8, 8 * PICTURE));

    second.feed(picture("").repeat(4).as_bytes());
    assert_eq!(all_images(&second), 4);
    assert!(budget.is_exceeded() && first.exceeds_image_budget() && !second.exceeds_image_budget());
    first.trim_images();
    assert!(!budget.is_exceeded() && !first.exceeds_image_budget());
    assert_eq!(all_images(&first), 3);

    drop(first);
    second.feed(b"\x1bc");
    assert_eq!(budget.used(), 0);
}

#[test]
fn an_emulator_counts_once_and_only_in_its_latest_budget() {
    let [first, second] = [(); 2].map(|()| ImageBudget::new(8 * PICTURE));
    let mut vt = member(&first, &picture(""));
    vt.set_image_budget(&second);
    vt.set_image_budget(&second);
    assert_eq!((first.used(), second.used()), (0, PICTURE));
}

#[test]
fn the_total_is_bounded_while_nobody_trims() {
    let budget = ImageBudget::new(20 * PICTURE);
    let mut all: Vec<_> = (0..10).map(|_| member(&budget, "")).collect();
    for vt in &mut all {
        vt.feed(picture("").repeat(50).as_bytes());
        assert!(budget.used() <= 40 * PICTURE && !vt.screen().images().is_empty());
    }
    all.iter_mut().for_each(Emulator::trim_images);
    assert!(!budget.is_exceeded());
}

#[test]
fn an_image_on_the_screen_loses_pixels_and_keeps_its_cells() {
    let mut vt = fed(picture("i=1"));
    let budget = ImageBudget::new(PICTURE / 10);
    vt.set_image_budget(&budget);
    assert_eq!((budget.used(), areas(&vt)), (PICTURE / 16, vec![[0, 0, 8, 2]]));
    assert_halves(&vt.screen().images()[0].render());

    // A crop is still in the pixels that were sent, also after a snapshot.
    let mut vt = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
    vt.feed((apc("a=d", b"") + &apc("a=p,i=1,x=32,w=16", b"")).as_bytes());
    let placed = &vt.screen().images()[0];
    assert_eq!((placed.size(), pixel(&placed.render(), 0, 0)), ((2, 2), BLUE));
}

#[test]
fn a_new_image_shows_however_small_the_budget_is() {
    for bytes in [0, 3, 100, PICTURE - 1] {
        for image in [picture(""), picture("i=1"), sixel(8, 2)] {
            let budget = ImageBudget::new(bytes);
            assert_eq!(areas(&member(&budget, &image)), [[0, 0, 8, 2]], "in {bytes} bytes");
        }
    }
}

#[test]
fn a_held_frame_whose_images_have_been_reduced_can_be_saved() {
    let mut vt = fed(picture("i=1") + "\x1b[?2026h");
    vt.set_image_budget(&ImageBudget::new(PICTURE / 2));
    let mut restored = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
    assert_eq!(areas(&restored), [[0, 0, 8, 2]]);
    restored.feed(b"\x1b[?2026l");
    assert_halves(&restored.screen().images()[0].render());
}
