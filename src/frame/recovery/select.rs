//! Which findings of a scan to believe.
//!
//! Two things pass for sound blocks of the file: the blocks of a `.huff` file that
//! is *embedded* in the original, which show through a stored block, and bytes
//! that decode by chance, whose checksum then gives a random offset.

use super::probe::{HORIZON, Point};
use crate::entropy::wire::varint;
use crate::frame::header::MIN_HEADER_LEN;

/// Each new chain is compared with those before it, so their number is bounded.
const MAX_CHAINS: usize = 1 << 8;
/// Bounds the memory. Noise has about one isolated block in 32 KiB.
const MAX_ISOLATED: usize = 1 << 16;
/// Nothing vouches for an end mark's total, so it is believed only if it adds no
/// more than a long block, and this many bytes for each that was passed over.
const LIKELY_RATIO: u64 = 64;
/// Runs and stored blocks of fewer bytes than this turn up by chance in any payload.
const MIN_SIGNIFICANT_LEN: u64 = 128;
/// Of the 2^32 offsets that a wrong block may give, at most this many are believed.
const BELIEVED_OFFSETS: u64 = 1 << 18;
/// A long block that decodes is nearly always sound, so it gets more room, if
/// both ends of the gap are known.
const BELIEVED_OFFSETS_IF_LONG: u64 = 1 << 24;

/// Where sound items stop, and what is left of the header there.
#[derive(Clone, Copy)]
pub(super) struct Damage {
    pub(super) at: Point,
    /// The length field, whatever the others hold.
    pub(super) claimed_len: Option<u64>,
    /// The position after the payload, if the header parses.
    pub(super) claimed_end: Option<u64>,
    pub(super) is_stored: bool,
}

impl Damage {
    fn offset(&self) -> u64 {
        self.at.offset.unwrap_or(0)
    }

    /// Whether the length field says that this offset is next.
    fn predicts(&self, offset: u64) -> bool {
        self.claimed_len.map(|len| self.offset() + len) == Some(offset)
    }

    /// Whether `next` lies in another frame.
    fn restarts_at(&self, next: Point) -> bool {
        next.offset.is_none_or(|offset| offset < self.offset())
    }

    /// Whether an original of `next`'s offset may lie so few bytes on.
    fn may_reach(&self, next: Point) -> bool {
        let most = HORIZON + (next.position - self.at.position) * LIKELY_RATIO;
        !self.restarts_at(next) && next.offset <= Some(self.offset() + most)
    }

    /// Whether all from here to `next` is stored, so that any block in it is embedded.
    fn is_stored_until(&self, next: Point) -> bool {
        let stored_end = self.claimed_end.filter(|_| self.is_stored);
        let Some(next_offset) = next.offset else {
            return stored_end >= Some(next.position);
        };
        let one_block_from = |position: u64, offset: u64| {
            next_offset.checked_sub(offset).is_some_and(|len| {
                // A kind, the length twice, and a checksum.
                let header_len = 1 + 2 * varint(len).count() + size_of::<u32>();
                position + header_len as u64 + len == next.position
            })
        };
        let frame_header_len = self.at.offset.map_or(MIN_HEADER_LEN as u64, |_| 0);
        // A hole often takes the end of one block and the header of the next.
        let second = stored_end.zip(self.claimed_len);
        one_block_from(self.at.position + frame_header_len, self.offset())
            || second.is_some_and(|(end, len)| one_block_from(end, self.offset() + len))
    }

    /// Whether a chain stops here as an embedded file does: with its frame, or
    /// with a block that the next outer header interrupts.
    fn looks_embedded_before(&self, position: u64, offset: u64) -> bool {
        self.at.offset.is_none_or(|own| own > offset)
            || self.claimed_end > Some(position) && !self.predicts(offset)
    }
}

/// Items that follow one another.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub(super) start: Point,
    pub(super) end: Damage,
}

impl Chain {
    fn is_end_mark(&self) -> bool {
        let end_mark_len = |total| 1 + varint(total).count() + size_of::<u32>();
        let len = (self.end.at.position - self.start.position) as usize;
        self.end.at.offset.is_none() && self.start.offset.map(end_mark_len) == Some(len)
    }

    fn is_short(&self) -> bool {
        self.end.at.position - self.start.position < MIN_SIGNIFICANT_LEN
    }
}

/// The findings of a scan, which are added in the order of their positions.
pub(super) struct Selection {
    /// Those believed so far, after an empty one at the damage that started the scan.
    chains: Vec<Chain>,
    isolated: Vec<Chain>,
    /// Whether anything shows that this is a `.huff` file.
    is_huff: bool,
}

