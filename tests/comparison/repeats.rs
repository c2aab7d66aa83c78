//! Writing repeats blocks from docs/format.md, with all that it allows and no encoder would choose.

use fastrand::Rng;
use huff::BlockKind;

use super::block::{judge_block, varint};
use crate::reference::{self, Features, SHORT_PERIOD, STRETCH, standard_code};

#[derive(Clone, Copy)]
pub enum Offset {
    Recent(usize),
    New(usize),
}

#[derive(Clone, Copy)]
pub struct Sequence {
    pub count: usize,
    pub length: usize,
    pub offset: Offset,
}

pub struct Section {
    pub differences: bool,
    pub literals: Vec<u8>,
    pub sequences: Vec<Sequence>,
}

#[derive(Clone)]
pub struct Block {
    pub length: usize,
    pub payload: Vec<u8>,
}

impl Block {
    /// `rng` picks the filters, and how each stream is cut into pieces.
    pub fn new(sections: &[Section], rng: &mut Rng) -> Self {
        let length = sections.iter().map(Section::length).sum::<usize>();
        let filters: Vec<_> = (0..length.div_ceil(STRETCH)).map(|_| rng.u8(..3)).collect();
        let mut payload = stream(&filters, "filters", rng);
        for section in sections {
            payload.extend(section.write(rng));
        }
        Self { length, payload }
    }

    /// A valid block, whose counts and lengths have at most `bits` bits.
    pub fn random(bits: u32, rng: &mut Rng) -> Self {
        loop {
            let (mut written, mut recent) = (0, vec![1, 4, 8]);
            let mut sections = Vec::new();
            // A long run puts the end of a stretch, where filters stop, among the sections after it.
            if bits >= STRETCH.ilog2() && rng.bool() {
                written = STRETCH - up_to_bits(8, rng);
                sections.push(Section {
                    differences: false,
                    literals: literals(1, rng),
                    sequences: vec![Sequence {
                        count: 1,
                        length: written - 1,
                        offset: Offset::Recent(0),
                    }],
                });
            }
            for _ in 0..rng.u8(1..4) {
                sections.push(Section::random(bits, &mut written, &mut recent, rng));
            }
            let block = Self::new(&sections, rng);
            if block.payload.len() <= block.length {
                return block;
            }
        }
    }

    /// Panics unless all decoders agree about the block.
    pub fn judge(&self) -> reference::Result<Features> {
        judge_block(BlockKind::Repeats, self.length, &self.payload)
    }
}

impl Section {
    fn length(&self) -> usize {
        let repeated = self.sequences.iter().map(|sequence| sequence.length);
        self.literals.len() + repeated.sum::<usize>()
    }

    /// Follows `written` bytes that left the offsets `recent`, and brings both up to date.
    fn random(bits: u32, written: &mut usize, recent: &mut Vec<usize>, rng: &mut Rng) -> Self {
        let (count_bits, length_bits) = (rng.u32(..=bits), rng.u32(..=bits));
        // The longer the sequences, the fewer, so that sections stay small.
        let most_bits = (bits + 2 - count_bits.max(length_bits)).min(10);
        let mut sequences = Vec::new();
        for _ in 0..up_to_bits(most_bits, rng) {
            let count = up_to_bits(count_bits, rng).max(usize::from(*written == 0));
            *written += count;
            let (offset, distance) = match rng.usize(..7) {
                number @ ..3 if recent[number] <= *written => {
                    (Offset::Recent(number), recent.remove(number))
                }
                choice => {
                    let distance = match choice {
                        3 => *written,
                        4 => rng.usize(1..=*written),
                        5 => rng.usize(1..=SHORT_PERIOD as usize).min(*written),
                        _ => (1 + up_to_bits(7, rng)).min(*written),
                    };
                    recent.pop();
                    (Offset::New(distance), distance)
                }
            };
            recent.insert(0, distance);
            let length = 2 + up_to_bits(length_bits, rng);
            *written += length;
            sequences.push(Sequence {
                count,
                length,
                offset,
            });
        }
        let rest = up_to_bits(count_bits, rng).max(usize::from(sequences.is_empty()));
        *written += rest;
        let counts = sequences.iter().map(|sequence| sequence.count);
        Self {
            differences: rng.bool(),
            literals: literals(counts.sum::<usize>() + rest, rng),
            sequences,
        }
    }

