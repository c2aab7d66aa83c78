//! The table that `encode` and `decode` are given: as codes, or as weights to build them from.

use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::symbols::{Codebook, SymbolKind};

use super::convention::{ConventionFlags, SHAPING};
use super::source::Sample;
use super::tables::{DecimalFlag, ReadingFlags, TABLES, check_end};
use crate::cli::io::input::Input;
use crate::cli::io::message::Problem;

#[derive(clap::Args)]
pub struct GivenFlags {
    /// The code table of the bit string, or of a .huff file that holds none
    #[arg(long, value_name = "TABLE", group = "table", help_heading = TABLES)]
    #[arg(conflicts_with_all = SHAPING)]
    pub codes: Option<PathBuf>,
    /// In place of --codes: the table that `huff codes` builds from these weights
    #[arg(long, value_name = "FILE", group = "table", help_heading = TABLES)]
    weights: Option<PathBuf>,
    #[command(flatten)]
    pub rules: ConventionFlags,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Whether the weight 1.234 has decimals (point) or thousands (comma)
    #[arg(long, value_name = "MARK", requires = "weights")]
    decimal: Option<DecimalFlag>,
}

impl GivenFlags {
    pub fn path(&self) -> Option<&Path> {
        self.codes.as_deref().or(self.weights.as_deref())
    }

    /// The table at [`path`](Self::path), and its file, which no output may replace.
    pub fn table(&self, path: &Path, kind: Option<SymbolKind>) -> Result<(Codebook, Input)> {
        if self.codes.is_some() {
            let (book, input) = self
                .reading
                .table(path, kind, self.rules.numbers_by_value()?)?;
            check_end(&book, &input, self.rules.eof)?;
            return Ok((book, input));
        }
        let (weights, input) = self.reading.weights(path, kind, self.decimal)?;
        Ok((Sample::from(weights).into_codebook(&self.rules)?, input))
    }

    /// Refuses conventions where no tree is built for them to shape.
    pub fn check_unused(&self) -> Result<()> {
        if self.rules.any_given() {
            let problem =
                Problem::usage("--ties, --order, --zero and --eof are for tables and bit strings");
            return Err(problem
                .hint("pass --weights FILE or, to encode, --bits")
                .into());
        }
        Ok(())
    }
}

/// Refuses tokens for a .huff file, which must give back every byte.
pub fn check_lossless(kind: Option<SymbolKind>) -> Result<()> {
    if kind == Some(SymbolKind::Tokens) {
        let problem =
            Problem::usage("tokens do not keep the white space, so no .huff file is made of them");
        return Err(problem
            .hint("pass --bits for a bit string, or use --symbols words")
            .into());
    }
    Ok(())
}
