//! Seeded input of many shapes, and the settings to compress it with.

use fastrand::Rng;
use huff::Symbols;

pub const SYMBOLS: [Symbols; 10] = [
    Symbols::Auto,
    Symbols::Bytes,
    Symbols::Chars,
    Symbols::Words,
    Symbols::Phrases,
    Symbols::U16,
    Symbols::U32,
    Symbols::U64,
    Symbols::Repeats,
    Symbols::Columns,
];

/// Appends a little more to a sample.
pub type Shape = fn(&mut Rng, &mut Vec<u8>);

pub const SHAPES: [Shape; 13] = [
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
    x86,
    arm64,
    drifting,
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

pub fn floats(rng: &mut Rng, out: &mut Vec<u8>) {
    out.extend((rng.f32() - rng.f32()).to_le_bytes());
}

pub fn noise(rng: &mut Rng, out: &mut Vec<u8>) {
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

/// The distance from `place` to one of a few functions.
fn distance_to_function(rng: &mut Rng, place: usize) -> i32 {
    (skewed(rng, 4) * 4120) as i32 - place as i32
}

/// Like x86 code: common instructions, and calls and loads that name their target by its distance.
pub fn x86(rng: &mut Rng, out: &mut Vec<u8>) {
    let plain: [&[u8]; 6] = [
        b"\x48\x89\xDF",
        b"\x31\xC0",
        b"\x48\x83\xC4\x18",
        b"\x85\xC0\x74\x0C",
        b"\x5B\x5D\xC3",
        b"\x48\x8B\x44\x24\x08",
    ];
    for _ in 0..rng.u8(1..6) {
        out.extend(plain[rng.usize(..plain.len())]);
    }
    let opcodes: [&[u8]; 4] = [b"\xE8", b"\xE8", b"\x48\x8D\x3D", b"\xFF\x15"];
    out.extend(opcodes[rng.usize(..opcodes.len())]);
    out.extend(distance_to_function(rng, out.len() + 4).to_le_bytes());
}

/// Like ARM64 code: moves between registers, and calls.
pub fn arm64(rng: &mut Rng, out: &mut Vec<u8>) {
    for _ in 0..rng.u8(1..6) {
        out.extend((0xAA00_03E0 | skewed(rng, 3) << 16 | rng.u32(..3)).to_le_bytes());
    }
    let words = distance_to_function(rng, out.len()) / 4;
    out.extend((0x9400_0000 | words as u32 & 0x03FF_FFFF).to_le_bytes());
}

/// Records in which a few bytes are a little more than in the record before.
pub fn drifting(rng: &mut Rng, out: &mut Vec<u8>) {
    const RECORD: usize = 27;
    if out.is_empty() {
        out.extend((0..RECORD).map(|_| rng.u8(..)));
    }
    let start = out.len();
    out.extend_from_within(start - RECORD..);
    for field in [0, 1, 9, 17, 18] {
        out[start + field] = out[start + field].wrapping_add(rng.u8(1..4));
    }
}
