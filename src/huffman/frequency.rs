//! How often each symbol occurs.

use std::hash::Hash;

use foldhash::HashMap;

use crate::error::CodeError;

/// A count, or any other exact measure of how likely a symbol is.
pub type Weight = u128;

/// Symbols with their weights, in order of symbol. Every weight is above zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frequencies<S> {
    entries: Vec<(S, Weight)>,
    total: Weight,
}

impl<S: Ord> Frequencies<S> {
    /// Counts the symbols of a message.
    pub fn count(message: impl IntoIterator<Item = S>) -> Self
    where
        S: Hash,
    {
        let mut counts = HashMap::<S, Weight>::default();
        for symbol in message {
            *counts.entry(symbol).or_default() += 1;
        }
        Self::from_weights(counts).expect("no message has 2^128 symbols")
    }

    /// Takes weights that are already known. A symbol listed twice gets the
    /// sum, and one of weight zero is left out.
    ///
    /// # Errors
    ///
    /// [`CodeError::WeightOverflow`] if the total does not fit in a [`Weight`].
    pub fn from_weights(weights: impl IntoIterator<Item = (S, Weight)>) -> Result<Self, CodeError> {
        let mut entries: Vec<_> = weights.into_iter().filter(|entry| entry.1 > 0).collect();
        let total = entries
            .iter()
            .try_fold(0, |sum: Weight, entry| sum.checked_add(entry.1))
            .ok_or(CodeError::WeightOverflow)?;
        // The stable sort is linear on a few sorted runs, which is what counters give.
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|repeat, kept| {
            let same = repeat.0 == kept.0;
            if same {
                kept.1 += repeat.1;
            }
            same
        });
        Ok(Self { entries, total })
    }
}

impl<S> Frequencies<S> {
    /// Each symbol with its weight, in order of symbol.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, Weight)> {
        self.entries.iter().map(|entry| (&entry.0, entry.1))
    }

    /// How many different symbols there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The sum of the weights.
    pub fn total(&self) -> Weight {
        self.total
    }

    /// Shannon's entropy in bits per symbol: no code does better on average.
    pub fn entropy(&self) -> f64 {
        let total = self.total as f64;
        self.iter().fold(0.0, |sum, (_, weight)| {
            sum + weight as f64 / total * libm::log2(total / weight as f64)
        })
    }
}

impl<S> IntoIterator for Frequencies<S> {
    type Item = (S, Weight);
    type IntoIter = std::vec::IntoIter<(S, Weight)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}
