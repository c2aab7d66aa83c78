//! What can be wrong with a table, a list of weights or a bit string.

use std::fmt;

/// A place in a text. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Place {
    /// The line.
    pub fn line(self) -> u64 {
        self.line
    }

    /// The character within the line.
    pub fn column(self) -> u64 {
        self.column
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Text could not be read as a table, as weights or as a bit string.
///
/// Symbols and cells are held as messages show them: quoted, escaped and,
/// if long, shortened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotationError {
    /// A bit string holds something other than bits and their punctuation.
    #[error("{place}: {found} is not a bit")]
    NotABit {
        /// Where it stands.
        place: Place,
        /// The character.
        found: String,
    },
}
