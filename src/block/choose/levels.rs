//! What each level means.

use super::numbers::Search;
use crate::block::dictionary::Effort;
use crate::block::encode::CACHED_LEN;
use crate::block::kind::MAX_BLOCK_LEN;

/// How much time to spend for a smaller result. Decoding is fast at all of them.
///
/// ```
/// use huff::Level;
///
/// assert_eq!(Level::new(9), Some(Level::Best));
/// assert_eq!(Level::Default.number(), 3);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Level 1: bytes and lanes of numbers, at gigabytes a second.
    Fast,
    /// Level 3: repeats, words in prose, and lanes in numbers.
    #[default]
    Default,
    /// Level 9: the longest search, and the shortest of all kinds of block.
    Best,
    /// Repeats from one small table.
    Two,
    /// The best of a few repeats at each place.
    Four,
    /// The best of more, in longer blocks.
    Five,
    /// The best of more still, and phrases where they save much.
    Six,
    /// The cheapest path through the repeats.
    Seven,
    /// The cheapest path, from a longer search.
    Eight,
}

impl Level {
    /// Every level, from 1 to 9.
    pub const ALL: &[Self] = &[
        Self::Fast,
        Self::Two,
        Self::Default,
        Self::Four,
        Self::Five,
        Self::Six,
        Self::Seven,
        Self::Eight,
        Self::Best,
    ];

    /// The level with this number, from 1 to 9.
    pub fn new(number: u32) -> Option<Self> {
        Self::ALL.get(number.checked_sub(1)? as usize).copied()
    }

    /// Its number, from 1 to 9.
    pub fn number(self) -> u32 {
        1 + Self::ALL.iter().take_while(|&&lower| lower != self).count() as u32
    }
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
        let (chunk_len, lanes, dictionaries) = match self.number() {
            ..=2 => (CACHED_LEN, Search::Quick, Dictionaries::Nowhere),
            3..=6 => (4 << 20, Search::Thorough, Dictionaries::OnText),
            _ => (MAX_BLOCK_LEN, Search::Thorough, Dictionaries::Everywhere),
        };
        Tries {
            chunk_len,
            lanes,
            dictionaries,
        }
    }
}
