//! What each level means.

use std::ops::Range;

use super::numbers::Search;
use crate::block::dictionary::PhraseParams;
use crate::block::encode::CACHED_LEN;
use crate::block::kind::{MAX_BLOCK_LEN, MAX_REPEATS_LEN};
use crate::block::repeats::{LazyParams, OptimalParams, Parser};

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
pub(super) const BRISK: PhraseParams = PhraseParams {
    least_saving: 40,
    most_work: 10,
};
/// Rounds of phrases for as long as they pay.
pub(super) const PATIENT: PhraseParams = PhraseParams {
    least_saving: 3,
    most_work: 50,
};

/// Long enough for most repeats, and short enough to keep several threads busy.
pub(super) const DEFAULT_CHUNK_LEN: usize = 4 << 20;

/// The last level before those that weigh their paths.
pub(super) const MOST_PATIENT_LAZY: Range<u32> = 6..7;

/// Where dictionaries are tried.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Dictionaries {
    Nowhere,
    WordsOnProse,
    /// Brisk phrases.
    PhrasesOnProse,
    /// Patient phrases.
    OnAllText,
    /// Patient phrases, and repeats within lanes, on all but noise and floats.
    Everywhere,
}

/// When prose and numbers are coded with repeats too, to see which is shorter.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    /// If this percentage of them lies in long repeats.
    pub(super) repeated: usize,
    /// If on samples they take this percentage of what repeats take.
    pub(super) close: usize,
}

/// Only where repeats may well win, since trying both takes twice the time.
const RARE: Doubt = Doubt {
    repeated: 10,
    close: 97,
};
/// Wherever a better search for repeats could win.
const KEEN: Doubt = Doubt {
    repeated: 2,
    close: 85,
};
const ALWAYS: Doubt = Doubt {
    repeated: 0,
    close: 0,
};

/// What a level may try.
#[derive(Clone)]
pub(super) struct Tries {
    pub(super) chunk_len: usize,
    pub(super) lanes: Search,
    pub(super) dictionaries: Dictionaries,
    pub(super) doubt: Doubt,
    pub(super) parser: Option<Parser>,
    /// The levels whose parsers it tries too, on the output of a simple rule.
    pub(super) if_regular: Range<u32>,
}

impl Tries {
    /// How much input a dictionary is made for.
    pub(super) fn dictionary_len(&self) -> usize {
        self.chunk_len.clamp(DEFAULT_CHUNK_LEN, MAX_BLOCK_LEN)
    }
}

impl Level {
    pub(super) fn tries(self) -> Tries {
        use Dictionaries::{Everywhere, Nowhere, OnAllText, PhrasesOnProse, WordsOnProse};
        use Search::{Quick, Thorough};
        let lazy = |depth, look_ahead| Some(Parser::Lazy(LazyParams { depth, look_ahead }));
        let cheapest = |depth, nice_len, passes| {
            Some(Parser::Optimal(OptimalParams {
                depth,
                nice_len,
                passes,
            }))
        };
        #[rustfmt::skip]
        let (chunk_len, lanes, dictionaries, doubt, parser, if_regular) = match self {
            Self::Fast    => (CACHED_LEN,        Quick,    Nowhere,        RARE,   None,                 0..0),
            Self::Two     => (DEFAULT_CHUNK_LEN, Quick,    Nowhere,        RARE,   Some(Parser::Fast),   0..0),
            Self::Default => (DEFAULT_CHUNK_LEN, Thorough, WordsOnProse,   RARE,   Some(Parser::Greedy), 6..7),
            Self::Four    => (8 << 20,           Thorough, WordsOnProse,   KEEN,   lazy(2, 1),           4..7),
            Self::Five    => (16 << 20,          Thorough, WordsOnProse,   KEEN,   lazy(5, 1),           4..7),
            Self::Six     => (16 << 20,          Thorough, PhrasesOnProse, KEEN,   lazy(10, 2),          4..7),
            Self::Seven   => (16 << 20,          Thorough, OnAllText,      ALWAYS, cheapest(8, 64, 1),   4..7),
            Self::Eight   => (MAX_REPEATS_LEN,   Thorough, OnAllText,      ALWAYS, cheapest(16, 96, 1),  4..8),
            Self::Best    => (MAX_REPEATS_LEN,   Thorough, Everywhere,     ALWAYS, cheapest(32, 128, 2), 4..9),
        };
        Tries {
            chunk_len,
            lanes,
            dictionaries,
            doubt,
            parser,
            if_regular,
        }
    }
}
