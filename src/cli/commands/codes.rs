//! `huff codes`.

use anyhow::Result;
use huff::CodeError;
use huff::huffman::{CodeTable, Tree};
use huff::notation::{write_table, write_table_json};
use huff::symbols::{Codebook, add_escape};

use crate::cli::io::message::Problem;
use crate::cli::teach::convention::ConventionFlags;
use crate::cli::teach::page::{ListFormat, PageFlags};
use crate::cli::teach::source::SourceFlags;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff codes --text abracadabra
  huff codes --weights weights.txt -o code.txt
  huff codes --text abracadabra --ties heap --eof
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
    #[command(flatten)]
    rules: ConventionFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (mut sample, inputs) = args.source.sample(&args.page)?;
    if args.escape {
        sample.frequencies = add_escape(sample.kind, sample.frequencies)?;
    }
    let sample = sample.with_end(args.rules.eof)?;
    let limit = (args.max_length).map(|limit| (limit as usize, sample.frequencies.clone()));
    let tree = Tree::with_convention(sample.frequencies, args.rules.convention());
    let mut table = CodeTable::new(tree);
    if let Some((limit, frequencies)) = limit
        && table.iter().any(|(_, code)| code.len() > limit)
    {
        table = CodeTable::with_max_length(frequencies, limit).map_err(explain)?;
    }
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
