//! Flags that several commands share, and the library options that they make.

use std::num::NonZeroUsize;

use anyhow::Result;
use clap::builder::RangedI64ValueParser;
use huff::{Backend, Options};

use crate::cli::io::message::{Problem, shown};
use crate::cli::system;

/// The library's own budget for threads, which it drops when given their number.
pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

#[derive(clap::Args, Clone, Copy)]
pub struct ThreadFlag {
    /// Use N threads [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
}

/// More threads than it allows would only cost memory.
pub fn thread_count() -> RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(..=1024)
}

/// The threads asked for, or one for each core, as far as `ulimit` has room for them.
pub fn fitting_threads(asked: Option<u16>) -> NonZeroUsize {
    let asked = asked.and_then(|count| NonZeroUsize::new(count.into()));
    let wanted = asked.or_else(|| std::thread::available_parallelism().ok());
    let most = system::most_threads().unwrap_or(NonZeroUsize::MAX);
    wanted.unwrap_or(NonZeroUsize::MIN).min(most)
}

impl ThreadFlag {
    pub fn count(self) -> usize {
        fitting_threads(self.threads).get()
    }

    pub fn options(self) -> Result<Options> {
        let (options, asked) = (base_options()?, self.threads.map_or(0, usize::from));
        let options = options.thorough_when_short(true);
        // Counting the cores reads files, which the library puts off as long as it can.
        Ok(match (system::memory_to_work_in(), asked) {
            (None, _) => options.threads(asked),
            (Some(memory), 0) => options
                .threads(self.count())
                .memory_limit(memory.min(DEFAULT_MEMORY_LIMIT)),
            (Some(memory), _) => options.threads(self.count()).memory_limit(memory),
        })
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Verbosity {
    /// Show no progress and no summary
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print a line for each file
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
}

/// The default options, on the code path that `HUFF_SIMD` names.
pub fn base_options() -> Result<Options> {
    let Some(name) = std::env::var_os("HUFF_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(Options::default());
    };
    let supported = Backend::ALL.iter().filter(|backend| backend.is_supported());
    let supported: Vec<_> = supported.map(|backend| backend.name()).collect();
    let hint = format!(
        "unset it, or choose one that this CPU has: {}",
        supported.join(", ")
    );
    let problem = match Backend::ALL
        .iter()
        .find(|backend| name.eq_ignore_ascii_case(backend.name()))
    {
        None => Problem::usage(format!("HUFF_SIMD: unknown code path '{}'", shown(name))),
        Some(&backend) => match Options::default().backend(backend) {
            Ok(options) => return Ok(options),
            Err(error) => Problem::new(format!("HUFF_SIMD: {error}")),
        },
    };
    Err(problem.hint(hint).into())
}
