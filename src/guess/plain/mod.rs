//! The table under which a known text gives the bits.
//!
//! The text and the bits set a `problem`, and the `matcher` follows a `route` through it,
//! trying each length for each new symbol and checking each repeated one. Counts rule out most
//! lengths: a code must occur in the bits as often as its symbol does in the text, and what is
//! left of the bits must cover the entropy of the other symbols.

mod matcher;
mod problem;
mod route;

use self::matcher::{Extent, Table};
use self::problem::Problem;
use crate::error::GuessError;
use crate::guess::deadline::Deadline;
use crate::guess::search::{Reading, Search, refuse_empty};
use crate::guess::tape::{Tape, WINDOW_BITS};
use crate::huffman::Bits;

/// The answer of [`Search::plain`].
#[derive(Clone, Debug)]
pub struct Fit {
    reading: Reading,
    tables: usize,
    exhaustive: bool,
    doubtful: Vec<u8>,
}

impl Fit {
    /// The table, and the known text followed by as much more as that table decodes.
    ///
    /// Of several tables, this is the one that decodes the most bits, and then the one that leaves
    /// the least of its tree unused.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// How many tables were found to fit.
    pub fn tables(&self) -> usize {
        self.tables
    }

    /// Whether no others do. The search stops when the time runs out, or at thousands of tables.
    pub fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    /// The bytes on whose codes the tables disagree, in order of value.
    pub fn doubtful(&self) -> &[u8] {
        &self.doubtful
    }
}

impl Search {
    /// Finds a prefix code under which `known` gives `bits`, or failing that, their beginning.
    ///
    /// The table need not be optimal or complete, and its codes may have up to 56 bits. If one fits
    /// that spends at most 6 bits on a byte, or failing that 12, more wasteful ones are not counted.
    ///
    /// # Errors
    ///
    /// [`GuessError::NoBits`] or [`GuessError::NoText`] for empty input, [`GuessError::NoTable`] if
    /// there is no such code, and [`GuessError::TimedOut`] if the time runs out before one is found.
    pub fn plain(&self, bits: &Bits, known: &[u8]) -> Result<Fit, GuessError> {
        refuse_empty(bits, known)?;
        let deadline = Deadline::after(self.time_limit);
        let tape = Tape::new(bits);
        let (tables, exhaustive) = find_tables(&tape, known, &deadline);

        let merit = |table: &Table| {
            let used_share: f64 = table.codes.iter().map(|(_, path)| path.share()).sum();
            (table.read_on(&tape, |_| {}), used_share)
        };
        let best = (tables.iter().rev())
            .map(|table| (merit(table), table))
            .max_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let Some((_, best)) = best else {
            return Err(if exhaustive {
                GuessError::NoTable
            } else {
                GuessError::TimedOut
            });
        };
        let mut doubtful: Vec<u8> = (best.codes.iter())
            .filter(|code| tables.iter().any(|table| !table.codes.contains(code)))
            .map(|&(byte, _)| byte)
            .collect();
        doubtful.sort_unstable();
        let mut text = known.to_vec();
        let end = best.read_on(&tape, |byte| text.push(byte));
        Ok(Fit {
            reading: Reading::new(best.codes.iter().copied(), text, tape.len() - end),
            tables: tables.len(),
            exhaustive,
            doubtful,
        })
    }
}

/// The tables that fit, and whether they are all of them.
///
/// The fewer bits the text may take, the faster the search. So it is first given as many as a
/// compact code needs, and more only if that yields nothing.
fn find_tables(tape: &Tape, known: &[u8], deadline: &Deadline) -> (Vec<Table>, bool) {
    // Tables that fit a long text differ only in a few rare codes, and so end close together.
    const SPARE_BITS: usize = 1024;
    for bits_per_byte in [6, 12, WINDOW_BITS as usize] {
        let enough = known.len().saturating_mul(bits_per_byte);
        let room = enough.saturating_add(SPARE_BITS).min(tape.len());
        let problem = Problem::new(tape, known, room);
        if room == tape.len() {
            return match problem.solve(Extent::Whole, deadline) {
                (tables, true) if tables.is_empty() => problem.solve(Extent::Beginning, deadline),
                found => found,
            };
        }
        let (tables, exhaustive) = problem.solve(Extent::Beginning, deadline);
        if !exhaustive || tables.iter().any(|table| table.end <= enough) {
            return (tables, exhaustive);
        }
    }
    (Vec::new(), true)
}
