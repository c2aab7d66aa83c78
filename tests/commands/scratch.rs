//! Running the real binary in a scratch folder.

use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use assert_cmd::assert::Assert;

use crate::folder::Folder;

pub struct Scratch(Folder);

impl Deref for Scratch {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(Folder::new())
    }

    /// Runs `huff` with arguments that are split at spaces.
    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Assert {
        let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
        command.current_dir(self.root()).args(arguments.split(' '));
        command.write_stdin(input.as_ref()).assert()
    }

    /// The output of a run that must succeed without a word.
    pub fn output(&self, arguments: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
        let run = self.run(arguments, input).success().stderr("");
        run.get_output().stdout.clone()
    }

    pub fn text(&self, arguments: &str, input: impl AsRef<[u8]>) -> String {
        String::from_utf8(self.output(arguments, input)).unwrap()
    }

    /// The message of a run that must fail with this status, and print nothing else.
    pub fn error(&self, status: i32, arguments: &str, input: impl AsRef<[u8]>) -> String {
        let run = self.run(arguments, input).code(status).stdout("");
        String::from_utf8(run.get_output().stderr.clone()).unwrap()
    }

    /// Runs a line of `sh` in which `huff` is the binary under test.
    pub fn shell(&self, line: &str) -> Assert {
        let mut command = Command::new("sh");
        command
            .current_dir(self.root())
            .env("HUFF", env!("CARGO_BIN_EXE_huff"));
        command.args(["-c", &format!("huff() {{ \"$HUFF\" \"$@\"; }}; {line}")]);
        command.assert()
    }
}

pub fn fixture_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures")
        .join(name)
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixture_path(name)).unwrap()
}

pub fn corpus(name: &str) -> Vec<u8> {
    let folder = std::env::var_os("HUFF_CORPUS").expect("HUFF_CORPUS names the corpus folder");
    fs::read(Path::new(&folder).join(name)).unwrap()
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// The last column of a table's rows.
pub fn codes_of(table: &str) -> Vec<&str> {
    let rows = table.lines().skip(1);
    rows.map(|row| row.rsplit('\t').next().unwrap()).collect()
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
