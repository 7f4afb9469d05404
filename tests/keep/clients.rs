//! Several clients at once.

use std::fs;
use std::io::ErrorKind;
use std::sync::mpsc;

use nestty::{Event, Scroll, Tty};

use crate::{Home, PATIENCE, all_lines, exit_code, sees, send_signal, until};

/// The size, once the keeper has dealt with all that this client has sent.
fn size(tty: &Tty) -> (u16, u16) {
    tty.process_id();
    tty.size()
}

#[test]
fn the_last_to_type_sets_the_size_and_nobody_else_does() {
    let home = Home::new();
    let desk = home.start("while read a; do echo $a $(stty size); done");
    desk.fit(60, 20);
    assert_eq!((size(&desk), desk.leads()), ((60, 20), true));

    let (phone, script) = (home.attach(), home.attach());
    phone.fit(30, 10);
    assert_eq!((size(&phone), phone.leads()), ((60, 20), false));
    script.write("script\n").unwrap();
    sees(&phone, "script 20 60");
    phone.write("phone\n").unwrap();
    sees(&desk, "phone 10 30");
    assert_eq!((size(&desk), desk.leads(), phone.leads()), ((30, 10), false, true));

    home.leave(phone);
    desk.fit(70, 25);
    assert_eq!(size(&desk), (30, 10));
    desk.write("desk\n").unwrap();
    sees(&script, "desk 25 70");

    home.leave(desk);
    let back = home.attach();
    assert_eq!(size(&back), (70, 25));
    back.fit(50, 15);
    assert_eq!(size(&back), (50, 15));
}

#[test]
fn a_client_that_only_watches_changes_nothing() {
    let home = Home::new();
    home.leave(home.start("gate go; echo still here; read a"));
    let watcher = Tty::builder().watch_only(true).attach(home.one()).unwrap();
    watcher.fit(10, 2);
    assert_eq!((size(&watcher), watcher.leads(), watcher.is_writable()), ((40, 6), false, false));
    assert_eq!(watcher.write("\n").unwrap_err().kind(), ErrorKind::BrokenPipe);
    assert_eq!(watcher.kill().unwrap_err().kind(), ErrorKind::PermissionDenied);
    watcher.clear();
    assert_eq!(watcher.take_error().unwrap().kind(), ErrorKind::PermissionDenied);
    home.open_gate("go");
    sees(&watcher, "still here");
}

#[test]
fn a_clipboard_write_reaches_only_the_client_that_typed() {
    let home = Home::new();
    let first = home.start(r"read a; printf '\033]52;c;aGk=\007\007done'; read a");
    let second = home.attach();
    first.fit(40, 6);
    size(&first);
    second.fit(40, 6);
    second.write("\n").unwrap();
    sees(&first, "done");
    sees(&second, "done");
    assert_eq!(first.take_events(), [Event::Bell]);
    let copied = Event::Clipboard { primary: false, text: "hi".into() };
    assert_eq!(second.take_events(), [copied, Event::Bell]);
}

#[test]
fn a_stuck_client_holds_up_nobody_and_catches_up_from_a_snapshot() {
    let home = Home::new();
    let flood = format!("yes {} | head -n 1000000", "x".repeat(38));
    let script =
        format!(r"gate go; {flood}; printf '\007\033]2;new\007'; seq 100; read a; echo $a");
    let quick = home.start(&script);
    let keeper = home.describe().keeper_id.unwrap();
    let (release, released) = mpsc::channel::<()>();
    let (count, counted) = mpsc::channel();
    let stuck =
        Tty::builder().on_output(move |bytes| _ = (released.recv(), count.send(bytes.len())));
    let stuck = stuck.attach(home.one()).unwrap();
    home.leave(quick);
    let quick = Tty::builder().watch_only(true).attach(home.one()).unwrap();

    home.open_gate("go");
    sees(&quick, "100\n");
    if let Ok(status) = fs::read_to_string(format!("/proc/{keeper}/status")) {
        let kilobytes = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        let kilobytes: usize = kilobytes.trim_end_matches("kB").trim().parse().unwrap();
        assert!(kilobytes < 30_000, "{kilobytes} kB after 40 MB of output");
    }
    drop(release);
    sees(&stuck, "100\n");
    assert_eq!(stuck.take_events(), [Event::Title("new".into()), Event::Bell]);
    assert!(stuck.has_unseen_output());
    stuck.write("end\n").unwrap();
    assert_eq!((exit_code(&stuck), exit_code(&quick)), (0, 0));
    assert_eq!(all_lines(&stuck), all_lines(&quick));
    assert!(counted.try_iter().sum::<usize>() < 10_000_000);
}

