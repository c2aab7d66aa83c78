//! Finding the width, phase and transform of a block's numbers, from a sample.

use super::coder::Numbers;
use crate::entropy::cost::{BIT, Cost, times_log2};
use crate::entropy::windows;
use crate::simd::{LaneLayout, Simd, Transform, Width};

/// Lanes, and each doubling of their width, must save one part in this many to
/// earn their tables and their time.
const MIN_GAIN_DIVISOR: Cost = 64;

const TRANSFORMS: [Transform; 2] = [Transform::Rotate, Transform::Difference];

const WINDOW_LEN: usize = 64;
const SAMPLE_LEN: usize = 64 * WINDOW_LEN;
/// Windows start at multiples of this, so all of them keep the block's phase.
const WIDEST: usize = 8;

/// Each count times its logarithm. Taking off 0.72 bits for each value seen is
/// Miller's correction: without it, a small sample of noise looks compressible.
static N_LOG_N: [i32; SAMPLE_LEN + 1] = {
    let mut n_log_n = [0; SAMPLE_LEN + 1];
    let mut count = 1;
    while count <= SAMPLE_LEN {
        n_log_n[count] = ((times_log2(count as u32) - BIT * 72 / 100) / N_LOG_N_UNIT) as i32;
        count += 1;
    }
    n_log_n
};
const N_LOG_N_UNIT: Cost = 256;

type Counts = [u16; 256];

