//! Byte blocks, run blocks and stored blocks: what is left when no other kind pays.

use std::ops::Range;

use super::encode::{Block, CACHED_LEN, Job, parts};
use super::kind::BlockKind;
use crate::entropy::cost::{BIT, Cost, cost_of};
use crate::entropy::{Counts, PIECE_LEN, is_run};

/// An estimate looks at this many windows of each piece, of this length.
const WINDOWS: usize = 64;
const WINDOW_LEN: usize = 32;

pub(super) fn encode(job: &mut Job, range: Range<usize>) -> Vec<Block> {
    let code = |part: Range<usize>| {
        let (bytes, start) = (&job.chunk[part.clone()], job.payloads.len());
        if is_run(bytes) {
            job.payloads.push(bytes[0]);
            return job.block(BlockKind::Run, part, start);
        }
        job.inner.bytes.encode(bytes, job.payloads);
        job.block(BlockKind::Bytes, part, start)
    };
    parts(range, CACHED_LEN).map(code).collect()
}

/// About how long `bytes` would be as a byte stream; more often too low than too high.
pub(super) fn estimate(bytes: &[u8]) -> usize {
    let estimates = bytes.chunks(PIECE_LEN).map(|piece| {
        let Counts(counts) = Counts::of_sample(piece, (piece.len() / WINDOWS).max(WINDOW_LEN));
        let sampled = Cost::from(counts.iter().sum::<u32>().max(1));
        (cost_of(&counts) * piece.len() as Cost / sampled / BIT / 8) as usize
    });
    estimates.sum()
}
