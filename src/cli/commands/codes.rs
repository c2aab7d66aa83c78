//! `huff codes`.

use anyhow::Result;
use huff::CodeError;
use huff::huffman::{CodeTable, Tree};
use huff::notation::{write_table, write_table_json};
use huff::symbols::{Codebook, add_escape};

use crate::cli::io::message::Problem;
use crate::cli::teach::page::{ListFormat, PageFlags};
use crate::cli::teach::source::SourceFlags;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff codes --text abracadabra
  huff codes --weights weights.txt -o code.txt
  huff codes --symbols words --escape letters/*.txt -o english.codes")]
pub struct Args {
    /// Keep each length, and count the codes upward as DEFLATE does
    #[arg(long)]
    canonical: bool,
    /// The best code in which none is longer than N bits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_length: Option<u32>,
    /// Let the table code any input, also symbols that this text lacks
    #[arg(long)]
    escape: bool,
    /// How to print [default: text, or json for -o *.json]
    #[arg(long)]
    format: Option<ListFormat>,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    source: SourceFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (sample, inputs) = args.source.sample(&args.page)?;
    let frequencies = match args.escape {
        true => add_escape(sample.kind, sample.frequencies)?,
        false => sample.frequencies,
    };
    let mut table = match args.max_length {
        Some(limit) => CodeTable::with_max_length(frequencies, limit as usize).map_err(explain)?,
        None => CodeTable::new(Tree::new(frequencies)),
    };
    if args.canonical {
        table = table.into_canonical();
    }

    let book = Codebook::new(sample.kind, table)?;
    let mut page = args.page.open(&inputs)?;
    page.put(|out| match args.page.list_format(args.format) {
        ListFormat::Text => write_table(&book, out),
        ListFormat::Json => write_table_json(&book, out),
    })?;
    page.finish()
}

fn explain(error: CodeError) -> Problem {
    match error {
        CodeError::LimitTooSmall { needed, .. } => {
            Problem::new(error).hint(format!("pass --max-length {needed} or more"))
        }
        other => Problem::new(other),
    }
}
