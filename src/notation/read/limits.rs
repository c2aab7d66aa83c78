//! How much is read, so that a huge file cannot fill the memory.

use std::io::Read;

use crate::error::NotationError;

const MAX_MEBIBYTES: usize = 512;
pub(super) const MAX_SYMBOLS: usize = 8_000_000;
const MAX_CELLS: usize = 5 * MAX_SYMBOLS;

/// Lines beyond the limit on symbols, for titles and headers.
const SPARE_ROWS: usize = 100;

pub(super) fn read_all(input: impl Read) -> Result<Vec<u8>, NotationError> {
    let mut bytes = Vec::new();
    let len = input
        .take(((MAX_MEBIBYTES as u64) << 20) + 1)
        .read_to_end(&mut bytes)?;
    check(len.div_ceil(1 << 20), MAX_MEBIBYTES, "MiB")?;
    Ok(bytes)
}

pub(super) fn check_symbols(symbols: usize) -> Result<(), NotationError> {
    check(symbols, MAX_SYMBOLS, "symbols")
}

/// For the stages that cannot yet tell entries from other rows.
pub(super) fn check_size(rows: usize, cells: usize) -> Result<(), NotationError> {
    check_symbols(rows.saturating_sub(SPARE_ROWS))?;
    check(cells, MAX_CELLS, "cells")
}

fn check(found: usize, limit: usize, unit: &'static str) -> Result<(), NotationError> {
    match found > limit {
        true => Err(NotationError::TooLarge { limit, unit }),
        false => Ok(()),
    }
}
