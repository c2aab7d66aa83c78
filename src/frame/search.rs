//! Reading a damaged file, and finding the place from which it is sound again.
//!
//! Blocks have no mark to search for, and only their checksums know their
//! offsets. So the headers are first followed as if they were right. Failing
//! that, every position is tried: a block that decodes there gives the one offset
//! that its checksum fits, and counts if what comes next agrees with that.

use std::collections::BTreeSet;
use std::io::Read;

use super::foreign::LONGEST_LOOK;
use super::header::{
    BlockHeader, Flaw, Item, LONGEST_HEADER, SHORTEST_HEADER, parse_frame_header, parse_item,
};
use super::walk::{Step, Walk};
use super::window::Window;
use crate::block::{BlockDecoder, BlockKind};
use crate::buffer::Buffer;
use crate::error::Error;
use crate::symbols::Codebook;

/// How far headers are followed: past the longest block, and within memory.
const LONGEST_FOLLOWED: u64 = 48 << 20;
/// A checksum tells only the lower half of an offset.
const LONGEST_GAP: u64 = u32::MAX as u64;
/// Nothing vouches for an end mark's total, so it is believed only if it adds no
/// more than a long block, and this many bytes for each that was passed over.
const LIKELY_RATIO: u64 = 64;

/// What damage has cost.
#[derive(Default)]
pub(crate) struct Loss {
    /// How many original bytes are known to be gone.
    pub(crate) len: u64,
    /// Whether a frame's end is gone, and with it any number of bytes before those.
    pub(crate) is_open_ended: bool,
}

/// A sound header.
#[derive(Clone, Copy)]
struct Foothold {
    position: u64,
    /// `None` for a frame header.
    offset_in_frame: Option<u64>,
}

pub(crate) struct Searcher<'a, R> {
    window: Window<R>,
    walk: Walk,
    decoder: BlockDecoder,
    table: Option<&'a Codebook>,
    original: Buffer,
    ended: bool,
}

impl<'a, R: Read> Searcher<'a, R> {
    pub(crate) fn new(
        input: R,
        walk: Walk,
        decoder: BlockDecoder,
        table: Option<&'a Codebook>,
    ) -> Self {
        Self {
            window: Window::new(input),
            walk,
            decoder,
            table,
            original: Buffer::default(),
            ended: false,
        }
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.window.end()
    }

    /// The next block's original. After damage, [`recover`](Self::recover) is due.
    pub(crate) fn next_block(&mut self) -> Result<Option<&[u8]>, Error> {
        while !self.ended {
            let mut walk = self.walk;
            self.window.forget_before(walk.position);
            match walk.step(self.window.at(walk.position, LONGEST_LOOK)?, true)? {
                Step::Block(block) => {
                    let len = block.header.payload_len;
                    let payload = self.window.at(walk.position - len as u64, len)?;
                    if payload.len() < len {
                        let offset = self.window.end();
                        return Err(Error::Truncated { offset });
                    }
                    let original = self.original.reset(block.header.original_len);
                    block.decode(&mut self.decoder, payload, self.table, original)?;
                    self.walk = walk;
                    return Ok(Some(&self.original));
                }
                Step::End => self.ended = true,
                Step::Boundary | Step::Missing(_) => self.walk = walk,
            }
        }
        Ok(None)
    }

