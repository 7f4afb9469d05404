//! What the host sends reaches the child of `shell` as it was meant.

use nestty::{Config, Rgb, Theme, Tty};

use crate::app::*;
use crate::examples::run;

/// `shell`, whose child turns on the modes of `setup` and then shows each byte that it gets.
fn showing_input(setup: &str) -> nestty::Command {
    run("shell", &["--", "sh", "-c", &format!("stty raw -echo; printf '{setup}ready:'; cat -v")])
}

fn ready(setup: &str) -> Tty {
    let tty = start(showing_input(setup));
    expect(&tty, "ready:");
    tty
}

#[test]
fn ctrl_c_on_a_cyrillic_layout_interrupts() {
    let tty = start(run("shell", &["--", "sh", "-c", "echo ready; exec sleep 600"]));
    expect(&tty, "ready");
    tty.write("\x1b[1089::99;5u").unwrap();
    expect_restored(&tty, 130);
}

#[test]
fn the_keypad_shift_f3_alt_esc_and_two_quick_escapes_arrive() {
    let tty = ready(r"\033=");
    // In that mode PuTTY and the Linux console send F2 to F4 for the keypad's operators.
    assert_eq!(modes_set(&tty, &[66]), []);
    tty.write("\x1bOq\x1b[57414u \x1b[1;2R \x1b[27;3u \x1b\x1b").unwrap();
    expect(&tty, "ready:1^M ^[[1;2R ^[^[ ^[^[ ");
}

#[test]
#[ignore = "needs tmux"]
fn shift_enter_passes_through_tmux() {
    let socket = format!("nestty-keys-{}", std::process::id());
    let tmux = nestty::Command::new("tmux").args(["-L", &socket, "-f", "/dev/null"]);
    let tmux = tmux.args(["set", "-s", "extended-keys", "on", ";", "new"]);
    let script = r"stty raw -echo; printf 'ready\033[>1u'; exec cat -v";
    let tmux = tmux.arg(crate::common::example("shell")).args(["--", "sh", "-c", script]);
    let tty = start(tmux.args([";", "set", "destroy-unattached", "on"]));
    expect(&tty, "ready");
    tty.write("\x1b[13;2u").unwrap();
    expect(&tty, "ready^[[13;2u");
}

#[test]
fn a_report_that_is_cut_or_late_types_nothing() {
    let tty = ready("");
    // Each key shows that the app has read up to the cut.
    tty.write("a\x1b[<35;1").unwrap();
    expect(&tty, "ready:a");
    tty.write("0;5Mb\x1b]11;rgb:00").unwrap();
    expect(&tty, "ready:ab");
    tty.write("00/0000/0000\x1b\\\x1b[?62;22c\x1bP>|late\x1b\\\x1b[9;9Rc").unwrap();
    expect(&tty, "ready:abc ");
}

#[test]
fn the_child_is_told_of_the_hosts_theme_and_of_a_change() {
    let mut light = Theme::default();
    (light.foreground, light.background) = (Rgb::new(0, 0, 0), Rgb::new(0xfa, 0xf0, 0xe6));
    let mut config = Config::default();
    config.theme = light;
    let command = showing_input(r"\033[?2031h\033]11;?\007");
    let tty = Tty::builder().config(config).spawn(command).unwrap();
    expect(&tty, "]11;rgb:fafa/f0f0/e6e6");
    tty.with_mut(|vt| vt.set_theme(Theme::default()));
    expect(&tty, "^[[?997;1n");
}

#[test]
fn what_the_host_tells_of_itself_is_known_and_follows_a_change_of_font() {
    let app = app(|| {
        let mut session = nestty::Session::new()?;
        loop {
            let info = nestty::host_info();
            let named = info.version.is_some_and(|it| it.starts_with("nestty"));
            let all =
                named && info.side_margins && info.kitty_keyboard && info.attributes.len() > 1;
            say(session.terminal_mut(), &format!("{all} {:?}", info.cell_size))?;
            session.wait([])?;
        }
    });
    let tty = start(under_shell(&app));
    expect(&tty, "true ");
    tty.with_mut(|vt| vt.set_cell_size(9, 18));
    expect(&tty, "true Some((9, 18))");
    tty.with_mut(|vt| vt.set_cell_size(12, 24));
    expect(&tty, "true Some((12, 24))");
}

#[test]
fn the_child_starts_with_the_hosts_cell_size() {
    let tty = Tty::builder().cell_size(9, 18).spawn(showing_input(r"\033[16t")).unwrap();
    expect(&tty, "^[[6;18;9t");
}
