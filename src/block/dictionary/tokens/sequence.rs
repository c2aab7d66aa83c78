//! A text as a sequence of dictionary entries.

use crate::block::dictionary::limits::EntryId;
use crate::buffer::Buffer;

/// An entry that is spelled out.
#[derive(Clone, Copy)]
pub(crate) struct Atom {
    pub(super) start: u32,
    pub(super) len: u32,
    /// Two words in a row stand for the words with a space between them.
    pub(crate) is_word: bool,
}

impl Atom {
    /// Appends its bytes to `spellings`.
    pub(super) fn new(bytes: &[u8], is_word: bool, spellings: &mut Vec<u8>) -> Self {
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
    pub(super) fn recount(&mut self) {
        self.counts.clear();
        self.counts.resize(self.atoms.len() + self.phrases.len(), 0);
        let counts = &mut self.counts[..];
        self.sequence
            .iter()
            .for_each(|&entry| counts[entry as usize] += 1);
    }
}
