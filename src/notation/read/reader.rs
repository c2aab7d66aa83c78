//! The stages of reading in order, and the last of them: checking the entries.

use std::io::Read;

use encoding_rs::Encoding;
use foldhash::HashMap;

use super::cells::cell::Row;
use super::cells::header::{Role, Wanted, named_kind};
use super::cells::number::DecimalMark;
use super::cells::quoting::{quote, shorten};
use super::cells::warning::{Warning, Warnings};
use super::decode::{Decoded, decode};
use super::shape::body;
use super::shape::columns::{self, Columns};
use super::shape::total::drop_total;
use super::values::keys::{KeyReader, Keys};
use super::values::weights::{Column, Weights};
use super::{limits, split};
use crate::error::{CodeError, NotationError};
use crate::huffman::{BitString, CodeTable, Frequencies};
use crate::symbols::{Codebook, Symbol, SymbolKind};

/// Reads code tables and weights as people write them.
///
/// A file may hold up to 512 MiB and 8 million symbols. Scaled to whole numbers,
/// its weights may add up to 38 digits.
///
/// ```
/// use huff::notation::Reader;
///
/// let (weights, warnings) = Reader::default().weights(&b"a;0,25\nb;0,75\n"[..])?;
/// assert_eq!(weights.scale(), 4);
/// assert_eq!(weights.into_frequencies().total(), 4);
/// assert!(warnings.is_empty());
/// # Ok::<(), huff::NotationError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    keys: Option<Keys>,
    decimal_mark: Option<DecimalMark>,
    encoding: Option<&'static Encoding>,
    kind: Option<SymbolKind>,
}

/// The entries of a file, with their values still in cells.
struct Entries<'a> {
    rows: Vec<Row<'a>>,
    symbols: Vec<Symbol>,
    value: usize,
    /// The kind of the symbols, and whether the header names one.
    kind: SymbolKind,
    kind_is_named: bool,
    decimal_point: bool,
    warnings: Warnings,
}

impl Reader {
    /// Says what keys that look like numbers stand for, whatever the file suggests.
    #[must_use]
    pub fn keys(mut self, keys: Keys) -> Self {
        self.keys = Some(keys);
        self
    }

    /// Says whether `1.234` has decimals or thousands.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Sets the kind of the symbols. One that does not fit it is an error.
    #[must_use]
    pub fn kind(mut self, kind: SymbolKind) -> Self {
        self.kind = Some(kind);
        self
    }

    /// Names the encoding of a file without a byte-order mark, such as `windows-1251`.
    ///
    /// # Errors
    ///
    /// [`NotationError::UnknownEncoding`] unless the WHATWG Encoding Standard has the name.
    pub fn encoding(mut self, name: &str) -> Result<Self, NotationError> {
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        let name = name.to_owned();
        self.encoding = Some(encoding.ok_or(NotationError::UnknownEncoding { name })?);
        Ok(self)
    }

    /// Reads a code table.
    ///
    /// # Errors
    ///
    /// If the text is no prefix code, or could mean two. The error gives the line.
    pub fn table(&self, input: impl Read) -> Result<(Codebook, Vec<Warning>), NotationError> {
        let text = self.text(input)?;
        let entries = self.entries(&text, Wanted::Codes)?;
        let cell = |entry: usize| &entries.rows[entry].cells[entries.value];
        let mut codes = Vec::with_capacity(entries.rows.len());
        for (entry, symbol) in entries.symbols.iter().enumerate() {
            let digits = cell(entry).code().ok_or_else(|| NotationError::BadCode {
                line: entries.rows[entry].line,
                symbol: quote(symbol),
                found: cell(entry).shown(),
            })?;
            codes.push(digits);
        }
        let pairs = entries
            .symbols
            .iter()
            .cloned()
            .zip(codes.iter().map(|code| pack(code)));
        let table = CodeTable::from_codes(pairs).map_err(|clash| entries.blame(clash))?;
        Ok((Codebook::new(entries.kind, table)?, entries.warnings.0))
    }

    /// Reads weights. Symbols of weight zero are left out, with a warning.
    ///
    /// # Errors
    ///
    /// If a weight is negative or no number, none is above zero, a symbol comes
    /// twice, or the text could mean two things. The error gives the line.
    pub fn weights(&self, input: impl Read) -> Result<(Weights, Vec<Warning>), NotationError> {
        let text = self.text(input)?;
        let mut entries = self.entries(&text, Wanted::Weights)?;
        let (rows, symbols, at) = (&entries.rows, &entries.symbols, entries.value);
        let by_syntax = entries.decimal_point.then_some(DecimalMark::Point);
        let (weights, scale) =
            Column { rows, at, symbols }.read(self.decimal_mark.or(by_syntax))?;

        let mut seen = HashMap::with_capacity_and_hasher(symbols.len(), Default::default());
        for (second, symbol) in symbols.iter().enumerate() {
            if let Some(first) = seen.insert(symbol, second) {
                return Err(entries.blame(CodeError::SameSymbol { first, second }));
            }
        }
        let zeros: Vec<usize> = (0..weights.len()).filter(|&at| weights[at] == 0).collect();
        match zeros[..] {
            // The counts of an empty text are a header alone, and they read back.
            [] if rows.is_empty() && !entries.kind_is_named => {
                let (line, wanted) = (1, Wanted::Weights.noun());
                return Err(NotationError::NoEntries { line, wanted });
            }
            [] => {}
            _ if zeros.len() == weights.len() => return Err(NotationError::AllZero),
            [first, ref more @ ..] => {
                let symbol = quote(&symbols[first]);
                let message = match more.len() {
                    0 => format!("{symbol} has weight zero, and is left out"),
                    more => format!("{symbol} and {more} more have weight zero, and are left out"),
                };
                entries.warnings.add(&rows[first], message);
            }
        }
        let codes = || rows.iter().map(|row| row.cells[at].code());
        if codes().all(|code| code.is_some())
            && codes().flatten().any(|code| code.starts_with("01"))
        {
            entries
                .warnings
                .add(&rows[0], "these weights look like the codes of a table");
        }

        let weights = Weights {
            kind: entries.kind,
            frequencies: Frequencies::from_weights(entries.symbols.into_iter().zip(weights))?,
            scale,
        };
        Ok((weights, entries.warnings.0))
    }

