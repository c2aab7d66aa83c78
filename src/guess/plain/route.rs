//! The order in which to match known text against the bits.
//!
//! Each new symbol multiplies the tables to try by the lengths that its code may have, and each
//! repeated one divides them. A text that opens with a dozen different letters is hopeless from the
//! left. So matching starts where letters repeat soonest, even though its place in the bits must
//! then be guessed too, and spreads from there in both directions.

use std::ops::Range;

/// How many starts are tried in turn, since the cost estimate of any one may be far off.
const ANCHORS: usize = 4;

/// How many different symbols around a start decide its cost. Later ones add little work.
const ANCHOR_NEW_SYMBOLS: usize = 16;

/// About how many symbols in all it takes to meet them.
const ANCHOR_SYMBOLS: usize = 32;

/// How far each side is looked at before choosing between them.
const LOOKAHEAD: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// Symbols next to those matched so far. Only the nearest of them can be new.
pub(super) struct Leg {
    pub(super) side: Side,
    pub(super) symbols: Range<usize>,
}

pub(super) struct Route {
    pub(super) legs: Vec<Leg>,
}

impl Route {
    /// Only so much of the text is considered for the start, since later places are less certain.
    pub(super) const ANCHOR_REACH: usize = 4_000;

    /// A few good starts from different parts of a text, the most promising first.
    ///
    /// Each byte has about so many `choices` of code at any one place, and `places` says at how
    /// many bits a symbol of the text may start.
    pub(super) fn anchors(
        text: &[u8],
        choices: &[f64; 256],
        places: impl Fn(usize) -> usize,
    ) -> Vec<usize> {
        let cost = |anchor: usize| {
            let mut dry_run = DryRun::new(text, choices, anchor);
            dry_run.in_play = places(anchor) as f64;
            let steps = std::iter::from_fn(|| dry_run.step()).take(8 * ANCHOR_SYMBOLS);
            steps.filter(|&(.., is_new)| is_new).nth(ANCHOR_NEW_SYMBOLS);
            (dry_run.tried, anchor)
        };
        let mut costs: Vec<_> = (0..text.len().min(Self::ANCHOR_REACH)).map(cost).collect();
        costs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut anchors: Vec<usize> = Vec::new();
        for (_, anchor) in costs {
            let is_apart = |other: &usize| other.abs_diff(anchor) >= ANCHOR_SYMBOLS;
            if anchors.len() < ANCHORS && anchors.iter().all(is_apart) {
                anchors.push(anchor);
            }
        }
        anchors
    }

    /// The route that starts with the symbol at `anchor`.
    pub(super) fn plan(text: &[u8], choices: &[f64; 256], anchor: usize) -> Self {
        let mut dry_run = DryRun::new(text, choices, anchor);
        let mut legs: Vec<Leg> = Vec::new();
        while let Some((side, index, is_new)) = dry_run.step() {
            match legs.last_mut() {
                Some(Leg {
                    side: same,
                    symbols,
                }) if *same == side && !is_new => {
                    *symbols = symbols.start.min(index)..symbols.end.max(index + 1);
                }
                _ => legs.push(Leg {
                    side,
                    symbols: index..index + 1,
                }),
            }
        }
        Self { legs }
    }
}

/// A dry run of the matching, which estimates its work.
#[derive(Clone)]
struct DryRun<'a> {
    text: &'a [u8],
    choices: &'a [f64; 256],
    matched: Range<usize>,
    times_met: [u8; 256],
    /// How many tables agree with the bits so far, and how many have been tried in all.
    in_play: f64,
    tried: f64,
}

impl<'a> DryRun<'a> {
    fn new(text: &'a [u8], choices: &'a [f64; 256], anchor: usize) -> Self {
        Self {
            text,
            choices,
            matched: anchor..anchor,
            times_met: [0; 256],
            in_play: 1.0,
            tried: 0.0,
        }
    }

    /// Takes in one more symbol, on the cheaper side. Gives its side, its index and whether it is new.
    fn step(&mut self) -> Option<(Side, usize, bool)> {
        let is_met = |index: usize| self.times_met[usize::from(self.text[index])] > 0;
        let side = match (self.next_index(Side::Left), self.next_index(Side::Right)) {
            (Some(_), None) => Side::Left,
            (Some(left), Some(right)) if !is_met(right) => {
                match is_met(left) || self.outlook(Side::Left) < self.outlook(Side::Right) {
                    true => Side::Left,
                    false => Side::Right,
                }
            }
            _ => Side::Right,
        };
        let index = self.next_index(side)?;
        let is_new = !is_met(index);
        self.take(side);
        Some((side, index, is_new))
    }

    fn next_index(&self, side: Side) -> Option<usize> {
        match side {
            Side::Left => self.matched.start.checked_sub(1),
            Side::Right => Some(self.matched.end).filter(|&end| end < self.text.len()),
        }
    }

    /// The work of keeping to one side for a while, for each table in play now.
    fn outlook(&self, side: Side) -> f64 {
        let mut ahead = Self {
            in_play: 1.0,
            tried: 0.0,
            ..self.clone()
        };
        (0..LOOKAHEAD).for_each(|_| ahead.take(side));
        ahead.tried
    }

    fn take(&mut self, side: Side) {
        let Some(index) = self.next_index(side) else {
            return;
        };
        self.matched = self.matched.start.min(index)..self.matched.end.max(index + 1);
        let byte = usize::from(self.text[index]);
        // A wrong code of n bits repeats by chance once in 2^n times. Over all lengths that leaves
        // less than one of them, and a short one.
        self.in_play *= match self.times_met[byte] {
            0 => self.choices[byte],
            // Repetitive bits match a repeated symbol under many lengths and shifts.
            _ if index > 0
                && self.text[index - 1] == self.text[index]
                && self.times_met[byte] > 2 =>
            {
                0.9
            }
            1 => 0.6 / self.choices[byte],
            _ => 0.25,
        };
        // The true table is never ruled out.
        self.in_play = self.in_play.max(1.0);
        self.tried += self.in_play;
        self.times_met[byte] = self.times_met[byte].saturating_add(1);
    }
}
