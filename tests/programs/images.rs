//! Images from a child on a PTY, and through the `shell` example.

use std::time::{Duration, Instant};
use std::{env, fs, process};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty::{Command, Config, Tty};
use nestty_emulator::internal::EmulatorExt;

use crate::{common, user};

const PATIENCE: Duration = Duration::from_secs(120);
const HALVES: &str = "emulator/tests/sequences/images/files/halves.png";

fn start(command: Command, change: impl FnOnce(&mut Config)) -> Tty {
    let mut config = Config::default();
    change(&mut config);
    Tty::builder().size(80, 24).config(config).spawn(command).unwrap()
}

/// Waits for an image with red at its left and blue at its right.
fn wait_for_halves(tty: &Tty) {
    let start = Instant::now();
    let shows_halves = |placed: &nestty::PlacedImage| {
        let image = placed.render();
        let pixel = |eighths: u32| {
            let at = image.height() / 4 * image.width() + image.width() * eighths / 8;
            image.rgba().as_chunks::<4>().0[at as usize].map(|channel| channel > 200)
        };
        (pixel(1), pixel(6)) == ([true, false, false, true], [false, false, true, true])
    };
    while !tty.with(|vt| vt.screen().images()).iter().any(shows_halves) {
        assert!(start.elapsed() < PATIENCE, "{:#?}", tty.with(|vt| vt.screen().lines()));
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn an_image_that_ends_the_output_is_shown() {
    let file = STANDARD.encode(fs::read(HALVES).unwrap());
    let script = format!(r"printf '\033]1337;File=inline=1:{file}\007'; read line");
    wait_for_halves(&start(Command::new("sh").args(["-c", &script]), |_| {}));
}

#[test]
fn the_lock_is_free_while_an_image_is_decoded() {
    let script = r#"while :; do printf '\033[H\033Pq"1;1;4000;4000~\033\\'; done"#;
    let (tty, start) = (start(Command::new("sh").args(["-c", script]), |_| {}), Instant::now());
    while !tty.with(|vt| vt.image_decoding().is_some()) {
        assert!(start.elapsed() < PATIENCE);
    }
}

#[test]
fn a_file_is_read_only_if_permitted_and_deleted_only_if_it_is_marked() {
    let folder = env::temp_dir().join(format!("nestty-images-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let cases = [
        (false, "t", "tty-graphics-protocol", "EBADF", true),
        (true, "f", "tty-graphics-protocol", "OK", true),
        (true, "t", "photo.png", "OK", true),
        (true, "t", "tty-graphics-protocol", "OK", false),
        (true, "s", "photo.png", "EBADF", true),
        (true, "f", "", "EBADF", true),
    ];
    for (permitted, medium, name, reply, stays) in cases {
        let path = folder.join(name);
        if !path.exists() {
            fs::copy(HALVES, &path).unwrap();
        }
        let name = STANDARD.encode(path.to_str().unwrap());
        // The terminal driver echoes the reply.
        let script = format!(r"printf '\033_Ga=T,f=100,i=1,t={medium};{name}\033\\'; read line");
        let tty = start(Command::new("sh").args(["-c", &script]), |config| {
            config.permissions.image_files = permitted;
        });
        tty.wait_for_text(&format!("i=1;{reply}"), PATIENCE).unwrap();
        assert_eq!(tty.with(|vt| vt.screen().images().len()), usize::from(reply == "OK"));
        assert_eq!(path.exists(), stays, "{path:?} by {medium}");
    }
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn an_image_passes_through_two_shells() {
    let file = STANDARD.encode(fs::read(HALVES).unwrap());
    let script = format!(r"printf '\033_Ga=T,f=100,c=20;{file}\033\\'; read line");
    let inner = common::example("shell");
    let command = user::example("shell").arg("--").arg(inner).args(["--", "sh", "-c", &script]);
    wait_for_halves(&start(command, |_| {}));
}

#[test]
#[ignore = "needs chafa, img2sixel and timg"]
fn real_programs_show_their_images_in_the_shell() {
    let programs = [
        "chafa --size 40x10 --format sixel",
        "chafa --size 40x10 --format kitty",
        "chafa --size 40x10 --format iterm",
        "img2sixel --width 320",
        "timg -U -g 40x10 -p kitty",
        "timg -U -g 40x10 -p iterm2",
    ];
    for program in programs {
        let script = format!("{program} {HALVES}; read line");
        wait_for_halves(&start(user::example("shell").args(["--", "sh", "-c", &script]), |_| {}));
    }
}
