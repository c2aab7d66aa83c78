//! The cheapest way across a segment.
//!
//! Going forward, each place keeps the cheapest way to end a repeat there. Two
//! such ends stay open, gathering literals, since the dearer may have the
//! recent offsets that the next repeat needs.

use std::ops::Range;

use super::prices::{PRICE_OF_A_BIT, Price, Prices};
use super::segment::Segment;
use crate::block::repeats::find::{Repeat, common_len};
use crate::block::repeats::format::{
    MORE_LITERALS, NEW, Recent, SHORTEST_REPEAT, Sequence, Source,
};
use crate::entropy::wire::padded;

/// One path loses up to a fifth on tables, and four gain a thousandth on average.
const MOST_PATHS: usize = 2;
/// An [`Arrival`] has room for no more.
const LONGEST_WEIGHED: usize = 511;
/// A path that is dearer than the best by a whole new offset has nothing to offer.
const SLACK: Price = 24 * PRICE_OF_A_BIT;
/// A shorter repeat than this never pays for a new offset.
const SHORTEST_NEW: usize = 3;

/// A way to end a repeat at some place. From the top: its path's price, and the
/// repeat's length, open path and offset. So the least is the cheapest, and two
/// that fill different fields can be added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(i64);

impl Arrival {
    const NONE: Self = Self(i64::MAX);

    #[inline(always)]
    fn new(price: Price, len: usize, slot: usize, offset: u32) -> Self {
        Self(i64::from(price) << 36 | (len as i64) << 27 | (slot as i64) << 25 | i64::from(offset))
    }

    #[inline(always)]
    fn price(self) -> Price {
        (self.0 >> 36) as Price
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 >> 27) as usize & LONGEST_WEIGHED
    }

    #[inline(always)]
    fn slot(self) -> usize {
        (self.0 >> 25) as usize % MOST_PATHS
    }

    #[inline(always)]
    fn offset(self) -> u32 {
        self.0 as u32 % (1 << 25)
    }
}

/// A path that has had only literals since `anchor`.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// With those literals, but not their count.
    price: Price,
    pub(super) anchor: u32,
    pub(super) recent: Recent,
}

impl Path {
    /// The path that has just had a repeat.
    #[inline(always)]
    fn after(&self, offset: u32, anchor: usize, price: Price) -> Self {
        let recent = self.recent.after(self.recent.source_of(offset), offset);
        Self {
            price,
            anchor: anchor as u32,
            recent,
        }
    }
}

/// The open paths, the cheapest first.
struct Open {
    paths: [Path; MOST_PATHS],
    len: usize,
}

impl Open {
    #[inline(always)]
    fn only(path: Path) -> Self {
        Self {
            paths: [Path { price: 0, ..path }; _],
            len: 1,
        }
    }

    /// Keeps the best at a place, with at most one for each last offset.
    #[inline(always)]
    fn admit(&mut self, newcomer: Option<Path>, at: usize, prices: &Prices) {
        let dearness = |path: &Path| path.price + prices.waiting(at - path.anchor as usize);
        if let Some(path) = newcomer {
            let rival = self.paths[..self.len]
                .iter()
                .position(|other| other.recent.last() == path.recent.last());
            let slot = rival.unwrap_or(self.len.min(MOST_PATHS - 1));
            if slot == self.len || path.price <= dearness(&self.paths[slot]) {
                (self.paths[slot], self.len) = (path, self.len.max(slot + 1));
            }
        }
        for slot in (1..self.len).rev() {
            if dearness(&self.paths[slot]) < dearness(&self.paths[slot - 1]) {
                self.paths.swap(slot, slot - 1);
            }
        }
        if self.len > 1 && dearness(&self.paths[self.len - 1]) > dearness(&self.paths[0]) + SLACK {
            self.len -= 1;
        }
    }
}

pub(super) struct Paths {
    nice_len: usize,
    /// By source and count of literals, a row with an item for each length.
    tokens: Vec<Arrival>,
    /// The end of the last repeat that was taken unweighed. The next two start there.
    base: usize,
    arrivals: Vec<Arrival>,
    opened: Vec<[Path; MOST_PATHS]>,
    pub(super) sequences: Vec<Sequence>,
}

impl Paths {
    pub(super) fn new(nice_len: usize) -> Self {
        assert!(nice_len <= LONGEST_WEIGHED);
        Self {
            nice_len,
            tokens: Vec::new(),
            base: 0,
            arrivals: Vec::new(),
            opened: Vec::new(),
            sequences: Vec::new(),
        }
    }

    /// Fills `sequences`, and returns the path that is open at the end.
    #[inline(always)]
    pub(super) fn cross(
        &mut self,
        block: &[u8],
        segment: &Segment,
        start: Path,
        prices: &Prices,
    ) -> Path {
        self.price_tokens(prices);
        self.sequences.clear();
        let (block, mut at, mut cursor) = (&block[..segment.span.end], segment.span.start, 0);
        let mut open = self.start_afresh(at, start);
        loop {
            open.admit(self.arriving(at), at, prices);
            if at == block.len() {
                self.trace(open.paths[0]);
                return open.paths[0];
            }
            self.opened.push(open.paths);
            match self.offer_repeats(
                block,
                at,
                &open,
                segment.repeats_at(at, &mut cursor),
                prices,
            ) {
                Some((path, Repeat { len, offset })) => {
                    self.trace(path);
                    self.sequences.push(Sequence {
                        literals: at as u32 - path.anchor,
                        len,
                        offset,
                    });
                    at += len as usize;
                    open = self.start_afresh(at, path.after(offset, at, 0));
                }
                None => {
                    for path in &mut open.paths[..open.len] {
                        path.price += prices.literal(block, at, path.recent.last());
                    }
                    at += 1;
                }
            }
        }
    }

