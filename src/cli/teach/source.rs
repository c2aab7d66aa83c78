//! What the teaching commands look at: a text, or weights in place of one.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::huffman::{CodeTable, Frequencies, Weight};
use huff::notation::Weights;
use huff::symbols::{Codebook, Counter, Symbol, SymbolKind, add_end};

use super::blocks::{self, BlockCounter};
use super::convention::ConventionFlags;
use super::page::PageFlags;
use super::recipe::refuse_with;
use super::tables::{DecimalFlag, ReadingFlags};
use super::text::Text;
use crate::cli::io::input::Input;
use crate::cli::io::message::{self, Problem};

#[derive(clap::Args)]
pub struct TextFlags {
    /// The text; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Use STRING as the text
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "files",
        allow_hyphen_values = true
    )]
    pub text: Option<OsString>,
    /// What counts as a symbol [default: bytes]
    #[arg(long, value_name = "KIND")]
    symbols: Option<KindFlag>,
    /// Take N symbols at a time: a text's as they come, or weights as independent
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub blocks: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KindFlag {
    Bytes,
    Chars,
    Words,
    Tokens,
}

impl From<KindFlag> for SymbolKind {
    fn from(flag: KindFlag) -> Self {
        match flag {
            KindFlag::Bytes => Self::Bytes,
            KindFlag::Chars => Self::Chars,
            KindFlag::Words => Self::Words,
            KindFlag::Tokens => Self::Tokens,
        }
    }
}

#[derive(clap::Args)]
pub struct SourceFlags {
    #[command(flatten)]
    pub text: TextFlags,
    /// Take the symbols and their weights from FILE, in place of a text
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "text"])]
    pub weights: Option<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingFlags,
    /// Whether the weight 1.234 has decimals (point) or thousands (comma)
    #[arg(long, value_name = "MARK", requires = "weights")]
    pub decimal: Option<DecimalFlag>,
}

/// Symbols with their weights.
#[derive(Clone)]
pub struct Sample {
    pub kind: SymbolKind,
    pub frequencies: Frequencies<Symbol>,
    /// The weights are those that the user gave, times this.
    pub scale: Weight,
    /// If the symbols are blocks: how many members one has on average.
    pub block_size: Option<f64>,
}

impl TextFlags {
    pub fn kind(&self) -> Option<SymbolKind> {
        self.symbols.map(SymbolKind::from)
    }

    pub fn is_named(&self) -> bool {
        self.text.is_some() || !self.files.is_empty()
    }

    /// Counts all the texts together, and shows each to `inspect`. The inputs returned are those
    /// that the output must be checked against; holding all would run out of descriptors.
    pub fn count(
        &self,
        kind: SymbolKind,
        page: &PageFlags,
        inspect: impl Fn(&Text),
    ) -> Result<(Sample, Vec<Input>)> {
        let mut tally = Tally::new(kind, self.blocks);
        let mut inputs = Vec::new();
        let named = self.files.iter().map(|path| Some(path.as_path()));
        for path in named.chain(self.files.is_empty().then_some(None)) {
            let mut text = Text::open(path, self.text.as_ref())?;
            tally.count(&mut text)?;
            inspect(&text);
            let at_risk = |input: &Input| input.path.is_none() || page.would_replace(input);
            inputs.extend(text.input.filter(at_risk));
        }
        Ok((tally.finish()?, inputs))
    }

    /// The one text of a command that cannot take several.
    pub fn open_one(&self) -> Result<Text> {
        Text::open(only_file(&self.files)?, self.text.as_ref())
    }
}

pub fn only_file(files: &[PathBuf]) -> Result<Option<&Path>> {
    if files.len() > 1 {
        let problem = Problem::usage("there are several inputs, and this takes one");
        return Err(problem.hint("join them with `cat`").into());
    }
    Ok(files.first().map(PathBuf::as_path))
}

impl SourceFlags {
    pub fn sample(&self, page: &PageFlags) -> Result<(Sample, Vec<Input>)> {
        let Some(path) = &self.weights else {
            return self.count_as(self.text.kind().unwrap_or_default(), page);
        };
        let (weights, input) = self.reading.weights(path, self.text.kind(), self.decimal)?;
        let sample = match self.text.blocks {
            Some(size) => blocks::extend(&weights.into(), size)?,
            None => weights.into(),
        };
        Ok((sample, vec![input]))
    }

