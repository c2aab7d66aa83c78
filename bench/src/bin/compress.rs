//! One call of `huff::compress`, to set the Python package beside.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;

/// Print the median seconds in which huff::compress codes a file
#[derive(Parser)]
struct Args {
    file: PathBuf,
    calls: NonZeroUsize,
}

fn main() -> Result<()> {
    let Args { file, calls } = Args::parse();
    let original = std::fs::read(&file).with_context(|| file.display().to_string())?;
    let time_a_call = |_| {
        let started = Instant::now();
        black_box(huff::compress(&original));
        started.elapsed()
    };
    let mut times: Vec<_> = (0..calls.get()).map(time_a_call).collect();
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    Ok(())
}
