//! What the teaching commands look at: a text, or weights in place of one.

use std::ffi::OsString;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::huffman::{CodeTable, Frequencies, Tree, Weight};
use huff::symbols::{Codebook, Counter, Symbol, SymbolKind};

use super::input::Input;
use super::message::Problem;
use super::page::PageFlags;
use super::progress::Progress;
use super::tables::{DecimalFlag, ReadingFlags};

#[derive(clap::Args)]
pub struct TextFlags {
    /// The text; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Use STRING as the text
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "files",
        allow_hyphen_values = true
    )]
    text: Option<OsString>,
    /// What counts as a symbol [default: bytes]
    #[arg(long, value_name = "KIND")]
    symbols: Option<KindFlag>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum KindFlag {
    Bytes,
    Chars,
    Words,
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
    decimal: Option<DecimalFlag>,
}

/// Symbols with their weights.
pub struct Sample {
    pub kind: SymbolKind,
    pub frequencies: Frequencies<Symbol>,
    /// The weights are those that the user gave, times this.
    pub scale: Weight,
}

impl TextFlags {
    pub fn kind(&self) -> Option<SymbolKind> {
        self.symbols.map(|flag| match flag {
            KindFlag::Bytes => SymbolKind::Bytes,
            KindFlag::Chars => SymbolKind::Chars,
            KindFlag::Words => SymbolKind::Words,
        })
    }

    /// Counts all the texts together. The inputs returned are those that the
    /// output must be checked against; holding all would run out of descriptors.
    pub fn count(&self, page: &PageFlags) -> Result<(Sample, Vec<Input>)> {
        let kind = self.kind().unwrap_or_default();
        let mut counter = Counter::new(kind);
        let mut inputs = Vec::new();
        let named = self.files.iter().map(|path| Some(path.as_path()));
        for path in named.chain(self.files.is_empty().then_some(None)) {
            let mut text = Text::open(path, self.text.as_ref())?;
            text.count(&mut counter)?;
            let at_risk = |input: &Input| input.path.is_none() || page.would_replace(input);
            inputs.extend(text.input.filter(at_risk));
        }
        Ok((Sample::counted(kind, counter), inputs))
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
            return self.text.count(page);
        };
        let (weights, input) = self.reading.weights(path, self.text.kind(), self.decimal)?;
        let sample = Sample {
            kind: weights.kind(),
            scale: weights.scale(),
            frequencies: weights.into_frequencies(),
        };
        Ok((sample, vec![input]))
    }
}

impl Sample {
    fn counted(kind: SymbolKind, counter: Counter) -> Self {
        Self {
            kind,
            frequencies: counter.finish(),
            scale: 1,
        }
    }

    pub fn into_codebook(self) -> Result<Codebook> {
        let table = CodeTable::new(Tree::new(self.frequencies));
        Ok(Codebook::new(self.kind, table)?)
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

trait Rereadable: Read + Seek {}

impl<T: Read + Seek> Rereadable for T {}

/// A file, standard input, or a string from the command line.
pub struct Text {
    pub name: String,
    pub input: Option<Input>,
    /// Stands in for the input: the string, or the copy of a pipe.
    copy: Option<Box<dyn Rereadable>>,
    start: u64,
}

impl Text {
    /// The `string` if there is one, else the file, else standard input.
    pub fn open(path: Option<&Path>, string: Option<&OsString>) -> Result<Self> {
        Ok(match string {
            Some(string) => Self::of_string("--text", string.as_encoded_bytes()),
            None => Input::open(path.unwrap_or(Path::new("-")))?.into(),
        })
    }

    pub fn of_string(name: &str, bytes: &[u8]) -> Self {
        Self {
            name: name.into(),
            input: None,
            copy: Some(Box::new(Cursor::new(bytes.to_vec()))),
            start: 0,
        }
    }

    /// Counts the text, and leaves it ready to be read again.
    pub fn sample(&mut self, kind: SymbolKind) -> Result<Sample> {
        self.spool()?;
        let mut counter = Counter::new(kind);
        self.count(&mut counter)?;
        self.rewind().map_err(|error| self.unreadable(&error))?;
        Ok(Sample::counted(kind, counter))
    }

    /// Goes back to the start, which [`sample`](Self::sample) makes possible.
    pub fn rewind(&mut self) -> io::Result<()> {
        let start = SeekFrom::Start(self.start);
        self.source().seek(start).map(drop)
    }

    pub fn unreadable(&self, error: &io::Error) -> Problem {
        Problem::io(&self.name, "read", error)
    }

    /// Shows a progress bar while the result lives, if `wanted`.
    pub fn progress(&self, wanted: bool) -> Option<Progress> {
        let input = self.input.as_ref().filter(|input| !input.is_terminal())?;
        Some(Progress::start(input, wanted))
    }

    fn count(&mut self, counter: &mut Counter) -> Result<()> {
        let _progress = self.progress(self.copy.is_none());
        Ok((counter.count(self.source())).map_err(|error| self.unreadable(&error))?)
    }

    /// Copies what cannot be read twice to a file that has no name.
    fn spool(&mut self) -> Result<()> {
        if let Ok(start) = self.source().stream_position() {
            self.start = start;
            return Ok(());
        }
        let copy = tempfile::tempfile().and_then(|mut copy| {
            io::copy(self.source(), &mut copy)?;
            copy.rewind().map(|()| copy)
        });
        self.copy = Some(Box::new(copy.map_err(|error| {
            Problem::io(&self.name, "copy it for a second pass", &error)
                .hint("set TMPDIR to a folder with room, or name a regular file")
        })?));
        Ok(())
    }

    fn source(&mut self) -> &mut dyn Rereadable {
        match &mut self.copy {
            Some(copy) => &mut **copy,
            None => self.input.as_mut().expect("a text is a copy or an input"),
        }
    }
}

impl From<Input> for Text {
    fn from(input: Input) -> Self {
        Self {
            name: input.name.clone(),
            input: Some(input),
            copy: None,
            start: 0,
        }
    }
}

impl Read for Text {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        self.source().read(space)
    }
}