    /// Moves past the damage that gave `error`. Gives `None` where that is no
    /// damage: the input cannot be read, needs another table, or has no frame.
    pub(crate) fn recover(&mut self, error: &Error) -> Result<Option<Loss>, Error> {
        if matches!(error, Error::Read(_)) {
            return Ok(None);
        }
        let from = self.walk.position;
        let known = self.walk.tally().map(|tally| tally.original_len);
        let mut found = match known {
            Some(offset) => self.follow_headers(from, offset)?,
            None => self.first_block(from)?,
        };
        if found.is_none() {
            if matches!(error, Error::MissingTable { .. } | Error::WrongTable { .. }) {
                return Ok(None);
            }
            let is_cut = matches!(error, Error::Truncated { .. });
            found = self.try_every_position(from, known, is_cut)?;
        }
        match found {
            Some(found) => self.walk.resume(found.position, found.offset_in_frame),
            None if from == 0 => return Ok(None),
            None => self.ended = true,
        }
        let offset = found.and_then(|found| found.offset_in_frame);
        let in_same_frame = offset.and_then(|offset| offset.checked_sub(known.unwrap_or(0)));
        Ok(Some(Loss {
            len: in_same_frame.or(offset).unwrap_or(0),
            is_open_ended: in_same_frame.is_none(),
        }))
    }

