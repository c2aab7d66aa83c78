//! The table under which a known text gives the bits.

use std::ops::{ControlFlow, Range, RangeInclusive};

use super::deadline::Deadline;
use super::route::{Route, Side};
use super::tape::{Path, Tape, WINDOW_BITS};
use super::{GuessError, Reading, Search};
use crate::huffman::Bits;

/// The search stops at this many tables, or once checking them has taken this many symbols.
const MOST_TABLES: usize = 10_000;
const MOST_SYMBOLS_CHECKED: usize = 20_000_000;

/// The longest runs of bits whose occurrences are counted.
const COUNTED_BITS: u32 = 16;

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
    /// The code need not be optimal or complete. No code in it is longer than 56 bits.
    ///
    /// # Errors
    ///
    /// [`GuessError::NoBits`] or [`GuessError::NoText`] for empty input, [`GuessError::NoTable`] if
    /// there is no such code, and [`GuessError::TimedOut`] if the time runs out before one is found.
    pub fn plain(&self, bits: &Bits, known: &[u8]) -> Result<Fit, GuessError> {
        GuessError::refuse_empty(bits, known)?;
        let deadline = Deadline::after(self.time_limit);
        let tape = Tape::new(bits);
        let problem = Problem::new(&tape, known);
        let (mut tables, mut exhaustive) = problem.solve(Extent::Whole, &deadline);
        if tables.is_empty() && exhaustive {
            (tables, exhaustive) = problem.solve(Extent::Beginning, &deadline);
        }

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

/// How much of the bits the known text accounts for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Whole,
    Beginning,
}

/// A table that fits.
struct Table {
    /// Sorted by code.
    codes: Vec<(u8, Path)>,
    /// Where the known text ends in the bits.
    end: usize,
}

impl Table {
    /// Decodes what follows the known text, and returns where it had to stop.
    fn read_on(&self, tape: &Tape, mut emit: impl FnMut(u8)) -> usize {
        let mut position = self.end;
        loop {
            let window = tape.window(position);
            let after = self.codes.partition_point(|(_, path)| path.bits <= window);
            match self.codes[..after].last() {
                Some(&(byte, path))
                    if path.starts(window) && position + path.len as usize <= tape.len() =>
                {
                    emit(byte);
                    position += path.len as usize;
                }
                _ => return position,
            }
        }
    }
}

/// A text, its bits, and the bounds that their counts put on any table.
struct Problem<'a> {
    tape: &'a Tape,
    text: &'a [u8],
    counts: [usize; 256],
    /// For each length, how often each run of bits occurs where the text may lie.
    occurrences: Vec<Vec<u32>>,
    /// For each byte, the longest run of bits that occurs as often as it does.
    longest: [u32; 256],
}

impl<'a> Problem<'a> {
    fn new(tape: &'a Tape, text: &'a [u8]) -> Self {
        let mut counts = [0; 256];
        for &byte in text {
            counts[usize::from(byte)] += 1;
        }
        let mut problem = Self {
            tape,
            text,
            counts,
            occurrences: Vec::new(),
            longest: [WINDOW_BITS; 256],
        };
        // Shorter codes keep the text within fewer bits, whose counts allow only shorter codes.
        let mut reach = usize::MAX;
        loop {
            let lengths = counts.iter().zip(problem.longest);
            let most: usize = lengths
                .map(|(&n, len)| n.saturating_mul(len as usize))
                .sum();
            if most.min(tape.len()) >= reach - reach / 8 {
                return problem;
            }
            reach = most.min(tape.len());
            problem.count_runs(reach);
        }
    }

    fn count_runs(&mut self, reach: usize) {
        let mut longest_runs = vec![0u32; 1 << COUNTED_BITS];
        for position in 0..reach {
            let count =
                &mut longest_runs[(self.tape.window(position) >> (64 - COUNTED_BITS)) as usize];
            *count = count.saturating_add(1);
        }
        self.occurrences = std::iter::successors(Some(longest_runs), |runs| {
            let shorter = runs
                .chunks_exact(2)
                .map(|pair| pair[0].saturating_add(pair[1]));
            (runs.len() > 1).then(|| shorter.collect())
        })
        .collect();
        self.occurrences.reverse();
        let most: Vec<u32> = self
            .occurrences
            .iter()
            .filter_map(|runs| runs.iter().copied().max())
            .collect();
        self.longest = self.counts.map(|count| {
            let too_long = most.iter().position(|&most| (most as usize) < count);
            too_long.map_or(WINDOW_BITS, |len| (len as u32).saturating_sub(1))
        });
    }

    /// Whether a code occurs in the bits as often as a byte does in the text.
    fn occurs_enough(&self, byte: u8, code: Path) -> bool {
        let len = code.len.min(COUNTED_BITS);
        let occurrences = self.occurrences[len as usize][(code.bits >> (64 - len)) as usize];
        occurrences as usize >= self.counts[usize::from(byte)]
    }

    /// The bits at which the symbol at `index` may start, if those before it take at most `most`.
    fn places(&self, index: usize, most: usize) -> RangeInclusive<usize> {
        index..=most.min(self.tape.len().saturating_sub(self.text.len() - index))
    }

