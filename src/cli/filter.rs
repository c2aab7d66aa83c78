//! Bare `huff`: a filter, as `tar -I` expects one.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::batch::is_huff;
use super::convert::{Conversion, Direction, FileFlags};
use super::message::{Problem, shown};
use super::settings::{LevelFlags, ThreadFlag, Verbosity};
use super::{args, output};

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

pub fn run(args: Args) -> Result<()> {
    if let Some(word) = args.words.iter().find(|word| word.as_os_str() != "-") {
        return Err(not_a_command(word, args.decode)?.into());
    }
    if io::stdin().is_terminal() && !args.decode && !args.force {
        return output::print(args::command()?.render_help().to_string().as_bytes());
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
        also_read: &[],
    }
    .run()
}

/// Meets the habits of gzip, where a file needs no command before it, and slips of the hand.
fn not_a_command(word: &Path, decode: bool) -> Result<Problem> {
    let (name, command) = (shown(word), args::command()?);
    if command.find_subcommand(word).is_some() {
        let problem = Problem::usage(format!("the command '{name}' must come before the options"));
        return Ok(problem.hint(format!("run `huff {name} [OPTIONS] [FILE]...`")));
    }
    let names = command.get_subcommands().map(clap::Command::get_name);
    let meant = match name.as_str() {
        _ if word.exists() => None,
        "compress" | "zip" | "pack" => Some("encode"),
        "decompress" | "uncompress" | "unzip" | "unpack" | "extract" => Some("decode"),
        typed => names
            .filter(|name| strsim::osa_distance(name, typed) <= 2)
            .min_by_key(|name| strsim::osa_distance(name, typed)),
    };
    Ok(
        Problem::usage(format!("'{name}' is not a command")).hint(match meant {
            Some(meant) => format!("did you mean `huff {meant}`?"),
            None if decode || is_huff(word) => {
                format!("to decompress a file, run `huff decode {name}`")
            }
            None => format!(
                "to compress a file, run `huff encode {name}`; `huff --help` lists the commands"
            ),
        }),
    )
}
