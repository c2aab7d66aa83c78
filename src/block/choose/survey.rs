//! Cheap looks at a chunk: where its text is, and what it would take as bytes.

use std::ops::Range;

use crate::block::dictionary::{Cut, Tokens};
use crate::entropy::cost::{BIT, Cost, cost_of};
use crate::entropy::{Counts, PIECE_LEN, windows};
use crate::simd::Simd;

/// Text and other data are told apart to within this many bytes.
const GRAIN_LEN: usize = 16 << 10;
const WINDOW_LEN: usize = 32;
/// Noise and machine code have a control byte in every ten, and text hardly any.
const BYTES_PER_CONTROL: usize = 100;
/// An archive of small text files has a run of zeros in more bytes than this.
const BYTES_PER_PADDING: usize = 25;
/// Prose has a space between two letters in fewer bytes than this, even where words
/// are long. Source code, markup and records need more.
const BYTES_PER_WORD: usize = 12;
/// The most pairs of bytes that can be counted in a byte, in whole vectors.
const COUNTABLE_LEN: usize = 224;
/// An estimate looks at this many windows of each piece.
const ESTIMATE_WINDOWS: usize = 64;
/// Starts the colour codes in logs.
const ESCAPE: u8 = 27;

/// The bytes that tell text from other data. Text in any encoding but UTF-16 has
/// few control bytes. Zeros count by the run, since archives pad with them.
#[derive(Default)]
struct Signs {
    seen: usize,
    zeros: usize,
    runs_of_zeros: usize,
    controls: usize,
}

impl Signs {
    fn of_all(bytes: &[u8]) -> Self {
        Self::of_windows(
            (0..bytes.len())
                .step_by(COUNTABLE_LEN)
                .map(|start| &bytes[start..bytes.len().min(start + COUNTABLE_LEN + 1)]),
        )
    }

    /// Looks at a few hundred bytes.
    fn of_sample(bytes: &[u8]) -> Self {
        if bytes.len() < 1024 {
            return Self::of_all(bytes);
        }
        let starts = windows(
            bytes.len(),
            (bytes.len() / 9).min(GRAIN_LEN),
            WINDOW_LEN + 1,
        );
        Self::of_windows(starts.map(|start| &bytes[start..][..WINDOW_LEN + 1]))
    }

    /// Windows are short enough to count in bytes, which the compiler vectorises.
    fn of_windows<'a>(windows: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut signs = Self::default();
        for window in windows {
            let (mut zeros, mut runs_of_zeros, mut controls) = (0u8, 0u8, 0u8);
            for (&byte, &next) in window.iter().zip(&window[1..]) {
                zeros += u8::from(byte == 0);
                runs_of_zeros += u8::from((byte == 0) & (next != 0));
                controls += u8::from(
                    (byte.wrapping_sub(1) < 31) & (byte.wrapping_sub(8) > 5) & (byte != ESCAPE),
                );
            }
            signs.seen += window.len() - 1;
            signs.zeros += usize::from(zeros);
            signs.runs_of_zeros += usize::from(runs_of_zeros);
            signs.controls += usize::from(controls);
        }
        signs
    }

    /// `None` if there are only zeros.
    fn say_text(&self) -> Option<bool> {
        let few_odd_bytes = self.controls * BYTES_PER_CONTROL <= self.seen
            && self.runs_of_zeros * BYTES_PER_PADDING <= self.seen;
        (self.zeros < self.seen).then_some(few_odd_bytes)
    }
}

pub(super) fn seems_text(bytes: &[u8]) -> bool {
    Signs::of_sample(bytes).say_text() == Some(true)
}

/// Whether text is mostly words with spaces between them, or in a script that has no spaces.
pub(super) fn seems_prose(text: &[u8]) -> bool {
    let is_letter = |byte: u8| ((byte | 32).wrapping_sub(b'a') < 26) | !byte.is_ascii();
    let (mut spaces, mut foreign) = (0, 0);
    for start in (0..text.len().saturating_sub(2)).step_by(COUNTABLE_LEN) {
        let window = &text[start..text.len().min(start + COUNTABLE_LEN + 2)];
        let (mut more_spaces, mut more_foreign) = (0u8, 0u8);
        for ((&before, &byte), &after) in window.iter().zip(&window[1..]).zip(&window[2..]) {
            more_spaces += u8::from(is_letter(before) & (byte == b' ') & is_letter(after));
            more_foreign += u8::from(!byte.is_ascii());
        }
        spaces += usize::from(more_spaces);
        foreign += usize::from(more_foreign);
    }
    spaces * BYTES_PER_WORD > text.len() || foreign > text.len() / 2
}

