//! The bits to decode, and the limits of the search for their text.

use std::io::Read;
use std::time::Duration;

use anyhow::Result;
use huff::guess::Search;
use huff::huffman::BitString;
use huff::notation::read_bits;

use crate::cli::io::progress::Progress;
use crate::cli::settings::{fitting_threads, thread_count};
use crate::cli::teach::tables;

#[derive(clap::Args)]
pub struct SearchFlags {
    /// Stop searching after N seconds
    #[arg(long, value_name = "N", default_value = "60", value_parser = parse_seconds)]
    seconds: Duration,
    /// Seed the random choices of --like
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Use N threads for --like [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
}

impl SearchFlags {
    /// Runs a search, under a bar of the time used if it is slow and someone is watching.
    pub fn run<T>(&self, doing: &'static str, run: impl FnOnce(Search) -> T) -> T {
        let search = Search::new().time_limit(self.seconds).seed(self.seed);
        let search = search.threads(fitting_threads(self.threads));
        Progress::during(doing, self.seconds, !self.quiet, || run(search))
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a number above zero")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The bits to decode, with what messages call them.
pub struct Puzzle {
    pub name: String,
    pub bits: BitString,
}

impl Puzzle {
    pub fn read(name: String, input: impl Read) -> Result<Self> {
        let bits = read_bits(input).map_err(|error| tables::explain(error, &name))?;
        Ok(Self { name, bits })
    }
}
