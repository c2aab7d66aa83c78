//! Blocks of repeats, which may be four times as long as any other.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use huff::{BlockKind, Decoder, Decompressor, Error, Level, Options, Symbols};

use crate::samples::{Frame, fast, letters};

const LONGEST: usize = 32 << 20;

/// Two of the longest blocks, and a short one. No period divides a block's length.
static FRAME: LazyLock<Frame> = LazyLock::new(|| {
    let piece = |len: usize, seed| letters(9973, seed).repeat(len / 9973 + 1)[..len].to_vec();
    let options = Options::default().level(Level::Best);
    let pieces = [piece(LONGEST, 1), piece(LONGEST, 2), piece(50_000, 3)];
    let frame = Frame::of(&pieces, &options.symbols(Symbols::Repeats));
    let blocks = huff::info(Cursor::new(&frame.file)).unwrap().blocks;
    assert_eq!(Vec::from_iter(blocks), [(BlockKind::Repeats, 3)]);
    frame
});

#[test]
fn seeks_and_ranges_reach_into_them_and_across() {
    let mut decoder = Decoder::new(Cursor::new(&FRAME.file), &fast());
    for start in [2 * LONGEST - 50, 9 << 20, LONGEST - 50] {
        let (expected, mut found) = (&FRAME.original[start..][..100], vec![0; 100]);
        let range = start as u64..start as u64 + 100;
        decoder.seek(SeekFrom::Start(range.start)).unwrap();
        decoder.read_exact(&mut found).unwrap();
        assert_eq!(found, expected);
        found.clear();
        huff::decode_range(Cursor::new(&FRAME.file), &mut found, range, &fast()).unwrap();
        assert_eq!(found, expected);
    }
}

#[test]
fn one_that_is_over_the_limit_gets_no_memory() {
    let (mut decompressor, mut output) = (Decompressor::new(&fast()), Vec::new());
    let error = decompressor.decompress(&FRAME.file, &mut output, LONGEST - 1);
    assert!(matches!(error, Err(Error::TooLong { .. })) && output.capacity() == 0);
    let result = decompressor.decompress(&FRAME.file, &mut output, FRAME.original.len());
    assert!(result.is_ok() && output == FRAME.original);
}

#[test]
fn damage_to_a_header_or_payload_costs_only_that_block() {
    let lasts = FRAME.blocks.iter().map(|block| block.0.end - 1);
    let firsts = FRAME.blocks.iter().map(|block| block.0.start);
    for (place, (_, lost)) in firsts.chain(lasts).zip(FRAME.blocks.iter().cycle()) {
        let (mut file, mut output) = (FRAME.file.clone(), Vec::new());
        file[place] ^= 0xff;
        let report = huff::salvage(&file[..], &mut output, &fast()).unwrap();
        let expected = lost.start as u64..lost.end as u64;
        assert_eq!((report.lost, report.gaps), (vec![expected], vec![]));
        assert!(output[..lost.start] == FRAME.original[..lost.start]);
        assert!(output[lost.end..] == FRAME.original[lost.end..]);
    }
}
