//! Matches known text against bits, by trying each length of code for each new symbol.

use std::ops::{ControlFlow, Range, RangeInclusive};

use super::deadline::Deadline;
use super::route::{Route, Side};
use super::tape::{Path, Tape, WINDOW_BITS};

/// The search stops at this many tables, or once checking them has taken this many symbols.
const MOST_TABLES: usize = 10_000;
const MOST_SYMBOLS_CHECKED: usize = 20_000_000;

/// How much work the first route gets: some tens of milliseconds.
const FIRST_PATIENCE: u64 = 4_000_000;

/// The longest runs of bits whose occurrences are counted.
const COUNTED_BITS: u32 = 16;

/// How much of the bits the known text accounts for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Beginning,
}

/// A table that fits.
pub(super) struct Table {
    /// Sorted by code.
    pub(super) codes: Vec<(u8, Path)>,
    /// Where the known text ends in the bits.
    pub(super) end: usize,
}

impl Table {
    /// Decodes what follows the known text, and returns where it had to stop.
    pub(super) fn read_on(&self, tape: &Tape, mut emit: impl FnMut(u8)) -> usize {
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
pub(super) struct Problem<'a> {
    tape: &'a Tape,
    text: &'a [u8],
    /// The most bits that the text may take.
    room: usize,
    counts: [usize; 256],
    /// For each length, how often each run of bits occurs where the text may lie.
    occurrences: Vec<Vec<u32>>,
    /// For each byte, the longest run of bits that occurs as often as it does.
    longest: [u32; 256],
}

impl<'a> Problem<'a> {
    pub(super) fn new(tape: &'a Tape, text: &'a [u8], room: usize) -> Self {
        let mut counts = [0; 256];
        for &byte in text {
            counts[usize::from(byte)] += 1;
        }
        let mut problem = Self {
            tape,
            text,
            room,
            counts,
            occurrences: Vec::new(),
            longest: [WINDOW_BITS; 256],
        };
        // Shorter codes keep the text within fewer bits, whose counts allow only shorter codes.
        let mut counted = usize::MAX;
        while problem.reach() < counted - counted / 8 {
            counted = problem.reach();
            problem.count_runs(counted);
        }
        problem
    }

    /// The most bits that the text can take, with the longest code for every byte.
    fn reach(&self) -> usize {
        let lengths = self.counts.iter().zip(self.longest);
        let most = lengths.map(|(&count, len)| count as u64 * u64::from(len));
        most.sum::<u64>().min(self.room as u64) as usize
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

    /// For each byte, about how many lengths of code occur often enough, at a typical place.
    fn choices(&self) -> [f64; 256] {
        let reach = f64::from(self.occurrences[0][0]);
        self.counts
            .map(|count| match libm::log2(reach / count as f64) {
                _ if count <= 2 => f64::from(WINDOW_BITS),
                len if len >= f64::from(COUNTED_BITS - 2) => f64::from(WINDOW_BITS),
                len => len.max(1.0),
            })
    }

    /// The bits at which the symbol at `index` may start, if those before it take at most `most`.
    fn places(&self, index: usize, most: usize) -> RangeInclusive<usize> {
        index..=most.min(self.room.saturating_sub(self.text.len() - index))
    }

    /// The tables that fit, and whether they are all of them.
    pub(super) fn solve(&self, extent: Extent, deadline: &Deadline) -> (Vec<Table>, bool) {
        let mut most_before = vec![0];
        for (index, &byte) in self.text.iter().enumerate().take(Route::ANCHOR_REACH) {
            most_before.push(most_before[index] + self.longest[usize::from(byte)] as usize);
        }
        if extent == Extent::Whole && self.reach() < self.tape.len() {
            return (Vec::new(), true);
        }
        let places = |index: usize| self.places(index, most_before[index]);
        let choices = self.choices();
        let anchors = Route::anchors(self.text, &choices, |index| places(index).size_hint().0);

        // Any route gives the whole answer if it is followed to its end, but one may take a
        // thousand times as long as another. So they take turns, with more patience each time.
        let mut patience = FIRST_PATIENCE + 4 * self.text.len() as u64;
        let mut best = Vec::new();
        for &anchor in anchors.iter().cycle() {
            let route = Route::plan(self.text, &choices, anchor);
            let mut matcher = Matcher {
                problem: self,
                route: &route,
                extent,
                deadline,
                codes: [Path::ROOT; 256],
                assigned: Vec::new(),
                tables: Vec::new(),
                work: 0,
                next_pause: 0,
                patience,
            };
            let budget = Budget::new(self);
            let outcome = places(anchor).try_for_each(|at| matcher.follow(0, at..at, budget));
            if outcome.is_continue() {
                return (matcher.tables, true);
            }
            if matcher.tables.len() > best.len() {
                best = matcher.tables;
            }
            if best.len() >= self.most_tables() || deadline.passed() {
                break;
            }
            patience = patience.saturating_add(patience / 2);
        }
        (best, false)
    }

    fn most_tables(&self) -> usize {
        (MOST_SYMBOLS_CHECKED / self.text.len()).clamp(2, MOST_TABLES)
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
            bits: problem.room as f64,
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
        let least = left.symbols * libm::log2(left.symbols.max(1.0) / (left.free_share + 1e-12));
        (least - left.spread <= left.bits + 0.5).then_some(left)
    }
}

fn weighted_log(count: usize) -> f64 {
    count as f64 * libm::log2(count.max(1) as f64)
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
    /// Counted in symbols compared.
    work: u64,
    /// The work at which the clock and the patience are next checked.
    next_pause: u64,
    patience: u64,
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
            if self.tables.len() >= self.problem.most_tables() {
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
        if self.work >= self.next_pause {
            self.next_pause = self.work + (1 << 16);
            if self.work > self.patience || self.deadline.passed() {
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
