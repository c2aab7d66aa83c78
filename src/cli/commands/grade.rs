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
    let (mut answer, file) =
        (source.reading).answer(&args.table, source.text.kind(), source.decimal)?;
    let (mut sample, inputs) = sample(&args, &mut answer, &file)?;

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

/// The weights that the command line names, or else the table's own, or else those of a piped text.
fn sample(args: &Args, answer: &mut Answer, file: &Input) -> Result<(Sample, Vec<Input>)> {
    let source = &args.source;
    let is_named = source.text.text.is_some() || !source.text.files.is_empty();
    let (sample, inputs) = match answer.weights.take() {
        _ if source.weights.is_some() => source.sample(&args.page)?,
        Some(own) if !is_named => (own.into(), Vec::new()),
        _ if !is_named && io::stdin().is_terminal() => return Err(no_weights(file)),
        _ => source.text.count_as(answer.kind, &args.page)?,
    };
    match sample.frequencies.is_empty() {
        true => Err(no_weights(file)),
        false => Ok((sample, inputs)),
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
