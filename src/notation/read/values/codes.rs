//! A column of codes, or of their lengths, as bits.

use crate::error::NotationError;
use crate::huffman::{BitString, canonical_codes};
use crate::notation::read::cells::cell::Row;
use crate::notation::read::cells::quoting::quote;
use crate::notation::read::cells::warning::Warnings;
use crate::symbols::Symbol;

/// No Huffman code is longer for weights of 38 digits, and a few bytes of a file
/// must not ask for any amount of memory.
const LONGEST_LENGTH: i64 = 255;

/// The code of each row.
pub(crate) fn read(
    rows: &[Row],
    at: usize,
    symbols: &[Symbol],
) -> Result<Vec<BitString>, NotationError> {
    let code = |(row, symbol): (&Row, &Symbol)| match row.cells[at].code() {
        Some(digits) => Ok(pack(&digits)),
        None => Err(NotationError::BadCode {
            line: row.line,
            symbol: quote(symbol),
            found: row.cells[at].shown(),
        }),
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
) -> Result<Vec<BitString>, NotationError> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&entry| &symbols[entry]);
    let fault = |entry: usize, reason: &str| {
        let (length, symbol) = (rows[entry].cells[at].shown(), quote(&symbols[entry]));
        rows[entry].malformed(format!("the length {length} for {symbol} {reason}"))
    };
    let length = |&entry: &usize| match rows[entry].cells[at].integer(10) {
        Some(length @ 1..=LONGEST_LENGTH) => Ok(length as usize),
        _ => Err(fault(
            entry,
            &format!("is not a whole number up to {LONGEST_LENGTH}"),
        )),
    };
    let lengths: Vec<usize> = order.iter().map(length).collect::<Result<_, _>>()?;
    let mut codes = vec![BitString::new(); rows.len()];
    canonical_codes(&lengths, |place, code| codes[order[place]] = code.into()).map_err(
        |place| {
            fault(
                order[place],
                "is one too many: no prefix code has these lengths",
            )
        },
    )?;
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
