//! `huff trace`: every step of the algorithm, explained.

use std::io::Write;

use anyhow::Result;
use huff::huffman::{CodeTable, Tree, Zero};
use huff::symbols::Codebook;

use crate::cli::teach::convention::ConventionFlags;
use crate::cli::teach::draw::Figure;
use crate::cli::teach::page::PageFlags;
use crate::cli::teach::source::{Sample, SourceFlags};
use crate::cli::teach::text::Text;
use crate::cli::teach::trace::{INDENT, Story, introduce, write_slides};

/// Short, and yet it has ties, and codes of three lengths.
const DEMO: &str = "she sells sea shells";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff trace --demo
  huff trace --text abracadabra
  huff trace --weights weights.txt
  huff trace --text abracadabra -o steps.html")]
pub struct Args {
    /// Use a built-in sentence as the text
    #[arg(long, conflicts_with_all = ["files", "text", "weights"])]
    demo: bool,
    /// Leave out the walk that decodes the bits
    #[arg(long)]
    encode_only: bool,
    /// How to show the steps [default: text, or html for -o *.html]
    #[arg(long)]
    format: Option<Format>,
    /// Show all of a long trace on a terminal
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
    Html,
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
    let (sample, convention) = (sample.with_end(args.rules.eof)?, args.rules.convention());
    let tree = Tree::with_convention(sample.frequencies.clone(), convention);
    let book = Codebook::new(sample.kind, CodeTable::new(tree))?;

    let text_file = text.iter().flat_map(|text| &text.input);
    let mut page = args.page.open(inputs.iter().chain(text_file))?;
    if let (Some(Format::Html), _) | (None, Some("html" | "htm")) =
        (args.format, args.page.extension().as_deref())
    {
        write_slides(&mut page, &sample, &book, convention, text.as_mut())?;
        return page.finish();
    }
    let mut story = Story::new(page.is_terminal() && !args.all);
    if sample.frequencies.is_empty() {
        page.put(|out| writeln!(out, "The text is empty: no symbols, no tree and no bits."))?;
        return page.finish();
    }

    if let Some(text) = &mut text {
        introduce(&mut page, text)?;
    }
    page.put(|out| story.counts(out, &sample, text.is_some()))?;
    page.put(|out| {
        let table = book.table();
        story.merges(out, &sample, table.tree(), convention)?;
        let [lighter, other] = if convention.zero() == Zero::First {
            [0, 1]
        } else {
            [1, 0]
        };
        let lesson = format!(
            "Each merge made a branch. The lighter node hangs on its {lighter} edge and the other\n\
             on its {other} edge. Weights are in brackets, and codes on the right."
        );
        story.begin(out, "Draw the tree", &lesson)?;
        Figure::new(table, sample.scale).text(out, INDENT, story.limit(80))?;
        story.table(out, &sample, table)
    })?;
    if let Some(text) = &mut text {
        story.encoding(&mut page, &sample, &book, text)?;
        if !args.encode_only {
            story.decoding(&mut page, &sample, &book, text)?;
        }
    }
    page.put(|out| story.sizes(out, &sample, book.table(), text.is_some()))?;
    page.finish()
}
