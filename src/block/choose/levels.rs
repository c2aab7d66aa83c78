//! What each level means.

use super::numbers::Search;
use crate::block::dictionary::Effort;
use crate::block::encode::CACHED_LEN;
use crate::block::kind::MAX_BLOCK_LEN;

/// How much time to spend for a smaller result. Decoding is fast at all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Bytes and lanes of numbers: gigabytes a second.
    Fast,
    /// Also words, and phrases where they save much.
    #[default]
    Default,
    /// Phrases for as long as they pay, on any data.
    Best,
}

/// As many rounds of phrases as leave the encoder faster than gzip.
pub(super) const BRISK: Effort = Effort {
    least_saving: 40,
    most_work: 10,
};
/// Rounds of phrases for as long as they pay.
pub(super) const PATIENT: Effort = Effort {
    least_saving: 3,
    most_work: 50,
};

/// Where dictionaries are tried.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Dictionaries {
    Nowhere,
    /// Words on prose, and brisk phrases on other text.
    OnText,
    /// Patient phrases, on all but noise and floats.
    Everywhere,
}

/// What a level may try.
pub(super) struct Tries {
    pub(super) chunk_len: usize,
    pub(super) lanes: Search,
    pub(super) dictionaries: Dictionaries,
}

impl Level {
    pub(super) fn tries(self) -> Tries {
        let (chunk_len, lanes, dictionaries) = match self {
            Self::Fast => (CACHED_LEN, Search::Quick, Dictionaries::Nowhere),
            Self::Default => (4 << 20, Search::Thorough, Dictionaries::OnText),
            Self::Best => (MAX_BLOCK_LEN, Search::Thorough, Dictionaries::Everywhere),
        };
        Tries {
            chunk_len,
            lanes,
            dictionaries,
        }
    }
}
