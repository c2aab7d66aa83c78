//! The cheapest path through a block's repeats, a segment at a time.
//!
//! Going forward, each place keeps the cheapest way to end a repeat there. A few
//! such ends stay open, gathering literals, since the dearer of two may have the
//! recent offsets that the next repeat needs.

use std::ops::Range;

use super::prices::{PRICE_OF_A_BIT, Price, Prices, Tally};
use crate::block::repeats::find::{Repeat, Tree, common_len};
use crate::block::repeats::format::{MORE_LITERALS, NEW, Recent, SHORTEST_REPEAT, Sequence};
use crate::block::repeats::sections::SectionWriter;
use crate::simd::Simd;

const MOST_PATHS: usize = 4;
/// No search is told that more than this is enough.
const LONGEST_WEIGHED: usize = 511;

/// How hard to look.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct Weighing {
    /// How many nodes of the tree a place may visit.
    pub(in crate::block) depth: usize,
    /// A repeat of this length is taken without weighing it.
    pub(in crate::block) enough: usize,
    /// How many paths stay open.
    pub(in crate::block) paths: usize,
    /// How often a segment is parsed, each time at the prices of the time before.
    pub(in crate::block) passes: usize,
}

/// A way to end a repeat at some place. From the top: its path's price, and the
/// repeat's length, open path and offset. So the least is the cheapest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const NONE: Self = Self(u64::MAX >> 1);

    #[inline(always)]
    fn new(price: Price, len: usize, path: usize, offset: u32) -> Self {
        Self(u64::from(price) << 36 | (len as u64) << 27 | (path as u64) << 25 | u64::from(offset))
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
    fn path(self) -> usize {
        (self.0 >> 25) as usize % MOST_PATHS
    }

    #[inline(always)]
    fn offset(self) -> u32 {
        self.0 as u32 % (1 << 25)
    }
}

/// A path that has had only literals since `anchor`.
#[derive(Clone, Copy, Default)]
struct Path {
    /// With those literals, but not their count.
    price: Price,
    anchor: u32,
    recent: Recent,
}

pub(in crate::block::repeats) struct Cheapest<'a> {
    simd: Simd,
    block: &'a [u8],
    weighing: Weighing,
    tree: Tree<'a>,
    segment: Range<usize>,
    /// The repeats at each place that was searched, the longest last.
    repeats: Vec<Repeat>,
    /// For each such place: where it is, and where its repeats end.
    searched: Vec<(u32, u32)>,
    /// For each place since the last repeat that was taken unweighed.
    arrivals: Vec<Arrival>,
    opened: Vec<[Path; MOST_PATHS]>,
    sequences: Vec<Sequence>,
}

impl<'a> Cheapest<'a> {
    pub(in crate::block::repeats) fn new(simd: Simd, block: &'a [u8], weighing: Weighing) -> Self {
        assert!(weighing.enough <= LONGEST_WEIGHED && weighing.paths <= MOST_PATHS);
        Self {
            simd,
            block,
            weighing,
            tree: Tree::new(block, weighing.depth, weighing.enough),
            segment: 0..1,
            repeats: Vec::new(),
            searched: Vec::new(),
            arrivals: Vec::new(),
            opened: Vec::new(),
            sequences: Vec::new(),
        }
    }

    pub(in crate::block::repeats) fn parse(mut self, writer: &mut SectionWriter) -> usize {
        let (simd, block) = (self.simd, self.block);
        let mut tally = Tally::guess(&block[..block.len().min(1 << 14)]);
        let (mut start, mut passes) = (Path::default(), self.weighing.passes + 1);
        while self.segment.end + Tree::MARGIN < block.len() {
            simd.run(
                #[inline(always)]
                || self.search_segment(),
            );
            let (mut latest, mut end) = (tally.clone(), start);
            tally.age(6);
            for _ in 0..passes {
                let prices = latest.prices();
                end = simd.run(
                    #[inline(always)]
                    || self.parse_segment(start, &prices),
                );
                latest = tally.clone();
                latest.add(
                    block,
                    self.segment.clone(),
                    self.segment.start - start.anchor as usize,
                    start.recent,
                    &self.sequences,
                );
            }
            self.sequences
                .iter()
                .for_each(|&sequence| writer.push(sequence));
            (tally, start, passes) = (latest, end, self.weighing.passes);
        }
        start.anchor as usize
    }

