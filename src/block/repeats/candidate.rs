//! Repeats as a candidate. Above the fastest level, they apply to everything.

use std::ops::Range;

use super::Parser;
use crate::block::bytes;
use crate::block::candidate::{Candidate, Estimate, Sample};
use crate::block::duplicates::{Matches, has_short_matches};
use crate::block::encode::{Block, Job};
use crate::block::kind::{BlockKind, MAX_BLOCK_LEN};
use crate::block::text::seems_text;
use crate::entropy::is_run;

/// In manuals and other formulaic text, repeats take as little as this percentage
/// of what samples suggest.
const FORMULAIC_PERCENT: usize = 84;

/// Copies of noise, which have no short matches to show for them.
const LONG: Matches = Matches {
    min_len: 32,
    min_offset: 0,
    spacing: 256,
};
/// Enough to notice that a third of a stretch is such copies.
const LONG_PROBES: usize = 6;

pub(in crate::block) struct Repeats;

impl Candidate for Repeats {
    /// At the fastest level, even parsing a sample of weights or noise would show.
    fn may_apply(&self, job: &Job, stretch: &[u8]) -> bool {
        job.inner.parser != Parser::Fastest
            || has_short_matches(stretch)
            || LONG.share_by(LONG_PROBES, stretch) > 0
    }

    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        to_beat: Option<usize>,
    ) -> Option<Estimate> {
        let stretch = &job.chunk[sample.stretch.clone()];
        let Some(to_beat) = to_beat else {
            return Some(0..usize::MAX / 256);
        };
        let mut len: usize = sample.as_repeats(job).iter().sum();
        let is_text = seems_text(stretch);
        if len > to_beat / 2 {
            // A chapter or a layer that comes twice shows in no sample. Numbers are
            // coded several times as fast as text, and leave time for fewer insertions.
            let far = Matches {
                min_len: if is_text { 512 } else { 128 },
                min_offset: 4 << 10,
                spacing: if is_text { 64 } else { 128 },
            };
            len = len * (100 - far.share_of(stretch)) / 100;
        }
        Some(len * if is_text { FORMULAIC_PERCENT } else { 100 } / 100..len)
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let (bytes, start) = (&job.chunk[range.clone()], job.payloads.len());
        if bytes.len() <= MAX_BLOCK_LEN && is_run(bytes) {
            job.payloads.push(bytes[0]);
            return vec![job.block(BlockKind::Run, range, start)];
        }
        let mut report = |done| job.progress.reach(range.start + done);
        let parser = job.inner.parser;
        job.inner.repeats(parser, bytes, job.payloads, &mut report);
        let block = job.block(BlockKind::Repeats, range.clone(), start);
        match block.kind {
            BlockKind::Stored => bytes::encode(job, range),
            _ => vec![block],
        }
    }

    fn uses_long_history(&self) -> bool {
        true
    }
}
