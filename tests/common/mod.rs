//! Finds an example's executable so that a test can run it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

/// The executable of the example `name`, built first if it is missing or older than its sources.
///
/// A plain `cargo test` builds the examples, but `cargo test --test NAME` does not.
pub(crate) fn example(name: &str) -> PathBuf {
    static BUILDING: Mutex<()> = Mutex::new(());
    let _one_at_a_time = BUILDING.lock().unwrap_or_else(PoisonError::into_inner);

    // A test runs from TARGET/PROFILE/deps.
    let test = env::current_exe().expect("the test's own path");
    let profile = test.ancestors().nth(2).expect("a profile directory");
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    let executable = profile.join("examples").join(file);
    if is_fresh(&executable) != Some(true) {
        build(name, profile);
    }
    executable
}

/// Compares the executable with the sources in the Makefile rule that cargo writes beside it.
fn is_fresh(executable: &Path) -> Option<bool> {
    let modified = |path: &Path| fs::metadata(path).ok()?.modified().ok();
    let built = modified(executable)?;
    let rule = fs::read_to_string(executable.with_extension("d")).ok()?;
    let sources = rule.split_once(": ")?.1.replace("\\ ", "\0");
    Some(sources.split_whitespace().all(|source| {
        modified(Path::new(&source.replace('\0', " "))).is_some_and(|time| time <= built)
    }))
}

fn build(name: &str, profile: &Path) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["build", "--example", name, "--target-dir"])
        .arg(profile.parent().expect("a target directory"));
    if let Some(profile) = profile.file_name().filter(|profile| *profile != "debug") {
        cargo.arg("--profile").arg(profile);
    }
    let output = cargo.output().expect("cargo runs");
    assert!(
        output.status.success(),
        "the example `{name}` does not build:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
