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
use super::shape::columns::{self, Columns};
use super::shape::total::drop_total;
use super::shape::{body, extra};
use super::values::codes;
use super::values::keys::{KeyReader, Keys};
use super::values::weights::{Column, Weights};
use super::{limits, saved, split};
use crate::error::{CodeError, NotationError};
use crate::huffman::{BitString, CodeTable, Frequencies, Radix, digits};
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
    numeric_order: bool,
}

/// A table as someone wrote it, which need not be a prefix code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<Code = BitString> {
    /// The kind that the file names, or else the narrowest that fits its symbols.
    pub kind: SymbolKind,
    /// Each symbol with its code, in the file's order.
    pub codes: Vec<(Symbol, Code)>,
    /// The table's own column of weights, if it has one.
    pub weights: Option<Weights>,
}

/// The entries of a file, with their values still in cells.
struct Entries<'a> {
    rows: Vec<Row<'a>>,
    symbols: Vec<Symbol>,
    columns: Columns,
    /// The column of weights beside a table's codes.
    weights: Option<usize>,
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

    /// Numbers a table of lengths in the order of [`Symbol::cmp_numeric`], 2 before 10.
    #[must_use]
    pub fn numeric_order(mut self) -> Self {
        self.numeric_order = true;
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

    /// Reads a code table. One that gives only lengths is numbered canonically.
    ///
    /// # Errors
    ///
    /// If the text is no prefix code, or could mean two. The error gives the line.
    pub fn table(&self, input: impl Read) -> Result<(Codebook, Vec<Warning>), NotationError> {
        let text = self.text(input)?;
        let may_be_saved = !text.guessed
            && self.keys.is_none()
            && self.kind.is_none_or(|kind| kind == SymbolKind::Words);
        if may_be_saved && let Some(book) = saved::table_of_words(&text.text) {
            return Ok((book, Vec::new()));
        }
        let mut entries = self.entries(&text.text, text.guessed, Wanted::Codes, Radix::BINARY)?;
        let codes = self.codes(&mut entries, Radix::BINARY, codes::pack)?;
        let pairs = entries.symbols.iter().cloned().zip(codes);
        let table = CodeTable::from_codes(pairs).map_err(|clash| entries.blame(clash))?;
        let book = Codebook::new(entries.kind, table)?.with_end_name(entries.end_name());
        Ok((book, entries.warnings.0))
    }

    /// Reads a table in order to judge it: its codes may clash. Results below it,
    /// such as `L = 2.45`, are left out with a warning.
    ///
    /// # Errors
    ///
    /// If a code is not binary, a symbol comes twice, or the text could mean two things.
    pub fn answer(&self, input: impl Read) -> Result<(Answer, Vec<Warning>), NotationError> {
        self.answer_as(input, Radix::BINARY, codes::pack)
    }

    /// Like [`answer`](Self::answer) in any radix, with each code as a string of digits.
    ///
    /// # Errors
    ///
    /// Also if the radix is above 2, and the table gives only lengths.
    pub fn answer_in(
        &self,
        radix: Radix,
        input: impl Read,
    ) -> Result<(Answer<String>, Vec<Warning>), NotationError> {
        self.answer_as(input, radix, str::to_owned)
    }

    fn answer_as<Code>(
        &self,
        input: impl Read,
        radix: Radix,
        make: fn(&str) -> Code,
    ) -> Result<(Answer<Code>, Vec<Warning>), NotationError> {
        let Decoded { text, guessed } = self.text(input)?;
        let read = |text| {
            let mut entries = self.entries(text, guessed, Wanted::Codes, radix)?;
            entries.check_distinct()?;
            Ok::<_, NotationError>((self.codes(&mut entries, radix, make)?, entries))
        };
        // A line is taken for a result only if it cannot be an entry.
        let mut results = Warnings::default();
        let (codes, mut entries) = read(&text).or_else(|error| {
            let table = split::without_results(&text, &mut results);
            let shorter = (!results.0.is_empty()).then(|| read(table).ok()).flatten();
            shorter.filter(|(codes, _)| codes.len() > 1).ok_or(error)
        })?;
        entries.warnings.0.extend(results.0);
        let codes = entries.symbols.iter().cloned().zip(codes).collect();
        let weights = entries.weights.and_then(|at| {
            let weights = entries.weigh(at, self.decimal_mark);
            let doubt = |error| format!("the column of weights is left out ({error})");
            weights
                .map_err(|error| entries.warnings.add(&entries.rows[0], doubt(error)))
                .ok()
        });
        let kind = entries.kind;
        Ok((
            Answer {
                kind,
                codes,
                weights,
            },
            entries.warnings.0,
        ))
    }

    /// Reads weights. Bare numbers are those of the symbols `1` to `n`. Symbols of
    /// weight zero are left out, with a warning.
    ///
    /// # Errors
    ///
    /// If a weight is negative or no number, none is above zero, a symbol comes
    /// twice, or the text could mean two things. The error gives the line.
    pub fn weights(&self, input: impl Read) -> Result<(Weights, Vec<Warning>), NotationError> {
        let text = self.text(input)?;
        let mut entries = self.entries(&text.text, text.guessed, Wanted::Weights, Radix::BINARY)?;
        // The counts of an empty text are a header alone, and they read back.
        if entries.rows.is_empty() && !entries.kind_is_named {
            let (line, wanted) = (1, Wanted::Weights.noun());
            return Err(NotationError::NoEntries { line, wanted });
        }
        let weights = entries.weigh(entries.columns.value, self.decimal_mark)?;
        Ok((weights, entries.warnings.0))
    }

    fn text(&self, input: impl Read) -> Result<Decoded, NotationError> {
        let mut decoded = decode(limits::read_all(input)?, self.encoding)?;
        split::respell(&mut decoded.text);
        Ok(decoded)
    }

    fn entries<'a>(
        &self,
        text: &'a str,
        guessed: bool,
        wanted: Wanted,
        radix: Radix,
    ) -> Result<Entries<'a>, NotationError> {
        let mut warnings = Warnings::default();
        let sheet = split::split(text, wanted, &mut warnings)?;
        let (decimal_point, delimited) = (sheet.decimal_point, sheet.keeps_places);
        let mut body = body::find(sheet, wanted, radix, &mut warnings)?;
        let columns = match body.rows.is_empty() {
            true => Columns::of_header(&body.roles),
            false => columns::recognise(&mut body, wanted)?,
        };
        limits::check_symbols(body.rows.len())?;
        if wanted == Wanted::Weights {
            drop_total(
                &mut body.rows,
                [columns.key, columns.value],
                columns.role,
                &mut warnings,
            );
        } else if columns.are_lengths {
            codes::drop_unused(&mut body.rows, columns.value, &mut warnings);
        }
        let weights = extra::account(&body, &columns, wanted, &mut warnings)?;

        // Spreadsheets save text in a code page, while programs print bytes.
        let raw_bytes = guessed && (columns.role.is_number() || !delimited);
        let foreign = |row: &&Row| !row.cells[columns.key].text.is_ascii();
        if let Some(row) = body.rows.iter().find(foreign).filter(|_| guessed) {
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
            of_tokens: self.kind == Some(SymbolKind::Tokens),
            warnings: &mut warnings,
        };
        let symbols = keys.read(&body.rows, &columns)?;
        Ok(Entries {
            kind: self.kind_of(&symbols, &body.rows, columns.role)?,
            kind_is_named: named_kind(columns.role).is_some(),
            rows: body.rows,
            symbols,
            columns,
            weights,
            decimal_point,
            warnings,
        })
    }

    fn codes<Code>(
        &self,
        entries: &mut Entries,
        radix: Radix,
        make: fn(&str) -> Code,
    ) -> Result<Vec<Code>, NotationError> {
        let (rows, at, symbols) = (&entries.rows, entries.columns.value, &entries.symbols);
        if !entries.columns.are_lengths || rows.is_empty() {
            return codes::read(rows, at, symbols, radix, make);
        }
        if radix != Radix::BINARY {
            return Err(rows[0].malformed("lengths alone give a binary code; add the codes"));
        }
        let codes = codes::number(rows, at, symbols, self.numeric_order, &mut entries.warnings)?;
        Ok(codes.iter().map(|code| make(&digits(code))).collect())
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
    fn weigh(&mut self, at: usize, mark: Option<DecimalMark>) -> Result<Weights, NotationError> {
        let (rows, symbols) = (&self.rows, &self.symbols);
        let mark = mark.or(self.decimal_point.then_some(DecimalMark::Point));
        let (weights, scale) = Column { rows, at, symbols }.read(mark, &mut self.warnings)?;
        self.check_distinct()?;
        Ok(Weights {
            kind: self.kind,
            frequencies: Frequencies::from_weights(symbols.iter().cloned().zip(weights))?,
            scale,
        })
    }

    fn check_distinct(&self) -> Result<(), NotationError> {
        let mut seen = HashMap::with_capacity_and_hasher(self.symbols.len(), Default::default());
        for (second, symbol) in self.symbols.iter().enumerate() {
            if let Some(first) = seen.insert(symbol, second) {
                return Err(self.blame(CodeError::SameSymbol { first, second }));
            }
        }
        Ok(())
    }

    /// The file's name for the end symbol, unless its keys are numbers.
    fn end_name(&self) -> Option<Symbol> {
        let end = self
            .symbols
            .iter()
            .position(|symbol| *symbol == Symbol::End)?;
        let key = |entry: usize| &self.rows[entry].cells[self.columns.key];
        let numbered = self.columns.role.is_number() || key(end).is_numeric();
        (!numbered).then(|| key(end).text.as_bytes().into())
    }

    /// Restates a clash between two entries in the file's own terms.
    fn blame(&self, clash: CodeError) -> NotationError {
        let line = |entry: usize| self.rows[entry].line;
        let symbol = |entry: usize| quote(&self.symbols[entry]);
        let code = |entry: usize| {
            let digits = self.rows[entry].cells[self.columns.value].code();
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
