//! Runs the real binary as a user would.

mod check;
mod claims;
mod effort;
mod ends;
mod explain;
mod export;
mod files;
mod parts;
mod pipelines;
mod platforms;
mod repair;
mod repair_parts;
mod runs;
mod states;
mod sweep;
mod trace;
mod tutorial;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn examples() -> Vec<String> {
    let entries = fs::read_dir(project().join("examples")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// A folder of its own for one test, with a copy of each example.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        for name in examples() {
            fs::copy(project().join("examples").join(&name), desk.path(&name)).unwrap();
        }
        desk
    }

    fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write(name, content);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The words of `line` are split at blanks. Unless they set a timeout, it is one that no busy machine reaches.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_petrel"));
        let mut words: Vec<_> = line.split_whitespace().collect();
        if matches!(words[..], ["check" | "explain" | "states" | "trace" | "sweep" | "repair", ..])
            && !line.contains("--timeout")
        {
            words.insert(1, "--timeout=600");
        }
        command.args(words).current_dir(self.0.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --format json")).out).unwrap()
    }
}

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let ran = Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) };
        // Whatever a test is about, it must not pass over engines that disagree or a proof that was refused.
        for sign in ["error[internal]", r#""code":"internal""#] {
            assert!(!ran.out.contains(sign) && !ran.err.contains(sign), "an internal error:\n{}{}", ran.out, ran.err);
        }
        ran
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, part: &str) -> Self {
        assert!(self.out.contains(part), "no `{part}` in:\n{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn complains(self, part: &str) -> Self {
        assert!(self.err.contains(part), "no `{part}` in:\n{}", self.err);
        self
    }
}

#[test]
fn every_example_in_the_help_is_good_usage() {
    for command in ["", "check", "explain", "states", "trace", "sweep", "repair", "fmt", "convert"] {
        let help = Desk::new().run(&format!("{command} --help")).exits(0).says("Examples:").out;
        let lines = help.lines().filter_map(|line| line.strip_prefix("  petrel ")?.split("   ").next());
        for line in lines.filter(|line| !line.contains(['*', '<'])) {
            let desk = Desk::new();
            fs::copy(desk.path("traffic-lights.pnml"), desk.path("model.pnml")).unwrap();
            desk.run(line).exits(0);
        }
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let desk = Desk::new();
    for line in ["", "check", "frobnicate", "check pool.petri --timeout=-1", "check pool.petri --set users"] {
        assert_eq!(desk.run(line).exits(2).out, "");
    }
}

#[test]
fn completions_know_the_commands_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        Desk::new().run(&format!("completions {shell}")).exits(0).says("sweep").says("deadlock_free");
    }
}
