//! Copies blocks: random ones built from the document, and those that the encoder writes.

use std::sync::Arc;

use fastrand::Rng;
use huff::{Base, Options};

use crate::assert_has;
use crate::comparison::block::varint;
use crate::comparison::copies::{WINDOW, judge_copies};
use crate::comparison::samples::{SHAPES, sample};
use crate::comparison::{BASE, assert_restores};
use crate::reference::Features;
use crate::reference::copies::xxh64;

#[test]
fn the_reference_hash_is_xxh64() {
    // zstd ends a frame with the lower half of it.
    assert_eq!(xxh64(b""), 0xEF46_DB37_51D8_E999);
    assert_eq!(xxh64(BASE) as u32, 0x5410_FE8B);
}

/// The length and the payload, less its checksum, of a block that is often valid.
fn random_block(rng: &mut Rng) -> (usize, Vec<u8>) {
    let mut streams: [Vec<u8>; 7] = Default::default();
    let [codes, lengths, rests, counts, changes, deltas, literals] = &mut streams;
    let (mut length, mut shifts) = (0, [[0i64; 4]; 2].map(Vec::from));
    for step in 0..rng.usize(..12) {
        let code = match rng.u8(..4) {
            kind if kind < 2 || step == 0 => rng.u8(..8),
            2 => 8,
            _ => [9, 10, 11, 255][rng.usize(..4)],
        };
        codes.push(code);
        if code < 8 {
            let count = rng.usize(..4);
            counts.push(count as u8);
            literals.extend((0..count).map(|_| rng.u8(..)));
            length += count;
            let (list, slot) = (&mut shifts[usize::from(code / 4)], usize::from(code % 4));
            let shift = match code {
                _ if rng.u8(..4) == 0 => list[slot],
                ..4 => rng.i64(-1..=BASE.len() as i64 / 2) - length as i64,
                _ => -[
                    1,
                    3,
                    rng.i64(..).rem_euclid(WINDOW as i64 + 2),
                    WINDOW as i64,
                ][rng.usize(..4)],
            };
            let change = shift - list[slot];
            changes.extend(varint((change << 1 ^ change >> 63) as usize));
            list.remove(if change == 0 { slot } else { 3 });
            list.insert(0, shift);
        } else {
            if code == 8 {
                deltas.extend(varint((rng.u32(..) >> rng.u32(..32)) as usize));
            }
            length += 4;
        }
        let len = rng.usize(..200);
        lengths.push(varint(len)[0]);
        rests.extend(&varint(len)[1..]);
        length += len;
    }
    literals.extend((0..rng.usize(..3)).map(|_| rng.u8(..)));
    length += literals.len()
        - counts
            .iter()
            .map(|&count| usize::from(count))
            .sum::<usize>();
    let mut payload = Vec::from_iter(streams.iter().flat_map(|stream| varint(stream.len())));
    for stream in streams.iter().filter(|stream| !stream.is_empty()) {
        payload.extend([&[1, 0], &stream[..]].concat());
    }
    (length, payload)
}

#[test]
fn random_copies_blocks_get_one_verdict_whole_or_damaged() {
    let (mut features, mut valid) = (Features::new(), 0);
    for seed in 0..2000 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (length, mut payload) = random_block(rng);
        if let Ok(found) = judge_copies(length, &payload) {
            features.extend(found);
            valid += 1;
        }
        let position = rng.usize(..payload.len());
        payload[position] ^= 1 << rng.u8(..8);
        let _ = judge_copies(length, &payload);
    }
    assert!((500..1900).contains(&valid), "{valid}");
    assert_has(
        &features,
        &Vec::from_iter((0..8).map(|code| format!("jump {code}"))),
    );
    assert_has(
        &features,
        &[
            "correction 8",
            "correction 255",
            "copy from the base",
            "copy from an earlier block",
            "copy from its own block",
            "copy of its own bytes",
        ],
    );
}

#[test]
fn the_reference_restores_patches_and_long_matches() {
    let options = Options::default().patch_from(Arc::new(Base::new(BASE)));
    let mut original = [
        BASE.to_vec(),
        SHAPES.map(|shape| sample(shape, 6_001, 5)).concat(),
    ]
    .concat();
    original.extend_from_within(..);
    for byte in original.iter_mut().step_by(301).take(5) {
        *byte ^= 1;
    }
    let mut file = Vec::new();
    huff::encode(&original[..], &mut file, &options.long(1 << 20)).unwrap();
    assert_has(
        &assert_restores(&file, false, &original),
        &[
            "copy from the base",
            "copy from its own block",
            "correction 8",
            "correction 9",
        ],
    );
}
