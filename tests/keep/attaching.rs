//! What a client finds when it attaches.

use std::fs;

use nestty::{Attributes, Color, Config, Emulator, Event, Permissions, Style, Theme, Tty};

use crate::{Home, PATIENCE, all_lines, exit_code, sees, until};

const IMAGE: &str = "\x1b_Ga=T,f=24,s=1,v=1,c=2,r=2,q=2;/wAA\x1b\\";

#[test]
fn a_late_client_has_the_state_of_one_that_saw_all_the_output() {
    let home = Home::new();
    let history: String = (0..50).map(|row| format!("\x1b[3{}mrow {row}\n", row % 8)).collect();
    let output = format!(
        "{history}\x1b]133;A\x07$ \x1b]133;B\x07{IMAGE}\x1b]2;title\x07\x1b]9;4;1;37\x07\
         \x1b[?1049h\x1b[?2004;1002;1006h\x1b[>1u\x1b[2;5r\x1b[44m\x1b[2Jeditor\x1b[3"
    );
    fs::write(home.root.join("output"), output).unwrap();
    let early = home.start("cat output; touch sent; gate go; printf '1mred'; read a");
    sees(&early, "editor");
    let late = home.attach();
    assert_eq!((late.title().as_str(), late.progress().value), ("title", 37));
    home.open_gate("go");
    for tty in [&early, &late] {
        sees(tty, "editorred");
    }
    assert!(early.with(Emulator::snapshot) == late.with(Emulator::snapshot));

    let mut vt = late.with(Emulator::clone);
    vt.feed(b"\x1b[?1049l");
    assert_eq!(vt.screen().history_lines()[0], "row 0");
    assert_eq!(vt.screen().images().len(), usize::from(cfg!(feature = "images")));
}