/// A part of a chunk, and whether a dictionary may suit it.
pub(super) struct Stretch {
    pub(super) range: Range<usize>,
    pub(super) suits_dictionary: bool,
}

/// Cuts a range of a chunk into text and the rest.
pub(super) fn find_text(chunk: &[u8], whole: Range<usize>) -> Vec<Stretch> {
    let mut verdict = None;
    let grains = whole.clone().step_by(GRAIN_LEN).map(|start| {
        let range = start..whole.end.min(start + GRAIN_LEN);
        // A sample can confirm the verdict on the grain before, but not change it.
        let grain = &chunk[range.clone()];
        if Signs::of_sample(grain).say_text() != verdict {
            verdict = Signs::of_all(grain).say_text().or(verdict);
        }
        Stretch {
            range,
            suits_dictionary: verdict.unwrap_or(false),
        }
    });
    join(grains)
}

/// Joins neighbours of one sort. A short gap is bridged too, since a second
/// dictionary would cost more than the gap loses in the first.
pub(super) fn join(parts: impl Iterator<Item = Stretch>) -> Vec<Stretch> {
    let mut runs: Vec<Stretch> = Vec::new();
    for part in parts {
        match &mut runs[..] {
            [.., last] if last.suits_dictionary == part.suits_dictionary => {
                last.range.end = part.range.end
            }
            _ => runs.push(part),
        }
        if let [.., before, gap, after] = &mut runs[..]
            && after.suits_dictionary
            && gap.range.len() <= GRAIN_LEN.max(before.range.len().min(after.range.len()) / 4)
        {
            before.range.end = after.range.end;
            runs.truncate(runs.len() - 2);
        }
    }
    runs
}

/// About how long `bytes` would be as a byte stream; more often too low than too high.
pub(super) fn estimate_as_bytes(bytes: &[u8]) -> usize {
    let estimates = bytes.chunks(PIECE_LEN).map(|piece| {
        let Counts(counts) =
            Counts::of_sample(piece, (piece.len() / ESTIMATE_WINDOWS).max(WINDOW_LEN));
        let sampled = Cost::from(counts.iter().sum::<u32>().max(1));
        (cost_of(&counts) * piece.len() as Cost / sampled / BIT / 8) as usize
    });
    estimates.sum()
}

/// Whether phrases would save much on `text`: not in prose, where most tokens
/// are words that follow a word, and few pairs come again soon. It cuts a few
/// stretches to see.
pub(super) fn seems_records(simd: Simd, text: &[u8]) -> bool {
    // As percentages of all pairs of tokens, these part books from source code and tables.
    const LEAST_SPACED: usize = 40;
    const MOST_REPEATED: usize = 50;
    const STRETCHES: usize = 4;
    const STRETCH_LEN: usize = 4 << 10;
    let mut tokens = Tokens::default();
    let (mut pairs, mut spaced, mut repeated) = (0, 0, 0);
    for part in text.chunks(text.len().div_ceil(STRETCHES).max(16 * STRETCH_LEN)) {
        let middle = &part[part.len().saturating_sub(STRETCH_LEN) / 2..];
        if tokens
            .cut(simd, &middle[..middle.len().min(STRETCH_LEN)], Cut::Words)
            .is_err()
        {
            continue;
        }
        let mut seen = [false; 1 << 13];
        for pair in tokens.sequence.windows(2) {
            let hash =
                (pair[0].wrapping_mul(0x9e37_79b1) ^ pair[1]).wrapping_mul(0x85eb_ca6b) >> 19;
            pairs += 1;
            spaced += usize::from(pair.iter().all(|&id| tokens.atoms[id as usize].is_word));
            repeated += usize::from(std::mem::replace(&mut seen[hash as usize], true));
        }
    }
    spaced * 100 < pairs * LEAST_SPACED || repeated * 100 > pairs * MOST_REPEATED
}
