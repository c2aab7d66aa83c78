//! Cutting a text into atoms.

use super::interner::Interner;
use super::sequence::{Atom, Tokens, TooManyAtoms};
use super::words;
use crate::block::dictionary::limits::EntryId;
use crate::simd::Simd;
use crate::symbols::SymbolKind;

/// What the atoms are.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    Bytes,
    Chars,
    Words,
}

impl Tokens {
    /// Starts afresh with the atoms of `text`, which is not empty.
    pub(crate) fn cut(&mut self, simd: Simd, text: &[u8], cut: Cut) -> Result<(), TooManyAtoms> {
        self.atoms.clear();
        self.spellings.clear();
        self.phrases.clear();
        self.sequence.truncate(0);
        self.sequence.reserve(text.len());
        match cut {
            Cut::Bytes => self.cut_bytes(text),
            Cut::Chars => self.cut_chars(text)?,
            Cut::Words => words::cut(simd, text, self)?,
        }
        // A prefix code needs two symbols.
        if let [only] = self.atoms[..] {
            self.atoms.push(Atom { len: 1, ..only });
        }
        self.recount();
        Ok(())
    }

    fn cut_bytes(&mut self, text: &[u8]) {
        let mut ids = [None; 256];
        for (id, &byte) in self.sequence.grow(text.len()).iter_mut().zip(text) {
            *id = *ids[usize::from(byte)].get_or_insert_with(|| {
                self.atoms
                    .push(Atom::new(&[byte], false, &mut self.spellings));
                self.atoms.len() as EntryId - 1
            });
        }
    }

    fn cut_chars(&mut self, text: &[u8]) -> Result<(), TooManyAtoms> {
        let mut interner = Interner::new(text, |_| false);
        let mut start = 0;
        for character in SymbolKind::Chars.cut(text) {
            self.sequence.push(interner.id(start, character.len()));
            start += character.len();
        }
        interner.finish(self)
    }
}
