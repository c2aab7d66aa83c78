//! What each symbol would cost, going by the sequences before it.

use crate::block::repeats::format::{
    LONG, Literals, MORE_LEN, MORE_LITERALS, NEW, OffsetCode, Recent, Sequence, Source, Token,
    predicted,
};
use crate::entropy::cost::{BIT, cost_of, log2};

/// A number of sixteenths of a bit.
pub(super) type Price = u32;
pub(super) const PRICE_OF_A_BIT: Price = 16;

/// Prices follow the sequences that were chosen, which flatters them. This much more
/// for each gives the smallest result, and decodes faster.
const SEQUENCE_TOLL: Price = PRICE_OF_A_BIT / 2;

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

    /// Halves the weight of all that has been counted.
    pub(super) fn age(&mut self, shift: usize) {
        let Self {
            plain,
            differences,
            tokens,
            counts,
            lengths,
            offsets,
        } = self;
        for stream in [plain, differences, tokens, counts, lengths, offsets] {
            stream
                .iter_mut()
                .for_each(|count| *count = *count * shift as u32 / 16);
        }
    }

    /// Counts sequences that start at `at`, and the literals after them up to `end`.
    pub(super) fn add(
        &mut self,
        block: &[u8],
        span: std::ops::Range<usize>,
        pending: usize,
        mut recent: Recent,
        sequences: &[Sequence],
    ) {
        let mut at = span.start - pending;
        let (plain, differences) = (&mut self.plain, &mut self.differences);
        let mut add_literals = |places: std::ops::Range<usize>, recent: Recent| {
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
        let mut with_count = self.counts;
        for (token, count) in (0..=255).map(Token).zip(self.tokens) {
            if usize::from(token.literals()) < MORE_LITERALS {
                with_count[usize::from(token.literals())] += count;
            }
        }
        let mut at_least = with_count;
        for count in (0..LONG).rev() {
            at_least[count] += at_least[count + 1];
        }
        let all = log2(at_least[0] + 1);
        Prices {
            waiting: at_least
                .map(|count| ((all - log2(count + 1)) * i64::from(PRICE_OF_A_BIT) / BIT) as Price),
            form,
            literals: prices_of(literals),
            tokens: prices_of(&self.tokens),
            counts: prices_of(&self.counts),
            lengths: prices_of(&self.lengths),
            offsets: prices_of(&self.offsets),
        }
    }
}

/// A byte that has not been seen counts as half of one. No code is shorter than a bit.
fn prices_of(counts: &[u32; 256]) -> [Price; 256] {
    let all = log2(2 * counts.iter().sum::<u32>() + 256);
    counts.map(|count| {
        ((all - log2(2 * count + 1)).max(BIT) * i64::from(PRICE_OF_A_BIT) / BIT) as Price
    })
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

    /// What it takes to say that there are so many literals or more.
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
