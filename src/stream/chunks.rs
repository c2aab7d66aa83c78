//! Where the input is cut into the chunks that are coded one at a time.

use std::ops::Range;

use super::options::Options;

/// Copies take part of a chunk, so with them it is this many times as long as the level's,
/// up to a limit. A patch leaves so little that a longer chunk would only cost page faults.
const GROWTH_WITH_HISTORY: usize = 8;
const MAX_LEN_WITH_WINDOW: usize = 8 << 20;
const MAX_LEN_WITH_BASE: usize = 4 << 20;

/// An edit spoils a chunk or two, and each cut costs the matches across it. Past the
/// least length, one position in 2^bits is a cut.
const RSYNCABLE_LENS: Range<usize> = 256 << 10..2 << 20;
const RSYNCABLE_BITS: u32 = 19;

impl Options {
    /// How much input is looked at for one chunk.
    pub(super) fn chunk_len(&self) -> usize {
        let (len, header) = (self.method.chunk_len(), self.frame_header());
        let grown = |longest: usize| longest.min(GROWTH_WITH_HISTORY * len).max(len);
        match header {
            _ if header.table.is_some() => len,
            _ if self.is_rsyncable => RSYNCABLE_LENS.end,
            _ if header.window.is_some() => grown(MAX_LEN_WITH_WINDOW),
            _ if header.base.is_some() => grown(MAX_LEN_WITH_BASE),
            _ => len,
        }
    }

    /// The most that a thread needs to encode.
    pub(super) fn memory_per_thread(&self) -> usize {
        // Chunks may be longer than the level's, and copies add literals and their payload.
        let is_plain = !self.is_rsyncable && !self.frame_header().has_history();
        self.method.memory_per_thread() + if is_plain { 0 } else { 8 * self.chunk_len() }
    }

    /// How much of a full chunk to code now; the rest starts the next one.
    pub(super) fn usable_len(&self, chunk: &[u8]) -> usize {
        match self.is_rsyncable && self.method.table.is_none() {
            true => content_defined_len(chunk),
            false => self.method.usable_len(chunk),
        }
    }
}

/// Random numbers from SplitMix64, one for each byte value.
static GEAR: [u64; 256] = {
    let (mut gear, mut byte) = ([0; 256], 0);
    while byte < gear.len() {
        let mut mixed = (byte as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        gear[byte] = mixed ^ mixed >> 31;
        byte += 1;
    }
    gear
};

/// Content-defined chunking with a gear hash, as in FastCDC: the hash depends on the last
/// 64 bytes alone, so after an edit the cuts soon fall where they fell before.
fn content_defined_len(chunk: &[u8]) -> usize {
    let (least, mut hash) = (RSYNCABLE_LENS.start, 0u64);
    let cut = chunk[least..].iter().position(|&byte| {
        hash = (hash << 1).wrapping_add(GEAR[usize::from(byte)]);
        hash >> (u64::BITS - RSYNCABLE_BITS) == 0
    });
    cut.map_or(chunk.len(), |cut| least + cut + 1)
}
