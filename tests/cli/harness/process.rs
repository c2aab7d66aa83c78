//! Processes that are still running, to be fed in parts or sent signals.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::{Assert, OutputAssertExt};
#[cfg(unix)]
use nix::sys::signal::{Signal, killpg};

/// Only a hang reaches it.
pub(super) const DEADLINE: Duration = Duration::from_secs(600);

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < DEADLINE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The leader of a process group, which does not outlive a failed test.
pub struct Job(pub Child);

impl Job {
    #[cfg(unix)]
    pub fn signal(&self, signal: Signal) {
        let _ = killpg(nix::unistd::Pid::from_raw(self.0.id() as i32), signal);
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_until("the process ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            #[cfg(unix)]
            self.signal(Signal::SIGKILL);
            let _ = self.0.kill();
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
    /// `line` names the command when a check fails.
    pub(super) fn start(command: &mut Command, line: &str) -> Self {
        // Files, because a pipe that nobody reads would stall the command.
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        command
            .stdin(Stdio::piped())
            .stdout(stdout.try_clone().unwrap())
            .stderr(stderr.try_clone().unwrap());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        Self {
            job: Job(command.spawn().unwrap()),
            line: line.into(),
            stdout,
            stderr,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.job.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn close_input(&mut self) {
        self.job.0.stdin = None;
    }

    pub fn finish(mut self) -> Assert {
        self.close_input();
        self.wait()
    }

    /// Waits for the end without closing the input.
    pub fn wait(mut self) -> Assert {
        let status = self.job.wait();
        let [stdout, stderr] = [self.stdout, self.stderr].map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().unwrap();
            file.read_to_end(&mut bytes).unwrap();
            bytes
        });
        let output = Output {
            status,
            stdout,
            stderr,
        };
        output.assert().append_context("command", self.line)
    }
}
