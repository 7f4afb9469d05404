//! One app with ratatui's stock widgets, in tmux, on ratatui's backend and on ours.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{env, io, process, thread};

use ratatui::prelude::*;
use ratatui::widgets::{
    BarChart, Block, Gauge, List, Paragraph, Row, Sparkline, Table, Tabs, Wrap,
};
use ratatui::{TerminalOptions, Viewport};

use crate::app::*;

const STEPS: u16 = 4;

fn render(frame: &mut Frame, step: u16) {
    let block = Block::bordered().title(format!("step {step}")).border_style(Color::Cyan);
    let inside = block.inner(frame.area());
    frame.render_widget(block, frame.area());
    let [tabs, gauge, rest] =
        Layout::vertical([1, 1].map(Constraint::Length).into_iter().chain([Constraint::Fill(1)]))
            .areas(inside);
    let [list, text, table, chart, spark] =
        Layout::horizontal([Constraint::Fill(1); 5]).areas(rest);

    frame.render_widget(Tabs::new(["one", "二つ", "three"]).select(usize::from(step % 3)), tabs);
    frame.render_widget(Gauge::default().percent(step * 23).gauge_style(Color::Green), gauge);
    let items = (step..step + 30).map(|it| format!("item {it}").fg(Color::Indexed(16 + it as u8)));
    frame.render_widget(List::new(items), list);
    let words = "漢字 and e\u{301} in words that wrap. ".repeat(usize::from(5 - step));
    frame.render_widget(Paragraph::new(words).wrap(Wrap { trim: true }).italic(), text);
    let rows = (0..step).map(|it| Row::new([it.to_string(), "row".into()]).on_blue().bold());
    frame.render_widget(
        Table::new(rows, [2, 4]).header(Row::new(["n", "name"]).underlined()),
        table,
    );
    frame.render_widget(BarChart::default().data(&[("a", step.into()), ("b", 3)]), chart);
    let sparkline = Sparkline::default().data([1, 5, step.into(), 3]).fg(Color::Rgb(250, 120, 0));
    frame.render_widget(sparkline, spark);
    if step % 2 == 1 {
        frame.set_cursor_position((inside.x + step, inside.y));
    }
}

fn stock_app(terminal: &mut Terminal<impl Backend<Error = io::Error>>) -> io::Result<()> {
    for step in 0..STEPS {
        let log = (0..step * 5).map(|it| format!("log {step}.{it}").yellow() + " done".into());
        let log = Text::from_iter(log);
        terminal.insert_before(step * 5, |buf| log.render(buf.area, buf))?;
        terminal.draw(|frame| render(frame, step))?;
        // Tells the test that the frame is out.
        crossterm::execute!(io::stdout(), crossterm::terminal::SetTitle(format!("step{step}")))?;
        key()?;
    }
    Ok(())
}

/// A server of its own, with one pane.
struct Tmux(String);

impl Tmux {
    fn start(command: &[String]) -> Self {
        static SERVERS: AtomicUsize = AtomicUsize::new(0);
        let number = SERVERS.fetch_add(1, Ordering::Relaxed);
        let tmux = Self(format!("nestty-{}-{number}", process::id()));
        let script = r#"seq 30; "$@"; printf '\033]2;ended\007'; read line"#;
        let mut args = vec!["new-session", "-d", "-x70", "-y20", "sh", "-c", script, "sh"];
        args.extend(command.iter().map(String::as_str));
        tmux.run(&args);
        tmux
    }

    fn command(&self) -> process::Command {
        let mut tmux = process::Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-L", &self.0]).env_remove("NO_COLOR");
        tmux.env("LC_ALL", "C.UTF-8");
        tmux
    }

    fn run(&self, args: &[&str]) -> String {
        let output = self.command().args(args).output().expect("tmux is installed");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The scrollback, the screen and the cursor, once the title is this.
    fn capture_at(&self, title: &str) -> String {
        let start = Instant::now();
        let capture = || self.run(&["capture-pane", "-p", "-e", "-S-"]);
        while self.run(&["display", "-p", "#T"]).trim() != title {
            assert!(start.elapsed() < PATIENCE, "no title {title}:\n{}", capture());
            thread::sleep(Duration::from_millis(20));
        }
        // nestty sends a named colour by its name, and ratatui's backend by its index.
        let named = regex::Regex::new("\x1b\\[([34])([0-7])m").unwrap();
        let screen = named.replace_all(&capture(), "\x1b[${1}8;5;${2}m").into_owned();
        screen + &self.run(&["display", "-p", "#{?cursor_flag,#{cursor_x} #{cursor_y},hidden}"])
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        let _ = self.command().arg("kill-server").status();
    }
}

#[test]
#[ignore = "needs tmux"]
fn either_backend_leaves_the_same_screen_and_scrollback() {
    let app = app(|| {
        let inline = TerminalOptions { viewport: Viewport::Inline(8) };
        match env::var("SETUP").unwrap().as_str() {
            "ratatui full-screen" => ratatui::run(stock_app),
            "nestty full-screen" => nestty::run(stock_app),
            "ratatui inline" => {
                stock_app(&mut ratatui::init_with_options(inline)).map(|()| ratatui::restore())
            }
            _ => stock_app(&mut nestty::init_with_options(inline)).map(|()| nestty::restore()),
        }
    });
    for viewport in ["full-screen", "inline"] {
        let both = ["ratatui", "nestty"].map(|backend| {
            Tmux::start(
                &[&["env".into(), format!("SETUP={backend} {viewport}")], &app[..]].concat(),
            )
        });
        for step in 0..STEPS {
            let [theirs, ours] = both.each_ref().map(|it| it.capture_at(&format!("step{step}")));
            assert!(ours.contains(&format!("step {step}")), "{ours}");
            assert!(theirs == ours, "{viewport}, step {step}:\n{theirs}\n{ours}");
            both.iter().for_each(|tmux| drop(tmux.run(&["send-keys", "x"])));
        }
        let [theirs, ours] = both.each_ref().map(|tmux| tmux.capture_at("ended"));
        assert!(ours.starts_with("1\n2\n"), "{ours}");
        assert_eq!(ours.contains("log 1.0"), viewport == "inline", "{ours}");
        assert!(theirs == ours, "{viewport}, at the end:\n{theirs}\n{ours}");
    }
}
