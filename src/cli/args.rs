//! The command line as a whole. Each command's own flags are in its file.

use std::io::Write;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::explain::misplaced_flag;
use super::message::{Problem, Reported};
use super::{
    codes, decode, encode, filter, freq, guess, info, manual, output, settings, test, trace, tree,
};

/// Compress files by Huffman coding alone, and see how the algorithm works
#[derive(Parser)]
#[command(
    name = "huff",
    max_term_width = 80,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    override_usage = "huff <COMMAND> [OPTIONS] [FILE]...\n       huff [-d] [OPTIONS] < INPUT > OUTPUT",
    after_help = "\
Examples:
  huff encode book.txt                Write book.txt.huff
  huff decode book.txt.huff           Write book.txt
  tar -I huff -cf src.tar.huff src    Use huff as a filter
  huff trace --demo                   Watch the algorithm at work

`huff <COMMAND> --help` lists a command's own options."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten, next_help_heading = "Options without a command, as a filter")]
    pub filter: filter::Args,
}

#[derive(Subcommand)]
pub enum Command {
    Encode(encode::Args),
    Decode(decode::Args),
    Test(test::Args),
    Info(info::Args),
    Freq(freq::Args),
    Codes(codes::Args),
    Tree(tree::Args),
    Trace(trace::Args),
    Guess(guess::Args),
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    #[command(after_help = "Example:\n  huff man | man -l -")]
    Man,
}

/// The definition that parsing, help, completions and the manual all come from.
pub fn command() -> Result<clap::Command> {
    let backend = settings::base_options()?.active_backend().name();
    Ok(Cli::command().version(format!("{} ({backend})", env!("CARGO_PKG_VERSION"))))
}

pub fn parse() -> Result<Cli> {
    let matches = command()?.try_get_matches().map_err(explain)?;
    Cli::from_arg_matches(&matches).map_err(explain)
}

fn explain(error: clap::Error) -> anyhow::Error {
    if let Some(problem) = misplaced_flag(&error) {
        return problem.into();
    }
    // Help and the version arrive as errors too.
    let printed = error.print().and_then(|()| std::io::stdout().flush());
    match (
        error.use_stderr(),
        printed.map_err(output::leave_if_reader_left),
    ) {
        (true, _) => Reported(2).into(),
        (false, Ok(())) => Reported(0).into(),
        (false, Err(error)) => Problem::io("standard output", "write", &error).into(),
    }
}
