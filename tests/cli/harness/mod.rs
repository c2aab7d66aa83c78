//! A folder to run the real binary in and inputs to give it. Terminals and signals,
//! which assert_cmd cannot drive, have `pty` and `process`.

mod inputs;
mod output;
mod process;
#[cfg(target_os = "linux")]
mod pty;
mod sandbox;

pub use inputs::{BLOCK, corpus, corpus_path, files_in, fixture, fixture_path, noise, text};
pub use output::{Captured, codes_of, contains_all};
pub use process::{Running, wait_until};
#[cfg(target_os = "linux")]
pub use pty::Terminal;
pub use sandbox::Sandbox;
