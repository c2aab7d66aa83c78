//! `huff trace`: every step of the algorithm, explained.

use std::io::Write;

use anyhow::Result;
use huff::symbols::Codebook;

use crate::cli::teach::draw::Figure;
use crate::cli::teach::page::PageFlags;
use crate::cli::teach::source::{Sample, SourceFlags};
use crate::cli::teach::text::Text;
use crate::cli::teach::trace::{INDENT, Story, introduce};

/// Short, and yet it has ties, and codes of three lengths.
const DEMO: &str = "she sells sea shells";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff trace --demo
  huff trace --text abracadabra
  huff trace --weights weights.txt")]
pub struct Args {
    /// Use a built-in sentence as the text
    #[arg(long, conflicts_with_all = ["files", "text", "weights"])]
    demo: bool,
    /// Leave out the walk that decodes the bits
    #[arg(long)]
    encode_only: bool,
    /// Show all of a long trace on a terminal
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    source: SourceFlags,
}

pub fn run(args: Args) -> Result<()> {
    let mut text = match (args.demo, &args.source.weights) {
        (true, _) => Some(Text::of_string("the demo", DEMO.as_bytes())),
        (_, None) => Some(args.source.text.open_one()?),
        (_, Some(_)) => None,
    };
    let (sample, inputs) = match &mut text {
        Some(text) => (
            Sample::of_text(text, args.source.text.kind().unwrap_or_default())?,
            Vec::new(),
        ),
        None => args.source.sample(&args.page)?,
    };
    let text_file = text.iter().flat_map(|text| &text.input);
    let mut page = args.page.open(inputs.iter().chain(text_file))?;
    let mut story = Story::new(page.is_terminal() && !args.all);
    if sample.frequencies.is_empty() {
        page.put(|out| writeln!(out, "The text is empty: no symbols, no tree and no bits."))?;
        return page.finish();
    }

    if let Some(text) = &mut text {
        introduce(&mut page, text)?;
    }
    page.put(|out| story.counts(out, &sample, text.is_some()))?;
    let table = page.put(|out| story.merges(out, &sample))?;
    page.put(|out| {
        let lesson = "Each merge made a branch. The lighter node hangs on its 0 edge and the other\n\
                      on its 1 edge. Weights are in brackets, and codes on the right.";
        story.begin(out, "Draw the tree", lesson)?;
        Figure::new(&table, sample.scale).text(out, INDENT, story.limit(80))?;
        story.table(out, &sample, &table)
    })?;
    let book = Codebook::new(sample.kind, table)?;
    if let Some(text) = &mut text {
        story.encoding(&mut page, &sample, &book, text)?;
        if !args.encode_only {
            story.decoding(&mut page, &sample, &book, text)?;
        }
    }
    page.put(|out| story.sizes(out, &sample, book.table(), text.is_some()))?;
    page.finish()
}
