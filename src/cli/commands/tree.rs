//! `huff tree`.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::io::message::Problem;
use crate::cli::teach::convention::{ConventionFlags, SHAPING};
use crate::cli::teach::draw::Figure;
use crate::cli::teach::page::PageFlags;
use crate::cli::teach::source::SourceFlags;
use crate::cli::teach::tables::check_end;

/// A terminal gets this many lines: enough for the bytes of any English book.
const TERMINAL_LINES: usize = 200;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff tree --text abracadabra
  huff tree --weights weights.txt -o tree.svg
  huff tree --codes code.txt --format dot | dot -Tpdf > tree.pdf")]
pub struct Args {
    /// Draw the tree of this code table, in place of a text's
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "text", "weights"])]
    #[arg(conflicts_with_all = SHAPING)]
    codes: Option<PathBuf>,
    /// How to draw [default: text, or by the extension of -o]
    #[arg(long)]
    format: Option<Format>,
    /// Show all of a huge tree on a terminal
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    rules: ConventionFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Dot,
    Svg,
    Json,
}

pub fn run(args: Args) -> Result<()> {
    let format = args.format.map_or_else(|| format_of(&args.page), Ok)?;
    let (book, scale, inputs) = match &args.codes {
        Some(path) => {
            let (book, input) = args.source.reading.table(path, args.source.text.kind())?;
            check_end(&book, &input, args.rules.eof)?;
            (book, 1, vec![input])
        }
        None => {
            let (sample, inputs) = args.source.sample(&args.page)?;
            let scale = sample.scale;
            (sample.into_codebook(&args.rules)?, scale, inputs)
        }
    };

    let figure = Figure::new(book.table(), scale);
    let mut page = args.page.open(&inputs)?;
    let most_lines = (page.is_terminal() && !args.all).then_some(TERMINAL_LINES);
    page.put(|out| match format {
        Format::Text => figure.text(out, "", most_lines),
        Format::Dot => figure.dot(out),
        Format::Svg => figure.svg(out),
        Format::Json => figure.json(out),
    })?;
    page.finish()
}

fn format_of(page: &PageFlags) -> Result<Format> {
    Ok(match page.extension().as_deref() {
        Some("dot" | "gv") => Format::Dot,
        Some("svg") => Format::Svg,
        Some("json") => Format::Json,
        Some(picture @ ("png" | "pdf" | "jpg" | "jpeg" | "gif" | "eps")) => {
            let problem = Problem::usage(format!("huff draws no .{picture} files"));
            let hint = "write a .svg file and convert it, or pipe --format dot into Graphviz";
            return Err(problem.hint(hint).into());
        }
        _ => Format::Text,
    })
}
