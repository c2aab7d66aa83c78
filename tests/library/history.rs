//! Patches, long matches and content-defined blocks.

use std::collections::HashSet;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use huff::{
    Base, BlockKind, Compressor, Decoder, Decompressor, Encoder, Error, Level, Options, Symbols,
};

use crate::samples::{Frame, Metered, encoded, fast, letters, noise};

const MIB: usize = 1 << 20;

fn patching(old: &[u8]) -> Options {
    Options::default().patch_from(Arc::new(Base::new(old.to_vec())))
}

fn decoded(file: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    huff::decode(file, &mut original, options).map(|_| original)
}

/// Insertions, deletions and replacements of up to 20 bytes.
fn edited(old: &[u8], edits: usize, rng: &mut Rng) -> Vec<u8> {
    let mut new = old.to_vec();
    for _ in 0..edits {
        let start = rng.usize(..=new.len());
        let end = new.len().min(start + rng.usize(..20));
        new.splice(start..end, noise(rng.usize(..20), rng.u64(..)));
    }
    new
}

#[test]
fn a_patch_costs_a_few_bytes_for_each_edit_at_every_level() {
    let old = noise(300_000, 1);
    let new = edited(&old, 100, &mut Rng::with_seed(1));
    for &level in Level::ALL {
        let options = patching(&old).level(level);
        let patch = encoded(&new, &options);
        // An edit has ten new bytes on average.
        assert!(patch.len() < 100 * 18, "{level:?}: {}", patch.len());
        assert!(decoded(&patch, &options).unwrap() == new);
    }
}

#[test]
fn moved_addresses_cost_less_than_two_bytes_each() {
    let (old, mut rng) = (noise(400_000, 2), Rng::with_seed(2));
    let (mut new, mut position, mut count) = (old.clone(), 100, 0);
    while let Some(word) = new.get_mut(position..).and_then(<[u8]>::first_chunk_mut) {
        *word = (u32::from_le_bytes(*word).wrapping_add(0x1234)).to_le_bytes();
        (position, count) = (position + rng.usize(8..120), count + 1);
    }
    new.splice(..0, noise(77, 3));
    let patch = encoded(&new, &patching(&old));
    assert!(patch.len() < 2 * count, "{} for {count}", patch.len());
    assert!(decoded(&patch, &patching(&old)).unwrap() == new);
}

#[test]
fn other_records_of_the_same_layout_are_a_harmless_base() {
    let records = |seed| {
        let mut rng = Rng::with_seed(seed);
        let row = |number| {
            let (price, count) = (rng.u32(..100_000), rng.u32(..20));
            let state = ["open", "paid", "sent to the customer"][rng.usize(..3)];
            format!(
                "{{\"order_number\": {number}, \"price_in_cents\": {price}, \
                 \"number_of_items\": {count}, \"state_of_the_order\": \"{state}\"}}\n"
            )
        };
        String::from_iter((seed * 100_000..).take(5000).map(row)).into_bytes()
    };
    let (old, new) = (records(1), records(2));
    let (patch, plain) = (encoded(&new, &patching(&old)), huff::compress(&new));
    assert!(decoded(&patch, &patching(&old)).unwrap() == new);
    assert!(patch.len() < plain.len() * 102 / 100, "{}", patch.len());
}

#[test]
fn any_edit_of_any_base_comes_back() {
    for seed in 0..300 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let len = 1 << rng.u32(..17);
        let len = rng.usize(..len);
        let old = [noise(len, seed), letters(len, seed), vec![0; len]][rng.usize(..3)].clone();
        let mut new = edited(&old, rng.usize(..40), rng);
        let cut = rng.usize(..=new.len());
        new.rotate_left(cut);
        let new = new.repeat(rng.usize(..4));
        let options = patching(&old).long([0, 1, 40_000, MIB][rng.usize(..4)]);
        assert!(decoded(&encoded(&new, &options), &options).unwrap() == new);
    }
}

