//! Flags that several commands share, and the library options that they make.

use anyhow::Result;
use clap::builder::RangedI64ValueParser;
use huff::{Backend, Level, Options};

use crate::cli::io::message::{Problem, shown};

#[derive(clap::Args)]
pub struct LevelFlags {
    /// Bytes and lanes of numbers only: gigabytes a second (also -2)
    #[arg(short = '1', short_alias = '2', long, overrides_with_all = ["normal", "best"])]
    fast: bool,
    #[arg(short = '6', short_aliases = ['3', '4', '5'], hide = true, overrides_with_all = ["fast", "best"])]
    normal: bool,
    /// Phrases for as long as they pay: the smallest output (also -7, -8)
    #[arg(short = '9', short_aliases = ['7', '8'], long, overrides_with_all = ["fast", "normal"])]
    best: bool,
}

impl LevelFlags {
    pub fn level(&self) -> Level {
        match (self.fast, self.best) {
            (true, _) => Level::Fast,
            (_, true) => Level::Best,
            _ => Level::Default,
        }
    }
}

#[derive(clap::Args)]
pub struct ThreadFlag {
    /// Use N threads [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
}

/// More threads than it allows would only cost memory.
pub fn thread_count() -> RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(..=1024)
}

impl ThreadFlag {
    pub fn options(&self) -> Result<Options> {
        Ok(base_options()?.threads(self.threads.map_or(0, usize::from)))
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