    pub fn count_as(&self, kind: SymbolKind, page: &PageFlags) -> Result<(Sample, Vec<Input>)> {
        self.text.count(kind, page, |text| self.doubt(text))
    }

    /// Hints at `--weights`, unless the other flags show that a text is meant.
    pub fn doubt(&self, text: &Text) {
        if self.text.files.len() < 2 && self.text.kind().is_none() {
            text.hint_at_weights();
        }
    }
}

/// Counts symbols, or blocks of them.
enum Tally {
    Symbols(SymbolKind, Box<Counter>),
    Blocks(BlockCounter),
}

impl Tally {
    fn new(kind: SymbolKind, blocks: Option<u32>) -> Self {
        match blocks {
            Some(size) => Self::Blocks(BlockCounter::new(kind, size)),
            None => Self::Symbols(kind, Box::new(Counter::new(kind))),
        }
    }

    fn count(&mut self, text: &mut Text) -> Result<()> {
        match self {
            Self::Symbols(_, counter) => text.count(counter),
            Self::Blocks(counter) => counter.count(text),
        }
    }

    fn finish(self) -> Result<Sample> {
        match self {
            Self::Symbols(kind, counter) => Ok(Sample {
                kind,
                frequencies: counter.finish(),
                scale: 1,
                block_size: None,
            }),
            Self::Blocks(counter) => counter.finish(),
        }
    }
}

impl From<Weights> for Sample {
    fn from(weights: Weights) -> Self {
        Self {
            kind: weights.kind(),
            scale: weights.scale(),
            block_size: None,
            frequencies: weights.into_frequencies(),
        }
    }
}

impl Sample {
    /// Counts a text, and leaves it ready to be read again.
    pub fn of_text(text: &mut Text, kind: SymbolKind, blocks: Option<u32>) -> Result<Self> {
        text.spool()?;
        let mut tally = Tally::new(kind, blocks);
        tally.count(text)?;
        text.rewind().map_err(|error| text.unreadable(&error))?;
        tally.finish()
    }

    /// With `eof`, adds the end symbol, whose weight is 1 as the user writes weights.
    pub fn with_end(mut self, eof: bool) -> Result<Self> {
        refuse_with(
            "--eof",
            &[(eof && self.block_size.is_some(), "--blocks")],
            "the end is no member of a block",
        )?;
        if eof && !self.has(&Symbol::End) {
            if self.scale > 1 && self.frequencies.total() <= self.scale {
                message::warn(
                    "EOF weighs 1, as much as all these probabilities; a row for EOF sets its weight",
                );
            }
            self.frequencies = add_end(self.frequencies, self.scale)?;
        }
        Ok(self)
    }

    pub fn has(&self, symbol: &Symbol) -> bool {
        self.frequencies.iter().any(|(known, _)| known == symbol)
    }

    /// Whether `--order numeric` sorts the symbols in another way than `ascending`.
    pub fn has_numeric_order(&self) -> bool {
        let symbols = self.frequencies.iter().map(|(symbol, _)| symbol);
        !symbols.is_sorted_by(|a, b| a.cmp_numeric(b).is_le())
    }

    /// The kind whose heading and quotes suit the symbols in a table.
    pub fn listed_kind(&self) -> SymbolKind {
        self.block_size.map_or(self.kind, |_| SymbolKind::Words)
    }

    pub fn into_codebook(self, rules: &ConventionFlags) -> Result<Codebook> {
        let (sample, recipe) = (self.with_end(rules.eof)?, rules.recipe());
        recipe.warn_of_order(&sample)?;
        Ok(Codebook::new(
            sample.kind,
            recipe.table(&sample.frequencies)?,
        )?)
    }
}

/// What a text costs in a code for its own symbols, in bits per symbol.
pub fn mean_length<S>(table: &CodeTable<S>) -> f64 {
    // Each symbol pays one bit at every branch above it.
    let nodes = table.tree().walk().map(|visit| visit.node());
    let branches = nodes.filter(|node| node.symbol().is_none());
    let bits: f64 = branches
        .filter_map(|node| node.weight())
        .map(|w| w as f64)
        .sum();
    let total = table.tree().root().and_then(|root| root.weight());
    total.map_or(0.0, |total| bits / total as f64)
}