#[test]
fn a_missing_or_wrong_base_is_named_before_anything_is_written() {
    // Files that end in their own CRC all have the same CRC, as firmware often does.
    let sealed = |body: Vec<u8>| [&body[..], &crc32fast::hash(&body).to_le_bytes()].concat();
    let (old, other) = (sealed(noise(996, 1)), sealed(noise(996, 2)));
    let patch = encoded(&old, &patching(&old));
    for (options, message) in [
        (
            Options::default(),
            "1000 bytes that it was made from is missing",
        ),
        (patching(&other), "of the same size but with other contents"),
        (patching(&old[1..]), "of 1000 bytes and not 999"),
    ] {
        let mut output = Vec::new();
        let errors = [
            huff::decode(&patch[..], &mut output, &options).unwrap_err(),
            huff::salvage(&patch[..], &mut output, &options).unwrap_err(),
        ];
        assert!(
            errors
                .iter()
                .all(|error| error.to_string().contains(message)),
            "{errors:?}"
        );
        assert_eq!(output, b"");
    }
    let info = huff::info(Cursor::new(&patch)).unwrap();
    assert_eq!((info.base_len, info.window), (Some(1000), None));
}

#[test]
fn long_matches_reach_as_far_as_the_window_and_no_further() {
    let original = noise(600_000, 1).repeat(8);
    let len = |window| {
        // With bytes as symbols, the blocks find no matches themselves.
        let file = encoded(&original, &fast().symbols(Symbols::Bytes).long(window));
        assert!(huff::decompress(&file).unwrap() == original);
        file.len()
    };
    assert!(len(600_000) < 601_000);
    assert!(len(599_999) > original.len());
}

#[test]
fn a_window_beyond_the_memory_limit_is_refused() {
    let large = Options::default().long((1 << 30) + 1);
    let file = encoded(b"", &large);
    assert!(matches!(
        huff::decompress(&file),
        Err(Error::WindowTooLarge { .. })
    ));
    assert_eq!(decoded(&file, &large).unwrap(), b"");

    let file = encoded(b"text", &Options::default().long(MIB));
    let within = |limit| decoded(&file, &Options::default().memory_limit(limit));
    assert_eq!(within(MIB).unwrap(), b"text");
    assert!(matches!(within(MIB - 1), Err(Error::WindowTooLarge { .. })));
    assert_eq!(
        huff::info(Cursor::new(&file)).unwrap().window,
        Some(MIB as u64)
    );
}

/// Several chunks that copy from the base and from each other, and wrap around the window.
fn versions() -> (Vec<u8>, Options) {
    let (old, rng) = (noise(MIB, 1), &mut Rng::with_seed(1));
    let mut version = [&old[..], &noise(MIB / 2, 2)].concat();
    let versions = (0..9).flat_map(|_| {
        version = edited(&version, 10, rng);
        version.clone()
    });
    (
        versions.collect(),
        patching(&old).level(Level::Fast).long(2 * MIB),
    )
}

#[test]
fn every_way_to_encode_writes_the_same_bytes_and_every_way_decodes_them() {
    let (original, options) = versions();
    for options in [options.clone(), options.rsyncable(true)] {
        let counter = Arc::new(AtomicU64::new(0));
        let file = encoded(
            &original,
            &options.clone().threads(1).progress(counter.clone()),
        );
        assert_eq!(counter.load(Ordering::Relaxed), original.len() as u64);
        assert!(file.len() < MIB / 2 + 20_000, "{}", file.len());
        assert!(encoded(&original, &options.clone().threads(3)) == file);

        let mut encoder = Encoder::new(Vec::new(), &options);
        (original.chunks(700_001)).for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(encoder.finish().unwrap() == file);

        let (mut compressor, mut twice) = (Compressor::new(&options), Vec::new());
        (0..2).for_each(|_| compressor.compress(&original, &mut twice).unwrap());
        assert!(twice == file.repeat(2));

        let mut restored = decoded(&twice, &options.clone().threads(3)).unwrap();
        (Decoder::new(&twice[..], &options).read_to_end(&mut restored)).unwrap();
        (Decompressor::new(&options).decompress(&twice, &mut restored, usize::MAX)).unwrap();
        assert!(restored == original.repeat(6));
    }
}

/// Blocks of 40 kB, of which those with the same number copy from the first such.
fn linked_blocks(numbers: &[u64]) -> Frame {
    let pieces = Vec::from_iter(numbers.iter().map(|&number| noise(40_000, number)));
    Frame::of(&pieces, &fast().long(MIB))
}