    fn price_tokens(&mut self, prices: &Prices) {
        self.tokens.clear();
        for source in 0..=NEW {
            for literals in 0..=MORE_LITERALS {
                let price = |len: usize| prices.token(literals, len.max(SHORTEST_REPEAT), source);
                self.tokens
                    .extend((0..self.nice_len).map(|len| Arrival::new(price(len), len, 0, 0)));
            }
        }
    }

    #[inline(always)]
    fn start_afresh(&mut self, at: usize, path: Path) -> Open {
        self.base = at;
        self.arrivals.clear();
        self.opened.clear();
        Open::only(path)
    }

    /// The cheapest path whose last repeat ends here. Makes room for those that start here.
    #[inline(always)]
    fn arriving(&mut self, at: usize) -> Option<Path> {
        let index = at - self.base;
        if self.arrivals.len() < index + self.nice_len {
            self.arrivals
                .resize(index + 2 * self.nice_len, Arrival::NONE);
        }
        let arrival = Some(self.arrivals[index]).filter(|&arrival| arrival != Arrival::NONE)?;
        let before = &self.opened[index - arrival.len()][arrival.slot()];
        Some(before.after(arrival.offset(), at, arrival.price()))
    }

    /// Offers each repeat that starts here to the places where it may end. Returns
    /// one that is long enough to be taken at once, with the path to it.
    #[inline(always)]
    fn offer_repeats(
        &mut self,
        block: &[u8],
        at: usize,
        open: &Open,
        (found, passed): (&[Repeat], u32),
        prices: &Prices,
    ) -> Option<(Path, Repeat)> {
        let (mut longest, mut longest_by) = (found.last().copied().unwrap_or_default(), 0);
        longest.len -= passed;
        let is_settled = longest.len as usize >= self.nice_len;
        let (here, mut covered) = (
            padded::<SHORTEST_REPEAT>(block, at),
            [SHORTEST_REPEAT - 1; MOST_PATHS],
        );
        for (slot, path) in open.paths[..open.len].iter().enumerate() {
            for (source, offset) in path.recent.0.into_iter().enumerate() {
                let earlier = at.checked_sub(offset as usize);
                let Some(earlier) = earlier.filter(|&earlier| padded(block, earlier) == here)
                else {
                    continue;
                };
                let len = common_len(block, earlier, at);
                if len >= self.nice_len {
                    // Of two as long, a recent offset of the best path is the cheaper.
                    let is_cheaper = slot == 0 && source < path.recent.source_of(longest.offset);
                    if len + usize::from(is_cheaper) > longest.len as usize {
                        (longest, longest_by) = (
                            Repeat {
                                len: len as u32,
                                offset,
                            },
                            slot,
                        );
                    }
                } else if len > covered[slot] && !is_settled {
                    let rest = Arrival::new(0, 0, slot, offset);
                    self.offer(at, path, source, covered[slot] + 1..len + 1, rest, prices);
                    covered[slot] = len;
                }
            }
        }
        if longest.len as usize >= self.nice_len {
            return Some((open.paths[longest_by], longest));
        }
        let mut shortest = SHORTEST_NEW.max(covered[0] + 1);
        for &Repeat { len, offset } in found {
            let len = ((len - passed) as usize).min(block.len() - at);
            if len >= shortest {
                let rest = Arrival::new(prices.new_offset(offset), 0, 0, offset);
                self.offer(at, &open.paths[0], NEW, shortest..len + 1, rest, prices);
                shortest = len + 1;
            }
        }
        None
    }

    /// Offers a repeat at each of `lens`. `rest` has its offset, that one's price, and its path's slot.
    #[inline(always)]
    fn offer(
        &mut self,
        at: usize,
        path: &Path,
        source: Source,
        lens: Range<usize>,
        rest: Arrival,
        prices: &Prices,
    ) {
        let literals = at - path.anchor as usize;
        let rest = rest.0 + Arrival::new(path.price + prices.count(literals), 0, 0, 0).0;
        let row = (MORE_LITERALS + 1) * source + literals.min(MORE_LITERALS);
        let tokens = &self.tokens[row * self.nice_len..][lens.clone()];
        for (arrival, token) in self.arrivals[at - self.base..][lens].iter_mut().zip(tokens) {
            arrival.0 = arrival.0.min(token.0 + rest);
        }
    }

    /// Appends the sequences of a path, from `base` on.
    fn trace(&mut self, path: Path) {
        let (first, mut end) = (self.sequences.len(), path.anchor as usize);
        while end > self.base {
            let arrival = self.arrivals[end - self.base];
            let start = end - arrival.len();
            end = self.opened[start - self.base][arrival.slot()].anchor as usize;
            self.sequences.push(Sequence::new(
                start - end,
                arrival.len(),
                arrival.offset() as usize,
            ));
        }
        self.sequences[first..].reverse();
    }
}