#[test]
fn in_a_flood_the_snapshot_and_the_stream_meet_at_one_byte() {
    let home = Home::new();
    let mut config = Config::default();
    config.scrollback = 1000;
    let flood =
        home.sh(r#"awk 'BEGIN { while (1) printf "\033[1;3%dm%d\033[m 漢\n", n % 8, n++ }'"#);
    drop(Tty::builder().config(config).keep(home.one(), flood).unwrap());
    for _ in 0..20 {
        let tty = home.attach();
        let top = tty.with(|vt| vt.screen().top_line());
        let mut lines = Vec::new();
        let has_gone_on = |vt: &Emulator| {
            let enough = vt.screen().top_line() > top + 100;
            if enough {
                lines = vt.screen().history_lines();
                let first = vt.screen().line_range().start;
                assert_eq!(lines[0], format!("{first} 漢"));
            }
            enough
        };
        tty.wait_until(has_gone_on, PATIENCE).unwrap();
        let first: usize = lines[0].trim_end_matches(" 漢").parse().unwrap();
        for (number, line) in (first..).zip(&lines) {
            assert_eq!(*line, format!("{number} 漢"));
        }
    }
}

#[test]
fn the_apps_words_and_sizes_come_in_one_order_for_every_client() {
    let home = Home::new();
    let script = "until [ -e go ]; do echo a line that is long enough to wrap; sleep 0.001; done; printf end; read a";
    let (first, second) = (home.start(script), home.attach());
    let style = Style::default().with_fg(Color::Indexed(99)).with_attributes(Attributes::BOLD);
    first.reset();
    second.clear();
    for turn in 0..40 {
        let tty = [&first, &second][usize::from(turn % 2)];
        tty.resize(10 + turn, 4 + turn % 5);
        tty.print_line(&format!("turn {turn}"), style);
    }
    home.open_gate("go");
    sees(&first, "end");
    first.print_line("last", style);
    let third = home.attach();
    for tty in [&first, &second, &third] {
        sees(tty, "last");
        assert_eq!((all_lines(tty), tty.size()), (all_lines(&third), (49, 8)));
        let last =
            |vt: &Emulator| Some(vt.screen().row(vt.screen().cursor().row - 1)?.cell(0)?.style());
        assert_eq!(tty.with(last), Some(style));
    }
}

#[test]
fn attaching_is_not_output_but_what_nobody_was_sent_is_unseen() {
    let home = Home::new();
    let first = home.start("echo one; gate go; echo two; read a");
    sees(&first, "one\n");
    first.wait_until(|vt| vt.screen().cursor().row == 1, PATIENCE).unwrap();
    home.leave(first);

    let builder = Tty::builder().on_output(|bytes| panic!("{bytes:?} is not new"));
    let second = builder.attach(home.one()).unwrap();
    assert!(!second.has_unseen_output() && second.last_output().is_some());
    assert_eq!(second.take_events(), []);
    assert!(second.take_error().is_none());
    home.leave(second);

    home.open_gate("go");
    sees(&Tty::builder().watch_only(true).attach(home.one()).unwrap(), "two");
    assert!(home.attach().has_unseen_output());
}

#[test]
fn a_query_is_answered_once_by_the_last_clients_terminal_whoever_is_attached() {
    let home = Home::new();
    let ask = r"printf '\033]11;?\007\033[16t\033[5n'";
    let script = format!(
        "stty raw -echo; {ask}; head -c 38 >attached; gate go; {ask}; head -c 38 >alone; \
         touch done; head -c 1 >next"
    );
    let mut config = Config::default();
    config.theme = Theme::xterm();
    let builder = Tty::builder().config(config).cell_size(10, 20);
    let first = builder.keep(home.one(), home.sh(&script)).unwrap();
    let second = home.attach();
    let answers = |file| fs::read_to_string(home.root.join(file)).unwrap_or_default();
    until(|| answers("attached").len() == 38);
    assert_eq!(answers("attached"), "\x1b]11;rgb:ffff/ffff/ffff\x07\x1b[6;20;10t\x1b[0n");

    home.leave(first);
    second.with_mut(|vt| {
        let mut theme = Theme::default();
        theme.background = nestty::Rgb::new(0x11, 0x22, 0x33);
        vt.set_theme(theme);
        vt.set_cell_size(11, 22);
    });
    second.wait_until(|vt| vt.cell_size() == (11, 22), PATIENCE).unwrap();
    home.leave(second);
    home.open_gate("go");
    home.await_file("done");
    assert_eq!(answers("alone"), "\x1b]11;rgb:1111/2222/3333\x07\x1b[6;22;11t\x1b[0n");

    let third = home.attach();
    third.write("!").unwrap();
    assert_eq!((exit_code(&third), answers("next").as_str()), (0, "!"));
}

#[test]
fn alerts_wait_for_one_client_and_a_clipboard_write_for_none() {
    let home = Home::new();
    let alerts = r"\007\033]9;built\007\033]52;c;c2VjcmV0\007\007";
    home.leave(home.start(&format!("gate go; printf '{alerts}done'; read a")));
    home.open_gate("go");
    sees(&Tty::builder().watch_only(true).attach(home.one()).unwrap(), "done");
    assert!(home.describe().alerted);

    let built = Event::Notification { title: String::new(), body: "built".into() };
    let first = home.attach();
    assert_eq!(first.take_events(), [built, Event::Bell]);
    until(|| !home.describe().alerted);
    assert_eq!(home.attach().take_events(), []);
}

#[test]
#[cfg(feature = "images")]
fn an_image_from_a_file_that_only_the_keeper_reads_reaches_the_client() {
    use base64::Engine;
    let home = Home::new();
    let path = home.root.join("tty-graphics-protocol");
    fs::write(&path, [255, 0, 0]).unwrap();
    let name = base64::engine::general_purpose::STANDARD.encode(path.to_str().unwrap());
    let script = format!(r"printf '\033_Ga=T,f=24,s=1,v=1,t=t,q=2;{name}\033\\'; read a");
    let mut config = Config::default();
    config.permissions = Permissions::all();
    let tty = Tty::builder().config(config).keep(home.one(), home.sh(&script)).unwrap();
    tty.wait_until(|vt| vt.screen().images().len() == 1, PATIENCE).unwrap();
    assert_eq!(tty.with(|vt| vt.screen().images()[0].image().rgba().to_vec()), [255, 0, 0, 255]);
}

#[test]
fn a_size_that_no_snapshot_could_hold_is_cut_down() {
    let home = Home::new();
    let first = home.start("read a");
    first.resize(4096, u16::MAX);
    first.wait_until(|vt| vt.screen().size() == (4096, 256), PATIENCE).unwrap();
    assert_eq!(home.attach().size(), (4096, 256));
}
