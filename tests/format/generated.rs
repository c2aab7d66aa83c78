//! Repeats blocks built from the document, with what the encoder never writes.

use fastrand::Rng;

use crate::comparison::repeats::{Block, Offset, Section, Sequence, literals};
use crate::reference::Features;
use crate::{
    DIFFERENCES, LATER_FILTERS, LONGEST_BLOCK, RECENT_OFFSETS, STANDARD_CODES, assert_has,
    reference,
};

#[test]
fn generated_repeats_blocks_decode_alike_and_reach_every_feature() {
    let mut features = Features::new();
    for seed in 0..1500 {
        println!("seed {seed}");
        let bits = if seed % 10 == 0 { 16 } else { 9 };
        features.extend(
            Block::random(bits, &mut Rng::with_seed(seed))
                .judge()
                .unwrap(),
        );
    }
    let others = [
        "several sections",
        "section of 0 sequences",
        "section of 0 literals",
        "repeat of the block's start",
        "count with a varint of 3 bytes",
        "length with a varint of 3 bytes",
    ];
    assert_has(
        &features,
        &[
            RECENT_OFFSETS,
            DIFFERENCES,
            STANDARD_CODES,
            LATER_FILTERS,
            &others,
        ]
        .concat(),
    );
    assert_has(
        &features,
        &Vec::from_iter((1..=reference::SHORT_PERIOD).map(|period| format!("period of {period}"))),
    );
}

/// As a golden file, its original would be too large to keep.
#[test]
fn a_repeats_block_may_reach_every_limit() {
    let rng = &mut Rng::with_seed(1);
    let repeat = |count, length, offset| Sequence {
        count,
        length,
        offset: Offset::New(offset),
    };
    let fullest = Section {
        differences: false,
        literals: literals(262_144, rng),
        sequences: Vec::from_iter((1..=65_536).map(|number| repeat(4, 4, number))),
    };
    // Each repeat copies from the block's start, and all but the last two double what is there.
    let mut sequences = Vec::from_iter((19..24).map(|bits| repeat(0, 1 << bits, 1 << bits)));
    sequences.extend([
        repeat(0, (1 << 24) - 2, 1 << 24),
        repeat(0, 2, LONGEST_BLOCK - 2),
    ]);
    let longest = Section {
        differences: false,
        literals: Vec::new(),
        sequences,
    };
    let block = Block::new(&[fullest, longest], rng);
    assert_eq!(block.length, LONGEST_BLOCK);
    assert_has(
        &block.judge().unwrap(),
        &[
            "section of 65536 sequences",
            "section of 262144 literals",
            "new offset of 22 bits",
            "length with a varint of 4 bytes",
        ],
    );
}
