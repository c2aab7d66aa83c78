//! Reading and saving the tables and weights that a command line names.

use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::NotationError;
use huff::notation::{Answer, DecimalMark, Keys, Reader, Warning, Weights, write_table};
use huff::symbols::{Codebook, SymbolKind};

use super::page::Page;
use crate::cli::io::input::Input;
use crate::cli::io::message::{self, Problem};
use crate::cli::io::output::Output;

/// The heading of the flags that name them.
pub const TABLES: &str = "Tables and bit strings";

/// A file with more warnings than this has one fault many times over.
const MOST_WARNINGS: usize = 10;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading tables and weights")]
pub struct ReadingFlags {
    /// Whether keys that look like numbers are symbols or byte values
    #[arg(long, value_name = "WHAT")]
    keys: Option<KeysFlag>,
    /// The file's encoding, such as windows-1251, if it is not Unicode
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum KeysFlag {
    Symbols,
    Values,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum DecimalFlag {
    Point,
    Comma,
}

impl ReadingFlags {
    /// The table, and its file, which no output may replace.
    pub fn table(&self, path: &Path, kind: Option<SymbolKind>) -> Result<(Codebook, Input)> {
        let reader = self.reader(kind, None)?;
        read(path, |input| reader.table(input))
    }

    /// The weights, and their file, which no output may replace.
    pub fn weights(
        &self,
        path: &Path,
        kind: Option<SymbolKind>,
        decimal: Option<DecimalFlag>,
    ) -> Result<(Weights, Input)> {
        let reader = self.reader(kind, decimal)?;
        read(path, |input| reader.weights(input))
    }

    /// A table to be graded, and its file, which no output may replace. If the
    /// symbols are known to be `numerals`, its key 12 is no byte value.
    pub fn answer(
        &self,
        path: &Path,
        kind: Option<SymbolKind>,
        decimal: Option<DecimalFlag>,
        numerals: bool,
    ) -> Result<(Answer, Input)> {
        let mut reader = self.reader(kind, decimal)?;
        if numerals && self.keys.is_none() {
            reader = reader.keys(Keys::Symbols);
        }
        read(path, |input| reader.answer(input))
    }

    fn reader(&self, kind: Option<SymbolKind>, decimal: Option<DecimalFlag>) -> Result<Reader> {
        let mut reader = match self.keys {
            None => Reader::default(),
            Some(KeysFlag::Symbols) => Reader::default().keys(Keys::Symbols),
            Some(KeysFlag::Values) => Reader::default().keys(Keys::Values),
        };
        reader = match decimal {
            None => reader,
            Some(DecimalFlag::Point) => reader.decimal_mark(DecimalMark::Point),
            Some(DecimalFlag::Comma) => reader.decimal_mark(DecimalMark::Comma),
        };
        if let Some(kind) = kind {
            reader = reader.kind(kind);
        }
        match &self.encoding {
            None => Ok(reader),
            Some(name) => Ok(reader.encoding(name).map_err(|error| {
                Problem::usage(error).hint("use a name such as utf-8, windows-1252 or euc-kr")
            })?),
        }
    }
}

fn read<T>(
    path: &Path,
    parse: impl FnOnce(&mut Input) -> Result<(T, Vec<Warning>), NotationError>,
) -> Result<(T, Input)> {
    let mut input = Input::open(path)?;
    let (content, warnings) = parse(&mut input).map_err(|error| explain(error, &input.name))?;
    for warning in warnings.iter().take(MOST_WARNINGS) {
        message::warn(format!("{}, {warning}", input.name));
    }
    if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
        message::warn(format!("{}: {more} more warnings", input.name));
    }
    Ok((content, input))
}

/// Writes a table, and leaves it to be finished along with the main output.
pub fn save(book: &Codebook, output: Output) -> Result<Output> {
    let mut page = Page::from(output);
    page.put(|out| write_table(book, out))?;
    page.into_output()
}

/// With `--eof`, refuses a table that has no end symbol.
pub fn check_end(book: &Codebook, file: &Input, eof: bool) -> Result<()> {
    if eof && book.end().is_none() {
        let problem = Problem::new(format!(
            "{}: --eof, but the table has no end symbol",
            file.name
        ));
        let hint = "give it a row for EOF, and put quotes around any words beside it";
        return Err(problem.hint(hint).into());
    }
    Ok(())
}

/// Refuses to take both the table and the data from standard input.
pub fn check_one_standard_input(table: &Path, data: &[PathBuf]) -> Result<()> {
    let is_standard = |path: &Path| matches!(path.to_str(), Some("-" | "/dev/stdin"));
    if is_standard(table) && (data.is_empty() || data.iter().any(|path| is_standard(path))) {
        let problem = Problem::usage("the table and the data cannot both be standard input");
        return Err(problem.hint("name a file for one of them").into());
    }
    Ok(())
}

/// An error in a table, weights or a bit string, with the file and what to do.
pub fn explain(error: NotationError, name: &str) -> Problem {
    use NotationError as E;
    let hint = match &error {
        E::Io(error) => return Problem::io(name, "read", error),
        E::NotText { .. } => Some("save it as CSV or as plain text"),
        E::BadEncoding { .. } => Some("save it as UTF-8, or name its encoding with --encoding"),
        E::TooLarge { .. } => Some("check that this is the right file, or use fewer symbols"),
        E::NoEntries { wanted: "code", .. } => {
            Some("write a line for each symbol, such as `a 101`")
        }
        E::NoEntries { .. } => Some("write a line for each symbol, such as `a 0.25`"),
        E::BadByteValue { .. } => {
            Some("if the keys are the symbols themselves, pass --keys symbols")
        }
        E::SameSymbol { .. } => Some("keep one line for each symbol"),
        E::SameCode { .. } | E::Prefix { .. } => Some(
            "no code may start another; a spreadsheet drops leading zeros unless cells are text",
        ),
        E::NotABit { .. } => Some("a bit string holds 0, 1, white space and list punctuation"),
        E::DeadEnd { .. } | E::Unfinished { .. } => {
            Some("check that the bits are complete, and were made with this table")
        }
        _ => None,
    };
    let text = error.to_string();
    let joint = if text.starts_with("line ") { ',' } else { ':' };
    let problem = Problem::new(format!("{name}{joint} {text}"));
    hint.into_iter().fold(problem, Problem::hint)
}
