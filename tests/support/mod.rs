//! The real binary, in a home of its own.
#![allow(dead_code, reason = "each test file uses a part")]

pub mod screen;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ncpanel");

pub struct Home(TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Home {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        std::fs::write(self.path().join(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.path());
        command.env("NCPANEL_HOME", self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn status(&self) -> serde_json::Value {
        self.run("status --json").out.parse().unwrap_or_default()
    }

    pub fn stored(&self, table: &str, axis: &str) -> f64 {
        let state = toml::Value::Table(self.read("state.toml").parse().unwrap());
        table.split('.').fold(&state, |outer, key| &outer[key])[axis].as_float().unwrap()
    }

    /// The process that holds this home.
    pub fn control(&self) -> Option<u32> {
        let mut lock = std::fs::File::open(self.path().join(".lock")).ok()?;
        lock.try_lock_shared().err()?;
        std::io::read_to_string(&mut lock).ok()?.trim().parse().ok()
    }

    #[track_caller]
    pub fn await_no_control(&self) {
        screen::eventually("the control's end", || self.control().is_none().then_some(()));
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that reads no input may have ended already.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, err }
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        self.control().inspect(|&process| screen::signal(process, "KILL"));
    }
}

/// One block of a finishing pass to and fro over a wavy surface, with a thousand blocks in each stroke.
pub fn finishing_block(count: u32) -> String {
    let (row, step) = (count / 1000, count % 1000);
    let column = if row.is_multiple_of(2) { step } else { 999 - step };
    let [x, y] = [column, row].map(|steps| f64::from(steps) / 10.0);
    format!("X{x:.3} Y{y:.3} Z{:.3}", (x / 7.0).sin() * (y / 9.0).cos() - 2.0)
}

/// Whether a benchmark of this name is to run.
pub fn is_wanted(name: &str) -> bool {
    std::env::args().skip(1).all(|wanted| wanted == "--bench" || name.contains(&wanted))
}
