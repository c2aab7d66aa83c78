//! The second stage of reading: text to rows of cells.

mod json;
mod lines;
mod list;
mod literal;
mod sentence;

use super::cells::cell::Sheet;
use super::cells::header::Wanted;
use super::cells::warning::Warnings;
use crate::error::NotationError;

pub(super) use sentence::drop_conjunctions;

/// Tries the strictest syntax first.
pub(super) fn split<'a>(
    text: &'a str,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Sheet<'a>, NotationError> {
    let mut sheet = json::split(text)?;
    if wanted == Wanted::Weights {
        sheet = sheet
            .or_else(|| lines::split_counted(text))
            .or_else(|| list::split(text, warnings));
    }
    match sheet {
        Some(sheet) => Ok(sheet),
        None => literal::split(text, warnings)?.map_or_else(|| lines::split(text), Ok),
    }
}
