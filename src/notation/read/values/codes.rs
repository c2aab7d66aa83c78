//! A column of codes, or of their lengths, as bits.

use crate::error::NotationError;
use crate::huffman::{BitString, Radix, canonical_codes};
use crate::notation::read::cells::cell::Row;
use crate::notation::read::cells::quoting::quote;
use crate::notation::read::cells::warning::Warnings;
use crate::symbols::Symbol;

/// No Huffman code is longer for weights of 38 digits, and a few bytes of a file
/// must not ask for any amount of memory.
const LONGEST_LENGTH: i64 = 255;

/// The code of each row, in the form that `make` gives its digits.
pub(crate) fn read<Code>(
    rows: &[Row],
    at: usize,
    symbols: &[Symbol],
    radix: Radix,
    make: impl Fn(&str) -> Code,
) -> Result<Vec<Code>, NotationError> {
    let code = |(row, symbol): (&Row, &Symbol)| {
        if let Some(digits) = row.cells[at].code_in(radix) {
            return Ok(make(&digits));
        }
        let (line, symbol, found) = (row.line, quote(symbol), row.cells[at].shown());
        Err(match radix.last_digit() {
            '1' => NotationError::BadCode {
                line,
                symbol,
                found,
            },
            last => row.malformed(format!(
                "the code {found} for {symbol} is not made of the digits 0 to {last}"
            )),
        })
    };
    rows.iter().zip(symbols).map(code).collect()
}

/// Leaves out the rows of length zero, which is how DEFLATE lists an unused symbol.
pub(crate) fn drop_unused(rows: &mut Vec<Row>, at: usize, warnings: &mut Warnings) {
    let is_unused = |row: &Row| row.cells[at].text == "0";
    if let Some(row) = rows.iter().find(|row| is_unused(row)) {
        warnings.add(row, "symbols of length zero are left out");
    }
    rows.retain(|row| !is_unused(row));
}

/// The canonical code of each row, from its length.
pub(crate) fn number(
    rows: &[Row],
    at: usize,
    symbols: &[Symbol],
    numeric: bool,
    warnings: &mut Warnings,
) -> Result<Vec<BitString>, NotationError> {
    let fault = |entry: usize, reason: &str| {
        let (length, symbol) = (rows[entry].cells[at].shown(), quote(&symbols[entry]));
        rows[entry].malformed(format!("the length {length} for {symbol} {reason}"))
    };
    let length = |entry: usize| match rows[entry].cells[at].integer(10) {
        Some(length @ 1..=LONGEST_LENGTH) => Ok(length as usize),
        _ => Err(fault(
            entry,
            &format!("is not a whole number up to {LONGEST_LENGTH}"),
        )),
    };
    let lengths: Vec<usize> = (0..rows.len()).map(length).collect::<Result<_, _>>()?;
    let order = |compare: fn(&Symbol, &Symbol) -> _| {
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_by(|&a, &b| {
            (lengths[a].cmp(&lengths[b])).then_with(|| compare(&symbols[a], &symbols[b]))
        });
        order
    };
    let (by_text, by_value) = (order(Symbol::cmp), order(Symbol::cmp_numeric));
    let is_number = |symbol: &Symbol| symbol.is_number() || symbol.bytes().is_none();
    if !numeric && symbols.iter().all(is_number) && by_text != by_value {
        let doubt = "the codes are numbered with the symbols compared as text, 10 before 2; \
                     --order numeric compares them as numbers";
        warnings.add(&rows[0], doubt);
    }
    let chosen = if numeric { by_value } else { by_text };
    let mut codes = vec![BitString::new(); rows.len()];
    canonical_codes(&lengths, chosen, |entry, code| codes[entry] = code.into())
        .map_err(|entry| fault(entry, "is one too many: no prefix code has these lengths"))?;
    Ok(codes)
}

/// Packs ASCII digits eight at a time: a deep table holds millions.
pub(crate) fn pack(digits: &str) -> BitString {
    let byte =
        |digits: &[u8]| digits.iter().fold(0, |byte, d| byte << 1 | d & 1) << (8 - digits.len());
    let mut bits = BitString::from_vec(digits.as_bytes().chunks(8).map(byte).collect());
    bits.truncate(digits.len());
    bits
}