impl Selection {
    pub(super) fn new(end: Damage, is_huff: bool) -> Self {
        Self {
            chains: vec![Chain { start: end.at, end }],
            isolated: Vec::new(),
            is_huff,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.chains.len() >= MAX_CHAINS || self.isolated.len() >= MAX_ISOLATED
    }

    pub(super) fn last_point(&self) -> Point {
        self.chains[self.chains.len() - 1].end.at
    }

    pub(super) fn add_chain(&mut self, chain: Chain) {
        self.chains.truncate(self.outer_chains_before(chain.start));
        self.chains.push(chain);
        self.is_huff = true;
    }

    /// Adds an end mark that no sound block leads to.
    pub(super) fn add_end_mark(&mut self, mark: Chain, is_checked: bool) {
        let damage = self.chains[self.outer_chains_before(mark.start) - 1].end;
        // A payload that is cut short may well end in what looks like an end mark.
        let is_supported = is_checked
            || damage.claimed_end <= Some(mark.start.position)
            || mark.start.offset.is_some_and(|end| damage.predicts(end));
        let is_later = mark.start.position > damage.at.position;
        if self.is_huff && is_later && is_supported && damage.may_reach(mark.start) {
            self.add_chain(mark);
        }
    }

    pub(super) fn add_isolated(&mut self, block: Chain) {
        // A block at the damage itself has failed at the offset where it is due.
        if block.start.position > self.last_point().position {
            self.isolated.push(block);
        }
    }

    /// How many chains are left once those that `next` shows to be embedded are dropped.
    fn outer_chains_before(&self, next: Point) -> usize {
        let last = self.chains[self.chains.len() - 1].end;
        let hosts_the_rest = |pair: &[Chain]| {
            let (host, first) = (pair[0].end, pair[1].start);
            let embedded_len = last.at.position - first.position;
            (host.at.offset.zip(next.offset)).is_some_and(|(before, after)| {
                host.restarts_at(first)
                    && after >= before + embedded_len
                    && last.looks_embedded_before(next.position, after)
            })
        };
        let host = (self.chains.iter()).position(|chain| chain.end.is_stored_until(next));
        let host = host.or_else(|| self.chains.windows(2).rposition(hosts_the_rest));
        host.map_or(self.chains.len(), |host| host + 1)
    }

    /// The starts of all that is believed. `end` is that of the file, if the scan ran into it.
    pub(super) fn finish(mut self, end: Option<u64>) -> Vec<Point> {
        let end = Point::between_frames(end.unwrap_or(u64::MAX));
        self.chains.truncate(self.outer_chains_before(end));
        let (mut points, mut isolated) = (Vec::new(), &self.isolated[..]);
        for (number, chain) in self.chains.iter().enumerate() {
            let next = self.chains.get(number + 1);
            let limit = next.map_or(end, |next| next.start);
            let count = isolated.partition_point(|block| block.start.position < limit.position);
            let in_gap;
            (in_gap, isolated) = isolated.split_at(count);
            let mut damage = chain.end;
            let mark = next.filter(|next| next.is_end_mark());
            if !damage.is_stored_until(limit) {
                points.extend(self.believable(in_gap, &mut damage, limit));
                // An end mark may be damaged itself, or be none.
                if let Some(mark) = mark {
                    points.extend(self.believable(in_gap, &mut damage, mark.end.at));
                }
            }
            let is_refuted = damage.at.position > limit.position || damage.restarts_at(limit);
            if next.is_some() && !(mark.is_some() && is_refuted) {
                points.push(limit);
            }
        }
        points
    }

    /// The isolated blocks between `damage` and `next` that are believed. Moves `damage`
    /// past them.
    fn believable(&self, mut blocks: &[Chain], damage: &mut Damage, next: Point) -> Vec<Point> {
        let mut points = Vec::new();
        for found in self.fitting(blocks, *damage, next) {
            let count = blocks.partition_point(|block| block.start.position < found.start.position);
            // It narrows the gap for those before it.
            if !damage.is_stored_until(found.start) {
                let before = self.fitting(&blocks[..count], *damage, found.start);
                points.extend(before.iter().map(|block| block.start));
            }
            points.push(found.start);
            (*damage, blocks) = (found.end, &blocks[count + 1..]);
        }
        points
    }

    /// Those of `blocks` whose offsets fit the gap too well for chance.
    fn fitting(&self, blocks: &[Chain], mut damage: Damage, next: Point) -> Vec<Chain> {
        let short_count = blocks.iter().filter(|block| block.is_short()).count();
        // Nearly all blocks that decode by chance are among those that do not suit the gap.
        let is_misfit = |block: &&Chain| {
            offsets_as_likely(block, &damage, next).is_none_or(|count| count > BELIEVED_OFFSETS)
        };
        let by_chance = blocks.iter().filter(is_misfit).count().max(1);
        let mut fitting = Vec::new();
        for block in blocks {
            let is_bounded = !damage.restarts_at(next);
            let allowed = match self.is_huff && is_bounded && !block.is_short() {
                true => BELIEVED_OFFSETS_IF_LONG / (blocks.len() - short_count) as u64,
                false => BELIEVED_OFFSETS / by_chance as u64,
            };
            if offsets_as_likely(block, &damage, next).is_some_and(|count| count <= allowed) {
                fitting.push(*block);
                damage = block.end;
            }
        }
        fitting
    }
}

/// How many offsets would suit the gap as well as the block's does, if it does.
fn offsets_as_likely(block: &Chain, damage: &Damage, next: Point) -> Option<u64> {
    if block.start.position < damage.at.position || block.end.at.position > next.position {
        return None;
    }
    let (start, end) = (block.start.offset?, block.end.offset());
    let room_after = next.offset.and_then(|next| next.checked_sub(end));
    let (room_before, room_after) = match (damage.restarts_at(next), room_after) {
        (false, room_after) => (start.checked_sub(damage.offset())?, room_after?),
        // In the frame of `next`, or else in that of the damage.
        (true, Some(room_after)) => (start, room_after),
        (true, None) if damage.may_reach(block.start) => (start - damage.offset(), 0),
        (true, None) => return None,
    };
    if damage.predicts(start) || next.offset.is_some_and(|next| block.end.predicts(next)) {
        return Some(1);
    }
    // Most blocks start or end at a multiple of a large power of two.
    let alignment = start.trailing_zeros().max(end.trailing_zeros()).min(32);
    Some(((room_before + room_after) >> alignment) + 1)
}
