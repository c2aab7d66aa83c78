//! `huff grade`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use huff::notation::Answer;
use huff::symbols::{Symbol, SymbolKind, add_escape};

use crate::cli::io::input::Input;
use crate::cli::io::message::{Problem, Reported};
use crate::cli::teach::grade::Grade;
use crate::cli::teach::page::{ListFormat, PageFlags};
use crate::cli::teach::source::{Sample, SourceFlags};
use crate::cli::teach::tables::check_one_standard_input;

#[derive(clap::Args)]
#[command(after_help = "\
The exit status is 0 only for an optimal code.

Examples:
  huff grade mine.txt --text abracadabra
  huff grade mine.txt --weights weights.txt
  huff grade lecture.txt                  The table has a column of weights")]
pub struct Args {
    /// The code table to judge
    table: PathBuf,
    /// The code must have the end symbol EOF, of weight 1
    #[arg(long)]
    eof: bool,
    /// How to print [default: text, or json for -o *.json]
    #[arg(long)]
    format: Option<ListFormat>,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    source: SourceFlags,
}

pub fn run(args: Args) -> Result<()> {
    let source = &args.source;
    let named: Vec<PathBuf> = source
        .weights
        .iter()
        .chain(&source.text.files)
        .cloned()
        .collect();
    if !named.is_empty() {
        check_one_standard_input(&args.table, &named)?;
    }
    let weighed = source.weights.as_ref().map(|_| source.sample(&args.page));
    let weighed = weighed.transpose()?;
    let numerals = weighed
        .as_ref()
        .is_some_and(|(sample, _)| has_numerals(sample));
    let (mut answer, file) =
        (source.reading).answer(&args.table, source.text.kind(), source.decimal, numerals)?;
    let (mut sample, inputs) = weighed.map_or_else(|| sample(&args, &mut answer, &file), Ok)?;
    if sample.frequencies.is_empty() {
        return Err(no_weights(&file));
    }

    // What `huff codes` needs, besides a convention, to come to these symbols.
    let mut flags = Vec::new();
    if sample.kind != SymbolKind::Bytes {
        flags.push(format!("--symbols {}", sample.kind));
    }
    let has = |wanted: Symbol| answer.codes.iter().any(|(symbol, _)| *symbol == wanted);
    if has(Symbol::Escape) && !sample.has(&Symbol::Escape) {
        sample.frequencies = add_escape(sample.kind, sample.frequencies)?;
        flags.push("--escape".into());
    }
    if (args.eof || has(Symbol::End)) && !sample.has(&Symbol::End) {
        sample = sample.with_end(true)?;
        flags.push("--eof".into());
    }

    let grade = Grade::new(&answer.codes, &sample)?;
    let mut page = args.page.open(inputs.iter().chain([&file]))?;
    page.put(|out| match args.page.list_format(args.format) {
        ListFormat::Text => grade.text(out, &flags),
        ListFormat::Json => grade.json(out, &flags),
    })?;
    page.finish()?;
    match grade.is_optimal() {
        true => Ok(()),
        false => Err(Reported(1).into()),
    }
}

/// Whether the symbols are numbers of which some have several digits, as those of a long list are.
fn has_numerals(sample: &Sample) -> bool {
    let mut texts = sample
        .frequencies
        .iter()
        .filter_map(|(symbol, _)| symbol.bytes());
    sample.kind != SymbolKind::Bytes && texts.all(|text| text.iter().all(u8::is_ascii_digit))
}

/// The counts of a named text, or else the table's own weights, or else the counts of a piped text.
fn sample(args: &Args, answer: &mut Answer, file: &Input) -> Result<(Sample, Vec<Input>)> {
    let text = &args.source.text;
    let is_named = text.text.is_some() || !text.files.is_empty();
    match answer.weights.take() {
        Some(own) if !is_named => Ok((own.into(), Vec::new())),
        _ if !is_named && io::stdin().is_terminal() => Err(no_weights(file)),
        _ => text.count_as(answer.kind, &args.page),
    }
}

fn no_weights(table: &Input) -> anyhow::Error {
    let problem = Problem::usage(format!(
        "there is no text or weights to grade {} by",
        table.name
    ));
    let hint = "name a FILE, pass --text or --weights, or give the table a column headed `weight`";
    problem.hint(hint).into()
}
