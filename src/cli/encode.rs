//! `huff encode`.

use anyhow::Result;
use huff::Symbols;

use super::convert::{Conversion, Direction, FileFlags};
use super::settings::{LevelFlags, ThreadFlag};

/// Compress FILE to FILE.huff, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  huff encode book.txt                   Write book.txt.huff, keep book.txt
  huff encode --best --rm -r logs        Compress a folder's files in place
  huff encode --fast < model.bin > m.huff")]
pub struct Args {
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    threads: ThreadFlag,
    #[command(flatten)]
    level: LevelFlags,
    /// What counts as a symbol; auto, the default, chooses block by block
    #[arg(long, value_name = "KIND")]
    symbols: Option<SymbolsFlag>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SymbolsFlag {
    Auto,
    Bytes,
    Chars,
    Words,
    Phrases,
    U16,
    U32,
    U64,
}

impl From<SymbolsFlag> for Symbols {
    fn from(flag: SymbolsFlag) -> Self {
        match flag {
            SymbolsFlag::Auto => Self::Auto,
            SymbolsFlag::Bytes => Self::Bytes,
            SymbolsFlag::Chars => Self::Chars,
            SymbolsFlag::Words => Self::Words,
            SymbolsFlag::Phrases => Self::Phrases,
            SymbolsFlag::U16 => Self::U16,
            SymbolsFlag::U32 => Self::U32,
            SymbolsFlag::U64 => Self::U64,
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let symbols = args.symbols.map(Symbols::from).unwrap_or_default();
    let options = args
        .threads
        .options()?
        .level(args.level.level())
        .symbols(symbols);
    Conversion {
        direction: Direction::Encode,
        options,
        flags: &args.files,
        also_read: &[],
    }
    .run()
}
