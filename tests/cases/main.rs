//! Runs the cases in the `.jsonl` files beside this one. README.md there has their format.

mod observe;

use std::path::{Path, PathBuf};
use std::{env, fs};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty::{Config, Dialect, Emulator};
use serde_json::Value;

/// A case is cut in two at every position, unless that means feeding more bytes than this.
const MOST_BYTES: usize = 1_000_000;

enum Step {
    Feed(Vec<u8>),
    Resize(u16, u16),
}

#[derive(Clone, Copy, Debug)]
enum Feeding {
    Whole,
    Bytewise,
    /// After this many bytes of all the steps together.
    CutAt(usize),
}

fn number(value: &Value) -> u16 {
    value.as_u64().and_then(|n| n.try_into().ok()).expect("a number")
}

fn parse_step(step: &Value) -> Step {
    match (step["feed"].as_str(), step["feed_b64"].as_str(), &step["resize"]) {
        (Some(text), ..) => Step::Feed(text.into()),
        (_, Some(encoded), _) => Step::Feed(STANDARD.decode(encoded).expect("base64")),
        (.., size) => Step::Resize(number(&size[0]), number(&size[1])),
    }
}

fn play(case: &Value, steps: &[Step], feeding: Feeding) -> Emulator {
    let mut config = Config::default();
    config.dialect = match case["dialect"].as_str() {
        None | Some("xterm") => Dialect::Xterm,
        Some("windows-console") => Dialect::WindowsConsole,
        Some(other) => panic!("no dialect is called {other}"),
    };
    let mut vt = Emulator::with_config(number(&case["cols"]), number(&case["rows"]), config);
    let mut fed = 0;
    for step in steps {
        match (step, feeding) {
            (&Step::Resize(cols, rows), _) => vt.resize(cols, rows),
            (Step::Feed(bytes), Feeding::Whole) => vt.feed(bytes),
            (Step::Feed(bytes), Feeding::Bytewise) => bytes.chunks(1).for_each(|it| vt.feed(it)),
            (Step::Feed(bytes), Feeding::CutAt(cut)) => {
                let (first, second) = bytes.split_at(cut.saturating_sub(fed).min(bytes.len()));
                vt.feed(first);
                vt.feed(second);
                fed += bytes.len();
            }
        }
    }
    vt
}

/// What is wrong, in the first way of feeding the case that goes wrong.
fn failure(case: &Value) -> Option<String> {
    let steps: Vec<_> = case["steps"].as_array().expect("steps").iter().map(parse_step).collect();
    let len: usize =
        steps.iter().map(|it| if let Step::Feed(it) = it { it.len() } else { 0 }).sum();
    let cuts = (1..len).step_by(1 + len * len / MOST_BYTES).map(Feeding::CutAt);
    [Feeding::Whole, Feeding::Bytewise].into_iter().chain(cuts).find_map(|feeding| {
        let differences = observe::differences(&mut play(case, &steps, feeding), &case["expect"]);
        let report = || format!("{} ({feeding:?})\n  {}", case["id"], differences.join("\n  "));
        (!differences.is_empty()).then(report)
    })
}

fn run_file(path: &Path) {
    let text = fs::read_to_string(path).expect("a file of cases");
    let cases: Vec<Value> = text.lines().map(|it| serde_json::from_str(it).expect(it)).collect();
    let failures: Vec<_> = cases.iter().filter_map(failure).collect();
    let (failed, all, path) = (failures.len(), cases.len(), path.display());
    assert!(all > 0, "{path} has no cases");
    assert!(failed == 0, "{}\n{failed} of the {all} cases in {path} fail", failures.join("\n"));
    println!("{all} cases in {path} hold");
}

macro_rules! case_files {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
            run_file(&folder.join(concat!(stringify!($name), ".jsonl")));
        }
    )*};
}

case_files!(console, margins, mixed, progress, replies, reports, resize, widths);

#[test]
#[ignore = "needs NESTTY_CASES, a list of further case files"]
fn further_files() {
    let list =
        env::var_os("NESTTY_CASES").expect("NESTTY_CASES lists files, as PATH lists folders");
    env::split_paths(&list).for_each(|path: PathBuf| run_file(&path));
}
