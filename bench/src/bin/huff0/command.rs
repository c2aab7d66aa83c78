//! The user time of the `huff` command, which leaves out what the kernel spends
//! on reading and writing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use huff::Backend;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// The kernel tells user from system time by sampling, so a run must be long.
const SHORTEST_RUN_LEN: usize = 128 << 20;

/// A command to be run again and again, and the user time that it has taken.
pub struct Repeated {
    command: Command,
    runs: usize,
    copies: usize,
    user_seconds: f64,
}

impl Repeated {
    /// The commands that encode and decode many copies of `original`.
    pub fn pair(
        huff: &Path,
        flag: &str,
        backend: Backend,
        original: &[u8],
        scratch: &Path,
    ) -> Result<[Self; 2]> {
        let copies = SHORTEST_RUN_LEN.div_ceil(original.len());
        let [plain, packed]: [PathBuf; 2] = ["plain", "packed"].map(|name| scratch.join(name));
        fs::write(&plain, original.repeat(copies))?;
        let [mut encode, decode] = [
            (&["encode", flag][..], plain),
            (&["decode"], packed.clone()),
        ]
        .map(|(words, file)| {
            let mut command = Command::new(huff);
            command
                .args(words)
                .args(["-c", "-T1"])
                .arg(file)
                .env("HUFF_SIMD", backend.name());
            Self {
                command,
                runs: 0,
                copies,
                user_seconds: 0.0,
            }
        });
        ensure!(
            encode
                .command
                .stdout(File::create(packed)?)
                .status()?
                .success(),
            "huff failed"
        );
        Ok([encode, decode])
    }

    pub fn run(&mut self) -> Result<()> {
        let children = || {
            getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.user_time().num_microseconds())
        };
        let before = children()?;
        ensure!(
            self.command.stdout(Stdio::null()).status()?.success(),
            "huff failed"
        );
        self.user_seconds += (children()? - before) as f64 / 1e6;
        self.runs += 1;
        Ok(())
    }

    pub fn seconds_per_copy(&self) -> f64 {
        self.user_seconds / (self.runs * self.copies) as f64
    }
}
