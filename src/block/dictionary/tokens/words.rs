//! Cutting text into words and what lies between them, 64 bytes at a time.
//!
//! A word is a run of ASCII letters and digits and of other bytes above 127. One
//! space between two words is implied. Common Unicode punctuation counts as
//! punctuation, and in scripts without spaces each character stands alone.

use super::interner::Interner;
use super::sequence::{Tokens, TooManyAtoms};
use crate::simd::{ByteSet, Simd};

const WORD_BYTES: ByteSet =
    ByteSet::of_ranges(&[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z'), (0x80, 0xff)]);
const SPACE: ByteSet = ByteSet::of_ranges(&[(b' ', b' ')]);
/// The first bytes of the characters that [`special`] knows.
const SPECIAL_LEADS: ByteSet = ByteSet::of_ranges(&[(0xc2, 0xc2), (0xe0, 0xe9), (0xef, 0xef)]);

/// A tile's bitmaps stay in the first cache. Their first and last 64 bits are
/// of the tiles on either side.
const TILE_LEN: usize = 8 << 10;
type Bitmap = [[u8; 8]; TILE_LEN / 64 + 3];

/// A character above 127 that is no part of a word.
struct Special {
    len: usize,
    alone: bool,
}

fn special(text: &[u8]) -> Option<Special> {
    let (len, alone) = match text {
        // Latin-1 punctuation; quotes, dashes, arrows and box drawing.
        [0xc2, 0x80..0xc0, ..] => (2, false),
        [0xe2, 0x80..0xc0, 0x80..0xc0, ..] => (3, false),
        // Thai, Lao and Tibetan; Myanmar and Khmer; Chinese and Japanese.
        [0xe0, 0xb8..0xc0, 0x80..0xc0, ..]
        | [0xe1, 0x80..=0x82 | 0x9e | 0x9f, 0x80..0xc0, ..]
        | [0xe3..=0xe9 | 0xef, 0x80..0xc0, 0x80..0xc0, ..] => (3, true),
        _ => return None,
    };
    Some(Special { len, alone })
}

fn is_word(atom: &[u8]) -> bool {
    WORD_BYTES.contains(atom[0]) && special(atom).is_none()
}

pub(super) fn cut(simd: Simd, text: &[u8], tokens: &mut Tokens) -> Result<(), TooManyAtoms> {
    let mut interner = Interner::new(text, is_word);

    let mut start = 0;
    for tile_start in (0..text.len()).step_by(TILE_LEN) {
        let tile = Tile::classify(simd, text, tile_start);
        let (before, mut count) = (tokens.sequence.len(), 0);
        let ids = tokens.sequence.grow(TILE_LEN.min(text.len() - tile_start));
        for (index, base) in (tile_start..text.len())
            .step_by(64)
            .take(TILE_LEN / 64)
            .enumerate()
        {
            let (mut ends, implied) = tile.ends_and_implied_spaces(index + 1);
            // No token ends at the very start, and the last is ended below.
            ends &= u64::MAX << u32::from(base == 0)
                & u64::MAX >> (base + 64).saturating_sub(text.len());
            while ends != 0 {
                let bit = ends.trailing_zeros();
                let end = base + bit as usize;
                ids[count] = interner.id(start, end - start);
                count += 1;
                start = end + (implied >> bit & 1) as usize;
                ends &= ends - 1;
            }
        }
        tokens.sequence.truncate(before + count);
        interner.check(start)?;
    }
    tokens.sequence.push(interner.id(start, text.len() - start));
    interner.finish(tokens)
}

struct Tile {
    words: Bitmap,
    spaces: Bitmap,
    /// The positions before and after each character that stands alone.
    split: Bitmap,
}

impl Tile {
    fn classify(simd: Simd, text: &[u8], start: usize) -> Self {
        let first = start.saturating_sub(64);
        let bytes = &text[first..text.len().min(start + TILE_LEN + 64)];
        let first_bit = 64 - (start - first);
        let classify = |set| {
            let mut bitmap: Bitmap = [[0; 8]; _];
            let bits = &mut bitmap.as_flattened_mut()[first_bit / 8..][..bytes.len().div_ceil(8)];
            simd.classify(bytes, set, bits);
            bitmap
        };
        let mut tile = Self {
            words: classify(&WORD_BYTES),
            spaces: classify(&SPACE),
            split: [[0; 8]; _],
        };
        let (words, split) = (tile.words.as_flattened_mut(), tile.split.as_flattened_mut());
        for (index, leads) in classify(&SPECIAL_LEADS).into_iter().enumerate() {
            let mut leads = u64::from_le_bytes(leads);
            while leads != 0 {
                let lead = 64 * index + leads.trailing_zeros() as usize;
                if let Some(Special { len, alone }) = special(&bytes[lead - first_bit..]) {
                    (lead..lead + len).for_each(|bit| words[bit / 8] &= !(1 << (bit % 8)));
                    for bit in [lead, lead + len] {
                        split[bit / 8] |= u8::from(alone) << (bit % 8);
                    }
                }
                leads &= leads - 1;
            }
        }
        tile
    }

    /// For 64 bytes: those that a token ends before, and the implied spaces.
    fn ends_and_implied_spaces(&self, index: usize) -> (u64, u64) {
        let at = |bitmap: &Bitmap, index: usize| u64::from_le_bytes(bitmap[index]);
        let earlier =
            |bitmap, by: u32| at(bitmap, index) << by | at(bitmap, index - 1) >> (64 - by);
        let (words, word_before) = (at(&self.words, index), earlier(&self.words, 1));
        let word_after = words >> 1 | at(&self.words, index + 1) << 63;
        let implied = word_before & at(&self.spaces, index) & word_after;
        let after_implied = earlier(&self.words, 2) & earlier(&self.spaces, 1) & words;
        (
            (words ^ word_before | at(&self.split, index)) & !after_implied,
            implied,
        )
    }
}
