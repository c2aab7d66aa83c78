//! Which codes a symbol is likely to have, before any bit is read.
//!
//! Counts differ from text to text, but not by much, so Huffman's algorithm gives a letter one of
//! a few codes. This module learns which, by building trees from the sample's counts with noise.

use super::model::{Label, Model, Score, log_score};
use crate::guess::tape::Path;
use crate::huffman::{CodeTable, Frequencies, Tree, Weight};

/// The longest code that has a prior. Rarer symbols are left to refinement.
pub(super) const LONGEST: u32 = 15;

/// How many of a code's first bits are predicted. The later ones are as good as random.
const LEAD_BITS: u32 = 5;

/// What a letter takes in most alphabets; it only sets the amount of noise.
const BITS_PER_SYMBOL: f64 = 4.5;

const TREES: usize = 600;

/// How sure a prior is that a code starts like one that the simulation gave.
const LEAD_CONFIDENCE: f64 = 0.85;

/// How the lost table chose between 0 and 1 at each fork.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// The lighter child gets 0, as in `huff codes`.
    LighterFirst,
    /// Shorter codes come first, as in `huff codes --canonical`.
    Canonical,
    /// Nothing is assumed, and the lengths may be further from the optimal ones.
    Any,
}

/// A length for a new code, with how much likelier that code is than its bits are by chance.
pub(super) type Choice = (u32, Score);

/// For each run of leading bits and each label, the choices from best to worst.
pub(super) struct Prior(Vec<Vec<[Choice; LONGEST as usize]>>);

/// The codes that each label got over many trees, as built and in canonical form.
pub(super) struct Simulation(Vec<Vec<(Path, Path)>>);

impl Simulation {
    /// Builds trees for imaginary texts of about `bits` bits.
    pub(super) fn new(model: &Model, bits: usize, rng: &mut fastrand::Rng) -> Self {
        let symbols = (bits as f64 / BITS_PER_SYMBOL).max(1.0);
        let mut codes = vec![Vec::new(); usize::from(model.unknown())];
        for _ in 0..TREES {
            let table = CodeTable::new(Tree::new(noisy_counts(model, symbols, rng)));
            let mut paths: Vec<(u32, Option<u8>, Label, Path)> = table
                .iter()
                .filter(|(_, code)| code.len() <= LONGEST as usize)
                .map(|(&label, code)| {
                    (
                        code.len() as u32,
                        model.byte(label),
                        label,
                        Path::from_bits(code),
                    )
                })
                .collect();
            paths.sort_unstable();
            let mut next_canonical = 0u64;
            for (len, _, label, path) in paths {
                codes[usize::from(label)].push((path, Path::new(next_canonical, len)));
                next_canonical = next_canonical.wrapping_add(1 << (64 - len));
            }
        }
        Self(codes)
    }

    pub(super) fn prior(&self, style: Style) -> Prior {
        let mut leads = vec![Vec::new(); 1 << LEAD_BITS];
        for codes in &self.0 {
            let mut by_length = [0.0; LONGEST as usize + 2];
            let mut by_lead = [[0.0; LONGEST as usize + 2]; 1 << LEAD_BITS];
            let weight = 1.0 / codes.len() as f64;
            for &(lighter_first, canonical) in codes {
                let path = match style {
                    Style::LighterFirst | Style::Any => lighter_first,
                    Style::Canonical => canonical,
                };
                by_length[path.len as usize] += weight;
                let leads_covered = 1 << LEAD_BITS.saturating_sub(path.len);
                for lead in &mut by_lead[lead_of(path.bits)..][..leads_covered] {
                    lead[path.len as usize] += weight * f64::from(1 << path.len.min(LEAD_BITS));
                }
            }
            let confidence = match style {
                Style::Any => 0.0,
                _ => LEAD_CONFIDENCE,
            };
            for (choices, by_lead) in leads.iter_mut().zip(by_lead) {
                let mut lengths: [Choice; LONGEST as usize] = std::array::from_fn(|index| {
                    // Whatever the style, a code has a length that the simulation gave, or nearly.
                    let beside = by_length[index] + by_length[index + 2];
                    let loose = 0.85 * by_length[index + 1] + 0.07 * beside + 0.0007;
                    let odds = confidence * by_lead[index + 1] + (1.0 - confidence) * loose;
                    (index as u32 + 1, log_score(odds))
                });
                lengths.sort_by_key(|&(_, score)| -score);
                choices.push(lengths);
            }
        }
        Prior(leads)
    }
}

impl Prior {
    /// Each label's choices for a code that starts a window.
    #[inline]
    pub(super) fn choices(&self, window: u64) -> &[[Choice; LONGEST as usize]] {
        &self.0[lead_of(window)]
    }
}

fn lead_of(window: u64) -> usize {
    (window >> (64 - LEAD_BITS)) as usize
}

/// Counts that another text of `symbols` symbols in the sample's language might have.
fn noisy_counts(model: &Model, symbols: f64, rng: &mut fastrand::Rng) -> Frequencies<Label> {
    let has_carriage_returns = rng.bool();
    let counts = (0..model.unknown())
        .filter(|&label| has_carriage_returns || model.byte(label) != Some(b'\r'))
        .map(|label| {
            let share = model.share(label);
            // Authors differ most in their rare symbols, and chance adds more in a short text.
            let variance = 0.008 + 0.0007 / share + 1.7 / (share * symbols);
            // Indents and padding make the share of spaces a matter of layout too.
            let least = if model.byte(label) == Some(b' ') {
                0.04
            } else {
                0.0
            };
            let normal = (rng.f64() + rng.f64() + rng.f64() - 1.5) * 2.0;
            let count = share * symbols * libm::exp(normal * variance.clamp(least, 1.7).sqrt());
            (label, (count + rng.f64()) as Weight)
        });
    Frequencies::from_weights(counts.filter(|&(_, count)| count > 0))
        .expect("the labels are distinct and the counts are small")
}
