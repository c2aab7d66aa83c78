//! Spelling a piece that a table lacks with the entries that it has.
//!
//! Trying each entry at each place is quadratic on long runs, which binary files
//! are full of. An Aho-Corasick automaton of the reversed entries, run backward,
//! gives the longest entry that starts at every place in one pass. The crates
//! for it list every match instead, and so are quadratic on the same input.

use foldhash::HashMap;

/// One step of a spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    /// The entry with this index.
    Entry(usize),
    /// The byte at this place in the piece, where no entry starts.
    Missing(usize),
}

#[derive(Debug)]
pub(super) struct Speller {
    edges: HashMap<(usize, u8), usize>,
    states: Vec<State>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    /// The state of the longest proper prefix that is a state too.
    fallback: usize,
    /// The longest entry that is a prefix of this state's text.
    longest: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    length: usize,
    /// The longest other entry that is a prefix of this one.
    shorter: Option<u32>,
}

impl Speller {
    /// Takes distinct entries, none of them empty.
    pub(super) fn new(entries: &[&[u8]]) -> Self {
        let mut speller = Self {
            edges: HashMap::default(),
            states: vec![State::default()],
            entries: vec![Entry::default(); entries.len()],
        };
        // All entries grow in step, so a fallback, being shorter, is always complete.
        let mut growing: Vec<_> = (0..entries.len()).map(|entry| (entry, 0)).collect();
        let mut length = 0;
        while !growing.is_empty() {
            length += 1;
            growing.retain_mut(|(entry, state)| {
                let unread = entries[*entry].len() - length;
                *state = speller.grow(*state, entries[*entry][unread]);
                if unread == 0 {
                    let shorter = speller.states[*state].longest.replace(*entry as u32);
                    speller.entries[*entry] = Entry { length, shorter };
                }
                unread > 0
            });
        }
        speller
    }

    /// At each step takes the longest entry after which the rest can still be
    /// spelled or, failing that, the longest entry.
    pub(super) fn spell(&self, piece: &[u8]) -> impl Iterator<Item = Part> {
        let entry = |index: u32| self.entries[index as usize];
        let mut choices = vec![None; piece.len()];
        let mut spellable = vec![true; piece.len() + 1];
        let mut state = 0;
        for (at, &byte) in piece.iter().enumerate().rev() {
            state = self.step(state, byte);
            let longest = self.states[state].longest;
            let safe = std::iter::successors(longest, |&index| entry(index).shorter)
                .find(|&index| spellable[at + entry(index).length]);
            spellable[at] = safe.is_some();
            choices[at] = safe.or(longest);
        }

        let mut at = 0;
        std::iter::from_fn(move || {
            let (part, length) = match *choices.get(at)? {
                Some(index) => (Part::Entry(index as usize), entry(index).length),
                None => (Part::Missing(at), 1),
            };
            at += length;
            Some(part)
        })
    }

    fn grow(&mut self, parent: usize, byte: u8) -> usize {
        if let Some(&state) = self.edges.get(&(parent, byte)) {
            return state;
        }
        let fallback = match parent {
            0 => 0,
            _ => self.step(self.states[parent].fallback, byte),
        };
        let longest = self.states[fallback].longest;
        self.edges.insert((parent, byte), self.states.len());
        self.states.push(State { fallback, longest });
        self.states.len() - 1
    }

    fn step(&self, mut state: usize, byte: u8) -> usize {
        loop {
            match self.edges.get(&(state, byte)) {
                Some(&next) => return next,
                None if state == 0 => return 0,
                None => state = self.states[state].fallback,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Longest first, with backtracking.
    fn slow_spelling(entries: &[&[u8]], piece: &[u8]) -> Option<Vec<Part>> {
        if piece.is_empty() {
            return Some(Vec::new());
        }
        (1..=piece.len()).rev().find_map(|length| {
            let entry = entries
                .iter()
                .position(|entry| **entry == piece[..length])?;
            let rest = slow_spelling(entries, &piece[length..])?;
            Some([vec![Part::Entry(entry)], rest].concat())
        })
    }

    #[test]
    fn spells_whatever_backtracking_can() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut word = |most| -> Vec<u8> { (0..rng.usize(1..most)).map(|_| rng.u8(..2)).collect() };
        for _ in 0..3000 {
            let words: std::collections::BTreeSet<_> = (0..6).map(|_| word(5)).collect();
            let entries: Vec<&[u8]> = words.iter().map(Vec::as_slice).collect();
            let piece = word(12);
            let parts: Vec<Part> = Speller::new(&entries).spell(&piece).collect();
            let whole = parts.iter().all(|part| matches!(part, Part::Entry(_)));
            assert_eq!(whole.then_some(parts), slow_spelling(&entries, &piece));
        }
    }

    #[test]
    fn a_run_just_short_of_a_long_entry_is_spelled() {
        let run = vec![0; 300_000];
        let speller = Speller::new(&[&run[..1], &run]);
        assert_eq!(speller.spell(&run[1..]).count(), run.len() - 1);
    }
}
