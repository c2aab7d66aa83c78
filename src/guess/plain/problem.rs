//! The bounds that a known text and its bits put on any table between them.

use std::ops::RangeInclusive;

use crate::guess::tape::{Path, Tape, WINDOW_BITS};

/// The longest runs of bits whose occurrences are counted.
const COUNTED_BITS: u32 = 16;

/// A text, its bits, and the bounds that their counts put on any table.
pub(super) struct Problem<'a> {
    pub(super) tape: &'a Tape,
    pub(super) text: &'a [u8],
    /// The most bits that the text may take.
    room: usize,
    pub(super) counts: [usize; 256],
    /// For each length, how often each run of bits occurs where the text may lie.
    occurrences: Vec<Vec<u32>>,
    /// For each byte, the longest run of bits that occurs as often as it does.
    pub(super) longest: [u32; 256],
}

impl<'a> Problem<'a> {
    pub(super) fn new(tape: &'a Tape, text: &'a [u8], room: usize) -> Self {
        let mut counts = [0; 256];
        for &byte in text {
            counts[usize::from(byte)] += 1;
        }
        let mut problem = Self {
            tape,
            text,
            room,
            counts,
            occurrences: Vec::new(),
            longest: [WINDOW_BITS; 256],
        };
        // Each bound tightens the other: the longest codes, and the bits that the text may span.
        let mut counted = usize::MAX;
        while problem.reach() < counted - counted / 8 {
            counted = problem.reach();
            problem.count_runs(counted);
        }
        problem
    }

    /// The most bits that the text can take, with the longest code for every byte.
    pub(super) fn reach(&self) -> usize {
        let lengths = self.counts.iter().zip(self.longest);
        let most = lengths.map(|(&count, len)| count as u64 * u64::from(len));
        most.sum::<u64>().min(self.room as u64) as usize
    }

    fn count_runs(&mut self, reach: usize) {
        let mut longest_runs = vec![0u32; 1 << COUNTED_BITS];
        for position in 0..reach {
            let count =
                &mut longest_runs[(self.tape.window(position) >> (64 - COUNTED_BITS)) as usize];
            *count = count.saturating_add(1);
        }
        self.occurrences = std::iter::successors(Some(longest_runs), |runs| {
            let shorter = runs
                .chunks_exact(2)
                .map(|pair| pair[0].saturating_add(pair[1]));
            (runs.len() > 1).then(|| shorter.collect())
        })
        .collect();
        self.occurrences.reverse();
        let most: Vec<u32> = self
            .occurrences
            .iter()
            .filter_map(|runs| runs.iter().copied().max())
            .collect();
        self.longest = self.counts.map(|count| {
            let too_long = most.iter().position(|&most| (most as usize) < count);
            too_long.map_or(WINDOW_BITS, |len| (len as u32).saturating_sub(1))
        });
    }

    /// Whether a code occurs in the bits as often as a byte does in the text.
    pub(super) fn occurs_enough(&self, byte: u8, code: Path) -> bool {
        let len = code.len.min(COUNTED_BITS);
        let occurrences = self.occurrences[len as usize][(code.bits >> (64 - len)) as usize];
        occurrences as usize >= self.counts[usize::from(byte)]
    }

    /// For each byte, about how many lengths of code occur often enough, at a typical place.
    pub(super) fn choices(&self) -> [f64; 256] {
        let reach = f64::from(self.occurrences[0][0]);
        self.counts
            .map(|count| match libm::log2(reach / count as f64) {
                _ if count <= 2 => f64::from(WINDOW_BITS),
                len if len >= f64::from(COUNTED_BITS - 2) => f64::from(WINDOW_BITS),
                len => len.max(1.0),
            })
    }

    /// The bits at which the symbol at `index` may start, if those before it take at most `most`.
    pub(super) fn places(&self, index: usize, most: usize) -> RangeInclusive<usize> {
        index..=most.min(self.room.saturating_sub(self.text.len() - index))
    }
}

/// What the codes chosen so far leave for the other symbols.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    bits: f64,
    free_share: f64,
    symbols: f64,
    /// The sum of `count * log2(count)` over the bytes with no code yet.
    spread: f64,
}

impl Budget {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            bits: problem.room as f64,
            free_share: 1.0,
            symbols: problem.text.len() as f64,
            spread: problem
                .counts
                .iter()
                .map(|&count| weighted_log(count))
                .sum(),
        }
    }

    /// What is left once a byte that occurs `count` times takes `code`, unless that is too little:
    /// no code spends fewer bits than the entropy, and a smaller share of the tree costs more.
    pub(super) fn after(self, count: usize, code: Path) -> Option<Self> {
        let left = Self {
            bits: self.bits - count as f64 * f64::from(code.len),
            free_share: self.free_share - code.share(),
            symbols: self.symbols - count as f64,
            spread: self.spread - weighted_log(count),
        };
        // The allowances keep rounding from ruling out a table that fits.
        let least = left.symbols * libm::log2(left.symbols.max(1.0) / (left.free_share + 1e-12));
        (least - left.spread <= left.bits + 0.5).then_some(left)
    }
}

fn weighted_log(count: usize) -> f64 {
    count as f64 * libm::log2(count.max(1) as f64)
}
