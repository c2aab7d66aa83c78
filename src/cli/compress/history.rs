//! `--patch-from`, `--long` and `--rsyncable`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use huff::{Base, Options};

use super::size;
use crate::cli::io::input::Input;
use crate::cli::io::message::Problem;
use crate::cli::settings::DEFAULT_MEMORY_LIMIT;
use crate::cli::system;

/// It is held in memory, and beyond this its index is too sparse to find short matches.
const MAX_BASE: u64 = 8 << 30;
const WINDOWS: std::ops::RangeInclusive<u64> = 1 << 10..=8 << 30;
/// zstd's `--long` takes a power of two up to this.
const LARGEST_WINDOW_LOG: u64 = 31;

/// Decoding takes them all, since `tar -I` passes the same flags both ways.
#[derive(clap::Args)]
pub struct HistoryFlags {
    /// Make a patch from the file OLD, or apply one to it
    #[arg(long, value_name = "OLD")]
    patch_from: Option<PathBuf>,
    /// Find duplicates up to SIZE back, as in 64M, or 26 for a power of two; when
    /// decoding, allow a window of over 1G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_window)]
    #[arg(num_args = 0..=1, require_equals = true)]
    long: Option<Option<usize>>,
    /// End blocks where the content says, so that an edit changes little of the output
    #[arg(long)]
    rsyncable: bool,
}

fn parse_window(text: &str) -> Result<usize, String> {
    let bytes = size::parse(text).map(|number| match number {
        ..=LARGEST_WINDOW_LOG => 1 << number,
        _ => number,
    });
    let bytes = bytes.filter(|bytes| WINDOWS.contains(bytes));
    bytes
        .and_then(|bytes| bytes.try_into().ok())
        .ok_or_else(|| {
            let (least, most) = (size::shown(*WINDOWS.start()), size::shown(*WINDOWS.end()));
            format!("give a size from {least} to {most}, or a power of two from 10 to 31")
        })
}

impl HistoryFlags {
    /// Refuses the flags for an output that is `what`, and cannot follow them.
    pub fn refuse_for(&self, what: &str) -> Result<()> {
        let flag = match self {
            _ if self.patch_from.is_some() => "--patch-from",
            _ if self.long.is_some() => "--long",
            _ if self.rsyncable => "--rsyncable",
            _ => return Ok(()),
        };
        let problem = Problem::usage(format!("{flag} does not work with {what}"));
        Err(problem.hint("leave out one of the two").into())
    }

    /// The options for `files`, and the file OLD, which has been read.
    pub fn apply(&self, options: Options, files: &[PathBuf]) -> Result<(Options, Option<Input>)> {
        let window = (self.long).map_or(0, |size| size.unwrap_or(Options::DEFAULT_WINDOW));
        let mut options = options.long(window).rsyncable(self.rsyncable);
        let (mut base_file, mut base_len) = (None, 0);
        if let Some(path) = &self.patch_from {
            let is_standard = |path: &Path| matches!(path.to_str(), Some("-" | "/dev/stdin"));
            if is_standard(path) && (files.is_empty() || files.iter().any(|f| is_standard(f))) {
                let problem = Problem::usage("OLD and the data cannot both be standard input");
                return Err(problem.hint("name a file for one of them").into());
            }
            let bytes = read_base(base_file.insert(Input::open(path)?))?;
            base_len = bytes.len();
            options = options.patch_from(Arc::new(Base::new(bytes)));
        }
        if let Some(memory) = system::memory_to_work_in().filter(|_| window + base_len > 0) {
            let left = memory.saturating_sub(base_len);
            options = options.memory_limit(left.min(DEFAULT_MEMORY_LIMIT.saturating_add(window)));
        }
        Ok((options, base_file))
    }
}

/// Read and not mapped, since a mapped file that shrinks kills the process.
fn read_base(input: &mut Input) -> Result<Vec<u8>> {
    let too_long = |name: &str| {
        let limit = size::shown(MAX_BASE);
        Problem::new(format!(
            "{name}: --patch-from takes files of up to {limit}iB"
        ))
        .hint("split both files, and make a patch for each part")
    };
    let (expected_len, mut bytes) = (input.expected_len().unwrap_or(0), Vec::new());
    if expected_len > MAX_BASE {
        return Err(too_long(&input.name).into());
    }
    let read = (bytes.try_reserve_exact(expected_len.try_into().unwrap_or(usize::MAX)))
        .map_err(io::Error::from)
        .and_then(|()| input.take(MAX_BASE + 1).read_to_end(&mut bytes));
    let problem = match read {
        Ok(len) if len as u64 <= MAX_BASE => return Ok(bytes),
        Ok(_) => too_long(&input.name),
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            Problem::new(format!("{}: not enough memory to hold it", input.name))
                .hint("--patch-from needs as much memory as OLD is long")
        }
        Err(error) => Problem::io(&input.name, "read", &error),
    };
    Err(problem.into())
}
