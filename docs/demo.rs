//! Makes the moving picture of the README. It plays a user of the `multiplexer` example in a `Tty`,
//! and films that. It needs Unix, bash, vim and img2sixel.
//!
//! ```sh
//! cargo build --example multiplexer && cargo run --example demo > docs/demo.svg
//! ```

use std::path::Path;
use std::time::Duration;
use std::{env, fs, thread};

use nestty::{Animation, Command, Emulator, Keeper, ProgressState, Tty};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// It shows in the picture, so it is the same on every machine.
const HOME: &str = "/tmp/nestty-demo";
const PATIENCE: Duration = Duration::from_secs(300);
/// What the filmed build compiles. nestty needs them too, so cargo has them.
const CRATES: &str = "base64 bitflags cfg-if either fastrand itoa log memchr scopeguard smallvec \
                      unicode-segmentation unicode-width";
const PROGRAM: &str = r#"use unicode_width::UnicodeWidthStr;

/// Prints each greeting in a box.
fn main() {
    for text in ["Hello", "你好"] {
        let bar = "─".repeat(text.width());
        println!("╭{bar}╮");
        println!("│{text}│");
        println!("╰{bar}╯");
    }
}
"#;

/// Its clock is the script's, so the picture has the same pace on a slow machine.
struct Film {
    tty: Tty,
    animation: Animation,
    time: Duration,
}

impl Film {
    /// Shows the screen as it is for so long.
    fn hold(&mut self, milliseconds: u64) -> Result {
        thread::sleep(Duration::from_millis(milliseconds.min(400)));
        self.tty.with(|vt| self.animation.add_frame(vt, self.time))?;
        self.time += Duration::from_millis(milliseconds);
        Ok(())
    }

    /// Sends keys, and holds the screen once it has `text`.
    fn press(&mut self, keys: &str, text: &str, milliseconds: u64) -> Result {
        self.tty.send_keys(keys)?;
        self.tty.wait_for_text(text, PATIENCE)?;
        self.hold(milliseconds)
    }

    fn run(&mut self, line: &str, text: &str, milliseconds: u64) -> Result {
        for keys in line.as_bytes().chunks(2) {
            self.tty.write(keys)?;
            self.hold(60)?;
        }
        self.press("<Enter>", text, milliseconds)
    }

    fn await_prompts(&mut self, count: usize, milliseconds: u64) -> Result {
        let prompts = |vt: &Emulator| vt.screen().lines().concat().matches("││$ ").count();
        self.tty.wait_until(|vt| prompts(vt) == count, PATIENCE)?;
        self.hold(milliseconds)
    }

    /// Takes a frame at each step of the build's progress, up to `percent` or its end.
    fn follow_build(&mut self, percent: u8) -> Result {
        let is_over = |vt: &Emulator| vt.screen().lines().concat().contains("Finished");
        while self.tty.progress().value < percent && !self.tty.with(is_over) {
            let last = self.tty.progress();
            let has_moved = |vt: &Emulator| {
                vt.progress() != last && vt.progress().state == ProgressState::Normal
            };
            self.tty.wait_until(|vt| has_moved(vt) || is_over(vt), PATIENCE)?;
            self.hold(50)?;
            self.time += Duration::from_millis(350);
        }
        Ok(())
    }

    fn play(&mut self) -> Result {
        self.press("", "$ ", 200)?;
        self.run("multiplexer --keep work", "│$ ", 500)?;
        self.run("vim src/main.rs", "fn main", 700)?;
        self.press("<C-g>", "split right", 1500)?;
        self.press("|", "││$ ", 500)?;
        self.run("img2sixel julia.ppm; echo", "; echo", 0)?;
        self.tty.wait_until(|vt| !vt.screen().images().is_empty(), PATIENCE)?;
        self.await_prompts(2, 1000)?;
        self.tty.send_keys("<C-g>-")?;
        self.await_prompts(3, 500)?;
        self.run("cargo build", "Compiling", 100)?;
        self.follow_build(40)?;
        self.press("<C-g>d", "Detached", 100)?;
        self.time += Duration::from_millis(1200);
        self.press("<Up>", "work\n$ multiplexer", 700)?;
        self.press("<Enter>", "fn main", 300)?;
        self.follow_build(100)?;
        self.press("", "Finished", 1500)
    }
}

fn main() -> Result {
    if env::args_os().any(|arg| arg == "--help" || arg == "-h") {
        println!("usage: demo > FILE.svg");
        return Ok(());
    }
    let home = Path::new(HOME);
    fs::create_dir(home).map_err(|error| format!("{HOME}: {error}"))?;
    let picture = film(home);
    for pane in Keeper::list_in(home.join("kept"))? {
        Keeper::new(pane.name).folder(home.join("kept")).stop()?;
    }
    fs::remove_dir_all(home)?;
    print!("{}", picture?);
    Ok(())
}

fn film(home: &Path) -> Result<Animation> {
    let crates: String = CRATES.split_whitespace().map(|name| format!("{name} = '*'\n")).collect();
    let manifest = format!("[package]\nname = 'app'\nedition = '2024'\n[dependencies]\n{crates}");
    fs::create_dir(home.join("src"))?;
    fs::write(home.join("Cargo.toml"), manifest)?;
    fs::write(home.join("src/main.rs"), PROGRAM)?;
    let lock = Command::new("cargo").args(["generate-lockfile", "--offline"]).current_dir(home);
    Tty::spawn(lock, 80, 24)?.wait();
    fs::write(home.join("julia.ppm"), julia(360, 144))?;
    fs::write(home.join(".bashrc"), "PS1='\\[\\e[32m\\]$\\[\\e[m\\] '")?;
    fs::write(home.join(".vimrc"), "syntax on\nset number background=dark noswapfile")?;

    let (examples, old_home) = (env::current_exe()?.with_file_name(""), env::var("HOME")?);
    let tools = |name, folder| (name, env::var(name).unwrap_or(format!("{old_home}/{folder}")));
    let shell = Command::new("bash")
        .env_clear()
        .current_dir(home)
        .env("PATH", format!("{}:{}", examples.display(), env::var("PATH")?))
        .env("NESTTY_KEEP_DIR", home.join("kept"))
        .envs([("HOME", HOME), ("SHELL", "bash"), ("LANG", "C.UTF-8")])
        .envs([tools("CARGO_HOME", ".cargo"), tools("RUSTUP_HOME", ".rustup")])
        .envs([("CARGO_BUILD_JOBS", "1"), ("CARGO_NET_OFFLINE", "true")]);
    let tty = Tty::spawn(shell, 100, 28)?;
    let mut film = Film { tty, animation: Animation::new(), time: Duration::ZERO };
    film.play()?;
    Ok(film.animation)
}

/// A Julia set as a PPM file, in few colours so that it takes little room.
fn julia(width: u16, height: u16) -> Vec<u8> {
    let mut file = format!("P6\n{width} {height}\n255\n").into_bytes();
    let scale = |pixel, size| (f32::from(pixel) - f32::from(size) / 2.0) * 3.2 / f32::from(width);
    for (row, col) in (0..height).flat_map(|row| (0..width).map(move |col| (row, col))) {
        let (mut x, mut y, mut steps) = (scale(col, width), scale(row, height), 0u8);
        while steps < 63 && x * x + y * y < 4.0 {
            (x, y, steps) = (x * x - y * y - 0.8, 2.0 * x * y + 0.156, steps + 1);
        }
        let level = steps / 8;
        file.extend([20 + level * 33, 30 + level * 24, 90 + level * 4]);
    }
    file
}
