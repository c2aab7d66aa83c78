//! Lanes as candidates.

use std::ops::Range;

use super::coder::{self, Numbers};
use super::detect::{self, Search};
use crate::block::bytes;
use crate::block::candidate::{Candidate, Estimate, Sample};
use crate::block::encode::{Block, CACHED_LEN, Job, parts};
use crate::block::kind::{BlockKind, MAX_BLOCK_LEN};
use crate::block::text::seems_text;
use crate::buffer::Buffer;
use crate::entropy::is_run;
use crate::simd::{Simd, Width};

/// Lanes that keep more than this percentage are floats, whose low bytes have no matches.
const FLOATS_PERCENT: usize = 60;
/// On programs and databases, lanes take more than this percentage of what plain bytes do.
const CLEAR_PERCENT: usize = 75;

fn find(simd: Simd, bytes: &[u8], search: Search) -> Option<(Numbers, usize)> {
    match seems_text(bytes) || is_run(bytes) {
        true => None,
        false => detect::find(simd, bytes, search),
    }
}

/// Each lane is a byte stream.
pub(in crate::block) struct Lanes {
    search: Search,
    lanes: Buffer,
}

impl Lanes {
    pub(in crate::block) fn new(search: Search) -> Self {
        Self {
            search,
            lanes: Buffer::default(),
        }
    }

    /// Codes a range of at most one block as numbers of this width.
    pub(in crate::block) fn encode_as(
        &mut self,
        job: &mut Job,
        range: Range<usize>,
        width: Width,
    ) -> Vec<Block> {
        let bytes = &job.chunk[range.clone()];
        let numbers = (!is_run(bytes)).then(|| detect::fit(job.simd(), bytes, width));
        self.encode_block(job, range, numbers)
    }

    fn encode_block(
        &mut self,
        job: &mut Job,
        range: Range<usize>,
        numbers: Option<Numbers>,
    ) -> Vec<Block> {
        let Some(numbers) = numbers else {
            return bytes::encode(job, range);
        };
        let (simd, bytes, start) = (job.simd(), &job.chunk[range.clone()], job.payloads.len());
        let code = |lane: &[u8], out: &mut Buffer| job.inner.bytes.encode(lane, out);
        coder::encode(simd, numbers, bytes, &mut self.lanes, job.payloads, code);
        vec![job.block(BlockKind::Lanes, range, start)]
    }
}

impl Candidate for Lanes {
    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        _: Option<usize>,
    ) -> Option<Estimate> {
        let windows: Vec<_> = sample.bytes(job.chunk).collect();
        let estimate = |bytes: &&[u8]| Some(find(job.simd(), bytes, Search::Quick)?.1);
        let as_lanes: Vec<_> = windows.iter().map(estimate).collect();
        as_lanes.iter().flatten().next()?;
        let lens = as_lanes.iter().enumerate().map(|(index, len)| {
            len.unwrap_or_else(|| {
                // A window that is not numbers is charged half of what repeats would save on it.
                let (as_bytes, as_repeats) = (
                    bytes::estimate(windows[index]),
                    sample.as_repeats(job)[index],
                );
                as_bytes + as_bytes.saturating_sub(as_repeats) / 2
            })
        });
        let len: usize = lens.sum();
        // Samples flatter short matches. Lanes are quick to code, so where they
        // clearly beat plain bytes, they get the benefit of the doubt.
        let as_bytes: usize = windows.iter().copied().map(bytes::estimate).sum();
        let is_clear = len * 100 < as_bytes * CLEAR_PERCENT;
        // Numbers among other data are more often a program's tables than an array.
        let most = if as_lanes.contains(&None) {
            2 * len
        } else {
            len
        };
        Some(if is_clear { len * 3 / 4 } else { len }..most)
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let code = |part: Range<usize>| {
            let found = find(job.simd(), &job.chunk[part.clone()], self.search);
            self.encode_block(job, part, found.map(|(numbers, _)| numbers))
        };
        parts(range, CACHED_LEN).flat_map(code).collect()
    }
}

/// Each lane is parsed for matches.
#[derive(Default)]
pub(in crate::block) struct LaneRepeats(Buffer);

impl Candidate for LaneRepeats {
    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        to_beat: Option<usize>,
    ) -> Option<Estimate> {
        let (as_lanes, stretch) = (to_beat?, &job.chunk[sample.stretch.clone()]);
        let (_, len) = find(job.simd(), stretch, Search::Quick)?;
        (len * 100 < stretch.len() * FLOATS_PERCENT).then_some(as_lanes..as_lanes + 1)
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let code = |part: Range<usize>| {
            let (simd, bytes, start) = (job.simd(), &job.chunk[part.clone()], job.payloads.len());
            let Some((numbers, _)) = find(simd, bytes, Search::Thorough) else {
                return bytes::encode(job, part);
            };
            let code = |lane: &[u8], out: &mut Buffer| {
                job.inner.repeats(job.inner.parser, lane, out, &mut |_| ());
            };
            coder::encode(simd, numbers, bytes, &mut self.0, job.payloads, code);
            vec![job.block(BlockKind::LaneRepeats, part, start)]
        };
        parts(range, MAX_BLOCK_LEN).flat_map(code).collect()
    }
}
