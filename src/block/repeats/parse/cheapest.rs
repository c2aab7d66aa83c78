//! The cheapest path through a block's repeats, a segment at a time, at prices
//! that follow the segments before.

use super::paths::{Path, Paths};
use super::prices::Tally;
use super::segment::Segment;
use crate::block::repeats::find::Tree;
use crate::block::repeats::sections::SectionWriter;
use crate::simd::Simd;

/// How hard to look.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct OptimalParams {
    /// How many nodes of the tree a place may visit.
    pub(in crate::block) depth: usize,
    /// A repeat of this length is taken without weighing it.
    pub(in crate::block) nice_len: usize,
    /// How often a segment is parsed, each time at the prices of the time before.
    pub(in crate::block) passes: usize,
}

pub(in crate::block::repeats) fn cheapest(
    simd: Simd,
    block: &[u8],
    weighing: OptimalParams,
    writer: &mut SectionWriter,
) -> usize {
    let mut tree = Tree::new(block, weighing.depth, weighing.nice_len);
    let mut paths = Paths::new(weighing.nice_len);
    let (mut segment, mut tally, mut start) =
        (Segment::default(), Tally::guess(block), Path::default());
    // A guess needs one more pass to settle.
    let mut passes = weighing.passes + 1;
    while simd.run(
        #[inline(always)]
        || segment.search_next(block, &mut tree, weighing.nice_len),
    ) {
        let (earlier, mut end) = (tally.aged(), start);
        for _ in 0..passes {
            let prices = tally.prices();
            end = simd.run(
                #[inline(always)]
                || paths.cross(block, &segment, start, &prices),
            );
            tally = earlier.clone();
            tally.add(
                block,
                segment.span.clone(),
                start.anchor as usize,
                start.recent,
                &paths.sequences,
            );
        }
        paths
            .sequences
            .iter()
            .for_each(|&sequence| writer.push(sequence));
        (start, passes) = (end, weighing.passes);
    }
    start.anchor as usize
}
