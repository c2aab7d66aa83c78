//! `huff test`.

use std::io;
use std::path::PathBuf;

use anyhow::Result;

use super::batch::{self, is_huff};
use super::convert::refuse_terminal;
use super::explain::explain;
use super::input::Input;
use super::message;
use super::progress::Progress;
use super::settings::{ThreadFlag, Verbosity};

/// Check .huff files by decoding them, and write nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  huff test *.huff && echo all whole")]
pub struct Args {
    /// The input; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Go through folders
    #[arg(short, long)]
    recursive: bool,
    #[command(flatten)]
    verbosity: Verbosity,
    #[command(flatten)]
    threads: ThreadFlag,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.threads.options()?;
    batch::for_each(&args.files, args.recursive, is_huff, |entry| {
        let mut input = Input::open(entry.path)?;
        refuse_terminal(&input, false)?;
        let progress = Progress::start(&input, !args.verbosity.quiet);
        let sizes = huff::decode(&mut input, io::sink(), &options);
        drop(progress);
        let sizes = sizes.map_err(|error| explain(error, &input.name, ""))?;
        if batch::wants_summary(args.verbosity) {
            message::line(format!("{}: OK, {} bytes", input.name, sizes.original));
        }
        Ok(())
    })
}
