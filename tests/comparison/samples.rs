//! Seeded input of many shapes, and the settings to compress it with.

use fastrand::Rng;
use huff::{Level, Symbols};

pub const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];
pub const SYMBOLS: [Symbols; 8] = [
    Symbols::Auto,
    Symbols::Bytes,
    Symbols::Chars,
    Symbols::Words,
    Symbols::Phrases,
    Symbols::U16,
    Symbols::U32,
    Symbols::U64,
];

/// Appends a little more to a sample.
pub type Shape = fn(&mut Rng, &mut Vec<u8>);

pub const SHAPES: [Shape; 10] = [
    text,
    records,
    counters,
    floats,
    noise,
    cjk,
    broken_utf8,
    runs,
    steep,
    repeats,
];

pub fn sample(shape: Shape, len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), Vec::new());
    while bytes.len() < len {
        shape(&mut rng, &mut bytes);
    }
    bytes.truncate(len);
    bytes
}

/// A number below 2^bits, with small ones as much more frequent as common words are.
fn skewed(rng: &mut Rng, bits: u32) -> u32 {
    let end = 2 << rng.u32(..bits);
    rng.u32(..end)
}

fn word(rng: &mut Rng, out: &mut Vec<u8>) {
    let mut speller = Rng::with_seed(skewed(rng, 12).into());
    out.extend((0..speller.u8(1..10)).map(|_| speller.lowercase() as u8));
}

fn text(rng: &mut Rng, out: &mut Vec<u8>) {
    word(rng, out);
    let gaps = [" ", " ", " ", " ", " of the ", ", ", ".\r\n", "  "];
    out.extend(gaps[rng.usize(..gaps.len())].bytes());
}

fn records(rng: &mut Rng, out: &mut Vec<u8>) {
    out.extend(
        format!(
            "{{\"id\": {}, \"size\": {}, \"name\": \"",
            out.len(),
            skewed(rng, 9)
        )
        .bytes(),
    );
    word(rng, out);
    out.extend(b"\"}\n");
}

/// Rising numbers behind a header of one byte.
fn counters(rng: &mut Rng, out: &mut Vec<u8>) {
    if out.is_empty() {
        out.push(b'#');
    }
    out.extend((out.len() as u32 * 300 + rng.u32(..9)).to_le_bytes());
}

fn floats(rng: &mut Rng, out: &mut Vec<u8>) {
    out.extend((rng.f32() - rng.f32()).to_le_bytes());
}

fn noise(rng: &mut Rng, out: &mut Vec<u8>) {
    out.push(rng.u8(..));
}

fn cjk(rng: &mut Rng, out: &mut Vec<u8>) {
    let character = char::from_u32(0x4E00 + skewed(rng, 11) * 7).unwrap();
    out.extend(character.to_string().bytes());
}

fn broken_utf8(rng: &mut Rng, out: &mut Vec<u8>) {
    let scraps: [&[u8]; 7] = [
        b" ",
        b"\xC3",
        b"\xC3\xA9",
        b"\xE2\x82",
        b"\xED\xA0\x80",
        b"\xFF\0",
        b"\xF0\x9F\x8C\xB3",
    ];
    word(rng, out);
    out.extend(scraps[rng.usize(..scraps.len())]);
}

fn runs(rng: &mut Rng, out: &mut Vec<u8>) {
    out.resize(out.len() + skewed(rng, 16) as usize, rng.u8(30..36));
}

/// Each byte is half as frequent as the one before, which makes long codes.
fn steep(rng: &mut Rng, out: &mut Vec<u8>) {
    out.push(rng.u64(..).trailing_zeros() as u8);
}

/// Copies of earlier stretches, which make phrases of phrases.
fn repeats(rng: &mut Rng, out: &mut Vec<u8>) {
    text(rng, out);
    let start = rng.usize(..out.len());
    out.extend_from_within(start..out.len().min(start + 3000));
}
