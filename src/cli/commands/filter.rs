//! Bare `huff`: a filter, as `tar -I` expects one.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::compress::convert::{Conversion, Direction, FileFlags};
use crate::cli::io::output;
use crate::cli::settings::{LevelFlags, ThreadFlag, Verbosity};
use crate::cli::slips::not_a_command;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Decompress standard input to standard output
    #[arg(short, long, alias = "decompress")]
    decode: bool,
    #[command(flatten)]
    level: LevelFlags,
    /// Write to standard output, as a filter always does
    #[arg(short = 'c', long)]
    stdout: bool,
    /// Allow compressed bytes on a terminal
    #[arg(short, long)]
    force: bool,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    threads: ThreadFlag,
    /// Taken only to explain that a file needs a command, unless it is `-`.
    #[arg(hide = true)]
    words: Vec<PathBuf>,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<()> {
    if let Some(word) = args.words.iter().find(|word| word.as_os_str() != "-") {
        return Err(not_a_command(&command, word, args.decode).into());
    }
    if io::stdin().is_terminal() && !args.decode && !args.force {
        return output::print(command.render_help().to_string().as_bytes());
    }
    let verbosity = Verbosity {
        quiet: args.quiet,
        verbose: false,
    };
    Conversion {
        direction: if args.decode {
            Direction::Decode
        } else {
            Direction::Encode
        },
        options: args.threads.options()?.level(args.level.level()),
        flags: &FileFlags {
            force: args.force,
            verbosity,
            ..FileFlags::default()
        },
        table_file: None,
    }
    .run()
}
