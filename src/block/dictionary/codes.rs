//! Canonical Huffman codes for a dictionary's entries, high bit first, dealt to
//! four bit streams in turn so that four can be decoded at once.

use super::limits::EntryId;
use crate::buffer::Buffer;
use crate::entropy::bits::{BitReader, BitWriter, HIGH_FIRST, WRITER_SLACK};
use crate::entropy::wire::{Cursor, padded};
use crate::entropy::{MAX_CODE_LEN, check_complete};
use crate::error::Fault;

pub(super) const STREAMS: usize = 4;
/// The size of a stream's length field.
const LEN_BYTES: usize = 3;
/// Few codes are longer, and a table of this many prefixes stays in the first cache.
const PREFIX_BITS: u32 = 12;

type PerLen<T> = [T; MAX_CODE_LEN + 1];

fn count_by_len(lengths: &[u8]) -> PerLen<usize> {
    let mut counts = [0; MAX_CODE_LEN + 1];
    lengths
        .iter()
        .for_each(|&len| counts[usize::from(len)] += 1);
    counts
}

/// Shorter codes come first, and among equals the earlier entry's.
fn first_codes(counts: &PerLen<usize>) -> PerLen<u64> {
    let mut firsts = [0; MAX_CODE_LEN + 1];
    for len in 2..=MAX_CODE_LEN {
        firsts[len] = (firsts[len - 1] + counts[len - 1] as u64) << 1;
    }
    firsts
}

/// A code, above its length in the low byte.
#[derive(Clone, Copy, Default)]
pub(super) struct Code(u64);

pub(super) fn assign(lengths: &[u8]) -> impl Iterator<Item = Code> {
    let mut next = first_codes(&count_by_len(lengths));
    lengths.iter().map(move |&len| {
        let code = next[usize::from(len)];
        next[usize::from(len)] += 1;
        Code(code << 8 | u64::from(len))
    })
}

/// Writes the codes of `sequence`, which take `bits` in all.
pub(super) fn write(sequence: &[EntryId], codes: &[Code], bits: usize, out: &mut Buffer) {
    let start = out.len();
    let space = out.grow(bits / 8 + STREAMS * (LEN_BYTES + 1) + WRITER_SLACK);
    let mut end = (STREAMS - 1) * LEN_BYTES;
    for stream in 0..STREAMS {
        let entries = sequence.get(stream..).unwrap_or_default();
        let len = write_stream(entries, codes, &mut space[end..]);
        if stream < STREAMS - 1 {
            // A stream too long for the field makes a block too long to be used.
            space[stream * LEN_BYTES..][..LEN_BYTES]
                .copy_from_slice(&len.to_le_bytes()[..LEN_BYTES]);
        }
        end += len;
    }
    out.truncate(start + end);
}

fn write_stream(entries: &[EntryId], codes: &[Code], space: &mut [u8]) -> usize {
    let mut bits = BitWriter::<HIGH_FIRST>::default();
    let mut put = |Code(code)| bits.put(space, code >> 8, code as u32 & 255);
    // Looking up several codes before storing any lets their cache misses overlap.
    let (batches, rest) = entries.as_chunks::<{ 8 * STREAMS }>();
    for batch in batches {
        let batch: [Code; 8] = std::array::from_fn(|turn| codes[batch[turn * STREAMS] as usize]);
        batch.into_iter().for_each(&mut put);
    }
    rest.iter()
        .step_by(STREAMS)
        .for_each(|&entry| put(codes[entry as usize]));
    bits.byte_len()
}

/// Reads codes as ranks: their positions in the order of all codes.
pub(super) struct CodeReader<'a> {
    streams: &'a [u8],
    /// For each stream, the next bit and the byte after its last.
    positions: [usize; STREAMS],
    ends: [usize; STREAMS],
    /// The length of the codes that start with these bits, or 0 if they differ.
    /// Length never falls as codes rise, so that is true of few prefixes.
    len_by_prefix: [u8; 1 << PREFIX_BITS],
    /// The lowest 32 bits that start with a longer code than this, or 2^32.
    limits: PerLen<u64>,
    /// What a code of this length exceeds its rank by.
    excess: [u32; 64],
    first_ranks: PerLen<u32>,
    pub(super) coded_entries: usize,
}