    fn write(&self, rng: &mut Rng) -> Vec<u8> {
        let [mut tokens, mut counts, mut lengths, mut varints, mut codes] = [const { vec![] }; 5];
        let mut bits = Vec::new();
        for sequence in &self.sequences {
            let (c, l) = (sequence.count.min(3), (sequence.length - 2).min(15));
            for (due, stream, number) in [
                (c == 3, &mut counts, sequence.count),
                (l == 15, &mut lengths, sequence.length),
            ] {
                if due {
                    stream.push(number.min(255) as u8);
                    varints.extend(number.checked_sub(255).into_iter().flat_map(varint));
                }
            }
            let s = match sequence.offset {
                Offset::Recent(number) => number,
                Offset::New(offset) => {
                    let (eighths, r) = (offset.div_ceil(8), (offset + 7) % 8);
                    let k = eighths.ilog2() as usize;
                    codes.push((8 * k + r) as u8);
                    bits.extend((0..k).map(|place| eighths >> place & 1 == 1));
                    3
                }
            };
            tokens.push((64 * s + 16 * c + l) as u8);
        }
        [
            vec![self.differences.into()],
            varint(tokens.len()),
            varint(self.literals.len()),
            varint(varints.len()),
            stream(&self.literals, "literals", rng),
            stream(&tokens, "tokens", rng),
            stream(&counts, "counts", rng),
            stream(&lengths, "lengths", rng),
            stream(&varints, "varints", rng),
            stream(&codes, "offset codes", rng),
            low_first(&bits).collect(),
        ]
        .concat()
    }
}

/// A number of at most `bits` bits, with each width about as likely as any other.
fn up_to_bits(bits: u32, rng: &mut Rng) -> usize {
    let end = 1 << rng.u32(..=bits);
    rng.usize(..end)
}

/// Half of them are bytes that the filters look for.
pub fn literals(count: usize, rng: &mut Rng) -> Vec<u8> {
    let special = b"\xE8\xE8\x89\x8B\x8D\x05\x3D\x94\x97\0\0\0\xFF\xFF\x01\xFE";
    let pick = |_| match special.get(rng.usize(..2 * special.len())) {
        Some(&byte) => byte,
        None => rng.u8(..),
    };
    (0..count).map(pick).collect()
}

fn low_first(bits: &[bool]) -> impl Iterator<Item = u8> {
    bits.chunks(8)
        .map(|bits| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit)))
}

/// Stored, run and standard pieces. The encoder's own blocks have the coded ones.
fn stream(mut bytes: &[u8], name: &str, rng: &mut Rng) -> Vec<u8> {
    let mut out = Vec::new();
    while !bytes.is_empty() {
        let n = match rng.u8(..4) {
            0 => rng.usize(1..=bytes.len()),
            _ => 0,
        };
        let piece;
        (piece, bytes) = bytes.split_at(if n == 0 { bytes.len() } else { n });
        let (mode, body) = match standard_code(name) {
            Some(code) if rng.bool() => {
                let bits = piece.iter().flat_map(|&byte| code.bits(byte.into()));
                let bits: Vec<_> = bits.collect();
                (3, low_first(&bits).map(u8::reverse_bits).collect())
            }
            _ if piece.iter().all(|&byte| byte == piece[0]) => (1, vec![piece[0]]),
            _ => (0, piece.to_vec()),
        };
        out.extend(varint(4 * n + mode));
        out.extend(body);
    }
    out
}
