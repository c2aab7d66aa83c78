//! Matches known text against bits, by trying each length of code for each new symbol.

use std::ops::{ControlFlow, Range};

use super::problem::{Budget, Problem};
use super::route::{Route, Side};
use crate::guess::deadline::Deadline;
use crate::guess::tape::{Path, Tape};

/// The search stops at this many tables, or once checking them has taken this many symbols.
const MOST_TABLES: usize = 10_000;
const MOST_SYMBOLS_CHECKED: usize = 20_000_000;

/// How much work the first route gets: some tens of milliseconds.
const FIRST_WORK_LIMIT: u64 = 4_000_000;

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

impl Problem<'_> {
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
        // thousand times as long as another. So they take turns, with a higher limit each time.
        let mut work_limit = FIRST_WORK_LIMIT + 4 * self.text.len() as u64;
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
                work_limit,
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
            work_limit = work_limit.saturating_add(work_limit / 2);
        }
        (best, false)
    }

    fn most_tables(&self) -> usize {
        (MOST_SYMBOLS_CHECKED / self.text.len()).clamp(2, MOST_TABLES)
    }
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
    /// The work at which the clock and the limit are next checked.
    next_pause: u64,
    work_limit: u64,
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
            if self.work > self.work_limit || self.deadline.passed() {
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
