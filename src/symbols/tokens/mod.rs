//! The compressor's way of cutting a block into symbols. It is built for speed,
//! and is no part of the format.

mod interner;
mod phrases;
mod words;

use interner::Interner;
pub(crate) use phrases::{Effort, PhraseBuilder};

use crate::buffer::Buffer;
use crate::simd::Simd;

/// The most atoms and phrases that a block may have.
pub(crate) const MAX_ENTRIES: usize = 1 << 20;
/// The most bytes that they may spell, all together.
pub(crate) const MAX_EXPANDED_LEN: usize = 32 << 20;

/// An atom's number, or the number of atoms plus a phrase's.
pub(crate) type EntryId = u32;

/// An entry that is spelled out.
#[derive(Clone, Copy)]
pub(crate) struct Atom {
    start: u32,
    len: u32,
    /// Two words in a row stand for the words with a space between them.
    pub(crate) is_word: bool,
}

impl Atom {
    /// Appends its bytes to `spellings`.
    fn new(bytes: &[u8], is_word: bool, spellings: &mut Vec<u8>) -> Self {
        let start = spellings.len() as u32;
        spellings.extend_from_slice(bytes);
        Self {
            start,
            len: bytes.len() as u32,
            is_word,
        }
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn bytes(self, spellings: &[u8]) -> &[u8] {
        &spellings[self.start()..][..self.len as usize]
    }
}

/// What the atoms are.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    Bytes,
    Chars,
    Words,
    /// Each word with what follows it. That is most of what a first round of
    /// phrases would join in records, for none of its time.
    Fields,
}

/// A text as a sequence of dictionary entries.
#[derive(Default)]
pub(crate) struct Tokens {
    pub(crate) atoms: Vec<Atom>,
    /// The atoms' bytes, which are quicker to reach here than all over the text.
    pub(crate) spellings: Vec<u8>,
    /// Each joins two earlier entries.
    pub(crate) phrases: Vec<[EntryId; 2]>,
    pub(crate) sequence: Buffer<EntryId>,
    /// How often each entry is in the sequence.
    pub(crate) counts: Vec<u32>,
}

/// A text has more different atoms than a block may hold, or than pay.
pub(crate) struct TooManyAtoms;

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
            Cut::Words => words::cut::<false>(simd, text, self)?,
            Cut::Fields => words::cut::<true>(simd, text, self)?,
        }
        // A prefix code needs two symbols.
        if let [only] = self.atoms[..] {
            self.atoms.push(Atom { len: 1, ..only });
        }
        self.recount();
        Ok(())
    }

    fn recount(&mut self) {
        self.counts.clear();
        self.counts.resize(self.atoms.len() + self.phrases.len(), 0);
        let counts = &mut self.counts[..];
        self.sequence
            .iter()
            .for_each(|&entry| counts[entry as usize] += 1);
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
        for character in super::SymbolKind::Chars.cut(text) {
            self.sequence.push(interner.id(start, character.len()));
            start += character.len();
        }
        interner.finish(self)
    }

    /// Whether phrases would save much on `text`: not in prose, where most tokens
    /// are words that follow a word, and few pairs come again soon. It cuts a few
    /// stretches to see.
    pub(crate) fn suit_records(&mut self, simd: Simd, text: &[u8]) -> bool {
        const STRETCHES: usize = 4;
        const STRETCH_LEN: usize = 4 << 10;
        let (mut pairs, mut spaced, mut repeated) = (0, 0, 0);
        for part in text.chunks(text.len().div_ceil(STRETCHES).max(16 * STRETCH_LEN)) {
            let middle = &part[part.len().saturating_sub(STRETCH_LEN) / 2..];
            if self
                .cut(simd, &middle[..middle.len().min(STRETCH_LEN)], Cut::Words)
                .is_err()
            {
                continue;
            }
            let mut seen = [false; 1 << 13];
            for pair in self.sequence.windows(2) {
                let hash =
                    (pair[0].wrapping_mul(0x9e37_79b1) ^ pair[1]).wrapping_mul(0x85eb_ca6b) >> 19;
                pairs += 1;
                spaced += usize::from(pair.iter().all(|&id| self.atoms[id as usize].is_word));
                repeated += usize::from(std::mem::replace(&mut seen[hash as usize], true));
            }
        }
        spaced * 100 < pairs * 40 || repeated * 100 > pairs * 50
    }
}
