//! Several handles on one terminal.

use std::sync::mpsc::{self, Receiver};

use nestty_emulator::{Event, Scroll, Style, Viewer};
use nestty_pty::{Tty, internal};

fn wakes(tty: &Tty) -> Receiver<()> {
    let (sender, woken) = mpsc::channel();
    tty.set_wake(move || _ = sender.send(()));
    woken
}

fn counts<const N: usize>(wakes: &[Receiver<()>; N]) -> [usize; N] {
    wakes.each_ref().map(|woken| woken.try_iter().count())
}

#[test]
fn each_handle_is_woken_once_until_it_looks() {
    let (first, guest) = Tty::builder().in_process();
    let (second, alias) = (first.share(), internal::alias(&first));
    let woken = [&first, &second, &alias].map(wakes);
    guest.wake_app();
    assert_eq!(counts(&woken), [1, 1, 1]);
    second.title();
    guest.wake_app();
    assert_eq!(counts(&woken), [0, 1, 0]);
    assert_eq!(first.last_output(), None);
    drop(first);
    assert_eq!(counts(&woken), [0, 1, 1]);
}

#[test]
fn the_apps_own_words_wake_the_other_handles() {
    let (first, _guest) = Tty::builder().in_process();
    let second = first.share();
    let woken = [&first, &second].map(wakes);
    first.with_mut(|vt| vt.scroll_view(Scroll::Top));
    assert_eq!(counts(&woken), [0, 0]);
    first.print_line("done", Style::default());
    assert_eq!(counts(&woken), [0, 1]);
}

#[test]
fn each_handle_gets_the_events_since_it_was_made() {
    let (first, guest) = Tty::builder().in_process();
    let title = |number: usize| {
        guest.with_mut(|vt| vt.feed(format!("\x1b]2;{number}\x07").as_bytes()));
        Event::Title(number.to_string())
    };
    let early = title(0);
    let (second, idle) = (first.share(), first.share());
    guest.with_mut(|vt| vt.feed(b"\x07"));
    assert_eq!(first.take_events(), [early, Event::Bell]);
    assert_eq!(second.take_events(), [Event::Bell]);
    for number in 1..3000 {
        let event = [title(number)];
        assert_eq!(first.take_events(), event);
        assert_eq!(internal::alias(&second).take_events(), event);
    }
    assert_eq!(second.take_events(), []);
    let kept = idle.take_events();
    assert_eq!((kept.len(), &kept[0]), (1024, &Event::Bell));
}

#[test]
fn a_shares_viewer_goes_with_it() {
    let (first, guest) = Tty::builder().size(10, 1).in_process();
    guest.with_mut(|vt| vt.feed(b"1\r\n2\r\n3"));
    let second = first.share();
    let viewer = second.viewer();
    assert_eq!(first.viewer(), Viewer::DEFAULT);
    second.with_mut(|vt| vt.view_mut(viewer).scroll(Scroll::Top));
    let offset = |viewer| first.with(|vt| vt.screen().view(viewer).scroll_offset());
    drop(internal::alias(&second));
    assert_eq!((offset(first.viewer()), offset(viewer)), (0, 2));
    drop(second);
    assert_eq!(offset(viewer), 0);
}

#[test]
fn the_handle_that_was_last_typed_into_sets_the_size() {
    let (first, _guest) = Tty::builder().in_process();
    let (second, script) = (first.share(), first.share());
    assert!(first.leads() && second.leads());
    first.fit(10, 5);
    second.fit(20, 6);
    assert_eq!((first.size(), first.leads(), second.leads()), ((10, 5), true, false));

    let woken = [&first, &second].map(wakes);
    counts(&woken);
    second.send_key('a').unwrap();
    assert_eq!(counts(&woken), [1, 0]);
    script.write("b").unwrap();
    first.with_mut(|vt| vt.send_bytes(b"\x1b[I")).unwrap();
    assert_eq!((first.size(), first.leads(), second.leads()), ((20, 6), false, true));
    first.paste("c").unwrap();
    assert_eq!(first.size(), (10, 5));
    second.resize(30, 7);
    assert_eq!((first.size(), first.leads()), ((30, 7), true));
}

#[test]
fn after_the_leader_is_dropped_the_next_to_fit_leads() {
    let (first, _guest) = Tty::builder().in_process();
    let second = first.share();
    let alias = internal::alias(&second);
    assert!(internal::is_same_handle(&alias, &second) && !internal::is_same_handle(&alias, &first));
    alias.fit(20, 6);
    first.fit(10, 5);
    assert!(second.leads());
    let woken = [wakes(&first)];
    counts(&woken);
    first.title();
    drop(second);
    assert_eq!(counts(&woken), [1]);
    alias.fit(40, 8);
    assert_eq!((first.size(), first.leads()), ((20, 6), true));
    first.fit(10, 5);
    assert_eq!(first.size(), (10, 5));
}