fn cost(counts: &Counts, total: usize) -> Cost {
    let n_log_n = counts
        .iter()
        .map(|&count| N_LOG_N[usize::from(count).min(SAMPLE_LEN)]);
    let (n_log_n, all) = (n_log_n.sum::<i32>(), total as Cost * BIT);
    let entropy = |total: usize, n_log_n: i32| Cost::from(N_LOG_N[total] - n_log_n) * N_LOG_N_UNIT;
    match usize::from(counts.iter().fold(0, |most, &count| count.max(most))) {
        most if most == total => 0,
        // However common a byte is, a bit tells it from the rest.
        most if most > total / 2 => all + entropy(total - most, n_log_n - N_LOG_N[most]),
        _ => entropy(total, n_log_n).min(8 * all),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Search {
    /// The likeliest width and the narrower, each at its likeliest phase.
    Quick,
    /// Every width and phase.
    Thorough,
}

/// How to read a block as numbers, and about how many bytes that takes, if lanes
/// seem to pay at all.
pub(super) fn find(simd: Simd, block: &[u8], search: Search) -> Option<(Numbers, usize)> {
    let mut space = [0; SAMPLE_LEN];
    let sample = take_sample(block, &mut space);
    let plain = PlainCosts::of(sample);
    let widths = Width::ALL.into_iter();
    let likeliest = widths.clone().min_by_key(|&width| plain.total(width))?;
    if plain.total(likeliest) >= plain.lanes(1)[0] * (MIN_GAIN_DIVISOR - 1) / MIN_GAIN_DIVISOR {
        return None;
    }
    let layouts: Vec<_> = match search {
        Search::Quick => widths
            .filter(|width| width.bytes() <= likeliest.bytes())
            .map(|width| (width, plain.likeliest_phase(width)))
            .collect(),
        Search::Thorough => widths.flat_map(every_phase).collect(),
    };
    let (cost, numbers) = cheapest(simd, sample, (plain.total(likeliest), likeliest), layouts);
    let len = cost / BIT / 8 * block.len() as Cost / sample.len() as Cost;
    Some((numbers, len as usize))
}

/// The best way to read a block as numbers of this width.
pub(super) fn fit(simd: Simd, block: &[u8], width: Width) -> Numbers {
    let mut space = [0; SAMPLE_LEN];
    let sample = take_sample(block, &mut space);
    let plain = (PlainCosts::of(sample).total(width), width);
    cheapest(simd, sample, plain, every_phase(width)).1
}

fn every_phase(width: Width) -> impl Iterator<Item = (Width, usize)> {
    (0..width.bytes()).map(move |phase| (width, phase))
}

/// Tries the transforms at each width and phase, against plain lanes of a known cost.
fn cheapest(
    simd: Simd,
    sample: &[u8],
    (plain_cost, plain_width): (Cost, Width),
    layouts: impl IntoIterator<Item = (Width, usize)>,
) -> (Cost, Numbers) {
    let numbers = |width, transform, phase| Numbers {
        layout: LaneLayout { width, transform },
        phase,
    };
    let mut best = (plain_cost, numbers(plain_width, Transform::None, 0));
    for (width, phase) in layouts.into_iter().filter(|_| sample.len() > 2 * WIDEST) {
        for transform in TRANSFORMS {
            let numbers = numbers(width, transform, phase);
            let cost = with_penalty(transformed_cost(simd, sample, numbers), width);
            if cost < best.0 {
                best = (cost, numbers);
            }
        }
    }
    best
}

fn with_penalty(cost: Cost, width: Width) -> Cost {
    cost + cost * Cost::from(width.bytes().ilog2()) / MIN_GAIN_DIVISOR
}

fn take_sample<'a>(block: &'a [u8], space: &'a mut [u8; SAMPLE_LEN]) -> &'a [u8] {
    if block.len() <= SAMPLE_LEN + WINDOW_LEN {
        return &block[..block.len().min(SAMPLE_LEN) / WIDEST * WIDEST];
    }
    let starts = windows(
        block.len(),
        (block.len() - WINDOW_LEN) / (SAMPLE_LEN / WINDOW_LEN),
        WINDOW_LEN,
    );
    for (window, start) in space.chunks_mut(WINDOW_LEN).zip(starts) {
        window.copy_from_slice(&block[start / WIDEST * WIDEST..][..WINDOW_LEN]);
    }
    space
}

/// What each lane of the sample costs as it is, for widths of 1, 2, 4 and 8.
struct PlainCosts([Cost; 2 * WIDEST]);

impl PlainCosts {
    fn of(sample: &[u8]) -> Self {
        let mut counts = [[0; 256]; WIDEST];
        for number in sample.as_chunks::<WIDEST>().0 {
            for (lane, &byte) in counts.iter_mut().zip(number) {
                lane[usize::from(byte)] += 1;
            }
        }
        let mut costs = [0; 2 * WIDEST];
        for width in [8, 4, 2, 1] {
            for lane in 0..width {
                if let Some(&folded) = counts.get(lane + width) {
                    counts[lane]
                        .iter_mut()
                        .zip(folded)
                        .for_each(|(count, more)| *count += more);
                }
                costs[width + lane] = cost(&counts[lane], sample.len() / width);
            }
        }
        Self(costs)
    }

    fn lanes(&self, width: usize) -> &[Cost] {
        &self.0[width..2 * width]
    }

    fn total(&self, width: Width) -> Cost {
        with_penalty(self.lanes(width.bytes()).iter().sum(), width)
    }

    /// A number's top byte is the most predictable, and the next number starts
    /// after it. Constant lanes are passed over: padding may be at either end.
    fn likeliest_phase(&self, width: Width) -> usize {
        let lanes = self.lanes(width.bytes());
        let varying = (0..lanes.len()).filter(|&lane| lanes[lane] > 0);
        varying
            .min_by_key(|&lane| lanes[lane])
            .map_or(0, |top| (top + 1) % lanes.len())
    }
}

fn transformed_cost(simd: Simd, sample: &[u8], numbers: Numbers) -> Cost {
    let (whole, mut lanes) = (&sample[numbers.within(sample.len())], [0; SAMPLE_LEN]);
    simd.to_lanes(numbers.layout, whole, &mut lanes[..whole.len()]);
    let lane_costs = lanes[..whole.len()]
        .chunks(whole.len() / numbers.layout.width.bytes())
        .map(|lane| {
            let mut counts = [0; 256];
            lane.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            cost(&counts, lane.len())
        });
    lane_costs.sum::<Cost>() * sample.len() as Cost / whole.len() as Cost
}
