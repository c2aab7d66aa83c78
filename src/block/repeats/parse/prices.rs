//! What each symbol would cost, going by the sequences before it.

use std::ops::Range;

use crate::block::repeats::format::{
    LONG, Literals, MORE_LEN, MORE_LITERALS, NEW, OffsetCode, Recent, Sequence, Source, Token,
    predicted,
};
use crate::entropy::cost::{BIT, Cost, cost_of, log2};

/// A number of sixteenths of a bit.
pub(super) type Price = u32;
pub(super) const PRICE_OF_A_BIT: Price = 16;

/// Prices follow the sequences that were chosen, which flatters them. This much more
/// for each gives the smallest result, and decodes faster.
const SEQUENCE_TOLL: Price = PRICE_OF_A_BIT / 2;

/// What a segment's counts still weigh in the next. Less is noisier, and more lags.
const KEPT_PERCENT: u32 = 38;
/// The first guess looks at so many bytes, and counts one in four, since the others may repeat.
const GUESSED_LEN: usize = 16 << 10;

/// How often each byte has stood in each stream.
#[derive(Clone)]
pub(super) struct Tally {
    plain: [u32; 256],
    differences: [u32; 256],
    tokens: [u32; 256],
    counts: [u32; 256],
    lengths: [u32; 256],
    offsets: [u32; 256],
}

impl Tally {
    /// A first guess: the bytes as they are, and short sequences.
    pub(super) fn guess(bytes: &[u8]) -> Self {
        let falling = |steps: usize| 64u32 >> steps.min(6);
        let mut plain = [0; 256];
        bytes
            .iter()
            .take(GUESSED_LEN)
            .step_by(4)
            .for_each(|&byte| plain[usize::from(byte)] += 1);
        Self {
            plain,
            differences: [64; 256],
            tokens: std::array::from_fn(|token| {
                let token = Token(token as u8);
                falling(usize::from(token.len()) / 4 + if token.source() == NEW { 0 } else { 2 })
            }),
            counts: std::array::from_fn(|count| falling(count / 4)),
            lengths: std::array::from_fn(|len| falling(len / 16)),
            offsets: [4; 256],
        }
    }

    /// The same, with less weight beside what is added next.
    pub(super) fn aged(&self) -> Self {
        let aged = |counts: [u32; 256]| counts.map(|count| count * KEPT_PERCENT / 100);
        Self {
            plain: aged(self.plain),
            differences: aged(self.differences),
            tokens: aged(self.tokens),
            counts: aged(self.counts),
            lengths: aged(self.lengths),
            offsets: aged(self.offsets),
        }
    }

    /// Counts sequences that start at `at`, and all literals within `span`.
    pub(super) fn add(
        &mut self,
        block: &[u8],
        span: Range<usize>,
        mut at: usize,
        mut recent: Recent,
        sequences: &[Sequence],
    ) {
        let (plain, differences) = (&mut self.plain, &mut self.differences);
        let mut add_literals = |places: Range<usize>, recent: Recent| {
            for place in places.start.max(span.start)..places.end {
                plain[usize::from(block[place])] += 1;
                differences[usize::from(block[place].wrapping_sub(predicted(
                    block,
                    place,
                    recent.last(),
                )))] += 1;
            }
        };
        for sequence in sequences {
            let (count, len, source) = (
                sequence.literals as usize,
                sequence.len as usize,
                recent.source_of(sequence.offset),
            );
            add_literals(at..at + count, recent);
            self.tokens[usize::from(Token::new(count, len, source).0)] += 1;
            self.counts[count.min(LONG)] += u32::from(count >= MORE_LITERALS);
            self.lengths[len.min(LONG)] += u32::from(len >= MORE_LEN);
            self.offsets[usize::from(OffsetCode::of(sequence.offset).0.0)] +=
                u32::from(source == NEW);
            recent = recent.after(source, sequence.offset);
            at += count + len;
        }
        add_literals(at..span.end, recent);
    }

    pub(super) fn prices(&self) -> Prices {
        let each =
            |counts: &[u32; 256]| cost_of(counts) / i64::from(counts.iter().sum::<u32>().max(1));
        let form = Literals::cheaper(each(&self.plain), each(&self.differences));
        let literals = match form {
            Literals::Plain => &self.plain,
            Literals::Differences => &self.differences,
        };
        Prices {
            waiting: self.waiting_prices(),
            form,
            literals: prices_of(literals),
            tokens: prices_of(&self.tokens),
            counts: prices_of(&self.counts),
            lengths: prices_of(&self.lengths),
            offsets: prices_of(&self.offsets),
        }
    }

    fn waiting_prices(&self) -> [Price; 256] {
        let mut at_least = self.counts;
        for (token, count) in (0..=255).map(Token).zip(self.tokens) {
            if usize::from(token.literals()) < MORE_LITERALS {
                at_least[usize::from(token.literals())] += count;
            }
        }
        for literals in (0..LONG).rev() {
            at_least[literals] += at_least[literals + 1];
        }
        at_least.map(|count| price(log2(at_least[0] + 1) - log2(count + 1)))
    }
}

fn price(cost: Cost) -> Price {
    (cost * Cost::from(PRICE_OF_A_BIT) / BIT) as Price
}

/// A byte that has not been seen counts as half of one. No code is shorter than a bit.
fn prices_of(counts: &[u32; 256]) -> [Price; 256] {
    let all = log2(2 * counts.iter().sum::<u32>() + 256);
    counts.map(|count| price((all - log2(2 * count + 1)).max(BIT)))
}

pub(super) struct Prices {
    form: Literals,
    literals: [Price; 256],
    tokens: [Price; 256],
    counts: [Price; 256],
    waiting: [Price; 256],
    lengths: [Price; 256],
    offsets: [Price; 256],
}

impl Prices {
    #[inline(always)]
    pub(super) fn literal(&self, block: &[u8], place: usize, last_offset: usize) -> Price {
        self.literals[usize::from(match self.form {
            Literals::Plain => block[place],
            Literals::Differences => {
                block[place].wrapping_sub(predicted(block, place, last_offset))
            }
        })]
    }

    /// What a count of literals takes besides its token.
    #[inline(always)]
    pub(super) fn count(&self, literals: usize) -> Price {
        if literals < MORE_LITERALS {
            0
        } else {
            self.counts[literals.min(LONG)]
        }
    }

    /// What it takes to say that there are so many literals or more. Paths are ranked by
    /// this, since each has yet to pay for the end of its count.
    #[inline(always)]
    pub(super) fn waiting(&self, literals: usize) -> Price {
        self.waiting[literals.min(LONG)]
    }

    /// A token, and what its length takes besides.
    pub(super) fn token(&self, literals: usize, len: usize, source: Source) -> Price {
        let token = self.tokens[usize::from(Token::new(literals, len, source).0)];
        token
            + SEQUENCE_TOLL
            + match len {
                ..MORE_LEN => 0,
                MORE_LEN..LONG => self.lengths[len],
                _ => self.lengths[LONG] + 8 * PRICE_OF_A_BIT,
            }
    }

    #[inline(always)]
    pub(super) fn new_offset(&self, offset: u32) -> Price {
        let (code, _) = OffsetCode::of(offset);
        self.offsets[usize::from(code.0)] + code.plain_bits() * PRICE_OF_A_BIT
    }
}