#[test]
fn a_replica_that_has_drifted_takes_a_snapshot_and_keeps_its_view() {
    let home = Home::new();
    let tty = home.start("seq 100; exec cat");
    sees(&tty, "100\n");
    tty.wait_until(|vt| vt.screen().cursor().col == 0, PATIENCE).unwrap();
    let anchor = tty.with_mut(|vt| {
        vt.scroll_view(Scroll::Top);
        vt.feed(b"\x1b7\x1b[Hdrift\x1b8");
        vt.add_anchor(nestty::Point { line: 7, col: 0 })
    });
    tty.write("x").unwrap();
    tty.wait_until_gone("drift", PATIENCE).unwrap();
    assert_eq!(tty.screen_text(), "96\n97\n98\n99\n100\nx");
    assert_eq!(tty.with(|vt| vt.screen().scroll_offset()), 95);
    assert_eq!(tty.with(|vt| vt.screen().locate(anchor)).unwrap().line, 7);

    // So does a resize that has gone round the keeper.
    tty.with_mut(|vt| vt.resize(20, 3));
    until(|| home.describe().size == (20, 3));
}

#[test]
fn input_is_whole_or_refused() {
    let home = Home::new();
    let tty =
        home.start("read a; stty raw -echo; echo ready $a; head -c 3000000 >input; echo done");
    let error = match tty.write("x".repeat(5000)) {
        Err(error) => error,
        // On a loaded machine the refusal may come too late for the call.
        Ok(()) => std::iter::repeat_with(|| tty.take_error()).flatten().next().unwrap(),
    };
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    tty.write("short\n").unwrap();
    sees(&tty, "ready short");

    assert_eq!(tty.write(vec![b'x'; 65 << 20]).unwrap_err().kind(), ErrorKind::WouldBlock);
    let other = home.attach();
    let line = |letter: &str| (letter.repeat(99) + "\n").repeat(15_000);
    std::thread::scope(|scope| {
        scope.spawn(|| other.write(line("a")).unwrap());
        tty.write(line("b")).unwrap();
    });
    sees(&tty, "done");
    let input = fs::read_to_string(home.root.join("input")).unwrap();
    assert!(input == line("a") + &line("b") || input == line("b") + &line("a"));
}

#[test]
fn a_stopped_keeper_keeps_its_name_and_its_clients_go_on() {
    let home = Home::new();
    let tty = home.start("exec cat");
    let (child, keeper) = (tty.process_id(), home.describe().keeper_id.unwrap());
    send_signal("STOP", keeper);
    let listed = nestty::Keeper::list_in(&home.folder).unwrap();
    for _ in 0..1000 {
        assert_eq!(tty.process_id(), child);
    }
    tty.write("typed meanwhile").unwrap();
    send_signal("CONT", keeper);
    assert_eq!((listed[0].name.as_str(), listed[0].responding), ("one", false));
    sees(&home.attach(), "typed meanwhile");
}

#[test]
fn one_client_too_many_is_refused_and_the_pane_can_still_be_stopped() {
    let home = Home::new();
    let clients: Vec<_> =
        [home.start("read a")].into_iter().chain((1..64).map(|_| home.attach())).collect();
    let error = Tty::builder().attach(home.one()).unwrap_err();
    assert_eq!(error.to_string(), "the pane `one`: the pane has 64 clients already");
    home.one().stop().unwrap();
    assert!(clients.iter().all(|tty| tty.wait().signal() == Some(1)));
}

#[test]
fn ctrl_c_interrupts_whatever_keyboard_protocol_has_been_left_on() {
    let home = Home::new();
    let tty = home.start(r"printf '\033[>1uready'; exec sleep 600");
    sees(&tty, "ready");
    tty.send_keys("<C-c>").unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().signal(), Some(2));
}

#[test]
fn a_reset_of_the_modes_reaches_every_client() {
    let home = Home::new();
    let (first, second) =
        (home.start(r"printf 'text\033[?1049;2004hready'; read a"), home.attach());
    sees(&first, "ready");
    first.reset_modes();
    for tty in [first, second] {
        tty.wait_until(
            |vt| !vt.wants_bracketed_paste() && vt.screen().lines()[0] == "text",
            PATIENCE,
        )
        .unwrap();
    }
}
