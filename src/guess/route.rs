//! The order in which to match known text against the bits.
//!
//! Each new symbol multiplies the tables to try by the lengths that its code may have, and each
//! repeated one divides them. A text that opens with a dozen different letters is hopeless from the
//! left. So matching starts where letters repeat soonest, even though its place in the bits must
//! then be guessed too, and spreads from there in both directions.

use std::ops::Range;

/// How many symbols after a start decide its cost.
const ANCHOR_SYMBOLS: usize = 40;

/// How far each side is looked at before choosing between them.
const LOOKAHEAD: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Symbols next to those matched so far. Only the nearest of them can be new.
pub struct Leg {
    pub side: Side,
    pub symbols: Range<usize>,
}

pub struct Route {
    /// The index of the symbol that is matched first.
    pub anchor: usize,
    pub legs: Vec<Leg>,
}

/// Rough factors by which a symbol changes the number of tables in play.
struct Odds {
    when_new: [f64; 256],
    when_repeated: [f64; 256],
}

impl Odds {
    /// How many tables are tried in matching `symbols`, and how many remain, for each one before.
    fn cost(&self, mut met: [bool; 256], symbols: impl Iterator<Item = u8>) -> (f64, f64) {
        let (mut tried, mut remaining) = (0.0, 1.0);
        for byte in symbols.map(usize::from) {
            let repeated = std::mem::replace(&mut met[byte], true);
            remaining *= if repeated {
                self.when_repeated[byte]
            } else {
                self.when_new[byte]
            };
            tried += remaining;
        }
        (tried, remaining)
    }
}

impl Route {
    /// Only so much of the text is considered for the start, since later places are less certain.
    pub const ANCHOR_REACH: usize = 4_000;

    /// Plans for a text with these byte counts and longest codes. `places` says at how many bits a
    /// symbol of the text may start.
    pub fn plan(
        text: &[u8],
        counts: &[usize; 256],
        longest: &[u32; 256],
        places: impl Fn(usize) -> usize,
    ) -> Self {
        let odds = Odds {
            when_new: longest.map(|len| f64::from(len.max(1))),
            // The tables that survive a repeat are those with short codes, whatever the true one is.
            when_repeated: counts.map(|count| (count as f64 / text.len() as f64).sqrt().min(0.5)),
        };
        let cost_from = |anchor: usize| {
            let symbols = text[anchor..].iter().copied().take(ANCHOR_SYMBOLS);
            let (tried, remaining) = odds.cost([false; 256], symbols);
            // What is still in play at the end of the text must be settled on the way back.
            let unsettled = if anchor > 0 { remaining * 1e6 } else { 0.0 };
            places(anchor) as f64 * (1.0 + tried + unsettled)
        };
        let anchor = (0..text.len().min(Self::ANCHOR_REACH))
            .map(|anchor| (cost_from(anchor), anchor))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, anchor)| anchor);

        let mut met = [false; 256];
        let mut matched = anchor..anchor;
        let mut legs = Vec::new();
        while matched.len() < text.len() {
            let leftward = text[..matched.start].iter().rev().copied();
            let rightward = text[matched.end..].iter().copied();
            let is_met = |byte: &u8| met[usize::from(*byte)];
            let go_left = match (leftward.clone().next(), rightward.clone().next()) {
                (Some(_), None) => true,
                (Some(left), Some(right)) if !matched.is_empty() && !is_met(&right) => {
                    is_met(&left)
                        || odds.cost(met, leftward.clone().take(LOOKAHEAD)).0
                            < odds.cost(met, rightward.clone().take(LOOKAHEAD)).0
                }
                _ => false,
            };
            let nearest = if go_left {
                matched.start - 1
            } else {
                matched.end
            };
            met[usize::from(text[nearest])] = true;
            let is_met = |byte: &u8| met[usize::from(*byte)];
            legs.push(if go_left {
                let end = matched.start;
                matched.start -= leftward.take_while(is_met).count();
                Leg {
                    side: Side::Left,
                    symbols: matched.start..end,
                }
            } else {
                let start = matched.end;
                matched.end += rightward.take_while(is_met).count();
                Leg {
                    side: Side::Right,
                    symbols: start..matched.end,
                }
            });
        }
        Self { anchor, legs }
    }
}