    /// Moves on to the next segment, and finds its repeats.
    #[inline(always)]
    fn search_segment(&mut self) {
        let (mut at, end) = (self.segment.end, self.block.len() - Tree::MARGIN);
        self.segment.start = at;
        self.repeats.clear();
        self.searched.clear();
        let (most, edge) = (1 << 15, 16);
        while at < end && self.searched.len() < most {
            let first = self.repeats.len();
            self.tree.find(
                at,
                #[inline(always)]
                |repeat| self.repeats.push(repeat),
            );
            self.searched.push((at as u32, self.repeats.len() as u32));
            match self.repeats[first..].last_mut() {
                Some(longest) if longest.len as usize == self.weighing.enough => {
                    // The tree has the earlier copy, so only the ends tell it anything new.
                    let len = common_len(self.block, at - longest.offset as usize, at);
                    longest.len = len as u32;
                    for inside in (at + len.saturating_sub(edge).max(1))..end.min(at + len) {
                        self.tree.find(inside, |_| ());
                    }
                    at += len;
                }
                _ => at += 1,
            }
        }
        self.segment.end = at;
    }

    /// Fills `sequences`, and returns the path that is open at the end.
    #[inline(always)]
    fn parse_segment(&mut self, start: Path, prices: &Prices) -> Path {
        let Weighing { enough, paths, .. } = self.weighing;
        let block = self.block;
        let limit = &block[..self.segment.end];
        // By source and count of literals, for each length.
        let tokens: Vec<u64> = (0..4 * (NEW + 1) * enough)
            .map(|index| (index / enough, index % enough))
            .map(|(row, len)| {
                Arrival::new(
                    prices.token(row % 4, len.max(SHORTEST_REPEAT), row / 4),
                    len,
                    0,
                    0,
                )
                .0
            })
            .collect();
        self.sequences.clear();
        let (mut open, mut open_len) = ([Path { price: 0, ..start }; MOST_PATHS], 1);
        let (mut base, mut at, mut index) = (self.segment.start, self.segment.start, 0);
        self.arrivals.clear();
        self.opened.clear();
        let slack = 24 * PRICE_OF_A_BIT;
        loop {
            if self.arrivals.len() < at - base + enough {
                self.arrivals.resize(at - base + 2 * enough, Arrival::NONE);
            }
            let arrival = self.arrivals[at - base];
            let dearness = |path: &Path| path.price + prices.waiting(at - path.anchor as usize);
            let closed = |path: &Path| path.price + prices.count(at - path.anchor as usize);
            if arrival != Arrival::NONE {
                let before = self.opened[at - base - arrival.len()][arrival.path()].recent;
                let recent = before.after(before.source_of(arrival.offset()), arrival.offset());
                let path = Path {
                    price: arrival.price(),
                    anchor: at as u32,
                    recent,
                };
                let rival = open[..open_len]
                    .iter()
                    .position(|other| other.recent.last() == recent.last());
                let slot = rival.unwrap_or(open_len.min(paths - 1));
                if slot == open_len || path.price <= dearness(&open[slot]) {
                    open[slot] = path;
                    open_len = open_len.max(slot + 1);
                }
            }
            for slot in (1..open_len).rev() {
                if dearness(&open[slot]) < dearness(&open[slot - 1]) {
                    open.swap(slot, slot - 1);
                }
            }
            if dearness(&open[open_len - 1]) > dearness(&open[0]) + slack {
                open_len -= 1;
            }
            if at == self.segment.end {
                self.trace(base, open[0]);
                return open[0];
            }
            self.opened.push(open);

            while self
                .searched
                .get(index + 1)
                .is_some_and(|&(place, _)| place as usize <= at)
            {
                index += 1;
            }
            let first = index
                .checked_sub(1)
                .map_or(0, |before| self.searched[before].1);
            let (place, last) = self.searched[index];
            let repeats = &self.repeats[first as usize..last as usize];
            let passed = at as u32 - place;
            let mut taken = repeats.last().map_or(Repeat::default(), |longest| Repeat {
                len: longest.len.saturating_sub(passed),
                ..*longest
            });
            let mut taken_by = 0;
            let lone = [taken];
            let repeats = if passed == 0 { repeats } else { &lone };
            let forced = taken.len as usize >= enough;

            let arrivals = &mut self.arrivals[at - base..];
            let mut offer = std::convert::identity(
                #[inline(always)]
                |row: usize, lens: Range<usize>, rest: Arrival| {
                    let row = &tokens[row * enough..][lens.clone()];
                    for (arrival, token) in arrivals[lens].iter_mut().zip(row) {
                        *arrival = Arrival((arrival.0 as i64).min((token + rest.0) as i64) as u64);
                    }
                },
            );
            let (mut shortest, mut covered) = (3, [0; MOST_PATHS]);
            let here = u16::from_le_bytes(crate::entropy::wire::padded(block, at));
            for (slot, path) in open[..open_len].iter().enumerate() {
                let (price, literals) =
                    (closed(path), (at - path.anchor as usize).min(MORE_LITERALS));
                for (source, offset) in path.recent.0.into_iter().enumerate() {
                    let Some(earlier) = at.checked_sub(offset as usize) else {
                        continue;
                    };
                    if u16::from_le_bytes(crate::entropy::wire::padded(block, earlier)) != here {
                        continue;
                    }
                    let len = common_len(limit, earlier, at);
                    if len >= enough {
                        if len as u32 > taken.len
                            || len as u32 == taken.len
                                && slot == 0
                                && !open[0].recent.0[..source].contains(&taken.offset)
                        {
                            (taken, taken_by) = (
                                Repeat {
                                    len: len as u32,
                                    offset,
                                },
                                slot,
                            );
                        }
                    } else if len > covered[slot].max(1) && !forced {
                        offer(
                            4 * source + literals,
                            SHORTEST_REPEAT.max(covered[slot] + 1)..len + 1,
                            Arrival::new(price, 0, slot, offset),
                        );
                        covered[slot] = len;
                    }
                }
            }
            if taken.len as usize >= enough {
                let path = open[taken_by];
                self.trace(base, path);
                self.sequences.push(Sequence {
                    literals: at as u32 - path.anchor,
                    len: taken.len,
                    offset: taken.offset,
                });
                at += taken.len as usize;
                let recent = path
                    .recent
                    .after(path.recent.source_of(taken.offset), taken.offset);
                (open[0], open_len, base) = (
                    Path {
                        price: 0,
                        anchor: at as u32,
                        recent,
                    },
                    1,
                    at,
                );
                self.arrivals.clear();
                self.opened.clear();
                continue;
            }
            shortest = shortest.max(covered[0] + 1);
            let (price, literals) = (
                closed(&open[0]),
                (at - open[0].anchor as usize).min(MORE_LITERALS),
            );
            for repeat in repeats {
                let len = (repeat.len as usize).min(limit.len() - at);
                if len >= shortest {
                    offer(
                        4 * NEW + literals,
                        shortest..len + 1,
                        Arrival::new(
                            price + prices.new_offset(repeat.offset),
                            0,
                            0,
                            repeat.offset,
                        ),
                    );
                    shortest = len + 1;
                }
            }
            for path in &mut open[..open_len] {
                path.price += prices.literal(block, at, path.recent.last());
            }
            at += 1;
        }
    }

    /// Appends the sequences of a path, from `base` on.
    fn trace(&mut self, base: usize, path: Path) {
        let (first, mut end) = (self.sequences.len(), path.anchor as usize);
        while end > base {
            let arrival = self.arrivals[end - base];
            let start = end - arrival.len();
            end = self.opened[start - base][arrival.path()].anchor as usize;
            self.sequences.push(Sequence::new(
                start - end,
                arrival.len(),
                arrival.offset() as usize,
            ));
        }
        self.sequences[first..].reverse();
    }
}