    /// The tables that fit, and whether they are all of them.
    fn solve(&self, extent: Extent, deadline: &Deadline) -> (Vec<Table>, bool) {
        let mut most_before = vec![0];
        for (index, &byte) in self.text.iter().enumerate().take(Route::ANCHOR_REACH) {
            most_before.push(most_before[index] + self.longest[usize::from(byte)] as usize);
        }
        let places = |index: usize| self.places(index, most_before[index]);
        let route = Route::plan(self.text, &self.counts, &self.longest, |index| {
            places(index).size_hint().0
        });
        let mut matcher = Matcher {
            problem: self,
            route: &route,
            extent,
            deadline,
            codes: [Path::ROOT; 256],
            assigned: Vec::new(),
            tables: Vec::new(),
            work: 0,
        };
        let budget = Budget::new(self);
        let outcome = places(route.anchor).try_for_each(|at| matcher.follow(0, at..at, budget));
        (matcher.tables, outcome.is_continue())
    }
}

/// What the codes chosen so far leave for the other symbols.
#[derive(Clone, Copy)]
struct Budget {
    bits: f64,
    free_share: f64,
    symbols: f64,
    /// The sum of `count * log2(count)` over the bytes with no code yet.
    spread: f64,
}

impl Budget {
    fn new(problem: &Problem) -> Self {
        Self {
            bits: problem.tape.len() as f64,
            free_share: 1.0,
            symbols: problem.text.len() as f64,
            spread: problem
                .counts
                .iter()
                .map(|&count| weighted_log(count))
                .sum(),
        }
    }

    /// What is left once a byte that occurs `count` times takes `code`, unless that is too little:
    /// no code spends fewer bits than the entropy, and a smaller share of the tree costs more.
    fn after(self, count: usize, code: Path) -> Option<Self> {
        let left = Self {
            bits: self.bits - count as f64 * f64::from(code.len),
            free_share: self.free_share - code.share(),
            symbols: self.symbols - count as f64,
            spread: self.spread - weighted_log(count),
        };
        // The allowances keep rounding from ruling out a table that fits.
        let least = left.symbols * (left.symbols.max(1.0) / (left.free_share + 1e-12)).log2();
        (least - left.spread <= left.bits + 0.5).then_some(left)
    }
}

fn weighted_log(count: usize) -> f64 {
    count as f64 * (count.max(1) as f64).log2()
}

/// A backtracking search along a route.
struct Matcher<'a> {
    problem: &'a Problem<'a>,
    route: &'a Route,
    extent: Extent,
    deadline: &'a Deadline,
    /// The root stands for no code yet.
    codes: [Path; 256],
    assigned: Vec<(u8, Path)>,
    tables: Vec<Table>,
    work: usize,
}

impl Matcher<'_> {
    /// Matches the legs from `first` on, around the bits that the earlier ones `matched`.
    ///
    /// Each call below this one gives a byte its code, so the recursion is at most 256 deep.
    fn follow(
        &mut self,
        first: usize,
        mut matched: Range<usize>,
        budget: Budget,
    ) -> ControlFlow<()> {
        let Problem { tape, text, .. } = *self.problem;
        for (index, leg) in self.route.legs.iter().enumerate().skip(first) {
            for step in 0..leg.symbols.len() {
                let at = match leg.side {
                    Side::Left => leg.symbols.end - 1 - step,
                    Side::Right => leg.symbols.start + step,
                };
                let code = self.codes[usize::from(text[at])];
                if code == Path::ROOT {
                    return self.branch(index, text[at], matched, budget);
                }
                self.work += 1;
                if self.beside(&matched, leg.side, code.len) != Some(code) {
                    return ControlFlow::Continue(());
                }
                match leg.side {
                    Side::Left => matched.start -= code.len as usize,
                    Side::Right => matched.end += code.len as usize,
                }
            }
            if leg.symbols.start == 0 && matched.start != 0 {
                return ControlFlow::Continue(());
            }
        }
        if self.extent == Extent::Beginning || matched.end == tape.len() {
            let mut codes = self.assigned.clone();
            codes.sort_unstable_by_key(|&(_, path)| path);
            self.tables.push(Table {
                codes,
                end: matched.end,
            });
            let most = (MOST_SYMBOLS_CHECKED / text.len()).clamp(2, MOST_TABLES);
            if self.tables.len() >= most {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    /// Tries each code for `byte`, with which leg `index` starts.
    fn branch(
        &mut self,
        index: usize,
        byte: u8,
        matched: Range<usize>,
        budget: Budget,
    ) -> ControlFlow<()> {
        self.work += 16;
        if self.work >= 1 << 16 {
            self.work = 0;
            if self.deadline.passed() {
                return ControlFlow::Break(());
            }
        }
        let problem = self.problem;
        for len in 1..=problem.longest[usize::from(byte)] {
            let code = self.beside(&matched, self.route.legs[index].side, len);
            let Some(code) = code.filter(|&code| problem.occurs_enough(byte, code)) else {
                break;
            };
            if self.assigned.iter().any(|(_, other)| other.overlaps(code)) {
                continue;
            }
            if let Some(budget) = budget.after(problem.counts[usize::from(byte)], code) {
                self.codes[usize::from(byte)] = code;
                self.assigned.push((byte, code));
                self.follow(index, matched.clone(), budget)?;
                self.assigned.pop();
                self.codes[usize::from(byte)] = Path::ROOT;
            }
        }
        ControlFlow::Continue(())
    }

    /// The `len` bits on one side of those matched, if there are so many.
    fn beside(&self, matched: &Range<usize>, side: Side, len: u32) -> Option<Path> {
        let tape = self.problem.tape;
        let start = match side {
            Side::Left => matched.start.checked_sub(len as usize)?,
            Side::Right => matched.end,
        };
        (start + len as usize <= tape.len()).then(|| Path::new(tape.window(start), len))
    }
}
