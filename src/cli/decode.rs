//! `huff decode`.

use std::ops::Range;

use anyhow::Result;

use super::convert::{Conversion, Direction, FileFlags};
use super::settings::ThreadFlag;

/// Restore FILE from FILE.huff, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff decode book.txt.huff              Write book.txt
  huff decode -c log.huff | grep error
  huff decode --range 1000:2000 big.huff")]
pub struct Args {
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    threads: ThreadFlag,
    /// Only these bytes of the original, to standard output unless -o; END is
    /// excluded, and either may be left out
    #[arg(long, value_name = "START:END", value_parser = parse_range)]
    range: Option<Range<u64>>,
}

fn parse_range(text: &str) -> Result<Range<u64>, String> {
    let expected = || "give byte offsets around a colon, as in 100:200, 100: or :200".to_owned();
    let offset = |text: &str, omitted| match text {
        "" => Ok(omitted),
        digits => digits.parse().map_err(|_| expected()),
    };
    let (start, end) = text.split_once(':').ok_or_else(expected)?;
    let range = offset(start, 0)?..offset(end, u64::MAX)?;
    match range.start <= range.end {
        true => Ok(range),
        false => Err("END is before START; it is an offset, not a length".into()),
    }
}

pub fn run(args: Args) -> Result<()> {
    let direction = args.range.map_or(Direction::Decode, Direction::DecodeRange);
    Conversion {
        direction,
        options: args.threads.options()?,
        flags: &args.files,
        also_read: &[],
    }
    .run()
}
