//! The second stage of reading: text to rows of cells.

mod json;
mod lines;
mod literal;

use super::cells::cell::Sheet;
use super::cells::header::Wanted;
use crate::error::NotationError;

/// Tries the strictest syntax first.
pub(super) fn split(text: &str, wanted: Wanted) -> Result<Sheet<'_>, NotationError> {
    let counted = || (wanted == Wanted::Weights).then(|| lines::split_counted(text))?;
    match json::split(text)?.or_else(counted) {
        Some(sheet) => Ok(sheet),
        None => literal::split(text)?.map_or_else(|| lines::split(text), Ok),
    }
}
