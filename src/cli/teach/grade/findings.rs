//! What is right and wrong with a table, given the weights of the symbols.

use std::collections::BTreeMap;

use anyhow::Result;
use huff::huffman::{BitString, Bits, CodeTable, Convention, Tree, Weight};
use huff::symbols::Symbol;

use crate::cli::io::message::Problem;
use crate::cli::teach::source::Sample;

/// A row of the table. A symbol that never occurs weighs zero.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub symbol: &'a Symbol,
    pub code: &'a Bits,
    pub weight: Weight,
}

pub struct Grade<'a> {
    pub(super) sample: &'a Sample,
    /// In order of symbol.
    pub(super) entries: Vec<Entry<'a>>,
    /// Pairs in which the first code starts the second, or equals it.
    pub(super) clashes: Vec<[Entry<'a>; 2]>,
    /// The first path that starts no code, and that no code starts.
    pub(super) unused_path: Option<BitString>,
    pub(super) missing: Vec<&'a Symbol>,
    /// The sum of weight times length, if every symbol has a length.
    pub(super) cost: Option<Weight>,
    pub(super) huffman: CodeTable<Symbol>,
    pub(super) least_cost: Weight,
    /// The conventions that give exactly this table.
    pub(super) conventions: Vec<Convention>,
    /// If there are none: one that gives it once its codes are made canonical.
    pub(super) canonical: Option<Convention>,
}

impl<'a> Grade<'a> {
    pub fn new(codes: &'a [(Symbol, BitString)], sample: &'a Sample) -> Result<Self> {
        let mut unmatched: BTreeMap<&Symbol, Weight> = sample.frequencies.iter().collect();
        let entry = |(symbol, code): &'a (Symbol, BitString)| {
            let weight = unmatched.remove(symbol).unwrap_or(0);
            Entry {
                symbol,
                code,
                weight,
            }
        };
        let mut entries: Vec<Entry> = codes.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.code);
        let (clashes, unused_path) = (clashes(&entries), unused_path(&entries));
        entries.sort_by_key(|entry| entry.symbol);

        let huffman = CodeTable::new(Tree::new(sample.frequencies.clone()));
        let best = sample.frequencies.iter().zip(huffman.iter());
        let cost = total(entries.iter().map(|entry| (entry.weight, entry.code)))?;
        let mut grade = Self {
            least_cost: total(best.map(|((_, weight), (_, code))| (weight, code)))?,
            cost: unmatched.is_empty().then_some(cost),
            missing: unmatched.into_keys().collect(),
            conventions: Vec::new(),
            canonical: None,
            sample,
            entries,
            clashes,
            unused_path,
            huffman,
        };
        if grade.is_optimal() {
            grade.find_conventions();
        }
        Ok(grade)
    }

    pub fn is_optimal(&self) -> bool {
        self.clashes.is_empty() && self.cost == Some(self.least_cost)
    }

    fn find_conventions(&mut self) {
        let build = |convention| {
            CodeTable::new(Tree::with_convention(
                self.sample.frequencies.clone(),
                convention,
            ))
        };
        let is_same = |table: CodeTable<Symbol>| {
            table
                .iter()
                .eq(self.entries.iter().map(|entry| (entry.symbol, entry.code)))
        };
        let conventions: Vec<_> = Convention::all().filter(|&c| is_same(build(c))).collect();
        if conventions.is_empty() {
            self.canonical = Convention::all().find(|&c| is_same(build(c).into_canonical()));
        }
        self.conventions = conventions;
    }

    /// Two symbols of which the first is the heavier and yet has the longer code.
    pub(super) fn swap(&self) -> Option<[Entry<'a>; 2]> {
        let mut entries = self.entries.clone();
        entries.retain(|entry| entry.weight > 0);
        // Heaviest first within a length, so that a lighter one before it is also shorter.
        entries.sort_by_key(|entry| (entry.code.len(), std::cmp::Reverse(entry.weight)));
        let mut lightest = *entries.first()?;
        let swaps = entries.iter().filter_map(|&entry| {
            if entry.weight < lightest.weight {
                lightest = entry;
            }
            (entry.weight > lightest.weight).then_some([entry, lightest])
        });
        swaps.max_by_key(|&pair| gain(pair))
    }

    /// The mean length of a code, and the variance of the lengths.
    pub(super) fn spread(&self) -> Option<(f64, f64)> {
        let total = self.sample.frequencies.total() as f64;
        let mean = self.cost? as f64 / total;
        let square = |entry: &Entry| entry.weight as f64 * (entry.code.len() as f64 - mean).powi(2);
        Some((mean, self.entries.iter().map(square).sum::<f64>() / total))
    }
}

/// What a swap saves. It is less than the cost, and so cannot overflow.
pub fn gain([heavy, light]: [Entry; 2]) -> Weight {
    (heavy.weight - light.weight) * (heavy.code.len() - light.code.len()) as Weight
}

fn total<'a>(mut codes: impl Iterator<Item = (Weight, &'a Bits)>) -> Result<Weight, Problem> {
    let add = |sum: Weight, (weight, code): (Weight, &Bits)| {
        sum.checked_add(weight.checked_mul(code.len() as Weight)?)
    };
    let too_large = || Problem::new("the cost has more than 38 digits").hint("round the weights");
    codes.try_fold(0, add).ok_or_else(too_large)
}

/// In sorted order, the codes that start with one follow it directly.
fn clashes<'a>(sorted: &[Entry<'a>]) -> Vec<[Entry<'a>; 2]> {
    let mut clashes = Vec::new();
    let mut shortest: Option<Entry> = None;
    for &entry in sorted {
        match shortest.filter(|shortest| entry.code.starts_with(shortest.code)) {
            Some(prefix) => clashes.push([prefix, entry]),
            None => shortest = Some(entry),
        }
    }
    clashes
}

/// In a complete code, each code is the one before it plus one, and then zeros.
fn unused_path(sorted: &[Entry]) -> Option<BitString> {
    let mut next = BitString::new();
    for &Entry { code, .. } in sorted {
        if code < next {
            // It lies below an earlier code.
            continue;
        }
        if !code.starts_with(&next) {
            return Some(next);
        }
        if let Some(one) = code[next.len()..].iter().by_vals().position(|bit| bit) {
            next = code[..next.len() + one].into();
            next.push(false);
            return Some(next);
        }
        next = code[..code.iter().by_vals().rposition(|bit| !bit)?].into();
        next.push(true);
    }
    Some(next)
}
