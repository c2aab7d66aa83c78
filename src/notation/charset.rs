//! Telling the encoding of a text from its first bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// An encoding, including the one that `encoding_rs` leaves out.
#[derive(Clone, Copy)]
pub(super) enum Charset {
    Standard(&'static Encoding),
    Utf32(fn([u8; 4]) -> u32),
}

impl Charset {
    /// Goes by the byte-order mark, or else by the zero bytes of wide text.
    pub(super) fn of(start: &[u8]) -> Self {
        let sample = &start[..start.len().min(256)];
        let mostly_zero = |first: usize, step: usize| {
            let zeros = sample.iter().skip(first).step_by(step).filter(|b| **b == 0);
            zeros.count() * step * 2 > sample.len()
        };
        match sample {
            [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => Self::Utf32(u32::from_be_bytes),
            _ => Self::Standard(match Encoding::for_bom(sample) {
                Some((marked, _)) => marked,
                None if mostly_zero(1, 2) => UTF_16LE,
                None if mostly_zero(0, 2) => UTF_16BE,
                None => UTF_8,
            }),
        }
    }
}

/// Decodes UTF-32, putting U+FFFD for whatever is no character.
pub(super) fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> impl Iterator<Item = char> {
    bytes.chunks(4).map(move |bytes| {
        let scalar = bytes.try_into().ok().map(unit).and_then(char::from_u32);
        scalar.unwrap_or(char::REPLACEMENT_CHARACTER)
    })
}
