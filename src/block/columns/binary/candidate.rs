//! Binary columns as a candidate.

use std::ops::Range;

use super::cut::{Cut, cut, pool};
use super::encode::encode;
use super::stride::{LONGEST_SHORT, strides, width};
use crate::block::bytes;
use crate::block::candidate::{Candidate, Estimate, Sample};
use crate::block::encode::{Block, Job};
use crate::block::kind::{BlockKind, MAX_BLOCK_LEN};
use crate::block::text::seems_text;
use crate::entropy::cost::{BIT, Cost};
use crate::simd::Simd;

/// In fewer bytes, finding the fields would take longer than coding them.
const SHORTEST: usize = 32 << 10;
/// A longer stride must save this percentage, since each column has its tables.
const LONGER_GAIN_PERCENT: Cost = 3;
/// A stride of this many short ones may be a picture's row.
const NARROWEST_PICTURE: usize = 48;
/// Short records are left to lanes, which are faster, unless they save this percentage.
const LANES_GAIN_PERCENT: Cost = 4;
/// What columns take, in percent of their fields' costs, which leave out parents and matches.
const CUT_ERROR: Range<usize> = 70..95;

#[derive(Default)]
pub(in crate::block) struct BinaryColumns {
    /// The cut that was estimated last, and where that was.
    found: Option<(Range<usize>, Cut)>,
}

fn find(simd: Simd, bytes: &[u8]) -> Option<Cut> {
    let strides = strides(simd, bytes);
    let cuts = strides.iter().filter_map(|&stride| {
        let is_row = |&&long: &&usize| long % stride == 0 && long / stride >= NARROWEST_PICTURE;
        let width = strides.iter().find(is_row).map(|long| long / stride);
        simd.run(
            #[inline(always)]
            || cut(bytes, stride, width),
        )
    });
    cuts.reduce(|best, longer| {
        let gains = longer.cost * 100 < best.cost * (100 - LONGER_GAIN_PERCENT);
        if gains { longer } else { best }
    })
}

impl Candidate for BinaryColumns {
    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        _: Option<usize>,
    ) -> Option<Estimate> {
        let bytes = &job.chunk[sample.stretch.clone()];
        self.found = None;
        let cut =
            (bytes.len() >= SHORTEST && !seems_text(bytes)).then(|| find(job.simd(), bytes))??;
        let suits_lanes = matches!(cut.record.stride, 1 | 2 | 4 | 8)
            && cut.cost * 100 > cut.plain_cost * (100 - LANES_GAIN_PERCENT);
        let sampled: usize = sample.windows.iter().map(Range::len).sum();
        let len = (cut.cost * sampled as Cost / BIT / 8) as usize;
        self.found = Some((sample.stretch.clone(), cut));
        (!suits_lanes).then_some(len * CUT_ERROR.start / 100..len * CUT_ERROR.end / 100)
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let mut blocks = Vec::new();
        for start in range.clone().step_by(MAX_BLOCK_LEN) {
            let part = start..range.end.min(start + MAX_BLOCK_LEN);
            let (bytes, payload) = (&job.chunk[part.clone()], job.payloads.len());
            let found = self.found.take().filter(|(stretch, _)| *stretch == part);
            let Some(Cut { mut record, .. }) =
                (found.map(|(_, cut)| cut)).or_else(|| find(job.simd(), bytes))
            else {
                blocks.extend(bytes::encode(job, part));
                continue;
            };
            if record.stride > LONGEST_SHORT {
                pool(bytes, &mut record);
            }
            let layout = (&record, width(job.simd(), bytes, record.stride));
            encode(job.inner, bytes, layout, job.payloads);
            job.progress.reach(part.end);
            blocks.push(job.block(BlockKind::BinaryColumns, part, payload));
        }
        blocks
    }
}
