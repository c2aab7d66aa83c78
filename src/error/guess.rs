//! Why bits could not be decoded without their table.

/// Why a search has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GuessError {
    /// The bit string is empty.
    #[error("there are no bits to guess from")]
    NoBits,
    /// The sample, or the known text, is empty.
    #[error("the text is empty")]
    NoText,
    /// No table that was tried makes the bits read like the sample.
    #[error("nothing readable was found")]
    #[non_exhaustive]
    Unreadable {
        /// Whether the time ran out with trials still to run.
        timed_out: bool,
    },
    /// No prefix code turns the known text into the bits, or into their beginning.
    #[error("no table fits")]
    NoTable,
    /// The time ran out before a table was found for the known text, or ruled out.
    #[error("the time ran out before a table was found")]
    TimedOut,
}