    /// The block after a damaged frame header, with a fingerprint or without.
    fn first_block(&mut self, from: u64) -> Result<Option<Foothold>, Error> {
        for len in [SHORTEST_HEADER, SHORTEST_HEADER + size_of::<u64>()] {
            if let Some(found) = self.sound_at(from + len as u64, 0)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn follow_headers(&mut self, from: u64, mut offset: u64) -> Result<Option<Foothold>, Error> {
        // A writer was killed between two blocks, and another has appended a frame.
        if let Some(found) = self.frame_at(from)? {
            return Ok(Some(found));
        }
        let mut position = from;
        while position - from < LONGEST_FOLLOWED {
            if let Some(found) = self.sound_at(position, offset)? {
                return Ok(Some(found));
            }
            let Some((Item::Block(header), next)) = self.item_at(position)? else {
                break;
            };
            (position, offset) = (next, offset + header.original_len as u64);
        }
        Ok(None)
    }

    fn try_every_position(
        &mut self,
        mut from: u64,
        known: Option<u64>,
        is_cut: bool,
    ) -> Result<Option<Foothold>, Error> {
        // A payload that is cut short may well end in what looks like an end mark.
        // So within the damaged block, one must fit a checksum from its header.
        let claimed_end = self.item_at(from)?.map_or(from, |(_, next)| next);
        let tally = self.walk.tally().unwrap_or_default();
        let fields = (self.window.at(from, LONGEST_HEADER)?).windows(size_of::<u32>());
        let fitting = Vec::from_iter(fields.map(|field| tally.checksum_after(field)));

        let mut dead_ends = BTreeSet::new();
        for position in from.. {
            self.window.forget_before(position);
            if self.window.at(position, 1)?.is_empty() {
                break;
            }
            if dead_ends.remove(&position) || position < from {
                continue;
            }
            let found = match (self.item_at(position)?, known) {
                (Some((Item::Block(header), next)), _) => {
                    let offset = self.confirmed_offset(&header, next, known.unwrap_or(0))?;
                    // With no damage before it, an earlier block is a repeat.
                    if position == from && offset.is_some() && offset < known {
                        from = next;
                        continue;
                    }
                    offset.map(|offset| Foothold::in_frame(position, offset))
                }
                (Some((Item::EndMark { total, checksum }, _)), Some(known))
                    if position > from
                        && (position >= claimed_end || fitting.contains(&checksum)) =>
                {
                    let most = known + LONGEST_FOLLOWED + (position - from) * LIKELY_RATIO;
                    let total = total.filter(|total| (known.max(1)..=most).contains(total));
                    total.map(|total| Foothold::in_frame(position, total))
                }
                _ => self.frame_at(position)?,
            };
            if found.is_some() && self.leads_on(position, is_cut, &mut dead_ends)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The offset of the block that ends at `next`, if it is the `known` one or
    /// if the item after it agrees.
    fn confirmed_offset(
        &mut self,
        header: &BlockHeader,
        next: u64,
        known: u64,
    ) -> Result<Option<u64>, Error> {
        if self.item_at(next)?.is_none() || !self.decodes(header, next)? {
            return Ok(None);
        }
        let upper_half = known >> 32;
        let [near, far, early] = [upper_half, upper_half + 1, 0]
            .map(|upper_half| header.offset_that_fits(upper_half, &self.original));
        if near == known {
            return Ok(Some(known));
        }
        let in_this_frame = [near, far]
            .into_iter()
            .filter(|offset| (known..=known + LONGEST_GAP).contains(offset));
        for offset in in_this_frame.chain((early < known).then_some(early)) {
            let after = offset + header.original_len as u64;
            if self.sound_at(next, after)?.is_some() {
                return Ok(Some(offset));
            }
        }
        Ok(None)
    }

    /// Whether headers follow one another from here to the end of the input, or
    /// for longer than a stored block can be. Otherwise they may be those of a
    /// `.huff` file that was part of the original. So may a frame that is cut off
    /// together with the block that it is found in.
    fn leads_on(
        &mut self,
        start: u64,
        is_in_cut_block: bool,
        dead_ends: &mut BTreeSet<u64>,
    ) -> Result<bool, Error> {
        let (mut position, mut in_frame) = (start, true);
        while position - start <= BlockKind::Stored.max_len() as u64 {
            let bytes = self.window.at(position, LONGEST_HEADER)?;
            let (len, still_in_frame) = match (parse_frame_header(bytes), parse_item(bytes)) {
                (Ok((_, len)), _) => (len, true),
                (Err(Flaw::Missing(_)), _) => return Ok(!(in_frame && is_in_cut_block)),
                _ if !in_frame => return Ok(false),
                (_, Ok((Item::Block(header), len))) => (len + header.payload_len, true),
                (_, Ok((Item::EndMark { .. }, len))) => (len, false),
                (_, Err(flaw)) => return Ok(matches!(flaw, Flaw::Missing(_)) && !is_in_cut_block),
            };
            if position > start && !dead_ends.insert(position) {
                return Ok(false);
            }
            (position, in_frame) = (position + len as u64, still_in_frame);
        }
        Ok(true)
    }

    fn frame_at(&mut self, position: u64) -> Result<Option<Foothold>, Error> {
        let header = parse_frame_header(self.window.at(position, LONGEST_HEADER)?);
        Ok(header.is_ok().then_some(Foothold {
            position,
            offset_in_frame: None,
        }))
    }

    /// The item at `position`, if it is right for this offset.
    fn sound_at(&mut self, position: u64, offset: u64) -> Result<Option<Foothold>, Error> {
        let is_sound = match self.item_at(position)? {
            Some((Item::Block(header), next)) => {
                self.decodes(&header, next)?
                    && header.checksum_of(offset, &self.original) == header.checksum
            }
            // Any six zeros are the end mark of an empty frame.
            Some((Item::EndMark { total, .. }, _)) => offset > 0 && total == Some(offset),
            None => false,
        };
        Ok(is_sound.then_some(Foothold::in_frame(position, offset)))
    }

    /// The item at `position`, and the position of the next.
    fn item_at(&mut self, position: u64) -> Result<Option<(Item, u64)>, Error> {
        let parsed = parse_item(self.window.at(position, LONGEST_HEADER)?);
        Ok(parsed.ok().map(|(item, len)| match item {
            Item::Block(header) => (item, position + (len + header.payload_len) as u64),
            Item::EndMark { .. } => (item, position + len as u64),
        }))
    }

    /// Decodes the block that ends at `next`, without checking it.
    fn decodes(&mut self, header: &BlockHeader, next: u64) -> Result<bool, Error> {
        let len = header.payload_len;
        let payload = self.window.at(next - len as u64, len)?;
        let original = self.original.reset(header.original_len);
        Ok(payload.len() == len
            && (self.decoder)
                .decode(header.kind, payload, self.table, original)
                .is_ok())
    }
}

impl Foothold {
    fn in_frame(position: u64, offset: u64) -> Self {
        Self {
            position,
            offset_in_frame: Some(offset),
        }
    }
}
