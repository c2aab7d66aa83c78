//! A folder to run shell lines in, and checks on how they end.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::ops::Deref;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::folder::Folder;

/// Only a hang reaches it.
const DEADLINE: Duration = Duration::from_secs(600);

/// The original bytes in each block of `huff encode -1`.
pub const BLOCK: usize = 256 << 10;

/// Words in a fixed, random order.
pub fn text(len: usize) -> Vec<u8> {
    let words: Vec<_> = "the only copy of a file is safe with us\n"
        .split_inclusive(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let words = std::iter::repeat_with(|| words[random.usize(..words.len())]);
    words.flat_map(str::bytes).take(len).collect()
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < DEADLINE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub struct Sandbox(Folder);

impl Deref for Sandbox {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Sandbox {
    /// A folder with one short text in it, `a`.
    pub fn new() -> Self {
        let sandbox = Self(Folder::new());
        sandbox.write("a", text(5000));
        sandbox
    }

    /// The same, with `big` and `big.huff`, which has four blocks.
    pub fn with_blocks() -> Self {
        let sandbox = Self::new();
        sandbox.write("big", text(4 * BLOCK));
        sandbox.ok("huff encode -1 big");
        sandbox
    }

    pub fn mode(&self, name: &str) -> u32 {
        fs::metadata(self.path(name)).unwrap().mode() & 0o7777
    }

    pub fn wait_for_temporaries(&self, count: usize) -> Vec<String> {
        let mut found = Vec::new();
        wait_until("the temporary files exist", || {
            found = self.names();
            found.retain(|name| name.starts_with(".huff-"));
            found.len() == count
        });
        found
    }

    /// `program`, to be run in the folder with the `huff` under test on its path.
    pub fn command(&self, program: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_huff")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command
            .current_dir(self.root())
            .env("PATH", path)
            .env("HOME", self.root());
        command.env("LC_ALL", "C").env_remove("COLUMNS");
        command
    }

    /// Starts a shell line, which stops at its first failure. Its input stays open.
    pub fn start(&self, line: &str) -> Running {
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        let mut command = self.command("sh");
        command
            .args(["-ec", line])
            .process_group(0)
            .stdin(Stdio::piped());
        command
            .stdout(stdout.try_clone().unwrap())
            .stderr(stderr.try_clone().unwrap());
        Running {
            job: Job(command.spawn().unwrap()),
            line: line.into(),
            stdout,
            stderr,
        }
    }

    pub fn run(&self, line: &str) -> Ended {
        self.start(line).finish()
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Ended {
        self.run(line).exits(0)
    }

    #[track_caller]
    pub fn fails(&self, line: &str, message: &str) -> Ended {
        self.run(line).exits(1).says(message)
    }
}

/// The leader of a process group, which does not outlive a failed test.
pub struct Job(pub Child);

impl Job {
    pub fn signal(&self, signal: Signal) {
        let _ = killpg(Pid::from_raw(self.0.id() as i32), signal);
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_until("the process ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            self.signal(Signal::SIGKILL);
            let _ = self.0.wait();
        }
    }
}

pub struct Running {
    pub job: Job,
    line: String,
    stdout: File,
    stderr: File,
}

impl Running {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.job.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn close_input(&mut self) {
        self.job.0.stdin = None;
    }

    pub fn finish(mut self) -> Ended {
        self.close_input();
        self.wait()
    }

    /// Waits for the end without closing the input.
    pub fn wait(mut self) -> Ended {
        let status = self.job.wait();
        let [stdout, stderr] = [self.stdout, self.stderr].map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().unwrap();
            file.read_to_end(&mut bytes).unwrap();
            bytes
        });
        let stderr = String::from_utf8(stderr).unwrap();
        Ended {
            line: self.line,
            status,
            stdout,
            stderr,
        }
    }
}

pub struct Ended {
    line: String,
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.status.code(),
            Some(code),
            "`{}` said: {}",
            self.line,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(
            self.stderr.contains(message),
            "`{}` did not say {message:?} but: {}",
            self.line,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn is_silent(&self) {
        assert_eq!(self.stderr, "", "`{}`", self.line);
    }

    pub fn printed(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }
}
