//! What can go wrong in making or using a prefix code.

/// A code could not be built, or does not fit the data that it was given.
///
/// An *entry* is a position, from 0, in the list that the caller supplied.
/// Bits and bytes count from 0 too.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The weights add up to more than a `u128` holds.
    #[error("the weights add up to more than 38 digits; round them or scale them down")]
    WeightOverflow,

    /// A symbol has a code of no bits.
    #[error("entry {entry} has an empty code")]
    EmptyCode {
        /// The entry without bits.
        entry: usize,
    },

    /// A symbol of no bytes has a code.
    #[error("a symbol is empty")]
    EmptySymbol,

    /// A symbol is listed twice.
    #[error("entries {first} and {second} have the same symbol")]
    SameSymbol {
        /// The earlier entry.
        first: usize,
        /// The later entry.
        second: usize,
    },

    /// Two symbols share a code.
    #[error("entries {first} and {second} have the same code")]
    SameCode {
        /// The earlier entry.
        first: usize,
        /// The later entry.
        second: usize,
    },

    /// One code is the beginning of another.
    #[error("the code of entry {shorter} is a prefix of the code of entry {longer}")]
    Prefix {
        /// The entry whose code is the prefix.
        shorter: usize,
        /// The entry whose code starts with it.
        longer: usize,
    },

    /// The codes describe a tree too large to hold.
    #[error("the codes make a tree of more than {limit} branches")]
    TooManyBranches {
        /// The most branches that a tree may have.
        limit: usize,
    },

    /// There are more symbols than codes of the allowed length.
    #[error("{symbols} symbols do not fit in codes of {limit} bits; they need {needed}")]
    LimitTooSmall {
        /// How many symbols there are.
        symbols: usize,
        /// The limit asked for.
        limit: usize,
        /// The lowest limit that works.
        needed: usize,
    },

    /// A message holds a symbol that the table lacks.
    #[error("symbol {position} of the message is not in the table")]
    UnknownSymbol {
        /// Where the symbol stands in the message.
        position: usize,
    },

    /// A piece of the input is not in the table, and its entries cannot spell it.
    #[error("byte {offset}: '{}' is not in the table", readable(.symbol))]
    Unspellable {
        /// The piece.
        symbol: Vec<u8>,
        /// Where it starts in the input.
        offset: u64,
    },

    /// The bits follow a path that leads to no symbol.
    #[error("bit {start}: no code starts with the {length} bits from here")]
    DeadEnd {
        /// Where the path starts.
        start: u64,
        /// How many bits it takes to leave the tree.
        length: u64,
    },

    /// The bits stop before a code is complete.
    #[error("bit {start}: the bits end in the middle of a code")]
    Unfinished {
        /// Where the incomplete code starts.
        start: u64,
    },

    /// Packed codes decode to more than their stated size.
    #[error("the codes hold more than the stated {expected} bytes")]
    Overrun {
        /// The stated size.
        expected: usize,
    },
}

/// Shows text as text, with control characters and invalid bytes escaped.
fn readable(symbol: &[u8]) -> String {
    let show = |chunk: std::str::Utf8Chunk<'_>| {
        let (valid, invalid) = (chunk.valid(), chunk.invalid());
        format!("{}{}", valid.escape_debug(), invalid.escape_ascii())
    };
    symbol.utf8_chunks().map(show).collect()
}