#[test]
fn seeks_and_ranges_work_across_frames_with_windows() {
    let frames = [
        linked_blocks(&Vec::from_iter((0..60).map(|number| number % 7))),
        Frame::mixed(5, 1),
        linked_blocks(&[8, 9, 8, 9]),
    ];
    let file = frames.each_ref().map(|frame| &frame.file[..]).concat();
    let original = frames.map(|frame| frame.original).concat();
    let mut decoder = Decoder::new(Cursor::new(&file), &Options::default());
    let mut rng = Rng::with_seed(1);
    for turn in 0..100 {
        let start = rng.usize([0, original.len() - 300_000][turn % 2]..original.len());
        let wanted = &original[start..original.len().min(start + 50_000)];
        let mut read = vec![0; wanted.len()];
        let to = SeekFrom::End(start as i64 - original.len() as i64);
        decoder
            .seek([SeekFrom::Start(start as u64), to][rng.usize(..2)])
            .unwrap();
        decoder.read_exact(&mut read).unwrap();
        let range = start as u64..(start + wanted.len()) as u64;
        huff::decode_range(Cursor::new(&file), &mut read, range, &fast()).unwrap();
        assert!(read == wanted.repeat(2), "at {start}");
    }
}

#[test]
fn seeking_forward_decodes_no_block_twice() {
    let frame = linked_blocks(&Vec::from_iter(0..30));
    let mut decoder = Decoder::new(Metered(Cursor::new(&frame.file), 0), &fast());
    for (_, span) in frame.blocks.iter().step_by(3) {
        decoder.seek(SeekFrom::Start(span.start as u64)).unwrap();
        decoder.read_exact(&mut [0]).unwrap();
    }
    assert!(decoder.get_ref().1 < frame.file.len());
}

#[test]
fn salvage_names_the_blocks_that_copy_from_lost_ones() {
    let frame = linked_blocks(&[1, 2, 3, 2, 1, 4, 3]);
    let info = huff::info(Cursor::new(&frame.file)).unwrap();
    assert_eq!(info.blocks[&BlockKind::Copies], 3);
    let spans = |numbers: &[usize]| {
        let spans = numbers.iter().map(|&number| &frame.blocks[number].1);
        Vec::from_iter(spans.map(|span| span.start as u64..span.end as u64))
    };
    let second = &frame.blocks[1].0;
    let mut cases = vec![
        (second.start, spans(&[1, 3]), spans(&[3])),
        (second.end - 1, spans(&[1, 3]), spans(&[3])),
        (frame.blocks[4].0.end - 1, spans(&[4]), spans(&[])),
    ];
    cases.extend((0..frame.blocks[0].0.start).map(|position| (position, vec![], vec![])));
    for (position, lost, dependent) in cases {
        let (mut file, mut output) = (frame.file.clone(), Vec::new());
        file[position] ^= 8;
        let report = huff::salvage(&file[..], &mut output, &fast()).unwrap();
        assert_eq!(
            (&report.lost, &report.dependent),
            (&lost, &dependent),
            "at {position}"
        );
        let mut expected = frame.original.clone();
        for range in lost {
            expected[range.start as usize..range.end as usize].fill(0);
        }
        assert!(
            output == expected && report.damage.is_some(),
            "at {position}"
        );
    }
}

#[test]
fn an_insertion_changes_little_of_an_rsyncable_output() {
    const PIECE: usize = 2 << 10;
    let (old, options) = (letters(16 * MIB, 1), fast().rsyncable(true));
    let new = [&old[..MIB], b"one more line\n", &old[MIB..]].concat();
    let [before, after] = [old, new].map(|original| encoded(&original, &options));
    // As rsync does: the old output's pieces, at any offset of the new.
    let pieces = HashSet::<&[u8]>::from_iter(before.chunks(PIECE));
    let starts = HashSet::<&[u8]>::from_iter(before.chunks_exact(PIECE).map(|piece| &piece[..8]));
    let (mut rest, mut kept) = (&after[..], 0);
    while let Some(piece) = rest.get(..PIECE) {
        let is_kept = starts.contains(&piece[..8]) && pieces.contains(piece);
        kept += usize::from(is_kept);
        rest = &rest[if is_kept { PIECE } else { 1 }..];
    }
    assert!(kept * 100 > pieces.len() * 85, "{kept} of {}", pieces.len());
}