impl<'a> CodeReader<'a> {
    /// Takes the rest of the payload.
    pub(super) fn new(lengths: &[u8], input: &mut Cursor<'a>) -> Result<Self, Fault> {
        if lengths.iter().fold(0, |longest, &len| len.max(longest)) > MAX_CODE_LEN as u8 {
            return Err(Fault::InvalidCode);
        }
        let counts = count_by_len(lengths);
        check_complete(&counts)?;
        let lens = input
            .take((STREAMS - 1) * LEN_BYTES)?
            .as_chunks::<LEN_BYTES>()
            .0;
        let streams = input.take(input.0.len())?;
        let mut reader = Self {
            streams,
            positions: [0; STREAMS],
            ends: [streams.len(); STREAMS],
            len_by_prefix: [0; _],
            limits: [0; _],
            excess: [0; _],
            first_ranks: [0; _],
            coded_entries: 0,
        };
        for (stream, len) in lens.iter().enumerate() {
            reader.ends[stream] =
                reader.positions[stream] / 8 + u32::from_le_bytes(padded(len, 0)) as usize;
            reader.positions[stream + 1] = 8 * reader.ends[stream];
        }
        if reader.ends[STREAMS - 2] > streams.len() {
            return Err(Fault::PayloadTooShort);
        }
        for (len, first) in first_codes(&counts).into_iter().enumerate().skip(1) {
            let end = first + counts[len] as u64;
            reader.first_ranks[len] = reader.coded_entries as u32;
            reader.excess[len] = (first as u32).wrapping_sub(reader.first_ranks[len]);
            reader.coded_entries += counts[len];
            reader.limits[len] = end << (32 - len);
            let whole_prefixes = (first << PREFIX_BITS).div_ceil(1 << len) as usize
                ..(end << PREFIX_BITS >> len) as usize;
            if let Some(prefixes) = reader.len_by_prefix.get_mut(whole_prefixes) {
                prefixes.fill(len as u8);
            }
        }
        Ok(reader)
    }

    /// The rank of each entry that has a code.
    pub(super) fn ranks<'l>(
        &self,
        lengths: &'l [u8],
    ) -> impl Iterator<Item = (usize, usize)> + use<'l> {
        let mut next = self.first_ranks;
        lengths
            .iter()
            .enumerate()
            .filter(|(_, len)| **len > 0)
            .map(move |(entry, &len)| {
                next[usize::from(len)] += 1;
                (entry, next[usize::from(len)] as usize - 1)
            })
    }

    /// Only the last call may ask for other than a multiple of [`STREAMS`].
    pub(super) fn read(&mut self, ranks: &mut [u32]) {
        let mut positions = self.positions;
        let (turns, rest) = ranks.as_chunks_mut::<STREAMS>();
        for turn in turns {
            for (rank, pos) in turn.iter_mut().zip(&mut positions) {
                *rank = self.read_one(pos);
            }
        }
        self.positions = positions;
        for (stream, rank) in rest.iter_mut().enumerate() {
            let mut pos = self.positions[stream];
            *rank = self.read_one(&mut pos);
            self.positions[stream] = pos;
        }
    }

    /// Any bits at all start with a code, since the code is complete.
    #[inline(always)]
    fn read_one(&self, pos: &mut usize) -> u32 {
        let bits = BitReader::<HIGH_FIRST>::at(self.streams, *pos);
        let len = match self.len_by_prefix[bits.peek(PREFIX_BITS) as usize] {
            0 => self.search_len(bits.ahead),
            len => usize::from(len),
        };
        *pos += len;
        bits.peek(len as u32).wrapping_sub(self.excess[len % 64])
    }

    #[cold]
    fn search_len(&self, bits: u64) -> usize {
        let longer = PREFIX_BITS as usize + 1;
        longer
            + self.limits[longer..]
                .iter()
                .filter(|&&limit| limit <= bits >> 32)
                .count()
    }

    /// Checks that each stream has been read to its last byte, and no further.
    pub(super) fn finish(self) -> Result<(), Fault> {
        for (pos, end) in self.positions.into_iter().zip(self.ends) {
            if pos.div_ceil(8) > end {
                return Err(Fault::PayloadTooShort);
            } else if pos.div_ceil(8) < end {
                return Err(Fault::PayloadTooLong);
            } else if pos % 8 > 0 && self.streams[pos / 8] << (pos % 8) != 0 {
                return Err(Fault::Padding);
            }
        }
        Ok(())
    }
}
