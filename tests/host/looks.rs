//! What a child's colours, links and cursor become on the host, with no option set.

#![allow(clippy::redundant_closure, reason = "`app` finds its test by the closure's name")]

use std::env;

use nestty::{Color, Command, Config, Emulator, Events, Pane, Rgb, Session, Tty, Underline};
use ratatui::prelude::{Rect, Stylize};

use crate::app::*;
use crate::session::sh;

const PANE: Rect = Rect::new(0, 0, 60, 6);

/// Runs `SCRIPT` in a pane above a red word, in a session or in a loop of its own.
fn pane_app() -> std::io::Result<()> {
    let child = sh(&env::var("SCRIPT").unwrap());
    let draw = |frame: &mut ratatui::Frame, pane: &mut Pane| {
        frame.render_widget("own".red(), Rect::new(0, PANE.height, 3, 1));
        pane.draw(frame, PANE);
    };
    if env::var("LOOP").unwrap() == "session" {
        let mut session = Session::new()?;
        // On a busy machine the answers may take longer than a session waits for them.
        while nestty::host_info().attributes.is_empty() {
            session.wait([])?;
        }
        session.waker()();
        session.wait([])?;
        let mut pane = session.spawn(child, PANE, None)?;
        loop {
            session.draw(|frame| draw(frame, &mut pane))?;
            if session.step(&mut pane)?.is_some() {
                return Ok(());
            }
        }
    }
    let events = Events::new();
    nestty::run(|terminal| {
        while nestty::host_info().attributes.is_empty() {
            events.wait(None)?;
        }
        let mut pane = Pane::new(Tty::builder().on_wake(events.waker()).spawn_when_sized(child)?);
        while pane.tty().exit_status().is_none() {
            terminal.draw(|frame| draw(frame, &mut pane))?;
            events.wait(None)?.iter().for_each(|input| _ = pane.handle_input(input));
        }
        Ok(())
    })
}

/// The app in each of its loops.
fn with_script(app: &[String], script: &str) -> [Command; 2] {
    ["session", "own"].map(|kind| under_shell(app).env("SCRIPT", script).env("LOOP", kind))
}

fn foreground(vt: &Emulator, col: u16, row: u16) -> Color {
    vt.screen().row(row).unwrap().cell(col).unwrap().style().fg()
}

#[test]
fn queries_for_the_palette_and_the_cursor_get_the_hosts_colours() {
    let app = app(|| pane_app());
    let mut config = Config::default();
    (config.theme.ansi[1], config.theme.cursor) = (Rgb::new(0x12, 0x34, 0x56), Rgb::new(1, 2, 3));
    for command in
        with_script(&app, r"stty raw -echo; printf '\033]4;1;?\007\033]12;?\007'; cat -v")
    {
        let host = Tty::builder().config(config.clone()).spawn(command).unwrap();
        expect(&host, "^[]4;1;rgb:1212/3434/5656^G^[]12;rgb:0101/0202/0303^G");
    }
}

#[test]
fn a_hidden_cursor_is_still_placed_and_follows_a_move_alone() {
    let app = app(|| pane_app());
    let script = r"stty -echo; printf '\033[?25l\033[6;30Hready\033[3;5H'; read a; printf '\033[2;9H'; read a";
    for host in with_script(&app, script).map(start) {
        for place in [(4, 2, false), (8, 1, false)] {
            let is_there = |vt: &Emulator| {
                let cursor = vt.screen().cursor();
                (cursor.col, cursor.row, cursor.visible) == place
            };
            host.wait_until(is_there, PATIENCE).unwrap();
            host.send_key('\r').unwrap();
        }
    }
}

#[test]
fn the_cursors_colour_and_the_pointers_shape_reach_the_host_and_are_undone() {
    let app = app(|| pane_app());
    let looks = |vt: &Emulator| {
        (vt.screen().redefined_cursor_color(), vt.pointer_shape().map(String::from))
    };
    let script = r"printf '\033]12;#ff0000\007\033]22;>text,wait,help\007\033]22;<\007'; read a";
    for host in with_script(&app, script).map(start) {
        let wanted = (Some(Rgb::new(255, 0, 0)), Some("wait".into()));
        host.wait_until(|vt| looks(vt) == wanted, PATIENCE).unwrap();
        host.send_key('\r').unwrap();
        expect_restored(&host, 0);
        assert_eq!(host.with(looks), (None, None));
    }
}

#[test]
fn links_and_underlines_arrive_and_go_while_the_text_stays() {
    let app = app(|| pane_app());
    let script = r"stty -echo; printf '\033]8;;https://a.example\007\033[4:3mword\033]8;;\007'
        read a; printf '\r\033[4mword'; read a";
    for host in with_script(&app, script).map(start) {
        for wanted in [(Underline::Curly, Some("https://a.example")), (Underline::Single, None)] {
            let shows = |vt: &Emulator| {
                let line = vt.screen().row(0).unwrap();
                let mut cells = line.cells().take(4);
                cells.all(|it| (it.style().underline(), it.link().map(|it| it.uri())) == wanted)
            };
            host.wait_until(shows, PATIENCE).unwrap();
            host.send_key('\r').unwrap();
        }
    }
}

#[test]
fn under_no_color_the_child_keeps_its_colours_and_the_app_loses_its_own() {
    let app = app(|| pane_app());
    for command in with_script(&app, r"printf '\033[34mblue'; read a") {
        let host = start(command.env("NO_COLOR", "1"));
        expect(&host, "blue");
        let colors = host.with(|vt| [foreground(vt, 0, 0), foreground(vt, 0, PANE.height)]);
        assert_eq!(colors, [Color::Ansi(4), Color::Default]);
    }
}

#[test]
fn a_child_of_a_poor_host_gets_no_colorterm_and_its_colours_are_rounded() {
    let app = app(|| pane_app());
    for command in with_script(&app, r#"printf '\033[38;2;250;130;0m<%s>' "$COLORTERM"; read a"#) {
        let host = start(command.env("NESTTY_HOST", "screen"));
        expect(&host, "<>");
        assert_eq!(host.with(|vt| foreground(vt, 0, 0)), Color::Indexed(208));
    }
}

#[test]
fn a_joined_emoji_stays_whole_wherever_the_columns_can_be_kept() {
    let app = app(|| pane_app());
    let script = r"stty -echo; printf '👩‍💻  a\033[59G👩‍💻'; read a; printf '\033[1;4Hb'; read a
        printf '\033[1;4H '; read a";
    for clusters in [true, false] {
        let [command, _] = with_script(&app, script);
        let mut config = Config::default();
        config.grapheme_clusters = clusters;
        let host = Tty::builder().config(config).spawn(command).unwrap();
        let rows = match clusters {
            true => ["👩‍💻  a", "👩‍💻 ba", "👩‍💻  a"],
            false => ["👩‍💻a", "👩\u{200d} ba", "👩‍💻a"],
        };
        for start in rows {
            let shows = |row: &String| row.starts_with(start) && row.ends_with("👩‍💻");
            host.wait_until(|vt| shows(&vt.screen().lines()[0]), PATIENCE).unwrap();
            host.send_key('\r').unwrap();
        }
    }
}
