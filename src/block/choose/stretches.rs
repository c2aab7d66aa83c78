//! Cutting a chunk where its bytes change their nature, as between the files of an archive.

use std::ops::Range;

use crate::block::candidate::Candidate;
use crate::block::text::is_text;
use crate::simd::Simd;

/// The nature is read from a window at each multiple of this.
const STEP: usize = 64 << 10;
const WINDOW_LEN: usize = 2 << 10;

/// `None` for binary data; for text, each candidate's signature.
pub(super) type Nature = Option<Vec<u32>>;

/// The stretches of a chunk. A nature must hold for two windows in a row to start one.
pub(super) fn cut(
    simd: Simd,
    chunk: &[u8],
    candidates: &[Box<dyn Candidate>],
) -> Vec<(Range<usize>, Nature)> {
    // Zeros pad text and binary data alike, and so have no nature.
    let nature_at = |start: usize| {
        let window = chunk.get(start..start + WINDOW_LEN)?;
        let signatures = candidates.iter().map(|each| each.signature(simd, window));
        Some(is_text(window)?.then(|| signatures.collect::<Vec<_>>()))
    };
    let mut stretches = vec![(0..chunk.len(), None)];
    if chunk.len() < 3 * STEP {
        return stretches;
    }
    let natures: Vec<_> = (0..chunk.len()).step_by(STEP).map(nature_at).collect();
    let mut current = None;
    for (index, pair) in natures.windows(2).enumerate() {
        let is_new = pair[0] == pair[1] && pair[0] != current;
        let Some(nature) = pair[0].clone().filter(|_| is_new) else {
            continue;
        };
        if current.replace(nature.clone()).is_none() {
            stretches[0].1 = nature;
            continue;
        }
        let (mut before, mut start) = ((index - 1) * STEP, index * STEP);
        while start - before > WINDOW_LEN / 2 {
            match before.midpoint(start) {
                middle if nature_at(middle) == current => start = middle,
                middle => before = middle,
            }
        }
        let last = stretches.len() - 1;
        stretches[last].0.end = start;
        stretches.push((start..chunk.len(), nature));
    }
    stretches
}