    fn text(&self, input: impl Read) -> Result<Decoded, NotationError> {
        decode(limits::read_all(input)?, self.encoding)
    }

    fn entries<'a>(
        &self,
        decoded: &'a Decoded,
        wanted: Wanted,
    ) -> Result<Entries<'a>, NotationError> {
        let sheet = split::split(&decoded.text, wanted)?;
        let (decimal_point, delimited) = (sheet.decimal_point, sheet.keeps_places);
        let mut warnings = Warnings::default();
        let mut body = body::find(sheet, wanted, &mut warnings)?;
        let columns = match body.rows.is_empty() {
            true => Columns::of_header(&body.roles),
            false => columns::recognise(&mut body, wanted)?,
        };
        limits::check_symbols(body.rows.len())?;
        if wanted == Wanted::Weights {
            drop_total(&mut body, &columns, &mut warnings);
        }

        // Spreadsheets save text in a code page, while programs print bytes.
        let raw_bytes = decoded.guessed && (columns.role.is_number() || !delimited);
        let foreign = |row: &&Row| !row.cells[columns.key].text.is_ascii();
        if let Some(row) = body.rows.iter().find(foreign).filter(|_| decoded.guessed) {
            let reading = if raw_bytes {
                "plain bytes"
            } else {
                "Windows-1252"
            };
            let doubt = format!("the file is not UTF-8, and its symbols are read as {reading}");
            warnings.add(row, format!("{doubt}; --encoding names another encoding"));
        }
        let mut keys = KeyReader {
            wanted,
            keys: self.keys,
            raw_bytes,
            warnings: &mut warnings,
        };
        let symbols = keys.read(&body.rows, &columns)?;
        Ok(Entries {
            kind: self.kind_of(&symbols, &body.rows, columns.role)?,
            kind_is_named: named_kind(columns.role).is_some(),
            rows: body.rows,
            symbols,
            value: columns.value,
            decimal_point,
            warnings,
        })
    }

    fn kind_of(
        &self,
        symbols: &[Symbol],
        rows: &[Row],
        role: Role,
    ) -> Result<SymbolKind, NotationError> {
        let Some(kind) = self.kind else {
            let narrowest = SymbolKind::narrowest(symbols.iter().filter_map(Symbol::bytes));
            return Ok(narrowest.max(named_kind(role).unwrap_or_default()));
        };
        let too_wide = |(symbol, _): &(&Symbol, &Row)| SymbolKind::narrowest(symbol.bytes()) > kind;
        match symbols.iter().zip(rows).find(too_wide) {
            Some((symbol, row)) => Err(row.malformed(format!(
                "{} is more than one symbol if the symbols are {kind}; leave out --symbols",
                quote(symbol)
            ))),
            None => Ok(kind),
        }
    }
}

impl Entries<'_> {
    /// Restates a clash between two entries in the file's own terms.
    fn blame(&self, clash: CodeError) -> NotationError {
        let line = |entry: usize| self.rows[entry].line;
        let symbol = |entry: usize| quote(&self.symbols[entry]);
        let code = |entry: usize| {
            let digits = self.rows[entry].cells[self.value].code();
            shorten(&digits.unwrap_or_default())
        };
        match clash {
            CodeError::SameSymbol { first, second } => NotationError::SameSymbol {
                line: line(second),
                symbol: symbol(second),
                other_line: line(first),
            },
            CodeError::SameCode { first, second } => NotationError::SameCode {
                line: line(second),
                symbol: symbol(second),
                code: code(second),
                other_symbol: symbol(first),
                other_line: line(first),
            },
            CodeError::Prefix { shorter, longer } => NotationError::Prefix {
                line: line(shorter),
                symbol: symbol(shorter),
                code: code(shorter),
                other_symbol: symbol(longer),
                other_code: code(longer),
                other_line: line(longer),
            },
            other => other.into(),
        }
    }
}

/// Packs ASCII digits eight at a time: a deep table holds millions.
fn pack(digits: &str) -> BitString {
    let byte =
        |digits: &[u8]| digits.iter().fold(0, |byte, d| byte << 1 | d & 1) << (8 - digits.len());
    let mut bits = BitString::from_vec(digits.as_bytes().chunks(8).map(byte).collect());
    bits.truncate(digits.len());
    bits
}
