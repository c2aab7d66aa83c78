//! Cheap tests for text and for prose.

use crate::entropy::windows;

/// A sample has a window in every so many bytes, or more often.
const LONGEST_STRIDE: usize = 16 << 10;
const WINDOW_LEN: usize = 32;
/// Noise and machine code have a control byte in every ten, and text hardly any.
const BYTES_PER_CONTROL: usize = 100;
/// Text has at most one run of zeros in 25 bytes, even in an archive of small files.
const BYTES_PER_PADDING: usize = 25;
/// Nearly all text has at least one space, line end or comma in 100 bytes.
const BYTES_PER_SPACE: usize = 100;
/// Prose has a space between two letters at least every 12 bytes, even where words are long. Source
/// code, markup and records have fewer.
const BYTES_PER_WORD: usize = 12;
/// The most pairs of bytes that can be counted in a byte, in whole vectors.
const COUNTABLE_LEN: usize = 224;
/// Starts the colour codes in logs.
const ESCAPE: u8 = 27;

/// Counts of the bytes that tell text from other data. Text in any encoding but UTF-16 has
/// few control bytes. Zeros count by the run, since archives pad with them.
#[derive(Default)]
struct Telltales {
    seen: usize,
    zeros: usize,
    runs_of_zeros: usize,
    controls: usize,
    /// With line ends, tabs and commas.
    spaces: usize,
}

impl Telltales {
    fn of_all(bytes: &[u8]) -> Self {
        Self::of_windows(
            (0..bytes.len())
                .step_by(COUNTABLE_LEN)
                .map(|start| &bytes[start..bytes.len().min(start + COUNTABLE_LEN + 1)]),
        )
    }

    /// Looks at nine windows, or one in every 16 KiB.
    fn of_sample(bytes: &[u8]) -> Self {
        if bytes.len() < 1024 {
            return Self::of_all(bytes);
        }
        let starts = windows(
            bytes.len(),
            (bytes.len() / 9).min(LONGEST_STRIDE),
            WINDOW_LEN + 1,
        );
        Self::of_windows(starts.map(|start| &bytes[start..][..WINDOW_LEN + 1]))
    }

    /// Windows are short enough to count in bytes, which the compiler vectorises.
    fn of_windows<'a>(windows: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut counts = Self::default();
        for window in windows {
            let (mut zeros, mut runs_of_zeros, mut controls) = (0u8, 0u8, 0u8);
            let mut spaces = 0u8;
            for (&byte, &next) in window.iter().zip(&window[1..]) {
                zeros += u8::from(byte == 0);
                runs_of_zeros += u8::from((byte == 0) & (next != 0));
                controls += u8::from(
                    (byte.wrapping_sub(1) < 31) & (byte.wrapping_sub(8) > 5) & (byte != ESCAPE),
                );
                spaces += u8::from((byte <= b' ') | (byte == b','));
            }
            counts.spaces += usize::from(spaces);
            counts.seen += window.len() - 1;
            counts.zeros += usize::from(zeros);
            counts.runs_of_zeros += usize::from(runs_of_zeros);
            counts.controls += usize::from(controls);
        }
        counts
    }
}

/// Whether a sample of `bytes` is text, or `None` if it is all zeros.
pub(super) fn is_text(bytes: &[u8]) -> Option<bool> {
    let counts = Telltales::of_sample(bytes);
    let few_odd_bytes = counts.controls * BYTES_PER_CONTROL <= counts.seen
        && counts.runs_of_zeros * BYTES_PER_PADDING <= counts.seen;
    // An image with no dark pixels has no control bytes either.
    let has_spaces = counts.spaces * BYTES_PER_SPACE >= counts.seen;
    (counts.zeros < counts.seen).then(|| few_odd_bytes && (has_spaces || is_unspaced_text(bytes)))
}

/// Whether the middle of `bytes` is UTF-8, with more in it than ASCII letters.
fn is_unspaced_text(bytes: &[u8]) -> bool {
    let middle = &bytes[bytes.len() / 2..bytes.len().min(bytes.len() / 2 + COUNTABLE_LEN)];
    let longest = middle
        .utf8_chunks()
        .map(|chunk| chunk.valid())
        .max_by_key(|valid| valid.len());
    longest.is_some_and(|valid| {
        valid.len() * 2 > middle.len() && valid.bytes().any(|byte| !(b'A'..=127).contains(&byte))
    })
}

pub(super) fn seems_text(bytes: &[u8]) -> bool {
    is_text(bytes) == Some(true)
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
