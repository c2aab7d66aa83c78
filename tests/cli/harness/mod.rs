//! A folder to run the real binary in, inputs to give it, and checks on how it ends.

mod inputs;
mod process;
#[cfg(target_os = "linux")]
mod pty;
mod sandbox;
mod verdict;

pub use inputs::{BLOCK, corpus, corpus_path, files_in, fixture, fixture_path, noise, text};
pub use process::{Running, wait_until};
#[cfg(target_os = "linux")]
pub use pty::Terminal;
pub use sandbox::Sandbox;
pub use verdict::{assert_contains, codes_of};
