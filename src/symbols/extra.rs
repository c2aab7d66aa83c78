//! The symbols that no text holds: the escape and the end.

use foldhash::HashMap;

use super::{Symbol, SymbolKind};
use crate::error::CodeError;
use crate::huffman::{Frequencies, Weight};

/// Escaped bytes are expected about once in this many symbols.
const ESCAPE_ODDS: Weight = 1024;

/// Adds what a table needs to code any input: the escape and, among words,
/// every single character of the sample.
///
/// Words seen only once are the best guide to words not seen at all, so the
/// characters weigh what it would take to spell those.
///
/// # Errors
///
/// [`CodeError::WeightOverflow`] if the weights were already at the limit.
pub fn add_escape(
    kind: SymbolKind,
    sample: Frequencies<Symbol>,
) -> Result<Frequencies<Symbol>, CodeError> {
    let mut spellings = HashMap::<&[u8], Weight>::default();
    for (word, weight) in sample.iter().filter(|_| kind == SymbolKind::Words) {
        let word = word.bytes().unwrap_or_default();
        for character in SymbolKind::Chars.cut(word).filter(|c| c.len() < word.len()) {
            *spellings.entry(character).or_default() += Weight::from(weight == 1);
        }
    }
    let weigh = |(character, uses): (&[u8], Weight)| (character.into(), uses.max(1));
    let mut added: Vec<(Symbol, Weight)> = spellings.into_iter().map(weigh).collect();
    added.sort_unstable();
    if sample.iter().all(|(symbol, _)| *symbol != Symbol::Escape) {
        added.push((Symbol::Escape, (sample.total() / ESCAPE_ODDS).max(1)));
    }
    sample.and(added)
}

/// Adds [`Symbol::End`], listed last, unless it is there. Among counts its weight is 1.
///
/// # Errors
///
/// [`CodeError::WeightOverflow`] if the weights were already at the limit.
pub fn add_end(
    sample: Frequencies<Symbol>,
    weight: Weight,
) -> Result<Frequencies<Symbol>, CodeError> {
    let is_missing = sample.iter().all(|(symbol, _)| *symbol != Symbol::End);
    sample.and(is_missing.then_some((Symbol::End, weight)))
}
